//! Every user and candidate of a study, for statistics of one's own.

use std::path::Path;

use scrooge_eval::Outcome;
use scrooge_formats::{Cell, CsvWriter};

use crate::Error;
use crate::figure::write_file;

pub(super) fn write(folder: &Path, outcome: &Outcome) -> Result<(), Error> {
    write_file(&folder.join("users.csv"), |out| {
        let header = [
            "realisation",
            "load",
            "bits",
            "user",
            "entry",
            "tier",
            "method",
            "loss_db",
            "switched_off_loss_db",
        ];
        let mut table = CsvWriter::new(out, header)?;
        outcome.users().try_for_each(|row| {
            let counts = [row.realisation, row.load, row.bits.get().into(), row.user, row.entry, row.tier];
            let switched_off = row.switched_off_loss_db.map_or(Cell::Text(""), rounded);
            table.row(counts.map(Cell::Count).into_iter().chain([
                row.method.into(),
                rounded(row.loss_db),
                switched_off,
            ]))
        })
    })?;
    write_file(&folder.join("candidates.csv"), |out| {
        let counts = ["realisation", "load", "bits", "entry", "tier", "passed_phase_test", "admitted"];
        let mut table = CsvWriter::new(
            out,
            counts.into_iter().chain(["off_fraction", "predicted_loss_db", "true_loss_db"]),
        )?;
        outcome.candidates().try_for_each(|row| {
            let gates = [row.passed_phase_test, row.admitted].map(usize::from);
            let counts = [row.realisation, row.load, row.bits.get().into(), row.entry, row.tier]
                .into_iter()
                .chain(gates);
            table.row(
                counts
                    .map(Cell::Count)
                    .chain([row.off_fraction, row.predicted_loss_db, row.true_loss_db].map(rounded)),
            )
        })
    })
}

/// To four decimals, one more than the solver's tolerance makes good.
fn rounded(value: f64) -> Cell<'static> {
    Cell::Number((value * 1e4).round() / 1e4 + 0.0)
}
