use proptest::prelude::*;
use scrooge_formats::{Points, Result};

use crate::{assert_refused, saved, seeded};

/// An `.npy` file as NumPy's description of the format has it.
pub fn npy(descriptor: &str, is_fortran: bool, shape: &str, values: &[u8]) -> Vec<u8> {
    let order = if is_fortran { "True" } else { "False" };
    let header = format!("{{'descr': '{descriptor}', 'fortran_order': {order}, 'shape': {shape}, }}\n");
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), values].concat()
}

fn read(bytes: Vec<u8>) -> Result<Points> {
    Points::read(saved("points.npy", bytes).path)
}

#[test]
fn every_type_and_order_gives_the_same_points() {
    type Encode = fn(i8) -> Vec<u8>;
    let types: [(_, Encode); 7] = [
        ("<f8", |n| f64::from(n).to_le_bytes().into()),
        (">f8", |n| f64::from(n).to_be_bytes().into()),
        ("<f4", |n| f32::from(n).to_le_bytes().into()),
        (">f4", |n| f32::from(n).to_be_bytes().into()),
        ("<i8", |n| i64::from(n).to_le_bytes().into()),
        (">i2", |n| i16::from(n).to_be_bytes().into()),
        ("|i1", |n| n.to_le_bytes().into()),
    ];
    for (descriptor, bytes) in types {
        for (is_fortran, values) in [(false, [1, 2, -3, 4, 5, 6]), (true, [1, 4, 2, 5, -3, 6])] {
            let points = read(npy(descriptor, is_fortran, "(2, 3)", &values.map(bytes).concat())).unwrap();
            assert_eq!(points.positions(), [[1.0, 2.0, -3.0], [4.0, 5.0, 6.0]], "{descriptor}");
        }
    }
}

#[test]
fn wrong_arrays_and_hostile_headers_are_refused() {
    let nan = [1.0, 2.0, 3.0, 4.0, f64::NAN, 6.0].map(f64::to_le_bytes).concat();
    let cases = [
        (npy("<f8", false, "(2, 3)", &nan), "row 1"),
        (npy("<f8", false, "(3, 2)", &nan), "shape (3, 2)"),
        (npy("<f8", false, "(1, 3)", &nan), "holds more"),
        (npy("<c8", false, "(2, 3)", &nan), "complex"),
        (npy("|O", false, "(2, 3)", &nan), "`|O`"),
        (npy("<f8", false, "(0, 3)", &[]), "no points"),
        (npy("<f8", false, "(9999999, 3)", &nan), "too short"),
        (npy("<f8", false, "(1000000000000000, 3)", &nan), "limit"),
        (npy("<f8", false, "(-1, 3)", &nan), "damaged"),
        (b"\x93NUMPY\x02\x00\xFF\xFF\xFF\xFF{".to_vec(), "claims 4294967295 bytes"),
        (b"\x93NUMPY\x09\x00".to_vec(), "version 9"),
    ];
    for (bytes, cause) in cases {
        assert_refused(read(bytes), &["points.npy", cause]);
    }
}

#[test]
fn a_file_cut_anywhere_is_refused() {
    let whole = npy("<f8", false, "(2, 3)", &[0; 48]);
    for length in 0..whole.len() {
        assert_refused(read(whole[..length].to_vec()), &["points.npy"]);
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_damaged_header_gives_an_error_or_as_many_points_as_fit(at in 0..70usize, byte: u8) {
        let mut bytes = npy("<f8", false, "(2, 3)", &[0; 48]);
        bytes[at] = byte;
        if let Ok(points) = read(bytes) {
            prop_assert_eq!(points.positions(), [[0.0; 3]; 2]);
        }
    }
}
