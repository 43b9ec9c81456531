//! A channel as plane waves and scatter, and the descent that fits them.

use num_complex::Complex64;

use super::data::Data;
use super::grid::Grid;
use super::lbfgs;
use super::patterns::Alphabet;

const MOST_STEPS: usize = 150;
/// Descent stops when a step gains less than this much log-likelihood.
const LEAST_GAIN: f64 = 0.02;

/// A plane wave across one panel.
#[derive(Clone, Copy, Debug)]
pub struct Wave {
    pub panel: usize,
    /// Its length over the whole panel, and its phase in the middle.
    pub amplitude: Complex64,
    /// Of its phase across and down, in the units of [`Side`](super::grid::Side).
    pub slopes: [f64; 2],
}

/// The unknowns of equation L2, for the states of an [`Alphabet`].
#[derive(Clone, Debug)]
pub struct Fit {
    pub direct: Complex64,
    /// The root of the floor's power.
    pub floor: f64,
    /// Of the phase across and down, shared by all waves: a horn often stands in the panel's near field.
    pub curvature: [f64; 2],
    pub waves: Vec<Wave>,
    pub scatter: Vec<Complex64>,
    /// As of the last descent.
    pub cost: f64,
}

impl Wave {
    /// Its factors along a row and down a column.
    fn factors(&self, grid: &Grid, curvature: [f64; 2]) -> [Vec<Complex64>; 2] {
        [grid.across.wave(self.slopes[0], curvature[0]), grid.down.wave(self.slopes[1], curvature[1])]
    }

    /// Adds `sign` times the wave to a channel.
    pub fn add_to(&self, channel: &mut [Complex64], sign: f64, grids: &[Grid], curvature: [f64; 2]) {
        let grid = &grids[self.panel];
        let [across, down] = self.factors(grid, curvature);
        for (row, down) in channel[grid.elements.clone()].chunks_mut(grid.cols()).zip(down) {
            let factor = sign * self.amplitude * down;
            row.iter_mut().zip(&across).for_each(|(value, across)| *value += factor * across);
        }
    }

    /// The product of `values` with the wave at unit amplitude; and, across and down, the same with the weights
    /// x and x² − 1.
    pub fn project(
        &self,
        values: &[Complex64],
        grids: &[Grid],
        curvature: [f64; 2],
    ) -> (Complex64, [[Complex64; 2]; 2]) {
        let grid = &grids[self.panel];
        let [across, down] =
            self.factors(grid, curvature).map(|side| side.iter().map(Complex64::conj).collect::<Vec<_>>());
        let (mut by_col, mut by_row) = (vec![Complex64::ZERO; across.len()], Vec::with_capacity(down.len()));
        for (row, down) in values[grid.elements.clone()].chunks(grid.cols()).zip(&down) {
            by_col.iter_mut().zip(row).for_each(|(sum, value)| *sum += value * down);
            by_row.push(
                down * row.iter().zip(&across).map(|(value, across)| value * across).sum::<Complex64>(),
            );
        }
        by_col.iter_mut().zip(&across).for_each(|(sum, across)| *sum *= across);
        let moments = |sums: &[Complex64], places: &[f64]| {
            let terms = sums.iter().zip(places);
            [terms.clone().map(|(sum, x)| sum * x).sum(), terms.map(|(sum, x)| sum * (x * x - 1.0)).sum()]
        };
        (by_row.iter().sum(), [moments(&by_col, &grid.across.places), moments(&by_row, &grid.down.places)])
    }
}

impl Fit {
    /// A direct part alone.
    pub fn new(direct: Complex64, floor: f64, elements: usize) -> Self {
        let scatter = vec![Complex64::ZERO; elements];
        Self { direct, floor, curvature: [0.0; 2], waves: Vec::new(), scatter, cost: f64::INFINITY }
    }

    /// Waves and scatter together.
    pub fn channel(&self, grids: &[Grid]) -> Vec<Complex64> {
        let mut channel = self.scatter.clone();
        self.waves.iter().for_each(|wave| wave.add_to(&mut channel, 1.0, grids, self.curvature));
        channel
    }

    /// The same fit for the states themselves.
    pub fn linear(&self, grids: &[Grid], alphabet: &Alphabet) -> Linear {
        let cascade: Vec<_> = self.channel(grids).into_iter().map(|value| value / alphabet.size).collect();
        let direct = self.direct - alphabet.mean * cascade.iter().sum::<Complex64>();
        Linear { direct, cascade, floor: self.floor * self.floor }
    }

    /// Descends to the nearest minimum of equation L2. `ridge` is λ over the number of elements: about the
    /// noise's power over the scatter's.
    pub fn descend(&mut self, data: &Data, grids: &[Grid], ridge: f64) {
        let typical = data.typical_amplitude();
        let elements = self.scatter.len() as f64;
        let penalties =
            Penalties { scatter: ridge * elements, wave: 0.5, curvature: 0.2 * typical * typical };
        // A phase moves the fields in proportion to its wave's amplitude; in these units all unknowns act alike.
        let sizes: Vec<_> = self.waves.iter().map(|wave| wave.amplitude.norm().max(0.1 * typical)).collect();
        let all_waves = sizes.iter().map(|size| size * size).sum::<f64>().sqrt().max(typical);
        let mut units = vec![1.0, 1.0, 1.0, all_waves, all_waves];
        units.extend(sizes.iter().flat_map(|&size| [1.0, 1.0, size, size]));

        let cost = |point: &[f64]| {
            let (value, gradient) =
                self.with_unknowns(point, &units).cost_and_gradient(data, grids, &penalties);
            let mut gradient = gradient.unknowns();
            gradient.iter_mut().zip(&units).for_each(|(slope, unit)| *slope /= unit);
            (value, gradient)
        };
        let mut point = self.unknowns();
        point.iter_mut().zip(&units).for_each(|(unknown, unit)| *unknown *= unit);
        let curvature = 4.0 * (data.rows() as f64 + elements + penalties.scatter);
        let tolerance = 2.0 * LEAST_GAIN / data.equations() as f64;
        let cost = lbfgs::minimise(&mut point, cost, curvature, tolerance, MOST_STEPS);
        *self = Self { cost, ..self.with_unknowns(&point, &units) };
    }

    fn cost_and_gradient(&self, data: &Data, grids: &[Grid], penalties: &Penalties) -> (f64, Self) {
        let misfit = data.misfit(data.patterns.fields(self.direct, &self.channel(grids)), self.floor);
        let mut by_element = data.patterns.correlate(&misfit.by_field);
        let mut cost = misfit.value + self.curvature.iter().map(|c| penalties.curvature * c * c).sum::<f64>();
        let mut curvature = self.curvature.map(|c| 2.0 * penalties.curvature * c);
        let mut waves = Vec::with_capacity(self.waves.len());
        for wave in &self.waves {
            let (whole, moments) = wave.project(&by_element, grids, self.curvature);
            let by_phase = moments.map(|side| side.map(|moment| (wave.amplitude.conj() * moment).im));
            (0..2).for_each(|side| curvature[side] += by_phase[side][1]);
            cost += penalties.wave * wave.amplitude.norm_sqr();
            let amplitude = whole + 2.0 * penalties.wave * wave.amplitude;
            waves.push(Wave { amplitude, slopes: by_phase.map(|side| side[0]), ..*wave });
        }
        for (slope, scatter) in by_element.iter_mut().zip(&self.scatter) {
            cost += penalties.scatter * scatter.norm_sqr();
            *slope += 2.0 * penalties.scatter * scatter;
        }
        let direct = misfit.by_field.iter().sum();
        (cost, Self { direct, floor: misfit.by_floor, curvature, waves, scatter: by_element, cost })
    }

    fn unknowns(&self) -> Vec<f64> {
        let mut all = vec![self.direct.re, self.direct.im, self.floor, self.curvature[0], self.curvature[1]];
        all.extend(
            self.waves.iter().flat_map(|w| [w.amplitude.re, w.amplitude.im, w.slopes[0], w.slopes[1]]),
        );
        all.extend(self.scatter.iter().flat_map(|z| [z.re, z.im]));
        all
    }

    /// The inverse of [`Self::unknowns`], where all but the scatter were multiplied by `units`.
    fn with_unknowns(&self, point: &[f64], units: &[f64]) -> Self {
        let first: Vec<_> = point.iter().zip(units).map(|(unknown, unit)| unknown / unit).collect();
        let complex = |parts: &[f64]| Complex64::new(parts[0], parts[1]);
        let wave =
            |(old, new): (&Wave, &[f64])| Wave { amplitude: complex(new), slopes: [new[2], new[3]], ..*old };
        Self {
            direct: complex(&first),
            floor: first[2],
            curvature: [first[3], first[4]],
            waves: self.waves.iter().zip(first[5..].chunks(4)).map(wave).collect(),
            scatter: point[units.len()..].chunks_exact(2).map(complex).collect(),
            cost: self.cost,
        }
    }
}

/// The factors of the squares in equation L2.
struct Penalties {
    scatter: f64,
    wave: f64,
    curvature: f64,
}

/// Equation L1: the power in milliwatts is |direct + Σ cascadeₙ Γₙ|² + floor.
#[derive(Clone, Debug)]
pub struct Linear {
    pub direct: Complex64,
    pub cascade: Vec<Complex64>,
    pub floor: f64,
}

impl Linear {
    pub fn field(&self, states: &[Complex64], pattern: &[u8]) -> Complex64 {
        let terms =
            self.cascade.iter().zip(pattern).map(|(value, &state)| value * states[usize::from(state)]);
        self.direct + terms.sum::<Complex64>()
    }

    pub fn power_dbm(&self, states: &[Complex64], pattern: &[u8]) -> f64 {
        let power = self.field(states, pattern).norm_sqr() + self.floor;
        (10.0 * power.log10()).max(scrooge_em_physics::FLOOR_DB)
    }

    /// The pattern of the greatest power. In it every element has the state that adds most along the total field,
    /// so only that field's phase is sought: at each degree, which is within 0.001 dB.
    pub fn best_pattern(&self, states: &[Complex64]) -> Vec<u8> {
        let along = |phase: Complex64| -> Vec<u8> {
            let best_state = |value: &Complex64| {
                let worths = states.iter().map(|state| (state * value * phase).re).enumerate();
                worths.fold((0, f64::MIN), |best, next| if next.1 > best.1 { next } else { best }).0 as u8
            };
            self.cascade.iter().map(best_state).collect()
        };
        // Many states follow the phase closely, and need few trials.
        let trials = (720 / states.len()).max(24);
        let phases =
            (0..trials).map(|trial| Complex64::cis(std::f64::consts::TAU * trial as f64 / trials as f64));
        let scored = phases.map(along).map(|pattern| (self.field(states, &pattern), pattern));
        let best = scored.max_by(|a, b| a.0.norm_sqr().total_cmp(&b.0.norm_sqr()));
        along(best.map_or(Complex64::ONE, |(field, _)| field.conj()))
    }
}

#[cfg(test)]
mod tests {
    use scrooge_em_physics::{Bits, States};
    use scrooge_kernels::noise;

    use super::*;
    use crate::Value;

    #[test]
    fn the_gradient_agrees_with_differences() {
        let (alphabet, grids) =
            (Alphabet::new(&States::ideal(Bits::new(2).unwrap())), Grid::all(&[(2, 2), (3, 4)]));
        let patterns: Vec<Vec<u8>> =
            (0..30).map(|row| noise(16, row).iter().map(|z| (2.0 * z.re + 2.0) as u8).collect()).collect();
        for value in [Value::Complex, |z: Complex64| Value::PowerDbm(10.0 * z.re)] {
            let data =
                Data::new(&alphabet, patterns.iter().map(Vec::as_slice).zip(noise(30, 99).iter().map(value)));
            let mut fit = Fit::new(Complex64::ZERO, 0.0, 16);
            fit.waves =
                [0, 1].map(|panel| Wave { panel, amplitude: Complex64::ZERO, slopes: [0.0; 2] }).into();
            let penalties = Penalties { scatter: 0.3, wave: 0.5, curvature: 0.7 };
            let cost = |point: &[f64]| {
                fit.with_unknowns(point, &[1.0; 13]).cost_and_gradient(&data, &grids, &penalties)
            };
            let point: Vec<_> = noise(45, 7).iter().map(|z| z.re).collect();
            for (unknown, slope) in cost(&point).1.unknowns().into_iter().enumerate() {
                let moved = |by: f64| {
                    let mut point = point.clone();
                    point[unknown] += by;
                    cost(&point).0
                };
                // Central differences are good to the step's square.
                assert!(((moved(1e-5) - moved(-1e-5)) / 2e-5 - slope).abs() < 1e-5, "{unknown}");
            }
        }
    }
}
