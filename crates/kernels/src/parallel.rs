//! The one place where work is spread over threads.
//!
//! Work is cut into pieces that do not depend on the number of threads and results keep their order, so the
//! number of threads never changes a bit of any result.

use std::cell::Cell;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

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
    let pieces: Vec<I> = pieces.into_iter().collect();
    if cost < WORTH_A_THREAD || is_serial() || pieces.len() == 1 {
        return pieces.into_iter().map(work).collect();
    }
    // One thread takes each piece and leaves its result, so no lock is ever waited for.
    let slots: Vec<_> = pieces.into_iter().map(|piece| Mutex::new((Some(piece), None))).collect();
    on_all_threads(slots.len(), &|index| {
        let (piece, result) = &mut *slots[index].lock().unwrap_or_else(PoisonError::into_inner);
        *result = piece.take().map(&work);
    });
    slots.into_iter().filter_map(|slot| slot.into_inner().unwrap_or_else(PoisonError::into_inner).1).collect()
}

/// Not generic, so that rayon's splitting is compiled once and not for every caller of [`map`].
fn on_all_threads(count: usize, work: &(dyn Fn(usize) + Sync)) {
    let interrupt = Interrupt::current();
    (0..count).into_par_iter().with_max_len(1).for_each(|index| {
        let _guard = PieceGuard(INSIDE_PIECE.replace(true));
        Interrupt::within(interrupt.clone(), || work(index));
    });
}

/// Applies `work` to each index on all threads, in batches of `per_thread` results a thread. `accept` gets each
/// batch, in order, on the calling thread, while the next is worked on.
pub fn in_batches<T: Send, E: Send>(
    indices: Range<usize>,
    per_thread: usize,
    work: impl Fn(usize) -> Result<T, E> + Sync,
    mut accept: impl FnMut(Vec<T>) -> Result<(), E>,
) -> Result<(), E> {
    let batch = per_thread.max(1) * rayon::current_num_threads();
    let run = |start: usize| map(usize::MAX, start..indices.end.min(start.saturating_add(batch)), &work);
    let mut accept = |results: Vec<Result<T, E>>| accept(results.into_iter().collect::<Result<_, E>>()?);
    let mut starts = indices.clone().step_by(batch);
    if is_serial() {
        return starts.map(run).try_for_each(accept);
    }
    let mut done = starts.next().map(run);
    while let Some(results) = done.take() {
        let (next, interrupt) =
            (starts.next().filter(|_| results.iter().all(Result::is_ok)), Interrupt::current());
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| done = Interrupt::within(interrupt, || next.map(run)));
            accept(results)
        })?;
    }
    Ok(())
}

fn is_serial() -> bool {
    INSIDE_PIECE.get() || rayon::current_num_threads() == 1
}
