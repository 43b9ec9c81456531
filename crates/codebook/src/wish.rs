//! What one user asks of the surface.

use scrooge_em_physics::{Channel, Error as Physics, FLOOR_DB, Point, Reflection, Scene, Surface, SurfaceId};
use scrooge_kernels::check;

use crate::{Entry, Error, Region, Result, Spectrum, Synthesis};

/// One user's channel, with the configuration that it would choose if it had the surface to itself.
///
/// That configuration is its [`Entry`], which it votes with. The SNR that it would then get is its optimum, from
/// which its loss is measured (equation 26). Clones share their data.
///
/// ```
/// use scrooge_codebook::em_physics::{Channel, Complex64, ElementsSpec, Surface};
/// use scrooge_codebook::{Synthesis, Wish};
///
/// let surface = Surface::without_geometry(2, &ElementsSpec::default(), None)?;
/// let channel = Channel::from_cascade(&[Complex64::I, Complex64::ONE])?.with_direct(8.0.into())?;
/// let wish = Wish::from_channel(&surface, &Synthesis::default(), channel)?;
/// assert!((wish.optimum_db() - 20.0).abs() < 1e-3); // 1 + 1 + 8, in step
/// # Ok::<(), scrooge_codebook::Error>(())
/// ```
#[doc(alias("CSI", "channel state"))]
#[derive(Clone, Debug)]
pub struct Wish {
    surface: SurfaceId,
    entry: Entry,
    /// From each antenna.
    channels: Vec<Channel>,
    optimum_db: f64,
    position: Option<Point>,
    nearest: Option<(usize, f64)>,
    unaided_snr_db: Option<f64>,
    region: Option<Region>,
}

impl Wish {
    pub(crate) fn new(
        surface: &Surface,
        entry: Entry,
        channels: Vec<Channel>,
        position: Option<Point>,
    ) -> Self {
        Self {
            surface: surface.id(),
            optimum_db: entry.snr_db(),
            entry,
            channels,
            position,
            nearest: None,
            unaided_snr_db: None,
            region: None,
        }
    }

    /// For a user at a position in metres, with an entry made on the spot.
    ///
    /// # Errors
    ///
    /// As [`Synthesis::entry`].
    pub fn at(scene: &Scene, synthesis: &Synthesis, position: Point) -> Result<Self> {
        Self::at_point(scene, synthesis, position)?.if_reached(true)?.within(Some(scene), synthesis, 0.0)
    }

    /// Without a region, even if the scene has a band, and even if nothing reaches it.
    pub(crate) fn at_point(scene: &Scene, synthesis: &Synthesis, position: Point) -> Result<Self> {
        scene.check_position(position)?;
        let channels = scene.channels(position)?;
        let entry = synthesis.for_channels(scene.surface(), &channels)?;
        Ok(Self::new(scene.surface(), entry, channels, Some(position)).in_scene(Some(scene)))
    }

    /// Refuses a user whom nothing reaches.
    pub(crate) fn if_reached(self, has_geometry: bool) -> Result<Self> {
        match (self.position.filter(|_| has_geometry), self.entry_index()) {
            _ if self.optimum_db > FLOOR_DB => Ok(self),
            (Some(point), _) => Err(Error::Unseen { point }),
            (None, row) => Err(Error::EmptyChannel { row: row.unwrap_or_default() }),
        }
    }

    /// For a user who is known only by a channel of your own, such as one from [`Channel::from_cascade`] on a
    /// [`Surface::without_geometry`].
    ///
    /// # Errors
    ///
    /// If the channel is not the surface's, or is zero everywhere.
    pub fn from_channel(surface: &Surface, synthesis: &Synthesis, channel: Channel) -> Result<Self> {
        surface.check_channel(&channel)?;
        let entry = synthesis.for_channel(surface, &channel)?;
        if entry.is_unreached() {
            return Err(Physics::invalid("the channel", "is all zeros, so nothing reaches its user").into());
        }
        Ok(Self::new(surface, entry, vec![channel], None))
    }

    /// Checks that it was made for a surface, or for one with the same [identity](Surface::id).
    ///
    /// # Errors
    ///
    /// [`Physics::Length`] for another number of elements, and otherwise [`Physics::OtherSurface`].
    pub fn check_surface(&self, surface: &Surface) -> Result<()> {
        check::length("a user's entry", surface.element_count(), self.entry.element_count())?;
        if self.surface == surface.id() { Ok(()) } else { Err(Physics::other_surface("a user").into()) }
    }

    /// The same user voting with another entry, such as one from a codebook of your own.
    ///
    /// # Errors
    ///
    /// If the entry has another number of elements.
    pub fn with_entry(self, entry: Entry) -> Result<Self> {
        check::length("the entry", self.channel().element_count(), entry.element_count())?;
        Ok(Self { entry, nearest: None, ..self })
    }

    pub(crate) fn in_scene(self, scene: Option<&Scene>) -> Self {
        Self {
            unaided_snr_db: scene.zip(self.position).and_then(|(scene, point)| scene.unaided_snr_db(point)),
            ..self
        }
    }

    /// In a building, the [SNR that it would have with no panel](Scene::unaided_snr_db), in dB.
    pub fn unaided_snr_db(&self) -> Option<f64> {
        self.unaided_snr_db
    }

    /// With the region that a radius and the scene's band make, if they make one.
    pub(crate) fn within(self, scene: Option<&Scene>, synthesis: &Synthesis, radius: f64) -> Result<Self> {
        match scene.zip(self.position) {
            Some((scene, center)) => {
                Ok(Self { region: Region::new(scene, synthesis, center, radius)?, ..self })
            }
            None if radius == 0.0 => Ok(self),
            None => Err(Physics::invalid("radius", "needs geometry, which this codebook lacks").into()),
        }
    }

    /// The same user served over another's region, such as the one that it had before a short step.
    ///
    /// # Errors
    ///
    /// If the region is of another scene.
    pub fn with_region(self, region: Region) -> Result<Self> {
        if region.surface().id() != self.surface {
            return Err(Physics::other_surface("the region").into());
        }
        Ok(Self { region: Some(region), ..self })
    }

    /// Its ball and band, unless it is at one point and one frequency.
    pub fn region(&self) -> Option<&Region> {
        self.region.as_ref()
    }

    /// What it gets from a configuration at its own position, across its scene's band.
    ///
    /// # Errors
    ///
    /// If the scene has no band, or as [`Region::spectrum`].
    pub fn spectrum<'a>(&self, reflection: impl Into<Reflection<'a>>) -> Result<Spectrum> {
        match self.region().filter(|region| region.band_width_hz().is_some()).zip(self.position) {
            Some((region, position)) => region.spectrum(reflection, position),
            None => {
                Err(Physics::invalid("band.width_hz", "is needed for a spectrum, but the scene has no band")
                    .into())
            }
        }
    }

    /// The radius of its ball, in metres; 0 without one.
    pub fn radius(&self) -> f64 {
        self.region().map_or(0.0, Region::radius)
    }

    pub(crate) fn taken_from(self, index: usize, offset: f64) -> Self {
        Self { nearest: Some((index, offset)), ..self }
    }

    /// The entry that it votes with.
    pub fn entry(&self) -> &Entry {
        &self.entry
    }

    /// The channel to its own position; of several antennas, the first's.
    pub fn channel(&self) -> &Channel {
        &self.channels[0]
    }

    /// The channel from each transmit antenna, for [`Surface::channel_matrix`].
    pub fn channels(&self) -> &[Channel] {
        &self.channels
    }

    /// The SNR that the best continuous phases give at its own position; from several antennas, with their beam matched to it.
    pub fn optimum_db(&self) -> f64 {
        self.optimum_db
    }

    /// How many dB an SNR at its own position is under its optimum: equation 26. Quantisation is thus part of a loss.
    pub fn loss_db(&self, snr_db: f64) -> f64 {
        self.optimum_db - snr_db
    }

    /// Where it stands, if that is known.
    pub fn position(&self) -> Option<Point> {
        self.position
    }

    /// The index of its entry, if that is a codebook's.
    pub fn entry_index(&self) -> Option<usize> {
        self.nearest.map(|(index, _)| index)
    }

    /// How far it stands from its entry's location, in metres. Beyond a quarter of a wavelength the entry's
    /// phases are of little use to it, unless they [cover a ball](crate::Codebook::radius).
    pub fn entry_distance(&self) -> f64 {
        self.nearest.map_or(0.0, |(_, distance)| distance)
    }
}
