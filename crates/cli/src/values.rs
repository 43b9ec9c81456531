//! Values of options.

use std::time::Duration;

use scrooge_em_physics::{Axis, Bits};
use scrooge_orchestration::Zone;

/// `N` finite numbers between commas, perhaps in brackets.
pub fn numbers<const N: usize>(text: &str) -> Result<[f64; N], String> {
    let parts = text.trim().trim_matches(['[', ']', '(', ')']).split(',');
    let found: Vec<_> = parts.map(number).collect::<Result<_, _>>()?;
    let count = found.len();
    found
        .try_into()
        .map_err(|_| format!("{N} numbers are needed, with commas between them, but there are {count}"))
}

pub fn number(text: &str) -> Result<f64, String> {
    let finite = text.trim().parse().ok().filter(|number: &f64| number.is_finite());
    finite.ok_or_else(|| format!("`{}` is not a finite number with a decimal point", text.trim()))
}

pub fn radius(text: &str) -> Result<f64, String> {
    number(text).and_then(
        |radius| if radius >= 0.0 { Ok(radius) } else { Err("a radius is 0 or more metres".into()) },
    )
}

pub fn zone(text: &str) -> Result<Zone, String> {
    numbers::<4>(text).map(|[x, y, z, radius]| Zone::new([x, y, z], radius))
}

pub fn plane(text: &str) -> Result<(Axis, f64), String> {
    let (name, offset) = text.split_once('=').unwrap_or_default();
    let axis = [Axis::X, Axis::Y, Axis::Z]
        .into_iter()
        .find(|axis| name.trim().eq_ignore_ascii_case(&axis.to_string()));
    Ok((axis.ok_or("a plane is x, y or z with its value, such as z=0.75")?, number(offset)?))
}

pub fn bits(text: &str) -> Result<Bits, String> {
    text.parse()
        .ok()
        .and_then(|bits| Bits::new(bits).ok())
        .ok_or_else(|| "the phase resolution is from 1 to 8 bits".into())
}

/// The index and the count in `i/n`.
pub fn shard(text: &str) -> Result<(usize, usize), String> {
    let parts = text
        .split_once('/')
        .and_then(|(index, count)| index.trim().parse().ok().zip(count.trim().parse().ok()));
    let advice = "a shard is i/n with i from 0 to n - 1, or from 1 to n: of three shards, 0/3, 1/3 and 2/3";
    parts.filter(|&(index, count)| index <= count && count > 0).ok_or_else(|| advice.into())
}

pub fn tier(text: &str) -> Result<usize, String> {
    scrooge_formats::parse_tier(text)
        .ok_or_else(|| "a tier is a whole number, such as 1, T1 or \"Tier 1\"".into())
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = Some(number(text)?).filter(|seconds| (1e-3..=86_400.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or_else(|| "a time is from 0.001 to 86400 seconds".into())
}
