//! A chart's data as CSV. It is taken from what is drawn, so the two cannot disagree.
//!
//! There is a row for each point or cell, and a column for each quantity. A missing value is an empty cell.

use std::io::{self, Write};

use scrooge_formats::{Cell, CsvWriter};

use super::plot::{Content, Plot, Point};
use super::{Axis, Chart};

/// The names of one plot's columns.
struct Columns {
    x: String,
    y: String,
    low: String,
    high: String,
    cell: String,
}

impl Columns {
    fn of(plot: &Plot, colours: Option<&Axis>) -> Self {
        let y = plot.y.column();
        let cell = colours.map(Axis::column).unwrap_or_default();
        Self { x: plot.x.column(), low: format!("{y}_low"), high: format!("{y}_high"), y, cell }
    }

    fn used_by(&self, content: &Content) -> Vec<&str> {
        match content {
            Content::Series { points, .. } if points.iter().any(|point| point.interval.is_some()) => {
                vec![&self.x, &self.y, &self.low, &self.high]
            }
            Content::Series { .. } | Content::Distribution { .. } | Content::Pins { .. } => {
                vec![&self.x, &self.y]
            }
            Content::Raster(_) => vec![&self.x, &self.y, &self.cell],
            Content::Outline(_) | Content::Note { .. } => Vec::new(),
        }
    }
}

impl Chart {
    pub(crate) fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let colours = self.colours.as_ref().map(|bar| &bar.axis);
        let columns: Vec<Columns> = self.plots.iter().map(|plot| Columns::of(plot, colours)).collect();
        let mut quantities: Vec<&str> = Vec::new();
        for (plot, columns) in self.plots.iter().zip(&columns) {
            for name in plot.layers.iter().flat_map(|layer| columns.used_by(&layer.content)) {
                if !quantities.contains(&name) {
                    quantities.push(name);
                }
            }
        }
        let mut table =
            CsvWriter::new(out, ["plot", "series"].into_iter().chain(quantities.iter().copied()))?;
        for ((plot, columns), [x_scale, y_scale]) in self.plots.iter().zip(&columns).zip(self.scales()) {
            for layer in &plot.layers {
                let used = columns.used_by(&layer.content);
                let mut row = |series: &str, values: &[f64]| {
                    let cells = quantities.iter().map(|name| {
                        let value =
                            used.iter().zip(values).find(|(used, value)| *used == name && !value.is_nan());
                        value.map_or(Cell::Text(""), |(_, &value)| Cell::Number(value))
                    });
                    table.row([Cell::Text(&plot.title), Cell::Text(series)].into_iter().chain(cells))
                };
                match &layer.content {
                    Content::Series { points, .. } => {
                        for &Point { at: [x, y], interval } in
                            points.iter().filter(|point| !point.at[1].is_nan())
                        {
                            let [low, high] = interval.unwrap_or([f64::NAN; 2]);
                            row(&layer.label, &[x, y, low, high])?;
                        }
                    }
                    Content::Distribution { x, values, .. } => {
                        values.iter().try_for_each(|&y| row(&layer.label, &[x.round(), y]))?;
                    }
                    Content::Pins { pins, .. } => {
                        for (at, name) in pins {
                            row(if name.is_empty() { &layer.label } else { name }, at)?;
                        }
                    }
                    Content::Raster(cells) => {
                        let middle = |index: usize, count: usize| (index as f64 + 0.5) / count as f64;
                        for ((down, across), &value) in cells.indexed_iter() {
                            let x = x_scale.value(middle(across, cells.ncols()));
                            row("", &[x, y_scale.value(1.0 - middle(down, cells.nrows())), value])?;
                        }
                    }
                    Content::Outline(_) | Content::Note { .. } => {}
                }
            }
        }
        Ok(())
    }
}
