//! An entry in the forms that the algorithms read.

use std::sync::{Arc, Mutex, PoisonError};

use fearless_simd::prelude::*;
use scrooge_codebook::Entry;
use scrooge_em_physics::internal::lanes::{Real, load, load_bytes, store, width};
use scrooge_em_physics::internal::{Floats, Phasors, algebra};
use scrooge_em_physics::{Backend, States, on_backend};

use crate::vote::{Emphasis, MARK, marked_states};

/// An entry that remembers what was lately derived from it, so a user who stays is prepared only once.
#[derive(Debug)]
pub(crate) struct Ballot {
    pub entry: Entry,
    states: Recent<States, Vec<u8>>,
    emphasis: Recent<Emphasis, Floats>,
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
        Self { entry, states: Recent::new(), emphasis: Recent::new(), top: Recent::new() }
    }

    /// The state that it wishes for each element, padded to whole vectors.
    pub(crate) fn states(&self, table: &States) -> Arc<Vec<u8>> {
        self.states.get(table, || table.quantise(Backend::current(), self.entry.kernel_phases()))
    }

    pub(crate) fn emphasis(&self, emphasis: Emphasis) -> Arc<Floats> {
        self.emphasis.get(&emphasis, || {
            let marks = marked_states().quantise(Backend::current(), self.entry.kernel_phases());
            emphasise(Backend::current(), self.entry.kernel_influence(), &marks, emphasis)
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

pub(crate) fn emphasise(backend: Backend, influence: &Floats, marks: &[u8], emphasis: Emphasis) -> Floats {
    #[inline(always)]
    fn kernel<S: Simd>(simd: S, influence: &[f32], marks: &[u8], emphasis: Emphasis, out: &mut [f32]) {
        for at in (0..marks.len()).step_by(width::<S>()) {
            let bits =
                emphasis.of(simd, load(simd, influence, at)).to_bits() | load_bytes(simd, marks, at) & MARK;
            store::<S>(Real::<S>::from_bits(bits), out, at);
        }
    }
    let mut out = Floats::dirty(influence.len());
    on_backend!(backend, simd => kernel(simd, influence.padded(), marks, emphasis, out.padded_mut()));
    out.clear_padding();
    out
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
