use std::io::{Cursor, Write};

use scrooge_formats::Points;
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::{assert_refused, saved};

/// From cell B2, with each kind of text that Excel writes. Style 1 shows a date.
pub const SHEET: &str = r#"<worksheet><sheetData>
<row r="2"><c r="B2" t="s"><v>1</v></c><c t="s"><v>0</v></c><c r="D2" t="inlineStr"><is><t>z</t></is></c></row>
<row r="4"><c r="B4"><v>0.5</v></c><c r="C4" s="0"><f>3/4</f><v>0.75</v></c><c r="D4"><v>1.25E0</v></c></row>
</sheetData></worksheet>"#;

pub fn workbook(sheet: &[u8]) -> Vec<u8> {
    let parts: [(&str, &[u8]); 5] = [
        ("xl/workbook.xml", br#"<workbook><sheets><sheet name="Desks" id="r1"/></sheets></workbook>"#),
        ("xl/_rels/workbook.xml.rels", br#"<R><Relationship Id="r1" Target="desks.xml"/></R>"#),
        ("xl/sharedStrings.xml", b"<sst><si><t>y</t></si><si><r><t>x</t></r><r><t> (m)</t></r></si></sst>"),
        ("xl/styles.xml", br#"<S><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></S>"#),
        ("xl/desks.xml", sheet),
    ];
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn read(sheet: &str) -> scrooge_formats::Result<Points> {
    Points::read(saved("desks.xlsx", workbook(sheet.as_bytes())).path)
}

#[test]
fn a_sheet_is_read_as_it_shows() {
    assert_eq!(read(SHEET).unwrap().positions(), [[0.5, 0.75, 1.25]]);
}

#[test]
fn a_date_or_a_formula_without_its_value_is_no_number() {
    assert_refused(read(&SHEET.replace(r#"s="0""#, r#"s="1""#)), &["desks.xlsx", "4", "the date"]);
    assert_refused(read(&SHEET.replace("<v>0.75</v>", "")), &["desks.xlsx", "4", "formula"]);
}
