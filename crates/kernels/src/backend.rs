//! The choice of vector instructions.

use std::fmt;
use std::sync::OnceLock;

use fearless_simd::Level;
use fearless_simd::prelude::*;

use crate::{Error, Result};

const VARIABLE: &str = "SCROOGE_BACKEND";

/// A set of vector instructions that this processor has. The best is chosen once, unless `SCROOGE_BACKEND` names another.
#[derive(Clone, Copy, Debug)]
pub struct Backend {
    name: &'static str,
    level: Level,
}

impl Backend {
    /// The back end that all kernels use.
    pub fn current() -> Self {
        Self::chosen().0
    }

    /// Every back end that this processor can run, the best first.
    pub fn available() -> Vec<Self> {
        let best = Level::new();
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        let levels = [
            ("avx512", best.as_avx512().map(Level::Avx512)),
            ("avx2", best.as_avx2().map(Level::Avx2)),
            ("sse4.2", best.as_sse4_2().map(Level::Sse4_2)),
            ("sse2", best.as_sse2().map(Level::Sse2)),
            ("scalar", best.is_fallback().then_some(best)),
        ];
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        let levels = [(if cfg!(target_arch = "aarch64") { "neon" } else { "portable" }, Some(best))];
        levels.into_iter().filter_map(|(name, level)| Some(Self { name, level: level? })).collect()
    }

    /// Its name, as `SCROOGE_BACKEND` takes it.
    pub fn name(self) -> &'static str {
        self.name
    }

    #[inline]
    pub fn level(self) -> Level {
        self.level
    }

    pub fn width(self) -> usize {
        fn of<S: Simd>(_: S) -> usize {
            S::f32s::LEN
        }
        crate::on_backend!(self, simd => of(simd))
    }

    /// Refuses a `SCROOGE_BACKEND` that cannot be honoured.
    pub fn check_choice() -> Result<()> {
        let Some(asked) = &Self::chosen().1 else { return Ok(()) };
        let names: Vec<_> = Self::available().into_iter().map(Self::name).collect();
        Err(Error::invalid(VARIABLE, format!("is {asked:?}, but this processor has {}", names.join(", "))))
    }

    fn chosen() -> &'static (Self, Option<String>) {
        static CHOSEN: OnceLock<(Backend, Option<String>)> = OnceLock::new();
        CHOSEN.get_or_init(|| {
            let available = Self::available();
            let asked = std::env::var(VARIABLE).ok().filter(|name| !name.is_empty());
            match available.iter().find(|backend| asked.as_deref() == Some(backend.name)) {
                Some(&backend) => (backend, None),
                None => (available[0], asked),
            }
        })
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}
