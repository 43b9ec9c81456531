//! A canvas as SVG. It uses no ids, so that several can stand in one HTML page.

use std::fmt::{self, Display, Formatter};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::canvas::{Anchor, Canvas, Rect, Shape, Stroke, Text};
use super::markup::Escaped;
use super::{Colour, font, png};

pub(super) fn render(canvas: &Canvas) -> String {
    let (width, height) = (Pixels(canvas.width), Pixels(canvas.height));
    let shapes: String = canvas.shapes.iter().map(|shape| Element(shape).to_string()).collect();
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" \
         width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" role=\"img\" \
         font-family=\"{}\" stroke-linejoin=\"round\">\n<title>{}</title>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{shapes}</svg>\n",
        font::FAMILY,
        Escaped(&canvas.title),
    )
}

/// A length, to a hundredth of a pixel.
struct Pixels(f64);

impl Display for Pixels {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}", (self.0 * 100.0).round() / 100.0 + 0.0)
    }
}

struct Element<'a>(&'a Shape);

impl Display for Element<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0 {
            Shape::Path { points, closed, fill, stroke } => {
                write!(f, "<{} points=\"", if *closed { "polygon" } else { "polyline" })?;
                for (index, &[x, y]) in points.iter().enumerate() {
                    write!(f, "{}{},{}", if index == 0 { "" } else { " " }, Pixels(x), Pixels(y))?;
                }
                f.write_str("\"")?;
                paint(f, *fill, *stroke)?;
                writeln!(f, "/>")
            }
            Shape::Circles { centres, radius, fill, stroke } => {
                f.write_str("<g")?;
                paint(f, *fill, *stroke)?;
                f.write_str(">")?;
                for &[x, y] in centres {
                    write!(
                        f,
                        "<circle cx=\"{}\" cy=\"{}\" r=\"{}\"/>",
                        Pixels(x),
                        Pixels(y),
                        Pixels(*radius)
                    )?;
                }
                writeln!(f, "</g>")
            }
            Shape::Text(text) => {
                if text.halo {
                    write_text(f, text, Colour::WHITE, Some(Stroke::solid(Colour::WHITE, Text::HALO_WIDTH)))?;
                }
                write_text(f, text, text.colour, None)
            }
            Shape::Image { pixels, area } => {
                f.write_str("<image")?;
                place(f, *area)?;
                writeln!(
                    f,
                    " preserveAspectRatio=\"none\" image-rendering=\"optimizeSpeed\" \
                     style=\"image-rendering:pixelated\" xlink:href=\"data:image/png;base64,{}\"/>",
                    STANDARD.encode(png::encode(pixels))
                )
            }
            Shape::Clipped { area, shapes } => {
                f.write_str("<svg")?;
                place(f, *area)?;
                let [left, top, width, height] = [area.left, area.top, area.width, area.height].map(Pixels);
                writeln!(f, " viewBox=\"{left} {top} {width} {height}\" overflow=\"hidden\">")?;
                shapes.iter().try_for_each(|shape| Element(shape).fmt(f))?;
                writeln!(f, "</svg>")
            }
        }
    }
}

fn place(f: &mut Formatter<'_>, area: Rect) -> fmt::Result {
    for (name, value) in [("x", area.left), ("y", area.top), ("width", area.width), ("height", area.height)] {
        write!(f, " {name}=\"{}\"", Pixels(value))?;
    }
    Ok(())
}

fn paint(f: &mut Formatter<'_>, fill: Option<Colour>, stroke: Option<Stroke>) -> fmt::Result {
    let colour = |f: &mut Formatter<'_>, name: &str, colour: Colour| match colour.0[3] {
        255 => write!(f, " {name}=\"{colour}\""),
        opacity => write!(f, " {name}=\"{colour}\" {name}-opacity=\"{:.2}\"", f64::from(opacity) / 255.0),
    };
    match fill {
        Some(fill) => colour(f, "fill", fill)?,
        None => f.write_str(" fill=\"none\"")?,
    }
    if let Some(stroke) = stroke {
        colour(f, "stroke", stroke.colour)?;
        write!(f, " stroke-width=\"{}\"", Pixels(stroke.width))?;
        if let Some([dash, gap]) = stroke.dash {
            write!(f, " stroke-dasharray=\"{dash} {gap}\"")?;
        }
    }
    Ok(())
}

fn write_text(f: &mut Formatter<'_>, text: &Text, fill: Colour, stroke: Option<Stroke>) -> fmt::Result {
    let [x, y] = text.at.map(Pixels);
    write!(f, "<text x=\"{x}\" y=\"{y}\" font-size=\"{}\"", text.size)?;
    match text.anchor {
        Anchor::Start => {}
        Anchor::Middle => f.write_str(" text-anchor=\"middle\"")?,
        Anchor::End => f.write_str(" text-anchor=\"end\"")?,
    }
    if text.upright {
        write!(f, " transform=\"rotate(-90 {x} {y})\"")?;
    }
    paint(f, Some(fill), stroke)?;
    writeln!(f, ">{}</text>", Escaped(&text.content))
}
