//! A grid of plots under one title and one legend, and its layout.

use super::axis::Scale;
use super::canvas::{Anchor, Canvas, Rect, Shape, Text};
use super::frame::{Frame, LABEL_SIZE, upright_ticks, widest};
use super::plot::{ColourBar, Plot};
use super::{Colour, font, key};

const MARGIN: f64 = 14.0;
const TITLE_SIZE: f64 = 15.0;
/// Between plots, and after the last, where a tick's label may overhang.
const GAP: f64 = 16.0;

/// Plots side by side and in rows.
#[derive(Clone, Debug)]
pub struct Chart {
    pub(super) title: String,
    subtitle: String,
    pub(super) plots: Vec<Plot>,
    columns: usize,
    width: f64,
    plot_height: f64,
    shared_y: bool,
    to_scale: bool,
    ruled: bool,
    pub(super) colours: Option<ColourBar>,
}

impl Chart {
    /// Lays the plots out in rows of at most four, each with its own axes.
    pub fn new(title: impl Into<String>, plots: impl IntoIterator<Item = Plot>) -> Self {
        let plots: Vec<Plot> = plots.into_iter().collect();
        let columns = plots.len().div_ceil(plots.len().div_ceil(4).max(1)).max(1);
        let (width, plot_height) = if columns == 1 { (640.0, 290.0) } else { (920.0, 250.0) };
        Self {
            title: title.into(),
            subtitle: String::new(),
            plots,
            columns,
            width,
            plot_height,
            shared_y: false,
            to_scale: false,
            ruled: true,
            colours: None,
        }
    }

    /// Adds a line under the title, for the conditions.
    pub fn subtitle(self, text: impl Into<String>) -> Self {
        Self { subtitle: text.into(), ..self }
    }

    pub fn columns(self, columns: usize) -> Self {
        Self { columns: columns.max(1), ..self }
    }

    /// Sets the width of the whole and the height of each plot, in pixels.
    pub fn size(self, width: f64, plot_height: f64) -> Self {
        Self { width, plot_height, ..self }
    }

    /// Gives all plots the same y axis.
    pub fn shared_y(self) -> Self {
        Self { shared_y: true, ..self }
    }

    /// Draws a unit equally long on both axes. The plots' height is then a limit.
    pub(crate) fn equal_aspect(self) -> Self {
        Self { to_scale: true, ..self }
    }

    /// Leaves out frames, ticks and the axes' labels.
    pub(crate) fn unruled(self) -> Self {
        Self { ruled: false, ..self }
    }

    pub(crate) fn colours(self, bar: ColourBar) -> Self {
        Self { colours: Some(bar), ..self }
    }

    pub(super) fn scales(&self) -> Vec<[Scale; 2]> {
        let extents: Vec<_> = self.plots.iter().map(Plot::extent).collect();
        let fit = |(index, plot): (usize, &Plot)| {
            let sharing = if self.shared_y { &extents[..] } else { &extents[index..=index] };
            [
                plot.x.fit(extents[index].iter().map(|at| at[0])),
                plot.y.fit(sharing.iter().flatten().map(|at| at[1])),
            ]
        };
        self.plots.iter().enumerate().map(fit).collect()
    }

    pub(super) fn lay_out(&self) -> Canvas {
        let mut shapes = Vec::new();
        let mut top = self.heading(&mut shapes);
        let scales = self.scales();
        let tick_room =
            scales.iter().map(|[_, y]| widest(&upright_ticks(y, self.plot_height))).fold(0.0, f64::max);
        let (axis_room, room_below) = if self.ruled { (tick_room + 30.0, 44.0) } else { (0.0, 0.0) };
        let between = GAP + if self.shared_y { 0.0 } else { axis_room };
        let bar_room = if self.colours.is_some() { key::COLOUR_BAR_ROOM } else { 0.0 };
        let columns = self.columns as f64;
        let room = self.width - 2.0 * MARGIN - axis_room - bar_room - GAP;
        let cell_width = (room - between * (columns - 1.0)) / columns;
        let title_room = if self.plots.iter().all(|plot| plot.title.is_empty()) { 10.0 } else { 26.0 };

        let mut bottom = top;
        for (row, (plots, scales)) in
            self.plots.chunks(self.columns).zip(scales.chunks(self.columns)).enumerate()
        {
            top += title_room;
            let mut whole_row = Rect { left: 0.0, top, width: 0.0, height: 0.0 };
            for (column, (plot, [x, y])) in plots.iter().zip(scales).enumerate() {
                let [width, height] = self.plot_size(cell_width, x, y);
                let middle = MARGIN + axis_room + column as f64 * (cell_width + between) + cell_width / 2.0;
                let frame = Frame { area: Rect { left: middle - width / 2.0, top, width, height }, x, y };
                if self.ruled {
                    frame.axes(plot, column == 0 || !self.shared_y, &mut shapes);
                }
                frame.layers(plot, self.colours.as_ref(), &mut shapes);
                if !plot.title.is_empty() {
                    let title = font::shorten(&plot.title, LABEL_SIZE, cell_width + between - 4.0);
                    shapes.push(Shape::Text(Text::new(
                        &title,
                        [middle, top - 8.0],
                        LABEL_SIZE,
                        Anchor::Middle,
                    )));
                }
                whole_row =
                    Rect { width: frame.area.right(), height: whole_row.height.max(height), ..whole_row };
            }
            if let (0, Some(bar)) = (row, &self.colours) {
                let area = Rect {
                    left: whole_row.right() + 20.0,
                    top,
                    width: 14.0,
                    height: whole_row.height.max(130.0),
                };
                key::colour_bar(bar, area, &mut shapes);
                bottom = area.bottom() + 6.0;
            }
            top = whole_row.bottom() + room_below;
        }
        Canvas {
            title: self.title.clone(),
            width: self.width,
            height: (top.max(bottom) + 6.0).ceil(),
            shapes,
        }
    }

    fn plot_size(&self, cell_width: f64, x: &Scale, y: &Scale) -> [f64; 2] {
        /// A strip of one row must still be seen.
        const THINNEST: f64 = 6.0;
        if !self.to_scale {
            return [cell_width, self.plot_height];
        }
        let pixels_per_unit = (cell_width / x.length()).min(self.plot_height / y.length());
        [x, y].map(|scale| (scale.length() * pixels_per_unit).max(THINNEST))
    }

    /// Draws the title, subtitle and legend, and returns where they end.
    fn heading(&self, out: &mut Vec<Shape>) -> f64 {
        let (mut y, width) = (8.0, self.width - 2.0 * MARGIN);
        for (text, size, colour) in
            [(&self.title, TITLE_SIZE, Colour::INK), (&self.subtitle, LABEL_SIZE, Colour::GREY)]
        {
            for line in font::wrap(text, size, width) {
                y += size + 5.0;
                out.push(Shape::Text(Text { colour, ..Text::new(&line, [MARGIN, y], size, Anchor::Start) }));
            }
        }
        y += 8.0;
        y + key::legend(self, Rect { left: MARGIN, top: y, width, height: 0.0 }, out)
    }
}
