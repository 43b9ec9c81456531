//! The geometry of a scene, and the checks on it.

use std::array::from_fn;
use std::f64::consts::PI;

use num_complex::Complex64;
use scrooge_kernels::check;
use scrooge_kernels::vector::distance;

use crate::antenna::Pattern;
use crate::{
    BandSpec, Error, LinkSpec, LocationsSpec, MAX_ELEMENTS, MAX_POINTS, Panel, PhaseConvention, Point,
    Result, SceneSpec,
};

const LIGHT_SPEED: f64 = 299_792_458.0;
/// Beyond this many wavelengths from the origin, double precision no longer holds a phase to 1e-4 rad.
const FARTHEST: f64 = 1e11;
/// Closer than this many wavelengths, a point is on what it is close to.
const TOUCHING: f64 = 1e-6;
/// Rounding may put what is on a wall this far beyond it, in metres.
pub(crate) const SLACK: f64 = 1e-9;

/// Where the antenna and the panels are, at one frequency. What lies between them is a `Propagation`.
#[derive(Debug)]
pub(crate) struct Layout {
    pub spec: SceneSpec,
    pub wavelength: f64,
    pub panels: Vec<Panel>,
    /// The transmitter's, unless it is isotropic.
    pub pattern: Option<Pattern>,
    pub locations: Vec<Point>,
}

impl Layout {
    pub(crate) fn new(mut spec: SceneSpec) -> Result<Self> {
        if spec.building.is_some() {
            spec.link.get_or_insert_with(LinkSpec::with_direct_paths);
        }
        check_numbers(&spec)?;
        let (wavelength, room) = (LIGHT_SPEED / spec.frequency_hz, spec.room.as_ref().map(|room| room.size));
        if spec.panels.is_empty() && spec.link.is_none() {
            return Err(Error::invalid(
                "panel",
                "is missing: a scene needs at least one, or a [link] or a [building]",
            ));
        }
        let counts = spec.panels.iter().map(|panel| panel.rows as u128 * panel.cols as u128);
        check::at_most("elements", counts.fold(0, u128::saturating_add), MAX_ELEMENTS)?;
        let mut panels: Vec<Panel> = Vec::new();
        for (index, panel) in spec.panels.iter().enumerate() {
            let first = panels.last().map_or(0, |before| before.elements().end);
            panels.push(Panel::new(panel, &format!("panel[{index}]"), first, wavelength, room)?);
        }
        let pattern = Pattern::new(&spec.transmitter)?;
        let locations = spec.locations.as_ref().map(list_locations).transpose()?.unwrap_or_default();
        let layout = Self { spec, wavelength, panels, pattern, locations };
        layout.check_places()?;
        Ok(layout)
    }

    fn check_places(&self) -> Result<()> {
        let misplaced =
            |key: String| move |error: Error| Error::invalid(key, format!("is misplaced: {error}"));
        for (index, panel) in self.panels.iter().enumerate() {
            let center = panel.center();
            self.check_range(center)
                .and_then(|()| self.check_inside(center))
                .map_err(misplaced(format!("panel[{index}].center")))?;
            if let (Some(wall), Some(room)) = (panel.wall(), &self.spec.room)
                && self.sticks_out(panel)
            {
                let [width, height] = panel.size();
                let sides: Vec<_> = (0..3)
                    .filter(|&axis| axis != wall.axis_and_side().0)
                    .map(|axis| room.size[axis])
                    .collect();
                let problem = format!(
                    "is {width:.4} m wide and {height:.4} m high, larger than its wall {wall} of {} by {} m; use fewer \
                     rows or cols, or a smaller pitch",
                    sides[0], sides[1]
                );
                return Err(Error::invalid(format!("panel[{index}]"), problem));
            }
        }
        let transmitter = self.spec.transmitter.position;
        self.check_clear_of_elements(transmitter)
            .and_then(|()| self.check_inside(transmitter))
            .map_err(misplaced("transmitter.position".into()))?;
        self.locations
            .iter()
            .try_for_each(|&point| self.check_position(point))
            .map_err(misplaced("locations".into()))
    }

    pub(super) fn sticks_out(&self, panel: &Panel) -> bool {
        panel.corners().into_iter().any(|corner| self.check_inside(corner).is_err())
    }

    pub(crate) fn element_count(&self) -> usize {
        self.panels.last().map_or(0, |panel| panel.elements().end)
    }

    pub(crate) fn convention(&self) -> PhaseConvention {
        self.spec.phase_convention.unwrap_or_default()
    }

    /// What turns e^(jkr)/r into the root of Friis's received power over the noise, if there is a link.
    pub(crate) fn friis(&self) -> Option<f64> {
        Some(10f64.powf(self.spec.link.as_ref()?.budget_db() / 20.0) * self.wavelength / (4.0 * PI))
    }

    /// The factor of equation 10 that all elements share: with a link, a cell reradiates with its area over jλ.
    pub(crate) fn reradiation(&self) -> Complex64 {
        self.friis().map_or(Complex64::ONE, |friis| Complex64::new(0.0, -friis / self.wavelength))
    }

    /// That area, which may differ from panel to panel.
    pub(crate) fn aperture(&self, panel: &Panel) -> f64 {
        if self.spec.link.is_some() { panel.cell_area() } else { 1.0 }
    }

    /// `outer` are more points that they must hold.
    pub(super) fn bounds(&self, outer: &[Point]) -> [Point; 2] {
        if let Some(room) = &self.spec.room {
            return [[0.0; 3], room.size];
        }
        let points =
            self.panels.iter().flat_map(Panel::corners).chain(self.locations.iter().chain(outer).copied());
        points.fold([self.spec.transmitter.position; 2], |[min, max], point| {
            [from_fn(|i| min[i].min(point[i])), from_fn(|i| max[i].max(point[i]))]
        })
    }

    /// The nearest element and its distance in wavelengths.
    pub(super) fn nearest_element(&self, point: Point) -> (usize, f64) {
        let each = self.panels.iter().map(|panel| {
            let ([row, col], distance) = panel.view(point, self.wavelength).nearest();
            (panel.elements().start + row * panel.cols() + col, distance)
        });
        each.fold((0, f64::INFINITY), |nearest, next| if next.1 < nearest.1 { next } else { nearest })
    }

    pub(crate) fn check_range(&self, point: Point) -> Result<()> {
        if point.iter().all(|x| x.abs() <= FARTHEST * self.wavelength) {
            Ok(())
        } else {
            Err(Error::BadPoint { point })
        }
    }

    pub(super) fn check_inside(&self, point: Point) -> Result<()> {
        match self.spec.room.as_ref().map(|room| room.size) {
            Some(size) if !(0..3).all(|i| (-SLACK..=size[i] + SLACK).contains(&point[i])) => {
                Err(Error::OutsideRoom { point, size })
            }
            _ => Ok(()),
        }
    }

    fn check_clear_of_elements(&self, point: Point) -> Result<()> {
        self.check_range(point)?;
        match self.nearest_element(point) {
            (element, distance) if distance < TOUCHING => Err(Error::OnElement { point, element }),
            _ => Ok(()),
        }
    }

    /// Refuses a point where the field is not finite.
    pub(crate) fn check_point(&self, point: Point) -> Result<()> {
        self.check_clear_of_elements(point)?;
        let line_of_sight = self.spec.link.as_ref().is_some_and(|link| link.line_of_sight);
        if line_of_sight && distance(point, self.spec.transmitter.position) < TOUCHING * self.wavelength {
            return Err(Error::OnTransmitter { point });
        }
        Ok(())
    }

    pub(super) fn check_position(&self, point: Point) -> Result<()> {
        self.check_point(point)?;
        self.check_inside(point)
    }
}

fn check_numbers(spec: &SceneSpec) -> Result<()> {
    let frequency = spec.frequency_hz;
    check::positive("frequency_hz", frequency)?;
    if frequency < 1e6 {
        let (unit, power) = if frequency < 400.0 { ("GHz", 9) } else { ("MHz", 6) };
        let problem = format!(
            "is {frequency} Hz, under the limit of 1 MHz; for {frequency} {unit} write {frequency}e{power}"
        );
        return Err(Error::invalid("frequency_hz", problem));
    }
    check::within("frequency_hz", frequency, 1e6..=1e15)?;
    if let Some(BandSpec { width_hz }) = spec.band {
        if width_hz > 0.0 && width_hz < 1e3 {
            let problem =
                format!("is {width_hz} Hz, under the limit of 1 kHz; for {width_hz} MHz write {width_hz}e6");
            return Err(Error::invalid("band.width_hz", problem));
        }
        check::within("band.width_hz", width_hz, 1e3..=frequency)?;
    }
    check::within(
        "locations.radius",
        spec.locations.as_ref().map_or(0.0, |locations| locations.radius),
        0.0..=1e3,
    )?;
    if let Some(room) = &spec.room {
        room.size.iter().try_for_each(|&side| check::positive("room.size", side))?;
        for (wall, &reflectivity) in &room.reflectivity {
            check::within(&format!("room.reflectivity.{wall}"), reflectivity, -1.0..=1.0)?;
        }
    }
    check::within("elements.incidence_exponent", spec.elements.incidence_exponent, 0.0..=50.0)?;
    check::within("elements.departure_exponent", spec.elements.departure_exponent, 0.0..=50.0)?;
    spec.link.iter().try_for_each(LinkSpec::check)
}

fn list_locations(spec: &LocationsSpec) -> Result<Vec<Point>> {
    let (counts, min, max) = match spec {
        LocationsSpec { grid: None, min: None, max: None, points: Some(points), .. }
            if !points.is_empty() =>
        {
            check::at_most("locations", points.len() as u128, MAX_POINTS)?;
            return Ok(points.clone());
        }
        LocationsSpec { grid: Some(counts), min: Some(min), max: Some(max), points: None, .. } => {
            (counts, min, max)
        }
        // The locations may be given when the codebook is compiled.
        LocationsSpec { grid: None, min: None, max: None, points: None, radius } if *radius > 0.0 => {
            return Ok(Vec::new());
        }
        _ => return Err(Error::invalid("locations", "needs either grid, min and max, or a list of points")),
    };
    if counts.contains(&0) {
        return Err(Error::invalid(
            "locations.grid",
            format!("is {counts:?}, but each count must be at least 1"),
        ));
    }
    check::at_most(
        "locations",
        counts.iter().fold(1, |all: u128, &n| all.saturating_mul(n as u128)),
        MAX_POINTS,
    )?;
    if (0..3).any(|axis| min[axis] > max[axis]) {
        return Err(Error::invalid(
            "locations.min",
            format!("is {min:?}, which is beyond locations.max {max:?}"),
        ));
    }
    let coordinate = |axis: usize, step: usize| match counts[axis] - 1 {
        0 => (min[axis] + max[axis]) / 2.0,
        last if step == last => max[axis],
        last => min[axis] + step as f64 * ((max[axis] - min[axis]) / last as f64),
    };
    let point = |index: usize| {
        let steps = [index / (counts[1] * counts[2]), index / counts[2] % counts[1], index % counts[2]];
        from_fn(|axis| coordinate(axis, steps[axis]))
    };
    Ok((0..counts.iter().product()).map(point).collect())
}
