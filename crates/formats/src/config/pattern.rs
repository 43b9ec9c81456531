//! One-bit patterns as the users of real panels keep them: in hex, or as a table of 0 and 1.

use crate::error::{Origin, Result, quoted};
use crate::table::{Record, Records, Separator, best_separator, counts_columns, parse_number};

/// Fewer digits without a prefix are more likely a number or a word than a pattern.
const SHORTEST_BARE_HEX: usize = 16;

/// A bit for each element, in reading order.
type Pattern = Vec<bool>;

/// The patterns in a text for panels of these rows and columns; none if it holds nothing like one.
pub(super) fn patterns(text: &str, origin: &Origin, panels: &[(usize, usize)]) -> Result<Vec<Pattern>> {
    let elements = panels.iter().map(|(rows, cols)| rows * cols).sum();
    let grid = grid(text, origin, panels, elements);
    if let Ok(Some(pattern)) = grid {
        return Ok(vec![pattern]);
    }
    match hex_patterns(text, origin, elements) {
        Ok(found) if !found.is_empty() => Ok(found),
        hex => grid.and(hex),
    }
}

/// The digits of a word that is meant as a pattern of `length` digits.
fn hex_digits(word: &str, length: usize) -> Option<&str> {
    let word = word.trim_start_matches(['\'', '=', '"']).trim_end_matches(['\'', '"']);
    let unsigned = word.strip_prefix(['!', '#']).unwrap_or(word);
    let is_hex = |digits: &str| digits.bytes().all(|byte| byte.is_ascii_hexdigit());
    let prefixed = unsigned.strip_prefix("0x").or_else(|| unsigned.strip_prefix("0X"));
    prefixed.or_else(|| {
        let is_bare = word.len() == length || word.len() >= SHORTEST_BARE_HEX;
        let is_mistyped =
            word.len() == length.max(SHORTEST_BARE_HEX) && word.chars().all(char::is_alphanumeric);
        (is_bare && is_hex(word) || is_mistyped).then_some(word)
    })
}

pub(super) fn looks_like_hex(text: &str) -> bool {
    hex_digits(text, SHORTEST_BARE_HEX).is_some()
}

fn hex_patterns(text: &str, origin: &Origin, elements: usize) -> Result<Vec<Pattern>> {
    let length = elements.div_ceil(4);
    let mut found = Vec::new();
    for (line, content) in (1..).zip(text.lines()).filter(|(_, content)| !content.starts_with("# ")) {
        let refuse = |cause: String| Err(origin.at_line(line).error(cause));
        let words = || content.split(|c: char| c.is_whitespace() || matches!(c, ';' | ',' | '\0'));
        let mut candidates: Vec<_> = words().filter_map(|word| hex_digits(word, length)).collect();
        if candidates.iter().any(|digits| digits.len() == length) {
            candidates.retain(|digits| digits.len() == length);
        }
        let is_rounded = |word: &&str| word.contains('+') && parse_number(word).is_some_and(|n| n > 1e15);
        if let Some(word) = words().find(is_rounded).filter(|_| candidates.is_empty()) {
            let advice =
                "a spreadsheet took a pattern for a number and lost its digits; keep the column as text";
            return refuse(format!("{} is no pattern: {advice}", quoted(word)));
        }
        for digits in candidates {
            if let Some(wrong) = digits.chars().find(|c| !c.is_ascii_hexdigit()) {
                return refuse(format!("{} in the pattern is no hex digit", quoted(&wrong.to_string())));
            }
            if digits.len() != length {
                let found = digits.len();
                return refuse(format!(
                    "the pattern has {found} hex digits, but the scene's {elements} elements need {length}"
                ));
            }
            let nibbles = digits.chars().filter_map(|digit| digit.to_digit(16));
            let mut bits: Vec<_> =
                nibbles.flat_map(|nibble| [8, 4, 2, 1].map(|bit| nibble & bit != 0)).collect();
            // The pattern is one number, so any spare bits lead.
            if bits.drain(..4 * length - elements).any(|bit| bit) {
                return refuse(format!("the pattern has more bits than the scene's {elements} elements"));
            }
            found.push(bits);
        }
    }
    Ok(found)
}

fn bit(cell: &str) -> Option<bool> {
    match parse_number(cell) {
        Some(number) if number == 0.0 || number == 1.0 => Some(number == 1.0),
        _ => cell.to_lowercase().parse().ok(),
    }
}

/// The bits of a row from cell `first` on, whether they have a cell each or are run together.
fn row_bits(record: &Record<'_>, first: usize) -> Vec<Option<bool>> {
    let cells = record.cells.get(first..record.width()).unwrap_or_default();
    match cells {
        [digits] if digits.bytes().all(|digit| matches!(digit, b'0' | b'1')) => {
            digits.bytes().map(|digit| Some(digit == b'1')).collect()
        }
        _ => cells.iter().map(|cell| bit(cell)).collect(),
    }
}

fn grid(text: &str, origin: &Origin, panels: &[(usize, usize)], elements: usize) -> Result<Option<Pattern>> {
    let count_bits = |record: &Record<'_>| row_bits(record, 0).iter().flatten().count();
    let records = best_separator(&Records::new(text, Separator::ALL[0]), count_bits);
    let (mut bits, mut rows, mut first) = (Vec::new(), Vec::new(), 0);
    for record in records.filter(|record| record.comment().is_none()) {
        let row = row_bits(&record, first);
        if rows.is_empty() {
            // pandas numbers the columns, and by default the rows too.
            let has_index = record.cell(0).is_empty() && counts_columns(&record.cells[1..]);
            first |= usize::from(has_index);
            let is_header = has_index || counts_columns(&record.cells) && row.len() > 2;
            if is_header || 2 * row.iter().flatten().count() <= row.len() {
                continue;
            }
        }
        if let Some(wrong) = row.iter().position(Option::is_none) {
            let cause = format!("{} is neither 0 nor 1", quoted(record.cell(first + wrong)));
            return Err(origin.at_line(record.line).error(cause));
        }
        rows.push((record.line, row.len()));
        bits.extend(row.into_iter().flatten());
    }
    if rows.is_empty() {
        return Ok(None);
    }
    if bits.len() == elements && (rows.len() == 1 || rows.len() == elements) {
        return Ok(Some(bits));
    }
    let widths = panels.iter().flat_map(|&(rows, cols)| std::iter::repeat_n(cols, rows));
    if let Some((&(line, found), cols)) = rows.iter().zip(widths.clone()).find(|(row, cols)| row.1 != *cols) {
        return Err(origin
            .at_line(line)
            .error(format!("this row has {found} bits, but the panel has {cols} columns")));
    }
    if bits.len() != elements {
        let (found, needed) = (rows.len(), widths.count());
        return Err(origin.error(format!(
            "the table has {found} rows of bits, but the scene has {needed} rows of elements"
        )));
    }
    Ok(Some(bits))
}
