//! One panel's gain against angle.

use std::f64::consts::PI;

use ndarray::{Array1, Array2};
use num_complex::Complex64;
use scrooge_kernels::layout::*;
use scrooge_kernels::vector::distance;
use scrooge_kernels::wave::Wave;
use scrooge_kernels::{Backend, check};

use crate::propagation::fields_in_batches;
use crate::{Error, Panel, Radiation, Result, decibels};

/// The steps that are chosen from, in degrees. Each divides 90°.
const STEPS_DEG: [f64; 4] = [1.0, 0.5, 0.25, 0.2];

/// In the panel's own plane nothing is radiated, so the last direction is taken just before it.
const GRAZING_DEG: f64 = 89.999;

/// Which [`BeamPattern`] is wanted. The default is the first panel's, in the far field.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PatternOptions {
    /// The panel, counted from 0.
    pub panel: usize,
    /// The distance from its centre in metres, or `None` for the far field.
    pub range: Option<f64>,
    /// Degrees between directions, from 0.1 to 90. By default 1, or down to 0.2 for a panel with a narrow beam.
    pub step_deg: Option<f64>,
}

/// A panel's gain over the half-space in front of it, as a chamber would measure it: what it radiates meets no wall.
///
/// The gain is that of a reflectarray, 4πr² times the power density over the power that falls on the panel: equation
/// (28) of the model. A lossless panel of area A that is lit evenly and aimed straight ahead has 4πA/λ². Angles are
/// those of [`Panel::point_toward`].
///
/// ```
/// use scrooge_em_physics::{Configuration, PatternOptions, Scene};
///
/// let scene = Scene::lab();
/// let mirror = scene.radiate(&Configuration::uniform(scene.surface().states(None)?, 256))?;
/// let pattern = mirror.beam_pattern(&PatternOptions::default())?;
/// // The horn stands 31° to the left, so a mirror sends its wave to the right.
/// assert!((pattern.azimuth_deg[pattern.peak().1] - 31.0).abs() <= 2.0);
/// # Ok::<(), scrooge_em_physics::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[doc(alias("radiation pattern", "array factor", "far field"))]
pub struct BeamPattern {
    /// Of each column, rising from −90 to 90.
    pub azimuth_deg: Array1<f64>,
    /// Of each row, rising from −90 to 90.
    pub elevation_deg: Array1<f64>,
    /// (elevations, azimuths).
    pub gain_dbi: Array2<f64>,
    /// The distance at which it was taken in metres, or `None` for the far field.
    pub range: Option<f64>,
}

impl BeamPattern {
    /// The row and column of the largest gain. Of several within 0.01 dB, as on the cone of a single row of elements,
    /// it is the one nearest to level.
    pub fn peak(&self) -> (usize, usize) {
        let most = self.gain_dbi.iter().copied().fold(f64::MIN, f64::max);
        let rank = |&((row, _), &gain): &((usize, usize), &f64)| (self.elevation_deg[row].abs(), -gain);
        let peaks = self.gain_dbi.indexed_iter().filter(|(_, gain)| **gain >= most - 0.01);
        peaks
            .min_by(|a, b| rank(a).partial_cmp(&rank(b)).expect("gains are finite"))
            .map_or((0, 0), |peak| peak.0)
    }
}

impl Radiation {
    /// One panel's gain against azimuth and elevation.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if there is no such panel or it is not lit, or the range or the step is out of range.
    pub fn beam_pattern(&self, options: &PatternOptions) -> Result<BeamPattern> {
        let (scene, radiated) = (self.scene(), self.radiated().values);
        if scene.antennas().len() > 1 {
            return Err(Error::invalid(
                "transmitter.rows",
                "and cols make an array, but a panel's beam pattern is that for one antenna",
            ));
        }
        let Some(panel) = scene.panels().get(options.panel) else {
            let problem =
                format!("is {}, but the scene has {}, counted from 0", options.panel, scene.panels().len());
            return Err(Error::invalid("`panel`", problem));
        };
        let (wavelength, light) = (scene.wavelength(), scene.surface().kernel_illumination());
        let caught: f64 = panel.elements().map(|element| light.get(element).norm_sqr()).sum();
        if caught == 0.0 {
            return Err(Error::invalid(
                format!("panel {}", options.panel),
                "is not lit, so it has no pattern",
            ));
        }
        let (angles, range) =
            (angles(panel, wavelength, options.step_deg)?, range(panel, wavelength, options.range)?);
        let scale = (4.0 * PI * panel.cell_area() / caught).sqrt() * range / wavelength.powi(2);
        let amplitude = |index: usize| {
            let [elevation, azimuth] = [index / angles.len(), index % angles.len()]
                .map(|step| angles[step].clamp(-GRAZING_DEG, GRAZING_DEG).to_radians());
            let view = panel.view(panel.point_toward(azimuth, elevation, range), wavelength);
            Wave::new(view, scene.spec().elements.departure_exponent).map_or(Complex64::ZERO, |wave| {
                wave.sum(Backend::current(), radiated, panel.elements().start) * wave.peak() * scale
            })
        };
        let amplitudes =
            fields_in_batches(angles.len().pow(2), panel.elements().len(), amplitude, |_, _| ())?;
        let gain = |(row, col)| decibels(amplitudes[row * angles.len() + col]);
        let gain_dbi = Array2::from_shape_fn((angles.len(), angles.len()), gain);
        Ok(BeamPattern { azimuth_deg: angles.clone(), elevation_deg: angles, gain_dbi, range: options.range })
    }
}

fn angles(panel: &Panel, wavelength: f64, step_deg: Option<f64>) -> Result<Array1<f64>> {
    let beam_width_deg = (wavelength / panel.size()[0].max(panel.size()[1])).to_degrees();
    let suitable = STEPS_DEG.into_iter().find(|step| 3.0 * step <= beam_width_deg);
    let step_deg = step_deg.or(suitable).unwrap_or(STEPS_DEG[STEPS_DEG.len() - 1]);
    check::within("`step`", step_deg, 0.1..=90.0)?;
    let last = (90.0 / step_deg + 1e-9) as i32;
    Ok((-last..=last).map(|step| (f64::from(step) * step_deg * 1e9).round() / 1e9).collect())
}

fn range(panel: &Panel, wavelength: f64, given: Option<f64>) -> Result<f64> {
    let reach = distance(panel.corners()[0], panel.center());
    // So far that the wave's curvature across the panel is a thousandth of a radian.
    let far = (3e3 * reach * reach / wavelength).max(1e4 * reach);
    match given {
        Some(range) if !(range > reach && range <= 1e9 * wavelength) => Err(Error::invalid(
            "`range`",
            format!(
                "is {range} m, but must be beyond the panel's corners at {reach:.3} m, and under 1e9 wavelengths"
            ),
        )),
        _ => Ok(given.unwrap_or(far)),
    }
}
