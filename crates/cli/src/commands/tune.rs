use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, anyhow};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use scrooge_devices::{Device, Meter};
use scrooge_em_physics::{Bits, Configuration};
use scrooge_estimation::{Strategy, Tuner, Tuning};
use scrooge_formats::{CONFIG_EXTENSIONS, TuningLog, write_config};

use crate::device::DeviceOptions;
use crate::options::SOURCE;
use crate::terminal::{progress, report, warn};
use crate::{files, values};

/// Find the best pattern for one receiver, with a power meter in the loop
#[derive(Debug, clap::Args)]
#[command(after_help = "\
COMMAND is started once, without a shell. For each reading it gets the pattern as a line, with a digit for each element
(above ten states, numbers between spaces), and answers with a line that holds the dBm. It must set the panel itself,
unless --device does.

Example:
  scrooge tune lab.toml --meter 'sh meter.sh' --readings 100 --log readings.csv -o tuned.npy")]
pub struct Tune {
    #[arg(help = SOURCE)]
    source: PathBuf,
    /// The program that reads the meter
    #[arg(long, value_name = "COMMAND")]
    meter: String,
    /// How many readings to take in all, those in the log included
    #[arg(long, value_name = "N")]
    readings: usize,
    /// The bits of the phase states; not needed if the scene lists measured states
    #[arg(long, value_name = "B", value_parser = values::bits)]
    bits: Option<Bits>,
    /// Keep every reading in this CSV file, and go on from it if it exists [default: beside CONFIG, until the run has ended well]
    #[arg(long)]
    log: Option<PathBuf>,
    #[command(flatten)]
    device: DeviceOptions,
    /// Ours, or one of the two searches that labs use: an element at a time, or the conditional sample mean
    #[arg(long, default_value = "learned", value_parser = strategy_parser())]
    strategy: Strategy,
    /// Of the random patterns
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// The wait for each reading
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = values::seconds)]
    meter_timeout: Duration,
    /// Write the best pattern: .npy, .csv or .mat
    #[arg(short, long, value_name = "CONFIG")]
    output: PathBuf,
    /// Print JSON in place of a sentence
    #[arg(long)]
    json: bool,
}

fn strategy_parser() -> impl TypedValueParser<Value = Strategy> {
    PossibleValuesParser::new(Strategy::ALL.iter().map(|strategy| strategy.name()))
        .try_map(|name| name.parse::<Strategy>())
}

impl Tune {
    pub fn run(self) -> Result<()> {
        files::check_output(&self.output, CONFIG_EXTENSIONS, [&*self.source])?;
        let log_path = self.log.clone().unwrap_or_else(|| spare_log(&self.output));
        files::check_output(&log_path, &[], [&*self.source])?;
        files::check_distinct(&log_path, [&*self.output])?;
        let file = files::open(&self.source)?;
        let mut tuning = Tuning::new(self.readings);
        (tuning.bits, tuning.strategy, tuning.seed) = (self.bits, self.strategy, self.seed);
        let (mut tuner, mut device) =
            (Tuner::new(file.source().surface(), tuning)?, self.device.open(&file, None)?);
        let log = TuningLog::resume(&log_path, &mut tuner)?;
        warn(&log.warnings);
        self.take_readings(&mut tuner, log.value, &mut device).map_err(|error| match tuner.progress().0 {
            0 => error,
            done => anyhow!(
                "{error}; the {done} readings so far are safe: go on with --log {}",
                log_path.display()
            ),
        })?;

        let tuned = tuner.best()?;
        warn(&tuned.warnings);
        write_config(&self.output, &tuned.configuration, file.source().surface())?;
        device.iter_mut().try_for_each(|device| device.set(tuned.configuration.coefficients().view()))?;
        if self.log.is_none() {
            std::fs::remove_file(&log_path)?;
        }
        report(&tuned, self.json)
    }

    fn take_readings(
        &self,
        tuner: &mut Tuner,
        mut log: TuningLog,
        device: &mut Option<Device>,
    ) -> Result<()> {
        if tuner.progress().0 >= self.readings {
            return Ok(());
        }
        let (mut meter, progress) = (Meter::start(&self.meter, self.meter_timeout)?, progress("Readings"));
        while let Some(pattern) = tuner.next_pattern()? {
            if let Some(device) = device {
                device.set(Configuration::new(tuner.states().clone(), &pattern)?.coefficients().view())?;
            }
            let power_dbm = meter.read(&pattern, tuner.states().values().len())?;
            log.add(&pattern, power_dbm)?;
            tuner.record(&pattern, power_dbm)?;
            progress(tuner.progress().0, self.readings);
        }
        Ok(())
    }
}

/// A name beside `output` that is free: a log that a stopped run has left may be of another set-up.
fn spare_log(output: &Path) -> PathBuf {
    let mut names = (1..).map(|number| output.with_extension(format!("readings-{number}.csv")));
    names.find(|name| !name.exists()).expect("the numbers do not end")
}
