//! A canvas as PNG.

use tiny_skia::{
    FillRule, LineJoin, Mask, Paint, Path, PathBuilder, Pixmap, PixmapPaint, StrokeDash, Transform,
};

use super::canvas::{Anchor, Canvas, Shape, Stroke, Text, Xy};
use super::{Colour, font};

/// Pixels of the file for one of the canvas: enough for print.
const SCALE: f64 = 2.0;
/// A figure of very many panels is drawn coarser rather than in gigabytes.
const MOST_PIXELS: f64 = 32e6;

pub(super) fn render(canvas: &Canvas) -> Vec<u8> {
    let scale = SCALE.min((MOST_PIXELS / (canvas.width * canvas.height)).sqrt());
    let [width, height] = [canvas.width, canvas.height].map(|length| (length * scale).ceil() as u32);
    let mut pixmap = Pixmap::new(width, height).expect("a canvas has a size, and its pixels are bounded");
    pixmap.fill(tiny_skia::Color::WHITE);
    let mut painter =
        Painter { pixmap, scale: Transform::from_scale(scale as f32, scale as f32), mask: None };
    for shape in &canvas.shapes {
        painter.draw(shape);
    }
    encode(&painter.pixmap)
}

pub(super) fn encode(pixmap: &Pixmap) -> Vec<u8> {
    pixmap.encode_png().expect("a pixmap is never empty, and memory takes any write")
}

struct Painter {
    pixmap: Pixmap,
    scale: Transform,
    mask: Option<Mask>,
}

impl Painter {
    fn draw(&mut self, shape: &Shape) {
        match shape {
            Shape::Path { points, closed, fill, stroke } => self.paint(path(points, *closed), *fill, *stroke),
            Shape::Circles { centres, radius, fill, stroke } => {
                for &[x, y] in centres {
                    self.paint(PathBuilder::from_circle(x as f32, y as f32, *radius as f32), *fill, *stroke);
                }
            }
            Shape::Text(text) => self.write(text),
            Shape::Image { pixels, area } => {
                let stretch = self.scale.pre_translate(area.left as f32, area.top as f32).pre_scale(
                    area.width as f32 / pixels.width() as f32,
                    area.height as f32 / pixels.height() as f32,
                );
                self.pixmap.draw_pixmap(0, 0, pixels.as_ref(), &PixmapPaint::default(), stretch, None);
            }
            Shape::Clipped { area, shapes } => {
                self.mask = Mask::new(self.pixmap.width(), self.pixmap.height());
                if let (Some(mask), Some(window)) = (&mut self.mask, path(&area.corners(), true)) {
                    mask.fill_path(&window, FillRule::Winding, false, self.scale);
                }
                for shape in shapes {
                    self.draw(shape);
                }
                self.mask = None;
            }
        }
    }

    fn write(&mut self, text: &Text) {
        let share_before = match text.anchor {
            Anchor::Start => 0.0,
            Anchor::Middle => 0.5,
            Anchor::End => 1.0,
        };
        let placed = Transform::from_translate(text.at[0] as f32, text.at[1] as f32)
            .pre_rotate(if text.upright { -90.0 } else { 0.0 })
            .pre_translate((-share_before * font::width(&text.content, text.size)) as f32, 0.0);
        let outline = font::outline(&text.content, text.size).and_then(|path| path.transform(placed));
        if text.halo {
            self.paint(outline.clone(), None, Some(Stroke::solid(Colour::WHITE, Text::HALO_WIDTH)));
        }
        self.paint(outline, Some(text.colour), None);
    }

    fn paint(&mut self, path: Option<Path>, fill: Option<Colour>, stroke: Option<Stroke>) {
        let Some(path) = path else { return };
        if let Some(colour) = fill {
            self.pixmap.fill_path(&path, &ink(colour), FillRule::Winding, self.scale, self.mask.as_ref());
        }
        if let Some(Stroke { colour, width, dash }) = stroke {
            let stroke = tiny_skia::Stroke {
                width: width as f32,
                line_join: LineJoin::Round,
                dash: dash.and_then(|lengths| StrokeDash::new(lengths.map(|l| l as f32).to_vec(), 0.0)),
                ..Default::default()
            };
            self.pixmap.stroke_path(&path, &ink(colour), &stroke, self.scale, self.mask.as_ref());
        }
    }
}

fn ink(Colour([red, green, blue, opacity]): Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, opacity);
    paint
}

fn path(points: &[Xy], closed: bool) -> Option<Path> {
    let (&[x, y], rest) = points.split_first()?;
    let mut path = PathBuilder::new();
    path.move_to(x as f32, y as f32);
    for &[x, y] in rest {
        path.line_to(x as f32, y as f32);
    }
    if closed {
        path.close();
    }
    path.finish()
}
