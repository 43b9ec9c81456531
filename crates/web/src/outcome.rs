//! What the page shows of an allocation, beside its map.

use scrooge_em_physics::{Configuration, Panel, Point};
use scrooge_formats::Report;
use scrooge_orchestration::{Method, Service};
use serde::Serialize;

use crate::workbench::Solved;

/// A larger surface is shown by every second element each way, or every third, and so on.
const MOST_SHOWN_ELEMENTS: usize = 1 << 16;

#[derive(Serialize)]
pub(crate) struct Outcome<'a> {
    method: Method,
    /// What `scrooge allocate --json` prints.
    report: Option<&'a Report>,
    verdicts: Vec<Verdict>,
    /// The phase of each state.
    state_degrees: Vec<f64>,
    panels: Vec<ShownPanel>,
    warnings: &'a [String],
}

#[derive(Serialize)]
struct Verdict {
    within_limit: bool,
    /// In bit/s/Hz, also for users who take turns at one antenna, for whom the report has none.
    rate: f64,
}

#[derive(Serialize)]
struct ShownPanel {
    corners: [Point; 4],
    size: [f64; 2],
    /// Row by row; `None` is off.
    states: Vec<Vec<Option<u8>>>,
}

impl<'a> Outcome<'a> {
    pub fn of(solved: &'a Solved) -> Self {
        let configuration = &solved.configuration;
        let stride =
            (configuration.element_count() as f64 / MOST_SHOWN_ELEMENTS as f64).sqrt().ceil() as usize;
        let panels = solved.radiation.scene().panels().iter();
        Self {
            method: solved.method,
            report: solved.report.as_ref(),
            verdicts: solved.services.iter().map(Verdict::of).collect(),
            state_degrees: configuration
                .states()
                .values()
                .iter()
                .map(|state| state.arg().to_degrees())
                .collect(),
            panels: panels.map(|panel| ShownPanel::of(panel, configuration, stride.max(1))).collect(),
            warnings: &solved.warnings,
        }
    }
}

impl Verdict {
    fn of(service: &Service) -> Self {
        let alone = || 10f64.powf(service.snr_db / 10.0).ln_1p() / 2f64.ln();
        Self { within_limit: service.is_within_limit(), rate: service.rate.unwrap_or_else(alone) }
    }
}

impl ShownPanel {
    fn of(panel: &Panel, configuration: &Configuration, stride: usize) -> Self {
        let (indices, on) = (configuration.indices(), configuration.on());
        let row = |first: usize| {
            (first..first + panel.cols()).step_by(stride).map(|at| on[at].then_some(indices[at])).collect()
        };
        let states = panel.elements().step_by(stride * panel.cols()).map(row).collect();
        Self { corners: panel.corners(), size: panel.size(), states }
    }
}
