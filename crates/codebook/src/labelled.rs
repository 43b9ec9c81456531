//! Stored JSON, which names its format and version.

use serde::Deserialize;
use serde::de::DeserializeOwned;

#[derive(Deserialize)]
struct Label {
    format: String,
    format_version: u32,
}

/// Reads the label first, so that another kind of file, or a newer one, is refused as that. The error is the problem
/// in words.
pub fn read_labelled<T: DeserializeOwned>(json: &str, format: &str, version: u32) -> Result<T, String> {
    let json = json.trim_start_matches('\u{feff}');
    let found: Label = serde_json::from_str(json).map_err(|error| error.to_string())?;
    if found.format != format {
        return Err(format!("it is a {:?} file", found.format));
    }
    if found.format_version != version {
        return Err(format!(
            "the format is version {}, and {version} is known; upgrade SCROOGE",
            found.format_version
        ));
    }
    serde_json::from_str(json).map_err(|error| error.to_string())
}
