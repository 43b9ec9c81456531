//! A table in any kind of file.

use super::column::Column;
use super::from_arrays;
use super::rows::Table;
use crate::arrays::NumberArray;
use crate::arrays::archive::Archive;
use crate::error::{Origin, Result};
use crate::input::Text;
use crate::saved::Saved;

/// A table as people save it: text with any separator, decimal mark and common encoding, a sheet of `.xlsx`, or arrays.
///
/// In `.mat` and `.npz`, the arrays that are called like the columns are the table; a matrix among them gives each
/// row its numbers with spaces between them. Failing those, or in `.npy`, one matrix is a table without a header.
#[derive(Debug)]
pub struct TableFile(Text);

impl TableFile {
    /// Reads a file, or `FILE:NAME` for one sheet, array or struct. Without a name, `columns` tell which is meant.
    #[cfg(feature = "log")]
    pub fn read(path: impl AsRef<std::path::Path>, columns: &[Column]) -> Result<Self> {
        let fits = |file: &Self| file.table(columns).map(drop);
        Self::from_saved(Saved::open(crate::input::Input::open(path.as_ref())?)?, columns, fits)
    }

    /// `columns` are all that the table may have, and `fits` picks among sheets.
    pub(crate) fn from_saved(
        saved: Saved,
        columns: &[Column],
        fits: impl Fn(&Self) -> Result<()>,
    ) -> Result<Self> {
        let fit = |shape: &[usize], scalar| from_arrays::fits(shape, scalar, columns);
        let array = match saved {
            Saved::Sheets(sheets) if sheets.is_single() => return sheets.pick(|text| Ok(Self(text))),
            Saved::Sheets(sheets) => {
                return sheets.pick(|text| {
                    let file = Self(text);
                    fits(&file).map(|()| file)
                });
            }
            Saved::Npy(input) => NumberArray::from_npy(input, &fit)?,
            Saved::Archive { mut archive, origin, name } => {
                if let Some(file) = Self::of_named_arrays(&mut archive, &origin, name.as_deref(), columns)? {
                    return Ok(file);
                }
                NumberArray::from_archive(&mut archive, &origin, name.as_deref(), &fit)?
            }
        };
        from_arrays::matrix(array).map(Self)
    }

    /// The arrays that are called like the columns, if there are several.
    pub(crate) fn of_named_arrays(
        archive: &mut Archive,
        file: &Origin,
        name: Option<&str>,
        columns: &[Column],
    ) -> Result<Option<Self>> {
        Ok(from_arrays::side_by_side(archive, file, name, columns)?.map(Self))
    }

    /// The file, with the name of its sheet or array if it has one.
    pub fn origin(&self) -> &Origin {
        &self.0.origin
    }

    /// Its rows. A header names the columns, in any order and among others. A table without one has just these
    /// columns in their order: all, or those that are not optional.
    ///
    /// # Errors
    /// If a column is missing or there twice, a unit is unknown, or the table could be read in two ways.
    pub fn table<'t>(&'t self, columns: &'t [Column]) -> Result<Table<'t>> {
        Table::open(&self.0, columns)
    }

    /// The table in the first of these forms whose needed columns a header names.
    pub(crate) fn with_header<'t>(&'t self, forms: &[&'t [Column]]) -> Result<Option<Table<'t>>> {
        forms.iter().find_map(|columns| Table::with_header(&self.0, columns).transpose()).transpose()
    }
}

#[cfg(feature = "log")]
#[test]
fn columns_are_found_by_their_headings_and_an_optional_cell_may_be_empty() -> Result<()> {
    const COLUMNS: &[Column] = &[Column::text(&["pattern"]), Column::number(&["power_dbm"]).optional()];
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("log.csv");
    std::fs::write(&path, "Power (dBm);Pattern\n-51,5;0 1 1 0\n;1 1 0 0\n").unwrap();
    let file = TableFile::read(&path, COLUMNS)?;
    let (mut table, mut rows) = (file.table(COLUMNS)?, Vec::new());
    while table.advance()? {
        rows.push((table.text(0).to_owned(), table.optional_number(1)?));
    }
    assert_eq!(rows, [("0 1 1 0".to_owned(), Some(-51.5)), ("1 1 0 0".to_owned(), None)]);
    assert!(table.warnings().is_empty());
    Ok(())
}
