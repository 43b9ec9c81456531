//! Convex shadows on a grid, and the runs of points that lie in the same ones.

use std::ops::Range;

use super::paths::{Paths, Route, Run, Step};
use crate::model::polygon;
use crate::{Grid, Point};

/// How many of a chain's latest routes a run is compared with. One that matches none starts another, which is harmless.
const REMEMBERED: usize = 64;

/// A linear function of a grid's column and row.
#[derive(Clone, Copy, Debug)]
pub(super) struct Linear {
    pub first: f64,
    pub per_col: f64,
    pub per_row: f64,
}

impl Linear {
    pub(super) fn constant(value: f64) -> Self {
        Self { first: value, per_col: 0.0, per_row: 0.0 }
    }

    #[inline]
    pub(super) fn at(&self, [col, row]: [f64; 2]) -> f64 {
        self.first + col * self.per_col + row * self.per_row
    }

    #[inline]
    pub(super) fn times(self, factor: f64) -> Self {
        Self { first: self.first * factor, per_col: self.per_col * factor, per_row: self.per_row * factor }
    }

    #[inline]
    pub(super) fn minus(self, other: Self) -> Self {
        Self {
            first: self.first - other.first,
            per_col: self.per_col - other.per_col,
            per_row: self.per_row - other.per_row,
        }
    }
}

/// The part of `cols` in a row where all of `sides` are positive.
#[inline]
fn positive(sides: &[Linear], row: u32, mut cols: Range<u32>) -> Range<u32> {
    for side in sides {
        let first = side.first + f64::from(row) * side.per_row;
        // The casts saturate.
        let after_zero = (1.0 - first / side.per_col) as u32;
        if side.per_col > 0.0 {
            cols.start = cols.start.max(after_zero);
        } else if side.per_col < 0.0 {
            cols.end = cols.end.min(after_zero);
        } else if first <= 0.0 {
            return 0..0;
        }
    }
    cols
}

/// What happens to the rays in a shadow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Meeting {
    /// The leg and the mirror. A ray meets only the first face of a layer that it is in the shadow of.
    pub layer: (u32, u32),
    pub normal: [f32; 3],
    pub item: u32,
    pub reflects: bool,
    pub stops: bool,
}

impl Meeting {
    pub(super) const PANEL: Self =
        Self { layer: (u32::MAX, u32::MAX), normal: [0.0; 3], item: 0, reflects: false, stops: true };
}

struct Shadow {
    meeting: Meeting,
    /// The first shadow with the same meeting, so that a seam in a wall does not split a path.
    alike: u32,
    /// The larger it is, the earlier a ray meets the face.
    nearness: Linear,
    /// Those of its sides that pass through the region, as a range of `Raster::sides`.
    sides: Range<usize>,
}

/// The shadows of one chain of mirrors. It keeps its memory from one chain to the next.
#[derive(Default)]
pub(super) struct Raster {
    max_interactions: usize,
    counts: [u32; 2],
    /// The polygon of columns and rows that the chain may reach, and those of its sides that are not the grid's.
    region: Vec<[f64; 2]>,
    outline: Vec<Linear>,
    scratch: Vec<[f64; 2]>,
    shadows: Vec<Shadow>,
    sides: Vec<Linear>,
    /// How many layers every ray crosses, and whether one stops them all.
    crossed_by_all: usize,
    stopped: bool,
    /// The shadows in one row, and those that one run is in, in the order in which its rays meet them.
    spans: Vec<(u32, Range<u32>)>,
    met: Vec<u32>,
    /// For each route of the chain, its `met` as a range of `sequences`; and each run with its route.
    routes: Vec<Range<usize>>,
    sequences: Vec<u32>,
    runs: Vec<(usize, Run)>,
}

impl Raster {
    pub(super) fn new(max_interactions: usize) -> Self {
        Self { max_interactions, ..Self::default() }
    }

    pub(super) fn start(&mut self, grid: &Grid) {
        let [col, row] = grid.last();
        self.region.clear();
        self.region.extend([[0.0, 0.0], [col, 0.0], [col, row], [0.0, row]]);
        self.region.dedup();
        self.outline.clear();
        self.shadows.clear();
        self.sides.clear();
        (self.counts, self.crossed_by_all, self.stopped) = (grid.counts.map(|count| count as u32), 0, false);
    }

    pub(super) fn region(&self) -> &[[f64; 2]] {
        &self.region
    }

    /// Keeps the part of the region where `side` is positive, and says whether there is any.
    #[inline]
    pub(super) fn narrow(&mut self, side: Linear) -> bool {
        if polygon::clip(&mut self.region, &mut self.scratch, |corner| side.at(corner)) {
            self.outline.push(side);
        }
        !self.region.is_empty()
    }

    /// Adds the shadow where all `sides` are positive, and says whether it may touch the region. Shadows of one layer
    /// must follow each other.
    #[inline]
    pub(super) fn cast(
        &mut self,
        meeting: Meeting,
        nearness: Linear,
        sides: impl Iterator<Item = Linear>,
    ) -> bool {
        let before = self.shadows.last().filter(|last| last.meeting.layer == meeting.layer);
        if before.is_some_and(|before| before.sides.is_empty()) {
            return false;
        }
        let first = self.sides.len();
        for side in sides {
            match self.region.iter().filter(|&&corner| side.at(corner) > 0.0).count() {
                0 => {
                    self.sides.truncate(first);
                    return false;
                }
                inside if inside < self.region.len() => self.sides.push(side),
                _ => {}
            }
        }
        if self.sides.len() == first {
            self.crossed_by_all += usize::from(!meeting.reflects);
            self.stopped |= meeting.stops && before.is_none();
        }
        let alike = before
            .filter(|before| before.meeting == meeting)
            .map_or(self.shadows.len() as u32, |before| before.alike);
        self.shadows.push(Shadow { meeting, alike, nearness, sides: first..self.sides.len() });
        true
    }

    /// Whether it is plain already that no ray arrives.
    pub(super) fn is_dark(&self, reflections: usize) -> bool {
        self.stopped || self.crossed_by_all + reflections > self.max_interactions
    }

    /// Adds a route to `paths` for each sequence of faces that rays meet.
    pub(super) fn emit(
        &mut self,
        image: Point,
        departure: [Point; 3],
        reflections: usize,
        paths: &mut Paths,
    ) {
        self.routes.clear();
        self.sequences.clear();
        self.runs.clear();
        let rows = self.region.iter().map(|corner| corner[1]);
        let (top, bottom) = (rows.clone().fold(f64::MAX, f64::min), rows.fold(0.0, f64::max));
        let rows = top as u32..self.counts[1].min(bottom as u32 + 2);
        // The last row's route, while the next may take it without a look at the shadows.
        let mut settled = None;
        for row in rows {
            let cols = positive(&self.outline, row, 0..self.counts[0]);
            match settled {
                _ if cols.is_empty() => {}
                Some(route) => self.runs.push((route, Run { row, start: cols.start, end: cols.end })),
                None => {
                    self.scan(row, cols, reflections);
                    let is_uniform =
                        self.sides.is_empty() && self.region.iter().all(|&corner| self.is_in_order(corner));
                    settled = self.runs.last().map(|&(route, _)| route).filter(|_| is_uniform);
                }
            }
        }
        if self.routes.len() > 1 {
            self.runs.sort_by_key(|&(route, _)| route);
        }
        for runs in self.runs.chunk_by(|a, b| a.0 == b.0) {
            let (first_step, first_run) = (paths.steps.len(), paths.runs.len());
            paths.steps.extend(self.sequences[self.routes[runs[0].0].clone()].iter().map(|&shadow| {
                let Meeting { normal, item, reflects, .. } = self.shadows[shadow as usize].meeting;
                Step { normal, item, reflects }
            }));
            paths.runs.extend(runs.iter().map(|&(_, run)| run));
            let (steps, runs) = (first_step..paths.steps.len(), first_run..paths.runs.len());
            paths.routes.push(Route { image, departure, steps, runs });
        }
    }

    /// Cuts one row into runs.
    fn scan(&mut self, row: u32, cols: Range<u32>, reflections: usize) {
        self.spans.clear();
        for (index, shadow) in (0..).zip(&self.shadows) {
            let span = positive(&self.sides[shadow.sides.clone()], row, cols.clone());
            if !span.is_empty() {
                self.spans.push((index, span));
            }
        }
        let mut start = cols.start;
        while start < cols.end {
            let (mut end, mut layer, mut reflected, mut stopped) = (cols.end, None, 0, false);
            self.met.clear();
            for (index, span) in &self.spans {
                let Shadow { meeting, alike, .. } = &self.shadows[*index as usize];
                if span.start > start {
                    end = end.min(span.start);
                } else if span.end > start && layer.replace(meeting.layer) != Some(meeting.layer) {
                    end = end.min(span.end);
                    (reflected, stopped) =
                        (reflected + usize::from(meeting.reflects), stopped || meeting.stops);
                    self.met.push(*alike);
                }
            }
            if reflected == reflections && !stopped && self.met.len() <= self.max_interactions {
                let nearness =
                    |shadow: u32| self.shadows[shadow as usize].nearness.at([start.into(), row.into()]);
                self.met.sort_by(|&a, &b| nearness(b).total_cmp(&nearness(a)));
                // Where two walls pass through each other, their order changes within a shadow.
                while end > start + 1 && !self.is_in_order([(end - 1).into(), row.into()]) {
                    end = start.midpoint(end);
                }
                self.add(Run { row, start, end });
            }
            start = end;
        }
    }

    fn is_in_order(&self, point: [f64; 2]) -> bool {
        self.met.iter().map(|&shadow| -self.shadows[shadow as usize].nearness.at(point)).is_sorted()
    }

    /// Gives a run to the route that `met` describes.
    fn add(&mut self, run: Run) {
        let is_same = |&route: &usize| self.sequences[self.routes[route].clone()].iter().eq(&self.met);
        let route = (0..self.routes.len()).rev().take(REMEMBERED).find(is_same).unwrap_or_else(|| {
            self.routes.push(self.sequences.len()..self.sequences.len() + self.met.len());
            self.sequences.extend(&self.met);
            self.routes.len() - 1
        });
        match self.runs.last_mut() {
            Some((last_route, last))
                if *last_route == route && (last.row, last.end) == (run.row, run.start) =>
            {
                last.end = run.end;
            }
            _ => self.runs.push((route, run)),
        }
    }
}
