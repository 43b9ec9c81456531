//! A ball and a band in a scene: their points, and the best field at each.

use num_complex::Complex64;
use scrooge_em_physics::{Channel, Point, Scene};
use scrooge_kernels::layout::*;
use scrooge_kernels::samples::{ball_point, weighted_size};
use scrooge_kernels::vector::{along, distance};
use scrooge_kernels::{Backend, Floats, algebra};

use super::band;
use crate::{Result, Synthesis};

/// At least one in so many of a ball's points must be where a receiver can stand.
const RAREST_POINT: usize = 64;

/// The scene at one of the band's frequencies.
#[derive(Debug)]
pub(super) struct Carrier {
    pub scene: Scene,
    /// The size of the illumination.
    light: Floats,
    /// See [`coupling_gain`]; at the centre.
    gain: f64,
}

#[derive(Debug)]
pub(super) struct Extent {
    pub center: Point,
    pub radius: f64,
    /// From the band's lower edge to its upper; an odd number, with the scene's own frequency in the middle.
    pub carriers: Vec<Carrier>,
    /// Points across the ball, each with its [`coupling_gain`] less the centre's.
    anchors: Vec<(Point, f64)>,
}

impl Extent {
    pub(super) fn new(scene: &Scene, synthesis: &Synthesis, center: Point, radius: f64) -> Result<Self> {
        scene.check_position(center)?;
        let carrier = |scene: Scene| {
            let light = algebra::magnitudes(Backend::current(), scene.surface().kernel_illumination());
            Ok(Carrier { gain: coupling_gain(&scene, &light, synthesis, center)?, scene, light })
        };
        let carriers = band::scenes_across(scene, center)?.into_iter().map(carrier).collect::<Result<_>>()?;
        let mut extent = Self { center, radius, carriers, anchors: vec![(center, 0.0)] };
        let middle = &extent.carriers[extent.carriers.len() / 2];
        if radius > 0.0 && (middle.gain - 1.0).abs() > 1e-4 {
            for (axis, side) in (0..3).flat_map(|axis| [(axis, -0.7), (axis, 0.7)]) {
                let mut point = center;
                point[axis] += side * radius;
                if scene.check_position(point).is_ok() {
                    extent
                        .anchors
                        .push((point, coupling_gain(scene, &middle.light, synthesis, point)? - middle.gain));
                }
            }
        }
        if radius > 0.0 && extent.points(0, 64).len() < 64 {
            let problem =
                format!("is {radius} m, so that the ball at {center:?} is nearly all outside the room");
            return Err(scrooge_em_physics::Error::invalid("radius", problem).into());
        }
        Ok(extent)
    }

    /// The scene at its own frequency.
    pub(super) fn scene(&self) -> &Scene {
        &self.carriers[self.carriers.len() / 2].scene
    }

    /// `count` evenly spread points of the ball where a receiver can stand, from `first` on in one endless
    /// sequence. A ball without a radius has only its centre.
    pub(super) fn points(&self, first: usize, count: usize) -> Vec<Point> {
        if self.radius == 0.0 {
            return vec![self.center];
        }
        let point = |(direction, reach): (Point, f64)| along(self.center, self.radius * reach, direction);
        let all = (first..first + RAREST_POINT * count).map(ball_point).map(point);
        all.filter(|&point| self.scene().check_position(point).is_ok()).take(count).collect()
    }

    /// The size of the field that the best continuous phases give at the end of `channel`, which leads to `point`.
    ///
    /// Without coupling it is exact. What coupling adds changes slowly, and is taken from the nearest anchor: a
    /// synthesis for every sample would cost twenty times as much.
    pub(super) fn optimum(&self, carrier: &Carrier, point: Point, channel: &Channel) -> f64 {
        let nearest =
            self.anchors.iter().min_by(|a, b| distance(a.0, point).total_cmp(&distance(b.0, point)));
        let gain = (carrier.gain + nearest.map_or(0.0, |anchor| anchor.1)).max(0.0);
        gain * aligned_size(&carrier.light, channel) + channel.direct().norm()
    }
}

/// The size of the panels' field if every element's wave arrives in phase, without coupling.
fn aligned_size(light: &Floats, channel: &Channel) -> f64 {
    weighted_size(Backend::current(), channel.kernel_values(), light) * channel.kernel_scale().norm()
}

/// The factor by which coupling and faults change the best field that the panels can give at a point.
fn coupling_gain(scene: &Scene, light: &Floats, synthesis: &Synthesis, point: Point) -> Result<f64> {
    if scene.spec().coupling.strength == 0.0 && scene.surface().faults().is_empty() {
        return Ok(1.0);
    }
    let channel = scene.channel(point)?;
    let (aligned, direct) = (aligned_size(light, &channel), channel.direct().norm());
    // Where the direct path drowns the panels, the difference below would be rounding alone.
    if aligned <= 1e-4 * direct {
        return Ok(1.0);
    }
    let best_db = synthesis.for_channel(scene.surface(), &channel)?.snr_db();
    Ok((10f64.powf(best_db / 20.0) - direct) / aligned)
}

/// `field` over `optimum`. Where nothing at all can arrive, nothing is lost.
pub(super) fn relative(field: Complex64, optimum: f64) -> Complex64 {
    if optimum > 0.0 { field / optimum } else { Complex64::ONE }
}
