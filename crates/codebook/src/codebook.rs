//! A compiled codebook, in memory or in a file.

use std::io;
use std::path::Path;
use std::sync::Arc;

use ndarray::ArrayView2;
use num_complex::Complex64;
use scrooge_em_physics::{Channel, Point, Scene, Surface};
use scrooge_kernels::layout::*;
use scrooge_kernels::vector::distance;
use scrooge_kernels::{Backend, Floats, algebra, check};
use scrooge_storage::write_atomically;

use crate::contents::Contents;
use crate::storage::Storage;
use crate::{Compiler, Entry, Error, Result, Synthesis, Wish, format, packing};

/// One [`Entry`] for each location, with the scene that they belong to. Clones share their data.
///
/// Entries stay packed, at 3.5 bytes an element, until they are asked for.
#[derive(Clone, Debug)]
pub struct Codebook {
    storage: Arc<Storage>,
    contents: Arc<Contents>,
}

impl Codebook {
    /// Compiles the scene's own locations in memory. [`Compiler`] has every other way.
    pub fn compile(scene: &Scene) -> Result<Self> {
        Compiler::new(scene).compile()
    }

    /// Opens a file. Each entry is read and checked when it is asked for.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::new(Storage::open(path.as_ref())?)
    }

    /// From the bytes of a file.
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

    /// How its entries were made.
    pub fn synthesis(&self) -> &Synthesis {
        &self.contents.synthesis
    }

    /// The text given to [`Compiler::settings`].
    #[doc(hidden)]
    pub fn settings(&self) -> &str {
        &self.contents.settings
    }

    /// The error for [`Self::settings`] that this release cannot read.
    #[doc(hidden)]
    pub fn not_understood(&self, problem: &str) -> Error {
        self.storage.not_understood(self.software_version(), problem)
    }

    /// The version of SCROOGE that compiled it.
    pub fn software_version(&self) -> &str {
        &self.contents.software
    }

    /// The version of its file format.
    pub fn format_version(&self) -> u32 {
        format::VERSION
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
    pub fn nearest(&self, point: Point) -> Result<(usize, f64)> {
        check::finite("the position", point.map(f64::is_finite))?;
        let distances = self.contents.locations.iter().map(|&location| distance(location, point)).enumerate();
        distances
            .reduce(|nearest, next| if next.1 < nearest.1 { next } else { nearest })
            .ok_or(Error::NoGeometry)
    }

    /// One entry, counted from 0.
    pub fn entry(&self, index: usize) -> Result<Entry> {
        if self.scene().is_none() {
            return Ok(self.wish(index)?.entry().clone());
        }
        let (snr_db, phases, influence) = self.record(index)?;
        Ok(Entry::from_kernel(phases, influence, snr_db))
    }

    /// The wish of a user who stands at an entry's location.
    pub fn wish(&self, index: usize) -> Result<Wish> {
        let (entry, channel) = match self.scene() {
            Some(scene) => (self.entry(index)?, scene.channel(self.contents.locations[index])?),
            None => {
                let channel = self.stored_channel(index)?;
                let entry = self.synthesis().for_channel(self.surface(), &channel)?;
                (entry.ok_or(Error::EmptyChannel { row: index })?, channel)
            }
        };
        Ok(Wish::new(entry, channel, self.contents.locations.get(index).copied()).taken_from(index, 0.0))
    }

    /// The wish of a user who stands anywhere: the nearest entry, but the user's own channel and optimum.
    /// Without a scene, all three are the nearest entry's.
    pub fn wish_at(&self, position: Point) -> Result<Wish> {
        let (index, offset) = self.nearest(position)?;
        match self.scene() {
            // A location that was typed in may differ from the computed one in its last digits.
            Some(scene) if offset > 1e-9 * scene.wavelength() => {
                let own = Wish::at(scene, self.synthesis(), position)?;
                Ok(own.with_entry(self.entry(index)?)?.taken_from(index, offset))
            }
            _ => Ok(self.wish(index)?.taken_from(index, offset)),
        }
    }

    fn record(&self, index: usize) -> Result<(f64, Floats, Floats)> {
        if index >= self.entry_count() {
            return Err(Error::NoSuchEntry { index, entries: self.entry_count() });
        }
        let elements = self.surface().element_count();
        let len = format::record_len(elements);
        let sealed = self.storage.read(self.contents.first_record + index as u64 * len as u64, len)?;
        let (number, packed) = format::unseal(&sealed, index)
            .and_then(<[u8]>::split_first_chunk)
            .map(|(number, packed)| (f64::from_le_bytes(*number), packed))
            .filter(|(number, _)| number.is_finite())
            .ok_or_else(|| self.storage.damaged(format!("entry {index} fails its checksum")))?;
        let (phases, fractions) = packing::unpack(packed, elements);
        Ok((number, phases, fractions))
    }

    fn stored_channel(&self, index: usize) -> Result<Channel> {
        let (peak, phases, roots) = self.record(index)?;
        if peak <= 0.0 {
            return Err(Error::EmptyChannel { row: index });
        }
        let mut values = algebra::unit_phasors(Backend::current(), &phases, -1.0);
        for plane in [&mut values.re, &mut values.im] {
            plane.iter_mut().zip(roots.iter()).for_each(|(value, root)| *value *= root * root);
        }
        Ok(Channel::from_kernel(values, peak.into(), Complex64::ZERO))
    }
}
