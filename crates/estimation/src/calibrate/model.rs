//! Equation L4: the power of each row, and its derivatives by the unknowns.

use std::f64::consts::LN_10;
use std::sync::Arc;

use num_complex::Complex64;

use super::geometry::{EXPONENTS, Geometry, Parts};
use super::term::Term;
use crate::Result;
use crate::folds::quantile;

/// Where each unknown is in [`Model::unknowns`]. A complex one takes two places, and a factor is held as its
/// logarithm. The states' own corrections are followed by the geometry's shape.
pub mod at {
    pub const GAIN: usize = 0;
    pub const FLOOR: usize = 1;
    pub const PANEL_FACTOR: usize = 2;
    pub const COUPLING: [usize; 2] = [4, 6];
    pub const STATE_OFFSET: usize = 8;
    pub const OWN_STATES: usize = 10;
}

/// The log, as the scene sees it.
pub struct Problem<'a> {
    pub geometry: Geometry<'a>,
    pub measured_dbm: Vec<Option<f64>>,
    /// What each row's miss is multiplied by: the root of its weight in equation L4.
    pub emphasis: Vec<f64>,
    /// For each row, the field that meets no panel.
    direct: Vec<Complex64>,
    /// For each row, what the scene's own coupling adds.
    rest: Vec<Complex64>,
    /// The unit of the states' corrections.
    state_size: f64,
}

/// Values for all unknowns, of which those of `terms` are free.
#[derive(Clone, Debug)]
pub struct Model {
    pub terms: Vec<Term>,
    pub unknowns: Vec<f64>,
    /// For each site, in roots of a milliwatt.
    pub backgrounds: Vec<Complex64>,
    /// What a background as strong as its site's readings costs, in dB².
    pub background_penalty: f64,
    /// For the shape in `unknowns`.
    pub parts: Arc<Vec<Parts>>,
}

/// An unknown that is being fitted, and how far from its start it is expected to be.
#[derive(Clone, Copy)]
pub struct Free {
    pub index: usize,
    pub start: f64,
    pub spread: f64,
}

impl<'a> Problem<'a> {
    /// With the scene as it is, and no floor to speak of. At least one row was measured.
    pub fn new(
        geometry: Geometry<'a>,
        measured_dbm: Vec<Option<f64>>,
        under_peak_db: &[f64],
    ) -> Result<(Self, Model)> {
        let (shape, states) = (geometry.unchanged(), geometry.states.values());
        let (whole, parts) =
            (geometry.fields(&geometry.spec(&shape), &geometry.states)?, geometry.parts(&shape, false)?);
        let uncoupled = |parts: &Parts| {
            parts.by_state.iter().zip(states).map(|(sum, state)| sum * state).sum::<Complex64>()
        };
        let is_coupled = geometry.spec(&shape).coupling.strength > 0.0;
        let rest = |([field, direct], parts): (&[Complex64; 2], &Parts)| {
            if is_coupled { field - direct - uncoupled(parts) } else { Complex64::ZERO }
        };
        let mut unknowns = [vec![0.0; at::OWN_STATES + 2 * states.len()], shape].concat();
        unknowns[at::FLOOR] = nepers(quantile(measured_dbm.iter().flatten().copied(), 0.0) - 20.0);
        let problem = Self {
            direct: whole.iter().map(|[_, direct]| *direct).collect(),
            rest: whole.iter().zip(&parts).map(rest).collect(),
            state_size: states.iter().map(|state| state.norm()).fold(0.0, f64::max),
            emphasis: emphasis(under_peak_db),
            measured_dbm,
            geometry,
        };
        let backgrounds = vec![Complex64::ZERO; problem.geometry.site_count()];
        Ok((
            problem,
            Model {
                terms: Vec::new(),
                unknowns,
                backgrounds,
                background_penalty: 0.0,
                parts: Arc::new(parts),
            },
        ))
    }

    pub fn has_direct_path(&self) -> bool {
        self.direct.iter().any(|&direct| direct != Complex64::ZERO)
    }

    /// Where the shape starts among the unknowns.
    pub fn shape_at(&self) -> usize {
        at::OWN_STATES + 2 * self.geometry.states.values().len()
    }

    /// Brings a model's parts up to date with its shape and terms.
    pub fn reshape(&self, model: &mut Model) -> Result<()> {
        let shape = &model.unknowns[self.shape_at()..];
        model.parts = Arc::new(self.geometry.parts(shape, model.terms.contains(&Term::Coupling))?);
        Ok(())
    }

    pub fn free(&self, terms: &[Term]) -> Vec<Free> {
        let (shape_at, shape) = (self.shape_at(), self.geometry.unchanged());
        let mut free = Vec::new();
        let mut add = |indices: std::ops::Range<usize>, spread: f64| {
            let start = |index: usize| index.checked_sub(shape_at).map_or(0.0, |index| shape[index]);
            free.extend(indices.map(|index| Free { index, start: start(index), spread }));
        };
        for term in terms {
            match term {
                Term::Gain if self.has_direct_path() => {
                    add(at::GAIN..at::GAIN + 1, 1e3);
                    add(at::PANEL_FACTOR..at::PANEL_FACTOR + 2, 2.0);
                }
                Term::Gain => add(at::GAIN..at::GAIN + 1, 1e3),
                Term::Floor => add(at::FLOOR..at::FLOOR + 1, 1e3),
                Term::States => {
                    add(at::STATE_OFFSET..at::OWN_STATES, 0.5);
                    // Two states have nothing more to correct: their difference is the gain.
                    if (3..=16).contains(&self.geometry.states.values().len()) {
                        add(at::OWN_STATES..shape_at, 0.1);
                    }
                }
                Term::Turn => add(shape_at + EXPONENTS..shape_at + shape.len(), 4f64.to_radians()),
                Term::Exponents => add(shape_at..shape_at + EXPONENTS, 0.5),
                Term::Coupling => add(at::COUPLING[0]..at::STATE_OFFSET, 0.3 / self.state_size),
                Term::Backgrounds => {}
            }
        }
        free
    }
}

/// A model, ready to give many rows.
pub struct Predictor<'a> {
    problem: &'a Problem<'a>,
    model: &'a Model,
    /// As corrected.
    pub states: Vec<Complex64>,
    pub gain: f64,
    pub panel_factor: Complex64,
    pub coupling: [Complex64; 2],
    /// In milliwatts.
    pub floor: f64,
}

impl<'a> Predictor<'a> {
    pub fn new(problem: &'a Problem<'a>, model: &'a Model) -> Self {
        let complex = |index: usize| Complex64::new(model.unknowns[index], model.unknowns[index + 1]);
        let correction = |state: usize| complex(at::STATE_OFFSET) + complex(at::OWN_STATES + 2 * state);
        let states = problem.geometry.states.values().iter().enumerate();
        Self {
            states: states.map(|(state, value)| value + problem.state_size * correction(state)).collect(),
            gain: model.unknowns[at::GAIN].exp(),
            panel_factor: complex(at::PANEL_FACTOR).exp(),
            coupling: at::COUPLING.map(complex),
            floor: (2.0 * model.unknowns[at::FLOOR]).exp(),
            problem,
            model,
        }
    }

    /// The field over the panels, for the model's own parts or for those of a nearby shape.
    pub fn reflected(&self, row: usize, parts: &Parts) -> Complex64 {
        let terms = self.states.iter().zip(&parts.by_state).chain(self.coupling.iter().zip(&parts.coupled));
        self.gain
            * self.panel_factor
            * (terms.map(|(a, b)| a * b).sum::<Complex64>() + self.problem.rest[row])
    }

    /// All but the background.
    pub fn foreground(&self, row: usize) -> Complex64 {
        self.reflected(row, &self.model.parts[row]) + self.gain * self.problem.direct[row]
    }

    pub fn field(&self, row: usize) -> Complex64 {
        self.foreground(row) + self.model.backgrounds[self.problem.geometry.site_of[row]]
    }

    pub fn dbm_of(&self, field: Complex64) -> f64 {
        10.0 * (field.norm_sqr() + self.floor).log10()
    }

    /// Predicted less measured, in dB; 0 for a row that was not measured.
    pub fn miss(&self, row: usize) -> f64 {
        self.problem.measured_dbm[row].map_or(0.0, |dbm| self.dbm_of(self.field(row)) - dbm)
    }

    /// The derivatives of a row's level in dB: into `slopes` those by the unknowns before the shape, and as the
    /// result that by its field, of which a change δ adds Re(conj(result) · δ).
    pub fn slopes(&self, row: usize, slopes: &mut [f64]) -> Complex64 {
        let (field, parts) = (self.field(row), &self.model.parts[row]);
        let per_power = 20.0 / LN_10 / (field.norm_sqr() + self.floor);
        let by_field = field * per_power;
        slopes[at::GAIN] = (by_field.conj() * self.foreground(row)).re;
        slopes[at::FLOOR] = per_power * self.floor;
        let mut set = |index: usize, change: Complex64| {
            let slope = by_field * change.conj();
            (slopes[index], slopes[index + 1]) = (slope.re, slope.im);
        };
        let factor = self.gain * self.panel_factor;
        set(at::PANEL_FACTOR, self.reflected(row, parts));
        at::COUPLING.into_iter().zip(parts.coupled).for_each(|(index, sum)| set(index, factor * sum));
        set(at::STATE_OFFSET, factor * self.problem.state_size * parts.by_state.iter().sum::<Complex64>());
        for (state, sum) in parts.by_state.iter().enumerate() {
            set(at::OWN_STATES + 2 * state, factor * self.problem.state_size * sum);
        }
        by_field
    }
}

/// The logarithm of the amplitude of a level in decibels.
pub fn nepers(db: f64) -> f64 {
    db * LN_10 / 20.0
}

/// Stray paths move a weak reading by many decibels and a strong one by few, so plain least squares would flatten the main
/// lobes to suit the nulls. The weights have a mean of about 1.
fn emphasis(under_peak_db: &[f64]) -> Vec<f64> {
    // Both were chosen on the OpenRIS measurements, whose error over all points hardly depends on them.
    const AMPLITUDE_EXPONENT: f64 = 1.3;
    const DEEPEST_DB: f64 = 25.0;
    let weight = |db: &f64| (-AMPLITUDE_EXPONENT * nepers(db.min(DEEPEST_DB))).exp();
    let measured = || under_peak_db.iter().filter(|db| db.is_finite());
    let mean = measured().map(weight).sum::<f64>() / measured().count() as f64;
    under_peak_db.iter().map(|db| (weight(db) / mean).sqrt()).collect()
}
