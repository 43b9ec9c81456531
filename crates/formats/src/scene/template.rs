/// The names of the scenes that [`template`] has.
pub const TEMPLATES: &[&str] = &["paper", "room", "lab", "office", "hall"];

macro_rules! commented {
    ($name:literal) => {
        concat!(
            include_str!(concat!("../../templates/", $name, ".toml")),
            "\n",
            include_str!("../../templates/settings.toml")
        )
    };
}

/// A commented scene file to start from, with every setting and its default in comments.
pub fn template(name: &str) -> Option<&'static str> {
    match name {
        "paper" => Some(commented!("paper")),
        "room" => Some(commented!("room")),
        "lab" => Some(commented!("lab")),
        "office" => Some(commented!("office")),
        "hall" => Some(commented!("hall")),
        _ => None,
    }
}
