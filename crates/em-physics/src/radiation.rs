//! The field of one configuration, at points and on planes.

use ndarray::{Array1, Array2, ArrayView2, AsArray, Ix2};
use num_complex::Complex64;
use scrooge_kernels::layout::*;
use scrooge_kernels::{Phasors, check};

use crate::propagation::{Radiated, fields_in_batches};
use crate::{MAX_POINTS, PhaseConvention, Plane, Point, Result, Scene, Solution};

/// The lowest level that is reported, so that a field of 0 still has a finite SNR.
pub const FLOOR_DB: f64 = -400.0;

/// 10 log₁₀ |field|², which for a received field is its SNR; never under [`FLOOR_DB`].
pub fn decibels(field: Complex64) -> f64 {
    (20.0 * field.norm().log10()).max(FLOOR_DB)
}

/// How many dB an SNR is above that [without a panel](Scene::unaided_snr_db): equation (B6). It is infinite where only
/// a panel brings any field, and 0 where nothing does.
pub fn gain_db(snr_db: f64, unaided_snr_db: f64) -> f64 {
    if unaided_snr_db <= FLOOR_DB && snr_db > FLOOR_DB { f64::INFINITY } else { snr_db - unaided_snr_db }
}

pub(crate) fn power_decibels(power: f64) -> f64 {
    (10.0 * power.log10()).max(FLOOR_DB)
}

/// A scene in one configuration, from [`Scene::radiate`]: its field at points and on planes.
///
/// Fields are complex amplitudes in the scene's [sign](Scene::phase_convention), scaled so that |E|² is the SNR
/// (equations 8 to 10 of the model). Each is within equation 27 of its exact value.
///
/// With a transmit array, the field at a point is that of the beam that is matched to it, √Σₘ|Hₘ|², and has no phase.
/// [`Scene::antennas`] gives each antenna's own field.
///
/// ```
/// use scrooge_em_physics::{Axis, Configuration, Plane, Scene, decibels};
///
/// let scene = Scene::lab();
/// let radiation = scene.radiate(&Configuration::uniform(scene.surface().states(None)?, 256))?;
/// let plane = Plane::new(Axis::Z, 1.0, [0.5, -2.0], [3.0, 2.0], [25, 40])?;
/// let snr_db = radiation.map(&plane)?.mapv(decibels);
/// assert_eq!(snr_db.dim(), (40, 25));
/// assert!((snr_db[(30, 10)] - radiation.snr_db(plane.point(30, 10))?).abs() < 0.01);
/// # Ok::<(), scrooge_em_physics::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Radiation {
    scene: Scene,
    solution: Solution,
    /// Γx in the kernels' sign, if the scene has the other.
    conjugate: Option<Phasors>,
    /// Of each antenna, if there are several.
    array: Vec<Self>,
}

impl Radiation {
    pub(crate) fn new(scene: Scene, solution: Solution, array: Vec<Self>) -> Self {
        let sign = scene.phase_convention();
        let conjugate =
            (sign != PhaseConvention::Physics).then(|| sign.convert_all(solution.kernel_radiated().clone()));
        Self { scene, solution, conjugate, array }
    }

    /// The scene that radiates.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// The solved coupling behind it.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// The field E at a point in metres: equation 8, or with a link equation 10. |E|² is the SNR.
    ///
    /// # Errors
    ///
    /// As [`Scene::channel`].
    pub fn field(&self, point: Point) -> Result<Complex64> {
        self.check_point(point)?;
        Ok(self.total(point))
    }

    /// The part of [`Self::field`] that comes from the panels, without the direct paths.
    ///
    /// # Errors
    ///
    /// As [`Scene::channel`].
    pub fn reflected_field(&self, point: Point) -> Result<Complex64> {
        self.check_point(point)?;
        Ok(self.matched(|antenna| antenna.scene.phase_convention().convert(antenna.reflected(point))))
    }

    /// The SNR in dB at a point in metres: equation 9, but never under [`FLOOR_DB`].
    ///
    /// # Errors
    ///
    /// As [`Scene::channel`].
    pub fn snr_db(&self, point: Point) -> Result<f64> {
        self.field(point).map(decibels)
    }

    /// [`Self::field`] at each of (points, 3), on all threads.
    ///
    /// # Errors
    ///
    /// As [`Scene::channel`], for the first point that is refused; or if there are not three columns, or more than
    /// [`MAX_POINTS`] rows.
    pub fn fields<'a>(&self, points: impl AsArray<'a, f64, Ix2>) -> Result<Array1<Complex64>> {
        self.fields_with_progress(points, |_, _| ())
    }

    /// [`Self::fields`], telling `progress` how many of how many points are done.
    pub fn fields_with_progress<'a>(
        &self,
        points: impl AsArray<'a, f64, Ix2>,
        progress: impl FnMut(usize, usize),
    ) -> Result<Array1<Complex64>> {
        let points: ArrayView2<'a, f64> = points.into();
        check::length("a point", 3, points.ncols())?;
        check::at_most("points", points.nrows() as u128, MAX_POINTS)?;
        let point = |index: usize| [0, 1, 2].map(|axis| points[(index, axis)]);
        (0..points.nrows()).try_for_each(|index| self.check_point(point(index)))?;
        let field = |index| self.total(point(index));
        // Tracing a point of a building costs as much as a sum over very many elements.
        let cost = self.scene.element_count() + if self.scene.building().is_some() { 500_000 } else { 0 };
        fields_in_batches(points.nrows(), cost, field, progress).map(Array1::from)
    }

    /// [`Self::field`] at the middle of each pixel: (rows, columns), with row 0 at the plane's smallest coordinate. A
    /// panel adds nothing to a pixel in its own plane.
    ///
    /// It is as accurate as [`Self::fields`], and for many pixels several times as fast.
    ///
    /// # Errors
    ///
    /// [`Error::BadPoint`](crate::Error::BadPoint) if the plane reaches too far for a phase to be known.
    #[doc(alias("radio map", "coverage map"))]
    pub fn map(&self, plane: &Plane) -> Result<Array2<Complex64>> {
        self.map_with_progress(plane, |_, _| ())
    }

    /// [`Self::map`], telling `progress` how many of how many pixels are done.
    pub fn map_with_progress(
        &self,
        plane: &Plane,
        mut progress: impl FnMut(usize, usize),
    ) -> Result<Array2<Complex64>> {
        let shape = self.checked_shape(plane)?;
        if !self.array.is_empty() {
            let powers = self.array_powers(shape, &mut progress, |antenna| {
                Ok(antenna.map(plane)?.mapv(|field| field.norm_sqr()))
            })?;
            return Ok(powers.mapv(|power| power.sqrt().into()));
        }
        let mut fields =
            self.scene.propagation.map(&self.scene.layout, plane, self.radiated(), &mut progress)?;
        let sign = self.scene.phase_convention();
        fields.iter_mut().for_each(|field| *field = sign.convert(*field));
        Ok(Array2::from_shape_vec(shape, fields).expect("there is a field for each pixel"))
    }

    /// The SNR in dB at each pixel without fading, laid out as by [`Self::map`]: equation (B7).
    ///
    /// What each image of the transmitter and of the panels brings is added as a power, which is the mean over a few
    /// wavelengths around the pixel. The panels' beams stay. Where pixels are further apart than half a wavelength,
    /// [`Self::map`] shows speckle and this does not.
    ///
    /// # Errors
    ///
    /// As [`Self::map`].
    pub fn local_mean_map(&self, plane: &Plane) -> Result<Array2<f64>> {
        self.local_mean_map_with_progress(plane, |_, _| ())
    }

    /// [`Self::local_mean_map`], telling `progress` how many of how many pixels are done.
    pub fn local_mean_map_with_progress(
        &self,
        plane: &Plane,
        mut progress: impl FnMut(usize, usize),
    ) -> Result<Array2<f64>> {
        let shape = self.checked_shape(plane)?;
        if !self.array.is_empty() {
            let own = |antenna: &Self| {
                Ok(antenna
                    .local_mean_map(plane)?
                    .mapv(|snr_db| if snr_db > FLOOR_DB { 10f64.powf(snr_db / 10.0) } else { 0.0 }))
            };
            return Ok(self.array_powers(shape, &mut progress, own)?.mapv_into(power_decibels));
        }
        let powers =
            self.scene.propagation.mean_map(&self.scene.layout, plane, self.radiated(), &mut progress)?;
        Ok(Array2::from_shape_vec(shape, powers)
            .expect("there is a power for each pixel")
            .mapv_into(power_decibels))
    }

    fn checked_shape(&self, plane: &Plane) -> Result<(usize, usize)> {
        let [cols, rows] = plane.pixels();
        self.scene.layout.check_range(plane.point(0, 0))?;
        self.scene.layout.check_range(plane.point(rows - 1, cols - 1))?;
        Ok((rows, cols))
    }

    fn check_point(&self, point: Point) -> Result<()> {
        self.scene.antennas().iter().try_for_each(|antenna| antenna.layout.check_point(point))
    }

    /// The sum of a map of powers over the antennas.
    fn array_powers(
        &self,
        shape: (usize, usize),
        progress: &mut dyn FnMut(usize, usize),
        powers: impl Fn(&Self) -> Result<Array2<f64>>,
    ) -> Result<Array2<f64>> {
        let mut sum = Array2::zeros(shape);
        for (done, antenna) in (1..).zip(&self.array) {
            sum += &powers(antenna)?;
            progress(sum.len() * done / self.array.len(), sum.len());
        }
        Ok(sum)
    }

    /// The one antenna's field, or an array's with its beam matched.
    fn matched(&self, field: impl Fn(&Self) -> Complex64) -> Complex64 {
        if self.array.is_empty() {
            return field(self);
        }
        self.array.iter().map(|antenna| field(antenna).norm_sqr()).sum::<f64>().sqrt().into()
    }

    /// In the scene's sign.
    fn total(&self, point: Point) -> Complex64 {
        self.matched(|antenna| {
            let Scene { propagation, layout, .. } = &antenna.scene;
            layout.convention().convert(antenna.reflected(point) + propagation.direct(layout, point))
        })
    }

    /// In the kernels' sign.
    fn reflected(&self, point: Point) -> Complex64 {
        self.scene.propagation.reflected(&self.scene.layout, point, self.radiated())
    }

    pub(crate) fn radiated(&self) -> Radiated<'_> {
        Radiated {
            values: self.conjugate.as_ref().unwrap_or(self.solution.kernel_radiated()),
            scale: self.scene.layout.reradiation() * self.scene.surface().illumination_scale(),
        }
    }
}
