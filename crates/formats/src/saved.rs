//! Sorts a user's file into one array, several arrays, or text.

use std::io::Cursor;

use zip::ZipArchive;

use crate::arrays::archive::Archive;
use crate::error::{Origin, Result, printable};
use crate::input::{Input, NPY_MAGIC, Text, zip_error};

/// Room for the longest table within the limits, with every number at full precision.
pub(crate) const MOST_BYTES: u64 = 2 << 30;

pub(crate) enum Saved {
    Npy(Input),
    /// With the NAME of `FILE:NAME`.
    Archive {
        archive: Archive,
        origin: Origin,
        name: Option<String>,
    },
    Sheets(Sheets),
}

/// A text file, or the sheets of a workbook that hold anything, as text. There is at least one.
pub(crate) struct Sheets(Vec<Text>);

impl Saved {
    pub fn open(mut input: Input) -> Result<Self> {
        let origin = input.origin.clone();
        if input.starts_with(b"MATLAB 7.3 MAT") {
            let advice = "save it again with `save -v7`";
            return Err(
                origin.error(format!("this .mat file is of version 7.3 (HDF5), which is not read; {advice}"))
            );
        }
        if input.starts_with(b"MATLAB 5.0 MAT") {
            let name = input.name.take();
            return Ok(Self::Archive { archive: Archive::Mat(input.all_bytes()?), origin, name });
        }
        if input.starts_with(b"PK\x03\x04") {
            let name = input.name.take();
            let zip = ZipArchive::new(Cursor::new(input.all_bytes()?)).map_err(|e| zip_error(&origin, e))?;
            if zip.index_for_name("xl/workbook.xml").is_some() {
                return workbook(zip, &origin, name.as_deref()).map(|sheets| Self::Sheets(Sheets(sheets)));
            }
            if ["content.xml", "[Content_Types].xml"].iter().any(|name| zip.index_for_name(name).is_some()) {
                return Err(
                    origin.error("this document is no .xlsx workbook; save the table as .xlsx or CSV")
                );
            }
            return Ok(Self::Archive { archive: Archive::Npz(zip), origin, name });
        }
        if input.starts_with(NPY_MAGIC) {
            return input.refuse_name().map(|()| Self::Npy(input));
        }
        Ok(Self::Sheets(Sheets(vec![input.decode(MOST_BYTES)?])))
    }
}

impl Sheets {
    pub fn is_single(&self) -> bool {
        self.0.len() == 1
    }

    /// What `read` makes of the only sheet that it can read.
    pub fn pick<T>(self, read: impl Fn(Text) -> Result<T>) -> Result<T> {
        let results = self.0.into_iter().map(|sheet| (sheet.origin.clone(), read(sheet)));
        let (mut readable, mut others): (Vec<_>, Vec<_>) = results.partition(|(_, result)| result.is_ok());
        if let [(first, _), _, ..] = &readable[..] {
            let names: Vec<_> = readable.iter().map(|(sheet, _)| printable(sheet.part_name())).collect();
            let problem = format!("several sheets fit: {}; name one, as in {first}", names.join(", "));
            return Err(Origin::new(first.file()).error(problem));
        }
        readable.pop().unwrap_or_else(|| others.swap_remove(0)).1
    }
}

#[cfg(feature = "xlsx")]
use crate::workbook::sheets as workbook;

#[cfg(not(feature = "xlsx"))]
fn workbook<Z>(_: Z, origin: &Origin, _: Option<&str>) -> Result<Vec<Text>> {
    Err(origin.error(crate::error::needs_feature("xlsx")))
}
