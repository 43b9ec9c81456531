//! How waves get from an antenna to the elements, and to another antenna.
//!
//! Everything here is in the kernels' sign, exp(+jkr). A scene converts what it takes from here to its own.

mod batch;
mod indoors;
mod room;
mod tile;

use std::fmt::Debug;
use std::sync::Arc;

use num_complex::Complex64;
use scrooge_kernels::{Backend, Phasors, algebra};

pub(crate) use self::batch::fields_in_batches;
use self::indoors::Indoors;
use self::room::Room;
pub(crate) use self::room::intercepted;
use crate::scene::Layout;
use crate::{Plane, Point, Result, Scene};

/// A wave on every element: `scale` times `values`, which stay near 1 so that single precision holds any range.
pub(crate) struct Scaled {
    pub values: Phasors,
    pub scale: f64,
}

impl Scaled {
    pub(crate) fn dark(elements: usize) -> Self {
        Self { values: Phasors::zeros(elements), scale: 1.0 }
    }
}

/// What the elements send out: `scale` times `values` is Γx, with the factor that equation 10 gives them all.
#[derive(Clone, Copy)]
pub(crate) struct Radiated<'a> {
    pub values: &'a Phasors,
    pub scale: Complex64,
}

/// The surroundings of a scene, prepared for its [`Layout`].
pub(crate) trait Propagation: Debug + Send + Sync + std::panic::RefUnwindSafe {
    /// eₙ of equation 3: the transmitter's wave on each element.
    fn illumination(&self, layout: &Layout) -> Scaled;

    /// gₙ of equation 7, times the cell's [aperture](Layout::aperture): the wave from each element to a point.
    fn departure(&self, layout: &Layout, point: Point) -> Scaled;

    /// The field that reaches a point without touching an element: D of equation 10, in units of the noise.
    fn direct(&self, layout: &Layout, point: Point) -> Complex64;

    /// The panels' field at a point: equation 8.
    fn reflected(&self, layout: &Layout, point: Point, radiated: Radiated<'_>) -> Complex64 {
        let Scaled { values, scale } = self.departure(layout, point);
        algebra::dots(Backend::current(), &[&values], radiated.values)[0] * scale * radiated.scale
    }

    /// The whole field at each pixel, row by row.
    fn map(
        &self,
        layout: &Layout,
        plane: &Plane,
        radiated: Radiated<'_>,
        progress: Progress<'_>,
    ) -> Result<Vec<Complex64>>;

    /// The local mean of its power: what each image of the transmitter and of the panels brings, added as powers.
    fn mean_map(
        &self,
        layout: &Layout,
        plane: &Plane,
        radiated: Radiated<'_>,
        progress: Progress<'_>,
    ) -> Result<Vec<f64>>;

    /// The departure to a receiver, or without one the illumination, of panels that hide nothing.
    fn survey(&self, probes: &Layout, receiver: Option<Point>) -> Result<Scaled> {
        Ok(receiver.map_or_else(|| self.illumination(probes), |point| self.departure(probes, point)))
    }

    /// Itself, if it is a building.
    fn indoors(&self) -> Option<&Indoors> {
        None
    }
}

/// Is told how many of how many pixels are done.
pub(crate) type Progress<'a> = &'a mut dyn FnMut(usize, usize);

/// The form of propagation that a scene asks for. What an `earlier` scene has traced is used where it still holds.
pub(crate) fn of(layout: &Layout, earlier: Option<&Scene>) -> Result<Arc<dyn Propagation>> {
    Ok(match &layout.spec.building {
        Some(building) => Arc::new(Indoors::new(layout, building, earlier)?),
        None => Arc::new(Room::new(layout)),
    })
}
