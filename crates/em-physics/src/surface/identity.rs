//! Telling one surface from another with as many elements.

use std::fmt::{self, Write};
use std::hash::{DefaultHasher, Hasher};

use crate::{CouplingSpec, ElementsSpec, Panel, SceneSpec};

/// The identity of a [`Surface`](crate::Surface): equal for two surfaces with the same frequency, geometry, link and
/// coupling.
///
/// So a scene and its codebook have the same. The elements' states and faults, the power model and the locations play
/// no part, and surfaces without geometry differ only by their size. It holds within one process; to store one, take a
/// codebook's fingerprint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SurfaceId {
    /// Of all that decides a channel.
    pub(crate) geometry: u64,
    /// Of what decides only the optimum: the coupling.
    coupling: u64,
}

impl SurfaceId {
    pub(crate) const NO_GEOMETRY: u64 = 0;

    pub(crate) fn of_scene(spec: &SceneSpec, panels: &[Panel]) -> Self {
        // What does not count is taken out, so that a new key counts unless someone says otherwise.
        let mut rest = spec.clone();
        (rest.locations, rest.power, rest.panels) = (None, None, Vec::new());
        (rest.elements, rest.coupling) = (ElementsSpec::default(), CouplingSpec::default());
        rest.phase_convention.get_or_insert_default();
        let ElementsSpec { incidence_exponent, departure_exponent, image_cosine, .. } = &spec.elements;
        Self {
            geometry: digest(&(rest, panels, incidence_exponent, departure_exponent, image_cosine)),
            coupling: digest(&(spec.coupling.strength > 0.0).then_some(&spec.coupling)),
        }
    }

    pub(crate) fn without_geometry(count: usize) -> Self {
        Self { geometry: Self::NO_GEOMETRY, coupling: count as u64 }
    }
}

/// Floats have no `Hash`, but their debug text is exact.
fn digest(value: &impl fmt::Debug) -> u64 {
    struct Sink(DefaultHasher);
    impl Write for Sink {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0.write(text.as_bytes());
            Ok(())
        }
    }
    let mut sink = Sink(DefaultHasher::new());
    write!(sink, "{value:?}").expect("hashing cannot fail");
    sink.0.finish()
}
