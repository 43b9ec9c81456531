//! Free space, or an empty box: straight paths, and paths over one wall by the method of images.

mod map;
mod mirror;

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use scrooge_kernels::vector::{minus, norm};
use scrooge_kernels::wave::Wave;
use scrooge_kernels::{Backend, Phasors, algebra};

use self::mirror::Mirror;
use super::{Progress, Propagation, Radiated, Scaled};
use crate::antenna::Pattern;
use crate::scene::Layout;
use crate::{Panel, Plane, Point, Result};

/// The walls that reflect; none in free space.
#[derive(Debug)]
pub(super) struct Room {
    mirrors: Vec<Mirror>,
}

/// An antenna, or its image in a wall.
#[derive(Clone, Copy)]
struct Antenna<'a> {
    position: Point,
    /// The exponent with which elements respond to it.
    lobe: f64,
    pattern: Option<&'a Pattern>,
    /// The wall that it is seen in, if it is an image.
    mirror: Option<&'a Mirror>,
    /// Whether its wave is added to an image's, which at grazing incidence nearly cancels it.
    interferes: bool,
}

impl<'a> Antenna<'a> {
    fn transmitter(layout: &'a Layout) -> Self {
        let (position, lobe) = (layout.spec.transmitter.position, layout.spec.elements.incidence_exponent);
        Self { position, lobe, pattern: layout.pattern.as_ref(), mirror: None, interferes: true }
    }

    fn amplitude(&self) -> f64 {
        self.mirror.map_or(1.0, |mirror| mirror.reflectivity)
    }

    /// Its pattern toward `target`.
    fn toward(&self, target: Point) -> f64 {
        let ray = minus(target, self.position);
        self.pattern.map_or(1.0, |pattern| pattern.toward(self.mirror.map_or(ray, |mirror| mirror.turn(ray))))
    }

    /// Its wave on a panel, and the true size of that wave's peak.
    fn wave(&self, layout: &Layout, panel: &Panel, weight: f64) -> Option<(Wave, f64)> {
        let wave =
            Wave::new(panel.view(self.position, layout.wavelength), self.lobe)?.precise(self.interferes);
        Some((wave, wave.peak() / layout.wavelength * self.amplitude() * weight))
    }

    /// Σ its departure · radiated, over `panels`; over all if panels cover a part of its wall.
    fn collect<'p>(
        self,
        layout: &Layout,
        radiated: &Phasors,
        panels: impl IntoIterator<Item = &'p Panel>,
    ) -> Complex64 {
        let backend = Backend::current();
        if self.mirror.is_some_and(Mirror::is_partly_covered) {
            let Scaled { values, scale } = gather(layout, &[self], |panel| layout.aperture(panel));
            return algebra::dots(backend, &[&values], radiated)[0] * scale;
        }
        let of_panel = |panel: &Panel| {
            let (wave, peak) = self.wave(layout, panel, layout.aperture(panel))?;
            Some(wave.sum(backend, radiated, panel.elements().start) * peak)
        };
        panels.into_iter().filter_map(of_panel).sum()
    }

    /// Writes its wave over `scale` on a panel's elements, and may spoil one vector after them.
    fn light(&self, layout: &Layout, panel: &Panel, weight: f64, scale: f64, values: &mut Phasors) {
        let mut dark = vec![panel.elements()];
        if let Some((wave, peak)) = self.wave(layout, panel, weight) {
            dark = self.mirror.map(|wall| wall.hidden_elements(self.position, panel)).unwrap_or_default();
            if dark.first() != Some(&panel.elements()) {
                wave.fill(Backend::current(), (peak / scale) as f32, values, panel.elements().start);
                for (element, position) in
                    panel.elements().zip(panel.positions()).take_while(|_| self.pattern.is_some())
                {
                    values.set(element, values.get(element) * self.toward(position));
                }
            }
        }
        for run in dark {
            values.re[run.clone()].fill(0.0);
            values.im[run].fill(0.0);
        }
    }
}

/// The sum of the antennas' waves on every element.
fn gather(layout: &Layout, antennas: &[Antenna<'_>], weight: impl Fn(&Panel) -> f64) -> Scaled {
    let waves =
        antennas.iter().flat_map(|a| layout.panels.iter().filter_map(|p| a.wave(layout, p, weight(p))));
    let scale = waves.map(|(_, peak)| peak.abs()).fold(0.0, f64::max);
    let scale = if scale > 0.0 { scale } else { 1.0 };
    let one = |antenna: &Antenna<'_>| {
        let mut values = Phasors::dirty(layout.element_count());
        for panel in &layout.panels {
            antenna.light(layout, panel, weight(panel), scale, &mut values);
        }
        values.clear_padding();
        values
    };
    let add = |sum: Phasors, next: Phasors| {
        algebra::combine(Backend::current(), &[&sum, &next], &[Complex64::ONE; 2])
    };
    let values =
        antennas.iter().map(one).reduce(add).unwrap_or_else(|| Phasors::zeros(layout.element_count()));
    Scaled { values, scale }
}

/// The share of the transmitted power that falls straight on the panels by the model's own account, for a gain of 1.
pub(crate) fn intercepted(layout: &Layout) -> f64 {
    let Scaled { values, scale } =
        gather(layout, &[Antenna::transmitter(layout)], |panel| panel.cell_area().sqrt());
    scale * scale * values.iter().map(|value| value.norm_sqr()).sum::<f64>() / (4.0 * PI)
}

impl Room {
    pub(super) fn new(layout: &Layout) -> Self {
        let mirrors = layout.spec.room.iter().flat_map(|room| {
            let reflective = room.reflectivity.iter().filter(|(_, reflectivity)| **reflectivity != 0.0);
            reflective
                .map(|(&wall, &reflectivity)| Mirror::new(wall, room.size, reflectivity, &layout.panels))
        });
        Self { mirrors: mirrors.collect() }
    }

    fn images<'a>(&'a self, real: Antenna<'a>) -> impl Iterator<Item = Antenna<'a>> {
        self.mirrors.iter().map(move |mirror| Antenna {
            position: mirror.image(real.position),
            mirror: Some(mirror),
            ..real
        })
    }

    /// The receiver, and with a link its images: the paper's walls reflect only the transmitter.
    fn receivers(&self, layout: &Layout, position: Point) -> impl Iterator<Item = Antenna<'_>> {
        let (lobe, interferes) =
            (layout.spec.elements.departure_exponent, layout.spec.link.is_some() && !self.mirrors.is_empty());
        let real = Antenna { position, lobe, pattern: None, mirror: None, interferes };
        std::iter::once(real).chain(self.images(real).take_while(move |_| interferes))
    }

    /// The wave of each path that meets no panel.
    fn direct_waves<'a>(&'a self, layout: &'a Layout, point: Point) -> impl Iterator<Item = Complex64> + 'a {
        let link = layout.spec.link.as_ref();
        let (line_of_sight, wall_bounce) =
            link.map_or((false, false), |link| (link.line_of_sight, link.wall_bounce));
        let real = Antenna::transmitter(layout);
        let is_hidden =
            move |image: &Antenna<'_>| image.mirror.is_some_and(|wall| wall.hides(image.position, point));
        let bounced =
            self.images(real).take_while(move |_| wall_bounce).filter(move |image| !is_hidden(image));
        line_of_sight.then_some(real).into_iter().chain(bounced).map(move |antenna| {
            let distance = norm(minus(point, antenna.position));
            let size =
                layout.friis().unwrap_or_default() * antenna.amplitude() * antenna.toward(point) / distance;
            // A map's pixel may fall on the antenna itself.
            Complex64::from_polar(
                if size.is_finite() { size } else { 0.0 },
                TAU * distance / layout.wavelength,
            )
        })
    }
}

impl Propagation for Room {
    fn illumination(&self, layout: &Layout) -> Scaled {
        let real = Antenna::transmitter(layout);
        let lobe = if layout.spec.elements.image_cosine { real.lobe } else { 0.0 };
        // The paper's images are isotropic. Absolute power, or an antenna that is not the paper's, needs the truth.
        let pattern = real.pattern.filter(|pattern| layout.spec.link.is_some() || !pattern.is_the_papers());
        let antennas: Vec<_> =
            std::iter::once(real).chain(self.images(Antenna { lobe, pattern, ..real })).collect();
        gather(layout, &antennas, |_| 1.0)
    }

    fn departure(&self, layout: &Layout, point: Point) -> Scaled {
        gather(layout, &self.receivers(layout, point).collect::<Vec<_>>(), |panel| layout.aperture(panel))
    }

    fn direct(&self, layout: &Layout, point: Point) -> Complex64 {
        self.direct_waves(layout, point).sum()
    }

    fn reflected(&self, layout: &Layout, point: Point, radiated: Radiated<'_>) -> Complex64 {
        let images =
            self.receivers(layout, point).map(|image| image.collect(layout, radiated.values, &layout.panels));
        images.sum::<Complex64>() * radiated.scale
    }

    fn map(
        &self,
        layout: &Layout,
        plane: &Plane,
        radiated: Radiated<'_>,
        progress: Progress<'_>,
    ) -> Result<Vec<Complex64>> {
        map::Map { room: self, layout, plane, radiated }.fields(progress)
    }

    fn mean_map(
        &self,
        layout: &Layout,
        plane: &Plane,
        radiated: Radiated<'_>,
        progress: Progress<'_>,
    ) -> Result<Vec<f64>> {
        map::Map { room: self, layout, plane, radiated }.powers(progress)
    }
}
