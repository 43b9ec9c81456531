//! Progress on standard error: a bar on a terminal, and a line for each finished step everywhere.

use std::time::Instant;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};

/// Runs `work`, which may tell how many of how many parts of it are done.
pub fn step<T>(name: &str, work: impl FnOnce(&dyn Fn(usize, usize)) -> Result<T>) -> Result<T> {
    let style = ProgressStyle::with_template("{elapsed:>7}  {msg} {wide_bar} {percent:>3}%")?;
    let (start, bar) = (Instant::now(), ProgressBar::new(1).with_style(style).with_message(name.to_owned()));
    bar.tick();
    let result = work(&|done, all| {
        bar.set_length(all as u64);
        bar.set_position(done as u64);
    });
    bar.finish_and_clear();
    let value = result.with_context(|| name.to_owned())?;
    eprintln!("{:5.1} s  {name}", start.elapsed().as_secs_f64());
    Ok(value)
}

/// A step that does `work` for each item in turn.
pub fn each<I, T>(
    name: &str,
    items: impl IntoIterator<Item = I>,
    work: impl Fn(I) -> Result<T>,
) -> Result<Vec<T>> {
    let items: Vec<I> = items.into_iter().collect();
    let all = items.len();
    step(name, |progress| {
        (1..).zip(items).map(|(done, item)| work(item).inspect(|_| progress(done, all))).collect()
    })
}
