//! The far-field measurements of one OpenRIS tile, read from a clone of its repository.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

pub const FREQUENCY_HZ: f64 = 3.58e9;
/// The measured aims are the multiples of this.
pub const AIM_STEP_DEGREES: u32 = 15;
pub const RECEIVER_STEP_DEGREES: u32 = 3;
/// The patterns were not published; these were regenerated from the author's rule.
const PATTERNS: &str = include_str!("../../../data/openris-patterns.csv");

/// One setting of the tile. Angles are in degrees from the tile's plane, so that 90 is straight ahead.
#[derive(Clone, Debug)]
pub struct Pattern {
    pub transmitter: u32,
    pub aim: u32,
    /// Each element's bit, in reading order from the front.
    pub bits: Vec<u8>,
}

/// What a receiver measured on its way around the tile.
#[derive(Clone, Debug)]
pub struct Sweep {
    pub pattern: Pattern,
    /// The receiver's angle and the gain from port to port in dB, by rising angle.
    pub points: Vec<(f64, f64)>,
}

pub fn patterns() -> Result<Vec<Pattern>> {
    let parse = |line: &str| {
        let mut cells = line.split(',');
        let (transmitter, aim) = (cells.next()?.parse().ok()?, cells.next()?.parse().ok()?);
        let digits = cells.next()?.strip_prefix("0x")?.chars().map(|digit| digit.to_digit(16));
        let digits: Vec<u32> = digits.collect::<Option<_>>()?;
        let bits =
            digits.iter().flat_map(|digit| [3, 2, 1, 0].map(|place| u8::from(digit >> place & 1 == 1)));
        Some(Pattern { transmitter, aim, bits: bits.collect() })
    };
    PATTERNS
        .lines()
        .skip(1)
        .map(|line| parse(line).with_context(|| format!("not a pattern: {line}")))
        .collect()
}

pub fn read(clone: &Path) -> Result<Vec<Sweep>> {
    let folder = clone.join("measurements/ff_singletile");
    ensure!(
        folder.is_dir(),
        "{} does not exist: --openris needs a clone of https://github.com/jimrains/OpenRIS",
        folder.display()
    );
    patterns()?.into_iter().map(|pattern| read_sweep(&folder, pattern)).collect()
}

fn read_sweep(folder: &Path, pattern: Pattern) -> Result<Sweep> {
    let mut points = Vec::new();
    // At 0° and 180° the receiver is in the tile's plane, where the model has no field at all.
    for angle in (RECEIVER_STEP_DEGREES..180).step_by(RECEIVER_STEP_DEGREES as usize) {
        let (transmitter, number) = (pattern.transmitter, pattern.aim / AIM_STEP_DEGREES);
        let file = folder.join(format!("tx_{transmitter}_VV/rx_{angle}/{number}.csv"));
        // Mostly there is no measurement where the transmitter stood.
        if angle == transmitter && !file.exists() {
            continue;
        }
        let gain_db = fs::read_to_string(&file).map_err(Into::into).and_then(|text| gain_db(&text));
        points.push((f64::from(angle), gain_db.with_context(|| format!("cannot read {}", file.display()))?));
    }
    Ok(Sweep { pattern, points })
}

/// S43 at [`FREQUENCY_HZ`] in a network analyser's export.
fn gain_db(export: &str) -> Result<f64> {
    let mut lines = export.lines().skip_while(|line| !line.starts_with("Freq(Hz)"));
    let column = lines.next().and_then(|header| header.split(',').position(|name| name == "S43(DB)"));
    let column = column.context("it has no column S43(DB)")?;
    let number = |line: &str, column| line.split(',').nth(column)?.trim().parse::<f64>().ok();
    let line = lines.find(|line| number(line, 0) == Some(FREQUENCY_HZ));
    let gain_db = line.and_then(|line| number(line, column)).filter(|gain_db| gain_db.is_finite());
    gain_db.with_context(|| format!("it has no S43 at {FREQUENCY_HZ} Hz"))
}
