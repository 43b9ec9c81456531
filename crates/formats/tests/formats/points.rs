use proptest::prelude::*;
use scrooge_em_physics::MAX_POINTS;
use scrooge_formats::{PlaceOptions, Points, Result};

use crate::{assert_refused, saved, seeded};

const CLEAN: &str = "x,y,z\n0.5,0.75,1.25\n1,-0.25,0.125\n";
const EXPECTED: [[f64; 3]; 2] = [[0.5, 0.75, 1.25], [1.0, -0.25, 0.125]];

fn read(content: impl AsRef<[u8]>) -> Result<Points> {
    Points::read(saved("points.csv", content).path)
}

#[test]
fn a_height_fills_in_only_where_z_is_missing() {
    let mut options = PlaceOptions::default();
    options.height = Some(1.25);
    let file = saved("points.csv", "x,y,z\n0.5,0.75,\n1,-0.25,0.125\n");
    assert_eq!(Points::read_with(&file.path, None, &options).unwrap().positions(), EXPECTED);
}

#[test]
fn every_way_to_save_a_table_gives_the_same_points() {
    let variants = [
        CLEAN,
        "x;y;z\r\n0,5;0,75;1,25\r\n1;-0,25;0,125\r\n",
        "x\ty\tz\r0.5\t0.75\t1.25\r1\t-0.25\t0.125",
        "x\ty\t\tz\n0.5\t\t0.75\t1.25\n1\t-0.25\t\t\t0.125\n",
        "  X (m)   Y (m)   Z (m)\n  0.5  0.75  1.25\n  1  -0.25  0.125\n",
        "0,5 0,75 1,25\n1 -0,25 0,125\n",
        "0,5;0,75;1,25;\n1;-0,25;0,125;\n",
        "0.5, 0.75, 1.25\n1, −0.25, 0.125\n",
        "\"x\", \"y\", \"z\"\n\"0,5\", \"0,75\", \"1,25\"\n\"1\", \"-0,25\", \"0,125\"\n",
        "z [mm],Pos X / cm,y_mm\n1250,50,750\n125,100,-250\n",
        "x in mm;y (in metres);Z [Millimeters]\n500;0,75;1250\n1000;-0,25;125\n",
        "x,y,z\nmm,cm,(m)\n500,75,1.25\n1000,-25,0.125\n",
        "Survey of 3 May, floor 2\n\nx,y,z,\n0.5,0.75,1.25,\n,,,\n1,-0.25,0.125,\n,,,\n",
        "Positions x y z\nz,y,x\n1.25,0.75,0.5\n0.125,-0.25,1\n",
        "Survey of 2024\n0.5 0.75 1.25\n1 -0.25 0.125\n",
        "Room 2, floor 3\n0.5,0.75,1.25\n1,-0.25,0.125\n",
        "sep=;\nx;y;z\n0.5;0.75;1.25\n1;-0.25;0.125\n",
        "```csv\nx,y,z\n0.5,0.75,1.25\n# 9,9,9\n1,-0.25,0.125\n```\n",
        "note,x,x_error,y,z\n\"a, \"\"b\"\"\nc\",0.5,9,0.75,1.25\n5\" up,1,9,-0.25,0.125\n",
        // pandas, with and without names for its columns.
        ",x,y,z\n0,0.5,0.75,1.25\n1,1.0,-0.25,0.125\n",
        ",0,1,2\n0,0.5,0.75,1.25\n1,1.0,-0.25,0.125\n",
        // numpy.savetxt, bare and with a header.
        "5.000000000000000000e-01 7.5e-01 1.25e+00\n1.0e+00 -2.5e-01 1.25e-01\n",
        "# z,y,x\n1.25 0.75 0.5\n0.125 -0.25 1\n",
        "# x y z\n0.5,0.75,1.25\n1,-0.25,0.125\n",
        // MATLAB's writematrix and writetable.
        "0.5,0.75,1.25\n1,-0.25,0.125\n",
        "Var1,Var2,Var3\n0.5,0.75,1.25\n1,-0.25,0.125\n",
    ];
    for text in variants {
        assert_eq!(read(text).unwrap_or_else(|e| panic!("{text:?}: {e}")).positions(), EXPECTED, "{text:?}");
    }
}

#[test]
fn every_encoding_gives_the_same_points() {
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{CLEAN}").encode_utf16().flat_map(bytes).collect()
    };
    let encodings: [Vec<u8>; 6] = [
        format!("\u{FEFF}{CLEAN}").into(),
        utf16("\u{FEFF}", u16::to_le_bytes),
        utf16("\u{FEFF}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        utf16("", u16::to_be_bytes),
        [b"B\xFCro \x96 Nord\n", CLEAN.as_bytes()].concat(),
    ];
    for bytes in encodings {
        assert_eq!(read(&bytes).unwrap().positions(), EXPECTED, "{bytes:?}");
    }
}

#[test]
fn what_is_wrong_or_ambiguous_is_refused_with_its_line() {
    let cases = [
        ("x,y,z\n1,2,3\n\n1,abc,3\n", "line 4", "`abc`"),
        ("x,y,z\r\n1,2,NaN\r\n", "line 2", "finite"),
        ("x,y,z\n#DIV/0!,2,3\n", "line 2", "`#DIV/0!`"),
        ("#N/A,#N/A,#N/A\n1,2,3\n", "line 1", "`#N/A"),
        ("1 2 3\n### 2 3\n", "line 2", "`###`"),
        ("x,y,z\n1,2\n", "line 2", "z is missing"),
        ("x,y,z\n0,5,0,75,1,25\n", "line 2", "decimal commas"),
        ("0,5,0,75,1,25\n", "line 1", "6 columns"),
        ("0.5,abc,1\n1,2,3\n", "line 1", "`abc`"),
        ("0.5,n/a,n/a\n1,2,3\n", "line 1", "n/a"),
        ("1,2,3\n1,2,3,4\n", "line 2", "4 values"),
        ("x y z w\n1 2 3\n", "line 2", "3 values"),
        ("x,y,x,z\n1,2,3,4\n", "line 1", "both x"),
        ("x (deg),y,z\n1,2,3\n", "line 1", "`deg`"),
        ("y,x,height\n1,2,3\n", "line 1", "no column z"),
        ("lat,lon,alt\n1,2,3\n", "line 1", "no column x,y,z"),
        ("lat lon alt\n1 2 3\n", "line 1", "no column x,y,z"),
        ("Positions in mm\n500 750 1250\n", "line 1", "unit"),
        ("1,2,3\nx,y,z\n4,5,6\n", "line 1", "above the header"),
        ("0,1,2\n0.5,0.75,1.25\n", "line 1", "pandas"),
        ("x;y;z\n0.5;1,250;2\n", "line 2", "1.250 or 1250"),
        ("x;y;z\n0,5;1.250;2\n", "line 2", "1.250 or 1250"),
        ("x [mm]\ty\tz\n1,250\t1\t2\n", "line 2", "1.250 or 1250"),
        ("x,y,z\n", "", "no points"),
        (" \n", "", "empty"),
        ("PK\x03\x04", "", "workbook"),
    ];
    for (text, line, cause) in cases {
        assert_refused(read(text), &["points.csv", line, cause]);
    }
}

#[test]
fn a_point_knows_its_line() {
    let points = read("Title\n\nnote,x,y,z\n\"two\nlines\",1,2,3\n\n,4,5,6\n").unwrap();
    assert_eq!([0, 1].map(|index| points.origin(index).line()), [Some(4), Some(7)]);
}

#[test]
fn too_many_points_are_refused() {
    assert_refused(read("1,1,1\n".repeat(MAX_POINTS + 1)), &["limit of 10000000 points"]);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_dialect_reads_back_exactly(
        points in prop::collection::vec(prop::array::uniform3(-1e7..1e7f64), 1..6),
        separator in prop::sample::select(&[",", ";", "\t", " ", ", ", " ; "][..]),
        line_end in prop::sample::select(&["\n", "\r\n", "\r", "\n\n"][..]),
        order in Just([0, 1, 2]).prop_shuffle(),
        (has_header, has_commas, has_quotes, has_title) in any::<(bool, bool, bool, bool)>(),
    ) {
        let order = if has_header { order } else { [0, 1, 2] };
        let mark = if has_commas && (has_quotes || !separator.contains(',')) { "," } else { "." };
        let quote = if has_quotes { "\"" } else { "" };
        let row = |cells: [String; 3]| order.map(|axis| format!("{quote}{}{quote}", cells[axis])).join(separator);
        let mut lines = Vec::from_iter(has_title.then(|| "Measurements".to_owned()));
        lines.extend(has_header.then(|| row(["x", "Y", "z (m)"].map(String::from))));
        lines.extend(points.iter().map(|point| row(point.map(|value| value.to_string().replace('.', mark)))));
        let found = read(lines.join(line_end)).unwrap();
        prop_assert_eq!(found.positions(), points);
    }

    #[test]
    fn any_text_gives_finite_points_or_an_error(text in "([xyz01.,;\t \"#\n\r(é−]|x,y,z\n|1e999|mm|nan){0,40}") {
        match read(text) {
            Ok(points) => prop_assert!(points.positions().as_flattened().iter().all(|value| value.is_finite())),
            Err(error) => prop_assert!(error.to_string().contains("points.csv")),
        }
    }
}
