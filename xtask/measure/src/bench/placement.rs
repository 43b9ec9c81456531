//! The search for a panel's place in `init office`, beside a plain grid over all walls.

use anyhow::Result;
use scrooge_em_physics::{Bits, Point, Scene};
use scrooge_eval::{Demand, Placement};
use scrooge_orchestration::{Method, Orchestrator, Policy};

use super::buildings::cpu_seconds;
use super::{duration, print_head};

const STEP: f64 = 0.25;

fn orchestrator(scene: Scene) -> Result<Orchestrator> {
    Ok(Orchestrator::new(scene, Policy::default(), Method::Joint, Bits::new(2)?)?)
}

/// Every place 25 cm apart, on both sides of each upright sheet, at which the panel is within the sheet.
fn grid(scene: &Scene) -> Vec<[Point; 2]> {
    let ([width, height], mut places) = (scene.panels()[0].size(), Vec::new());
    let sheets = scene.building().into_iter().flat_map(|building| building.sheets());
    for sheet in sheets.filter(|sheet| sheet.normal()[2] == 0.0) {
        // The office's walls run along the axes.
        let along = usize::from(sheet.normal()[1] == 0.0);
        let steps = |axis: usize, size: f64| {
            let ends = sheet.corners().iter().map(|corner| corner[axis]);
            let (low, high) = (
                ends.clone().fold(f64::MAX, f64::min) + size / 2.0,
                ends.fold(f64::MIN, f64::max) - size / 2.0,
            );
            ((low / STEP).ceil() as i32..=(high / STEP).floor() as i32).map(|step| f64::from(step) * STEP)
        };
        for (at, z) in steps(along, width).flat_map(|at| steps(2, height).map(move |z| (at, z))) {
            for facing in [1.0, -1.0].map(|side| sheet.normal().map(|x| x * side)) {
                let mut center = [0, 1, 2].map(|axis| sheet.corners()[0][axis] + 0.02 * facing[axis]);
                (center[along], center[2]) = (at, z);
                places.push([center, facing]);
            }
        }
    }
    places
}

/// The users' mean SNR by payment. A place where a wall cuts the panel is an error.
fn worth(scene: &Scene, [center, facing]: [Point; 2], demands: &[Demand]) -> Result<f64> {
    let moved =
        scene.edited(|spec| (spec.panels[0].center, spec.panels[0].facing) = (Some(center), Some(facing)))?;
    let orchestrator = orchestrator(moved)?;
    let users = demands
        .iter()
        .map(|user| orchestrator.user(user.position, user.tier))
        .collect::<Result<Vec<_>, _>>()?;
    let served = orchestrator.allocate(&users)?.users;
    let payments = || users.iter().map(|user| user.tier().payment());
    Ok(payments().zip(served).map(|(payment, user)| payment * user.snr_db).sum::<f64>()
        / payments().sum::<f64>())
}

pub fn run() -> Result<()> {
    let desks = [([9.0, 6.0, 1.1], 1), ([7.2, 7.5, 1.1], 2), ([11.0, 5.0, 1.1], 3), ([2.5, 6.5, 1.1], 2)];
    let (scene, desks) = (Scene::office(), desks.map(|(position, tier)| Demand::new(position, tier)));
    println!("\nPlacing the panel of `init office`: the users' mean SNR at the best place, and CPU time.\n");
    print_head(&["Users", "`place`", "A grid of 25 cm", "Share of its time"]);
    for users in [&desks[..1], &desks[..3], &desks[1..]] {
        let start = cpu_seconds()?;
        let ours = Placement::search(&orchestrator(scene.clone())?, users)?;
        let (middle, places) = (cpu_seconds()?, grid(&scene));
        let best =
            places.iter().filter_map(|&place| worth(&scene, place, users).ok()).fold(f64::MIN, f64::max);
        let (own, plain) = (middle - start, cpu_seconds()? - middle);
        println!(
            "| {} | {:.2} dB, {} places, {} | {best:.2} dB, {} places, {} | {:.3} |",
            users.len(),
            ours.spots[0].snr_db,
            ours.trials,
            duration(own),
            places.len(),
            duration(plain),
            own / plain
        );
    }
    Ok(())
}
