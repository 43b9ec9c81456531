//! What the panels draw from their supply.

use scrooge_kernels::check;

use crate::{Configuration, Error, PowerSpec, Result, Technology};

/// A checked [`PowerSpec`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct PowerModel {
    technology: Technology,
    board_watts: f64,
    unit_watts: f64,
    elements_per_signal: usize,
    powered_when_off: bool,
}

impl PowerModel {
    pub(crate) fn new(spec: &PowerSpec) -> Result<Self> {
        let measured = match spec.technology {
            Technology::PinDiode => 12.56e-3,
            Technology::RfSwitch => 495e-6,
            Technology::Varactor => 0.43,
        };
        let (board_watts, unit_watts) =
            (spec.board_watts.unwrap_or(4.8), spec.unit_watts.unwrap_or(measured));
        check::within("power.board_watts", board_watts, 0.0..=1e6)?;
        check::within("power.unit_watts", unit_watts, 0.0..=1e6)?;
        let elements_per_signal = match spec.elements_per_signal {
            Some(0) => {
                return Err(Error::invalid("power.elements_per_signal", "is 0, but must be at least 1"));
            }
            Some(_) if spec.technology != Technology::Varactor => {
                return Err(Error::invalid("power.elements_per_signal", "applies only to varactor panels"));
            }
            count => count.unwrap_or(1),
        };
        let &PowerSpec { technology, powered_when_off, .. } = spec;
        if powered_when_off && technology == Technology::PinDiode {
            let problem = "applies only to switches and varactors: a diode draws nothing unless it conducts";
            return Err(Error::invalid("power.powered_when_off", problem));
        }
        Ok(Self { technology, board_watts, unit_watts, elements_per_signal, powered_when_off })
    }

    pub(crate) fn watts(&self, configuration: &Configuration, shapes: &[(usize, usize)]) -> f64 {
        let mut states = configuration.iter();
        let mut watts = 0.0;
        for (rows, cols) in shapes {
            let panel: Vec<_> = states.by_ref().take(rows * cols).collect();
            let units: usize = match self.technology {
                Technology::PinDiode => panel.iter().flatten().map(|state| state.count_ones() as usize).sum(),
                Technology::RfSwitch | Technology::Varactor => panel
                    .chunks(self.elements_per_signal)
                    .filter(|group| self.powered_when_off || group.iter().any(Option::is_some))
                    .count(),
            };
            watts += self.board_watts + self.unit_watts * units as f64;
        }
        watts
    }
}
