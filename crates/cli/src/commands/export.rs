use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use scrooge_formats::{WireFormat, write_file};

use crate::config::ConfigOptions;
use crate::files;
use crate::options::SOURCE;
use crate::terminal::{as_options, print, warn};

/// Print the exact bytes that set a real panel to a configuration
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  scrooge export lab.toml --config lab.npy --format opensourceris
  scrooge export lab.toml --config lab.npy --format openris --tile 2 -o message.txt")]
pub struct Export {
    #[arg(help = SOURCE)]
    source: PathBuf,
    #[command(flatten)]
    config: ConfigOptions,
    /// The make of panel
    #[arg(long, ignore_case = true, value_parser = ["opensourceris", "openris"])]
    format: String,
    /// The OpenRIS tile that the message is for, from 1 to 3 [default: 1]
    #[arg(long, value_name = "N")]
    tile: Option<u8>,
    /// Which panel, counted from 0, if the scene has several
    #[arg(long, value_name = "N")]
    panel: Option<usize>,
    /// Write the bytes to a file, where no shell can change their encoding or line end
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Export {
    pub fn run(self) -> Result<()> {
        let format =
            WireFormat::named(&self.format, self.tile).map_err(|error| as_options(error, &["tile"]))?;
        let file = files::open(&self.source)?;
        let message = format
            .encode(file.source(), self.config.read(&file)?.view(), self.panel)
            .map_err(|error| as_options(error, &["panel"]))?;
        warn(&message.warnings);
        let Some(path) = &self.output else { return print(|out| out.write_all(&message.bytes)) };
        files::check_output(path, &[], [&*self.source, self.config.path()])?;
        ensure!(
            !is_other_terminal(path),
            "{} is a serial port or a terminal, where a panel would drop these bytes without a word; use `scrooge send`",
            path.display()
        );
        Ok(write_file(path, |out| out.write_all(&message.bytes))?)
    }
}

/// Whether it is a terminal device, other than this program's own output.
fn is_other_terminal(path: &Path) -> bool {
    let real = path.canonicalize().unwrap_or_else(|_| path.into());
    let own = ["/dev/stdout", "/dev/stderr", "/dev/tty"].map(|own| Path::new(own).canonicalize().ok());
    // By its name, since opening a serial port may block, or reset what is on it.
    let is_port = ["/dev/tty", "/dev/pts/", "/dev/cu.", "/dev/rfcomm"]
        .iter()
        .any(|start| real.to_string_lossy().starts_with(start));
    is_port && !own.contains(&Some(real))
}
