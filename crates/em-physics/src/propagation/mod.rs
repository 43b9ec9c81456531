//! How waves get from an antenna to the elements, and to another antenna.
//!
//! Everything here is in the kernels' sign, exp(+jkr). A scene converts what it takes from here to its own.

mod batch;
mod mirror;
mod room;

use std::fmt::Debug;
use std::sync::Arc;

use num_complex::Complex64;
use scrooge_kernels::{Backend, Phasors, algebra};

pub(crate) use self::batch::fields_in_batches;
use self::room::Room;
pub(crate) use self::room::intercepted;
use crate::scene::Layout;
use crate::{Plane, Point, Result};

/// A wave on every element: `scale` times `values`, which stay near 1 so that single precision holds any range.
pub(crate) struct Scaled {
    pub values: Phasors,
    pub scale: f64,
}

/// What the elements send out: `scale` times `values` is Γx, with the factor that equation 10 gives them all.
#[derive(Clone, Copy)]
pub(crate) struct Radiated<'a> {
    pub values: &'a Phasors,
    pub scale: Complex64,
}

/// The surroundings of a scene. One serves every frequency and antenna of the same hardware, each of which has its
/// own [`Layout`].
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

    /// The whole field at each pixel, row by row. `progress` is told how many of how many are done.
    fn map(
        &self,
        layout: &Layout,
        plane: &Plane,
        radiated: Radiated<'_>,
        progress: &mut dyn FnMut(usize, usize),
    ) -> Result<Vec<Complex64>>;
}

/// The form of propagation that a scene asks for.
pub(crate) fn of(layout: &Layout) -> Result<Arc<dyn Propagation>> {
    Ok(Arc::new(Room::new(layout)))
}
