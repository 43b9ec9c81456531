//! The sign of a phase.

use std::fmt;

use num_complex::Complex64;
use scrooge_kernels::Phasors;
use serde::{Deserialize, Serialize};

/// Whether a longer path adds to a wave's phase or takes from it.
///
/// Both describe the same waves, and each one's phasors are the complex conjugates of the other's. The choice matters
/// as soon as phases come from elsewhere or go to a real panel: states that were measured in one sign and used in the
/// other send the beam to the mirrored direction.
///
/// A scene's convention holds for all of its states, configurations, codebook entries, channels and fields. Ideal
/// state s is exp(j2πs/2ᵇ) in either.
///
/// ```
/// use scrooge_em_physics::{PhaseConvention, Scene, SceneSpec};
///
/// let mut spec = SceneSpec::lab();
/// spec.phase_convention = Some(PhaseConvention::Engineering);
/// let (analyser, paper) = (Scene::new(spec)?, Scene::lab());
/// assert_eq!(analyser.surface().illumination()[0], paper.surface().illumination()[0].conj());
/// # Ok::<(), scrooge_em_physics::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[doc(alias("sign", "time convention"))]
pub enum PhaseConvention {
    /// An outgoing wave is exp(+jkr)/r, as in the paper.
    #[default]
    Physics,
    /// An outgoing wave is exp(−jkr)/r, as for network analysers, MATLAB, Sionna and most textbooks.
    Engineering,
}

impl PhaseConvention {
    /// From the kernels' sign, which is the physicists', to this one; and back, since it is its own inverse.
    pub(crate) fn convert(self, value: Complex64) -> Complex64 {
        if self == Self::Engineering { value.conj() } else { value }
    }

    pub(crate) fn convert_all(self, mut values: Phasors) -> Phasors {
        if self == Self::Engineering {
            values.im.iter_mut().for_each(|im| *im = -*im);
        }
        values
    }
}

impl fmt::Display for PhaseConvention {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Engineering { "engineering" } else { "physics" })
    }
}
