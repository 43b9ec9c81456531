//! `Radiation`.

use ndarray::{Array1, Array2, Zip};
use num_complex::Complex64;
use numpy::{Element, IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use scrooge_em_physics::{self as physics, Axis, Interrupt, Plane, Point, decibels};

use crate::error::{Result, invalid, warn, warn_of_model};
use crate::object::Object;
use crate::pickle::Recipe;
use crate::reflection::Reflection;
use crate::results::record;
use crate::{arrays, pictures, runner};

/// A scene in one configuration, with its coupling solved. `Scene.radiate` makes it.
#[pyclass(module = "scrooge_ris", frozen)]
pub(crate) struct Radiation {
    core: physics::Radiation,
    scene: physics::Scene,
    /// The Python object of that scene, from which a pickle radiates again.
    maker: Py<PyAny>,
    reflection: Reflection,
}

/// An array in the points' shape, or a scalar for one point.
fn like_points<'py, T: Element>(
    py: Python<'py>,
    values: Array1<T>,
    shape: Vec<usize>,
) -> Result<Object<'py>> {
    let array = values.into_shape_with_order(shape).map_err(invalid)?.into_pyarray(py);
    Ok(array.get_item(PyTuple::empty(py))?)
}

impl Radiation {
    pub fn new(maker: &Object<'_>, scene: &physics::Scene, reflection: Reflection) -> Result<Self> {
        let (core, warnings) = runner::run(maker.py(), || {
            let core = scene.radiate(reflection.view())?;
            Ok((core, reflection.warnings(scene.surface())))
        })?;
        warn(maker.py(), warnings)?;
        Ok(Self { core, scene: scene.clone(), maker: maker.clone().unbind(), reflection })
    }

    /// The fields and the points' shape. Of many doubtful points, only the first is warned of.
    fn at(
        &self,
        points: &Object<'_>,
        fields: impl FnOnce(&Array2<f64>) -> physics::Result<Array1<Complex64>> + Send,
    ) -> Result<(Array1<Complex64>, Vec<usize>)> {
        let (py, scene) = (points.py(), &self.scene);
        let (points, shape) = arrays::points(points, "points")?;
        let (fields, warnings) = runner::run(py, || {
            let fields = fields(&points)?;
            let near = arrays::rows(&points).find_map(|point| scene.point_warning(point));
            let loud = fields.iter().find_map(|&field| scene.snr_warning(decibels(field)));
            Ok((fields, [near, loud]))
        })?;
        warn_of_model(py, warnings.into_iter().flatten())?;
        Ok((fields, shape))
    }

    fn plane(&self, cut: [Option<f64>; 3], pixels: [usize; 2], extent: Option<[f64; 4]>) -> Result<Plane> {
        let (normal, offset) = match cut {
            [Some(x), None, None] => (Axis::X, x),
            [None, Some(y), None] => (Axis::Y, y),
            [None, None, Some(z)] => (Axis::Z, z),
            _ => return Err(invalid("give the plane by one of x, y and z, as in map(z=0.75)")),
        };
        let whole = Plane::through(&self.scene, normal, offset, 1)?;
        let (min, max) = match extent {
            Some([left, right, bottom, top]) => ([left, bottom], [right, top]),
            None => (whole.min(), whole.max()),
        };
        Ok(Plane::new(normal, offset, min, max, pixels)?)
    }
}

fn pixels(resolution: Option<&Object<'_>>) -> Result<[usize; 2]> {
    let Some(resolution) = resolution else { return Ok([256; 2]) };
    let counts = arrays::any_shape::<f64>(resolution, "resolution")?;
    match counts.iter().map(|&count| arrays::whole(count, "resolution")).collect::<Result<Vec<_>>>()?[..] {
        [both] => Ok([both; 2]),
        [cols, rows] => Ok([cols, rows]),
        _ => Err(invalid("resolution is one number, or (columns, rows)")),
    }
}

#[pymethods]
impl Radiation {
    /// The complex field at points of shape (..., 3). Its squared size is the SNR.
    fn field<'py>(&self, points: &Object<'py>) -> Result<Object<'py>> {
        let (fields, shape) = self.at(points, |points| self.core.fields(points))?;
        like_points(points.py(), fields, shape)
    }

    /// The part of the field that comes from the panels, at points of shape (..., 3).
    fn reflected_field<'py>(&self, points: &Object<'py>) -> Result<Object<'py>> {
        let one = |point: Point| Interrupt::check().and_then(|()| self.core.reflected_field(point));
        let (fields, shape) = self.at(points, |points| arrays::rows(points).map(one).collect())?;
        like_points(points.py(), fields, shape)
    }

    /// The SNR at points of shape (..., 3).
    fn snr_db<'py>(&self, points: &Object<'py>) -> Result<Object<'py>> {
        let (fields, shape) = self.at(points, |points| self.core.fields(points))?;
        like_points(points.py(), fields.mapv(decibels), shape)
    }

    /// A Map of the plane on which one of x, y and z has the given value.
    ///
    /// `resolution` is one number or (columns, rows), by default 256. `extent` is (left, right, bottom, top) in
    /// metres, by default the whole room. `progress(done, total)` is called now and then.
    ///
    /// `local_mean` adds the waves' powers, which leaves out fading. With `gain`, the map also has the gain over no panel.
    #[pyo3(signature = (*, x=None, y=None, z=None, resolution=None, extent=None, local_mean=false, gain=false, progress=None))]
    #[expect(clippy::too_many_arguments, reason = "they are Python's keywords")]
    fn map<'py>(
        &self,
        py: Python<'py>,
        x: Option<f64>,
        y: Option<f64>,
        z: Option<f64>,
        resolution: Option<&Object<'py>>,
        extent: Option<[f64; 4]>,
        local_mean: bool,
        gain: bool,
        progress: Option<Py<PyAny>>,
    ) -> Result<Object<'py>> {
        let plane = self.plane([x, y, z], pixels(resolution)?, extent)?;
        let (snr_db, field, gain_db) = runner::run_with_caller(py, |caller| {
            let unaided_db = gain.then(|| self.scene.unaided_map(&plane)).transpose()?;
            let (snr_db, field) = if local_mean {
                let snr_db = self.core.local_mean_map_with_progress(&plane, caller.progress(progress))?;
                let sizes = snr_db.mapv(|snr_db| Complex64::from(10f64.powf(snr_db / 20.0)));
                (snr_db, sizes)
            } else {
                let field = self.core.map_with_progress(&plane, caller.progress(progress))?;
                (field.mapv(decibels), field)
            };
            let gains = unaided_db.map(|unaided| {
                Zip::from(&snr_db).and(&unaided).map_collect(|&own, &unaided| physics::gain_db(own, unaided))
            });
            Ok((snr_db, field, gains))
        })?;
        let ([across, upward], [cols, rows]) = (plane.normal().others(), plane.pixels());
        record!(
            py,
            "Map",
            _outline = pictures::outline(py, &self.scene, plane.normal(), plane.offset())?,
            field = field.into_pyarray(py),
            snr_db = snr_db.into_pyarray(py),
            gain_db = gain_db.map(|gains| gains.into_pyarray(py)),
            axes = (across.to_string(), upward.to_string()),
            horizontal = PyArray1::from_iter(py, (0..cols).map(|col| plane.point(0, col)[across.index()])),
            vertical = PyArray1::from_iter(py, (0..rows).map(|row| plane.point(row, 0)[upward.index()])),
            extent = (plane.min()[0], plane.max()[0], plane.min()[1], plane.max()[1]),
        )
    }

    /// One panel's BeamPattern: its gain against azimuth and elevation, as a chamber would measure it.
    ///
    /// `range` is the distance from its centre in metres, by default the far field. `step` is in degrees, by default 1,
    /// or less for a narrow beam.
    #[pyo3(signature = (*, range=None, panel=0, step=None))]
    fn pattern<'py>(
        &self,
        py: Python<'py>,
        range: Option<f64>,
        panel: usize,
        step: Option<f64>,
    ) -> Result<Object<'py>> {
        let mut options = physics::PatternOptions::default();
        (options.range, options.panel, options.step_deg) = (range, panel, step);
        let pattern = runner::run(py, || Ok(self.core.beam_pattern(&options)?))?;
        let (row, col) = pattern.peak();
        record!(
            py,
            "BeamPattern",
            peak_deg = (pattern.azimuth_deg[col], pattern.elevation_deg[row]),
            azimuth_deg = pattern.azimuth_deg.into_pyarray(py),
            elevation_deg = pattern.elevation_deg.into_pyarray(py),
            gain_dbi = pattern.gain_dbi.into_pyarray(py),
        )
    }

    /// The field on each element, its neighbours' share included.
    #[getter]
    fn incident<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<Complex64>> {
        self.core.solution().incident().into_pyarray(py)
    }

    /// The sweeps that the coupling solver took; 0 without coupling.
    #[getter]
    fn sweeps(&self) -> usize {
        self.core.solution().convergence().sweeps
    }

    /// The residual at which the coupling solver stopped.
    #[getter]
    fn residual(&self) -> f64 {
        self.core.solution().convergence().residual
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Result<Recipe<'py>> {
        Ok((self.maker.bind(py).getattr("radiate")?, PyTuple::new(py, [self.reflection.to_python(py)])?))
    }

    fn __repr__(&self) -> String {
        let elements = self.scene.element_count();
        format!("<Radiation elements={elements} sweeps={} residual={:.1e}>", self.sweeps(), self.residual())
    }
}
