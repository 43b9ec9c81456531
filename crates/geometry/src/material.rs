//! What sheets are made of.

use std::f64::consts::TAU;
use std::fmt;

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

const VACUUM_PERMITTIVITY: f64 = 8.854_187_818_8e-12;
/// The name of a material that neither reflects nor lets through.
const ABSORBER: &str = "absorber";

/// ITU-R P.2040-4, table 3: the name, the range in GHz, and a, b, c, d of the relative permittivity a·fᵇ and the
/// conductivity c·fᵈ in S/m, with f in GHz. Where ranges overlap, the first holds.
const ITU: &[(&str, [f64; 2], [f64; 4])] = &[
    ("vacuum", [0.001, 100.0], [1.0, 0.0, 0.0, 0.0]),
    ("concrete", [1.0, 100.0], [5.24, 0.0, 0.0462, 0.7822]),
    ("concrete", [110.0, 330.0], [5.17, 0.0, 0.0145, 1.09]),
    ("brick", [1.0, 40.0], [3.91, 0.0, 0.0238, 0.16]),
    ("brick", [110.0, 330.0], [4.15, 0.0, 0.0006, 1.5712]),
    ("plasterboard", [1.0, 100.0], [2.73, 0.0, 0.0085, 0.9395]),
    ("plasterboard", [110.0, 330.0], [2.56, 0.0, 0.0001, 1.7799]),
    ("plasterboard", [100.0, 400.0], [2.65, 0.0, 0.0002, 1.598]),
    ("wood", [0.001, 100.0], [1.99, 0.0, 0.0047, 1.0718]),
    ("wood", [110.0, 330.0], [1.82, 0.0, 0.004, 1.0761]),
    ("wood", [100.0, 400.0], [2.1183, 0.0, 0.0055, 1.1113]),
    ("glass", [0.1, 100.0], [6.31, 0.0, 0.0036, 1.3394]),
    ("glass", [220.0, 450.0], [5.79, 0.0, 0.0004, 1.658]),
    ("glass", [100.0, 400.0], [6.5767, 0.0, 0.0012, 1.4697]),
    ("clear_acrylic", [110.0, 330.0], [2.58, 0.0, 0.0001, 1.6524]),
    ("ceiling_board", [1.0, 100.0], [1.48, 0.0, 0.0011, 1.075]),
    ("ceiling_board", [220.0, 450.0], [1.52, 0.0, 0.0029, 1.029]),
    ("ceiling_board", [100.0, 400.0], [1.2567, 0.0, 0.00013, 1.454]),
    ("chipboard", [1.0, 100.0], [2.58, 0.0, 0.0217, 0.78]),
    ("chipboard", [100.0, 200.0], [2.16, 0.0, 0.0023, 1.359]),
    ("plywood", [1.0, 40.0], [2.71, 0.0, 0.33, 0.0]),
    ("plywood", [110.0, 330.0], [1.94, 0.0, 0.0067, 0.9982]),
    ("plywood", [100.0, 400.0], [2.17, 0.0, 0.0063, 1.045]),
    ("marble", [1.0, 60.0], [7.074, 0.0, 0.0055, 0.9262]),
    ("marble", [110.0, 330.0], [7.94, 0.0, 0.0001, 1.733]),
    ("marble", [100.0, 400.0], [8.62, 0.0, 0.0027, 1.15]),
    ("floorboard", [50.0, 100.0], [3.66, 0.0, 0.0044, 1.3515]),
    ("floorboard", [220.0, 300.0], [5.27, 0.0, 2.22e-17, 7.3413]),
    ("floorboard", [300.0, 400.0], [5.27, 0.0, 0.0003, 2.0298]),
    ("floorboard", [400.0, 450.0], [5.27, 0.0, 49.8726, 0.0]),
    ("floorboard", [100.0, 400.0], [3.1575, 0.0, 0.001675, 1.32775]),
    ("vinyl_tile", [1.0, 40.0], [3.62, 0.0, 0.0051, 0.8422]),
    ("carpet_tile", [1.0, 40.0], [2.08, 0.0, 0.0009, 0.82]),
    ("asphalt_concrete", [1.0, 40.0], [4.83, 0.0, 0.0108, 1.3969]),
    ("metal", [1.0, 100.0], [1.0, 0.0, 1e7, 0.0]),
    ("very_dry_ground", [1.0, 10.0], [3.0, 0.0, 0.00015, 2.52]),
    ("medium_dry_ground", [1.0, 10.0], [15.0, -0.1, 0.035, 1.63]),
    ("wet_ground", [1.0, 10.0], [30.0, -0.4, 0.15, 1.3]),
];

/// A material: a name from ITU-R P.2040-4, or one's own values.
///
/// ```
/// # use scrooge_geometry::Material;
/// let concrete = Material::itu("concrete").permittivity(5.5e9).unwrap();
/// assert_eq!(concrete.re, 5.24);
/// assert!(Material::itu("brick").permittivity(60e9).is_none()); // The table has no brick there.
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "a material is a name such as \"concrete\", or { permittivity = 4, conductivity = 0.02 }"
)]
#[non_exhaustive]
pub enum Material {
    /// One of [`Material::names`]. It is refused at frequencies for which the ITU gives no values.
    Named(String),
    /// The same values at every frequency.
    Own {
        /// The real relative permittivity, at least 1.
        permittivity: f64,
        /// In siemens per metre.
        conductivity: f64,
    },
}

impl Material {
    /// The ITU's material of that name, such as `concrete`, `brick`, `plasterboard`, `wood`, `glass` or `metal`.
    pub fn itu(name: impl Into<String>) -> Self {
        Self::Named(name.into())
    }

    /// A material that neither reflects nor lets anything through.
    pub fn absorber() -> Self {
        Self::Named(ABSORBER.into())
    }

    /// The names that are known: the ITU's, and `absorber`.
    pub fn names() -> impl Iterator<Item = &'static str> {
        ITU.chunk_by(|a, b| a.0 == b.0).map(|rows| rows[0].0).chain([ABSORBER])
    }

    /// The complex relative permittivity η = ε′ − jσ/(2πfε₀) of equation B1. `None` outside the ITU's ranges, for an
    /// unknown name and for the absorber.
    pub fn permittivity(&self, frequency_hz: f64) -> Option<Complex64> {
        let gigahertz = frequency_hz / 1e9;
        let (real, conductivity) = match self {
            Self::Own { permittivity, conductivity } => (*permittivity, *conductivity),
            Self::Named(name) => {
                let (.., [a, b, c, d]) = ITU
                    .iter()
                    .find(|(known, [low, high], _)| known == name && (low..=high).contains(&&gigahertz))?;
                (a * gigahertz.powf(*b), c * gigahertz.powf(*d))
            }
        };
        Some(Complex64::new(real, -conductivity / (TAU * frequency_hz * VACUUM_PERMITTIVITY)))
    }

    pub(crate) fn reflects(&self) -> bool {
        !matches!(self, Self::Named(name) if name == ABSORBER)
    }

    /// Whether nothing gets through at any frequency. 0.1 mm of the ITU's metal takes off 230 dB at 1 GHz.
    pub(crate) fn is_opaque(&self, thickness: f64) -> bool {
        matches!(self, Self::Named(name) if name == ABSORBER || (name == "metal" && thickness >= 1e-4))
    }

    /// What is wrong with it at any frequency, as the rest of a sentence about its key.
    pub(crate) fn problem(&self) -> Option<String> {
        match *self {
            Self::Named(ref name) if !Self::names().any(|known| known == name) => Some(format!(
                "is {name:?}, which is no ITU material; use one of {}, or {{ permittivity, conductivity }}",
                Self::names().collect::<Vec<_>>().join(", ")
            )),
            Self::Own { permittivity, .. } if !(1.0..=1e6).contains(&permittivity) => {
                Some(format!("has a relative permittivity of {permittivity}, which must be from 1 to 1e6"))
            }
            Self::Own { conductivity, .. } if !(0.0..=1e8).contains(&conductivity) => {
                Some(format!("has a conductivity of {conductivity} S/m, which must be from 0 to 1e8"))
            }
            _ => None,
        }
    }

    /// Likewise, for a frequency at which it has no permittivity.
    pub(crate) fn out_of_range(&self, frequency_hz: f64) -> String {
        let name = self.to_string();
        let ranges: Vec<_> = ITU
            .iter()
            .filter(|row| row.0 == name)
            .map(|(_, [low, high], _)| format!("{low} to {high}"))
            .collect();
        format!(
            "is {name}, which ITU-R P.2040 gives for {} GHz, not for {} GHz; use {{ permittivity, conductivity }}",
            ranges.join(" and "),
            frequency_hz / 1e9
        )
    }
}

impl fmt::Display for Material {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Named(name) => f.write_str(name),
            Self::Own { permittivity, conductivity } => {
                write!(f, "permittivity {permittivity}, {conductivity} S/m")
            }
        }
    }
}
