//! A real panel, and what it is known to show.

use std::time::Duration;

use scrooge_formats::WireFormat;
use scrooge_formats::codebook::Source;
use scrooge_formats::em_physics::Complex64;
use scrooge_formats::em_physics::ndarray::{Array1, ArrayView1};
use scrooge_formats::orchestration::Network;

use crate::driver::Driver;
use crate::open_ris::OpenRis;
use crate::open_source_ris::OpenSourceRis;
use crate::{Error, Result};

const ATTEMPTS: usize = 3;
/// Between attempts, for a server that takes one client at a time or a port that is being plugged in again.
const PAUSE: Duration = Duration::from_millis(100);

/// Which part of a scene a [`Device`] is, and how long it may take.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DeviceOptions {
    /// Which of the scene's panels, from 0. By default all: the only one, or for OpenRIS one for each tile.
    pub panel: Option<usize>,
    /// The OpenRIS tile of the first of those panels, from 1 to 3. Default 1.
    pub tile: Option<u8>,
    /// The wait for each answer, from a millisecond to an hour. Default 1 s.
    pub timeout: Duration,
}

impl Default for DeviceOptions {
    fn default() -> Self {
        Self { panel: None, tile: None, timeout: Duration::from_secs(1) }
    }
}

/// A real panel at an address. The [crate's front page](crate) has an example.
///
/// It connects when it is first set, and again after a failure.
#[derive(Debug)]
pub struct Device {
    address: String,
    source: Source,
    /// What each message is for.
    parts: Vec<(WireFormat, Option<usize>)>,
    timeout: Duration,
    driver: Box<dyn Driver>,
    warnings: Vec<String>,
    acknowledged: Option<Array1<Complex64>>,
}

impl Device {
    /// `address` is `opensourceris:PORT` or `openris:HOST:PORT`, and `source` the scene or codebook whose
    /// configurations it will be given.
    ///
    /// # Errors
    /// The address has another form, or the source's panels are not those of that make.
    pub fn new(address: &str, source: Source, options: &DeviceOptions) -> Result<Self> {
        let wrong = |problem: &str| Error::Address { address: address.into(), problem: problem.into() };
        let (make, place) = address.split_once(':').unwrap_or_default();
        let panels = match (options.panel, source.surface().shapes().len()) {
            (None, count @ 2..) if make.eq_ignore_ascii_case("openris") => (0..count).map(Some).collect(),
            (panel, _) => vec![panel],
        };
        let (driver, formats): (Option<Box<dyn Driver>>, Vec<_>) = match &*make.to_lowercase() {
            "opensourceris" if options.tile.is_some() => return Err(wrong("`tile` is for openris only")),
            "opensourceris" => {
                (OpenSourceRis::at(place).map(|own| Box::new(own) as _), vec![WireFormat::open_source_ris()])
            }
            "openris" => (
                OpenRis::at(place).map(|own| Box::new(own) as _),
                (options.tile.unwrap_or(1)..=u8::MAX).map(WireFormat::open_ris).collect(),
            ),
            _ => (None, Vec::new()),
        };
        let driver = driver.ok_or_else(|| wrong("give opensourceris:PORT or openris:HOST:PORT"))?;
        let parts: Vec<_> = formats.into_iter().zip(panels).collect();
        let (mirror, mut warnings) = (Array1::ones(source.surface().element_count()), Vec::new());
        for &(format, panel) in &parts {
            warnings.extend(format.encode(&source, mirror.view(), panel)?.warnings);
        }
        warnings.dedup();
        let timeout = options.timeout.clamp(Duration::from_millis(1), Duration::from_secs(3600));
        Ok(Self { address: address.into(), source, parts, timeout, driver, warnings, acknowledged: None })
    }

    /// Where the scene's pitch or frequency is not the panel's.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Sets the panel to a reflection coefficient for each of the source's elements, and waits until it has
    /// acknowledged. OpenSourceRIS must also read the same pattern back.
    ///
    /// # Errors
    /// [`Error::Unfit`] for anything but the panel's two states, and [`Error::Unacknowledged`] after three attempts.
    pub fn set(&mut self, coefficients: ArrayView1<'_, Complex64>) -> Result<()> {
        let encode = |&(format, panel): &(WireFormat, _)| format.encode(&self.source, coefficients, panel);
        let messages = self.parts.iter().map(encode).collect::<Result<Vec<_>, _>>()?;
        self.acknowledged = None;
        for message in messages {
            let mut outcome = self.driver.deliver(&message.bytes, self.timeout);
            for _ in 1..ATTEMPTS {
                outcome = outcome.or_else(|_| {
                    std::thread::sleep(PAUSE);
                    self.driver.deliver(&message.bytes, self.timeout)
                });
            }
            outcome.map_err(|cause| Error::Unacknowledged {
                address: self.address.clone(),
                attempts: ATTEMPTS,
                cause,
            })?;
        }
        self.acknowledged = Some(coefficients.to_owned());
        Ok(())
    }

    /// Sets the panel to a network's configuration, unless it [shows](Self::shows) that already.
    ///
    /// # Errors
    /// As [`Self::set`].
    pub fn follow(&mut self, network: &Network) -> Result<()> {
        if self.shows(network) {
            Ok(())
        } else {
            self.set(network.allocation().configuration.coefficients().view())
        }
    }

    /// Whether the panel has acknowledged a network's configuration, and has been sent nothing since. Any panel will do
    /// for a network without members.
    pub fn shows(&self, network: &Network) -> bool {
        network.members().is_empty()
            || self.acknowledged.as_ref() == Some(&network.allocation().configuration.coefficients())
    }

    /// [`Self::follow`] after an event. If that fails, the event is undone: the network goes back to `before`, and so
    /// does the panel if it can, since it may have latched without saying so.
    ///
    /// # Errors
    /// That of the first failure. [`Self::shows`] tells whether the panel has gone back.
    pub fn follow_or_undo(&mut self, network: &mut Network, before: Network) -> Result<()> {
        self.follow(network).inspect_err(|_| {
            let has_changed = network.allocation().configuration != before.allocation().configuration;
            *network = before;
            if has_changed {
                let _ = self.follow(network);
            }
        })
    }
}
