//! What the page shows before anything is moved.

use scrooge_em_physics::{Bits, Point, Scene};
use scrooge_formats::{ListedUser, SourceFile};
use scrooge_kernels::vector::distance;
use scrooge_orchestration::{Method, Orchestrator};

use crate::design::{Ball, Design, Hardware, NamedUser, Sharing};
use crate::{Error, Options, Result};

const EXAMPLE_NAMES: [&str; 3] = ["ada", "bob", "cy"];
const USUAL_BITS: u8 = 2;

pub(crate) fn first_design(file: &SourceFile, options: &Options) -> Result<Design> {
    let (scene, policy) = (file.scene()?, &file.settings().policy);
    let measured = scene.surface().measured_states().map(|states| states.bits());
    let bits = options.bits.or(measured).map_or_else(|| Bits::new(USUAL_BITS), Ok)?;
    let users: Vec<_> = match &options.users {
        Some(rows) => rows.iter().map(|row| listed(row, file)).collect::<Result<_>>()?,
        None => examples(scene, &Orchestrator::new(scene.clone(), policy.clone(), Method::Joint, bits)?),
    };
    let zones = policy.quiet.zones.iter().map(|zone| Ball { position: zone.center, radius: zone.radius });
    Ok(Design {
        hardware: Hardware::of(scene),
        height: median(users.iter().map(|user| user.position[2])).unwrap_or_else(|| usual_height(scene)),
        users,
        sharing: Sharing {
            method: Method::Joint,
            bits,
            off_fraction: policy.energy.off_fraction,
            zones: zones.collect(),
        },
    })
}

fn listed(row: &ListedUser, file: &SourceFile) -> Result<NamedUser> {
    let position = row.position(file.source())?;
    let position = position.ok_or_else(|| Error::from(row.origin.error("this entry has no location")))?;
    Ok(NamedUser { name: row.name.clone(), position, tier: row.tier, radius: row.radius })
}

/// A few users at one height whom the scene can serve, so that the page starts with beams to look at.
fn examples(scene: &Scene, orchestrator: &Orchestrator) -> Vec<NamedUser> {
    let tiers = orchestrator.policy().tiers.count();
    let places = candidates(scene).into_iter().filter(|&place| orchestrator.user(place, 1).is_ok());
    let user = |((name, index), position): ((&str, usize), Point)| NamedUser {
        name: name.into(),
        position,
        tier: tiers.min(index + 1),
        radius: 0.0,
    };
    EXAMPLE_NAMES.into_iter().zip(0..).zip(places).map(user).collect()
}

/// Places that are well apart among the scene's locations, or else within its bounds, or else before a panel.
fn candidates(scene: &Scene) -> Vec<Point> {
    const SHARES: [[f64; 2]; 5] = [[0.45, 0.5], [0.7, 0.3], [0.1, 0.85], [0.2, 0.2], [0.85, 0.85]];
    let height = usual_height(scene);
    let locations = scene.locations();
    let level: Vec<Point> =
        locations.rows().into_iter().map(|at| [at[0], at[1], at[2]]).filter(|at| at[2] == height).collect();
    let is_enclosed = scene.spec().room.is_some() || scene.building().is_some();
    let [low, high] = match scene.panels().first() {
        _ if level.len() > 1 => [f64::min, f64::max].map(|pick| {
            level.iter().fold(level[0], |corner, at| std::array::from_fn(|i| pick(corner[i], at[i])))
        }),
        Some(panel) if level.is_empty() && !is_enclosed => {
            let range = distance(panel.center(), scene.spec().transmitter.position);
            return [0.5, -0.3, 0.1].map(|azimuth| rounded(panel.point_toward(azimuth, 0.0, range))).to_vec();
        }
        _ if level.len() == 1 => return level,
        _ => scene.bounds(),
    };
    let between = |axis: usize, share: f64| low[axis] + share * (high[axis] - low[axis]);
    let place = |[across, along]: [f64; 2]| {
        let [x, y, _] = rounded([between(0, across), between(1, along), height]);
        [x, y, height]
    };
    SHARES.map(place).to_vec()
}

fn rounded(point: Point) -> Point {
    point.map(|metres| (metres * 1e3).round() / 1e3)
}

fn usual_height(scene: &Scene) -> f64 {
    let of_panels = || median(scene.panels().iter().map(|panel| panel.center()[2]));
    let [low, high] = scene.bounds();
    let is_inside = |&height: &f64| low[2] < height && height < high[2];
    (median(scene.locations().column(2).iter().copied()))
        .or_else(|| of_panels().filter(is_inside))
        .unwrap_or((low[2] + high[2]) / 2.0)
}

/// One of the values, so that something lies in the plane at that height.
fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}
