//! The measured set-up as a scene, in several variants.

use anyhow::{Context, Result};
use scrooge_em_physics::{
    Configuration, LinkSpec, PanelSpec, PhaseConvention, Pitch, Point, Radiation, Scene, SceneSpec,
};

use super::measurements::{AIM_STEP_DEGREES, FREQUENCY_HZ, Pattern, Sweep};

const DISTANCE: f64 = 8.3;
const HORN_DBI: f64 = 17.0;
const IDEAL: [[f64; 2]; 2] = [[1.0, 0.0], [1.0, 180.0]];
/// Read from the plot of reflection against bias in the OpenRIS datasheet, at the two marked voltages and between
/// the curves for 3.5 and 3.6 GHz: −1.1 dB at 24° and −2.5 dB at 176°, in an analyser's sign.
const DATASHEET: [[f64; 2]; 2] = [[0.88, 24.0], [0.75, 176.0]];

#[derive(Clone, Copy, Debug)]
pub struct Model {
    pub name: &'static str,
    departure_exponent: f64,
    states: [[f64; 2]; 2],
    /// By how much the pattern that is simulated misses the aim of the one that was measured.
    wrong_by_degrees: u32,
}

impl Model {
    pub const PLAIN: Self =
        Self { name: "q = 0.5", departure_exponent: 0.5, states: IDEAL, wrong_by_degrees: 0 };
    pub const PAPER: Self = Self { name: "The paper's, q = 0", departure_exponent: 0.0, ..Self::PLAIN };
    pub const REAL_STATES: Self =
        Self { name: "q = 0.5, the datasheet's states", states: DATASHEET, ..Self::PLAIN };
    /// Which bit selects which voltage is not documented.
    pub const SWAPPED_STATES: Self =
        Self { name: "q = 0.5, those states swapped", states: [DATASHEET[1], DATASHEET[0]], ..Self::PLAIN };
    pub const CONTROL: Self =
        Self { name: "Control: the wrong patterns", wrong_by_degrees: 60, ..Self::PLAIN };

    /// A prediction for each sweep.
    pub fn predict(&self, sweeps: &[Sweep]) -> Result<Vec<Prediction>> {
        let simulate = |sweep: &Sweep| {
            let Pattern { transmitter, aim, .. } = sweep.pattern;
            let aim = (aim + self.wrong_by_degrees - AIM_STEP_DEGREES) % (180 - AIM_STEP_DEGREES)
                + AIM_STEP_DEGREES;
            let mut patterns = sweeps.iter().map(|sweep| &sweep.pattern);
            let pattern = patterns.find(|pattern| (pattern.transmitter, pattern.aim) == (transmitter, aim));
            self.radiate(pattern.with_context(|| format!("no pattern is aimed at {aim}°"))?)
        };
        sweeps.iter().map(simulate).collect()
    }

    /// With the transmitter at an angle in degrees.
    pub fn scene(&self, transmitter: u32) -> Result<Scene> {
        let mut tile = PanelSpec::at([0.0; 3], [0.0, 0.0, 1.0], 16, 16);
        tile.pitch = Some(Pitch::Square(0.03));
        let horn = antenna(f64::from(transmitter));
        let mut spec = SceneSpec::new(FREQUENCY_HZ, horn, [tile]);
        spec.phase_convention = Some(PhaseConvention::Engineering);
        spec.transmitter.direction = Some(horn.map(|x| -x));
        // A power pattern cos²ᵐ has the gain 2(2m + 1), which is 17 dBi at m = 12.
        spec.transmitter.exponent = 12.0;
        spec.elements.incidence_exponent = 0.5;
        spec.elements.departure_exponent = self.departure_exponent;
        spec.elements.states = Some(self.states.to_vec());
        // With as much noise as is sent, the SNR is the gain from port to port.
        let link = spec.link.insert(LinkSpec::default());
        (link.transmit_dbm, link.noise_dbm) = (0.0, 0.0);
        (link.transmit_gain_dbi, link.receive_gain_dbi) = (HORN_DBI, HORN_DBI);
        Ok(Scene::new(spec)?)
    }

    fn radiate(&self, pattern: &Pattern) -> Result<Prediction> {
        let scene = self.scene(pattern.transmitter)?;
        let configuration = Configuration::new(scene.surface().states(None)?, &pattern.bits)?;
        Ok(Prediction(scene.radiate(&configuration)?))
    }
}

#[derive(Debug)]
pub struct Prediction(Radiation);

impl Prediction {
    /// The gain from port to port, with nothing fitted.
    pub fn gain_db(&self, degrees: f64) -> Result<f64> {
        Ok(self.0.snr_db(antenna(degrees))?)
    }

    /// Angle and gain from one angle to another, in steps of a tenth of a degree.
    pub fn curve(&self, from: f64, to: f64) -> Result<Vec<(f64, f64)>> {
        let angles = ((from * 10.0) as u32..=(to * 10.0) as u32).map(|tenths| f64::from(tenths) / 10.0);
        angles.map(|angle| Ok((angle, self.gain_db(angle)?))).collect()
    }
}

pub fn antenna(degrees: f64) -> Point {
    let (sin, cos) = degrees.to_radians().sin_cos();
    [DISTANCE * cos, 0.0, DISTANCE * sin]
}
