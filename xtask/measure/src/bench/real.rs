//! The work of real scenes at a given size, for the table of how cost grows.

use anyhow::Result;
use scrooge_em_physics::ndarray::{Array2, Array3};
use scrooge_em_physics::{Bits, Scene, to_points};
use scrooge_estimation::{Reading, SimulatedPanel, learn};
use scrooge_orchestration::{Method, Orchestrator, Policy};
use serde::{Deserialize, Serialize};

use super::work::shortest;
use crate::rates::Draw;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Size {
    /// Of small boxes that stand on the office's floor.
    Triangles(usize),
    /// Users with a ball of 10 cm in the hall, each of which has about as many samples.
    Balls(usize),
    /// For 4 users and 256 elements.
    Antennas(usize),
    /// Of a panel of 256 elements.
    Readings(usize),
}

impl Size {
    pub fn seconds(self) -> Result<f64> {
        match self {
            Self::Triangles(triangles) => {
                let (mut spec, side) = (Scene::office().spec().clone(), (triangles / 12).isqrt());
                let a_box = |index: usize| {
                    let [x, y] = [index % side, index / side].map(|step| step as f64 / side as f64);
                    let (min, width) = ([6.5 + 5.0 * x, 3.0 + 5.0 * y, 0.1], 2.5 / side as f64);
                    let max = [min[0] + width, min[1] + width, 0.4 + 0.3 * (index as f64 * 0.618).fract()];
                    serde_json::from_value(serde_json::json!({"min": min, "max": max, "material": "wood"}))
                };
                spec.building.get_or_insert_default().boxes =
                    (0..side * side).map(a_box).collect::<Result<_, _>>()?;
                shortest(3, || Ok(Scene::new(spec.clone())?.channel([9.0, 6.0, 1.1])?))
            }
            Self::Balls(users) => {
                let (scene, bits) = (Scene::hall(), Bits::new(2)?);
                let places = to_points(scene.locations())?;
                let hall = Orchestrator::new(scene, Policy::default(), Method::Joint, bits)?;
                let users = || {
                    places.iter().cycle().step_by(7).take(users).map(|&place| hall.user_within(place, 0.1, 1))
                };
                shortest(3, || Ok(hall.allocate(&users().collect::<Result<Vec<_>, _>>()?)?))
            }
            Self::Antennas(antennas) => {
                let noise = scrooge_kernels::noise(4 * antennas * 256, 1);
                let cascade = Array3::from_shape_vec(
                    (4, antennas, 256),
                    noise.iter().map(|path| path / 16.0).collect(),
                )?;
                let draw = Draw { cascade, direct: Array2::zeros((4, antennas)) };
                shortest(20, || draw.sum_rate(&[1.0; 4], 2))
            }
            Self::Readings(readings) => {
                let scene = Scene::lab();
                let mut panel = SimulatedPanel::multipath((16, 16), scene.surface().states(None)?, 1.5, 1);
                let read = |_| {
                    let pattern = panel.random_pattern();
                    let power_dbm = panel.read(&pattern);
                    Reading::power(pattern, power_dbm)
                };
                let log: Vec<_> = (0..readings).map(read).collect();
                shortest(1, || Ok(learn(&scene, None, &log)?))
            }
        }
    }
}
