//! What one user asks of the surface.

use scrooge_em_physics::{Channel, Point, Scene};
use scrooge_kernels::check;

use crate::{Entry, Result, Synthesis};

/// The entry that a user votes with, and the channel and optimum at the user's own position, by which its loss
/// is measured. Clones share their data.
#[derive(Clone, Debug)]
pub struct Wish {
    entry: Entry,
    channel: Channel,
    optimum_db: f64,
    position: Option<Point>,
    nearest: Option<(usize, f64)>,
}

impl Wish {
    pub(crate) fn new(entry: Entry, channel: Channel, position: Option<Point>) -> Self {
        Self { optimum_db: entry.snr_db(), entry, channel, position, nearest: None }
    }

    /// For a user anywhere in a scene, with an entry made on the spot.
    pub fn at(scene: &Scene, synthesis: &Synthesis, position: Point) -> Result<Self> {
        let (entry, channel) = synthesis.at(scene, position)?;
        Ok(Self::new(entry, channel, Some(position)))
    }

    /// The same user voting with another entry, such as one from a codebook of your own.
    pub fn with_entry(self, entry: Entry) -> Result<Self> {
        check::length("the entry", self.channel.element_count(), entry.element_count())?;
        Ok(Self { entry, nearest: None, ..self })
    }

    pub(crate) fn taken_from(self, index: usize, offset: f64) -> Self {
        Self { nearest: Some((index, offset)), ..self }
    }

    /// The entry that it votes with.
    pub fn entry(&self) -> &Entry {
        &self.entry
    }

    /// The channel to its own position.
    pub fn channel(&self) -> &Channel {
        &self.channel
    }

    /// The SNR that the best continuous phases give at its own position.
    pub fn optimum_db(&self) -> f64 {
        self.optimum_db
    }

    /// How far an SNR at its own position is under its optimum. Quantisation is thus part of a loss.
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
    /// phases are of little use to it.
    pub fn entry_distance(&self) -> f64 {
        self.nearest.map_or(0.0, |(_, distance)| distance)
    }
}
