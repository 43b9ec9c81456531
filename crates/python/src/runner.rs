//! Runs the libraries' work on other threads, while the calling thread, without the interpreter lock, waits for
//! Ctrl-C and for anything that the work needs of Python.
//!
//! Every call into the libraries that computes goes through here: rayon's global pool has no threads after `fork`.

use std::num::NonZero;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use scrooge_em_physics::Interrupt;

use crate::error::{Result, invalid};

const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);
const MOST_THREADS: usize = 4096;

/// Each running call has a pool to itself, so that a short call never queues behind a long one, nor Ctrl-C behind
/// another thread's work.
struct Pools {
    process: u32,
    threads: Option<usize>,
    idle: Vec<ThreadPool>,
}

impl Pools {
    /// Only under the interpreter lock, which `fork` holds too: a child never inherits this mutex locked.
    fn lock(_: Python<'_>) -> MutexGuard<'static, Self> {
        static POOLS: Mutex<Pools> = Mutex::new(Pools { process: 0, threads: None, idle: Vec::new() });
        let mut pools = POOLS.lock().unwrap_or_else(PoisonError::into_inner);
        if pools.process != std::process::id() {
            pools.process = std::process::id();
            // Their threads stayed in the parent, and dropping them would try to wake those.
            std::mem::forget(std::mem::take(&mut pools.idle));
        }
        pools
    }

    fn threads(&mut self) -> usize {
        *self.threads.get_or_insert_with(|| {
            let asked = std::env::var("RAYON_NUM_THREADS").ok().and_then(|text| text.parse().ok());
            let all = || std::thread::available_parallelism().ok();
            asked.or_else(all).map_or(1, NonZero::get).min(MOST_THREADS)
        })
    }

    fn take(&mut self) -> Result<ThreadPool> {
        let threads = self.threads();
        self.idle.retain(|pool| pool.current_num_threads() == threads);
        let build = || ThreadPoolBuilder::new().num_threads(threads).build();
        let failed = |error| PyRuntimeError::new_err(format!("cannot start {threads} threads: {error}"));
        Ok(self.idle.pop().map_or_else(build, Ok).map_err(failed)?)
    }
}

/// The number of threads that each call uses.
#[pyfunction]
pub(crate) fn threads(py: Python<'_>) -> usize {
    Pools::lock(py).threads()
}

/// Sets the number of threads that each later call uses. It changes no result.
///
/// None restores the default: RAYON_NUM_THREADS, or else every core.
#[pyfunction]
#[pyo3(signature = (count))]
pub(crate) fn set_threads(py: Python<'_>, count: Option<i64>) -> Result<()> {
    if let Some(count) = count.filter(|count| !(1..=MOST_THREADS as i64).contains(count)) {
        return Err(invalid(format!(
            "the number of threads is {count}, but must be from 1 to {MOST_THREADS}"
        )));
    }
    Pools::lock(py).threads = count.map(|count| count as usize);
    Ok(())
}

type Errand = Box<dyn FnOnce(Python<'_>) -> Result<()> + Send>;

/// The way back to the calling thread. Python code runs only there, so it need not be thread-safe, and Ctrl-C and
/// debuggers reach it.
#[derive(Clone)]
pub(crate) struct Caller(Sender<Errand>);

impl Caller {
    /// Waits for the caller to run `errand`. If that raises, the work is interrupted and the call raises the same.
    pub fn ask<T: Send + 'static>(
        &self,
        errand: impl FnOnce(Python<'_>) -> Result<T> + Send + 'static,
    ) -> Option<T> {
        let (reply, answer) = mpsc::channel();
        let errand = move |py: Python<'_>| errand(py).map(|value| drop(reply.send(value)));
        self.0.send(Box::new(errand)).ok()?;
        answer.recv().ok()
    }

    /// Passes reports of progress on to a Python function, if there is one.
    pub fn progress(&self, callback: Option<Py<PyAny>>) -> impl FnMut(usize, usize) + use<> {
        let (caller, callback) = (self.clone(), callback.map(std::sync::Arc::new));
        move |done, total| {
            if let Some(callback) = callback.clone() {
                caller.ask(move |py| Ok(callback.call1(py, (done, total)).map(drop)?));
            }
        }
    }
}

pub(crate) fn run<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    run_with_caller(py, |_| work())
}

/// The call ends when the last [`Caller`] is dropped, so `work` must not return or store one.
pub(crate) fn run_with_caller<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&Caller) -> Result<T> + Send,
) -> Result<T> {
    let pool = Pools::lock(py).take()?;
    let (interrupt, (sender, mut errands)) = (Interrupt::new(), mpsc::channel());
    let mut result = None;
    let served = pool.in_place_scope(|scope| {
        scope.spawn(|_| {
            let caller = Caller(sender);
            result = Some(interrupt.watch(|| work(&caller)));
        });
        serve(py, &mut errands).inspect_err(|_| {
            interrupt.raise();
            py.detach(move || errands.into_iter().for_each(drop));
        })
    });
    Pools::lock(py).idle.push(pool);
    served?;
    result.expect("the scope waited for the work")
}

fn serve(py: Python<'_>, errands: &mut Receiver<Errand>) -> Result<()> {
    loop {
        let errands = &mut *errands;
        match py.detach(move || errands.recv_timeout(BETWEEN_SIGNAL_CHECKS)) {
            Ok(errand) => errand(py)?,
            Err(RecvTimeoutError::Timeout) => (),
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        }
        py.check_signals()?;
    }
}
