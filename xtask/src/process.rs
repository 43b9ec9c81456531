//! Running other programs.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

/// A command that runs at the top of the repository.
pub fn command(program: impl AsRef<std::ffi::OsStr>) -> Command {
    let mut command = Command::new(program);
    command.current_dir(crate::root());
    command
}

/// Runs a command with our own output.
pub fn run(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot start {:?}", command.get_program()))?;
    ensure!(status.success(), "{command:?} failed ({status})");
    Ok(())
}

/// Gives a command all its input and takes all its output.
pub fn exchange(command: &mut Command, input: &[u8]) -> Result<Vec<u8>> {
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = piped.spawn().with_context(|| format!("cannot start {:?}", piped.get_program()))?;
    let mut stdin = child.stdin.take().context("the command has no input")?;
    // From another thread, since the command may answer before it has read everything.
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output()
    })?;
    ensure!(output.status.success(), "{command:?} failed ({})", output.status);
    Ok(output.stdout)
}

/// The tasks' own Python environment, under `target/`.
#[derive(Debug)]
pub struct Python {
    /// The folder of the virtual environment.
    pub home: PathBuf,
}

impl Python {
    /// Creates it from `$PYTHON` or `python3` if it is not there.
    pub fn set_up() -> Result<Self> {
        let python = Self { home: crate::root().join("target/venv") };
        if !python.path().exists() {
            let system = std::env::var_os("PYTHON").unwrap_or_else(|| "python3".into());
            run(command(system).args(["-m", "venv"]).arg(&python.home))?;
        }
        Ok(python)
    }

    fn path(&self) -> PathBuf {
        self.home.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" })
    }

    /// Its interpreter.
    pub fn command(&self) -> Command {
        let mut python = command(self.path());
        python.env("VIRTUAL_ENV", &self.home).env("PYTHONDONTWRITEBYTECODE", "1");
        python
    }

    /// Installs packages with pip.
    pub fn install(&self, packages: &[&str]) -> Result<()> {
        run(self
            .command()
            .args(["-m", "pip", "install", "--quiet", "--disable-pip-version-check"])
            .args(packages))
    }
}
