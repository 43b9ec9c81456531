//! Making a codebook, a few entries at a time.

use std::fmt;
use std::io;
use std::path::Path;

use ndarray::{ArrayView2, AsArray, Ix2};
use num_complex::Complex64;
use scrooge_em_physics::{ElementsSpec, Interrupt, MAX_POINTS, Point, PowerSpec, Scene, Surface, to_points};
use scrooge_kernels::layout::*;
use scrooge_kernels::{check, parallel};
use scrooge_storage::write_atomically;

use crate::format::{self, Header, Origin, Recipe};
use crate::{Codebook, Error, Result, Synthesis};

/// Finished entries wait in memory until this many bytes of them, for each thread, are written.
const WAITING_BYTES: usize = 4 << 20;

enum Input<'a> {
    Scene(&'a Scene),
    Channels { matrix: ArrayView2<'a, Complex64>, elements: Box<ElementsSpec>, power: Option<PowerSpec> },
}

/// Compiles a [`Codebook`] on all threads, into memory or straight into a file.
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
        Self::of(Input::Channels {
            matrix: matrix.into(),
            elements: Box::new(elements.clone()),
            power: power.cloned(),
        })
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

    /// The locations, a row of x, y and z for each entry.
    pub fn locations(mut self, locations: impl AsArray<'a, f64, Ix2>) -> Self {
        self.locations = Some(locations.into());
        self
    }

    /// How entries are made.
    pub fn synthesis(mut self, synthesis: Synthesis) -> Self {
        self.synthesis = synthesis;
        self
    }

    /// A scene file's settings in TOML, which `scrooge-formats` writes and reads.
    #[doc(hidden)]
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
        let (origin, elements, entries) = self.origin(&locations)?;
        if entries == 0 {
            return Err(Error::NoLocations);
        }
        let synthesis = match origin {
            Origin::Scene(_) => self.synthesis.clone(),
            Origin::Channels { .. } => Synthesis { window: 1, ..self.synthesis.clone() },
        };
        let header = Header {
            elements: elements as u64,
            entries: entries as u64,
            has_locations: !locations.is_empty(),
            recipe: &Recipe { origin, synthesis: synthesis.clone() }.to_json(),
            settings: &self.settings,
            software: env!("CARGO_PKG_VERSION"),
        };
        let start = [header.encode(), format::seal(format::location_bytes(&locations), 0)].concat();
        let total = entries.saturating_mul(format::record_len(elements)).saturating_add(start.len());
        sink(&start, total)?;

        let record = |index: usize| match &self.input {
            Input::Scene(scene) => {
                let entry = synthesis.entry(scene, locations[index])?;
                Ok(format::record(index, entry.snr_db(), entry.kernel_phases(), entry.kernel_influence()))
            }
            Input::Channels { matrix, elements, .. } => channel_record(matrix, index, &elements.dead),
        };
        let (per_thread, mut done) = ((WAITING_BYTES / format::record_len(elements)).min(64), 0);
        parallel::in_batches(0..entries, per_thread, record, |records| {
            records.iter().try_for_each(|record| sink(record, total))?;
            done += records.len();
            (self.progress)(done, entries);
            Ok(())
        })
    }

    fn listed_locations(&self) -> Result<Vec<Point>> {
        let locations = match (&self.locations, &self.input) {
            (Some(locations), _) => locations.view(),
            (None, Input::Scene(scene)) => scene.locations(),
            (None, Input::Channels { .. }) => return Ok(Vec::new()),
        };
        check::length("a location", 3, locations.ncols())?;
        check::at_most("locations", locations.nrows() as u128, MAX_POINTS)?;
        check::finite(
            "locations",
            locations.rows().into_iter().map(|row| row.iter().all(|x| x.is_finite())),
        )?;
        Ok(to_points(locations)?)
    }

    /// Checks all that can be checked before the long work, and counts the elements and entries.
    fn origin(&self, locations: &[Point]) -> Result<(Origin, usize, usize)> {
        match &self.input {
            Input::Scene(scene) => {
                locations.iter().try_for_each(|&point| scene.check_position(point))?;
                Ok((Origin::Scene(Box::new(scene.spec().clone())), scene.element_count(), locations.len()))
            }
            Input::Channels { matrix, elements, power } => {
                Surface::without_geometry(matrix.ncols(), elements, power.as_ref())?;
                check::at_most("locations", matrix.nrows() as u128, MAX_POINTS)?;
                if self.locations.is_some() {
                    check::length(
                        "the locations of the channel matrix's rows",
                        matrix.nrows(),
                        locations.len(),
                    )?;
                }
                let mut checksum = crc32fast::Hasher::new();
                for row in matrix.rows() {
                    checksum.update(
                        &row.iter().flat_map(|z| [z.re, z.im]).flat_map(f64::to_le_bytes).collect::<Vec<_>>(),
                    );
                }
                let origin = Origin::Channels {
                    elements: elements.clone(),
                    power: power.clone(),
                    checksum: checksum.finalize(),
                };
                Ok((origin, matrix.ncols(), matrix.nrows()))
            }
        }
    }
}

fn channel_record(matrix: &ArrayView2<'_, Complex64>, row: usize, dead: &[usize]) -> Result<Vec<u8>> {
    Interrupt::check()?;
    let mut channel = matrix.row(row).to_vec();
    if let Some(col) = channel.iter().position(|value| !value.norm().is_finite()) {
        let place = format!("row {row}, column {col} of the channel matrix");
        return Err(scrooge_em_physics::Error::invalid(place, "is not a finite number").into());
    }
    dead.iter().for_each(|&element| channel[element] = Complex64::ZERO);
    let peak = channel.iter().map(|value| value.norm()).fold(0.0, f64::max);
    if peak == 0.0 {
        return Err(Error::EmptyChannel { row });
    }
    // Roots spend the few bits on the weak elements too.
    let (phases, roots): (Vec<_>, Vec<_>) =
        channel.iter().map(|z| (-z.arg() as f32, (z.norm() / peak).sqrt() as f32)).unzip();
    Ok(format::record(row, peak, &phases, &roots))
}

impl fmt::Debug for Compiler<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compiler").field("synthesis", &self.synthesis).finish_non_exhaustive()
    }
}
