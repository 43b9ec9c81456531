//! `Shard` and `Outcome`.

use std::path::PathBuf;

use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use scrooge_eval as eval;
use scrooge_formats::StudyColumn;

use crate::error::{Result, warn};
use crate::object::Object;
use crate::pickle::{self, Recipe};
use crate::{keywords, pictures, runner};

/// The results of a range of a study's realisations, with the study that they belong to.
#[pyclass(module = "scrooge_ris", frozen, eq)]
#[derive(PartialEq)]
pub(crate) struct Shard(pub eval::Shard);

#[pymethods]
impl Shard {
    /// The realisations that it holds.
    #[getter]
    fn range<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        Ok(py.import("builtins")?.call_method1("range", (self.0.range().start, self.0.range().end))?)
    }

    /// The vector back end that computed it; several if it is a merged outcome read back.
    #[getter]
    fn backends(&self) -> Vec<String> {
        self.0.backends().to_vec()
    }

    /// Writes the file that `scrooge merge` reads. An old one stays whole if that fails.
    fn save(&self, py: Python<'_>, path: PathBuf) -> Result<()> {
        let write = |out: &mut dyn std::io::Write| out.write_all(self.0.to_json().as_bytes());
        runner::run(py, || Ok(scrooge_formats::write_file(&path, write)?))
    }

    /// Reads what `save` or `scrooge study --shard` wrote.
    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf) -> Result<Self> {
        runner::run(py, || Ok(Self(scrooge_formats::read_shard(path)?)))
    }

    /// As JSON, with every digit.
    fn to_json(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.to_json())
    }

    /// Reads and checks what `to_json` gave.
    #[staticmethod]
    fn from_json(py: Python<'_>, text: &str) -> Result<Self> {
        py.detach(|| Ok(Self(eval::Shard::from_json(text)?)))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Result<Recipe<'py>> {
        pickle::by_method::<Self>(py, "from_json", (self.to_json(py),))
    }

    fn __repr__(&self) -> String {
        let (range, all) = (self.0.range(), self.0.design().settings.realisations);
        format!("<Shard range({}, {}) of {all} backends={:?}>", range.start, range.end, self.0.backends())
    }
}

/// Rows as a dictionary of arrays, which `pandas.DataFrame` takes.
fn table<'py, R>(
    py: Python<'py>,
    columns: Vec<(&str, StudyColumn<R>)>,
    rows: impl Iterator<Item = R>,
) -> Result<Bound<'py, PyDict>> {
    let (rows, table): (Vec<R>, _) = (rows.collect(), PyDict::new(py));
    // Signed, so that differences do not wrap.
    let whole = |of: &dyn Fn(&R) -> usize| PyArray1::from_iter(py, rows.iter().map(|row| of(row) as i64));
    for (name, column) in columns {
        let values = match column {
            StudyColumn::Count(of) => whole(&of).into_any(),
            StudyColumn::Flag(of) => PyArray1::from_iter(py, rows.iter().map(of)).into_any(),
            StudyColumn::Number(of) => {
                PyArray1::from_iter(py, rows.iter().map(|row| of(row).unwrap_or(f64::NAN))).into_any()
            }
            StudyColumn::Method(of) => {
                let mut names: Vec<&str> = rows.iter().map(of).collect();
                names.sort_unstable();
                names.dedup();
                let shared = py.import("numpy")?.call_method1("array", (&names, "object"))?;
                shared.get_item(whole(&|row| names.partition_point(|name| *name < of(row))))?
            }
        };
        table.set_item(name, values)?;
    }
    Ok(table)
}

/// Every realisation of a study, each exactly once.
///
/// Its tables are dicts of arrays, so `pandas.DataFrame(outcome.users())` loads one.
#[pyclass(module = "scrooge_ris", frozen, eq)]
#[derive(PartialEq)]
pub(crate) struct Outcome(pub eval::Outcome);

impl Outcome {
    fn warned(py: Python<'_>, read: impl FnOnce() -> Result<eval::Outcome> + Send) -> Result<Self> {
        let outcome = py.detach(read)?;
        warn(py, outcome.warning())?;
        Ok(Self(outcome))
    }
}

#[pymethods]
impl Outcome {
    /// Puts shards together, in any order. Refuses any that are missing, doubled or from another study.
    ///
    /// On one vector back end the result is that of a single run, byte for byte; shards from several merge with a
    /// warning.
    #[staticmethod]
    fn merge(shards: &Object<'_>) -> Result<Self> {
        let copy = |shard: PyResult<Object<'_>>| Ok(shard?.cast::<Shard>()?.get().0.clone());
        let all = shards.try_iter()?.map(copy).collect::<PyResult<Vec<_>>>()?;
        Self::warned(shards.py(), || Ok(eval::Outcome::merge(all)?))
    }

    /// A row for each realisation, number of bits, method and user, as in `losses.csv`.
    ///
    /// The columns are realisation, load, method, bits, user, entry, tier, loss_db (with every element on) and
    /// switched_off_loss_db (after Algorithm 2, for the method "influence"; NaN for the others).
    fn users<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyDict>> {
        table(py, StudyColumn::of_users(), self.0.users())
    }

    /// A row for each realisation and number of bits: Algorithm 3's candidate, facing Algorithms 1 and 2.
    ///
    /// The columns are realisation, load, bits, entry, tier, off_fraction, passed_phase_test, admitted,
    /// predicted_loss_db and true_loss_db.
    fn candidates<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyDict>> {
        table(py, StudyColumn::of_candidates(), self.0.candidates())
    }

    /// A row for each realisation, number of bits, method or control, and user, as in `rates.csv`.
    ///
    /// The columns are realisation, load, method, bits, user, tier and rate, in bit/s/Hz. There are no rows unless the
    /// study's objective is "sum-rate" or "worst-rate".
    fn rates<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyDict>> {
        table(py, StudyColumn::of_rates(), self.0.rates())
    }

    /// A row for each number of bits, method and tier, with 95% intervals that count realisations as the independent unit.
    ///
    /// The columns are method, bits, tier, loss_db, loss_db_low, loss_db_high, and likewise gain_db: how much less
    /// the tier loses than under "influence", user by user. What was drawn too seldom is NaN.
    fn loss_by_tier<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyDict>> {
        let (summary, design) = (py.detach(|| self.0.summary()), self.0.design());
        let rows =
            summary.methods.iter().flat_map(|one| (0..design.policy.tiers.count()).map(move |at| (one, at)));
        table(py, StudyColumn::of_tiers(), rows)
    }

    /// What `summary.json` holds: the means by name, and their bounds under "intervals".
    fn summary<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        keywords::from_json(py, &py.detach(|| self.0.summary().to_json()))
    }

    /// Writes into a folder what `scrooge study` does: report.html, figures, CSV, summary.json and results.json.
    fn write(&self, py: Python<'_>, folder: PathBuf) -> Result<()> {
        runner::run(py, || Ok(scrooge_figures::write_study(&folder, &self.0)?))
    }

    /// Draws each method's sum rate if the study has rates, and else its loss by tier. Returns the Matplotlib axes.
    ///
    /// Losses are those at `bits`: by default 2, or else the study's first.
    #[pyo3(signature = (ax=None, *, bits=None))]
    fn plot<'py>(
        this: &Bound<'py, Self>,
        ax: Option<&Object<'py>>,
        bits: Option<&Object<'py>>,
    ) -> Result<Object<'py>> {
        pictures::draw(this.py(), "outcome", (this, bits, ax))
    }

    fn _repr_png_<'py>(this: &Bound<'py, Self>) -> Result<Object<'py>> {
        pictures::png(this)
    }

    /// Reads the `results.json` that `write` or `scrooge study` left.
    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf) -> Result<Self> {
        let Shard(whole) = Shard::read(py, path)?;
        Self::warned(py, || Ok(eval::Outcome::merge([whole])?))
    }

    /// All that decided it: the scene, the locations, the settings by section, and the methods' names.
    #[getter]
    fn design<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyDict>> {
        keywords::of(py, self.0.design())
    }

    /// The vector back ends that computed it.
    #[getter]
    fn backends(&self) -> Vec<String> {
        self.0.backends().to_vec()
    }

    /// As JSON, with every digit.
    fn to_json(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.to_json())
    }

    /// Reads and checks what `to_json` gave.
    #[staticmethod]
    fn from_json(py: Python<'_>, text: &str) -> Result<Self> {
        Self::warned(py, || Ok(eval::Outcome::from_json(text)?))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Result<Recipe<'py>> {
        pickle::by_method::<Self>(py, "from_json", (self.to_json(py),))
    }

    fn __repr__(&self) -> String {
        let eval::Design { settings, methods, .. } = self.0.design();
        let resolutions: Vec<_> = settings.bits.iter().map(|bits| bits.get()).collect();
        format!("<Outcome realisations={} methods={methods:?} bits={resolutions:?}>", settings.realisations)
    }
}
