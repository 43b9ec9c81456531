//! Stopping long work from another thread.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::{Error, Result};

thread_local! {
    static CURRENT: RefCell<Option<Interrupt>> = const { RefCell::new(None) };
}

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
pub struct Interrupt(Arc<AtomicBool>);

struct Restore(Option<Interrupt>);

impl Drop for Restore {
    fn drop(&mut self) {
        CURRENT.set(self.0.take());
    }
}

impl Interrupt {
    /// A flag that is not raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes the watched calls end soon with [`Error::Interrupted`].
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Runs `work` under this flag.
    pub fn watch<T>(&self, work: impl FnOnce() -> T) -> T {
        Self::within(Some(self.clone()), work)
    }

    /// Fails if the calling thread works under a raised flag. Long loops of your own may call it too.
    pub fn check() -> Result<()> {
        let raised =
            CURRENT.with_borrow(|flag| flag.as_ref().is_some_and(|flag| flag.0.load(Ordering::Relaxed)));
        if raised { Err(Error::Interrupted) } else { Ok(()) }
    }

    pub(crate) fn current() -> Option<Self> {
        CURRENT.with_borrow(Clone::clone)
    }

    pub(crate) fn within<T>(flag: Option<Self>, work: impl FnOnce() -> T) -> T {
        let _restore = Restore(CURRENT.replace(flag));
        work()
    }
}
