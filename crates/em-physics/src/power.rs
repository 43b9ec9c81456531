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
        Ok(Self { technology: spec.technology, board_watts, unit_watts, elements_per_signal })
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
                    .filter(|group| group.iter().any(Option::is_some))
                    .count(),
            };
            watts += self.board_watts + self.unit_watts * units as f64;
        }
        watts
    }
}
