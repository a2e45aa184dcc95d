//! Reading text files however they were saved.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes UTF-8, UTF-16 or UTF-32 by the byte-order mark, UTF-16 without one by its zero bytes,
/// and anything else that is not UTF-8 as Windows-1252. The mark is dropped. Lines that end in a
/// lone carriage return end in a line feed instead; CRLF is kept.
pub fn decode_text(bytes: &[u8]) -> Cow<'_, str> {
    let text = decode(bytes);
    if !text.contains('\n') && text.contains('\r') { text.replace('\r', "\n").into() } else { text }
}

fn decode(bytes: &[u8]) -> Cow<'_, str> {
    if let Some(units) = bytes.strip_prefix(b"\xFF\xFE\0\0") {
        return decode_utf32(units, u32::from_le_bytes).into();
    }
    if let Some(units) = bytes.strip_prefix(b"\0\0\xFE\xFF") {
        return decode_utf32(units, u32::from_be_bytes).into();
    }
    let (encoding, mark) = match (Encoding::for_bom(bytes), bytes) {
        (Some(marked), _) => marked,
        (None, [1..=127, 0, 1..=255, 0, ..]) => (UTF_16LE, 0),
        (None, [0, 1..=127, 0, 1..=255, ..]) => (UTF_16BE, 0),
        (None, _) => return decode_unmarked(bytes),
    };
    encoding.decode_without_bom_handling(&bytes[mark..]).0
}

/// UTF-8, where each stray byte is Windows-1252: a file edited in both keeps all its letters.
fn decode_unmarked(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text.into()
}

fn decode_utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let letter = |&bytes| char::from_u32(unit(bytes)).unwrap_or(char::REPLACEMENT_CHARACTER);
    bytes.as_chunks().0.iter().map(letter).collect()
}

#[cfg(test)]
mod tests {
    use super::decode_text;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let saved: [&[u8]; 7] = [
            b"T\xC3\xBCr",
            b"\xEF\xBB\xBFT\xC3\xBCr",
            b"T\xFCr",
            b"\xFF\xFET\0\xFC\0r\0",
            b"T\0\xFC\0r\0",
            b"\0T\0\xFC\0r",
            b"\xFF\xFE\0\0T\0\0\0\xFC\0\0\0r\0\0\0",
        ];
        for bytes in saved {
            assert_eq!(decode_text(bytes), "Tür", "{bytes:?}");
        }
    }

    #[test]
    fn classic_mac_line_ends_become_line_feeds() {
        assert_eq!(decode_text(b"a\rb"), "a\nb");
        assert_eq!(decode_text(b"a\r\nb"), "a\r\nb");
    }
}
