//! Forms of settings that stay the same when a later release adds a key with a default.

use crc32fast::Hasher;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

/// The keys of `value` but for those that it reads back the same without. Lists are kept or left out whole.
pub fn without_defaults<T: Serialize + DeserializeOwned + PartialEq>(value: &T) -> Value {
    let mut keys = serde_json::to_value(value).expect("settings are plain data");
    prune(&mut keys, "", &|keys| T::deserialize(keys).is_ok_and(|read| read == *value));
    keys
}

fn prune(root: &mut Value, table: &str, is_same: &dyn Fn(&Value) -> bool) {
    let Some(Value::Object(keys)) = root.pointer(table) else { return };
    for key in keys.keys().cloned().collect::<Vec<_>>() {
        let value = root.pointer_mut(table).and_then(|keys| keys.as_object_mut()?.remove(&key));
        if !is_same(root)
            && let Some((keys, value)) = root.pointer_mut(table).zip(value)
        {
            keys[&key] = value;
            prune(root, &format!("{table}/{key}"), is_same);
        }
    }
}

/// Hashes values, not their text, in which the order of keys and the spelling of numbers are the JSON library's.
pub fn hash_json(value: &Value, hasher: &mut Hasher) {
    let mut start = |kind: u8, word: u64| {
        hasher.update(&[kind]);
        hasher.update(&word.to_le_bytes());
    };
    match value {
        Value::Null => start(0, 0),
        Value::Bool(flag) => start(1, (*flag).into()),
        // Adding 0 takes the sign off −0.
        Value::Number(number) => start(2, (number.as_f64().unwrap_or_default() + 0.0).to_bits()),
        Value::String(text) => {
            start(3, text.len() as u64);
            hasher.update(text.as_bytes());
        }
        Value::Array(items) => {
            start(4, items.len() as u64);
            items.iter().for_each(|item| hash_json(item, hasher));
        }
        Value::Object(keys) => {
            start(5, keys.len() as u64);
            let mut keys: Vec<_> = keys.iter().collect();
            keys.sort_by_key(|&(key, _)| key);
            for (key, value) in keys {
                hash_json(&key.as_str().into(), hasher);
                hash_json(value, hasher);
            }
        }
    }
}
