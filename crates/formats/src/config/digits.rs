//! Patterns that are one word: hex, a digit for each element, or several binary digits for each.

use scrooge_em_physics::Bits;

use super::numbers::{Form, Numbers};
use crate::error::{Origin, Result, quoted};
use crate::table::number::parse;

/// Fewer digits without a prefix are more likely a number or a word than a pattern.
const SHORTEST_BARE: usize = 16;

/// A word that is meant as a pattern, without its prefix.
#[derive(Clone, Copy)]
pub(super) struct Word<'t> {
    digits: &'t str,
    has_prefix: bool,
}

impl<'t> Word<'t> {
    /// A short word without a prefix counts only if it fits `elements` exactly.
    pub fn new(word: &'t str, elements: Option<usize>) -> Option<Self> {
        let word = word.trim_start_matches(['\'', '=', '"']).trim_end_matches(['\'', '"']);
        let unsigned = word.strip_prefix(['!', '#']).unwrap_or(word);
        if let Some(digits) = unsigned.strip_prefix("0x").or_else(|| unsigned.strip_prefix("0X")) {
            return Some(Self { digits, has_prefix: true });
        }
        let bare = Self { digits: word, has_prefix: false };
        let is_long = word.len() >= SHORTEST_BARE;
        let is_pattern = word.bytes().all(|byte| byte.is_ascii_hexdigit())
            && (is_long || elements.is_some_and(|elements| bare.fits(elements)));
        let is_mistyped = is_long
            && elements.is_some_and(|elements| word.len() == elements.div_ceil(4))
            && word.chars().all(char::is_alphanumeric);
        (is_pattern || is_mistyped).then_some(bare)
    }

    pub fn len(self) -> usize {
        self.digits.len()
    }

    fn is_all(self, highest: u8) -> bool {
        !self.has_prefix && self.digits.bytes().all(|digit| (b'0'..=highest).contains(&digit))
    }

    /// How many digits each element has, if the word is not hex.
    fn digits_each(self, elements: usize) -> Option<usize> {
        let each = self.len().checked_div(elements).filter(|each| each * elements == self.len())?;
        (each == 1 && self.is_all(b'9') || (2..=8).contains(&each) && self.is_all(b'1')).then_some(each)
    }

    pub fn fits(self, elements: usize) -> bool {
        self.len() == elements.div_ceil(4) || self.digits_each(elements).is_some()
    }

    pub fn numbers(self, elements: usize, origin: Origin) -> Result<Numbers> {
        let (bits, form) = match self.digits_each(elements) {
            Some(1) => {
                let states = self.digits.bytes().map(|digit| f64::from(digit - b'0'));
                return Ok(Numbers::of_reals(states, Form::Grid, origin));
            }
            Some(each) => (self.digits.bytes().map(|digit| digit - b'0').collect(), Bits::new(each as u8)),
            None => (self.hex_bits(elements).map_err(|problem| origin.error(problem))?, Bits::new(1)),
        };
        let each = form.map_err(|error| origin.error(error))?;
        let state = |bits: &[u8]| f64::from(bits.iter().fold(0, |state, bit| state << 1 | bit));
        Ok(Numbers::of_reals(bits.chunks(each.get().into()).map(state), Form::Packed(each), origin))
    }

    fn hex_bits(self, elements: usize) -> Result<Vec<u8>, String> {
        let (found, length) = (self.len(), elements.div_ceil(4));
        if let Some(wrong) = self.digits.chars().find(|c| !c.is_ascii_hexdigit()) {
            return Err(format!("{} in the pattern is no hex digit", quoted(&wrong.to_string())));
        }
        if found != length {
            let or = if self.is_all(b'9') { ", or a digit each" } else { "" };
            return Err(format!(
                "the pattern has {found} hex digits, but the scene's {elements} elements need {length}{or}"
            ));
        }
        let nibbles = self.digits.chars().filter_map(|digit| digit.to_digit(16));
        let mut bits: Vec<_> =
            nibbles.flat_map(|nibble| [3, 2, 1, 0].map(|place| (nibble >> place & 1) as u8)).collect();
        // The pattern is one number, so any spare bits lead.
        if bits.drain(..4 * length - elements).any(|bit| bit == 1) {
            return Err(format!("the pattern has more bits than the scene's {elements} elements"));
        }
        Ok(bits)
    }
}

/// The patterns among the words of a text. In a grid of numbers, a short word such as `90` is none.
pub(super) fn patterns(text: &str, origin: &Origin, elements: usize, is_grid: bool) -> Result<Vec<Numbers>> {
    let mut found = Vec::new();
    for (line, content) in (1..).zip(text.lines()).filter(|(_, content)| !content.starts_with("# ")) {
        let words = || content.split(|c: char| c.is_whitespace() || ";,:[]{}\0".contains(c));
        let candidates = || words().filter_map(|word| Word::new(word, (!is_grid).then_some(elements)));
        let any_fits = candidates().any(|word| word.fits(elements));
        let is_rounded = |word: &&str| word.contains('+') && parse(word).is_some_and(|n| n > 1e15);
        if let Some(word) = words().find(is_rounded).filter(|_| candidates().next().is_none()) {
            let advice =
                "a spreadsheet took a pattern for a number and lost its digits; keep the column as text";
            return Err(origin.at_line(line).error(format!("{} is no pattern: {advice}", quoted(word))));
        }
        for word in candidates().filter(|word| !any_fits || word.fits(elements)) {
            found.push(word.numbers(elements, origin.at_line(line))?);
        }
    }
    Ok(found)
}
