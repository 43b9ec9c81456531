use std::fmt;

use scrooge_em_physics::Point;
use scrooge_eval::{Placement, Spot};
use scrooge_orchestration::{Orchestrator, User};
use serde::Serialize;

use super::{Provenance, Report};

/// The best places for a panel. It serialises to the JSON of `scrooge place`, and displays as its table.
#[derive(Debug, Clone, Serialize)]
pub struct PlacementReport {
    places: Vec<Place>,
    trials: usize,
    /// Of the best place.
    #[serde(flatten)]
    best: Report,
}

#[derive(Debug, Clone, Serialize)]
struct Place {
    center: Point,
    facing: Point,
    snr_db: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    gain_db: Option<f64>,
}

impl PlacementReport {
    /// `orchestrator` and the named `users` are those of the placement's own [scene](Placement::scene).
    pub fn new<'a>(
        placement: &Placement,
        orchestrator: &Orchestrator,
        users: impl IntoIterator<Item = (&'a str, &'a User)>,
    ) -> Self {
        let place =
            |&Spot { center, facing, snr_db, gain_db, .. }: &Spot| Place { center, facing, snr_db, gain_db };
        let provenance = Provenance { format: "scrooge-placement", ..Provenance::new(orchestrator, false) };
        let best = Report::brief(orchestrator, users, &placement.spots[0].allocation, None);
        Self {
            places: placement.spots.iter().map(place).collect(),
            trials: placement.trials,
            best: Report { provenance: Some(provenance), ..best },
        }
    }
}

impl fmt::Display for PlacementReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let has_gain = self.places.iter().any(|place| place.gain_db.is_some());
        writeln!(f, "The best of {} places tried, by the users' mean weighted by payment:", self.trials)?;
        writeln!(f, "{:26}  {:20}  snr_db{}", "center", "facing", if has_gain { "  gain_db" } else { "" })?;
        for Place { center, facing, snr_db, gain_db } in &self.places {
            let gain = gain_db.map(|gain_db| format!("  {gain_db:7.2}")).unwrap_or_default();
            writeln!(
                f,
                "{:26}  {:20}  {snr_db:6.2}{gain}",
                format!("{center:.3?}"),
                format!("{facing:.2?}")
            )?;
        }
        write!(f, "\nWith the panel at the first:\n{}", self.best)
    }
}
