//! `Shard` and `Outcome`.

use std::path::PathBuf;

use numpy::{Element, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use scrooge_eval::{self as eval, Estimate};

use crate::error::{Result, warn};
use crate::pickle::{self, Recipe};
use crate::results::Object;
use crate::{keywords, runner};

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
struct Table<'py, R> {
    rows: Vec<R>,
    columns: Bound<'py, PyDict>,
}

impl<'py, R> Table<'py, R> {
    fn new(py: Python<'py>, rows: impl Iterator<Item = R>) -> Self {
        Self { rows: rows.collect(), columns: PyDict::new(py) }
    }

    fn column<T: Element>(self, name: &str, of: impl Fn(&R) -> T) -> Result<Self> {
        self.columns.set_item(name, PyArray1::from_iter(self.columns.py(), self.rows.iter().map(of)))?;
        Ok(self)
    }

    /// Signed, so that differences do not wrap.
    fn whole(self, name: &str, of: impl Fn(&R) -> usize) -> Result<Self> {
        self.column(name, |row| of(row) as i64)
    }

    fn method(self, names: &[String], of: impl Fn(&R) -> &str) -> Result<Self> {
        let table = self.whole("method", |row| names.iter().take_while(|name| *name != of(row)).count())?;
        let names = table.columns.py().import("numpy")?.call_method1("array", (names, "object"))?;
        table.columns.set_item("method", names.get_item(table.columns.get_item("method")?)?)?;
        Ok(table)
    }

    /// `name_db`, and its 95% interval from `name_low_db` to `name_high_db`; NaN where too little was drawn.
    fn estimate(self, name: &str, of: impl Fn(&R) -> Option<Estimate>) -> Result<Self> {
        let bound = |row: &R, side: usize| {
            of(row).and_then(|found| found.interval).map_or(f64::NAN, |both| both[side])
        };
        self.column(&format!("{name}_db"), |row| of(row).map_or(f64::NAN, |found| found.value))?
            .column(&format!("{name}_low_db"), |row| bound(row, 0))?
            .column(&format!("{name}_high_db"), |row| bound(row, 1))
    }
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

    /// A row for each realisation, depth, method and user.
    ///
    /// The columns are realisation, load, method, bits, user, entry, tier, loss_db (with every element on) and
    /// switched_off_loss_db (after Algorithm 2, for the method "influence"; NaN for the others).
    fn users<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyDict>> {
        let table = Table::new(py, self.0.users())
            .whole("realisation", |row| row.realisation)?
            .whole("load", |row| row.load)?
            .method(&self.0.design().methods, |row| row.method)?
            .whole("bits", |row| row.bits.get().into())?
            .whole("user", |row| row.user)?
            .whole("entry", |row| row.entry)?
            .whole("tier", |row| row.tier)?
            .column("loss_db", |row| row.loss_db)?
            .column("switched_off_loss_db", |row| row.switched_off_loss_db.unwrap_or(f64::NAN))?;
        Ok(table.columns)
    }

    /// A row for each realisation and depth: Algorithm 3's candidate, facing Algorithms 1 and 2.
    ///
    /// The columns are realisation, load, bits, entry, tier, off_fraction, passed_phase_test, admitted,
    /// predicted_loss_db and true_loss_db.
    fn candidates<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyDict>> {
        let table = Table::new(py, self.0.candidates())
            .whole("realisation", |row| row.realisation)?
            .whole("load", |row| row.load)?
            .whole("bits", |row| row.bits.get().into())?
            .whole("entry", |row| row.entry)?
            .whole("tier", |row| row.tier)?
            .column("off_fraction", |row| row.off_fraction)?
            .column("passed_phase_test", |row| row.passed_phase_test)?
            .column("admitted", |row| row.admitted)?
            .column("predicted_loss_db", |row| row.predicted_loss_db)?
            .column("true_loss_db", |row| row.true_loss_db)?;
        Ok(table.columns)
    }

    /// A row for each depth, method and tier, with 95% intervals that count realisations as the independent unit.
    ///
    /// The columns are method, bits, tier, loss_db, loss_low_db, loss_high_db, and likewise gain_db: how much less
    /// the tier loses than under "influence", user by user. What was drawn too seldom is NaN.
    fn loss_by_tier<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyDict>> {
        let (summary, design) = (py.detach(|| self.0.summary()), self.0.design());
        let rows =
            summary.methods.iter().flat_map(|one| (0..design.policy.tiers.count()).map(move |at| (one, at)));
        let table = Table::new(py, rows)
            .method(&design.methods, |(one, _)| &one.method)?
            .whole("bits", |(one, _)| one.bits.get().into())?
            .whole("tier", |(_, at)| at + 1)?
            .estimate("loss", |&(one, at)| one.loss_by_tier_db[at])?
            .estimate("gain", |&(one, at)| one.gain_by_tier_db[at])?;
        Ok(table.columns)
    }

    /// What `summary.json` holds: the means by name, and their bounds under "intervals".
    fn summary<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        keywords::from_json(py, &py.detach(|| self.0.summary().to_json()))
    }

    /// Writes into a folder what `scrooge study` does: report.html, figures, CSV, summary.json and results.json.
    fn write(&self, py: Python<'_>, folder: PathBuf) -> Result<()> {
        runner::run(py, || Ok(scrooge_figures::write_study(&folder, &self.0)?))
    }

    /// Reads the `results.json` that `write` or `scrooge study` left.
    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf) -> Result<Self> {
        let Shard(whole) = Shard::read(py, path)?;
        Self::warned(py, || Ok(eval::Outcome::merge([whole])?))
    }

    /// All that decided it: the scene, the locations, the policy, the settings and the methods' names.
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
        let depths: Vec<_> = settings.depths.iter().map(|bits| bits.get()).collect();
        format!("<Outcome realisations={} methods={methods:?} depths={depths:?}>", settings.realisations)
    }
}
