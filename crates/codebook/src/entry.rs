//! What is best for one location.

use std::sync::Arc;

use ndarray::{ArrayView1, AsArray};
use scrooge_kernels::layout::*;
use scrooge_kernels::{Floats, check, wrap};

use crate::Result;

/// The best continuous phases for one location, how much each element matters to it, and the SNR that they
/// reach. Clones share their data.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    phases: Arc<Floats>,
    influence: Arc<Floats>,
    snr_db: f64,
}

impl Entry {
    /// An entry of your own: for each element a phase in radians and an influence from 0 to 1, and the SNR in dB that
    /// the phases reach.
    ///
    /// # Errors
    ///
    /// If the arrays are empty or differ in length, or a value is out of range or not finite.
    pub fn new<'a>(
        phases: impl AsArray<'a, f64>,
        influence: impl AsArray<'a, f64>,
        snr_db: f64,
    ) -> Result<Self> {
        let (phases, influence): (ArrayView1<'a, f64>, ArrayView1<'a, f64>) =
            (phases.into(), influence.into());
        check::positive("the number of elements", phases.len() as f64)?;
        check::length("influence", phases.len(), influence.len())?;
        check::finite("phases", phases.iter().map(|phase| phase.is_finite()))?;
        check::finite("snr_db", [snr_db.is_finite()])?;
        if let Some(element) = influence.iter().position(|value| !(0.0..=1.0).contains(value)) {
            check::within(&format!("the influence of element {element}"), influence[element], 0.0..=1.0)?;
        }
        let phases = Floats::from_values(phases.iter().map(|&phase| wrap(phase) as f32));
        Ok(Self::from_kernel(
            phases,
            Floats::from_values(influence.iter().map(|&value| value as f32)),
            snr_db,
        ))
    }

    pub(crate) fn from_kernel(phases: Floats, influence: Floats, snr_db: f64) -> Self {
        Self { phases: Arc::new(phases), influence: Arc::new(influence), snr_db }
    }

    /// Whether no field arrives, over the surface or past it.
    pub(crate) fn is_unreached(&self) -> bool {
        self.snr_db <= scrooge_em_physics::FLOOR_DB
    }

    /// Whether any element matters to it. If none does, at most the direct paths reach its location.
    pub fn is_seen_by_panels(&self) -> bool {
        self.influence.iter().any(|&influence| influence > 0.0)
    }

    /// Each element's best continuous phase (equations 17 and 18), in radians from −π to π and in the scene's sign.
    pub fn phases(&self) -> ArrayView1<'_, f32> {
        ArrayView1::from(&self.phases[..])
    }

    /// How much each element matters to this location, from 0 to 1: equation 19.
    pub fn influence(&self) -> ArrayView1<'_, f32> {
        ArrayView1::from(&self.influence[..])
    }

    /// The SNR that the phases reach with ideal elements, but for those that are dead or stuck.
    pub fn snr_db(&self) -> f64 {
        self.snr_db
    }

    /// The number of elements.
    pub fn element_count(&self) -> usize {
        self.phases.len()
    }
}

impl EntryLayout for Entry {
    fn kernel_phases(&self) -> &Floats {
        &self.phases
    }

    fn kernel_influence(&self) -> &Floats {
        &self.influence
    }
}
