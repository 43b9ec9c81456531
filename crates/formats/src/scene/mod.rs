//! Scene files, and the settings that travel from them into codebooks.

mod document;
mod file;
mod hardware;
mod settings;
mod source;
mod template;
mod text;

pub use file::{SceneFile, parse_toml, scene_to_toml};
pub use hardware::HardwareFile;
pub use settings::Settings;
pub use source::SourceFile;
pub use template::{TEMPLATES, template};
