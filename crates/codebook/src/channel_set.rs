//! Channels that were measured or traced elsewhere, and their records in a file.

use ndarray::{ArrayView2, ArrayView3, AsArray, Axis, Ix3};
use num_complex::Complex64;
use scrooge_em_physics::{Channel, ElementsSpec, Error as Physics, LinkSpec, MAX_POINTS, PowerSpec, Surface};
use scrooge_kernels::layout::*;
use scrooge_kernels::{Backend, Interrupt, Phasors, algebra, check};

use crate::format::{self, Origin, Records};
use crate::{Error, Result, packing};

/// The most transmit antennas that a codebook may hold.
pub(crate) const MAX_ANTENNAS: usize = 4096;

/// Cascaded channels in place of a scene's geometry, for [`Compiler::from_channel_set`](crate::Compiler::from_channel_set).
///
/// At location k, antenna m gives the field `direct[k, m]` + Σₙ `cascade[k, m, n]` · Γₙ. Its square is the SNR or, with
/// a `link`, the power gain of the path. There is no coupling, and any sign of phase will do if the elements' states
/// have the same.
///
/// ```
/// use scrooge_codebook::em_physics::{Complex64, ndarray::{Array2, Array3}};
/// use scrooge_codebook::{ChannelSet, Compiler};
///
/// // One location, one antenna and four elements, beside a direct path as strong as all four.
/// let (cascade, direct) = (Array3::from_elem((1, 1, 4), Complex64::ONE), Array2::from_elem((1, 1), (-4.0).into()));
/// let mut channels = ChannelSet::new(&cascade);
/// channels.direct = Some(direct.view());
/// let codebook = Compiler::from_channel_set(channels).compile()?;
/// assert!((codebook.entry(0)?.snr_db() - 20.0 * 8_f64.log10()).abs() < 1e-3);
/// # Ok::<(), scrooge_codebook::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ChannelSet<'a> {
    /// From each antenna over each element to each location: (locations, antennas, elements). A location whose
    /// channels are all zero keeps its number, but no user can stand there.
    pub cascade: ArrayView3<'a, Complex64>,
    /// What arrives without touching the surface: (locations, antennas). By default nothing.
    pub direct: Option<ArrayView2<'a, Complex64>>,
    /// Of these the states, the off and the faults are used.
    pub elements: ElementsSpec,
    /// What the panel draws from its supply.
    pub power: Option<PowerSpec>,
    /// Its powers and gains multiply every channel by √(Pt·Gt·Gr/N), so that results are in dBm too.
    pub link: Option<LinkSpec>,
}

impl<'a> ChannelSet<'a> {
    /// With ideal elements, no direct path and no link.
    pub fn new(cascade: impl AsArray<'a, Complex64, Ix3>) -> Self {
        Self {
            cascade: cascade.into(),
            direct: None,
            elements: ElementsSpec::default(),
            power: None,
            link: None,
        }
    }

    pub(crate) fn records(&self) -> Records {
        let (_, antennas, elements) = self.cascade.dim();
        if antennas == 1 && self.direct.is_none() {
            Records::Packed { elements }
        } else {
            Records::Plain { elements, antennas }
        }
    }

    /// Checks all of it, and sums it up for the file's header.
    pub(crate) fn origin(&self) -> Result<Origin> {
        let (locations, antennas, elements) = self.cascade.dim();
        Surface::without_geometry(elements, &self.elements, self.power.as_ref())?;
        self.link.iter().try_for_each(LinkSpec::check)?;
        check::at_most("locations", locations as u128, MAX_POINTS)?;
        check::within("the number of antennas", antennas as f64, 1.0..=MAX_ANTENNAS as f64)?;
        if let Some(((row, antenna, col), _)) =
            self.cascade.indexed_iter().find(|(_, z)| !z.norm().is_finite())
        {
            let antenna = if antennas > 1 { format!("antenna {antenna}, ") } else { String::new() };
            let place = format!("row {row}, {antenna}column {col} of the channel matrix");
            return Err(Physics::invalid(place, "is not a finite number").into());
        }
        if let Some(direct) = self.direct {
            check::length("the direct paths' locations", locations, direct.nrows())?;
            check::length("the direct paths' antennas", antennas, direct.ncols())?;
            check::finite("the direct paths", direct.iter().map(|z| z.norm().is_finite()))?;
        }
        if locations > 0 && (0..locations).all(|row| self.location(row).is_empty()) {
            return Err(Error::EmptyChannel { row: 0 });
        }
        let mut checksum = crc32fast::Hasher::new();
        for row in self.cascade.rows().into_iter().chain(self.direct.iter().flat_map(|direct| direct.rows()))
        {
            checksum.update(
                &row.iter().flat_map(|z| [z.re, z.im]).flat_map(f64::to_le_bytes).collect::<Vec<_>>(),
            );
        }
        Ok(Origin::Channels {
            elements: Box::new(self.elements.clone()),
            power: self.power.clone(),
            link: self.link.clone(),
            antennas: (antennas > 1).then_some(antennas),
            checksum: checksum.finalize(),
        })
    }

    fn location(&self, row: usize) -> Location {
        let mut cascade = self.cascade.index_axis(Axis(0), row).to_owned();
        self.elements.dead.iter().for_each(|&element| cascade.column_mut(element).fill(Complex64::ZERO));
        let direct =
            self.direct.map_or(vec![Complex64::ZERO; cascade.nrows()], |direct| direct.row(row).to_vec());
        Location { cascade, direct }
    }

    /// The record of one location. Its number is the scale of its cascade, or 0 if nothing reaches it.
    pub(crate) fn record(&self, row: usize) -> Result<Vec<u8>> {
        Interrupt::check()?;
        let Location { cascade, direct } = self.location(row);
        let peak = match largest(&cascade) {
            0.0 => largest(&direct),
            peak => peak,
        };
        let scaled = cascade.mapv(|z| if peak > 0.0 { z / peak } else { z });
        let body = match self.records() {
            Records::Packed { .. } => {
                // Roots spend the few bits on the weak elements too.
                let (phases, roots): (Vec<_>, Vec<_>) =
                    scaled.iter().map(|z| (-z.arg() as f32, z.norm().sqrt() as f32)).unzip();
                packing::pack(&phases, &roots)
            }
            Records::Plain { .. } => {
                let direct = direct.iter().flat_map(|z| [z.re, z.im]).flat_map(f64::to_le_bytes);
                direct
                    .chain(scaled.iter().flat_map(|z| [z.re as f32, z.im as f32]).flat_map(f32::to_le_bytes))
                    .collect()
            }
        };
        Ok(format::record(row, peak, &body))
    }
}

/// One location's channels, without the dead elements.
struct Location {
    cascade: ndarray::Array2<Complex64>,
    direct: Vec<Complex64>,
}

impl Location {
    fn is_empty(&self) -> bool {
        self.cascade.iter().chain(&self.direct).all(|&z| z == Complex64::ZERO)
    }
}

fn largest<'a>(values: impl IntoIterator<Item = &'a Complex64>) -> f64 {
    values.into_iter().map(|z| z.norm()).fold(0.0, f64::max)
}

/// Each antenna's channel from a record, times `gain`. `None` if a value in it is not finite.
pub(crate) fn read_channels(records: Records, peak: f64, body: &[u8], gain: f64) -> Option<Vec<Channel>> {
    let scale = if peak > 0.0 { peak * gain } else { 1.0 };
    let channel = |values: Phasors, direct: Complex64| {
        let is_finite =
            direct.is_finite() && values.re.iter().chain(values.im.iter()).all(|x| x.abs() <= 1.001);
        (is_finite && scale.is_normal()).then(|| Channel::from_kernel(values, scale.into(), direct * gain))
    };
    match records {
        Records::Packed { elements } => {
            let (phases, roots) = packing::unpack(body, elements);
            let mut values = algebra::unit_phasors(Backend::current(), &phases, -1.0);
            for plane in [&mut values.re, &mut values.im] {
                plane.iter_mut().zip(roots.iter()).for_each(|(value, root)| *value *= root * root);
            }
            Some(vec![channel(values, Complex64::ZERO)?])
        }
        Records::Plain { elements, antennas } => {
            let (direct, cascade) = body.split_at(16 * antennas);
            let direct = direct
                .as_chunks::<8>()
                .0
                .as_chunks::<2>()
                .0
                .iter()
                .map(|parts| parts.map(f64::from_le_bytes));
            let value = |parts: &[[u8; 4]; 2]| {
                let [re, im] = parts.map(f32::from_le_bytes);
                Complex64::new(re.into(), im.into())
            };
            let rows = cascade.as_chunks::<4>().0.as_chunks::<2>().0.chunks(elements);
            let rows = rows.map(|row| Phasors::from_values(row.iter().map(value)));
            rows.zip(direct).map(|(values, [re, im])| channel(values, Complex64::new(re, im))).collect()
        }
    }
}
