//! The one typeface, compiled in, so that a figure is the same on every machine.

use std::sync::LazyLock;

use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{DrawSettings, OutlinePen};
use skrifa::{FontRef, GlyphId, MetadataProvider};
use tiny_skia::{Path, PathBuilder};

/// For SVG viewers. Where DejaVu Sans is missing, the others are no wider, so labels still fit.
pub(super) const FAMILY: &str = "'DejaVu Sans',Verdana,Arial,sans-serif";

static FONT: LazyLock<FontRef<'static>> =
    LazyLock::new(|| FontRef::new(dejavu::sans::regular()).expect("the compiled-in font is valid"));

/// Each character's glyph and its width.
fn glyphs(text: &str, size: f64) -> impl Iterator<Item = (GlyphId, f32)> {
    let characters = FONT.charmap();
    let metrics = FONT.glyph_metrics(Size::new(size as f32), LocationRef::default());
    text.chars().map(move |character| {
        let glyph = characters.map(character).unwrap_or(GlyphId::NOTDEF);
        (glyph, metrics.advance_width(glyph).unwrap_or(0.0))
    })
}

pub(super) fn width(text: &str, size: f64) -> f64 {
    glyphs(text, size).map(|(_, advance)| f64::from(advance)).sum()
}

/// The text, cut with an ellipsis if it is wider than `room`.
pub(super) fn shorten(text: &str, size: f64, room: f64) -> String {
    if width(text, size) <= room {
        return text.to_owned();
    }
    let mut used = width("…", size);
    let fitting = glyphs(text, size).take_while(|&(_, advance)| {
        used += f64::from(advance);
        used <= room
    });
    text.chars().take(fitting.count()).chain(['…']).collect()
}

/// The text broken at spaces into lines no wider than `room`.
pub(super) fn wrap(text: &str, size: f64, room: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if width(&format!("{line} {word}"), size) <= room => *line = format!("{line} {word}"),
            _ => lines.push(shorten(word, size, room)),
        }
    }
    lines
}

/// The shape of the text, starting at the origin on its baseline, with y downwards.
pub(super) fn outline(text: &str, size: f64) -> Option<Path> {
    let outlines = FONT.outline_glyphs();
    let mut pen = Pen { path: PathBuilder::new(), left: 0.0 };
    for (glyph, advance) in glyphs(text, size) {
        let settings = DrawSettings::unhinted(Size::new(size as f32), LocationRef::default());
        outlines.get(glyph)?.draw(settings, &mut pen).ok()?;
        pen.left += advance;
    }
    pen.path.finish()
}

struct Pen {
    path: PathBuilder,
    left: f32,
}

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.path.move_to(self.left + x, -y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.path.line_to(self.left + x, -y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.path.quad_to(self.left + x1, -y1, self.left + x, -y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.path.cubic_to(self.left + x1, -y1, self.left + x2, -y2, self.left + x, -y);
    }

    fn close(&mut self) {
        self.path.close();
    }
}
