//! The images of an antenna or a panel, found once and applied to any number of places.

use std::sync::Arc;

use super::chains::{Chains, Source};
use super::paths::Paths;
use super::tracer::Tracer;
use super::{beams, launch};
use crate::{Building, Error, Grid, MAX_REFLECTIONS, Point, Result};

/// The images of a source in a building's planes: the chains of reflections that its rays may follow.
///
/// All of them are found, by beam tracing, while one more reflection takes at most 8 million trials of an image against
/// a plane and leaves at most 400,000 images. Longer chains are those that half a million launched rays follow, so paths
/// over small or distant sheets may be missed: see [`Self::complete_reflections`]. Every path that is reported is exact,
/// and the number of threads changes nothing. The crate's front page has an example.
#[derive(Clone, Debug)]
pub struct Images {
    building: Building,
    chains: Arc<Chains>,
    /// The nodes of `chains` that are still of interest.
    live: Vec<u32>,
    complete: usize,
}

impl Images {
    /// For antennas within `radius` metres of `center`, with at most `reflections` on a path.
    ///
    /// # Errors
    /// If `reflections` is beyond [`MAX_REFLECTIONS`], the ball is not finite, or the work is interrupted.
    pub fn around(building: &Building, center: Point, radius: f64, reflections: usize) -> Result<Self> {
        Self::new(building, Source { center, radius, facing: None }, reflections)
    }

    /// For all the elements of a [panel](Building::mount).
    ///
    /// # Errors
    /// As [`Self::around`].
    pub fn of_panel(building: &Building, panel: &Grid, reflections: usize) -> Result<Self> {
        let (center, radius) = panel.ball();
        Self::new(
            building,
            Source { center, radius, facing: panel.exponent.map(|_| panel.facing()) },
            reflections,
        )
    }

    fn new(building: &Building, source: Source, reflections: usize) -> Result<Self> {
        if reflections > MAX_REFLECTIONS {
            let problem = format!("are {reflections}, more than the limit of {MAX_REFLECTIONS}");
            return Err(Error::invalid("the reflections", problem));
        }
        if !(source.center.iter().all(|x| x.is_finite()) && (0.0..f64::INFINITY).contains(&source.radius)) {
            return Err(Error::invalid("the source", "needs a finite position, and a radius of at least 0"));
        }
        let (model, mut chains) = (&*building.model, Chains::new(source));
        let reflections = reflections.min(model.max_interactions);
        let complete = beams::grow(model, &mut chains, reflections);
        if complete < reflections {
            launch::extend(model, &mut chains, complete, reflections)?;
        }
        let live = (0..chains.nodes.len() as u32).collect();
        Ok(Self { building: building.clone(), chains: Arc::new(chains), live, complete })
    }

    /// No path with this many reflections, or fewer, is missed.
    pub fn complete_reflections(&self) -> usize {
        self.complete
    }

    /// The number of images, with the source itself.
    pub fn count(&self) -> usize {
        self.live.len()
    }

    /// The same without the source itself, so that every path has a reflection.
    pub fn only_reflected(mut self) -> Self {
        self.live.retain(|&node| node != 0);
        self
    }

    /// Those that may reach a point of `grid`. That saves time when its points are then taken one by one.
    pub fn toward(&self, grid: &Grid) -> Self {
        let live = self.reaching(grid.ball()).collect();
        Self { building: self.building.clone(), chains: self.chains.clone(), live, complete: self.complete }
    }

    fn reaching(&self, ball: (Point, f64)) -> impl Iterator<Item = u32> {
        self.live.iter().copied().filter(move |&node| self.chains.may_reach(&self.building.model, node, ball))
    }

    /// The paths from `antenna`, which is in the ball that these are the images of, to the points of `grid`.
    /// `panels` stand in the way.
    pub fn paths_to(&self, antenna: Point, grid: &Grid, panels: &[Grid]) -> Paths {
        self.trace(antenna, grid, panels, grid.ball(), true)
    }

    /// The paths from an `antenna` anywhere to the elements of `panel`, which these are the images of. `panels` stand
    /// in the way, and should include that one.
    pub fn paths_from(&self, antenna: Point, panel: &Grid, panels: &[Grid]) -> Paths {
        self.trace(antenna, panel, panels, (antenna, 0.0), false)
    }

    fn trace(
        &self,
        antenna: Point,
        grid: &Grid,
        panels: &[Grid],
        far_end: (Point, f64),
        outward: bool,
    ) -> Paths {
        let (mut tracer, mut chain) = (Tracer::new(&self.building.model, antenna, grid, panels), Vec::new());
        for node in self.reaching(far_end) {
            chain.clear();
            chain.extend(self.chains.backwards(node).map(|node| node.mirror));
            if outward {
                chain.reverse();
            }
            tracer.trace(&chain);
        }
        tracer.finish()
    }
}
