//! The work that criterion and `cargo xtask bench` time.

use anyhow::Result;
use scrooge_eval::codebook::{Codebook, Compiler};
use scrooge_eval::em_physics::ndarray::{Axis, Slice};
use scrooge_eval::em_physics::{Bits, Complex64, Configuration, LocationsSpec, Point, Scene, SceneSpec};
use scrooge_eval::orchestration::{Allocator, Method, Policy, Request, Tier, User, Vote};
use scrooge_eval::{Study, StudySettings};
use scrooge_kernels::sweep::{Gamma, Grid, Output, Relaxation, Weights};
use scrooge_kernels::{Backend, Phasors};

/// The depth of all the work.
pub fn two_bits() -> Bits {
    Bits::new(2).expect("2 is a depth")
}

/// The room scene with four walls of `rows` × `cols` elements, grown or shrunk to fit them.
pub fn room(rows: usize, cols: usize, locations: [usize; 3]) -> Result<Scene> {
    let mut spec = SceneSpec::room();
    let scale = [cols, cols, rows].map(|count| count as f64 / 120.0);
    let scaled = |point: Point| [0, 1, 2].map(|axis| point[axis] * scale[axis]);
    spec.panels.iter_mut().for_each(|panel| (panel.rows, panel.cols) = (rows, cols));
    spec.room.iter_mut().for_each(|room| room.size = scaled(room.size));
    spec.transmitter.position = scaled(spec.transmitter.position);
    spec.locations = Some(LocationsSpec::grid(locations, scaled([0.1; 3]), scaled([1.4; 3])));
    Ok(Scene::new(spec)?)
}

/// Users at different locations of a scene, with the payments 1, 2, … 5, 1, … of the yardstick.
#[derive(Debug)]
pub struct Crowd {
    /// Where they are.
    pub scene: Scene,
    /// Their entries.
    pub codebook: Codebook,
    /// The users.
    pub users: Vec<User>,
}

impl Crowd {
    /// `count` users, spread over the scene's locations.
    pub fn new(scene: Scene, count: usize) -> Result<Self> {
        let (all, step) = (scene.locations(), scene.locations().nrows() / count);
        let codebook = Compiler::new(&scene)
            .locations(all.slice_axis(Axis(0), Slice::from(..count * step).step_by(step as isize)))
            .compile()?;
        let user = |index| Ok(User::new(codebook.wish(index)?, Tier::new(5 - index % 5)?));
        Ok(Self { users: (0..count).map(user).collect::<Result<_>>()?, scene, codebook })
    }

    /// 18 users on 57,600 elements.
    pub fn usual() -> Result<Self> {
        Self::new(Scene::room(), 18)
    }

    /// All of them, at two bits.
    pub fn request(&self) -> Result<Request<'_>> {
        Ok(Request::new(self.scene.surface(), &self.users, two_bits())?)
    }

    /// What Algorithm 1 gives them.
    pub fn voted(&self) -> Result<Configuration> {
        Ok(Vote::default().allocate(&self.request()?)?)
    }

    /// The same users, before anything has been derived from their entries.
    pub fn newcomers(&self) -> Vec<User> {
        self.users.iter().map(|user| User::new(user.wish().clone(), user.tier())).collect()
    }
}

/// Twelve coupling sweeps with the yardstick's weight, over each panel of a crowd's scene.
#[derive(Debug)]
pub struct Sweeps {
    shapes: Vec<(usize, usize)>,
    /// The illumination.
    pub source: Phasors,
    /// The reflection coefficients.
    pub gamma: Phasors,
    /// The result.
    pub incident: Phasors,
}

impl Sweeps {
    /// For what Algorithm 1 gives the crowd.
    pub fn new(crowd: &Crowd) -> Result<Self> {
        let (surface, gamma) = (crowd.scene.surface(), crowd.voted()?.coefficients());
        let phasors = |values: &[Complex64]| Phasors::from_values(values.iter().copied());
        let (source, gamma) = (phasors(&surface.illumination().to_vec()), phasors(&gamma.to_vec()));
        Ok(Self { shapes: surface.shapes().to_vec(), incident: Phasors::zeros(source.len()), source, gamma })
    }

    /// Runs them.
    pub fn run(&mut self) {
        let weight = Complex64::new(0.01, 0.09);
        let (weights, mut first) = (Weights::new(weight, weight, Complex64::ZERO), 0);
        for &(rows, cols) in &self.shapes {
            let grid = Grid {
                rows,
                cols,
                weights,
                source: self.source.planes(first),
                gamma: Gamma::Values(self.gamma.planes(first)),
            };
            let incident = [
                &mut self.incident.re[first..][..rows * cols],
                &mut self.incident.im[first..][..rows * cols],
            ];
            Relaxation::new(Backend::current(), grid).run(12, &mut Output { incident, ..Output::default() });
            first += rows * cols;
        }
    }
}

/// The paper scene's study with the paper's two methods, its codebook compiled first.
pub fn paper_study(realisations: usize) -> Result<Study> {
    let mut settings = StudySettings::default();
    settings.realisations = realisations;
    settings.methods = vec![Method::Baseline, Method::Influence];
    Ok(Study::new(Codebook::compile(&Scene::paper())?, Policy::default(), settings)?)
}
