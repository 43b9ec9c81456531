use std::fmt;

use super::{QuietZone, Report, Row, Verdict};
use crate::csv::guarded;
use crate::error::printable;

type Column = (&'static str, fn(&Row) -> Option<f64>);

/// A column is shown if any user has a value for it.
const COLUMNS: &[Column] = &[
    ("snr_db", |row| Some(row.service.snr_db)),
    ("loss_db", |row| Some(row.service.loss_db)),
    ("loss_limit_db", |row| Some(row.service.loss_limit_db)),
    ("power_dbm", |row| row.power_dbm),
    ("gain_db", |row| row.service.gain_db),
    ("sinr_db", |row| row.service.sinr_db),
    ("rate", |row| row.service.rate),
    ("covered_snr_db", |row| row.service.covered_snr_db),
    ("covered_loss_db", |row| row.service.covered_loss_db),
    ("min_snr_db", |row| row.service.min_snr_db),
    ("rate_mbps", |row| row.service.rate_mbps),
    ("covered_rate_mbps", |row| row.radius.and(row.service.covered_rate_mbps)),
    ("min_rate_mbps", |row| row.service.min_rate_mbps),
];

const NARROWEST: usize = 6;

/// A name that neither a terminal nor a spreadsheet will obey.
fn shown(name: &str) -> String {
    guarded(&printable(name)).into_owned()
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}: {}.", if self.admitted { "Admitted" } else { "Refused" }, self.reason)?;
        if let Some(test) = &self.examination {
            writeln!(
                f,
                "Phase test: {} of {} elements match, and {} must.",
                test.matches, test.examined, test.required
            )?;
            writeln!(
                f,
                "Predicted loss: {:.2} dB, against a limit of {:.2} dB.",
                test.predicted_loss_db, test.loss_limit_db
            )?;
        }
        for excess in &self.over_limit {
            let verb = if self.admitted { "is" } else { "would be" };
            let name = shown(excess.name.as_deref().unwrap_or("a user"));
            let missed =
                excess.floor.map_or("over its limit".into(), |floor| format!("short of its {floor}"));
            writeln!(f, "{name} {verb} {:.2} dB {missed}.", excess.over_db.max(0.0))?;
        }
        Ok(())
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(pattern) = self.pattern {
            writeln!(f, "Pattern {pattern}")?;
        }
        if let Some(verdict) = &self.verdict {
            writeln!(f, "{verdict}\nWith the candidate:")?;
        }
        let names: Vec<_> = self.users.iter().map(|row| shown(&row.name)).collect();
        let width = names.iter().map(|name| name.chars().count()).fold("name".len(), usize::max).min(60);
        let columns: Vec<_> =
            COLUMNS.iter().filter(|(_, of)| self.users.iter().any(|row| of(row).is_some())).collect();
        write!(f, "{:width$}  tier", "name")?;
        columns.iter().try_for_each(|(heading, _)| write!(f, "  {heading:>NARROWEST$}"))?;
        for (name, row) in names.iter().zip(&self.users) {
            write!(f, "\n{name:width$}  {:4}", row.tier)?;
            for (heading, of) in &columns {
                // What rounds to nothing has no sign.
                let text =
                    of(row).map(|value| format!("{:.2}", if value.abs() < 0.005 { 0.0 } else { value }));
                write!(f, "  {:>1$}", text.unwrap_or_default(), heading.len().max(NARROWEST))?;
            }
        }
        writeln!(f)?;
        if self.users.iter().any(|row| row.service.gain_db.is_some()) {
            writeln!(
                f,
                "Gains are over no panel. Without diffraction and scattering, those in deep shadow are upper estimates."
            )?;
        }
        if let Some(sum_rate) = self.sum_rate {
            writeln!(f, "Served at once, the users get {sum_rate:.2} bit/s/Hz in all.")?;
        }
        writeln!(f, "\nSwitched off: {:.1}% of the elements", 100.0 * self.off_fraction)?;
        if let Some(watts) = self.watts {
            writeln!(f, "Power drawn: {watts:.3} W")?;
        }
        for QuietZone { center, radius, depth_db } in &self.quiet_zones {
            writeln!(f, "Quiet zone of {radius} m at {center:?}: {depth_db:.1} dB deep in the model")?;
        }
        self.provenance.as_ref().map_or(Ok(()), |made| match made.method {
            Some(method) => writeln!(f, "Method: {method}, {} bit (SCROOGE {})", made.bits, made.version),
            None if self.pattern.is_some() => writeln!(f),
            None => writeln!(f, "Method: none, the configuration was given (SCROOGE {})", made.version),
        })
    }
}
