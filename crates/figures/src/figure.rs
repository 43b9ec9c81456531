//! A finished figure and the files that it becomes.

use std::io::{self, Write};
use std::path::Path;

use scrooge_em_physics::Point;
use scrooge_formats::CsvWriter;

use crate::Error;
use crate::draw::Chart;

/// A figure, which comes out as SVG, as PNG, or as its data in CSV.
///
/// The same figure gives the same bytes. The PNG is drawn with a typeface that is compiled in.
#[derive(Clone, Debug)]
pub struct Figure {
    chart: Chart,
    /// For a view in three dimensions: what it shows and where, which the chart knows only in projection.
    places: Option<Vec<(String, Point)>>,
}

#[doc(hidden)]
impl From<Chart> for Figure {
    fn from(chart: Chart) -> Self {
        Self { chart, places: None }
    }
}

impl Figure {
    pub(crate) const EXTENSIONS: [&str; 3] = ["svg", "png", "csv"];

    pub(crate) fn with_places(chart: Chart, places: Vec<(String, Point)>) -> Self {
        Self { chart, places: Some(places) }
    }

    /// The same with a line of text under its title.
    #[must_use]
    pub fn with_subtitle(self, text: impl Into<String>) -> Self {
        Self { chart: self.chart.subtitle(text), ..self }
    }

    /// The picture as an SVG document, whose text stays editable.
    pub fn to_svg(&self) -> String {
        self.chart.svg()
    }

    /// The picture as the bytes of a PNG file.
    pub fn to_png(&self) -> Vec<u8> {
        self.chart.png()
    }

    /// Writes the figure in the form that the path's extension names: `.svg`, `.png` or `.csv`.
    ///
    /// # Errors
    /// If the extension is another, or the file cannot be written. An older file is then left whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("svg") => write_file(path, |out| out.write_all(self.to_svg().as_bytes())),
            Some("png") => write_file(path, |out| out.write_all(&self.to_png())),
            Some("csv") => write_file(path, |out| self.write_csv(out)),
            _ => Err(Error::UnknownFormat { path: path.to_owned() }),
        }
    }

    /// Writes all three forms, adding each extension to `stem`.
    ///
    /// # Errors
    /// If a file cannot be written.
    pub fn save_all(&self, stem: impl AsRef<Path>) -> Result<(), Error> {
        Self::EXTENSIONS
            .iter()
            .try_for_each(|extension| self.save(stem.as_ref().with_added_extension(extension)))
    }

    pub(crate) fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let Some(places) = &self.places else { return self.chart.write_csv(out) };
        let mut table = CsvWriter::new(out, ["series", "x_m", "y_m", "z_m"])?;
        places.iter().try_for_each(|(name, [x, y, z])| {
            table.row([name.as_str().into(), (*x).into(), (*y).into(), (*z).into()])
        })
    }
}

pub(crate) fn write_file(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    scrooge_storage::write_atomically(path, write)
        .map_err(|cause| Error::Write { path: path.to_owned(), cause })
}
