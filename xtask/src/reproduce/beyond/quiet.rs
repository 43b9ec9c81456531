//! A quiet zone: its map, its depth and what phase error leaves of it.

use anyhow::Result;
use scrooge_em_physics::{Axis as Normal, Bits, Plane, Point, Scene, decibels};
use scrooge_figures::Marks;
use scrooge_figures::draw::{Axis, Chart, Plot, Style, number};
use scrooge_figures::report::{Exhibit, bits_text, count_text, estimate_text, points};
use scrooge_orchestration::{Method, Orchestrator, Policy, Quiet, QuietZones, Zone};

use super::{Part, first_draws, row, two_bits};
use crate::progress::{each, step};
use crate::reproduce::{Options, Run};

const HEIGHT: f64 = 0.75;
const CENTER: Point = [0.93, 0.75, HEIGHT];
/// For the map: x, y and tier.
const USERS: [(f64, f64, usize); 4] = [(0.45, 1.1, 1), (1.2, 1.2, 2), (1.15, 0.3, 3), (0.62, 0.55, 5)];
const PHASE_ERRORS_DEGREES: [f64; 7] = [0.0, 2.0, 5.0, 10.0, 20.0, 30.0, 45.0];
const QUOTED_ERROR: usize = 3;

pub fn zone(options: &Options, run: &Run) -> Result<Part> {
    let quiet = Quiet::new([Zone::new(CENTER, run.scene.wavelength())]);
    let realisations = options.scaled(12, 3);
    let (study, zones) =
        (first_draws(options, &run.codebook, realisations)?, QuietZones::new(&run.scene, &quiet)?);
    let depths = [Bits::new(1)?, two_bits(), Bits::new(4)?];
    let trials = each("Quiet zone: depth", depths, |bits| {
        Ok(study.measure_quiet_zones(&zones, bits, &PHASE_ERRORS_DEGREES)?)
    })?;

    let y = Axis::new("Depth (dB)").including(0.0);
    let mut plot = Plot::new("", Axis::new("Phase error of each element (degrees)"), y);
    let mut rows = Vec::new();
    for ((bits, trial), style) in depths.into_iter().zip(&trials).zip([4, 2, 1]) {
        let depths: Vec<_> = trial.depth_by_phase_error_db.iter().copied().map(Some).collect();
        plot.series(&bits_text(bits), Style::nth(style), points(&PHASE_ERRORS_DEGREES, &depths, 1.0));
        let numbers = [
            estimate_text(trial.depth_db, 1.0, 1),
            number(trial.least_depth_db, Some(1)),
            estimate_text(trial.cost_db, 1.0, 2),
        ];
        rows.push(row(&[&bits_text(bits)], numbers));
    }
    let finding = format!(
        "A quiet zone of one wavelength's radius in the room gets {} dB less reflected power at 2 bits, for \
         {} dB of mean user loss. Phase errors of {}° leave {} dB.",
        number(trials[1].depth_db.value, Some(0)),
        number(trials[1].cost_db.value, Some(2)),
        PHASE_ERRORS_DEGREES[QUOTED_ERROR],
        number(trials[1].depth_by_phase_error_db[QUOTED_ERROR].value, Some(0)),
    );
    let method = format!(
        "The depth is the drop in mean power against the same users without the zone, on points that the \
         optimiser never saw, over {}. The search aims at {} dB, in at most {} rounds. Only what the panels \
         reflect is suppressed, not the transmitter's direct wave, and the depth is the model's: it needs \
         exact geometry and phases.",
        count_text(realisations, "realisation"),
        quiet.depth_db,
        quiet.rounds,
    );
    let chart = Chart::new("A quiet zone's depth against phase error", [plot])
        .subtitle("bars are 95% intervals")
        .size(640.0, 250.0);
    Ok(Part::new("Quiet zones", finding, method)
        .table(&["Quantisation", "Depth (dB)", "Least depth (dB)", "Added loss (dB)"], rows)
        .exhibit(step("Quiet zone: map", |_| map(&run.scene, quiet))?)
        .exhibit(Exhibit::new(
            "quiet-depth",
            chart,
            "Each element's phase is given an independent Gaussian error of this deviation.",
        )))
}

fn map(scene: &Scene, quiet: Quiet) -> Result<Exhibit> {
    let Zone { center, radius, .. } = quiet.zones[0];
    let mut policy = Policy::default();
    policy.quiet = quiet;
    let orchestrator = Orchestrator::new(scene.clone(), policy, Method::Joint, two_bits())?;
    let (mut users, mut marks) = (Vec::new(), Marks::default().quiet_zone(center, radius));
    for (x, y, tier) in USERS {
        users.push(orchestrator.user([x, y, HEIGHT], tier)?);
        marks = marks.user(format!("Tier {tier}"), [x, y, HEIGHT]);
    }
    let allocation = orchestrator.allocate(&users)?;
    let radiation = scene.radiate(&allocation.configuration)?;
    let corner = |side: f64| [center[0], center[1]].map(|middle| middle + side * 3.0 * radius);
    let planes = [
        Plane::through(scene, Normal::Z, HEIGHT, 320)?,
        Plane::new(Normal::Z, HEIGHT, corner(-1.0), corner(1.0), [160; 2])?,
    ];
    let [whole, near] =
        [radiation.map(&planes[0])?, radiation.map(&planes[1])?].map(|field| field.mapv(decibels));
    let maps = [("The room", &planes[0], whole.view()), ("Around the zone", &planes[1], near.view())];
    let chart = Chart::snr_maps("Four users served, and one zone kept quiet", scene, &maps, &marks)?;
    let conditions = format!(
        "Joint allocation of {} at 2 bits · z = {HEIGHT} m",
        count_text(scene.element_count(), "element")
    );
    let caption = format!(
        "One configuration for four users. The zone is {} dB deep. Lower values than the colour bar \
         shows have its darkest colour.",
        number(allocation.quiet_depth_db[0], Some(0))
    );
    Ok(Exhibit::new("quiet-zone", chart.subtitle(conditions).size(920.0, 400.0), caption))
}
