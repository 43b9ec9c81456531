//! An entry in the forms that the algorithms read.

use std::sync::{Arc, Mutex, PoisonError};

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

#[derive(Debug)]
struct Recent<K, V>(Mutex<Vec<(K, Arc<V>)>>);

impl<K: PartialEq + Clone, V> Recent<K, V> {
    fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    fn get(&self, key: &K, derive: impl FnOnce() -> V) -> Arc<V> {
        let mut recent = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, value)) = recent.iter().find(|(known, _)| known == key) {
            return value.clone();
        }
        recent.truncate(REMEMBERED - 1);
        recent.insert(0, (key.clone(), Arc::new(derive())));
        recent[0].1.clone()
    }
}

impl PreparedEntry {
    pub(crate) fn new(entry: Entry) -> Self {
        Self {
            entry,
            states: Recent::new(),
            emphasis: Recent::new(),
            packed: Recent::new(),
            top: Recent::new(),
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

    /// Of equals, the lower index. `count` is from 1 to the number of elements.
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
