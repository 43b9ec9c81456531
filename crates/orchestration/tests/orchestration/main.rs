//! The crate through its public interface, against sums worked out on paper and a double-precision model.

mod bad_input;
mod common;
mod energy;
mod examination;
mod exhaustive;
mod hardware;
mod joint;
mod network;
mod preemption;
mod promise;
mod quiet;
mod rates;
mod regions;
mod saved;
mod switch_off;
mod vote;
