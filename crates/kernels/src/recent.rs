//! A memory of the last few results of a pure function.

use std::sync::{Arc, Mutex, PoisonError};

/// The values of the latest `N` keys.
#[derive(Debug)]
pub struct Recent<K, V, const N: usize>(Mutex<Vec<(K, Arc<V>)>>);

impl<K, V, const N: usize> Default for Recent<K, V, N> {
    fn default() -> Self {
        Self(Mutex::new(Vec::new()))
    }
}

impl<K: PartialEq + Clone, V, const N: usize> Recent<K, V, N> {
    /// The value of `key`, derived if it is not remembered. Other threads do not wait for that.
    pub fn get(&self, key: &K, derive: impl FnOnce() -> V) -> Arc<V> {
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, value)) = lock().iter().find(|(known, _)| known == key) {
            return value.clone();
        }
        let (value, mut recent) = (Arc::new(derive()), lock());
        recent.retain(|(known, _)| known != key);
        recent.truncate(N - 1);
        recent.insert(0, (key.clone(), value.clone()));
        value
    }
}
