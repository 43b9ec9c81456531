//! Opening a stored file of any version up to the newest.

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

/// A format version that this release cannot open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum UnknownVersion {
    #[error("the format is version {found}, and {newest} is known; upgrade SCROOGE")]
    Newer { found: u32, newest: u32 },
    #[error("the format is version 0, which no release wrote")]
    Zero,
}

/// The rule for every stored format: all versions from 1 to the newest open.
pub fn check_version(found: u32, newest: u32) -> Result<u32, UnknownVersion> {
    match found {
        0 => Err(UnknownVersion::Zero),
        _ if found > newest => Err(UnknownVersion::Newer { found, newest }),
        _ => Ok(found),
    }
}

/// Why stored JSON was refused.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum Unreadable {
    #[error("it is a {0:?} file")]
    OtherFormat(String),
    #[error(transparent)]
    Version(#[from] UnknownVersion),
    #[error(transparent)]
    Json(#[from] serde_json::Error),
}

/// Rewrites a file's keys as the next version has them.
pub type Migration = fn(&mut Value);

/// A kind of JSON file, which names itself in the keys `format` and `format_version`.
#[derive(Clone, Copy, Debug)]
pub struct JsonFormat {
    /// The value of `format`.
    pub name: &'static str,
    /// From version 1 to 2, from 2 to 3, and so on. Adding one is what raises the version.
    pub migrations: &'static [Migration],
}

#[derive(Deserialize)]
struct Label {
    format: String,
    format_version: u32,
}

impl JsonFormat {
    /// The version that all files are brought to.
    pub const fn newest_version(&self) -> u32 {
        self.migrations.len() as u32 + 1
    }

    /// Reads the label first, so that another kind of file, or a newer one, is refused as that.
    pub fn read<T: DeserializeOwned>(&self, json: &str) -> Result<T, Unreadable> {
        let json = json.trim_start_matches('\u{feff}');
        let label: Label = serde_json::from_str(json)?;
        if label.format != self.name {
            return Err(Unreadable::OtherFormat(label.format));
        }
        let version = check_version(label.format_version, self.newest_version())?;
        let due = &self.migrations[version as usize - 1..];
        if due.is_empty() {
            // Straight from the text, so that an error has its line.
            return Ok(serde_json::from_str(json)?);
        }
        let mut keys: Value = serde_json::from_str(json)?;
        due.iter().for_each(|migrate| migrate(&mut keys));
        Ok(serde_json::from_value(keys)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Debug, PartialEq, Deserialize)]
    struct Third {
        millimetres: u64,
    }

    const LENGTH: JsonFormat = JsonFormat {
        name: "length",
        migrations: &[
            |keys| keys["centimetres"] = (100 * keys["metres"].as_u64().unwrap()).into(),
            |keys| keys["millimetres"] = (10 * keys["centimetres"].as_u64().unwrap()).into(),
        ],
    };

    fn read(format: &str, version: u32, key: &str) -> Result<Third, String> {
        let json = format!(r#"{{"format": "{format}", "format_version": {version}, {key}}}"#);
        LENGTH.read(&json).map_err(|error| error.to_string())
    }

    #[test]
    fn each_version_takes_the_migrations_after_it() {
        for (version, key) in
            [(1, r#""metres": 2"#), (2, r#""centimetres": 200"#), (3, r#""millimetres": 2000"#)]
        {
            assert_eq!(read("length", version, key), Ok(Third { millimetres: 2000 }));
        }
    }

    #[test]
    fn other_files_are_refused_as_what_they_are() {
        assert!(read("length", 4, r#""x": 1"#).unwrap_err().contains("version 4, and 3 is known"));
        assert!(read("length", 0, r#""x": 1"#).unwrap_err().contains("version 0"));
        assert!(read("width", 1, r#""x": 1"#).unwrap_err().contains("\"width\" file"));
    }
}
