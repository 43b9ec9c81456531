//! An entry in the forms that the algorithms read.

use std::sync::{Arc, Mutex, PoisonError};

use scrooge_codebook::Entry;
use scrooge_em_physics::States;
use scrooge_kernels::layout::*;
use scrooge_kernels::{Backend, Floats, Phasors, algebra};

use crate::vote::{Emphasis, Marked};

/// An entry that remembers what was lately derived from it, so a user who stays is prepared only once.
#[derive(Debug)]
pub(crate) struct Ballot {
    pub entry: Entry,
    states: Recent<States, Vec<u8>>,
    emphasis: Recent<Emphasis, Floats>,
    marked: Recent<(States, Emphasis), Marked>,
    top: Recent<usize, Top>,
}

/// The most influential elements, in order of index.
#[derive(Debug)]
pub(crate) struct Top {
    pub elements: Vec<u32>,
    pub phases: Floats,
    /// e^(−j·phase).
    pub conjugates: Phasors,
}

/// As many as a study has depths.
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

impl Ballot {
    pub(crate) fn new(entry: Entry) -> Self {
        Self {
            entry,
            states: Recent::new(),
            emphasis: Recent::new(),
            marked: Recent::new(),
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
    pub(crate) fn marked(&self, table: &States, emphasis: Emphasis) -> Arc<Marked> {
        self.marked.get(&(table.clone(), emphasis), || {
            let states = table.quantise(Backend::current(), self.entry.kernel_phases());
            Marked::new(Backend::current(), self.entry.kernel_influence(), &states, emphasis)
        })
    }

    /// Of equals, the lower index. `count` is from 1 to the number of elements.
    pub(crate) fn top(&self, count: usize) -> Arc<Top> {
        self.top.get(&count, || {
            let elements = largest(self.entry.kernel_influence(), count);
            let phases =
                Floats::from_values(elements.iter().map(|&n| self.entry.kernel_phases()[n as usize]));
            Top { conjugates: algebra::unit_phasors(Backend::current(), &phases, -1.0), elements, phases }
        })
    }
}

/// The indices of the `count` largest values, in order of index; of equals, the lower.
pub(crate) fn largest(values: &Floats, count: usize) -> Vec<u32> {
    if count == 0 {
        return Vec::new();
    }
    let mut sorted = values.clone();
    let (_, &mut least, above) = sorted.select_nth_unstable_by(values.len() - count, f32::total_cmp);
    let mut equals = count - above.iter().filter(|&&value| value > least).count();
    // Written always and kept sometimes, since a branch here could not be predicted.
    let (mut chosen, mut len) = (vec![0; count + 1], 0);
    for (index, &value) in values.iter().enumerate() {
        let tied = (value == least) & (equals > 0);
        chosen[len] = index as u32;
        len += usize::from((value > least) | tied);
        equals -= usize::from(tied);
    }
    chosen.truncate(len);
    chosen
}

/// ⌈fraction · count⌉, where a product that is whole but for rounding is not raised.
pub(crate) fn share(fraction: f64, count: usize) -> usize {
    ((fraction * count as f64 - 1e-9).ceil() as usize).min(count)
}
