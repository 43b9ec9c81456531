//! An entry in the forms that the algorithms read.

use std::sync::Arc;

use scrooge_codebook::Entry;
use scrooge_em_physics::States;
use scrooge_kernels::layout::*;
use scrooge_kernels::{Backend, Floats, Phasors, algebra};

use crate::counting::blend::Emphasis;
use crate::counting::four_states::PackedVotes;
use crate::select::largest;

/// An entry that remembers what was lately derived from it, so a user who stays is prepared only once.
#[derive(Debug)]
pub(crate) struct PreparedEntry {
    pub entry: Entry,
    states: Recent<States, Vec<u8>>,
    emphasis: Recent<Emphasis, Floats>,
    packed: Recent<(States, Emphasis), PackedVotes>,
    top: Recent<usize, TopElements>,
}

/// The most influential elements, in order of index.
#[derive(Debug)]
pub(crate) struct TopElements {
    pub elements: Vec<u32>,
    pub phases: Floats,
    /// e^(−j·phase).
    pub conjugates: Phasors,
}

/// As many as the numbers of bits that a study compares.
const REMEMBERED: usize = 4;

type Recent<K, V> = scrooge_kernels::Recent<K, V, REMEMBERED>;

impl PreparedEntry {
    pub(crate) fn new(entry: Entry) -> Self {
        Self {
            entry,
            states: Recent::default(),
            emphasis: Recent::default(),
            packed: Recent::default(),
            top: Recent::default(),
        }
    }

    /// The state that it wishes for each element, padded to whole vectors.
    pub(crate) fn states(&self, table: &States) -> Arc<Vec<u8>> {
        self.states.get(table, || table.quantise(Backend::current(), self.entry.kernel_phases()))
    }

    pub(crate) fn emphasis(&self, emphasis: Emphasis) -> Arc<Floats> {
        self.emphasis.get(&emphasis, || emphasis.of_each(Backend::current(), self.entry.kernel_influence()))
    }

    /// Both at once, for a table of up to four states.
    pub(crate) fn packed(&self, table: &States, emphasis: Emphasis) -> Arc<PackedVotes> {
        self.packed.get(&(table.clone(), emphasis), || {
            let states = table.quantise(Backend::current(), self.entry.kernel_phases());
            PackedVotes::new(Backend::current(), self.entry.kernel_influence(), &states, emphasis)
        })
    }

    /// Of equals, the lower index. `count` is at most the number of elements.
    pub(crate) fn top(&self, count: usize) -> Arc<TopElements> {
        self.top.get(&count, || {
            let elements = largest(self.entry.kernel_influence(), count);
            let phases =
                Floats::from_values(elements.iter().map(|&n| self.entry.kernel_phases()[n as usize]));
            TopElements {
                conjugates: algebra::unit_phasors(Backend::current(), &phases, -1.0),
                elements,
                phases,
            }
        })
    }
}
