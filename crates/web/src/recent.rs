//! The last few results of costly work.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::Result;

#[derive(Debug)]
pub(crate) struct Recent<K, V> {
    capacity: usize,
    /// The newest first.
    kept: Mutex<VecDeque<(K, V)>>,
}

impl<K: PartialEq, V: Clone> Recent<K, V> {
    pub fn new(capacity: usize) -> Self {
        Self { capacity, kept: Mutex::default() }
    }

    /// No lock is held while `make` runs, so stale work never holds up new work.
    pub fn get(&self, key: K, make: impl FnOnce() -> Result<V>) -> Result<V> {
        let known = self.lock().iter().find(|(own, _)| *own == key).map(|(_, value)| value.clone());
        let value = known.map_or_else(make, Ok)?;
        let mut kept = self.lock();
        kept.retain(|(own, _)| *own != key);
        kept.push_front((key, value.clone()));
        kept.truncate(self.capacity);
        Ok(value)
    }

    pub fn newest(&self) -> Option<V> {
        self.lock().front().map(|(_, value)| value.clone())
    }

    pub fn retain(&self, keep: impl Fn(&K) -> bool) {
        self.lock().retain(|(key, _)| keep(key));
    }

    fn lock(&self) -> MutexGuard<'_, VecDeque<(K, V)>> {
        self.kept.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn forgets_what_was_used_longest_ago() {
        let recent = Recent::new(2);
        let get = |key, fresh| recent.get(key, || Ok(fresh)).unwrap();
        assert_eq!([get('a', 1), get('b', 2), get('a', 3), get('c', 4)], [1, 2, 1, 4]);
        assert_eq!([get('a', 5), get('b', 6)], [1, 6]);
    }
}
