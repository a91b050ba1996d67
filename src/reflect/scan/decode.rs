//! Source files as people save them.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::base::{Result, ensure};
use crate::reflect::shader::{MAX_FILE_BYTES, MAX_SOURCE_BYTES};

const BYTE_ORDER_MARK: char = '\u{feff}';
/// A C string's terminator, and the end-of-file mark that `copy a+b` appends on Windows.
const TERMINATORS: [char; 2] = ['\0', '\x1a'];

/// The text of a file, with `\n` ending each line.
pub(super) fn decode(bytes: &[u8]) -> Result<String> {
    check_length(bytes.len(), MAX_FILE_BYTES)?;
    // WGSL begins with an ASCII character, so without a mark the zero bytes tell the encoding.
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=0x7f, 0, 0, 0, ..] => utf_32(bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0x7f, ..] => utf_32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => decode_as(UTF_16LE, bytes),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => decode_as(UTF_16BE, bytes),
        _ => utf_8_or_windows_1252(bytes),
    };
    // Joined files have a mark at the start of each.
    let text = text.trim_end_matches(TERMINATORS).replace(BYTE_ORDER_MARK, "");
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    check_length(text.len(), MAX_SOURCE_BYTES)?;
    Ok(text)
}

fn check_length(length: usize, limit: usize) -> Result {
    ensure!(
        length <= limit,
        BC_ERROR_LIMIT,
        "the source has {length} bytes or more; the limit is {MAX_SOURCE_BYTES} as UTF-8"
    );
    Ok(())
}

fn decode_as(encoding: &'static Encoding, bytes: &[u8]) -> String {
    encoding.decode_without_bom_handling(bytes).0.into_owned()
}

fn utf_32(bytes: &[u8], read: fn([u8; 4]) -> u32) -> String {
    let character = |unit: &[u8; 4]| char::from_u32(read(*unit));
    let units = bytes.as_chunks().0.iter();
    units.map(|unit| character(unit).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// Decides byte by byte, so that one pasted comment does not garble the UTF-8 around it.
fn utf_8_or_windows_1252(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    text
}
