//! The configurations that a file or an array holds.

use std::path::Path;

use ndarray::{Array1, ArrayViewD};
use num_complex::Complex64;
use scrooge_codebook::Source;
use scrooge_em_physics::{Bits, Configuration, Surface};

use super::digits::Word;
use super::meaning::Interpreter;
use super::numbers::Numbers;
use super::options::ConfigOptions;
use super::{arrays, text, warnings};
use crate::arrays::NumberArray;
use crate::arrays::archive::Archive;
use crate::arrays::encoding::Scalar;
use crate::error::{Origin, Result};
use crate::input::Input;
use crate::loaded::Loaded;
use crate::saved::Saved;

/// One configuration or several, each with a reflection coefficient for every element and 0 for off.
///
/// They come as coefficients, states or phases: flat or in the panel's shape, in an array, a grid of text, a table with
/// a row for each element, hex, a string of digits, or JSON. Numbers that could mean two things need
/// [`ConfigOptions::config_as`]. Phases are in the scene's own sign.
///
/// ```
/// use scrooge_formats::em_physics::{Complex64, Scene};
/// use scrooge_formats::{ConfigAs, ConfigOptions, Patterns};
///
/// let source = Scene::lab().into();
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("stripes.csv");
/// std::fs::write(&path, format!("{}\n", "1 2 ".repeat(8)).repeat(16))?;
/// let mut options = ConfigOptions::default();
/// options.config_as = Some(ConfigAs::StatesFrom1);
/// let coefficients = Patterns::read(&path, &source, &options)?.pick(None)?;
/// assert_eq!(coefficients[1], source.surface().states(None)?.values()[1]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Patterns {
    all: Vec<Array1<Complex64>>,
    origin: Origin,
    warnings: Vec<String>,
}

/// Reads the reflection coefficients of a file whose numbers speak for themselves; see [`Patterns`]. Of several
/// patterns, `pattern` picks one, counted from 0.
///
/// # Errors
/// As [`Patterns::read`] and [`Patterns::pick`].
pub fn read_config(
    path: impl AsRef<Path>,
    surface: &Surface,
    pattern: Option<usize>,
) -> Result<Array1<Complex64>> {
    Patterns::of_file(path.as_ref(), surface, &ConfigOptions::default())?.0.pick(pattern)
}

/// Like [`read_config`] for a pattern in hex that is in no file; `None` if `text` does not look like one.
pub fn parse_hex_config(text: &str, surface: &Surface) -> Option<Result<Array1<Complex64>>> {
    let numbers =
        Word::new(text, Some(surface.element_count()))?.numbers(surface.element_count(), Origin::new(TYPED));
    Some(numbers.and_then(|one| Patterns::new(&[one], surface, &ConfigOptions::default())?.pick(None)))
}

const TYPED: &str = "the pattern";

impl Patterns {
    /// Reads a file, or `FILE:NAME` for one array or sheet of it.
    ///
    /// # Errors
    /// If the file cannot be read, is for a scene with other panels, or could mean two things.
    pub fn read(path: impl AsRef<Path>, source: &Source, options: &ConfigOptions) -> Result<Self> {
        let (patterns, numbers) = Self::of_file(path.as_ref(), source.surface(), options)?;
        Ok(patterns.with_doubt_of_sign(&numbers, source))
    }

    /// Takes one pattern that is typed in hex or digits; `None` if `text` does not look like one.
    pub fn parse(text: &str, source: &Source, options: &ConfigOptions) -> Option<Result<Self>> {
        let elements = source.surface().element_count();
        let numbers = Word::new(text, Some(elements))?.numbers(elements, Origin::new(TYPED));
        Some(numbers.and_then(|one| Self::of_numbers(&[one], source, options)))
    }

    /// Takes an array of complex numbers, in any shape that a file may have. Errors call it `name`.
    ///
    /// # Errors
    /// If its shape does not fit the panels, or a number is not finite.
    pub fn from_complex(
        array: ArrayViewD<'_, Complex64>,
        name: &str,
        source: &Source,
        options: &ConfigOptions,
    ) -> Result<Self> {
        Self::of_array(array, Scalar::Complex, name, source, options)
    }

    /// The same for floats.
    ///
    /// # Errors
    /// Also if the numbers could mean two things.
    pub fn from_floats(
        array: ArrayViewD<'_, f64>,
        name: &str,
        source: &Source,
        options: &ConfigOptions,
    ) -> Result<Self> {
        Self::of_array(array.mapv(Complex64::from).view(), Scalar::Real, name, source, options)
    }

    /// The same for integers, whose 0 and 1 in the panel's shape are bits.
    ///
    /// # Errors
    /// Also if the numbers could mean two things.
    pub fn from_integers(
        array: ArrayViewD<'_, i64>,
        name: &str,
        source: &Source,
        options: &ConfigOptions,
    ) -> Result<Self> {
        Self::of_array(
            array.mapv(|value| Complex64::from(value as f64)).view(),
            Scalar::Integer,
            name,
            source,
            options,
        )
    }

    /// The patterns, in the file's order. There is at least one.
    pub fn all(&self) -> &[Array1<Complex64>] {
        &self.all
    }

    /// The only pattern, or the one with this index, counted from 0.
    ///
    /// # Errors
    /// If there are several and none is named, or there is no such index.
    pub fn pick(mut self, pattern: Option<usize>) -> Result<Array1<Complex64>> {
        let (count, last) = (self.all.len(), self.all.len() - 1);
        match pattern {
            None if count == 1 => Ok(self.all.swap_remove(0)),
            Some(index) if index < count => Ok(self.all.swap_remove(index)),
            None => Err(self
                .origin
                .error(format!("it holds {count} patterns; pick one with `pattern`, from 0 to {last}"))),
            Some(index) => {
                Err(self.origin.error(format!("there is no pattern {index}; they run from 0 to {last}")))
            }
        }
    }

    /// The fewest bits whose states hold every pattern; `None` for continuous phases, or any other coefficients.
    pub fn bits(&self, surface: &Surface) -> Option<Bits> {
        let holds = |bits: &Bits| {
            let Ok(states) = surface.states(Some(*bits)) else { return false };
            self.all.iter().all(|pattern| Configuration::from_coefficients(states.clone(), pattern).is_ok())
        };
        (1..=8).filter_map(|bits| Bits::new(bits).ok()).find(holds)
    }

    /// Where the numbers may have been meant otherwise, a coefficient is above 1, or the sign of a phase is in doubt.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn of_array(
        array: ArrayViewD<'_, Complex64>,
        scalar: Scalar,
        name: &str,
        source: &Source,
        options: &ConfigOptions,
    ) -> Result<Self> {
        Self::of_numbers(
            &arrays::patterns(array, scalar, false, &Origin::new(name), source.surface().shapes())?,
            source,
            options,
        )
    }

    fn of_numbers(numbers: &[Numbers], source: &Source, options: &ConfigOptions) -> Result<Self> {
        Ok(Self::new(numbers, source.surface(), options)?.with_doubt_of_sign(numbers, source))
    }

    fn of_file(path: &Path, surface: &Surface, options: &ConfigOptions) -> Result<(Self, Vec<Numbers>)> {
        let (panels, mut doubts) = (surface.shapes(), Vec::new());
        let fit = |shape: &[usize], _| arrays::arrangement(shape, panels, false).map(drop);
        let of_array = |array: NumberArray| {
            let (origin, scalar, is_from_matlab) =
                (array.origin().clone(), array.scalar, array.is_from_matlab);
            arrays::patterns(array.into_complex().view(), scalar, is_from_matlab, &origin, panels)
        };
        let numbers = match Saved::open(Input::open(path)?)? {
            Saved::Npy(input) => of_array(NumberArray::from_npy(input, &fit)?)?,
            Saved::Archive { mut archive, origin, name } => {
                match NumberArray::from_archive(&mut archive, &origin, name.as_deref(), &fit) {
                    Ok(array) => of_array(array)?,
                    Err(error) => {
                        typed_in(&mut archive, &origin, name.as_deref(), surface).ok_or(error)??
                    }
                }
            }
            Saved::Sheets(sheets) => {
                let Loaded { value, warnings } = sheets.pick(|text| text::patterns(&text, surface))?;
                doubts = warnings;
                value
            }
        };
        let mut patterns = Self::new(&numbers, surface, options)?;
        patterns.warnings.extend(doubts);
        Ok((patterns, numbers))
    }

    /// `numbers` has at least one pattern.
    fn new(numbers: &[Numbers], surface: &Surface, options: &ConfigOptions) -> Result<Self> {
        let mut interpreter = Interpreter::new(surface, options, numbers);
        let all: Vec<_> = numbers.iter().map(|one| interpreter.coefficients(one)).collect::<Result<_>>()?;
        let gain = all.iter().zip(numbers).find_map(|(coefficients, Numbers { origin, .. })| {
            warnings::gain(coefficients.view(), surface).map(|doubt| format!("{origin}: {doubt}"))
        });
        let warnings = interpreter.warnings().chain(gain).collect();
        Ok(Self { all, origin: numbers[0].origin.whole(), warnings })
    }

    fn with_doubt_of_sign(mut self, numbers: &[Numbers], source: &Source) -> Self {
        let doubt = self
            .all
            .iter()
            .zip(numbers)
            .find_map(|(own, numbers)| warnings::sign(own.view(), numbers, source));
        self.warnings.extend(doubt.map(|doubt| format!("{}: {doubt}", self.origin)));
        self
    }
}

/// The patterns of the only array of text whose first string is one.
fn typed_in(
    archive: &mut Archive,
    file: &Origin,
    name: Option<&str>,
    surface: &Surface,
) -> Option<Result<Vec<Numbers>>> {
    let elements = surface.element_count();
    let is_book = |strings: &[String]| {
        strings
            .first()
            .and_then(|first| Word::new(first, Some(elements)))
            .is_some_and(|word| word.fits(elements))
    };
    let mut books = archive.texts(file, name).ok()?.into_iter().filter(|(_, strings)| is_book(strings));
    let ((origin, strings), None) = (books.next()?, books.next()) else { return None };
    let pattern = |(row, text): (usize, &String)| match Word::new(text, Some(elements)) {
        Some(word) => word.numbers(elements, origin.at_row(row)),
        None => Err(origin.at_row(row).error("this is no pattern")),
    };
    Some(strings.iter().enumerate().map(pattern).collect())
}
