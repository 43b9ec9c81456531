//! The paths between antennas and elements: straight, and over one wall.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use scrooge_kernels::ranges::{Outline, RangeTable};
use scrooge_kernels::vector::{dot, minus, norm};
use scrooge_kernels::wave::Wave;
use scrooge_kernels::{Backend, Phasors, algebra};

use super::layout::Layout;
use super::mirror::Mirror;
use crate::{Error, Panel, Plane, Point, Result};

/// However narrow a beam is, what it lights stays lit in single precision: influence counts the lit elements.
const FAINTEST_PATTERN: f64 = 1e-25;
/// Likewise against the brightest element, so that squares do not underflow.
const FAINTEST_ELEMENT: f64 = 1e-14;
/// The most that a map's tables take together.
const TABLE_BYTES: usize = 128 << 20;

/// An antenna, or its image in a wall.
#[derive(Clone, Copy)]
struct Antenna {
    position: Point,
    amplitude: f64,
    /// The exponent with which elements respond to it.
    lobe: f64,
    /// The axis and exponent of its own pattern.
    pattern: Option<(Point, f64)>,
    /// The wall that it is seen through, if panels hide part of that wall.
    hidden_wall: Option<Mirror>,
    /// Whether its wave is added to an image's, which at grazing incidence nearly cancels it.
    interferes: bool,
}

impl Antenna {
    fn is_uniform(&self) -> bool {
        self.pattern.is_none() && self.hidden_wall.is_none()
    }

    /// Its pattern toward `target`.
    fn toward(&self, target: Point) -> f64 {
        let ray = minus(target, self.position);
        self.pattern.map_or(1.0, |(axis, exponent)| match (dot(ray, axis) / norm(ray)).abs() {
            0.0 => 0.0,
            cosine => cosine.powf(exponent).max(FAINTEST_PATTERN),
        })
    }
}

impl Layout {
    fn images(&self, real: Antenna) -> impl Iterator<Item = Antenna> + '_ {
        let walls =
            self.spec.room.iter().flat_map(|room| room.reflectivity.iter().map(|wall| (room.size, wall)));
        walls.filter(|(_, (_, reflectivity))| **reflectivity != 0.0).map(move |(size, (wall, &amplitude))| {
            let (axis, far) = wall.axis_and_side();
            let plane = if far { size[axis] } else { 0.0 };
            let mirror = Mirror { axis, plane };
            let mut image = Antenna { amplitude, ..real };
            image.position[axis] = 2.0 * plane - real.position[axis];
            image.hidden_wall = self.panels.iter().any(|panel| mirror.holds(panel)).then_some(mirror);
            if let Some((direction, _)) = &mut image.pattern {
                direction[axis] = -direction[axis];
            }
            image
        })
    }

    fn transmitter(&self) -> Antenna {
        let (spec, lobe) = (&self.spec.transmitter, self.spec.elements.incidence_exponent);
        let pattern = self.axis.map(|axis| (axis, spec.exponent));
        Antenna {
            position: spec.position,
            amplitude: 1.0,
            lobe,
            pattern,
            hidden_wall: None,
            interferes: true,
        }
    }

    /// The receiver, and with a link its images: the paper's walls reflect only the transmitter.
    fn receivers(&self, position: Point) -> impl Iterator<Item = Antenna> + '_ {
        let lobe = self.spec.elements.departure_exponent;
        let interferes =
            self.spec.link.is_some() && self.spec.room.iter().any(|room| !room.reflectivity.is_empty());
        let real = Antenna { position, amplitude: 1.0, lobe, pattern: None, hidden_wall: None, interferes };
        std::iter::once(real).chain(self.spec.link.iter().flat_map(move |_| self.images(real)))
    }

    /// An antenna's wave on a panel, and the true size of its peak.
    fn wave(&self, antenna: &Antenna, panel: &Panel, weight: f64) -> Option<(Wave, f64)> {
        let wave = Wave::new(panel.view(antenna.position, self.wavelength), antenna.lobe)?
            .precise(antenna.interferes);
        Some((wave, wave.peak() / self.wavelength * antenna.amplitude * weight))
    }

    /// Writes an antenna's wave over `scale` on a panel's elements, and may spoil one vector after them.
    fn light(&self, antenna: &Antenna, panel: &Panel, weight: f64, scale: f64, values: &mut Phasors) {
        let hidden =
            antenna.hidden_wall.map(|wall| wall.hidden_elements(antenna.position, panel, &self.panels));
        let mut dark = hidden.unwrap_or_default();
        match self.wave(antenna, panel, weight) {
            Some((wave, peak)) if dark.first() != Some(&panel.elements()) => {
                wave.fill(Backend::current(), (peak / scale) as f32, values, panel.elements().start);
                if antenna.pattern.is_some() {
                    for (element, position) in panel.elements().zip(panel.positions()) {
                        values.set(element, values.get(element) * antenna.toward(position));
                    }
                }
            }
            _ => dark = vec![panel.elements()],
        }
        for run in dark {
            values.re[run.clone()].fill(0.0);
            values.im[run].fill(0.0);
        }
    }

    /// The sum of the antennas' waves on every element, as values near 1 and their scale.
    fn gather(&self, antennas: &[Antenna], weight: impl Fn(&Panel) -> f64) -> (Phasors, f64) {
        let backend = Backend::current();
        let waves =
            antennas.iter().flat_map(|a| self.panels.iter().filter_map(|p| self.wave(a, p, weight(p))));
        let scale = waves.map(|(_, peak)| peak.abs()).fold(0.0, f64::max);
        let scale = if scale > 0.0 { scale } else { 1.0 };
        let one = |antenna: &Antenna| {
            let mut values = Phasors::dirty(self.element_count());
            for panel in &self.panels {
                self.light(antenna, panel, weight(panel), scale, &mut values);
            }
            values.clear_padding();
            values
        };
        let add =
            |sum: Phasors, next: Phasors| algebra::combine(backend, &[&sum, &next], &[Complex64::ONE; 2]);
        (antennas.iter().map(one).reduce(add).unwrap_or_else(|| Phasors::zeros(self.element_count())), scale)
    }

    pub(super) fn illumination(&self) -> Result<(Phasors, f64)> {
        let real = self.transmitter();
        let lobe = if self.spec.elements.image_cosine { real.lobe } else { 0.0 };
        let seen_in_walls =
            Antenna { lobe, pattern: real.pattern.filter(|_| self.spec.link.is_some()), ..real };
        let antennas: Vec<_> = std::iter::once(real).chain(self.images(seen_in_walls)).collect();
        let (values, scale) = self.gather(&antennas, |_| 1.0);
        // A narrow beam leaves values far under 1: restore the range.
        let peak = values.iter().map(|value| value.l1_norm()).fold(0.0, f64::max);
        if peak < 1e3 * FAINTEST_PATTERN {
            return Err(Error::Unlit);
        }
        let restored = values
            .iter()
            .map(|value| value / peak.min(value.l1_norm() / FAINTEST_ELEMENT).max(f64::MIN_POSITIVE));
        Ok((Phasors::from_values(restored), scale * peak))
    }

    /// The share of the transmitted power that falls straight on the panels, by the model's own account.
    pub(super) fn intercepted(&self, gain: f64) -> f64 {
        let (values, scale) = self.gather(&[self.transmitter()], |panel| panel.cell_area().sqrt());
        gain / (4.0 * PI) * scale * scale * values.iter().map(|value| value.norm_sqr()).sum::<f64>()
    }

    fn aperture(&self, panel: &Panel) -> f64 {
        if self.spec.link.is_some() { panel.cell_area() } else { 1.0 }
    }

    /// The wave from every element to a point, but for [`Self::reradiation`].
    pub(super) fn departure(&self, point: Point) -> (Phasors, f64) {
        self.gather(&self.receivers(point).collect::<Vec<_>>(), |panel| self.aperture(panel))
    }

    /// For each panel that one suits, a table of its field on a plane; none if the receiver has images.
    pub(crate) fn tables(&self, plane: &Plane, radiated: &Phasors) -> Result<Vec<Option<RangeTable>>> {
        let [cols, rows] = plane.pixels();
        let corners = [(0, 0), (0, cols - 1), (rows - 1, 0), (rows - 1, cols - 1)]
            .map(|(row, col)| plane.point(row, col));
        let Some(receiver) = self.receivers(corners[0]).find(|receiver| !receiver.interferes) else {
            return Ok(Vec::new());
        };
        let mut room = TABLE_BYTES;
        let table = |panel: &Panel| {
            let views = corners.map(|corner| panel.view(corner, self.wavelength));
            let outline = Outline::new(views, receiver.lobe, rows * cols)?;
            room = room.checked_sub(outline.bytes())?;
            Some(outline.fill(Backend::current(), radiated, panel.elements().start))
        };
        Ok(self.panels.iter().map(table).map(Option::transpose).collect::<Result<_, _>>()?)
    }

    /// Σ departure · radiated, without storing the departure where that can be avoided. `tables` are none, or
    /// those of a plane that the point is a pixel of.
    pub(crate) fn collect(
        &self,
        point: Point,
        radiated: &Phasors,
        tables: &[Option<RangeTable>],
    ) -> Complex64 {
        let backend = Backend::current();
        let mut total = Complex64::ZERO;
        for antenna in self.receivers(point) {
            if !antenna.is_uniform() {
                let (values, scale) = self.gather(&[antenna], |panel| self.aperture(panel));
                total += algebra::dots(backend, &[&values], radiated)[0] * scale;
                continue;
            }
            for (index, panel) in self.panels.iter().enumerate() {
                let table = tables.get(index).and_then(Option::as_ref);
                if let Some(sum) =
                    table.and_then(|table| table.sum(backend, panel.view(point, self.wavelength)))
                {
                    total += sum * (self.aperture(panel) / self.wavelength);
                } else if let Some((wave, peak)) = self.wave(&antenna, panel, self.aperture(panel)) {
                    total += wave.sum(backend, radiated, panel.elements().start) * peak;
                }
            }
        }
        total
    }

    /// What turns e^(jkr)/r into the root of Friis's received power over the noise.
    fn friis(&self) -> Option<f64> {
        let link = self.spec.link.as_ref()?;
        let budget_db = link.transmit_dbm + link.transmit_gain_dbi + link.receive_gain_dbi - link.noise_dbm;
        Some(10f64.powf(budget_db / 20.0) * self.wavelength / (4.0 * PI))
    }

    /// The factor common to all elements: with a link, a cell reradiates with its area over jλ.
    pub(crate) fn reradiation(&self) -> Complex64 {
        self.friis().map_or(Complex64::ONE, |friis| Complex64::new(0.0, -friis / self.wavelength))
    }

    /// The field that reaches a point without touching an element.
    pub(crate) fn bypass(&self, point: Point) -> Complex64 {
        let (Some(link), Some(friis)) = (self.spec.link.as_ref(), self.friis()) else {
            return Complex64::ZERO;
        };
        let straight = link.line_of_sight.then(|| self.transmitter());
        let is_hidden = |image: &Antenna| {
            image.hidden_wall.is_some_and(|wall| wall.hides(image.position, point, &self.panels))
        };
        let bounced = self.images(self.transmitter()).filter(|image| link.wall_bounce && !is_hidden(image));
        let wave = |antenna: Antenna| {
            let distance = norm(minus(point, antenna.position));
            let size = friis * antenna.amplitude * antenna.toward(point) / distance;
            // A map's pixel may fall on the antenna itself.
            Complex64::from_polar(if size.is_finite() { size } else { 0.0 }, TAU * distance / self.wavelength)
        };
        straight.into_iter().chain(bounced).map(wave).sum()
    }
}
