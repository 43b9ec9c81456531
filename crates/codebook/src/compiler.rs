//! Making a codebook, a few entries at a time.

use std::fmt;
use std::io;
use std::path::Path;

use ndarray::{ArrayView2, AsArray, Axis, Ix2};
use num_complex::Complex64;
use scrooge_em_physics::{ElementsSpec, MAX_POINTS, Point, PowerSpec, Scene, to_points};
use scrooge_kernels::layout::*;
use scrooge_kernels::{check, parallel};
use scrooge_storage::write_atomically;

use crate::canonical::entry_radius;
use crate::format::{self, Header, Origin, Recipe, Records, SolverLimits};
use crate::{ChannelSet, Codebook, Error, Region, Result, Synthesis, packing};

/// Finished entries wait in memory until this many bytes of them, for each thread, are written.
const WAITING_BYTES: usize = 4 << 20;

enum Input<'a> {
    Scene(&'a Scene),
    Channels(Box<ChannelSet<'a>>),
}

/// Compiles a [`Codebook`] on all threads, into memory or straight into a file.
///
/// ```
/// use scrooge_codebook::Compiler;
/// use scrooge_codebook::em_physics::Scene;
///
/// let desks = [[2.0, 0.5, 1.0], [2.5, -0.5, 0.8]];
/// let codebook = Compiler::new(&Scene::lab()).locations(&desks).compile()?;
/// assert_eq!(codebook.entry_count(), 2);
/// # Ok::<(), scrooge_codebook::Error>(())
/// ```
#[must_use = "nothing is compiled until `compile` or `write`"]
pub struct Compiler<'a> {
    input: Input<'a>,
    locations: Option<ArrayView2<'a, f64>>,
    synthesis: Synthesis,
    settings: String,
    progress: Box<dyn FnMut(usize, usize) + 'a>,
}

impl<'a> Compiler<'a> {
    /// For a scene, at its own locations unless others are given.
    pub fn new(scene: &'a Scene) -> Self {
        Self::of(Input::Scene(scene))
    }

    /// For cascaded channels that were measured or traced elsewhere, a row for each location and a column for each
    /// element: the field is Σ channelₙ · Γₙ. Such a codebook has no geometry and no coupling, and its influence
    /// is not smoothed. Of `elements` it uses the states, the off and the faults.
    pub fn from_channels(
        matrix: impl AsArray<'a, Complex64, Ix2>,
        elements: &ElementsSpec,
        power: Option<&PowerSpec>,
    ) -> Self {
        let cascade = matrix.into().insert_axis(Axis(1));
        Self::from_channel_set(ChannelSet {
            elements: elements.clone(),
            power: power.cloned(),
            ..ChannelSet::new(cascade)
        })
    }

    /// Like [`Self::from_channels`], for channels with a direct path, a link budget or several antennas.
    pub fn from_channel_set(channels: ChannelSet<'a>) -> Self {
        Self::of(Input::Channels(Box::new(channels)))
    }

    fn of(input: Input<'a>) -> Self {
        Self {
            input,
            locations: None,
            synthesis: Synthesis::default(),
            settings: String::new(),
            progress: Box::new(|_, _| ()),
        }
    }

    /// The locations in metres, (entries, 3), in place of the scene's own.
    pub fn locations(mut self, locations: impl AsArray<'a, f64, Ix2>) -> Self {
        self.locations = Some(locations.into());
        self
    }

    /// How entries are made.
    pub fn synthesis(mut self, synthesis: Synthesis) -> Self {
        self.synthesis = synthesis;
        self
    }

    /// Text for the codebook to carry. `scrooge-formats` keeps a scene file's settings there, in TOML.
    pub fn settings(mut self, text: impl Into<String>) -> Self {
        self.settings = text.into();
        self
    }

    /// Tells `progress` how many of how many entries are done.
    pub fn progress(mut self, progress: impl FnMut(usize, usize) + 'a) -> Self {
        self.progress = Box::new(progress);
        self
    }

    /// Compiles into memory.
    ///
    /// # Errors
    ///
    /// [`Error::NoLocations`] if there are none, [`Error::Physics`] for a setting, a location or a channel that is
    /// refused, and [`Error::Unseen`] for a location that nothing reaches, except in a building.
    pub fn compile(self) -> Result<Codebook> {
        let mut bytes = Vec::new();
        self.stream(|piece, total| {
            let too_large = |_| {
                scrooge_em_physics::Error::invalid(
                    "the codebook",
                    format!("needs {total} bytes of memory; write it to a file"),
                )
            };
            bytes.try_reserve_exact(total - bytes.len()).map_err(too_large)?;
            bytes.extend_from_slice(piece);
            Ok(())
        })?;
        Codebook::from_bytes(bytes)
    }

    /// Compiles into a file, with memory for a few entries only. An old file stays whole if that fails.
    ///
    /// # Errors
    ///
    /// As [`Self::compile`], and [`Error::Io`].
    pub fn write(self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let write = |out: &mut dyn io::Write| {
            self.stream(|piece, _| out.write_all(piece).map_err(Error::io(path))).map_err(io::Error::other)
        };
        write_atomically(path, write).map_err(|error| error.downcast().unwrap_or_else(Error::io(path)))
    }

    /// Gives `sink` the file's bytes in order, each piece with the size of the whole.
    fn stream(mut self, mut sink: impl FnMut(&[u8], usize) -> Result<()>) -> Result<()> {
        self.synthesis.check()?;
        let locations = self.listed_locations()?;
        let (origin, records, entries) = self.origin(&locations)?;
        if entries == 0 {
            return Err(Error::NoLocations);
        }
        let synthesis = match origin {
            Origin::Scene(_) => self.synthesis.clone(),
            Origin::Channels { .. } => Synthesis { window: 1, ..self.synthesis.clone() },
        };
        let solver = match &self.input {
            Input::Scene(scene) => SolverLimits::of(scene.surface().solver()),
            Input::Channels(_) => None,
        };
        let header = Header {
            elements: self.element_count() as u64,
            entries: entries as u64,
            has_locations: !locations.is_empty(),
            recipe: &Recipe { origin, synthesis: synthesis.clone(), solver }.to_json(),
            settings: &self.settings,
            software: env!("CARGO_PKG_VERSION"),
        };
        let start =
            [header.encode(records.version()), format::seal(format::location_bytes(&locations), 0)].concat();
        let total = entries.saturating_mul(records.len()).saturating_add(start.len());
        sink(&start, total)?;

        let record = |index: usize| match &self.input {
            Input::Scene(scene) => {
                // In a building, a place that nothing reaches is a result, and keeps its number.
                let mut entry = match scene.building() {
                    Some(_) => synthesis.for_channels(scene.surface(), &scene.channels(locations[index])?)?,
                    None => synthesis.entry(scene, locations[index])?,
                };
                let radius = entry_radius(scene.spec());
                if radius > 0.0
                    && entry.is_seen_by_panels()
                    && let Some(region) = Region::new(scene, &synthesis, locations[index], radius)?
                {
                    entry = region.entry(&entry)?;
                }
                Ok(format::record(
                    index,
                    entry.snr_db(),
                    &packing::pack(entry.kernel_phases(), entry.kernel_influence()),
                ))
            }
            Input::Channels(channels) => channels.record(index),
        };
        let (per_thread, mut done) = ((WAITING_BYTES / records.len()).min(64), 0);
        parallel::in_batches(0..entries, per_thread, record, |batch| {
            batch.iter().try_for_each(|record| sink(record, total))?;
            done += batch.len();
            (self.progress)(done, entries);
            Ok(())
        })
    }

    fn listed_locations(&self) -> Result<Vec<Point>> {
        let locations = match (&self.locations, &self.input) {
            (Some(locations), _) => locations.view(),
            (None, Input::Scene(scene)) => scene.locations(),
            (None, Input::Channels(_)) => return Ok(Vec::new()),
        };
        check::length("a location", 3, locations.ncols())?;
        check::at_most("locations", locations.nrows() as u128, MAX_POINTS)?;
        check::finite(
            "locations",
            locations.rows().into_iter().map(|row| row.iter().all(|x| x.is_finite())),
        )?;
        Ok(to_points(locations)?)
    }

    fn element_count(&self) -> usize {
        match &self.input {
            Input::Scene(scene) => scene.element_count(),
            Input::Channels(channels) => channels.cascade.dim().2,
        }
    }

    /// Checks all that can be checked before the long work, and counts the entries.
    fn origin(&self, locations: &[Point]) -> Result<(Origin, Records, usize)> {
        match &self.input {
            Input::Scene(scene) => {
                locations.iter().try_for_each(|&point| scene.check_position(point))?;
                let records = Records::Packed { elements: scene.element_count() };
                Ok((Origin::Scene(Box::new(scene.spec().clone())), records, locations.len()))
            }
            Input::Channels(channels) => {
                let rows = channels.cascade.dim().0;
                if self.locations.is_some() {
                    check::length("the locations of the channel matrix's rows", rows, locations.len())?;
                }
                Ok((channels.origin()?, channels.records(), rows))
            }
        }
    }
}

impl fmt::Debug for Compiler<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compiler").field("synthesis", &self.synthesis).finish_non_exhaustive()
    }
}
