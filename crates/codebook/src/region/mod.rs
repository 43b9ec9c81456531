//! Users who may be anywhere in a ball, with a signal anywhere in a band.

mod band;
mod beam;
mod coverage;
mod extent;
mod sampling;

use std::sync::{Arc, OnceLock};

use scrooge_em_physics::{Channel, Point, Reflection, Scene, Surface};
use scrooge_kernels::layout::*;
use scrooge_kernels::samples::{Beam, RegionLayout, Sampled};
use scrooge_kernels::{Backend, algebra, wrap};

use self::coverage::Deployed;
pub use self::coverage::{Coverage, Spectrum};
use self::extent::Extent;
use crate::{Entry, Error, Result, Synthesis, packing};

/// Evaluations that shape a beam for a codebook's entry. Twice as many gain under 0.2 dB.
const ENTRY_EVALUATIONS: usize = 80;

/// Everywhere that one user must be served: a ball around its position, at every frequency of its scene's band.
///
/// A [`Wish`](crate::Wish) has one if it was [given a radius](crate::Source::wish_within), or if its scene has a band.
/// Points of the ball outside the room do not count. Clones share their data.
///
/// ```
/// use scrooge_codebook::Source;
/// use scrooge_codebook::em_physics::{Bits, Configuration, Scene};
///
/// let hall = Source::from(Scene::hall());
/// let wish = hall.wish_within([5.0, 3.0, 1.1], 0.25)?;
/// let phases = wish.entry().phases().mapv(f64::from);
/// let focused = Configuration::from_phases(hall.surface().states(Some(Bits::new(2)?))?, &phases)?;
///
/// // A beam that is focused on the centre misses most of the ball.
/// let region = wish.region().expect("it has a radius");
/// assert!(region.coverage(&focused, 0.95)?.loss_db > 30.0);
/// # Ok::<(), scrooge_codebook::Error>(())
/// ```
#[derive(Clone, Debug)]
#[doc(alias("ball", "wideband", "position uncertainty"))]
pub struct Region(Arc<Parts>);

#[derive(Debug)]
struct Parts {
    extent: Extent,
    /// What a search needs. A vote, and measuring, do without.
    sampled: OnceLock<(Sampled<Scene, Channel>, Beam)>,
}

impl Region {
    /// `None` for a point at one frequency.
    pub(crate) fn new(
        scene: &Scene,
        synthesis: &Synthesis,
        center: Point,
        radius: f64,
    ) -> Result<Option<Self>> {
        if radius == 0.0 && scene.band_width_hz().is_none() {
            return Ok(None);
        }
        if radius > 0.0 {
            needs_one_antenna(scene, "radius")?;
        }
        let extent = Extent::new(scene, synthesis, center, radius)?;
        Ok(Some(Self(Arc::new(Parts { extent, sampled: OnceLock::new() }))))
    }

    pub(crate) fn surface(&self) -> &Surface {
        self.0.extent.scene().surface()
    }

    /// The middle of the ball, in metres.
    pub fn center(&self) -> Point {
        self.0.extent.center
    }

    /// The radius of the ball in metres, which is 0 for a user who has only a band.
    pub fn radius(&self) -> f64 {
        self.0.extent.radius
    }

    /// The width of its scene's band in hertz, if that has one.
    pub fn band_width_hz(&self) -> Option<f64> {
        self.0.extent.scene().band_width_hz()
    }

    /// At how many frequencies the band is computed: as many as the spread of the delays to this user needs, and
    /// without a band one. Fields between them are interpolated.
    pub fn frequency_count(&self) -> usize {
        self.0.extent.carriers.len()
    }

    /// Its scene at each of those frequencies, which are evenly spaced from one edge of the band to the other.
    pub fn scenes(&self) -> impl ExactSizeIterator<Item = &Scene> {
        self.0.extent.carriers.iter().map(|carrier| &carrier.scene)
    }

    /// What `share` of the ball, from 0.01 to 0.999, gets at least. It costs some 1,500 channels for each frequency.
    ///
    /// # Errors
    ///
    /// If `share` is out of range, the configuration is not one of this scene, or the coupling cannot be solved.
    pub fn coverage<'a>(&self, reflection: impl Into<Reflection<'a>>, share: f64) -> Result<Coverage> {
        needs_one_antenna(self.0.extent.scene(), "coverage")?;
        Deployed::new(&self.0.extent, reflection.into())?.coverage(share)
    }

    /// What a receiver at `position`, in or near the ball, gets across the band.
    ///
    /// # Errors
    ///
    /// If the position is on an element, the configuration is not one of this scene, or the coupling cannot be solved.
    pub fn spectrum<'a>(&self, reflection: impl Into<Reflection<'a>>, position: Point) -> Result<Spectrum> {
        needs_one_antenna(self.0.extent.scene(), "a spectrum")?;
        Deployed::new(&self.0.extent, reflection.into())?.spectrum(position)
    }

    /// `focused`, the entry for its centre, with the phases that cover it best and the SNR that they give there.
    pub(crate) fn entry(&self, focused: &Entry) -> Result<Entry> {
        let (scene, (sampled, beam)) = (self.0.extent.scene(), self.kernel_samples()?);
        let mut phases = beam::shape(sampled, beam, ENTRY_EVALUATIONS)?;
        phases.iter_mut().for_each(|phase| *phase = wrap(f64::from(*phase)) as f32);
        // Rounded as in a file, so that an entry is the same wherever it comes from.
        let (phases, influence) =
            packing::unpack(&packing::pack(&phases, focused.kernel_influence()), phases.len());
        let solution =
            scene.surface().solve_kernel(algebra::unit_phasors(Backend::current(), &phases, 1.0))?;
        Ok(Entry::from_kernel(phases, influence, solution.snr_db(&scene.channel(self.center())?)?))
    }
}

fn needs_one_antenna(scene: &Scene, what: &str) -> Result<()> {
    if scene.antennas().len() == 1 {
        return Ok(());
    }
    Err(scrooge_em_physics::Error::invalid(
        what,
        "is not supported with a transmit array (transmitter.rows and cols)",
    )
    .into())
}

impl RegionLayout for Region {
    type Scene = Scene;
    type Channel = Channel;
    type Error = Error;

    fn kernel_samples(&self) -> Result<&(Sampled<Scene, Channel>, Beam)> {
        if let Some(known) = self.0.sampled.get() {
            return Ok(known);
        }
        let sampled = sampling::sample(&self.0.extent)?;
        let beam = beam::spread(&self.0.extent, &sampled)?;
        Ok(self.0.sampled.get_or_init(|| (sampled, beam)))
    }
}
