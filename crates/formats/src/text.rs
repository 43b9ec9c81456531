//! The one place where bytes become text.

/// What Windows-1252 has at 0x80 to 0x9F; its other bytes are the same as Unicode's code points.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8D}', 'Ž', '\u{8F}', '\u{90}',
    '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9D}', 'ž', 'Ÿ',
];

/// Decodes UTF-8, UTF-16 or Windows-1252, drops the byte-order mark and makes every line end `\n`.
/// It also says whether that took the code page, which is a guess.
pub(crate) fn decode(bytes: Vec<u8>) -> Result<(String, bool), &'static str> {
    let mut is_code_page = false;
    let text = match bytes[..] {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => return Err("this is UTF-32; save it as UTF-8"),
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, _, 0, ..] => utf16(&bytes, u16::from_le_bytes)?,
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, 0, _, ..] => utf16(&bytes, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes).unwrap_or_else(|mixed| {
            is_code_page = true;
            utf8_or_windows_1252(mixed.as_bytes())
        }),
    };
    let is_binary = |byte: &&u8| matches!(byte, 1..=8 | 0x0E..=0x19);
    if text.as_bytes().iter().take(4096).filter(is_binary).count() > 8 {
        return Err("this is not a text file");
    }
    Ok((normalise(text), is_code_page))
}

/// Drops byte-order marks, which joined files have in the middle too, and makes every line end `\n`.
pub(crate) fn normalise(mut text: String) -> String {
    if text.contains('\u{FEFF}') {
        text = text.replace('\u{FEFF}', "");
    }
    if text.contains('\r') {
        // Python's csv module writes the first of these on Windows.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    text
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, &'static str> {
    const DAMAGED: &str = "the file starts as UTF-16 but is cut or damaged; save it again as UTF-8";
    let (pairs, []) = bytes.as_chunks() else { return Err(DAMAGED) };
    char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().map_err(|_| DAMAGED)
}

/// Keeps what is valid UTF-8, since a file edited on two systems has both.
fn utf8_or_windows_1252(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| match byte {
            0x80..=0x9F => WINDOWS_1252[usize::from(byte - 0x80)],
            _ => char::from(byte),
        }));
    }
    text
}
