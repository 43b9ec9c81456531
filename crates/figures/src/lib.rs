#![doc = include_str!("../README.md")]

#[doc(hidden)]
#[allow(missing_docs)]
pub mod draw;
mod error;
mod figure;
mod map;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod report;
mod room;
mod unfolded;

pub use error::Error;
pub use figure::Figure;
pub use map::Marks;
#[doc(inline)]
pub use report::write_study;
pub use unfolded::Panels;

/// The value under which `share` of the sorted values lie, interpolated as NumPy does.
fn quantile(sorted: &[f64], share: f64) -> f64 {
    let position = share * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[position.floor() as usize], sorted[position.ceil() as usize]);
    below + position.fract() * (above - below)
}
