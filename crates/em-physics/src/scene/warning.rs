//! Where the model still computes, but should be doubted.

use std::fmt;

use scrooge_kernels::wave::Wave;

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
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const REACTIVE: &str = "within a wavelength the model leaves out the reactive field";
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
            warnings.extend(Wave::new(view, 0.0).is_none().then_some(Warning::UnlitPanel { panel }));
            warnings.extend(layout.sticks_out(own).then_some(Warning::PanelOutsideRoom { panel }));
            warnings.extend((wavelengths > 2.0).then_some(Warning::CoarsePitch { panel, wavelengths }));
            let earlier = self.panels()[..panel].iter().position(|other| own.overlaps(other));
            warnings.extend(earlier.map(|other| Warning::OverlappingPanels { panels: [other, panel] }));
        }
        let states = spec.elements.states.iter().flatten().chain(&spec.elements.off);
        let amplitude = states.map(|state| state[0]).fold(0.0, f64::max);
        warnings.extend((amplitude > 1.0).then_some(Warning::ActiveElements { amplitude }));
        if let Some(link) = spec.link.as_ref() {
            let ratio = layout.intercepted(10f64.powf(link.transmit_gain_dbi / 10.0));
            // A gain rounded to a tenth of a decibel is 1% off.
            warnings.extend((ratio > 1.02).then_some(Warning::PanelsCatchMoreThanSent { ratio }));
        }
        warnings
    }

    /// What is doubtful about the field at a point.
    pub fn point_warning(&self, point: Point) -> Option<Warning> {
        let wavelengths = self.layout.nearest_element(point).1;
        if wavelengths < 1.0 {
            return Some(Warning::NearPanel { point, wavelengths });
        }
        self.layout.check_inside(point).is_err().then_some(Warning::OutsideRoom { point })
    }

    /// What is doubtful about an SNR: with a link, that more arrives than was sent.
    pub fn snr_warning(&self, snr_db: f64) -> Option<Warning> {
        let excess_db = self.power_dbm(snr_db)? - self.spec().link.as_ref()?.transmit_dbm;
        (excess_db > 0.0).then_some(Warning::ReceivedMoreThanSent { excess_db })
    }
}
