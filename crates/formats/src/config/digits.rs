//! Patterns that are one word: hex, a digit for each element, or several binary digits for each.

use scrooge_em_physics::Bits;

use super::numbers::{Form, Numbers};
use crate::error::{Origin, Result, quoted};
use crate::table::number::{parse, whole};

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

    /// Each element's state, and its bits if the form tells them.
    fn states(self, elements: usize) -> Result<(Vec<u8>, Option<Bits>), String> {
        let digits = || self.digits.bytes().map(|digit| digit - b'0').collect();
        let (bits, each): (Vec<u8>, _) = match self.digits_each(elements) {
            Some(1) => return Ok((digits(), None)),
            Some(each) => (digits(), each),
            None => (self.hex_bits(elements)?, 1),
        };
        let state = |bits: &[u8]| bits.iter().fold(0, |state, bit| state << 1 | bit);
        Ok((bits.chunks(each).map(state).collect(), Bits::new(each as u8).ok()))
    }

    pub fn numbers(self, elements: usize, origin: Origin) -> Result<Numbers> {
        let (states, bits) = self.states(elements).map_err(|problem| origin.error(problem))?;
        Ok(Numbers::of_reals(
            states.into_iter().map(f64::from),
            bits.map_or(Form::Grid, Form::Packed),
            origin,
        ))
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

/// What to say of a word such as `1.01E+63`.
fn lost_digits(word: &str) -> Option<String> {
    let advice = "a spreadsheet took a pattern for a number and lost its digits; keep the column as text";
    (word.contains('+') && parse(word).is_some_and(|n| n > 1e15))
        .then(|| format!("{} is no pattern: {advice}", quoted(word)))
}

/// The state of each of so many elements, from hex, a digit for each, several binary digits for each with the highest
/// first, or numbers between spaces.
///
/// ```
/// use scrooge_formats::parse_pattern;
///
/// for text in ["0x6", "0110", "00010100", "0 1 1 0"] {
///     assert_eq!(parse_pattern(text, 4), Ok(vec![0, 1, 1, 0]));
/// }
/// ```
///
/// # Errors
/// What is wrong with the text, in words.
pub fn parse_pattern(text: &str, elements: usize) -> Result<Vec<u8>, String> {
    let is_gap = |c: char| c.is_whitespace() || ",[]".contains(c);
    let words: Vec<_> = text.split(is_gap).filter(|word| !word.is_empty()).collect();
    if words.len() == elements {
        let state = |word: &&str| {
            whole(word)
                .and_then(|state| u8::try_from(state).ok())
                .ok_or_else(|| format!("{} in the pattern is no state", quoted(word)))
        };
        return words.iter().map(state).collect();
    }
    let [word] = words[..] else {
        return Err(format!("the pattern has {} states, and the scene {elements} elements", words.len()));
    };
    let unknown = || {
        lost_digits(word).unwrap_or_else(|| {
            format!("{} is no pattern for {elements} elements, in hex or digits", quoted(word))
        })
    };
    Ok(Word::new(word, Some(elements)).ok_or_else(unknown)?.states(elements)?.0)
}

/// A pattern as a digit for each element or, of more than ten states, as numbers between spaces.
pub fn pattern_text(pattern: &[u8], state_count: usize) -> String {
    pattern.iter().map(u8::to_string).collect::<Vec<_>>().join(if state_count > 10 { " " } else { "" })
}

/// The patterns among the words of a text. In a grid of numbers, a short word such as `90` is none.
pub(super) fn patterns(text: &str, origin: &Origin, elements: usize, is_grid: bool) -> Result<Vec<Numbers>> {
    let mut found = Vec::new();
    for (line, content) in (1..).zip(text.lines()).filter(|(_, content)| !content.starts_with("# ")) {
        let words = || content.split(|c: char| c.is_whitespace() || ";,:[]{}\0".contains(c));
        let candidates = || words().filter_map(|word| Word::new(word, (!is_grid).then_some(elements)));
        let any_fits = candidates().any(|word| word.fits(elements));
        if let Some(problem) = words().find_map(lost_digits).filter(|_| candidates().next().is_none()) {
            return Err(origin.at_line(line).error(problem));
        }
        for word in candidates().filter(|word| !any_fits || word.fits(elements)) {
            found.push(word.numbers(elements, origin.at_line(line))?);
        }
    }
    Ok(found)
}
