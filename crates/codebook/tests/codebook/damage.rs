//! Files that are cut, damaged, newer or forged.

use proptest::prelude::*;
use scrooge_codebook::{Codebook, Entry, Error, MAGIC, Result};

use crate::{entries, says, seeded, tiny_bytes};

/// One number, 15 elements at 3.5 bytes, and a checksum.
const RECORD_LEN: usize = 8 + 53 + 4;

fn read_all(bytes: &[u8]) -> Result<Vec<Entry>> {
    let codebook = Codebook::from_bytes(bytes.to_vec())?;
    (0..codebook.entry_count()).try_for_each(|index| codebook.wish(index).map(drop))?;
    entries(&codebook)
}

fn sealed(bytes: &[u8]) -> Vec<u8> {
    [bytes, &crc32fast::hash(bytes).to_le_bytes()].concat()
}

fn prefix(version: u32, header_len: usize) -> Vec<u8> {
    sealed(&[&MAGIC[..], &version.to_le_bytes(), &(header_len as u32).to_le_bytes()].concat())
}

/// The tiny file with another header, under checksums that are right.
fn forged(change: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let bytes = tiny_bytes();
    let end = 20 + u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
    let mut header = bytes[20..end].to_vec();
    change(&mut header);
    [&prefix(1, header.len()), &sealed(&header), &bytes[end + 4..]].concat()
}

/// Replaces text in the header's scene with text of the same length.
fn with_text(old: &str, new: &str) -> Vec<u8> {
    forged(|header| {
        let at = header.windows(old.len()).position(|text| text == old.as_bytes()).unwrap();
        header[at..][..old.len()].copy_from_slice(new.as_bytes());
    })
}

#[test]
fn a_file_cut_at_any_length_is_said_to_be_cut() {
    let bytes = tiny_bytes();
    for len in 1..bytes.len() {
        let result = Codebook::from_bytes(bytes[..len].to_vec());
        assert!(
            matches!(result, Err(Error::Truncated { found, .. }) if found == len as u64),
            "{len}: {result:?}"
        );
    }
    says(read_all(&[&bytes[..], b"\n"].concat()), "1 bytes follow its last entry");
}

#[test]
fn damage_at_any_byte_is_found() {
    let bytes = tiny_bytes();
    for (at, flipped) in (0..bytes.len()).flat_map(|at| [0x01, 0x80, 0xff].map(|flipped| (at, flipped))) {
        let mut spoilt = bytes.clone();
        spoilt[at] ^= flipped;
        match read_all(&spoilt) {
            Err(Error::NotACodebook { .. }) if at < MAGIC.len() => (),
            Err(Error::Damaged { .. }) if at >= MAGIC.len() => (),
            other => panic!("byte {at}: {other:?}"),
        }
    }
}

#[test]
fn entries_that_change_places_are_found_and_the_rest_can_still_be_read() {
    let mut bytes = tiny_bytes();
    let second = bytes.len() - 2 * RECORD_LEN;
    bytes[second..].rotate_left(RECORD_LEN);
    let codebook = Codebook::from_bytes(bytes).unwrap();
    assert_eq!(codebook.entry(0).unwrap(), read_all(&tiny_bytes()).unwrap()[0]);
    says(codebook.entry(1), "entry 1 fails its checksum");
    says(codebook.entry(2), "entry 2 fails its checksum");
}

#[test]
fn a_newer_file_asks_for_an_upgrade_and_another_kind_is_no_codebook() {
    assert!(matches!(read_all(&prefix(3, 9)), Err(Error::Newer { found: 3, supported: 2, .. })));
    assert!(matches!(read_all(&prefix(0, 9)), Err(Error::Damaged { .. })));
    for other in [&b""[..], b"frequency_hz = 6e9\n", b"\x89PNG\r\n\x1a\n"] {
        assert!(matches!(read_all(other), Err(Error::NotACodebook { .. })));
    }
}

#[test]
fn hostile_lengths_are_refused_before_anything_is_allocated() {
    assert_eq!(forged(|_| ()), tiny_bytes());
    assert!(matches!(read_all(&prefix(1, u32::MAX as usize)), Err(Error::Truncated { .. })));
    // The header starts with the counts of elements and of entries, a flag, and the length of a text.
    let claiming = |place: std::ops::Range<usize>, count: u64| {
        read_all(&forged(|header| drop(header.splice(place, [253].into_iter().chain(count.to_le_bytes())))))
    };
    assert!(claiming(0..1, 15).is_ok());
    for count in [0, 1 << 40, u64::MAX] {
        // No elements are a scene without panels, whose entries would be empty.
        says(claiming(0..1, count), if count == 0 { "follow its last entry" } else { "it claims" });
        says(claiming(1..2, count), "it claims");
        says(claiming(3..6, count.max(1 << 29)), "cannot be decoded");
    }
    says(claiming(0..1, 1 << 24), "cut short");
    says(claiming(1..2, 10_000_000), "cut short");
}

#[test]
fn a_scene_that_does_not_fit_its_file_is_refused() {
    says(read_all(&with_text(r#""rows":3"#, r#""rows":9"#)), "does not fit");
    says(read_all(&with_text("strength", "strangth")), "upgrade SCROOGE");
    says(read_all(&with_text(r#""window":5"#, r#""window":2"#)), "codebook.window");
    says(read_all(&with_text("0.15", "9.15")), "coupling.strength");
}

fn is_usable(entry: &Entry) -> bool {
    let values = entry.phases().into_iter().zip(entry.influence());
    entry.snr_db().is_finite() && values.into_iter().all(|(p, v)| p.abs() < 3.15 && (0.0..=1.0).contains(v))
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn a_forged_header_is_refused_or_usable(
        edits in prop::collection::vec((any::<prop::sample::Index>(), prop_oneof![b'0'..=b'9', any::<u8>()]), 1..3),
    ) {
        let bytes = forged(|header| edits.iter().for_each(|(at, byte)| *at.get_mut(header) = *byte));
        prop_assert!(read_all(&bytes).iter().flatten().all(is_usable));
    }

    #[test]
    fn any_record_with_a_right_checksum_is_refused_or_usable(
        number in prop::num::f64::ANY,
        packed in prop::collection::vec(any::<u8>(), RECORD_LEN - 12),
    ) {
        let mut bytes = tiny_bytes();
        let first = bytes.len() - 3 * RECORD_LEN;
        bytes.splice(first..first + RECORD_LEN, sealed(&[&number.to_le_bytes()[..], &packed].concat()));
        let read = read_all(&bytes);
        // An SNR at the floor marks an entry that nothing reaches, where no user can stand.
prop_assert_eq!(read.is_ok(), number.is_finite() && number > scrooge_em_physics::FLOOR_DB);
        prop_assert!(read.iter().flatten().all(is_usable));
    }

    #[test]
    fn bytes_put_in_or_taken_out_are_found(
        at in any::<prop::sample::Index>(),
        removed in 0..40usize,
        added in prop::collection::vec(any::<u8>(), 0..40),
    ) {
        let mut bytes = tiny_bytes();
        let at = at.index(bytes.len());
        bytes.splice(at..bytes.len().min(at + removed), added);
        prop_assert_eq!(read_all(&bytes).is_ok(), bytes == tiny_bytes());
    }
}
