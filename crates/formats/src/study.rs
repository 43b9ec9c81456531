//! A study's data: its files, and the columns that they and the Python tables share.

use std::cell::OnceCell;
use std::io::{self, Write};
use std::path::Path;

use scrooge_eval::{CandidateRow, Estimate, MethodSummary, Outcome, RateRow, Summary, UserRow};
use scrooge_storage::FileSet;

use crate::csv::{Cell, CsvWriter};
use crate::error::{Error, Result, printable};

/// How a column gets its value from a row.
#[derive(Debug)]
#[allow(missing_docs)]
pub enum StudyColumn<R> {
    Count(fn(&R) -> usize),
    Flag(fn(&R) -> bool),
    /// `None` where there is no value.
    Number(fn(&R) -> Option<f64>),
    Method(fn(&R) -> &str),
}

use StudyColumn::{Count, Flag, Method, Number};

type Columns<R> = Vec<(&'static str, StudyColumn<R>)>;

impl<'a> StudyColumn<UserRow<'a>> {
    /// Of `losses.csv`.
    pub fn of_users() -> Columns<UserRow<'a>> {
        vec![
            ("realisation", Count(|row| row.realisation)),
            ("load", Count(|row| row.load)),
            ("method", Method(|row| row.method)),
            ("bits", Count(|row| row.bits.get().into())),
            ("user", Count(|row| row.user)),
            ("entry", Count(|row| row.entry)),
            ("tier", Count(|row| row.tier)),
            ("loss_db", Number(|row| Some(row.loss_db))),
            ("switched_off_loss_db", Number(|row| row.switched_off_loss_db)),
        ]
    }
}

impl<'a> StudyColumn<RateRow<'a>> {
    /// Of `rates.csv`.
    pub fn of_rates() -> Columns<RateRow<'a>> {
        vec![
            ("realisation", Count(|row| row.realisation)),
            ("load", Count(|row| row.load)),
            ("method", Method(|row| row.method)),
            ("bits", Count(|row| row.bits.get().into())),
            ("user", Count(|row| row.user)),
            ("tier", Count(|row| row.tier)),
            ("rate", Number(|row| Some(row.rate))),
        ]
    }
}

impl StudyColumn<CandidateRow> {
    /// Of `candidates.csv`.
    pub fn of_candidates() -> Columns<CandidateRow> {
        vec![
            ("realisation", Count(|row| row.realisation)),
            ("load", Count(|row| row.load)),
            ("bits", Count(|row| row.bits.get().into())),
            ("entry", Count(|row| row.entry)),
            ("tier", Count(|row| row.tier)),
            ("off_fraction", Number(|row| Some(row.off_fraction))),
            ("passed_phase_test", Flag(|row| row.passed_phase_test)),
            ("admitted", Flag(|row| row.admitted)),
            ("predicted_loss_db", Number(|row| Some(row.predicted_loss_db))),
            ("true_loss_db", Number(|row| Some(row.true_loss_db))),
        ]
    }
}

impl<'a> StudyColumn<(&'a MethodSummary, usize)> {
    /// Of a method and the index of a tier. An interval is named as in a figure's data.
    pub fn of_tiers() -> Columns<(&'a MethodSummary, usize)> {
        fn bound(estimate: Option<Estimate>, side: usize) -> Option<f64> {
            Some(estimate?.interval?[side])
        }
        vec![
            ("method", Method(|(one, _)| &one.method)),
            ("bits", Count(|(one, _)| one.bits.get().into())),
            ("tier", Count(|(_, at)| at + 1)),
            ("loss_db", Number(|&(one, at)| Some(one.loss_by_tier_db[at]?.value))),
            ("loss_db_low", Number(|&(one, at)| bound(one.loss_by_tier_db[at], 0))),
            ("loss_db_high", Number(|&(one, at)| bound(one.loss_by_tier_db[at], 1))),
            ("gain_db", Number(|&(one, at)| Some(one.gain_by_tier_db[at]?.value))),
            ("gain_db_low", Number(|&(one, at)| bound(one.gain_by_tier_db[at], 0))),
            ("gain_db_high", Number(|&(one, at)| bound(one.gain_by_tier_db[at], 1))),
        ]
    }
}

impl<R> StudyColumn<R> {
    /// `name` is where the name of a method is kept, with its control characters spelt out.
    fn cell<'n>(&self, row: &R, name: &'n OnceCell<String>) -> Cell<'n> {
        // To four decimals, one more than the solver's tolerance makes good.
        let rounded = |value: f64| Cell::Number((value * 1e4).round() / 1e4 + 0.0);
        match self {
            Count(of) => Cell::Count(of(row)),
            Flag(of) => Cell::Count(of(row).into()),
            Number(of) => of(row).map_or(Cell::Text(""), rounded),
            Method(of) => Cell::Text(name.get_or_init(|| printable(of(row)))),
        }
    }
}

/// Writes `summary.json`, `results.json`, `losses.csv`, `candidates.csv` and any `rates.csv` into a folder that exists.
/// Older files of those names are replaced only when all are written.
///
/// # Errors
/// If a file cannot be written.
pub fn write_study_data(folder: &Path, outcome: &Outcome, summary: &Summary) -> Result<()> {
    let files = FileSet::default();
    add_study_data(&files, folder, outcome, summary)?;
    files.commit([]).map_err(|cause| Error::Write { path: folder.into(), cause })
}

/// The files of [`write_study_data`] as part of a larger set.
pub fn add_study_data(files: &FileSet, folder: &Path, outcome: &Outcome, summary: &Summary) -> Result<()> {
    let add = |name: &str, write: &dyn Fn(&mut dyn Write) -> io::Result<()>| {
        let path = folder.join(name);
        files.add(&path, write).map_err(|cause| Error::Write { path, cause })
    };
    add("summary.json", &|out| out.write_all(summary.to_json().as_bytes()))?;
    add("results.json", &|out| out.write_all(outcome.to_json().as_bytes()))?;
    add("losses.csv", &|out| write_rows(out, &StudyColumn::of_users(), outcome.users()))?;
    if outcome.design().compares_rates() {
        add("rates.csv", &|out| write_rows(out, &StudyColumn::of_rates(), outcome.rates()))?;
    }
    add("candidates.csv", &|out| write_rows(out, &StudyColumn::of_candidates(), outcome.candidates()))
}

fn write_rows<R>(
    out: &mut dyn Write,
    columns: &Columns<R>,
    mut rows: impl Iterator<Item = R>,
) -> io::Result<()> {
    let mut table = CsvWriter::new(out, columns.iter().map(|&(name, _)| name))?;
    rows.try_for_each(|row| {
        let name = OnceCell::new();
        table.row(columns.iter().map(|(_, column)| column.cell(&row, &name)))
    })
}
