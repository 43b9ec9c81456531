//! Stopping long work from another thread.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::{Error, Result};

thread_local! {
    static CURRENT: RefCell<Option<Interrupt>> = const { RefCell::new(None) };
}

/// A flag that stops the work inside [`Interrupt::watch`], on whatever threads it runs.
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

    /// Fails if the calling thread works under a raised flag.
    pub fn check() -> Result<()> {
        let raised =
            CURRENT.with_borrow(|flag| flag.as_ref().is_some_and(|flag| flag.0.load(Ordering::Relaxed)));
        if raised { Err(Error::Interrupted) } else { Ok(()) }
    }

    pub fn current() -> Option<Self> {
        CURRENT.with_borrow(Clone::clone)
    }

    pub fn within<T>(flag: Option<Self>, work: impl FnOnce() -> T) -> T {
        let _restore = Restore(CURRENT.replace(flag));
        work()
    }
}
