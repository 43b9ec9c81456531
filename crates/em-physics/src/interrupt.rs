//! Stopping long work from another thread.

use crate::Result;

/// A flag that stops any SCROOGE call made inside [`Interrupt::watch`], on whatever threads it runs.
///
/// ```
/// use scrooge_em_physics::{Configuration, Error, Interrupt, Scene};
///
/// let scene = Scene::lab();
/// let flat = Configuration::uniform(scene.surface().states(None)?, 256);
/// let interrupt = Interrupt::new();
/// interrupt.raise(); // usually from another thread
/// assert!(matches!(interrupt.watch(|| scene.radiate(&flat)), Err(Error::Interrupted)));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Interrupt(scrooge_kernels::Interrupt);

impl Interrupt {
    /// A flag that is not raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes the watched calls end soon with [`Error::Interrupted`](crate::Error::Interrupted).
    pub fn raise(&self) {
        self.0.raise();
    }

    /// Runs `work` under this flag.
    pub fn watch<T>(&self, work: impl FnOnce() -> T) -> T {
        self.0.watch(work)
    }

    /// Lets a long loop of your own be stopped too.
    ///
    /// # Errors
    ///
    /// [`Error::Interrupted`](crate::Error::Interrupted) if the calling thread works under a raised flag.
    pub fn check() -> Result<()> {
        Ok(scrooge_kernels::Interrupt::check()?)
    }
}
