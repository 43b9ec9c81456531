//! The one place where work is spread over threads.
//!
//! Work is cut into pieces that do not depend on the number of threads and results keep their order, so the
//! number of threads never changes a bit of any result.

use std::cell::Cell;
use std::ops::Range;

use rayon::prelude::*;

use crate::Interrupt;

/// Under this many element operations, waking a thread costs more than it saves.
const WORTH_A_THREAD: usize = 400_000;

thread_local! {
    /// Inside a piece all threads are busy already, and splitting further would only evict caches.
    static INSIDE_PIECE: Cell<bool> = const { Cell::new(false) };
}

struct PieceGuard(bool);

impl Drop for PieceGuard {
    fn drop(&mut self) {
        INSIDE_PIECE.set(self.0);
    }
}

/// Applies `work` to each piece, on all threads if the total `cost` in element operations is worth it.
pub fn map<I: Send, T: Send>(
    cost: usize,
    pieces: impl IntoIterator<Item = I>,
    work: impl Fn(I) -> T + Sync,
) -> Vec<T> {
    if cost < WORTH_A_THREAD || INSIDE_PIECE.get() || rayon::current_num_threads() == 1 {
        return pieces.into_iter().map(work).collect();
    }
    let pieces: Vec<I> = pieces.into_iter().collect();
    if pieces.len() == 1 {
        return pieces.into_iter().map(work).collect();
    }
    let interrupt = Interrupt::current();
    let run = |piece| {
        let _guard = PieceGuard(INSIDE_PIECE.replace(true));
        Interrupt::within(interrupt.clone(), || work(piece))
    };
    pieces.into_par_iter().with_max_len(1).map(run).collect()
}

/// Applies `work` to each index on all threads, holding only `per_thread` results a thread at a time.
/// `accept` gets each batch, in order, on the calling thread.
pub fn in_batches<T: Send, E: Send>(
    indices: Range<usize>,
    per_thread: usize,
    work: impl Fn(usize) -> Result<T, E> + Sync,
    mut accept: impl FnMut(Vec<T>) -> Result<(), E>,
) -> Result<(), E> {
    let batch = per_thread.max(1) * rayon::current_num_threads();
    for start in indices.clone().step_by(batch) {
        let results = map(usize::MAX, start..indices.end.min(start.saturating_add(batch)), &work);
        accept(results.into_iter().collect::<Result<_, E>>()?)?;
    }
    Ok(())
}
