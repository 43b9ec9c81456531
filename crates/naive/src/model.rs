//! Illumination, coupling and the field.

use std::array::from_fn;
use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use scrooge_em_physics::{Point, SceneSpec};

use crate::geometry::{Grid, inner, normalised, wall_plane};

/// A scene, element by element.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) spec: SceneSpec,
    wavelength: f64,
    grids: Vec<Grid>,
    /// The panel, row and column of each element.
    cells: Vec<(usize, usize, usize)>,
    illumination: Vec<Complex64>,
    coupling: Vec<(usize, usize, Complex64)>,
}

/// A point source, real or seen in a wall.
#[derive(Clone, Copy)]
struct Emitter {
    position: Point,
    reflectivity: f64,
    mirror: Option<(usize, f64)>,
    /// The axis and the exponent of its pattern.
    beam: Option<(Point, f64)>,
}

impl Model {
    /// Takes a description that the product accepts.
    pub fn new(spec: &SceneSpec) -> Self {
        let (wavelength, room) =
            (299_792_458.0 / spec.frequency_hz, spec.room.as_ref().map(|room| room.size));
        let grids: Vec<_> = spec.panels.iter().map(|panel| Grid::new(panel, wavelength, room)).collect();
        let mut cells = Vec::new();
        for (panel, grid) in grids.iter().enumerate() {
            cells.extend((0..grid.rows).flat_map(|row| (0..grid.cols).map(move |col| (panel, row, col))));
        }
        let mut model = Self {
            spec: spec.clone(),
            wavelength,
            grids,
            cells,
            illumination: Vec::new(),
            coupling: Vec::new(),
        };
        model.illumination = (0..model.element_count()).map(|n| model.light(n)).collect();
        model.coupling = (0..model.element_count()).flat_map(|n| model.couple(n)).collect();
        model
    }

    /// The number of elements.
    pub fn element_count(&self) -> usize {
        self.cells.len()
    }

    /// Where an element is.
    pub fn position(&self, element: usize) -> Point {
        self.ray([0.0; 3], element)
    }

    /// The field that the transmitter and its images put on each element.
    pub fn illumination(&self) -> &[Complex64] {
        &self.illumination
    }

    /// The coupling matrix's entries, as row, column and value.
    pub fn coupling(&self) -> &[(usize, usize, Complex64)] {
        &self.coupling
    }

    /// What carries the wave from each element to a point; with a link, in units of the noise.
    pub fn channel(&self, point: Point) -> Vec<Complex64> {
        let receiver = Emitter { position: point, reflectivity: 1.0, mirror: None, beam: None };
        let mut ends = vec![receiver];
        if self.spec.link.is_some() {
            ends.extend(self.mirrored(receiver));
        }
        let one = |n: usize| {
            let exponent = self.spec.elements.departure_exponent;
            let wave: Complex64 = ends.iter().map(|end| self.on_element(end, n, exponent)).sum();
            let grid = &self.grids[self.cells[n].0];
            let cell = grid.across * grid.down / (Complex64::I * self.wavelength);
            self.budget().map_or(wave, |budget| budget * cell * wave)
        };
        (0..self.element_count()).map(one).collect()
    }

    /// The field that reaches a point without touching an element.
    pub fn bypass(&self, point: Point) -> Complex64 {
        let Some((link, budget)) = self.spec.link.as_ref().zip(self.budget()) else { return Complex64::ZERO };
        let mut sources = if link.wall_bounce { self.mirrored(self.transmitter()) } else { Vec::new() };
        sources.extend(link.line_of_sight.then(|| self.transmitter()));
        sources
            .iter()
            .map(|source| budget * self.wave(source, from_fn(|i| point[i] - source.position[i])))
            .sum()
    }

    /// The fixed point of x = source + CΓx, by plain iteration.
    pub fn solve(&self, source: &[Complex64], gamma: &[Complex64]) -> Vec<Complex64> {
        let (mut x, mut term) = (source.to_vec(), source.to_vec());
        let power = |values: &[Complex64]| values.iter().map(Complex64::norm_sqr).sum::<f64>();
        while power(&term) > 1e-26 * power(&x) {
            let mut next = vec![Complex64::ZERO; x.len()];
            self.coupling
                .iter()
                .for_each(|&(to, from, weight)| next[to] += weight * gamma[from] * term[from]);
            x.iter_mut().zip(&next).for_each(|(sum, more)| *sum += more);
            term = next;
        }
        x
    }

    /// Solves for the coefficients that the elements are told to have, 0 being off.
    pub fn radiate(&self, told: &[Complex64]) -> Radiated<'_> {
        let gamma = self.real_coefficients(told);
        Radiated { model: self, incident: self.solve(&self.illumination, &gamma), gamma }
    }

    /// The elements of the same panel that are at most `reach` rows and columns away, each with its steps down and
    /// across.
    pub(crate) fn around(&self, element: usize, reach: isize) -> Vec<(usize, isize, isize)> {
        let (panel, row, col) = self.cells[element];
        let (rows, cols) = (self.grids[panel].rows as isize, self.grids[panel].cols as isize);
        let steps = (-reach..=reach).flat_map(|down| (-reach..=reach).map(move |across| (down, across)));
        steps
            .filter(|(down, _)| (0..rows).contains(&(row as isize + down)))
            .filter(|(_, across)| (0..cols).contains(&(col as isize + across)))
            .map(|(down, across)| ((element as isize + down * cols + across) as usize, down, across))
            .collect()
    }

    fn couple(&self, element: usize) -> Vec<(usize, usize, Complex64)> {
        let (grid, coupling) = (&self.grids[self.cells[element].0], &self.spec.coupling);
        let most_steps = if coupling.neighbours == 8 { 2 } else { 1 };
        let mut entries = Vec::new();
        for (other, down, across) in self.around(element, 1) {
            if coupling.strength != 0.0 && (1..=most_steps).contains(&(down.abs() + across.abs())) {
                let kr = TAU / self.wavelength * (down as f64 * grid.down).hypot(across as f64 * grid.across);
                entries.push((element, other, coupling.strength * Complex64::cis(kr) / kr));
            }
        }
        entries
    }

    fn light(&self, element: usize) -> Complex64 {
        let (elements, real) = (&self.spec.elements, self.transmitter());
        let exponent = if elements.image_cosine { elements.incidence_exponent } else { 0.0 };
        let images = self.mirrored(Emitter { beam: self.spec.link.as_ref().and(real.beam), ..real });
        self.on_element(&real, element, elements.incidence_exponent)
            + images.iter().map(|image| self.on_element(image, element, exponent)).sum::<Complex64>()
    }

    fn transmitter(&self) -> Emitter {
        let spec = &self.spec.transmitter;
        let beam = spec.direction.map(|axis| (normalised(axis), spec.exponent));
        Emitter { position: spec.position, reflectivity: 1.0, mirror: None, beam }
    }

    fn mirrored(&self, real: Emitter) -> Vec<Emitter> {
        let Some(room) = &self.spec.room else { return Vec::new() };
        let in_wall = |(&wall, &reflectivity)| {
            let (axis, plane) = wall_plane(wall, room.size);
            let flip = |v: Point, about: f64| from_fn(|i| if i == axis { 2.0 * about - v[i] } else { v[i] });
            let beam = real.beam.map(|(direction, exponent)| (flip(direction, 0.0), exponent));
            Emitter { position: flip(real.position, plane), reflectivity, mirror: Some((axis, plane)), beam }
        };
        room.reflectivity.iter().map(in_wall).collect()
    }

    /// From a point to an element; the large coordinates cancel before the small ones are added.
    fn ray(&self, from: Point, element: usize) -> Point {
        let (panel, row, col) = self.cells[element];
        let (center, offset) = (self.grids[panel].center, self.grids[panel].offset(row, col));
        from_fn(|i| center[i] - from[i] + offset[i])
    }

    fn on_element(&self, emitter: &Emitter, element: usize, exponent: f64) -> Complex64 {
        let ray = self.ray(emitter.position, element);
        let cosine = -inner(normalised(ray), self.grids[self.cells[element].0].facing);
        if cosine > 0.0 { self.wave(emitter, ray) * cosine.powf(exponent) } else { Complex64::ZERO }
    }

    fn wave(&self, emitter: &Emitter, ray: Point) -> Complex64 {
        if let Some((axis, plane)) = emitter.mirror {
            let share = (plane - emitter.position[axis]) / ray[axis];
            let on_wall = from_fn(|i| emitter.position[i] + share * ray[i]);
            if self.grids.iter().any(|grid| grid.holds(on_wall)) {
                return Complex64::ZERO;
            }
        }
        let range = inner(ray, ray).sqrt();
        let pattern =
            emitter.beam.map_or(1.0, |(axis, exponent)| (inner(ray, axis) / range).abs().powf(exponent));
        emitter.reflectivity * pattern * Complex64::cis(TAU * range / self.wavelength) / range
    }

    /// The root of Friis's received power over the noise, at one metre.
    fn budget(&self) -> Option<f64> {
        let (link, linear) = (self.spec.link.as_ref()?, |db: f64| 10f64.powf(db / 10.0));
        let sent = linear(link.transmit_dbm) * linear(link.transmit_gain_dbi) * linear(link.receive_gain_dbi);
        Some((sent * (self.wavelength / (4.0 * PI)).powi(2) / linear(link.noise_dbm)).sqrt())
    }
}

/// A model in one configuration.
#[derive(Clone, Debug)]
pub struct Radiated<'a> {
    model: &'a Model,
    /// What each element really reflects.
    pub gamma: Vec<Complex64>,
    /// The field on each element, its neighbours' share included.
    pub incident: Vec<Complex64>,
}

impl Radiated<'_> {
    /// The field at a point.
    pub fn field(&self, point: Point) -> Field {
        let mut terms = self.model.channel(point);
        (0..terms.len()).for_each(|n| terms[n] *= self.gamma[n] * self.incident[n]);
        terms.push(self.model.bypass(point));
        let root_sum_of_squares = terms.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt();
        Field { value: terms.iter().sum(), root_sum_of_squares }
    }

    /// The SNR at a point.
    pub fn snr_db(&self, point: Point) -> f64 {
        crate::decibels(self.field(point).value)
    }

    /// ∂E/∂Γₙ for the field at a point.
    pub fn gradient(&self, point: Point) -> Vec<Complex64> {
        let returning = self.model.solve(&self.model.channel(point), &self.gamma);
        returning.iter().zip(&self.incident).map(|(y, x)| x * y).collect()
    }
}

/// The field at one point.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    /// The sum of its terms.
    pub value: Complex64,
    /// The root of the sum of their squared sizes.
    pub root_sum_of_squares: f64,
}

impl Field {
    /// How far `found` is off, as a share of what the product promises: 1e-3 of the root sum of squares of the
    /// terms, plus 1e-4 of the field. Under 1 keeps the promise.
    pub fn relative_error(&self, found: Complex64) -> f64 {
        let allowed = 1e-3 * self.root_sum_of_squares + 1e-4 * self.value.norm();
        (found - self.value).norm() / allowed.max(f64::MIN_POSITIVE)
    }
}
