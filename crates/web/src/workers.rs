//! Runs computations beside the server's thread, and stops those that no one waits for.

use std::sync::Arc;
use std::time::Duration;

use hyper::StatusCode;
use scrooge_em_physics::Interrupt;
use tokio::sync::Semaphore;
use tokio::{task, time};

use crate::Result;
use crate::routes::Refusal;

/// Each uses every core, so more would only take memory.
const MOST_AT_ONCE: usize = 3;

#[derive(Debug)]
pub(crate) struct Workers {
    places: Arc<Semaphore>,
    time_limit: Duration,
}

/// A request's future is dropped when the page gives it up, which closes its connection.
struct RaiseOnDrop(Interrupt);

impl Drop for RaiseOnDrop {
    fn drop(&mut self) {
        self.0.raise();
    }
}

impl Workers {
    pub fn new(time_limit: Duration) -> Self {
        Self { places: Arc::new(Semaphore::new(MOST_AT_ONCE)), time_limit }
    }

    pub async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Result<T, Refusal> {
        let broken =
            |cause: &dyn ToString| Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, cause.to_string());
        let place = self.places.clone().acquire_owned().await.map_err(|cause| broken(&cause))?;
        let interrupt = Interrupt::new();
        let _raised_at_the_end = RaiseOnDrop(interrupt.clone());
        let running = task::spawn_blocking(move || {
            let _held_until_the_work_ends = place;
            interrupt.watch(work)
        });
        let Ok(ended) = time::timeout(self.time_limit, running).await else {
            let seconds = self.time_limit.as_secs_f64();
            let message =
                format!("this takes more than the page's limit of {seconds} s; the command line has none");
            return Err(Refusal::new(StatusCode::UNPROCESSABLE_ENTITY, message));
        };
        ended.map_err(|cause| broken(&cause))?.map_err(Refusal::from)
    }
}
