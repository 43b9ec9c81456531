//! The best phases for one receiver, with coupling.

use num_complex::Complex64;
use scrooge_em_physics::{Channel, Point, Scene, Solution, Surface, decibels};
use scrooge_kernels::layout::*;
use scrooge_kernels::{Backend, Floats, Phasors, algebra, check};
use serde::{Deserialize, Serialize};

use crate::matched_beam::MatchedBeam;
use crate::{Entry, Error, Result, influence, packing};

/// Fields to this tolerance give phases finer than those that are stored.
const TOLERANCE: f64 = 1e-5;
/// A round that loses more than this share of the field (0.001 dB) has overshot.
const OVERSHOOT: f64 = 1e-4;

/// How entries are made: the best phases for one receiver by gradient ascent with coupling (equations 16 to 18), and
/// each element's influence (equation 19). The paper gives neither; both are ours.
#[doc(alias("single-user beamforming"))]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Synthesis {
    /// How often every phase is turned along the gradient. Default 4.
    pub rounds: usize,
    /// The percentile of the lit elements' gradients at which influence reaches 1. Default 90.
    pub percentile: f64,
    /// The side of the square over which influence is averaged, an odd number. Default 3.
    pub window: usize,
}

impl Default for Synthesis {
    fn default() -> Self {
        Self { rounds: 4, percentile: 90.0, window: 3 }
    }
}

/// Phases, with the field that they give in the kernels' units and its gradient.
#[derive(Clone)]
struct SolvedPhases {
    phases: Floats,
    field: Complex64,
    gradient: Phasors,
}

impl Synthesis {
    /// Checks the settings.
    ///
    /// # Errors
    ///
    /// Names the key of a scene file that is out of range.
    pub fn check(&self) -> Result<()> {
        check::within("codebook.rounds", self.rounds as f64, 0.0..=1000.0)?;
        check::within("codebook.percentile", self.percentile, 0.0..=100.0)?;
        if self.window.is_multiple_of(2) || self.window > 255 {
            let problem = format!("is {}, but must be an odd number from 1 to 255", self.window);
            return Err(scrooge_em_physics::Error::invalid("codebook.window", problem).into());
        }
        Ok(())
    }

    /// The entry for a receiver at `position`, in metres. It is never worse than aligning the phases without
    /// coupling, and costs two solves a round.
    ///
    /// # Errors
    ///
    /// As [`Scene::check_position`], and [`Error::Unseen`] if nothing reaches the position.
    pub fn entry(&self, scene: &Scene, position: Point) -> Result<Entry> {
        scene.check_position(position)?;
        let entry = self.for_channels(scene.surface(), &scene.channels(position)?)?;
        if entry.is_unreached() {
            return Err(Error::Unseen { point: position });
        }
        Ok(entry)
    }

    /// For a receiver's channel from each antenna. Several antennas match their beam to it.
    pub(crate) fn for_channels(&self, surface: &Surface, channels: &[Channel]) -> Result<Entry> {
        if let [channel] = channels {
            return self.for_channel(surface, channel);
        }
        self.check()?;
        let surface = surface.with_tolerance(TOLERANCE)?;
        let beam = MatchedBeam { surface: &surface, channels };
        let Some(start) = beam.uncoupled_phases() else {
            let direct = channels.iter().map(|channel| channel.direct().norm_sqr()).sum::<f64>().sqrt();
            return Ok(unseen(&surface, direct.into()));
        };
        self.ascend(&surface, start, Complex64::ONE, |phases| {
            let (size, gradient) =
                beam.at(&algebra::unit_phasors(Backend::current(), &phases, 1.0), TOLERANCE)?;
            Ok(SolvedPhases { phases, field: size.into(), gradient })
        })
    }

    /// If no element that is lit and alive is in the channel, none has any influence and the SNR is the direct path's.
    pub(crate) fn for_channel(&self, surface: &Surface, channel: &Channel) -> Result<Entry> {
        self.check()?;
        let (backend, surface) = (Backend::current(), surface.with_tolerance(TOLERANCE)?);
        let cascade = algebra::product(backend, surface.kernel_illumination(), channel.kernel_values());
        let mut reach = algebra::magnitudes(backend, &cascade);
        let dead = surface.faults().iter().filter(|(_, reflection)| *reflection == Complex64::ZERO);
        dead.for_each(|&(element, _)| reach[element] = 0.0);
        if reach.iter().all(|&size| size == 0.0) {
            return Ok(unseen(&surface, channel.direct()));
        }

        let direct = channel.kernel_direct();
        let towards = if direct == Complex64::ZERO { 0.0 } else { direct.arg() };
        self.ascend(
            &surface,
            algebra::aligning_phases(backend, &cascade, towards),
            channel.kernel_scale(),
            |phases| {
                let solution: Solution =
                    surface.solve_kernel(algebra::unit_phasors(backend, &phases, 1.0))?;
                let field = algebra::dots(backend, &[channel.kernel_values()], solution.kernel_radiated())[0]
                    + direct;
                Ok(SolvedPhases {
                    phases,
                    field,
                    gradient: solution.kernel_gradient(channel.kernel_values(), TOLERANCE)?,
                })
            },
        )
    }

    /// Turns the phases along the gradient that `attempt` finds, whose fields are the true ones over `scale`.
    fn ascend(
        &self,
        surface: &Surface,
        start: Floats,
        scale: Complex64,
        attempt: impl Fn(Floats) -> Result<SolvedPhases>,
    ) -> Result<Entry> {
        let backend = Backend::current();
        let aligned =
            |solved: &SolvedPhases| algebra::aligning_phases(backend, &solved.gradient, solved.field.arg());
        let mut best = attempt(start)?;
        let (mut next, mut overshot) = (aligned(&best), false);
        for _ in 0..self.rounds {
            let solved = attempt(next)?;
            next = aligned(&solved);
            overshot |= solved.field.norm() < best.field.norm() * (1.0 - OVERSHOOT);
            if solved.field.norm() > best.field.norm() {
                best = solved;
            }
        }
        // Strong coupling makes whole steps swing. Go on from the best with parts of a step.
        let mut step = 0.5;
        for _ in 0..if overshot { 4 * self.rounds } else { 0 } {
            let ends =
                [&best.phases, &aligned(&best)].map(|phases| algebra::unit_phasors(backend, phases, -1.0));
            let between =
                algebra::combine(backend, &[&ends[0], &ends[1]], &[(1.0 - step).into(), step.into()]);
            let solved = attempt(algebra::aligning_phases(backend, &between, 0.0))?;
            if solved.field.norm() > best.field.norm() {
                best = solved;
            } else {
                step /= 2.0;
            }
        }

        let mut sizes = algebra::magnitudes(backend, &best.gradient);
        surface.faults().iter().for_each(|&(element, _)| sizes[element] = 0.0);
        let influence = influence::from_sizes(sizes, surface.shapes(), self.percentile, self.window);
        // Rounded as in a file, so that an entry is the same wherever it comes from.
        let (phases, influence) = packing::unpack(&packing::pack(&best.phases, &influence), influence.len());
        Ok(Entry::from_kernel(phases, influence, decibels(best.field * scale)))
    }
}

/// The entry of a receiver that only a direct path reaches, if that does.
fn unseen(surface: &Surface, direct: Complex64) -> Entry {
    let zeros = || Floats::zeros(surface.element_count());
    Entry::from_kernel(zeros(), zeros(), decibels(direct))
}
