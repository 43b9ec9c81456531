//! A checked scene.

mod layout;
mod mirror;
mod paths;
mod warning;

use std::sync::Arc;

use ndarray::{Array2, ArrayView2};
use scrooge_kernels::layout::*;

use self::layout::Layout;
pub use self::warning::Warning;
use crate::coupling::Coupling;
use crate::hardware::Hardware;
use crate::{Channel, Error, Panel, Point, Radiation, Reflection, Result, SceneSpec, Solver, Surface};

/// Panels, a transmitter and perhaps a room, checked and lit. Clones share their data.
#[derive(Clone, Debug)]
pub struct Scene {
    pub(crate) layout: Arc<Layout>,
    surface: Surface,
}

impl Scene {
    /// Checks a description and finds the illumination of every element.
    pub fn new(spec: SceneSpec) -> Result<Self> {
        let layout = Layout::new(spec)?;
        let spec = &layout.spec;
        let hardware = Hardware::new(&spec.elements, layout.element_count())?;
        let coupling = Coupling::new(&spec.coupling, &layout.panels, layout.wavelength)?;
        let (panel, sum) = coupling.strongest();
        let sum = sum * hardware.largest_amplitude();
        if sum >= 1.0 {
            // Rounded down, so that every strength under the one that the message prints will do.
            let largest = (spec.coupling.strength / sum * 1e4).floor() / 1e4;
            return Err(Error::NoContraction { panel, sum, largest });
        }
        let shapes = layout.panels.iter().map(|panel| (panel.rows(), panel.cols())).collect();
        let surface = Surface::new(shapes, layout.illumination()?, coupling, hardware, spec.power.as_ref())?;
        Ok(Self { layout: Arc::new(layout), surface })
    }

    /// The same scene, solved with other limits.
    pub fn with_solver(&self, solver: Solver) -> Result<Self> {
        Ok(Self { layout: self.layout.clone(), surface: self.surface.with_solver(solver)? })
    }

    /// The description that it was made from.
    pub fn spec(&self) -> &SceneSpec {
        &self.layout.spec
    }

    /// Its elements, without their geometry.
    pub fn surface(&self) -> &Surface {
        &self.surface
    }

    /// The wavelength, in metres.
    pub fn wavelength(&self) -> f64 {
        self.layout.wavelength
    }

    /// Its panels.
    pub fn panels(&self) -> &[Panel] {
        &self.layout.panels
    }

    /// The number of elements.
    pub fn element_count(&self) -> usize {
        self.surface.element_count()
    }

    /// Where each element is: a row of x, y and z for each.
    pub fn element_positions(&self) -> Array2<f64> {
        let positions: Vec<Point> = self.panels().iter().flat_map(Panel::positions).collect();
        Array2::from(positions)
    }

    /// The locations that the description gives, a row for each; none if it gives none.
    pub fn locations(&self) -> ArrayView2<'_, f64> {
        ArrayView2::from(&self.layout.locations[..])
    }

    /// The smallest and largest corner of the room or, in free space, of all that the scene holds.
    pub fn bounds(&self) -> [Point; 2] {
        self.layout.bounds()
    }

    /// Refuses a point where no receiver can stand: outside the room, or where the field is infinite.
    pub fn check_position(&self, point: Point) -> Result<()> {
        self.layout.check_position(point)
    }

    /// The distance from a point to the nearest element, in metres.
    pub fn clearance(&self, point: Point) -> f64 {
        self.layout.nearest_element(point).1 * self.wavelength()
    }

    /// The channel to a receiver at `point`, which may be outside the room.
    pub fn channel(&self, point: Point) -> Result<Channel> {
        self.layout.check_point(point)?;
        let (values, scale) = self.layout.departure(point);
        let scale = self.layout.reradiation() * scale * self.surface.illumination_scale();
        Ok(Channel::from_kernel(values, scale, self.layout.bypass(point)))
    }

    /// Solves the coupling for a configuration, after which its field can be had anywhere.
    pub fn radiate<'a>(&self, reflection: impl Into<Reflection<'a>>) -> Result<Radiation> {
        Ok(Radiation::new(self.clone(), self.surface.solve(reflection)?))
    }

    /// The received power that an SNR stands for, or `None` without a link.
    pub fn power_dbm(&self, snr_db: f64) -> Option<f64> {
        self.spec().link.as_ref().map(|link| snr_db + link.noise_dbm)
    }
}
