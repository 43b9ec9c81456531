//! Verdicts on the paper's claims. A claim that says several things gets a verdict on each.

mod evidence;
mod rules;
#[cfg(test)]
mod tests;

use std::fmt;

pub use self::evidence::{Evidence, Mean};
use self::rules::{RULES, Reading};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Holds,
    OnlyFitted,
    OnlyUnfitted,
    DoesNotHold,
    /// It holds, and no result of the study could have been otherwise.
    ByConstruction,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Holds => "holds",
            Self::OnlyFitted => "holds only in the fitted scene",
            Self::OnlyUnfitted => "holds only in the room",
            Self::DoesNotHold => "does not hold",
            Self::ByConstruction => "true by construction",
        })
    }
}

/// The verdict on one statement.
#[derive(Clone, Debug)]
pub struct Finding {
    /// The claim's number, from 1, and a letter if it has several statements.
    pub number: &'static str,
    pub statement: &'static str,
    /// What must be so for it to hold.
    pub test: &'static str,
    /// In the fitted scene and in the room.
    pub readings: [Reading; 2],
    pub verdict: Verdict,
}

/// Judges every statement on the evidence of the fitted scene and of the room.
pub fn judge(evidence: &[Evidence; 2]) -> Vec<Finding> {
    let finding = |rule: &rules::Rule| {
        let readings = evidence.each_ref().map(rule.read);
        let verdict = match readings.each_ref().map(|reading| reading.holds) {
            [true, true] if rule.by_construction => Verdict::ByConstruction,
            [true, true] => Verdict::Holds,
            [true, false] => Verdict::OnlyFitted,
            [false, true] => Verdict::OnlyUnfitted,
            [false, false] => Verdict::DoesNotHold,
        };
        Finding { number: rule.number, statement: rule.statement, test: rule.test, readings, verdict }
    };
    RULES.iter().map(finding).collect()
}
