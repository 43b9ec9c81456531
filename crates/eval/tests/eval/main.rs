//! The crate through its public interface, against the NumPy model's results and closed forms.

mod capacity;
mod common;
mod placement;
mod reference;
mod shards;
mod stored;
mod study;
mod summary;
mod trade_offs;
mod traffic;
