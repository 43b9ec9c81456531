//! Channels that were measured or traced elsewhere, on their way into a codebook.

mod shapes;

use std::path::Path;

use ndarray::{Array2, Array3, ArrayD, Axis};
use num_complex::Complex64;
use scrooge_codebook::{ChannelSet, Compiler};
use scrooge_em_physics::{MAX_ELEMENTS, MAX_POINTS};

use crate::arrays::variable::tuple;
use crate::arrays::{NumberArray, read_array};
use crate::error::{Origin, Result};
use crate::input::Input;
use crate::saved::Saved;
use crate::scene::HardwareFile;

/// A warning lists no more rows.
const LISTED: usize = 5;

/// Cascaded channels and their direct paths, as arrays that are checked against each other.
///
/// The cascade is (locations, elements) or (locations, antennas, elements), and the direct paths lack its last axis.
/// A vector is one location's cascade. [`ChannelSet`] says what they mean.
///
/// ```
/// use scrooge_formats::{ChannelArrays, HardwareFile};
///
/// # let folder = tempfile::tempdir()?;
/// # let [cascade, direct] = ["cascade.csv", "direct.csv"].map(|name| folder.path().join(name));
/// std::fs::write(&cascade, "1, 1, 1i, -1")?;
/// std::fs::write(&direct, "6i")?;
/// let channels = ChannelArrays::read(&cascade)?.read_direct(&direct)?;
/// let codebook = channels.compiler(&HardwareFile::default())?.compile()?;
/// assert!((codebook.entry(0)?.snr_db() - 20.0).abs() < 1e-3); // 4 + 6, in step
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct ChannelArrays {
    cascade: Array3<Complex64>,
    direct: Option<Array2<Complex64>>,
    origin: Origin,
}

impl ChannelArrays {
    /// Reads the cascade from any file that [`read_array`] takes.
    ///
    /// # Errors
    /// If the file cannot be read, no array in it has such a shape or several do, or a value is not finite.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let saved = Saved::open(Input::open(path.as_ref())?)?;
        // Among several arrays, a vector is the direct paths.
        let may_be_vector = !matches!(saved, Saved::Archive { name: None, .. });
        let fit = |shape: &[usize], _| shapes::of_cascade(shape, may_be_vector).map(drop);
        let array = NumberArray::read(saved, &fit)?;
        Self::checked(array.origin().clone(), array.into_complex())
    }

    /// Takes a cascade that is in no file. Errors call it `name`.
    ///
    /// # Errors
    /// If it has another shape, or a value is not finite.
    pub fn new(cascade: ArrayD<Complex64>, name: &str) -> Result<Self> {
        Self::checked(Origin::new(name), cascade)
    }

    /// Adds the direct paths of a file.
    ///
    /// # Errors
    /// As [`Self::read`], for the cascade's shape without its last axis.
    pub fn read_direct(self, path: impl AsRef<Path>) -> Result<Self> {
        let fit = |shape: &[usize], _| shapes::of_direct(shape, self.cascade.dim()).map(drop);
        let array = NumberArray::read(Saved::open(Input::open(path.as_ref())?)?, &fit)?;
        self.with_checked_direct(&array.origin().clone(), &array.into_complex())
    }

    /// Adds direct paths that are in no file. Errors call them `name`.
    ///
    /// # Errors
    /// Unless they have the cascade's shape without its last axis, and are finite.
    pub fn with_direct(self, direct: &ArrayD<Complex64>, name: &str) -> Result<Self> {
        self.with_checked_direct(&Origin::new(name), direct)
    }

    /// The number of elements.
    pub fn element_count(&self) -> usize {
        self.cascade.dim().2
    }

    /// A compiler for these channels, with the elements, power, link and settings of `hardware`.
    ///
    /// # Errors
    /// If the settings cannot be stored.
    pub fn compiler(&self, hardware: &HardwareFile) -> Result<Compiler<'_>> {
        let mut set = ChannelSet::new(&self.cascade);
        set.direct = self.direct.as_ref().map(|direct| direct.view());
        (set.elements, set.power, set.link) =
            (hardware.elements.clone(), hardware.power.clone(), hardware.link.clone());
        hardware.settings.apply_to(Compiler::from_channel_set(set))
    }

    /// What is doubtful about them beside `hardware`: a matrix that looks transposed, rows of zeros, and a link that
    /// does not do what it may be meant to. `positions` is how many the caller has for the rows, if any.
    pub fn warnings(&self, hardware: &HardwareFile, positions: Option<usize>) -> Vec<String> {
        let own = [self.transposed(hardware, positions), self.rows_of_zeros(), self.link_doubt(hardware)];
        own.into_iter().flatten().map(|doubt| format!("{}: {doubt}", self.origin)).collect()
    }

    fn checked(origin: Origin, cascade: ArrayD<Complex64>) -> Result<Self> {
        let shape = shapes::of_cascade(cascade.shape(), true)
            .map_err(|problem| misfit(&origin, cascade.shape(), &problem))?;
        let cascade = cascade.into_shape_clone(shape).map_err(|error| origin.error(error))?;
        if let Some(((row, antenna, col), value)) = cascade.indexed_iter().find(|(_, z)| !z.is_finite()) {
            let antenna = if shape.1 > 1 { format!("antenna {antenna}, ") } else { String::new() };
            let problem = format!("{antenna}column {col} is {value}, which is not finite");
            return Err(origin.at_row(row).error(problem));
        }
        Ok(Self { cascade, direct: None, origin })
    }

    fn with_checked_direct(self, origin: &Origin, direct: &ArrayD<Complex64>) -> Result<Self> {
        let shape = shapes::of_direct(direct.shape(), self.cascade.dim())
            .map_err(|problem| misfit(origin, direct.shape(), &problem))?;
        let direct = direct.to_shape(shape).map_err(|error| origin.error(error))?.into_owned();
        if let Some(((row, _), value)) = direct.indexed_iter().find(|(_, z)| !z.is_finite()) {
            return Err(origin.at_row(row).error(format!("the direct path is {value}, which is not finite")));
        }
        Ok(Self { direct: Some(direct), ..self })
    }

    fn transposed(&self, hardware: &HardwareFile, positions: Option<usize>) -> Option<String> {
        let (locations, _, elements) = self.cascade.dim();
        let is_confirmed = self.direct.is_some()
            || positions == Some(locations)
            || hardware.panel_elements == Some(elements);
        let is_suspect = positions == Some(elements)
            || hardware.panel_elements == Some(locations)
            || shapes::looks_transposed(locations, elements);
        (is_suspect && !is_confirmed).then(|| {
            let plural = if elements == 1 { "" } else { "s" };
            format!(
                "this is read as {locations} locations of {elements} element{plural} each; if it is {locations} elements, \
                 transpose it, so that each location has a row"
            )
        })
    }

    fn rows_of_zeros(&self) -> Option<String> {
        let is_zero = |value: &Complex64| *value == Complex64::ZERO;
        let is_empty = |&row: &usize| {
            self.cascade.index_axis(Axis(0), row).iter().all(is_zero)
                && self.direct.as_ref().is_none_or(|direct| direct.row(row).iter().all(is_zero))
        };
        let mut rows = (0..self.cascade.dim().0).filter(is_empty);
        let listed: Vec<_> = rows.by_ref().take(LISTED).map(|row| row.to_string()).collect();
        let subject = match (&listed[..], rows.count()) {
            ([], _) => return None,
            ([only], _) => format!("row {only} (from 0) is"),
            (_, 0) => format!("rows {} (from 0) are", listed.join(", ")),
            (_, more) => format!("rows {} (from 0) and {more} more are", listed.join(", ")),
        };
        Some(format!("{subject} all zeros; such an entry keeps its number, but no user can stand there"))
    }

    fn link_doubt(&self, hardware: &HardwareFile) -> Option<String> {
        let link = hardware.link.as_ref()?;
        if self.direct.is_none() && (link.line_of_sight || link.wall_bounce) {
            return Some(
                "link.line_of_sight and link.wall_bounce add nothing without geometry; give `direct`".into(),
            );
        }
        let in_step = self.cascade.rows().into_iter().map(|row| row.iter().map(|z| z.norm()).sum::<f64>());
        let gain_db = 20.0 * in_step.fold(0.0, f64::max).log10();
        (gain_db > 0.0).then(|| {
            format!(
                "with a link, channels are the paths' own gains, but these add up to {gain_db:.1} dB: more power comes out \
                 than goes in; if they hold a link budget already, leave the link out"
            )
        })
    }
}

fn misfit(origin: &Origin, shape: &[usize], problem: &str) -> crate::Error {
    origin.error(format!("the array has the shape {}, but {problem}", tuple(shape)))
}

/// Reads a matrix of cascaded channels, with a row for each location and a column for each element.
/// [`ChannelArrays`] also takes direct paths and several antennas.
///
/// # Errors
/// If the file cannot be read, holds no matrix or several, or a value is not finite.
pub fn read_channels(path: impl AsRef<Path>) -> Result<Array2<Complex64>> {
    let array = read_array(path, |shape| matches!(shape, [1..=MAX_POINTS, 1..=MAX_ELEMENTS]))?;
    let channels = ChannelArrays::checked(array.origin().clone(), array.into_complex())?;
    Ok(channels.cascade.remove_axis(Axis(1)))
}
