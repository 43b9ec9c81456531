//! An estimate of what a panel would give at every place on the walls, from one trace for each user.
//!
//! A panel that is aimed at one user gives it the sum of its elements' sizes. So those sizes are sampled over whole
//! walls, and a place is worth their mean under the panel's outline.

use std::f64::consts::PI;

use ndarray::{Array2, ArrayView1};
use scrooge_em_physics::{PanelSpec, Pitch, Point, Scene};

use super::walls::{OnWall, Wall};
use crate::Result;

/// Samples along the panel's shorter side. With 25 under it, their mean is good to half a decibel.
const SAMPLES_ACROSS: f64 = 5.0;
/// Beyond so many samples, the walls that are furthest from the transmitter and the users are left out.
const MOST_SAMPLES: usize = 400_000;

/// A place for the panel's centre.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub wall: usize,
    pub at: OnWall,
    /// The users' mean SNR by payment, in dB.
    pub snr_db: f64,
}

/// What the estimate knows of a user.
pub(super) struct Receiver {
    pub position: Point,
    /// Its share of all payments.
    pub weight: f64,
    /// The size of its field without the panel.
    pub direct: f64,
}

/// The walls that are surveyed, each with a lattice of samples.
struct Lattice {
    wall: usize,
    counts: [usize; 2],
    step: OnWall,
}

impl Lattice {
    fn probe(&self, wall: &Wall) -> PanelSpec {
        let middle = [0, 1].map(|i| wall.min[i].midpoint(wall.max[i]));
        let mut probe = PanelSpec::at(wall.point(middle), wall.facing, self.counts[1], self.counts[0]);
        probe.pitch = Some(Pitch::Oblong(self.step));
        probe
    }

    /// The mean of samples in reading order under each of `window` columns and rows, by its lowest left one.
    fn means(&self, samples: ArrayView1<'_, f64>, [width, height]: [usize; 2]) -> Array2<f64> {
        let [cols, rows] = self.counts;
        let mean = |(col, row): (usize, usize)| {
            let of_row = |row: usize| {
                (col..col + width).map(|col| samples[(rows - 1 - row) * cols + col]).sum::<f64>()
            };
            (row..row + height).map(of_row).sum::<f64>() / (width * height) as f64
        };
        Array2::from_shape_fn((cols + 1 - width, rows + 1 - height), mean)
    }
}

fn lattices(scene: &Scene, walls: &[Wall], size: OnWall, receivers: &[Receiver]) -> Vec<Lattice> {
    let step = (size[0].min(size[1]) / SAMPLES_ACROSS).clamp(0.08, 0.5);
    let remoteness = |wall: &Wall| {
        let nearest = receivers.iter().map(|user| wall.distance(user.position)).fold(f64::MAX, f64::min);
        (1.0 + wall.distance(scene.spec().transmitter.position)) * (1.0 + nearest)
    };
    let mut order: Vec<_> =
        (0..walls.len()).filter(|&wall| (0..2).all(|i| walls[wall].size()[i] >= size[i])).collect();
    order.sort_by(|&a, &b| remoteness(&walls[a]).total_cmp(&remoteness(&walls[b])));
    let lattice = |wall: usize| {
        let counts = walls[wall].size().map(|length| ((length / step).ceil() as usize).clamp(1, 512));
        Lattice { wall, counts, step: [0, 1].map(|i| walls[wall].size()[i] / counts[i] as f64) }
    };
    let mut samples = 0;
    let is_affordable = |lattice: &Lattice| {
        samples += lattice.counts[0] * lattice.counts[1];
        samples <= MOST_SAMPLES
    };
    order.into_iter().map(lattice).take_while(is_affordable).collect()
}

/// Every place on the lattice where the scene's first panel fits, wall by wall and column by column. `efficiency` is
/// the share of an aimed field that the elements' states leave.
pub(super) fn estimate(
    scene: &Scene,
    walls: &[Wall],
    receivers: &[Receiver],
    efficiency: f64,
) -> Result<Vec<Candidate>> {
    let (panel, mut candidates, mut first) = (&scene.panels()[0], Vec::new(), 0);
    let (size, lattices) = (panel.size(), lattices(scene, walls, panel.size(), receivers));
    if lattices.is_empty() {
        return Ok(candidates);
    }
    let probes: Vec<_> = lattices.iter().map(|lattice| lattice.probe(&walls[lattice.wall])).collect();
    let sizes = scene.survey(&probes, &receivers.iter().map(|user| user.position).collect::<Vec<_>>())?;
    // Beams that share a panel split its power by their weights, and lose a fifth more to intermodulation.
    let share = |user: &Receiver| if receivers.len() == 1 { 1.0 } else { (user.weight * PI / 4.0).sqrt() };
    for lattice in &lattices {
        let (wall, count) = (&walls[lattice.wall], lattice.counts[0] * lattice.counts[1]);
        let window =
            [0, 1].map(|i| ((size[i] / lattice.step[i]).round() as usize).clamp(1, lattice.counts[i]));
        // With a link a sample counts by its area, and without one as one element.
        let samples_in_panel = match scene.spec().link {
            Some(_) => size[0] * size[1] / (lattice.step[0] * lattice.step[1]),
            None => panel.elements().len() as f64,
        };
        let own = sizes.slice_axis(ndarray::Axis(1), (first..first + count).into());
        let means: Vec<_> = own.rows().into_iter().map(|samples| lattice.means(samples, window)).collect();
        first += count;
        for (cell @ (col, row), _) in means[0].indexed_iter() {
            let middle =
                |i: usize| wall.min[i] + ([col, row][i] as f64 + window[i] as f64 / 2.0) * lattice.step[i];
            let at =
                [0, 1].map(|i| middle(i).min(wall.max[i] - size[i] / 2.0).max(wall.min[i] + size[i] / 2.0));
            let level = |(user, means): (&Receiver, &Array2<f64>)| {
                let field = user.direct + means[cell] * samples_in_panel * efficiency * share(user);
                user.weight * scrooge_em_physics::decibels(field.into())
            };
            if wall.holds(at, size) {
                candidates.push(Candidate {
                    wall: lattice.wall,
                    at,
                    snr_db: receivers.iter().zip(&means).map(level).sum(),
                });
            }
        }
    }
    Ok(candidates)
}
