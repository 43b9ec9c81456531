//! What a scene's surroundings give without its panels, and where else a panel could hang.

use ndarray::{Array1, Array2};
use scrooge_geometry::Building;
use scrooge_kernels::{Interrupt, parallel};

use super::Layout;
use crate::propagation::Scaled;
use crate::radiation::power_decibels;
use crate::{LinkSpec, PanelSpec, Plane, Point, Result, Scene};

impl Scene {
    /// Its checked building, if it has one.
    pub fn building(&self) -> Option<&Building> {
        self.propagation.indoors().map(|indoors| indoors.building())
    }

    /// The SNR in dB that a point of a building would have with no panel there, from which a user's gain is measured:
    /// equation (B6). It is the sum of the paths' powers, so that a fade does not flatter the panel. `None` outside a
    /// building.
    ///
    /// There is no diffraction or scattering, so in deep shadow it is too low.
    pub fn unaided_snr_db(&self, point: Point) -> Option<f64> {
        let power =
            |antenna: &Self| Some(antenna.propagation.indoors()?.unaided_power(&antenna.layout, point));
        self.antennas().iter().map(power).sum::<Option<f64>>().map(power_decibels)
    }

    /// [`Self::unaided_snr_db`] at each pixel, in any scene with a link: (rows, columns).
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`](crate::Error::Invalid) if the scene has no direct path, so that there is nothing without its
    /// panels; otherwise as [`Radiation::map`](crate::Radiation::map).
    pub fn unaided_map(&self, plane: &Plane) -> Result<Array2<f64>> {
        if !self.spec().link.as_ref().is_some_and(|link: &LinkSpec| link.line_of_sight || link.wall_bounce) {
            let problem = "needs a direct path to compare with: a [building], or link.line_of_sight";
            return Err(crate::Error::invalid("a gain over no panel", problem));
        }
        let bare = self.edited(|spec| {
            (spec.panels, spec.elements.dead, spec.elements.stuck) = Default::default();
        })?;
        bare.radiate(&Array1::zeros(0))?.local_mean_map(plane)
    }

    /// For each receiver, the size of the field that each element of `probes` could send it: (receivers, elements).
    ///
    /// Probes are panels that are not there: they hide nothing, and may pass through walls. Coarse ones over whole walls
    /// show where a real one would be worth trying. Coupling and the elements' states are left out.
    ///
    /// # Errors
    ///
    /// If a probe is no valid panel, or the work is interrupted.
    pub fn survey(&self, probes: &[PanelSpec], receivers: &[Point]) -> Result<Array2<f64>> {
        let mut spec = self.spec().clone();
        (spec.panels, spec.locations) = (probes.to_vec(), None);
        let layout = Layout::new(spec)?;
        let antennas = [None].into_iter().chain(receivers.iter().copied().map(Some));
        let sizes = parallel::map(usize::MAX, antennas, |receiver| {
            Interrupt::check()?;
            let Scaled { values, scale } = self.propagation.survey(&layout, receiver)?;
            Ok(values.iter().map(|value| value.norm_sqr().sqrt() * scale).collect())
        });
        let sizes: Vec<Vec<f64>> = sizes.into_iter().collect::<Result<_>>()?;
        let (shape, factor) = ((receivers.len(), layout.element_count()), layout.reradiation().norm());
        Ok(Array2::from_shape_fn(shape, |(user, element)| {
            factor * sizes[0][element] * sizes[user + 1][element]
        }))
    }
}
