//! A building: sums over the paths that `scrooge-geometry` traces, equation B5 of the manual.
//!
//! That crate's waves are exp(−jkr), so they are conjugated here.

mod map;

use std::sync::Arc;

use num_complex::Complex64;
use scrooge_geometry::{Building, BuildingSpec, Grid, Images, Paths, Slabs, Waves};
use scrooge_kernels::{Phasors, Recent};

use super::{Progress, Propagation, Radiated, Scaled};
use crate::scene::Layout;
use crate::{Error, Panel, Plane, Point, Result, Scene};

/// The paths to so many points are kept: a band asks for each point at every frequency, and a search for the best
/// place asks for the same users again.
const REMEMBERED: usize = 32;

#[derive(Debug)]
pub(crate) struct Indoors {
    building: Building,
    slabs: Slabs,
    transmitter: Arc<Transmitter>,
    panels: Arc<Panels>,
    /// From the transmitter past the panels, by receiver.
    direct: Arc<Recent<Point, Paths, REMEMBERED>>,
}

/// What depends only on the building, the link and where the transmitter stands.
#[derive(Debug)]
struct Transmitter {
    /// `None` if the link has no direct path.
    images: Option<Images>,
    unaided: Recent<Point, Paths, REMEMBERED>,
}

/// What depends only on the building and the panels.
#[derive(Debug)]
struct Panels {
    grids: Vec<Grid>,
    images: Vec<Images>,
    /// To each panel, by receiver.
    departures: Recent<Point, Vec<Paths>, REMEMBERED>,
}

fn elements(panel: &Panel) -> Result<Grid> {
    let ([right, up], [across, down]) = (panel.sides(), panel.pitch());
    let counts = [panel.cols(), panel.rows()];
    Ok(Grid::receivers(panel.position(0), right.map(|x| x * across), up.map(|x| -x * down), counts)?)
}

impl Transmitter {
    fn new(layout: &Layout, building: &Building) -> Result<Self> {
        let link = layout.spec.link.as_ref().filter(|link| link.line_of_sight || link.wall_bounce);
        let images = link.map(|link| {
            let reflections = if link.wall_bounce { building.direct_reflections() } else { 0 };
            let images = Images::around(building, layout.spec.transmitter.position, 0.0, reflections)?;
            Ok::<_, Error>(if link.line_of_sight { images } else { images.only_reflected() })
        });
        Ok(Self { images: images.transpose()?, unaided: Recent::default() })
    }
}

impl Panels {
    fn new(layout: &Layout, building: &Building) -> Result<Self> {
        let (mut grids, mut images) = (Vec::new(), Vec::new());
        for (index, panel) in layout.panels.iter().enumerate() {
            let exponent = layout.spec.elements.departure_exponent;
            grids.push(building.mount(&format!("panel[{index}]"), &elements(panel)?, exponent)?);
            images.push(Images::of_panel(building, &grids[index], building.reflections())?);
        }
        Ok(Self { grids, images, departures: Recent::default() })
    }
}

impl Indoors {
    pub(super) fn new(layout: &Layout, spec: &BuildingSpec, earlier: Option<&Scene>) -> Result<Self> {
        check_keys(layout)?;
        let earlier = earlier.filter(|scene| scene.spec().building.as_ref() == Some(spec));
        let earlier = earlier.and_then(|scene| Some((&*scene.layout, scene.propagation.indoors()?)));
        let building = earlier.map_or_else(|| Building::new(spec), |(_, own)| Ok(own.building.clone()))?;
        let slabs = building.slabs(layout.spec.frequency_hz)?;
        let same_transmitter = earlier.filter(|(before, _)| {
            before.spec.transmitter.position == layout.spec.transmitter.position
                && before.spec.link == layout.spec.link
        });
        let same_panels = earlier.filter(|(before, _)| {
            let exponent = |layout: &Layout| layout.spec.elements.departure_exponent;
            before.panels == layout.panels && exponent(before) == exponent(layout)
        });
        let panels = match same_panels {
            Some((_, own)) => own.panels.clone(),
            None => Arc::new(Panels::new(layout, &building)?),
        };
        let transmitter = match same_transmitter {
            Some((_, own)) => own.transmitter.clone(),
            None => Arc::new(Transmitter::new(layout, &building)?),
        };
        let direct = same_transmitter.and(same_panels).map(|(_, own)| own.direct.clone()).unwrap_or_default();
        Ok(Self { building, slabs, transmitter, panels, direct })
    }

    pub(crate) fn building(&self) -> &Building {
        &self.building
    }

    /// If paths may be missed: up to how many reflections none is.
    pub(crate) fn incomplete_beyond(&self, layout: &Layout) -> Option<usize> {
        let has_bounces = layout.spec.link.as_ref().is_some_and(|link| link.wall_bounce);
        let direct = self.transmitter.images.iter().filter(|_| has_bounces);
        let wanted = direct.map(|images| (images, self.building.direct_reflections()));
        let all = wanted.chain(self.panels.images.iter().map(|images| (images, self.building.reflections())));
        all.filter_map(|(images, wanted)| Some(images.complete_reflections()).filter(|&found| found < wanted))
            .min()
    }

    /// The power of all paths to a point if there were no panel, over the noise.
    pub(crate) fn unaided_power(&self, layout: &Layout, point: Point) -> f64 {
        let Some(images) = &self.transmitter.images else { return 0.0 };
        let trace = || images.paths_to(layout.spec.transmitter.position, &Grid::point(point), &[]);
        self.sent(layout, &self.transmitter.unaided.get(&point, trace)).powers()[0] * friis(layout).powi(2)
    }

    /// The transmitter's waves along some paths.
    fn sent(&self, layout: &Layout, paths: &Paths) -> Waves {
        match &layout.pattern {
            Some(pattern) => paths.waves_with_pattern(&self.slabs, |ray| pattern.toward(ray)),
            None => paths.waves(&self.slabs),
        }
    }
}

fn friis(layout: &Layout) -> f64 {
    layout.friis().unwrap_or_default()
}

fn check_keys(layout: &Layout) -> Result<()> {
    if layout.spec.room.as_ref().is_some_and(|room| !room.reflectivity.is_empty()) {
        return Err(Error::invalid("room.reflectivity", "excludes a building, whose walls have materials"));
    }
    if !layout.spec.elements.image_cosine {
        return Err(Error::invalid("elements.image_cosine", "cannot be false in a building"));
    }
    Ok(())
}

/// The panels' waves end to end in the kernels' sign, each times its `weight`.
fn joined(layout: &Layout, waves: impl Iterator<Item = Waves>, weight: impl Fn(&Panel) -> f64) -> Scaled {
    let waves: Vec<_> = waves.collect();
    let peak = |(panel, waves): (&Panel, &Waves)| {
        let sizes = waves.sums().into_iter().flatten().map(|part| part.abs());
        f64::from(sizes.fold(0.0, f32::max)) * weight(panel)
    };
    let scale = layout.panels.iter().zip(&waves).map(peak).fold(0.0, f64::max);
    // Single precision ends not far under this.
    if scale < 1e-34 {
        return Scaled::dark(layout.element_count());
    }
    let mut values = Phasors::dirty(layout.element_count());
    for (panel, waves) in layout.panels.iter().zip(&waves) {
        let ([re, im], factor) = (waves.sums(), (weight(panel) / scale) as f32);
        values.re[panel.elements()].iter_mut().zip(re).for_each(|(value, re)| *value = re * factor);
        values.im[panel.elements()].iter_mut().zip(im).for_each(|(value, im)| *value = -im * factor);
    }
    Scaled { values, scale }
}

impl Propagation for Indoors {
    fn illumination(&self, layout: &Layout) -> Scaled {
        let (Panels { grids, images, .. }, spec) = (&*self.panels, &layout.spec);
        let waves = grids.iter().zip(images).map(|(grid, images)| {
            let receiving = grid.with_exponent(spec.elements.incidence_exponent);
            self.sent(layout, &images.paths_from(spec.transmitter.position, &receiving, grids))
        });
        joined(layout, waves, |_| 1.0)
    }

    fn departure(&self, layout: &Layout, point: Point) -> Scaled {
        let Panels { grids, images, departures } = &*self.panels;
        let trace =
            || grids.iter().zip(images).map(|(grid, images)| images.paths_from(point, grid, grids)).collect();
        let paths = departures.get(&point, trace);
        joined(layout, paths.iter().map(|paths| paths.waves(&self.slabs)), |panel| layout.aperture(panel))
    }

    fn direct(&self, layout: &Layout, point: Point) -> Complex64 {
        let Some(images) = &self.transmitter.images else { return Complex64::ZERO };
        let trace =
            || images.paths_to(layout.spec.transmitter.position, &Grid::point(point), &self.panels.grids);
        self.sent(layout, &self.direct.get(&point, trace)).sum(0).conj() * friis(layout)
    }

    fn map(
        &self,
        layout: &Layout,
        plane: &Plane,
        radiated: Radiated<'_>,
        progress: Progress<'_>,
    ) -> Result<Vec<Complex64>> {
        map::draw::<map::Fields>(self, layout, plane, radiated, progress)
    }

    fn mean_map(
        &self,
        layout: &Layout,
        plane: &Plane,
        radiated: Radiated<'_>,
        progress: Progress<'_>,
    ) -> Result<Vec<f64>> {
        map::draw::<map::Powers>(self, layout, plane, radiated, progress)
    }

    fn survey(&self, probes: &Layout, receiver: Option<Point>) -> Result<Scaled> {
        let (antenna, response) =
            (receiver.unwrap_or(probes.spec.transmitter.position), &probes.spec.elements);
        let exponent =
            if receiver.is_some() { response.departure_exponent } else { response.incidence_exponent };
        let images = Images::around(&self.building, antenna, 0.0, self.building.reflections())?;
        let waves = probes.panels.iter().map(|probe| {
            let paths = images.paths_to(antenna, &elements(probe)?.with_exponent(exponent), &[]);
            Ok(if receiver.is_some() { paths.waves(&self.slabs) } else { self.sent(probes, &paths) })
        });
        let weight = |probe: &Panel| if receiver.is_some() { probes.aperture(probe) } else { 1.0 };
        Ok(joined(probes, waves.collect::<Result<Vec<_>>>()?.into_iter(), weight))
    }

    fn indoors(&self) -> Option<&Indoors> {
        Some(self)
    }
}
