//! What calibration gives.

use std::fmt;

use scrooge_em_physics::{Point, Scene};
use serde::Serialize;

use super::term::Term;

/// A scene that was fitted to a log, and how well it predicts. Errors are root mean squares in dB.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Calibration {
    /// The scene with the fitted gain, states, turns and exponents in its keys. The gain is added to
    /// `link.receive_gain_dbi`; a scene without a link gets one.
    #[serde(skip)]
    pub scene: Scene,
    /// How many rows have a reading.
    pub readings: usize,
    /// How many distinct patterns they have.
    pub patterns: usize,
    /// Each term, in the order in which they were last tried.
    pub terms: Vec<TermTrial>,
    /// On patterns kept back, a quarter at a time, with every term that helped.
    pub error_db: f64,
    /// The same over the readings within 10 dB of the strongest of their pattern.
    pub peak_error_db: f64,
    /// Of the scene as it was given, over all readings.
    pub initial_error_db: f64,
    /// Of [`Self::scene`] alone, which has no floor, fitted coupling or backgrounds, over all readings.
    pub scene_error_db: f64,
    /// The values that were found.
    pub fitted: Fitted,
    /// For every row of the log, the power with every term that helped, in dBm.
    #[serde(skip)]
    pub predicted_dbm: Vec<f64>,
    /// For every row, the same from a fit that did not see its pattern.
    #[serde(skip)]
    pub kept_back_dbm: Vec<f64>,
    /// For every row, the power by the scene as it was given.
    #[serde(skip)]
    pub initial_dbm: Vec<f64>,
    /// What the values are not, and where the log is poor.
    pub warnings: Vec<String>,
}

/// What one term did for the patterns kept back.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct TermTrial {
    /// The term.
    pub term: Term,
    /// Whether it was kept. The gain always is.
    pub helped: bool,
    /// The error with it and the terms kept before it, in dB.
    pub error_db: f64,
    /// By how many decibels it lowered the error.
    pub gain_db: f64,
}

/// The values that calibration found. A complex one is its amplitude and degrees, as in a scene, in the scene's sign.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Fitted {
    /// What was added to the link's gain, in dB.
    pub gain_db: f64,
    /// The power that is added to every reading, in dBm.
    pub floor_dbm: Option<f64>,
    /// Each state's reflection coefficient.
    pub states: Vec<[f64; 2]>,
    /// Each panel's turn about its `up`, its right and its `facing`, in degrees by the right-hand rule.
    pub turn_degrees: Vec<[f64; 3]>,
    /// The power of the cosine with which an element receives.
    pub incidence_exponent: f64,
    /// The power of the cosine with which it radiates.
    pub departure_exponent: f64,
    /// The share of what a neighbour radiates that reaches an element, across and down, beyond the scene's own.
    pub coupling: Option<[[f64; 2]; 2]>,
    /// One for each place that has a reading; none if they did not help.
    pub backgrounds: Vec<Background>,
}

/// A field that is at one place whatever the pattern.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Background {
    /// The receiver's position, in metres.
    pub position: Point,
    /// The transmitter's, if the log gives it.
    pub transmitter: Option<Point>,
    /// Its power, in dBm.
    pub power_dbm: f64,
    /// Its phase beside the fitted scene's field.
    pub degrees: f64,
}

impl Fitted {
    fn describe(&self, term: Term) -> String {
        let polar = |[amplitude, degrees]: &[f64; 2]| format!("{amplitude:.3} at {degrees:.1}°");
        match term {
            Term::Gain => format!("{:+.2} dB", self.gain_db),
            Term::Floor => self.floor_dbm.map(|dbm| format!("{dbm:.1} dBm")).unwrap_or_default(),
            Term::States if self.states.len() > 8 => format!("{} states", self.states.len()),
            Term::States => self.states.iter().map(polar).collect::<Vec<_>>().join(", "),
            Term::Turn => {
                let turn =
                    |[pan, tilt, roll]: &[f64; 3]| format!("pan {pan:.2}°, tilt {tilt:.2}°, roll {roll:.2}°");
                self.turn_degrees.iter().map(turn).collect::<Vec<_>>().join("; ")
            }
            Term::Exponents => {
                format!("incidence {:.2}, departure {:.2}", self.incidence_exponent, self.departure_exponent)
            }
            Term::Coupling => self
                .coupling
                .map(|[across, down]| format!("across {}, down {}", polar(&across), polar(&down)))
                .unwrap_or_default(),
            Term::Backgrounds => {
                let powers = self.backgrounds.iter().map(|background| background.power_dbm);
                format!("{} places, the strongest {:.1} dBm", powers.len(), powers.fold(f64::MIN, f64::max))
            }
        }
    }
}

impl fmt::Display for Calibration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "{} readings of {} patterns; errors are root mean squares on patterns kept back.\n",
            self.readings, self.patterns
        )?;
        writeln!(
            f,
            "term         error dB  helped  in scene  value\nas given     {:8.2}",
            self.initial_error_db
        )?;
        for &TermTrial { term, helped, error_db, .. } in &self.terms {
            write!(f, "{term:11}  {error_db:8.2}  ")?;
            match (helped, if term.is_in_scene() { "yes" } else { "no" }) {
                (true, in_scene) => writeln!(f, "yes     {in_scene:8}  {}", self.fitted.describe(term))?,
                (false, _) => writeln!(f, "no")?,
            }
        }
        writeln!(
            f,
            "\nWith all that helped: {:.2} dB, and {:.2} dB within 10 dB of each pattern's peak.",
            self.error_db, self.peak_error_db
        )?;
        writeln!(
            f,
            "The fitted scene alone, on the readings that it was fitted to: {:.2} dB.",
            self.scene_error_db
        )
    }
}
