//! One plot, drawn into its place on the canvas.

use ndarray::Array2;

use super::axis::Scale;
use super::canvas::{Anchor, Rect, Shape, Stroke, Text, Xy};
use super::plot::{ColourBar, Content, Outline, Plot, Point};
use super::{Colour, Style, font};

pub(super) const TICK_SIZE: f64 = 11.0;
pub(super) const LABEL_SIZE: f64 = 12.0;
pub(super) const AXIS_LINE: Stroke = Stroke::solid(Colour::GREY, 1.0);
/// A heat map with more cells along a side than this, and so than the PNG has pixels, is thinned.
const MOST_CELLS: usize = 1200;

pub(super) struct Frame<'a> {
    pub area: Rect,
    pub x: &'a Scale,
    pub y: &'a Scale,
}

pub(super) fn upright_ticks(scale: &Scale, height: f64) -> Vec<(f64, String)> {
    scale.ticks(height, |_| 26.0)
}

pub(super) fn widest(ticks: &[(f64, String)]) -> f64 {
    ticks.iter().map(|(_, label)| font::width(label, TICK_SIZE)).fold(0.0, f64::max)
}

impl Frame<'_> {
    fn place(&self, [x, y]: [f64; 2]) -> Xy {
        let area = self.area;
        [area.left + self.x.share(x) * area.width, area.bottom() - self.y.share(y) * area.height]
    }

    /// The frame, grid, ticks and labels. Plots that share the y axis label it once a row.
    pub fn axes(&self, plot: &Plot, label_y: bool, out: &mut Vec<Shape>) {
        let (area, grid) = (self.area, Stroke::solid(Colour::GRID, 0.8));
        for (share, label) in self.x.ticks(area.width, |label| font::width(label, TICK_SIZE) + 10.0) {
            let x = area.left + share * area.width;
            out.push(Shape::line([[x, area.top], [x, area.bottom()]], grid));
            out.push(Shape::line([[x, area.bottom()], [x, area.bottom() + 4.0]], AXIS_LINE));
            out.push(Shape::Text(Text::new(&label, [x, area.bottom() + 17.0], TICK_SIZE, Anchor::Middle)));
        }
        let ticks = upright_ticks(self.y, area.height);
        for (share, label) in &ticks {
            let y = area.bottom() - share * area.height;
            out.push(Shape::line([[area.left, y], [area.right(), y]], grid));
            out.push(Shape::line([[area.left - 4.0, y], [area.left, y]], AXIS_LINE));
            if label_y {
                out.push(Shape::Text(Text::new(label, [area.left - 7.0, y + 4.0], TICK_SIZE, Anchor::End)));
            }
        }
        out.push(Shape::polygon(area.corners(), None, Some(AXIS_LINE)));
        let below = [area.left + area.width / 2.0, area.bottom() + 34.0];
        out.push(Shape::Text(Text::new(&plot.x.label, below, LABEL_SIZE, Anchor::Middle)));
        if label_y {
            let beside = [area.left - widest(&ticks) - 16.0, area.top + area.height / 2.0];
            out.push(Shape::Text(Text {
                upright: true,
                ..Text::new(&plot.y.label, beside, LABEL_SIZE, Anchor::Middle)
            }));
        }
    }

    pub fn layers(&self, plot: &Plot, colours: Option<&ColourBar>, out: &mut Vec<Shape>) {
        if plot.layers.is_empty() {
            let middle = [self.area.left + self.area.width / 2.0, self.area.top + self.area.height / 2.0];
            out.push(Shape::Text(Text {
                halo: true,
                ..Text::new("No values", middle, LABEL_SIZE, Anchor::Middle)
            }));
        }
        let mut taken = Vec::new();
        for layer in &plot.layers {
            match &layer.content {
                Content::Series { style, points } => out.push(self.series(style, points)),
                Content::Distribution { colour, x, width, values } => {
                    self.box_plot(*colour, [*x, *width], values, out)
                }
                Content::Raster(cells) => {
                    out.extend(colours.and_then(|colours| self.heat_map(cells, colours)))
                }
                Content::Outline(outline) => out.push(self.outline(outline)),
                Content::Pins { style, pins } => self.pins(style, pins, &mut taken, out),
                Content::Note { at, text } => {
                    let [x, y] = self.place(*at);
                    out.push(Shape::Text(Text::new(text, [x, y + 4.0], TICK_SIZE, Anchor::Middle)));
                }
            }
        }
    }

    fn series(&self, style: &Style, points: &[Point]) -> Shape {
        let mut out = Vec::new();
        let is_missing = |at: &Xy| !at.iter().all(|value| value.is_finite());
        let mut centres: Vec<Xy> = points.iter().map(|point| self.place(point.at)).collect();
        if let Some(stroke) = style.line {
            let runs = centres.split(is_missing).filter(|run| run.len() > 1);
            out.extend(runs.map(|run| Shape::line(run, stroke)));
        }
        for point in points {
            let Some(interval) = point.interval else { continue };
            let ends = interval.map(|y| self.place([point.at[0], y]));
            if !ends.iter().any(is_missing) {
                let stroke = Stroke::solid(style.colour, 1.0);
                out.push(Shape::line(ends, stroke));
                out.extend(ends.map(|[x, y]| Shape::line([[x - 3.0, y], [x + 3.0, y]], stroke)));
            }
        }
        centres.retain(|centre| !is_missing(centre));
        out.extend(style.markers(centres));
        Shape::Clipped { area: self.area, shapes: out }
    }

    fn box_plot(&self, colour: Colour, [x, width]: [f64; 2], sorted: &[f64], out: &mut Vec<Shape>) {
        let [lower, median, upper] =
            [0.25, 0.5, 0.75].map(|share| scrooge_eval::quantile(sorted.to_vec(), share).unwrap_or(f64::NAN));
        let reach = 1.5 * (upper - lower);
        let (near, far): (Vec<f64>, Vec<f64>) =
            sorted.iter().partition(|value| (lower - reach..=upper + reach).contains(value));
        let (left, right, stroke) = (x - width / 2.0, x + width / 2.0, Stroke::solid(colour, 1.2));
        let mut line =
            |ends: [[f64; 2]; 2], stroke| out.push(Shape::line(ends.map(|end| self.place(end)), stroke));
        for (edge, end) in [(lower, near.first()), (upper, near.last())] {
            let end = end.copied().unwrap_or(edge);
            line([[x, edge], [x, end]], stroke);
            line([[x - width / 4.0, end], [x + width / 4.0, end]], stroke);
        }
        line([[left, median], [right, median]], Stroke::solid(colour, 2.4));
        let quartiles = Rect::between(self.place([left, lower]), self.place([right, upper]));
        out.push(Shape::polygon(quartiles.corners(), Some(colour.with_opacity(0.25)), Some(stroke)));
        out.extend(Style::dots(colour).markers(far.into_iter().map(|y| self.place([x, y])).collect()));
    }

    fn heat_map(&self, cells: &Array2<f64>, colours: &ColourBar) -> Option<Shape> {
        let (rows, columns) = cells.dim();
        let shown = [rows, columns].map(|count| count.min(MOST_CELLS));
        let scale = colours.axis.fit([].into_iter());
        Shape::image(self.area, shown, |row, column| {
            let value = cells[[row * rows / shown[0], column * columns / shown[1]]];
            if value.is_nan() { colours.missing.0 } else { colours.gradient.at(scale.share(value)) }
        })
    }

    fn outline(&self, outline: &Outline) -> Shape {
        let points = outline.points.iter().map(|&point| self.place(point)).collect();
        // The margin keeps the whole width of a panel that lies along the edge.
        Shape::Clipped { area: self.area.grown(3.0), shapes: outline_shapes(outline, points) }
    }

    /// Each name goes to the first side of its pin where it covers no other; in a crowd, some are left out.
    fn pins(&self, style: &Style, pins: &[([f64; 2], String)], taken: &mut Vec<Rect>, out: &mut Vec<Shape>) {
        let placed = pins.iter().map(|(at, name)| (self.place(*at), name));
        let shown: Vec<_> = placed.filter(|(at, _)| self.area.grown(1.0).contains(*at)).collect();
        out.extend(style.markers(shown.iter().map(|(at, _)| *at).collect()));
        taken.extend(shown.iter().map(|&(at, _)| Rect::between(at, at).grown(7.0)));
        for ([x, y], name) in shown.into_iter().filter(|(_, name)| !name.is_empty()) {
            let name = font::shorten(name, TICK_SIZE, 150.0);
            let (width, height) = (font::width(&name, TICK_SIZE), TICK_SIZE + 2.0);
            let sides = [[11.0, -6.5], [-11.0 - width, -6.5], [-width / 2.0, -23.0], [-width / 2.0, 10.0]]
                .into_iter()
                .chain([[8.0, -21.0], [8.0, 8.0], [-8.0 - width, -21.0], [-8.0 - width, 8.0]]);
            let free =
                sides.map(|[dx, dy]| Rect { left: x + dx, top: y + dy, width, height }).find(|label| {
                    label.corners().into_iter().all(|corner| self.area.contains(corner))
                        && !taken.iter().any(|other| other.overlaps(*label))
                });
            if let Some(label) = free {
                let text = Text::new(&name, [label.left, label.bottom() - 2.5], TICK_SIZE, Anchor::Start);
                out.push(Shape::Text(Text { halo: true, ..text }));
                taken.push(label);
            }
        }
    }
}

/// An outline through `points`, which are in pixels.
pub(super) fn outline_shapes(outline: &Outline, points: Vec<Xy>) -> Vec<Shape> {
    let path = |fill, stroke| Shape::Path {
        points: points.clone(),
        closed: outline.closed,
        fill,
        stroke: Some(stroke),
    };
    let rim = outline.rimmed.then(|| path(None, Stroke::solid(Colour::INK, outline.stroke.width + 1.6)));
    rim.into_iter().chain([path(outline.fill, outline.stroke)]).collect()
}
