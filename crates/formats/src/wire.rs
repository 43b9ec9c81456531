//! The bytes that real panels take. The formats come from the projects' documents and source.

use ndarray::{ArrayView1, Axis};
use num_complex::Complex64;
use scrooge_codebook::Source;
use scrooge_em_physics::{Bits, Configuration, States, Surface};

use crate::error::{Error, Result};

const SIDE: usize = 16;
/// How far a scene may be from a panel's own figures without a warning.
const PITCH_TOLERANCE: f64 = 0.02;
const FREQUENCY_TOLERANCE: f64 = 0.02;

/// A make of panel, each with 16 × 16 elements of one bit and no off.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum WireFormat {
    /// M. Heinrichs's OpenSourceRIS: `!0x`, 64 hex digits and a line feed.
    #[non_exhaustive]
    OpenSourceRis,
    /// J. Rains's OpenRIS: 1,025 bytes, with both polarisations set alike.
    #[non_exhaustive]
    OpenRis {
        /// The tile that the message is for, from 1 to 3.
        tile: u8,
    },
}

/// A message for a panel.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Message {
    /// Exactly what to send.
    pub bytes: Vec<u8>,
    /// Where the scene's pitch or frequency is not the panel's.
    pub warnings: Vec<String>,
}

impl WireFormat {
    /// [`Self::OpenSourceRis`].
    pub fn open_source_ris() -> Self {
        Self::OpenSourceRis
    }

    /// By its name on the command line and in Python. The error is the problem in words.
    #[doc(hidden)]
    pub fn named(name: &str, tile: Option<u8>) -> Result<Self, String> {
        match (name.to_lowercase().as_str(), tile) {
            ("opensourceris", None) => Ok(Self::OpenSourceRis),
            ("opensourceris", Some(_)) => Err("`tile` is for openris only".into()),
            ("openris", tile) => Ok(Self::open_ris(tile.unwrap_or(1))),
            _ => Err(format!("there is no format {name:?}: choose opensourceris or openris")),
        }
    }

    /// [`Self::OpenRis`] for one tile.
    pub fn open_ris(tile: u8) -> Self {
        Self::OpenRis { tile }
    }

    /// The message that sets a panel to its part of `coefficients`, which has one for each element of `source`.
    /// `panel` may be left out if there is only one. Bit 0 is state 0, or a coefficient of 1.
    pub fn encode(
        self,
        source: &Source,
        coefficients: ArrayView1<'_, Complex64>,
        panel: Option<usize>,
    ) -> Result<Message> {
        let unfit = |problem| Error::Unfit { panel: self.name(), problem };
        let (index, values) = panel_values(source, coefficients, panel).map_err(unfit)?;
        let bits = one_bit_states(source.surface(), values).map_err(unfit)?;
        let text = match self {
            Self::OpenSourceRis => {
                let digit = |bits: &[u8]| format!("{:X}", bits.iter().fold(0, |digit, bit| digit << 1 | bit));
                format!("!0x{}\n", bits.chunks(4).map(digit).collect::<String>())
            }
            Self::OpenRis { tile: tile @ 1..=3 } => {
                let both = |row: usize, col: usize| ["0 0", "1 1"][usize::from(bits[row * SIDE + col])];
                let column = |col| (0..SIDE).rev().map(|row| both(row, col)).collect::<Vec<_>>().join(" ");
                format!("{tile:02}{}", (0..SIDE).map(column).collect::<Vec<_>>().join(";"))
            }
            Self::OpenRis { tile } => return Err(unfit(format!("its tiles are 1 to 3, not {tile}"))),
        };
        Ok(Message { bytes: text.into_bytes(), warnings: self.warnings(source, index) })
    }

    fn name(self) -> &'static str {
        match self {
            Self::OpenSourceRis => "OpenSourceRIS",
            Self::OpenRis { .. } => "OpenRIS",
        }
    }

    fn warnings(self, source: &Source, panel: usize) -> Vec<String> {
        let Some(scene) = source.scene() else { return Vec::new() };
        let (own_mm, own_ghz) = match self {
            Self::OpenSourceRis => ([20.0, 13.0], 5.5),
            Self::OpenRis { .. } => ([30.0, 30.0], 3.58),
        };
        let (mm, ghz) =
            (scene.panels()[panel].pitch().map(|pitch| pitch * 1e3), scene.spec().frequency_hz / 1e9);
        let differs = |value: f64, own: f64, tolerance| (value / own - 1.0).abs() > tolerance;
        let (name, mut warnings) = (self.name(), Vec::new());
        if (0..2).any(|axis| differs(mm[axis], own_mm[axis], PITCH_TOLERANCE)) {
            let ([across, down], [own_across, own_down]) = (mm, own_mm);
            warnings.push(format!(
                "the scene's pitch is {across:.1} × {down:.1} mm, but {name} has {own_across} × {own_down} mm"
            ));
        }
        if differs(ghz, own_ghz, FREQUENCY_TOLERANCE) {
            warnings
                .push(format!("the scene's frequency is {ghz} GHz, but {name} is made for {own_ghz} GHz"));
        }
        warnings
    }
}

fn panel_values<'a>(
    source: &Source,
    coefficients: ArrayView1<'a, Complex64>,
    panel: Option<usize>,
) -> Result<(usize, ArrayView1<'a, Complex64>), String> {
    let (shapes, elements) = (source.surface().shapes(), source.surface().element_count());
    if coefficients.len() != elements {
        return Err(format!(
            "the configuration has {} elements, and the scene {elements}",
            coefficients.len()
        ));
    }
    let index = panel.unwrap_or(0);
    let &(rows, cols) =
        shapes.get(index).ok_or_else(|| format!("the scene has no panel {index}, counted from 0"))?;
    // A codebook from channels knows only the order of its elements.
    if (rows, cols) != (SIDE, SIDE) && (source.scene().is_some() || elements != SIDE * SIDE) {
        return Err(format!("it has {SIDE} × {SIDE} elements, and the scene's panel {rows} × {cols}"));
    }
    if panel.is_none() && shapes.len() > 1 {
        return Err(format!("it is one panel, and the scene has {}; pick one with `panel`", shapes.len()));
    }
    let first: usize = shapes[..index].iter().map(|(rows, cols)| rows * cols).sum();
    Ok((index, coefficients.slice_axis_move(Axis(0), (first..first + SIDE * SIDE).into())))
}

fn one_bit_states(surface: &Surface, values: ArrayView1<'_, Complex64>) -> Result<Vec<u8>, String> {
    let off = values.iter().filter(|&&value| value == Complex64::ZERO).count();
    if off > 0 {
        return Err(format!("it has no off, and {off} elements are off; allocate without switching any off"));
    }
    let one = Bits::new(1).map_err(|error| error.to_string())?;
    let ideal = || Configuration::from_coefficients(States::ideal(one), values);
    let own = surface.states(Some(one)).and_then(|states| Configuration::from_coefficients(states, values));
    let configuration = own.or_else(|error| ideal().map_err(|_| error));
    Ok(configuration.map_err(|error| format!("it has one bit an element, but {error}"))?.indices().to_vec())
}
