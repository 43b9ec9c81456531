//! A checked scene.

mod array;
mod building_warning;
mod layout;
mod light;
mod surroundings;
mod warning;

use std::sync::Arc;

use ndarray::{Array2, ArrayView2};
use scrooge_kernels::layout::*;

pub(crate) use self::layout::{Layout, SLACK};
pub use self::warning::Warning;
use crate::coupling::Coupling;
use crate::hardware::Hardware;
use crate::propagation::{self, Propagation, Scaled};
use crate::surface::SurfaceId;
use crate::{
    Channel, Error, Panel, PhaseConvention, Pitch, Point, Radiation, Reflection, Result, SceneSpec, Solver,
    Surface,
};

/// Panels, a transmitter and their surroundings, checked and lit. Clones share their data.
///
/// It answers two questions: how the elements reach a receiver ([`Self::channel`]), and what field a configuration
/// makes ([`Self::radiate`]). Lengths are in metres, and phases have its [sign](Self::phase_convention).
///
/// ```
/// use scrooge_em_physics::{Configuration, Scene};
///
/// let scene = Scene::lab();
/// let mirror = Configuration::uniform(scene.surface().states(None)?, scene.element_count());
/// let radiation = scene.radiate(&mirror)?;
/// // A panel with all elements alike reflects as a mirror does.
/// assert!(radiation.snr_db([2.0, 1.2, 1.0])? > radiation.snr_db([2.0, -0.2, 1.0])? + 10.0);
/// # Ok::<(), scrooge_em_physics::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Scene {
    pub(crate) layout: Arc<Layout>,
    pub(crate) propagation: Arc<dyn Propagation>,
    surface: Surface,
    /// One for each antenna, or none if there is a single antenna.
    array: Arc<[Self]>,
}

impl Scene {
    /// Checks a description and finds the illumination of every element: equation 3 of the model.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] names the key that is out of range or misplaced. [`Error::NoContraction`] if the coupling
    /// is too strong (equation 6), and [`Error::Unlit`] if the transmitter lights no element.
    pub fn new(spec: SceneSpec) -> Result<Self> {
        Self::lit(Layout::new(spec)?, None)
    }

    /// The scene of an edited description, with this one's solver limits. It is the same as from [`Self::new`], but in
    /// a building quicker, since what still holds is not traced again.
    ///
    /// # Errors
    ///
    /// As [`Self::new`].
    pub fn edited(&self, edit: impl FnOnce(&mut SceneSpec)) -> Result<Self> {
        let mut spec = self.spec().clone();
        edit(&mut spec);
        Self::lit(Layout::new(spec)?, Some(self))?.with_solver(self.surface.solver())
    }

    fn lit(layout: Layout, earlier: Option<&Self>) -> Result<Self> {
        let propagation = propagation::of(&layout, earlier)?;
        let (spec, convention) = (&layout.spec, layout.convention());
        let hardware = Hardware::new(&spec.elements, layout.element_count())?;
        let coupling = Coupling::new(&spec.coupling, &layout.panels, layout.wavelength, convention)?;
        let (panel, sum) = coupling.strongest();
        let sum = sum * hardware.largest_amplitude();
        if sum >= 1.0 {
            // Rounded down, so that every strength under the one that the message prints will do.
            let largest = (spec.coupling.strength / sum * 1e4).floor() / 1e4;
            return Err(Error::NoContraction { panel, sum, largest });
        }
        let shapes = layout.panels.iter().map(|panel| (panel.rows(), panel.cols())).collect();
        let Scaled { values, scale } = match light::normalised(propagation.illumination(&layout)) {
            Some(light) => light,
            // A panel in a wall's shadow is a result, and no mistake.
            None if spec.building.is_some() || layout.panels.is_empty() => {
                Scaled::dark(layout.element_count())
            }
            None => return Err(Error::Unlit),
        };
        let (id, illumination) =
            (SurfaceId::of_scene(spec, &layout.panels), (convention.convert_all(values), scale));
        let surface = Surface::new(id, shapes, illumination, coupling, hardware, spec.power.as_ref())?;
        Self { layout: Arc::new(layout), propagation, surface, array: Arc::new([]) }.with_array()
    }

    /// The same hardware at another frequency, in hertz: a pitch that was left out stays a quarter of the *first*
    /// wavelength, and the states stay as they are. It takes the same configurations, and has no band.
    ///
    /// # Errors
    ///
    /// As [`Self::new`]; the coupling is stronger at a lower frequency, and may no longer contract.
    pub fn at_frequency(&self, frequency_hz: f64) -> Result<Self> {
        self.edited(|spec| {
            (spec.frequency_hz, spec.band) = (frequency_hz, None);
            if !self.array.is_empty() {
                spec.transmitter.pitch.get_or_insert(Pitch::Square(self.wavelength() / 2.0));
            }
            for (given, panel) in spec.panels.iter_mut().zip(self.panels()) {
                given.pitch.get_or_insert(Pitch::Square(panel.pitch()[0]));
            }
        })
    }

    /// The same scene, with other limits on the coupling solver. A codebook that is compiled from it keeps them.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if a limit is out of range.
    pub fn with_solver(&self, solver: Solver) -> Result<Self> {
        let array = self.array.iter().map(|antenna| antenna.with_solver(solver)).collect::<Result<_>>()?;
        Ok(Self { surface: self.surface.with_solver(solver)?, array, ..self.clone() })
    }

    /// The description that it was made from.
    pub fn spec(&self) -> &SceneSpec {
        &self.layout.spec
    }

    /// Its elements, without their geometry.
    pub fn surface(&self) -> &Surface {
        &self.surface
    }

    /// The sign of all its phases, whether the description states it or not.
    pub fn phase_convention(&self) -> PhaseConvention {
        self.layout.convention()
    }

    /// The wavelength, in metres.
    pub fn wavelength(&self) -> f64 {
        self.layout.wavelength
    }

    /// The width of its band in hertz, if it has one.
    pub fn band_width_hz(&self) -> Option<f64> {
        self.spec().band.as_ref().map(|band| band.width_hz)
    }

    /// Its panels.
    pub fn panels(&self) -> &[Panel] {
        &self.layout.panels
    }

    /// The number of elements.
    pub fn element_count(&self) -> usize {
        self.surface.element_count()
    }

    /// Where each element is, in metres: (elements, 3). They are numbered panel by panel, in reading order as seen
    /// from the front.
    pub fn element_positions(&self) -> Array2<f64> {
        let positions: Vec<Point> = self.panels().iter().flat_map(Panel::positions).collect();
        Array2::from(positions)
    }

    /// The places for a codebook's entries that the description gives, in metres: (locations, 3), perhaps with no
    /// rows.
    pub fn locations(&self) -> ArrayView2<'_, f64> {
        ArrayView2::from(&self.layout.locations[..])
    }

    /// The smallest and largest corner of the room or, without one, of all that the scene holds.
    pub fn bounds(&self) -> [Point; 2] {
        self.layout.bounds(self.building().and_then(|building| building.bounds()).as_slice().as_flattened())
    }

    /// Checks that a receiver can stand at a point.
    ///
    /// # Errors
    ///
    /// [`Error::OutsideRoom`], or as [`Self::channel`].
    pub fn check_position(&self, point: Point) -> Result<()> {
        self.array.iter().try_for_each(|antenna| antenna.layout.check_point(point))?;
        self.layout.check_position(point)
    }

    /// The distance from a point to the nearest element, in metres.
    pub fn clearance(&self, point: Point) -> f64 {
        self.layout.nearest_element(point).1 * self.wavelength()
    }

    /// The channel to a receiver at `point`, in metres: gₙ of equation 7 for each element, and with a link the direct
    /// part of equation 10. The point may be outside the room.
    ///
    /// It costs one pass over the elements, and then serves any number of configurations. With an array it is that of
    /// one antenna at the array's centre; [`Self::channels`] has the real antennas'.
    ///
    /// # Errors
    ///
    /// [`Error::OnElement`] or [`Error::OnTransmitter`] where the field is infinite, and [`Error::BadPoint`] for a
    /// point that is not finite.
    pub fn channel(&self, point: Point) -> Result<Channel> {
        self.layout.check_point(point)?;
        let Scaled { values, scale } = self.propagation.departure(&self.layout, point);
        let scale = self.layout.reradiation() * scale * self.surface.illumination_scale();
        let (sign, direct) = (self.phase_convention(), self.propagation.direct(&self.layout, point));
        let channel =
            Channel::from_kernel(sign.convert_all(values), sign.convert(scale), sign.convert(direct));
        Ok(channel.of_surface(self.surface.id()))
    }

    /// Solves the coupling (equation 5) for a [`Configuration`](crate::Configuration) or for any reflection
    /// coefficients, one for each element. The field can then be had anywhere.
    ///
    /// # Errors
    ///
    /// As [`Surface::solve`].
    pub fn radiate<'a>(&self, reflection: impl Into<Reflection<'a>>) -> Result<Radiation> {
        let reflection = reflection.into();
        let array = self.array.iter().map(|antenna| antenna.radiate(reflection)).collect::<Result<_>>()?;
        Ok(Radiation::new(self.clone(), self.surface.solve(reflection)?, array))
    }

    /// The received power in dBm that an SNR in dB stands for (equation 11), or `None` without a link.
    pub fn power_dbm(&self, snr_db: f64) -> Option<f64> {
        self.spec().link.as_ref().map(|link| snr_db + link.noise_dbm)
    }
}
