//! A compiled codebook, in memory or in a file.

use std::io;
use std::path::Path;
use std::sync::Arc;

use ndarray::ArrayView2;
use scrooge_em_physics::{Channel, FLOOR_DB, LinkSpec, Point, Scene, Surface};
use scrooge_kernels::check;
use scrooge_kernels::vector::distance;
use scrooge_storage::write_atomically;

use crate::canonical::entry_radius;
use crate::channel_set::read_channels;
use crate::contents::Contents;
use crate::storage::Storage;
use crate::{Compiler, Entry, Error, Result, Synthesis, Wish, format, packing};

/// The best configuration for each of many locations, found offline: one [`Entry`] for each, with the scene that they
/// belong to. Clones share their data.
///
/// Entries stay packed, at 3.5 bytes an element, until they are asked for.
///
/// ```
/// use scrooge_codebook::Codebook;
/// use scrooge_codebook::em_physics::{Configuration, Scene};
///
/// let scene = Scene::lab();
/// let codebook = Codebook::compile(&scene)?;
/// let (index, _metres) = codebook.nearest([2.0, 0.5, 1.0])?;
/// let phases = codebook.entry(index)?.phases().mapv(f64::from);
/// let beam = Configuration::from_phases(scene.surface().states(None)?, &phases)?;
/// // One bit costs about 4 dB, and these states absorb 5 dB.
/// let loss_db = codebook.entry(index)?.snr_db() - scene.radiate(&beam)?.snr_db([2.0, 0.5, 1.0])?;
/// assert!((8.0..10.0).contains(&loss_db));
/// # Ok::<(), scrooge_codebook::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Codebook {
    storage: Arc<Storage>,
    contents: Arc<Contents>,
}

impl Codebook {
    /// Compiles the scene's own locations in memory. [`Compiler`] has every other way.
    ///
    /// # Errors
    ///
    /// As [`Compiler::compile`].
    pub fn compile(scene: &Scene) -> Result<Self> {
        Compiler::new(scene).compile()
    }

    /// Opens a file of any format version up to the newest. Each entry is read and checked when it is asked for.
    ///
    /// # Errors
    ///
    /// [`Error::NotACodebook`], [`Error::Truncated`], [`Error::Damaged`] or [`Error::Newer`], as the file is;
    /// [`Error::Io`] if it cannot be read.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::new(Storage::open(path.as_ref())?)
    }

    /// From the bytes of a file.
    ///
    /// # Errors
    ///
    /// As [`Self::open`].
    pub fn from_bytes(bytes: Vec<u8>) -> Result<Self> {
        Self::new(Storage::Memory(bytes))
    }

    fn new(storage: Storage) -> Result<Self> {
        Ok(Self { contents: Arc::new(Contents::read(&storage)?), storage: Arc::new(storage) })
    }

    /// The bytes of its file.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        Ok(self.storage.read(0, self.storage.len() as usize)?.into_owned())
    }

    /// Writes its file; an old one stays whole if that fails.
    ///
    /// # Errors
    ///
    /// [`Error::Io`], which names the path.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        const PIECE: u64 = 1 << 22;
        let copy = |out: &mut dyn io::Write| {
            (0..self.size_bytes()).step_by(PIECE as usize).try_for_each(|start| {
                let len = PIECE.min(self.size_bytes() - start) as usize;
                out.write_all(&self.storage.read(start, len).map_err(io::Error::other)?)
            })
        };
        write_atomically(&path, copy).map_err(Error::io(path.as_ref()))
    }

    /// The number of entries, at least 1.
    pub fn entry_count(&self) -> usize {
        self.contents.entries
    }

    /// The size of its file.
    pub fn size_bytes(&self) -> u64 {
        self.storage.len()
    }

    /// Its scene, unless it was compiled from channels.
    pub fn scene(&self) -> Option<&Scene> {
        self.contents.scene.as_ref()
    }

    /// The elements that it is for.
    pub fn surface(&self) -> &Surface {
        &self.contents.surface
    }

    /// The radius in metres of the ball that each entry covers: its scene's `locations.radius`. At 0, each entry is
    /// focused on its location.
    pub fn radius(&self) -> f64 {
        self.scene().map_or(0.0, |scene| entry_radius(scene.spec()))
    }

    /// How its entries were made.
    pub fn synthesis(&self) -> &Synthesis {
        &self.contents.synthesis
    }

    /// Its link budget, if its results have absolute power.
    pub fn link(&self) -> Option<&LinkSpec> {
        self.contents.link.as_ref()
    }

    /// The text given to [`Compiler::settings`].
    pub fn settings(&self) -> &str {
        &self.contents.settings
    }

    /// The error for [`Self::settings`] that cannot be read. They passed their checksum, so it blames a later release.
    pub fn not_understood(&self, problem: &str) -> Error {
        self.storage.not_understood(self.software_version(), problem)
    }

    /// The version of SCROOGE that compiled it.
    pub fn software_version(&self) -> &str {
        &self.contents.software
    }

    /// The format version of its file: 1, or 2 for channels with a direct path or several antennas.
    pub fn format_version(&self) -> u32 {
        self.contents.records.version()
    }

    /// A checksum of its scene or channels, its locations and its synthesis: the same on every machine and in
    /// every release.
    pub fn fingerprint(&self) -> u32 {
        self.contents.fingerprint
    }

    /// A row of x, y and z for each entry, or no rows if it was compiled from channels without any.
    pub fn locations(&self) -> ArrayView2<'_, f64> {
        ArrayView2::from(&self.contents.locations[..])
    }

    /// The index of the entry nearest to a point, the first of equals, and its distance in metres.
    ///
    /// # Errors
    ///
    /// [`Error::NoGeometry`] if it has no locations, or if the point is not finite.
    pub fn nearest(&self, point: Point) -> Result<(usize, f64)> {
        check::finite("the position", point.map(f64::is_finite))?;
        let distances = self.contents.locations.iter().map(|&location| distance(location, point)).enumerate();
        distances
            .reduce(|nearest, next| if next.1 < nearest.1 { next } else { nearest })
            .ok_or(Error::NoGeometry)
    }

    /// One entry, counted from 0.
    ///
    /// # Errors
    ///
    /// [`Error::NoSuchEntry`] beyond the last, and [`Error::Damaged`] if it fails its checksum.
    pub fn entry(&self, index: usize) -> Result<Entry> {
        if self.scene().is_none() {
            return self.synthesis().for_channels(self.surface(), &self.channels(index)?);
        }
        self.record(index, |snr_db, packed| {
            let (phases, influence) = packing::unpack(packed, self.surface().element_count());
            Some(Entry::from_kernel(phases, influence, snr_db))
        })
    }

    /// The channel from each transmit antenna to an entry's location, with any link budget in it.
    ///
    /// # Errors
    ///
    /// As [`Self::entry`].
    pub fn channels(&self, index: usize) -> Result<Vec<Channel>> {
        self.check_index(index)?;
        if let Some(scene) = self.scene() {
            return Ok(scene.channels(self.contents.locations[index])?);
        }
        let gain = self.link().map_or(1.0, |link| 10f64.powf(link.budget_db() / 20.0));
        self.record(index, |peak, body| read_channels(self.contents.records, peak, body, gain))
    }

    /// The entries at which no field arrives whatever the elements do, such as the rows of zeros in a channel matrix.
    /// They keep their numbers, but no user can stand there.
    ///
    /// # Errors
    ///
    /// [`Error::Io`] if the file cannot be read.
    pub fn unreached_entries(&self) -> Result<Vec<usize>> {
        let nothing = if self.scene().is_some() { FLOOR_DB } else { 0.0 };
        let mut unreached = Vec::new();
        for index in 0..self.entry_count() {
            if *self.storage.read(self.record_start(index), 8)? == nothing.to_le_bytes() {
                unreached.push(index);
            }
        }
        Ok(unreached)
    }

    /// The [`Wish`] of a user who stands at an entry's location.
    ///
    /// # Errors
    ///
    /// As [`Self::entry`], and [`Error::EmptyChannel`] if nothing reaches that location.
    pub fn wish(&self, index: usize) -> Result<Wish> {
        self.wish_at_entry(index)?.if_reached(self.scene().is_some())?.within(
            self.scene(),
            self.synthesis(),
            0.0,
        )
    }

    /// Without a region, even if the scene has a band, and even if nothing reaches it.
    pub(crate) fn wish_at_entry(&self, index: usize) -> Result<Wish> {
        let channels = self.channels(index)?;
        let entry = match self.scene() {
            Some(_) => self.entry(index)?,
            None => self.synthesis().for_channels(self.surface(), &channels)?,
        };
        let position = self.contents.locations.get(index).copied();
        let wish = match self.radius() > 0.0 {
            // An entry that covers a ball is not the optimum at its centre, from which loss is measured.
            true => {
                let focused = self.synthesis().for_channels(self.surface(), &channels)?;
                Wish::new(self.surface(), focused, channels, position).with_entry(entry)?
            }
            false => Wish::new(self.surface(), entry, channels, position),
        };
        Ok(wish.in_scene(self.scene()).taken_from(index, 0.0))
    }

    /// The [`Wish`] of a user who stands anywhere: the nearest entry, but the user's own channel and optimum. Without
    /// a scene, all three are the nearest entry's.
    ///
    /// # Errors
    ///
    /// As [`Self::nearest`] and [`Wish::at`].
    pub fn wish_at(&self, position: Point) -> Result<Wish> {
        self.wish_at_point(position)?.if_reached(self.scene().is_some())?.within(
            self.scene(),
            self.synthesis(),
            0.0,
        )
    }

    /// Without a region, even if the scene has a band, and even if nothing reaches it.
    pub(crate) fn wish_at_point(&self, position: Point) -> Result<Wish> {
        let (index, offset) = self.nearest(position)?;
        match self.scene() {
            // A location that was typed in may differ from the computed one in its last digits.
            Some(scene) if offset > 1e-9 * scene.wavelength() => {
                let own = Wish::at_point(scene, self.synthesis(), position)?;
                Ok(own.with_entry(self.entry(index)?)?.taken_from(index, offset))
            }
            _ => Ok(self.wish_at_entry(index)?.taken_from(index, offset)),
        }
    }

    fn check_index(&self, index: usize) -> Result<()> {
        let entries = self.entry_count();
        if index < entries { Ok(()) } else { Err(Error::NoSuchEntry { index, entries }) }
    }

    fn record_start(&self, index: usize) -> u64 {
        self.contents.first_record + index as u64 * self.contents.records.len() as u64
    }

    /// Checks a record, and gives its number and its body to `decode`.
    fn record<T>(&self, index: usize, decode: impl FnOnce(f64, &[u8]) -> Option<T>) -> Result<T> {
        self.check_index(index)?;
        let sealed = self.storage.read(self.record_start(index), self.contents.records.len())?;
        format::unseal(&sealed, index)
            .and_then(<[u8]>::split_first_chunk)
            .map(|(number, body)| (f64::from_le_bytes(*number), body))
            .filter(|(number, _)| number.is_finite())
            .and_then(|(number, body)| decode(number, body))
            .ok_or_else(|| self.storage.damaged(format!("entry {index} fails its checksum")))
    }
}
