//! What every command does with its files before the work starts.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use scrooge_em_physics::Scene;
use scrooge_formats::{Points, SourceFile, split_name};
use scrooge_storage::{check_writable, is_same_file};

use crate::terminal::warn;

/// Opens a scene or a codebook, and says what is doubtful about it.
pub fn open(path: &Path) -> Result<SourceFile> {
    let file = SourceFile::open(path)?;
    let warnings = file.source().scene().map(Scene::warnings).unwrap_or_default();
    warn(warnings.iter().map(|warning| format!("{}: {warning}", path.display())));
    Ok(file)
}

/// Says at which of the points the model is doubtful.
pub fn warn_of_points(scene: &Scene, points: &Points) {
    let doubts = points
        .positions()
        .iter()
        .enumerate()
        .filter_map(|(index, &point)| Some((index, scene.point_warning(point)?)));
    warn(doubts.map(|(index, warning)| format!("{}: {warning}", points.origin(index))));
}

/// Refuses, before any long work, an output that cannot be written or would replace an input.
/// No `extensions` means any.
pub fn check_output<'a>(
    path: &Path,
    extensions: &[&str],
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<()> {
    if !extensions.is_empty() {
        scrooge_formats::extension(path, extensions)?;
    }
    let shown = path.display();
    ensure!(!path.is_dir(), "cannot write {shown}: it is a folder");
    if let Some(folder) = path.parent().filter(|folder| *folder != Path::new("") && !folder.is_dir()) {
        bail!("cannot write {shown}: there is no folder {}", folder.display());
    }
    // A terminal or a pipe may well be both read and written.
    let is_input = path.is_file() && inputs.into_iter().any(|input| is_same_file(split_name(input).0, path));
    ensure!(
        !is_input,
        "{shown} is an input of this command, and would be lost; give the output another name"
    );
    check_writable(path).with_context(|| format!("cannot write {shown}"))
}

/// Refuses an output that is also one of the command's other files, whether or not they exist yet.
pub fn check_distinct<'a>(path: &Path, others: impl IntoIterator<Item = &'a Path>) -> Result<()> {
    let is_taken = others.into_iter().any(|other| is_same_file(other, path));
    ensure!(!is_taken, "{} is named twice; give each output a file of its own", path.display());
    Ok(())
}
