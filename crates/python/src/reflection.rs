//! What Python may give where a configuration is asked for.

use ndarray::{Array1, CowArray, Ix1};
use num_complex::Complex64;
use numpy::{PyArrayDescrMethods, PyUntypedArrayMethods, ToPyArray};
use pyo3::prelude::*;
use pyo3::types::PyString;
use scrooge_codebook::Source;
use scrooge_em_physics as physics;
use scrooge_formats::{ConfigOptions, Patterns};

use crate::arrays;
use crate::configuration::Configuration;
use crate::error::{Result, invalid, notify};
use crate::object::Object;

const NAME: &str = "the configuration";
const NONE: &str = "none";

/// The keywords `config_as` and `bits`.
pub(crate) fn options(config_as: Option<&str>, bits: Option<f64>) -> Result<ConfigOptions> {
    let mut options = ConfigOptions::default();
    options.config_as = config_as.map(str::parse).transpose()?;
    options.bits = bits.map(arrays::bits).transpose()?;
    Ok(options)
}

/// The patterns of an array in any shape that a file may have, or the one of a string of hex or digits.
pub(crate) fn patterns(object: &Object<'_>, source: &Source, options: &ConfigOptions) -> Result<Patterns> {
    let patterns = if let Ok(text) = object.cast::<PyString>() {
        let advice = "this text is no pattern in hex or digits; `read_config` reads a file";
        Patterns::parse(text.to_cow()?.trim(), source, options).ok_or_else(|| invalid(advice))??
    } else {
        let (values, elements) =
            (arrays::any_shape::<Complex64>(object, "a configuration")?, source.surface().element_count());
        if values.ndim() == 1 && values.len() != elements {
            return Err(invalid(format!("{NAME}: expected {elements} values, found {}", values.len())));
        }
        match arrays::untyped(object)?.dtype().kind() {
            b'b' | b'i' | b'u' => {
                Patterns::from_integers(values.mapv(|value| value.re as i64).view(), NAME, source, options)
            }
            b'f' => Patterns::from_floats(values.mapv(|value| value.re).view(), NAME, source, options),
            _ => Patterns::from_complex(values.view(), NAME, source, options),
        }?
    };
    notify(object.py(), patterns.warnings())?;
    Ok(patterns)
}

/// A `Configuration`, or any reflection coefficients.
pub(crate) enum Reflection {
    Configuration(Py<Configuration>),
    Coefficients(Array1<Complex64>),
    /// So many elements reflect nothing.
    Nothing(Array1<Complex64>),
}

impl Reflection {
    pub fn new(object: &Object<'_>, source: &Source, options: &ConfigOptions) -> Result<Self> {
        if let Ok(configuration) = object.cast::<Configuration>() {
            return Ok(Self::Configuration(configuration.clone().unbind()));
        }
        if object.cast::<PyString>().is_ok_and(|text| text == NONE) {
            return Ok(Self::Nothing(Array1::zeros(source.surface().element_count())));
        }
        let patterns = patterns(object, source, options)?;
        if let count @ 2.. = patterns.all().len() {
            let advice = "give one, or all to `Orchestrator.assess_many`";
            return Err(invalid(format!("the array's shape makes it {count} configurations; {advice}")));
        }
        Ok(Self::Coefficients(patterns.pick(None)?))
    }

    pub fn view(&self) -> physics::Reflection<'_> {
        match self {
            Self::Configuration(configuration) => (&configuration.get().0).into(),
            Self::Coefficients(coefficients) => coefficients.into(),
            Self::Nothing(zeros) => zeros.into(),
        }
    }

    pub fn coefficients(&self) -> CowArray<'_, Complex64, Ix1> {
        match self {
            Self::Configuration(configuration) => configuration.get().0.coefficients().into(),
            Self::Coefficients(coefficients) | Self::Nothing(coefficients) => coefficients.into(),
        }
    }

    /// That elements are told what they cannot do.
    pub fn warnings(&self, surface: &physics::Surface) -> Vec<String> {
        match self {
            Self::Nothing(_) => Vec::new(),
            _ => scrooge_formats::config_warnings(self.coefficients().view(), surface),
        }
    }

    pub fn to_python<'py>(&self, py: Python<'py>) -> Object<'py> {
        match self {
            Self::Configuration(configuration) => configuration.bind(py).clone().into_any(),
            Self::Coefficients(coefficients) => coefficients.to_pyarray(py).into_any(),
            Self::Nothing(_) => PyString::new(py, NONE).into_any(),
        }
    }
}
