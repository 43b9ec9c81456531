//! Fields at many points, on all threads.

use scrooge_kernels::parallel;

use crate::{Interrupt, Result};

/// `field` of each index under `count`, where one costs about as much as a sum over `elements` elements.
pub(crate) fn fields_in_batches<T: Send>(
    count: usize,
    elements: usize,
    field: impl Fn(usize) -> T + Sync,
    mut progress: impl FnMut(usize, usize),
) -> Result<Vec<T>> {
    // About half a millisecond of work, and a tenth of a second between reports.
    let (piece, pieces_between_reports) = ((1_000_000 / (elements + 200)).max(1), 200);
    let work = |index: usize| {
        Interrupt::check()?;
        Ok((index * piece..count.min((index + 1) * piece)).map(&field).collect::<Vec<_>>())
    };
    let mut fields = Vec::with_capacity(count);
    parallel::in_batches(0..count.div_ceil(piece), pieces_between_reports, work, |batch| -> Result<()> {
        fields.extend(batch.into_iter().flatten());
        progress(fields.len(), count);
        Ok(())
    })?;
    Ok(fields)
}
