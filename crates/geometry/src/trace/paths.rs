//! Traced paths, unfolded so that each is a straight ray from an image of the antenna to the grid.

use std::ops::Range;

use scrooge_kernels::vector::distance;

use crate::{Grid, Point};

/// A sheet that a path meets.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    /// Of the sheet's image, along the grid's axes.
    pub normal: [f32; 3],
    pub item: u32,
    pub reflects: bool,
}

/// The columns from `start` to before `end` of one row.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub row: u32,
    pub start: u32,
    pub end: u32,
}

impl Run {
    pub(crate) fn cols(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub(crate) fn points(&self, grid: &Grid) -> Range<usize> {
        let first = self.row as usize * grid.counts[0];
        first + self.start as usize..first + self.end as usize
    }
}

/// One sequence of sheets, and the points that it leads to.
#[derive(Clone, Debug)]
pub(crate) struct Route {
    /// The antenna's image, in metres along the grid's axes from its first point.
    pub image: Point,
    /// The directions in which a ray leaves the antenna if it arrives along each of the grid's axes.
    pub departure: [Point; 3],
    pub steps: Range<usize>,
    /// In the order of their points.
    pub runs: Range<usize>,
}

/// The paths from one antenna to the points of a [`Grid`]. They hold at every frequency: see [`Paths::waves`].
#[derive(Clone, Debug)]
pub struct Paths {
    pub(crate) grid: Grid,
    pub(crate) routes: Vec<Route>,
    pub(crate) steps: Vec<Step>,
    pub(crate) runs: Vec<Run>,
}

impl Paths {
    /// Every path to every point, by image.
    pub fn iter(&self) -> impl Iterator<Item = Path> + '_ {
        self.routes.iter().flat_map(move |route| {
            let steps = &self.steps[route.steps.clone()];
            let reflections = steps.iter().filter(|step| step.reflects).count();
            let points = self.runs[route.runs.clone()].iter().flat_map(|run| run.points(&self.grid));
            points.map(move |point| Path {
                point,
                length: distance(route.image, self.grid.frame.local(self.grid.position(point))),
                reflections,
                crossings: steps.len() - reflections,
            })
        })
    }
}

/// One path to one point of a grid.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Path {
    /// The point's index in its grid.
    pub point: usize,
    /// In metres.
    pub length: f64,
    /// How many sheets it is reflected by.
    pub reflections: usize,
    /// How many it goes through.
    pub crossings: usize,
}
