//! The kernels that count a vote. [`Vote`](crate::Vote) picks the quickest that suits its states and payments.

pub(crate) mod blend;
mod block;
pub(crate) mod four_states;
pub(crate) mod integer_weights;
pub(crate) mod scores;
pub(crate) mod tally;
