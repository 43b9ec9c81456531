//! Maps of scenes that are not the paper's, beside the AVX2 yardstick.

use anyhow::{Result, ensure};
use scrooge_benches::Crowd;
use scrooge_em_physics::ndarray::Array1;
use scrooge_em_physics::{Axis, Backend, Complex64, LinkSpec, Plane, Radiation, Scene, Wall};
use serde::{Deserialize, Serialize};
use xtask::statistics::mean;

use super::work::{Job, MAP_SIDE, Work};
use super::{duration, print_head, yardstick};

const TURNS: usize = 4;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Map {
    Level,
    Upright,
    FloorAndCeiling,
    Slanted,
    Far,
    Office,
    OfficeWithoutPanel,
}

impl Map {
    pub fn prepare(self, crowd: &Crowd) -> Result<(Radiation, Plane)> {
        let scene = match self {
            Self::Level | Self::Upright => crowd.scene.clone(),
            Self::Office => Scene::office(),
            Self::OfficeWithoutPanel => Scene::office().edited(|spec| spec.panels.clear())?,
            Self::FloorAndCeiling => crowd.scene.edited(|spec| {
                spec.link = Some(LinkSpec::default());
                spec.room
                    .iter_mut()
                    .for_each(|room| room.reflectivity = [(Wall::Floor, 0.3), (Wall::Ceiling, 0.3)].into());
            })?,
            // The four walls lean and turn, in free space; far off, the room is twenty times as wide.
            Self::Slanted | Self::Far => crowd.scene.edited(|spec| {
                let spread = if matches!(self, Self::Far) { 20.0 } else { 1.0 };
                for (own, panel) in spec.panels.iter_mut().zip(crowd.scene.panels()) {
                    let ([x, y, _], [at_x, at_y, at_z]) = (panel.facing(), panel.center());
                    (own.wall, own.center) = (None, Some([spread * at_x, spread * at_y, at_z]));
                    (own.facing, own.up) = (Some([x - 0.2 * y, y + 0.2 * x, -0.3]), Some([0.2, 0.1, 1.0]));
                }
                spec.room = None;
            })?,
        };
        let plane = match self {
            Self::Upright => Plane::through(&scene, Axis::X, 0.75, MAP_SIDE)?,
            Self::Slanted => Plane::new(Axis::Z, 0.75, [0.0; 2], [1.5; 2], [MAP_SIDE; 2])?,
            Self::Far => Plane::new(Axis::Z, 0.75, [0.0; 2], [30.0; 2], [MAP_SIDE; 2])?,
            Self::Office | Self::OfficeWithoutPanel => Plane::through(&scene, Axis::Z, 1.1, MAP_SIDE)?,
            _ => Plane::through(&scene, Axis::Z, 0.75, MAP_SIDE)?,
        };
        let coefficients: Array1<_> =
            crowd.voted()?.coefficients().into_iter().take(scene.element_count()).collect();
        Ok((scene.radiate(&coefficients)?, plane))
    }

    /// The root mean square of its difference from the field at some of its pixels, over that of the field.
    fn error(self, crowd: &Crowd) -> Result<f64> {
        let (radiation, plane) = self.prepare(crowd)?;
        let map = radiation.map(&plane)?;
        let pair = |((row, col), &own): ((usize, usize), &Complex64)| {
            Ok((own, radiation.field(plane.point(row, col))?))
        };
        let pairs = map.indexed_iter().step_by(37).map(pair).collect::<Result<Vec<_>>>()?;
        Ok((mean(pairs.iter().map(|(own, field)| (own - field).norm_sqr()))
            / mean(pairs.iter().map(|pair| pair.1.norm_sqr())))
        .sqrt())
    }
}

pub fn run() -> Result<()> {
    let rows = [
        ("Level, the paper's units", Map::Level),
        ("Upright", Map::Upright),
        ("Level, with a link and a reflective floor and ceiling", Map::FloorAndCeiling),
        ("Panels at a slant", Map::Slanted),
        ("The same, across 600 wavelengths", Map::Far),
        ("`init office`, 1,024 elements", Map::Office),
        ("The same without its panel", Map::OfficeWithoutPanel),
    ];
    let has_avx2 = Backend::available().iter().any(|backend| backend.name() == "avx2");
    let (backend, crowd) = (if has_avx2 { "avx2" } else { Backend::current().name() }, Crowd::usual()?);
    let (mut best, mut for_a_point) = (rows.map(|_| f64::INFINITY), f64::INFINITY);
    for _ in 0..TURNS {
        for_a_point = if has_avx2 { for_a_point.min(yardstick::avx2_field_seconds()?) } else { f64::NAN };
        for (best, (_, map)) in best.iter_mut().zip(rows) {
            *best = best.min(Job::from(Work::OtherMap(map)).measure(1, backend)?.seconds);
        }
    }
    println!(
        "\nMaps of {MAP_SIDE} × {MAP_SIDE} pixels on one core with {backend}. The AVX2 yardstick takes {} for a point.\n",
        duration(for_a_point)
    );
    print_head(&["Map", "Time", "A pixel's over the yardstick's", "Difference from the field"]);
    for (seconds, (name, map)) in best.into_iter().zip(rows) {
        let (error, ratio) = (map.error(&crowd)?, seconds / (MAP_SIDE * MAP_SIDE) as f64 / for_a_point);
        ensure!(error < 1e-3, "the map \"{name}\" differs from the field by {error:.0e}");
        println!("| {name} | {} | {ratio:.3} | {error:.0e} |", duration(seconds));
    }
    Ok(())
}
