//! Where the model still computes, but should be doubted.

use std::fmt;

use scrooge_kernels::vector::minus;
use scrooge_kernels::wave::Wave;

use crate::panel::overlapping_pairs;
use crate::propagation::intercepted;
use crate::{Point, Scene};

/// A reason to doubt a result.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum Warning {
    #[non_exhaustive]
    NearPanel { point: Point, wavelengths: f64 },
    #[non_exhaustive]
    OutsideRoom { point: Point },
    #[non_exhaustive]
    TransmitterNearPanel { wavelengths: f64 },
    #[non_exhaustive]
    UnlitPanel { panel: usize },
    #[non_exhaustive]
    PanelOutsideRoom { panel: usize },
    #[non_exhaustive]
    OverlappingPanels { panels: [usize; 2] },
    #[non_exhaustive]
    CoarsePitch { panel: usize, wavelengths: f64 },
    #[non_exhaustive]
    ActiveElements { amplitude: f64 },
    #[non_exhaustive]
    PanelsCatchMoreThanSent { ratio: f64 },
    #[non_exhaustive]
    ReceivedMoreThanSent { excess_db: f64 },
    #[non_exhaustive]
    UnstatedPhaseConvention { what: &'static str },
    #[non_exhaustive]
    PanelInBackLobe { panel: usize },
    #[non_exhaustive]
    PointInBackLobe { point: Point },
    #[non_exhaustive]
    PaperExponentsWithLink,
    #[non_exhaustive]
    GainGivenTwice { pattern_db: f64 },
    #[non_exhaustive]
    PanelResized { panel: usize, ratio: f64 },
    #[non_exhaustive]
    PanelInShadow { panel: usize },
    #[non_exhaustive]
    PanelAcrossPolarisation { panel: usize },
    #[non_exhaustive]
    BuildingNotInMetres { size: Point },
    #[non_exhaustive]
    BuildingOnItsSide { size: Point },
    #[non_exhaustive]
    PathsMayBeMissed { complete_reflections: usize },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const REACTIVE: &str = "within a wavelength the model leaves out the reactive field";
        const BACK_LOBE: &str = "is behind the transmitter, and is lit by a back lobe as strong as the main lobe; \
             check transmitter.direction, and for a real antenna set transmitter.back_lobe = false";
        match self {
            Self::NearPanel { point, wavelengths } => {
                write!(f, "the point {point:?} is {wavelengths:.2} wavelengths from a panel; {REACTIVE}")
            }
            Self::OutsideRoom { point } => {
                write!(f, "the point {point:?} is outside the room; walls block nothing")
            }
            Self::TransmitterNearPanel { wavelengths } => {
                write!(f, "the transmitter is {wavelengths:.2} wavelengths from a panel; {REACTIVE}")
            }
            Self::UnlitPanel { panel } => {
                write!(f, "the transmitter is behind panel {panel}, or in its plane")
            }
            Self::PanelOutsideRoom { panel } => write!(f, "panel {panel} reaches out of the room"),
            Self::OverlappingPanels { panels: [a, b] } => {
                write!(f, "panels {a} and {b} overlap; neither hides the other")
            }
            Self::CoarsePitch { panel, wavelengths } => {
                write!(f, "the pitch of panel {panel} is {wavelengths:.1} wavelengths; is it in metres?")
            }
            Self::ActiveElements { amplitude } => {
                write!(f, "a state reflects with amplitude {amplitude}: more power comes out than goes in")
            }
            Self::PanelsCatchMoreThanSent { ratio } => write!(
                f,
                "the panels catch {ratio:.2} times the transmitted power: more power comes out than goes in; lower \
                 link.transmit_gain_dbi, or raise transmitter.exponent or elements.incidence_exponent"
            ),
            Self::ReceivedMoreThanSent { excess_db } => write!(
                f,
                "the received power is {excess_db:.1} dB above the transmitted: more power comes out than goes in; the \
                 antenna gains do not hold this close to the panel"
            ),
            Self::UnstatedPhaseConvention { what } => write!(
                f,
                "{what} has a phase whose sign matters, and phase_convention is not given, so it is read as \"physics\", \
                 exp(+jkr). For values from a network analyser, MATLAB or most textbooks, put phase_convention = \
                 \"engineering\" at the top of the scene, or the beam goes the wrong way"
            ),
            Self::PanelInBackLobe { panel } => write!(f, "panel {panel} {BACK_LOBE}"),
            Self::PointInBackLobe { point } => write!(f, "the point {point:?} {BACK_LOBE}"),
            Self::PaperExponentsWithLink => f.write_str(
                "[link] with the paper's element exponents can be 4 to 5 dB off in absolute power; for physical optics \
                 set elements.incidence_exponent and elements.departure_exponent to 0.5",
            ),
            Self::GainGivenTwice { pattern_db } => write!(
                f,
                "transmitter.pattern peaks at {pattern_db} dB and link.transmit_gain_dbi is added to it; give the \
                 antenna's gain in only one of them"
            ),
            Self::PanelInShadow { panel } => write!(f, "no path from the transmitter reaches the front of panel {panel}; check its facing"),
Self::PanelAcrossPolarisation { panel } => write!(f, "the `up` of panel {panel} lies across the antennas' upright polarisation, so its elements take little of the field"),
Self::BuildingNotInMetres { size: [x, y, z] } => write!(f, "the building measures {x:.0} by {y:.0} by {z:.0} m; is it in millimetres? Scale it to metres"),
Self::BuildingOnItsSide { size: [x, y, z] } => write!(f, "the building measures {x:.1} by {y:.1} m and is {z:.1} m high, so it seems to lie on its side; for a mesh \
                 with y up, as Blender exports it, set building.up = \"y\""),
Self::PathsMayBeMissed { complete_reflections } => write!(f, "the building is too large for an exhaustive search: paths with more reflections than {complete_reflections} \
                 are found by launched rays, and some over small or distant sheets may be missed"),
Self::PanelResized { panel, ratio } => write!(
                f,
                "panel {panel} has no pitch, so it is a quarter of the new wavelength, and the panel is {ratio:.3} times \
                 as wide as it was; for the same hardware give a pitch, or use at_frequency"
            ),
        }
    }
}

impl Scene {
    /// What is doubtful about the scene itself.
    pub fn warnings(&self) -> Vec<Warning> {
        let (layout, spec) = (&self.layout, self.spec());
        let mut warnings = Vec::new();
        let wavelengths = layout.nearest_element(spec.transmitter.position).1;
        warnings.extend((wavelengths < 1.0).then_some(Warning::TransmitterNearPanel { wavelengths }));
        for (panel, own) in self.panels().iter().enumerate() {
            let view = own.view(spec.transmitter.position, self.wavelength());
            let wavelengths = view.pitch[0].max(view.pitch[1]);
            let is_unlit = spec.building.is_none() && Wave::new(view, 0.0).is_none();
            warnings.extend(is_unlit.then_some(Warning::UnlitPanel { panel }));
            warnings.extend(layout.sticks_out(own).then_some(Warning::PanelOutsideRoom { panel }));
            warnings.extend((wavelengths > 2.0).then_some(Warning::CoarsePitch { panel, wavelengths }));
        }
        warnings.extend(self.building_warnings());
        let overlaps = overlapping_pairs(self.panels()).into_iter();
        warnings.extend(overlaps.map(|panels| Warning::OverlappingPanels { panels }));
        warnings
            .extend(self.panels_in_back_lobe().into_iter().map(|panel| Warning::PanelInBackLobe { panel }));
        warnings.extend(spec.elements.signed_key().and_then(|key| self.sign_warning(key)));
        let states = spec.elements.states.iter().flatten().chain(&spec.elements.off);
        let amplitude = states.map(|state| state[0]).fold(0.0, f64::max);
        warnings.extend((amplitude > 1.0).then_some(Warning::ActiveElements { amplitude }));
        if let Some(link) = spec.link.as_ref() {
            let ratio = intercepted(layout) * 10f64.powf(link.transmit_gain_dbi / 10.0);
            // A gain rounded to a tenth of a decibel is 1% off.
            warnings.extend((ratio > 1.02).then_some(Warning::PanelsCatchMoreThanSent { ratio }));
            let is_the_papers =
                spec.elements.departure_exponent == 0.0 && spec.elements.incidence_exponent >= 1.0;
            warnings.extend(
                (is_the_papers && !self.panels().is_empty()).then_some(Warning::PaperExponentsWithLink),
            );
            let pattern_db =
                spec.transmitter.pattern.iter().flatten().map(|pair| pair[1]).fold(0.0, f64::max);
            // A pattern against its axis may ripple a little above 0 dB.
            let is_twice = pattern_db > 1.0 && link.transmit_gain_dbi > 0.0;
            warnings.extend(is_twice.then_some(Warning::GainGivenTwice { pattern_db }));
        }
        warnings
    }

    fn panels_in_back_lobe(&self) -> Vec<usize> {
        let is_behind = |&index: &usize| self.is_in_back_lobe(self.panels()[index].center());
        let behind: Vec<_> = (0..self.panels().len()).filter(is_behind).collect();
        // The paper's own set-up, a room lined with panels and no absolute power, is meant to be lit by both lobes.
        let spec = self.spec();
        let is_the_papers = spec.room.is_some() && spec.link.is_none() && behind.len() < self.panels().len();
        if is_the_papers { Vec::new() } else { behind }
    }

    fn is_in_back_lobe(&self, point: Point) -> bool {
        let ray = minus(point, self.spec().transmitter.position);
        self.layout.pattern.as_ref().is_some_and(|pattern| pattern.is_in_back_lobe(ray))
    }

    /// The warning for phases from elsewhere that are not real, called `what`, if the scene does not state its sign.
    pub fn sign_warning(&self, what: &'static str) -> Option<Warning> {
        self.spec().phase_convention.is_none().then_some(Warning::UnstatedPhaseConvention { what })
    }

    /// For a scene that was made from `earlier` by changing its frequency: that a panel changed its size with it.
    pub fn resize_warning(&self, earlier: &Self) -> Option<Warning> {
        let has_no_pitch = |scene: &Self, index: usize| {
            scene.spec().panels.get(index).is_some_and(|own| own.pitch.is_none())
        };
        let panel = (0..self.panels().len())
            .find(|&index| has_no_pitch(self, index) && has_no_pitch(earlier, index))?;
        let ratio = self.wavelength() / earlier.wavelength();
        (ratio != 1.0).then_some(Warning::PanelResized { panel, ratio })
    }

    /// What is doubtful about the field at a point.
    pub fn point_warning(&self, point: Point) -> Option<Warning> {
        let wavelengths = self.layout.nearest_element(point).1;
        if wavelengths < 1.0 {
            return Some(Warning::NearPanel { point, wavelengths });
        }
        if self.layout.check_inside(point).is_err() {
            return Some(Warning::OutsideRoom { point });
        }
        let has_line_of_sight = self.spec().link.as_ref().is_some_and(|link| link.line_of_sight);
        (has_line_of_sight && self.is_in_back_lobe(point)).then_some(Warning::PointInBackLobe { point })
    }

    /// What is doubtful about an SNR: with a link, that more arrives than was sent.
    pub fn snr_warning(&self, snr_db: f64) -> Option<Warning> {
        let excess_db = self.power_dbm(snr_db)? - self.spec().link.as_ref()?.transmit_dbm;
        (excess_db > 0.0).then_some(Warning::ReceivedMoreThanSent { excess_db })
    }
}
