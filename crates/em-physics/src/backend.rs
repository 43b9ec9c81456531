//! The choice of vector instructions.

use std::fmt;

/// A set of vector instructions that this processor has.
///
/// The best one is chosen once, at run time. The environment variable `SCROOGE_BACKEND` names another:
/// `avx512`, `avx2`, `sse4.2`, `sse2` or `neon`. One back end gives the same bits everywhere; two differ by
/// rounding.
#[derive(Clone, Copy, Debug)]
pub struct Backend(scrooge_kernels::Backend);

impl Backend {
    /// The back end that all kernels use.
    pub fn current() -> Self {
        Self(scrooge_kernels::Backend::current())
    }

    /// Every back end that this processor can run, the best first.
    pub fn available() -> Vec<Self> {
        scrooge_kernels::Backend::available().into_iter().map(Self).collect()
    }

    /// Its name, as `SCROOGE_BACKEND` takes it.
    pub fn name(self) -> &'static str {
        self.0.name()
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
