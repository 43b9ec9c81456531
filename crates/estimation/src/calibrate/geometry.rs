//! What the scene says of each row of the log, for any turn of its panels and any exponents.

use num_complex::Complex64;
use scrooge_em_physics::{Configuration, Point, Scene, SceneSpec, States};
use scrooge_kernels::parallel;
use scrooge_kernels::vector::{along, cross, dot, minus, norm};

use crate::folds::number_distinct;
use crate::reading::place_key;
use crate::{Error, Reading, Result};

/// The unknowns that need the scene to be built anew: the incidence and departure exponents, then for each panel
/// its turn in radians about its own `up`, its right and its `facing`.
pub type Shape = [f64];
pub const EXPONENTS: usize = 2;

/// The parts of one row's field, in roots of a milliwatt.
#[derive(Clone, Debug)]
pub struct Parts {
    /// For each state, the sum of the paths over the elements that are in it.
    pub by_state: Vec<Complex64>,
    /// The paths over two neighbours, across and down.
    pub coupled: [Complex64; 2],
}

/// A place of the receiver and of the transmitter.
struct Site {
    receiver: Point,
    transmitter: Option<Point>,
    rows: Vec<usize>,
}

pub struct Geometry<'a> {
    scene: &'a Scene,
    pub states: States,
    /// Each row's pattern, with stuck elements in their own state.
    patterns: Vec<Vec<u8>>,
    sites: Vec<Site>,
    /// Each row's site.
    pub site_of: Vec<usize>,
}

impl<'a> Geometry<'a> {
    /// `scene` has a link.
    pub fn new(scene: &'a Scene, states: States, log: &[Reading]) -> Result<Self> {
        let (site_of, _) =
            number_distinct(log.iter().map(|row| (place_key(row.position), place_key(row.transmitter))));
        let mut sites: Vec<Site> = Vec::new();
        for (index, (reading, &site)) in log.iter().zip(&site_of).enumerate() {
            if site == sites.len() {
                let lacking = "it has no position; calibrating needs the receiver's x, y and z, which learning does not";
                let receiver = reading.position.ok_or_else(|| Error::reading(index, lacking))?;
                sites.push(Site { receiver, transmitter: reading.transmitter, rows: Vec::new() });
            }
            sites[site].rows.push(index);
        }
        let mut patterns: Vec<_> = log.iter().map(|reading| reading.pattern.clone()).collect();
        for &(element, degrees) in &scene.spec().elements.stuck {
            patterns.iter_mut().for_each(|pattern| pattern[element] = nearest_state(&states, degrees));
        }
        Ok(Self { scene, states, patterns, sites, site_of })
    }

    pub fn site_count(&self) -> usize {
        self.sites.len()
    }

    /// Each panel's wavelength over its width and over its height: about its beam's widths, in radians.
    pub fn beam_widths(&self) -> Vec<[f64; 2]> {
        self.scene
            .panels()
            .iter()
            .map(|panel| panel.size().map(|side| self.scene.wavelength() / side))
            .collect()
    }

    /// The scene's own shape.
    pub fn unchanged(&self) -> Vec<f64> {
        let elements = &self.scene.spec().elements;
        let turns = vec![0.0; 3 * self.scene.panels().len()];
        [vec![elements.incidence_exponent, elements.departure_exponent], turns].concat()
    }

    /// The scene's description in another shape.
    pub fn spec(&self, shape: &Shape) -> SceneSpec {
        let mut spec = self.scene.spec().clone();
        (spec.elements.incidence_exponent, spec.elements.departure_exponent) = (shape[0], shape[1]);
        let panels = spec.panels.iter_mut().zip(self.scene.panels());
        for ((spec, panel), turn) in
            panels.zip(shape[EXPONENTS..].chunks(3)).filter(|(_, turn)| *turn != [0.0; 3])
        {
            let axes = [panel.up(), cross(panel.up(), panel.facing()), panel.facing()];
            let turn =
                axes.into_iter().zip(turn).fold([0.0; 3], |sum, (axis, &angle)| along(sum, angle, axis));
            (spec.wall, spec.center) = (None, Some(panel.center()));
            (spec.facing, spec.up) = (Some(turned(panel.facing(), turn)), Some(turned(panel.up(), turn)));
        }
        spec
    }

    /// For each row, the field of a scene that has these states, and its direct part.
    pub fn fields(&self, spec: &SceneSpec, states: &States) -> Result<Vec<[Complex64; 2]>> {
        self.for_each_row(spec, |scene, site| {
            let (channel, scale) = (scene.channel(site.receiver)?, root_milliwatts(scene));
            let field = |&row: &usize| {
                let configuration = Configuration::new(states.clone(), &self.patterns[row])?;
                let field = scene.surface().solve(&configuration)?.fields([&channel])?[0];
                Ok([field * scale, channel.direct() * scale])
            };
            site.rows.iter().map(field).collect()
        })
    }

    /// For each row. The paths over two neighbours take most of the time, and are 0 unless `with_coupling`.
    pub fn parts(&self, shape: &Shape, with_coupling: bool) -> Result<Vec<Parts>> {
        self.for_each_row(&self.spec(shape), |scene, site| {
            let mut cascade = scene.surface().cascade(&scene.channel(site.receiver)?)?.to_vec();
            cascade.iter_mut().for_each(|path| *path *= root_milliwatts(scene));
            scene.spec().elements.dead.iter().for_each(|&element| cascade[element] = Complex64::ZERO);
            let pairs = if with_coupling { neighbours(scene, &cascade) } else { Default::default() };
            let states = self.states.values();
            let parts = |&row: &usize| {
                let (pattern, mut by_state) = (&self.patterns[row], vec![Complex64::ZERO; states.len()]);
                pattern.iter().zip(&cascade).for_each(|(&state, path)| by_state[usize::from(state)] += path);
                let reflection = |element: usize| states[usize::from(pattern[element])];
                let sum = |pairs: &Vec<Pair>| {
                    pairs.iter().map(|&(a, b, path)| reflection(a) * reflection(b) * path).sum()
                };
                Parts { by_state, coupled: pairs.each_ref().map(sum) }
            };
            Ok(site.rows.iter().map(parts).collect())
        })
    }

    /// `work` gets each site with its scene, and gives a result for each of the site's rows.
    fn for_each_row<T: Send>(
        &self,
        spec: &SceneSpec,
        work: impl Fn(&Scene, &Site) -> scrooge_em_physics::Result<Vec<T>> + Sync,
    ) -> Result<Vec<T>> {
        let mut spec = spec.clone();
        spec.locations = None;
        let unmoved = Scene::new(spec.clone())?;
        // Neighbouring sites often share the transmitter, and lighting the panels is half the work.
        let runs = self.sites.chunk_by(|a, b| a.transmitter == b.transmitter).flat_map(|run| run.chunks(32));
        let run = |sites: &[Site]| {
            let blame = |site: &Site, error: scrooge_em_physics::Error| match error.is_interrupted() {
                true => error.into(),
                false => Error::reading(site.rows[0], error),
            };
            let moved = sites[0].transmitter.map(|position| self.lit_from(&spec, position));
            let scene =
                moved.unwrap_or_else(|| Ok(unmoved.clone())).map_err(|error| blame(&sites[0], error))?;
            sites
                .iter()
                .map(|site| work(&scene, site).map_err(|error| blame(site, error)))
                .collect::<Result<Vec<_>>>()
        };
        let cost = self.site_of.len() * self.scene.element_count();
        let by_run = parallel::map(cost, runs, run).into_iter().collect::<Result<Vec<_>>>()?;
        let mut by_site: Vec<_> = by_run.into_iter().flatten().map(Vec::into_iter).collect();
        Ok(self.site_of.iter().filter_map(|&site| by_site[site].next()).collect())
    }

    fn lit_from(&self, spec: &SceneSpec, position: Point) -> scrooge_em_physics::Result<Scene> {
        let mut spec = spec.clone();
        spec.transmitter.position = position;
        spec.transmitter.direction = Some(minus(self.scene.panels()[0].center(), position));
        Scene::new(spec)
    }
}

/// The state whose phase is nearest.
pub fn nearest_state(states: &States, degrees: f64) -> u8 {
    let gaps =
        states.values().iter().map(|state| (state * Complex64::cis(-degrees.to_radians())).arg().abs());
    gaps.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(state, _)| state as u8)
}

/// What turns a field, whose square is the SNR, into the root of a power.
fn root_milliwatts(scene: &Scene) -> f64 {
    10f64.powf(scene.power_dbm(0.0).unwrap_or(0.0) / 20.0)
}

/// Two neighbours, and the path in by either and out by the other.
type Pair = (usize, usize, Complex64);

/// The pairs across, and the pairs down.
fn neighbours(scene: &Scene, cascade: &[Complex64]) -> [Vec<Pair>; 2] {
    let lit = scene.surface().illumination();
    let pair = |a: usize, b: usize| {
        let ratio = lit[a] / lit[b];
        // Where a shadow's edge runs between two elements, the cascade does not tell the way out of the dark one.
        let is_known = (0.01..100.0).contains(&ratio.norm_sqr());
        (a, b, if is_known { cascade[b] * ratio + cascade[a] / ratio } else { Complex64::ZERO })
    };
    let mut pairs = [Vec::new(), Vec::new()];
    for panel in scene.panels() {
        let (cols, elements) = (panel.cols(), panel.elements());
        let not_last = elements.clone().filter(|element| (element - elements.start + 1) % cols != 0);
        pairs[0].extend(not_last.map(|element| pair(element, element + 1)));
        pairs[1].extend((elements.start..elements.end - cols).map(|element| pair(element, element + cols)));
    }
    pairs
}

/// Rodrigues's formula, for a turn about `turn` by its length.
fn turned(vector: Point, turn: Point) -> Point {
    let angle = norm(turn);
    let (axis, (sin, cos)) = (turn.map(|x| x / angle), angle.sin_cos());
    along(along(vector.map(|x| x * cos), sin, cross(axis, vector)), dot(axis, vector) * (1.0 - cos), axis)
}
