//! The legend and the colour bar. Both stand outside the plots, so they cover no data.

use super::canvas::{Anchor, Rect, Shape, Stroke, Text};
use super::frame::{AXIS_LINE, LABEL_SIZE, TICK_SIZE, outline_shapes, upright_ticks, widest};
use super::plot::{ColourBar, Content, Layer};
use super::{Chart, font};

const ROW_HEIGHT: f64 = 19.0;
const SAMPLE_WIDTH: f64 = 26.0;
/// The width of a colour bar with its labels.
pub(super) const COLOUR_BAR_ROOM: f64 = 88.0;

/// Draws each label once, in rows from the top of `area`, and returns the height used.
pub(super) fn legend(chart: &Chart, area: Rect, out: &mut Vec<Shape>) -> f64 {
    let mut seen: Vec<&str> = vec![""];
    let [mut x, mut y] = [area.left, area.top];
    for layer in chart.plots.iter().flat_map(|plot| &plot.layers) {
        let label = match (&layer.content, &chart.colours) {
            (Content::Raster(cells), Some(bar)) if cells.iter().any(|cell| cell.is_nan()) => bar.missing.1,
            _ => &layer.label,
        };
        if seen.contains(&label) {
            continue;
        }
        seen.push(label);
        let label = font::shorten(label, LABEL_SIZE, area.width - SAMPLE_WIDTH - 6.0);
        let width = SAMPLE_WIDTH + 6.0 + font::width(&label, LABEL_SIZE);
        if x > area.left && x + width > area.right() {
            [x, y] = [area.left, y + ROW_HEIGHT];
        }
        sample(layer, chart, Rect { left: x, top: y + 4.0, width: SAMPLE_WIDTH, height: 11.0 }, out);
        out.push(Shape::Text(Text::new(
            &label,
            [x + SAMPLE_WIDTH + 6.0, y + 14.0],
            LABEL_SIZE,
            Anchor::Start,
        )));
        x += width + 16.0;
    }
    if seen.len() > 1 { y + ROW_HEIGHT - area.top } else { 0.0 }
}

fn sample(layer: &Layer, chart: &Chart, area: Rect, out: &mut Vec<Shape>) {
    let middle = area.top + area.height / 2.0;
    let across = vec![[area.left, middle], [area.right(), middle]];
    let patch = Rect { left: area.left + 5.0, width: area.width - 10.0, ..area }.corners();
    match &layer.content {
        Content::Series { style, .. } | Content::Pins { style, .. } => {
            out.extend(style.line.map(|stroke| Shape::line(across, stroke)));
            out.extend(style.legible().markers(vec![[area.left + area.width / 2.0, middle]]));
        }
        Content::Distribution { colour, .. } => {
            out.push(Shape::polygon(
                patch,
                Some(colour.with_opacity(0.25)),
                Some(Stroke::solid(*colour, 1.2)),
            ));
        }
        Content::Raster(_) => {
            out.push(Shape::polygon(patch, chart.colours.as_ref().map(|bar| bar.missing.0), Some(AXIS_LINE)));
        }
        Content::Outline(outline) => {
            out.extend(outline_shapes(outline, if outline.fill.is_some() { patch } else { across }));
        }
        Content::Note { .. } => {}
    }
}

/// Draws the bar in `area`, and its labels to the right of it.
pub(super) fn colour_bar(bar: &ColourBar, area: Rect, out: &mut Vec<Shape>) {
    const STEPS: usize = 256;
    out.extend(Shape::image(area, [STEPS, 1], |row, _| {
        bar.gradient.at(1.0 - (row as f64 + 0.5) / STEPS as f64)
    }));
    out.push(Shape::polygon(area.corners(), None, Some(AXIS_LINE)));
    let ticks = upright_ticks(&bar.axis.fit([].into_iter()), area.height);
    for (share, label) in &ticks {
        let y = area.bottom() - share * area.height;
        out.push(Shape::line([[area.right(), y], [area.right() + 4.0, y]], AXIS_LINE));
        out.push(Shape::Text(Text::new(label, [area.right() + 7.0, y + 4.0], TICK_SIZE, Anchor::Start)));
    }
    let beside = [area.right() + widest(&ticks) + 24.0, area.top + area.height / 2.0];
    out.push(Shape::Text(Text {
        upright: true,
        ..Text::new(&bar.axis.label, beside, LABEL_SIZE, Anchor::Middle)
    }));
}
