//! Numbers as people and spreadsheets spell them.

use num_complex::Complex64;

use crate::error::quoted;

/// A longer cell is not copied to see whether it is a number in another spelling.
const LONGEST_NUMBER: usize = 400;

/// A number with a decimal point or a decimal comma. NaN and infinity count, so that they get their own error.
pub(crate) fn parse(cell: &str) -> Option<f64> {
    cell.parse().ok().or_else(|| {
        let is_respelt = cell.len() <= LONGEST_NUMBER && cell.contains([',', '−']) && !cell.ends_with(',');
        is_respelt.then(|| cell.replace(',', ".").replace('−', "-").parse().ok())?
    })
}

/// A whole number from 0 up, also as `3.0` or `3e0`.
pub(crate) fn whole(cell: &str) -> Option<usize> {
    parse(cell).filter(|n| n.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(n)).map(|n| n as usize)
}

/// A tier written as `1`, `1.0`, `T1` or `Tier 1`.
pub fn parse_tier(text: &str) -> Option<usize> {
    let text = Some(text.trim()).filter(|text| text.len() <= LONGEST_NUMBER)?.to_lowercase();
    let number = text.strip_prefix("tier").or_else(|| text.strip_prefix('t'));
    whole(number.map_or(&text, |number| number.trim_start_matches([' ', '\u{A0}', '_', '-'])))
}

/// What a file has shown of its decimal mark. `1,250` alone may be a thousand and more; `1,25` settles it.
#[derive(Debug, Default)]
pub(super) struct DecimalMarks {
    point: Evidence,
    comma: Evidence,
    comma_in_millimetres: bool,
}

#[derive(Debug, Default)]
struct Evidence {
    is_decimal: bool,
    first_doubt: Option<(usize, String)>,
}

impl DecimalMarks {
    pub fn note(&mut self, cell: &str, line: usize, in_millimetres: bool) {
        let Some((before, after)) = cell.split_once(['.', ',']) else { return };
        let is_comma = cell[before.len()..].starts_with(',');
        let evidence = if is_comma { &mut self.comma } else { &mut self.point };
        let before = before.trim_start_matches(['-', '+', '−']);
        let may_group = (1..=3).contains(&before.len())
            && !before.starts_with('0')
            && after.len() == 3
            && after.bytes().all(|byte| byte.is_ascii_digit());
        if may_group {
            evidence.first_doubt.get_or_insert_with(|| (line, cell.to_owned()));
            self.comma_in_millimetres |= is_comma && in_millimetres;
        } else {
            evidence.is_decimal = true;
        }
    }

    /// The line and cause of a number whose mark may well group thousands.
    pub fn ambiguity(&self) -> Option<(usize, String)> {
        let point_seen = self.point.is_decimal || self.point.first_doubt.is_some();
        let suspects =
            [(&self.point, self.comma.is_decimal), (&self.comma, point_seen || self.comma_in_millimetres)];
        let (evidence, _) = suspects
            .into_iter()
            .find(|(mark, suspect)| *suspect && !mark.is_decimal && mark.first_doubt.is_some())?;
        let (line, cell) = evidence.first_doubt.as_ref()?;
        let (decimal, grouped) = (cell.replace(',', "."), cell.replace(['.', ','], ""));
        let advice = "write all numbers with a decimal point and without thousands separators";
        Some((*line, format!("{} may mean {decimal} or {grouped}; {advice}", quoted(cell))))
    }
}

/// A complex number as MATLAB and Python write it: `1-2i`, `(1-2j)`, `1 - 2i` or `2j`.
pub(crate) fn parse_complex(cell: &str) -> Option<Complex64> {
    let inner = cell.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(cell);
    let body =
        inner.trim_end().strip_suffix(['i', 'j', 'I', 'J']).filter(|body| body.len() <= LONGEST_NUMBER)?;
    // Older NumPy writes `1+-2j`.
    let body = body.replace('−', "-").replace("+-", "-");
    let is_between = |&(at, _): &(usize, &str)| !body[..at].ends_with(['e', 'E']);
    let between = body.rmatch_indices(['+', '-']).find(is_between).map_or(0, |(at, _)| at);
    let (re, im) = body.split_at(between);
    let (sign, size) = im.strip_prefix('-').map_or((1.0, im.trim_start_matches('+')), |size| (-1.0, size));
    // Excel writes `1+i`, and `i` alone.
    let part =
        |text: &str, unwritten| if text.trim().is_empty() { Some(unwritten) } else { parse(text.trim()) };
    Some(Complex64::new(part(re, 0.0)?, sign * part(size, 1.0)?))
}
