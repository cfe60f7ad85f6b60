//! Gathering a table's text, and decoding legacy code pages.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, WINDOWS_1252};

use super::rows::{MOST_CELLS, too_many_cells};
use crate::stream::{Lines, MAX_TABLE_BYTES};
use crate::{Error, Reading};

/// The bytes from which a code page is guessed.
const SAMPLE_BYTES: usize = 1 << 16;
/// A few accented letters fit several code pages, and Western European is the commonest of them.
const FEW_LETTERS: usize = 8;

/// A text that is being gathered, with every line ended by a line feed.
#[derive(Default)]
pub(crate) struct Text(Vec<u8>);

impl Text {
    pub(crate) fn push(&mut self, lines: &mut Lines<'_>) -> Result<(), Error> {
        // DOS ends files with this control character.
        let line = lines.line().strip_suffix(b"\x1a").unwrap_or(lines.line());
        if self.0.len() + line.len() >= MAX_TABLE_BYTES {
            return Err(Error::at(lines.number, "the table is larger than the limit of 4 GiB; save it as .npy"));
        }
        // Said now, since a delimiter that splits it into too many would only be passed over.
        if line.len() > MOST_CELLS && count_gaps(line) >= MOST_CELLS {
            return Err(too_many_cells(lines.number));
        }
        self.0.try_reserve(line.len() + 1).map_err(|_| Error::at(lines.number, "the table is too big for memory"))?;
        self.0.extend_from_slice(line);
        self.0.push(b'\n');
        if line.iter().any(u8::is_ascii_digit) {
            lines.keep();
            return Ok(());
        }
        lines.skip()
    }

    /// Adds the remaining lines, and decodes those that are not UTF-8.
    pub(crate) fn finish(mut self, lines: &mut Lines<'_>, reading: &mut Reading) -> Result<String, Error> {
        while lines.advance()? {
            self.push(lines)?;
        }
        Ok(String::from_utf8(self.0).unwrap_or_else(|error| decode(error.as_bytes(), reading)))
    }
}

/// How often the commonest delimiter stands in a line. Spaces count by runs.
fn count_gaps(line: &[u8]) -> usize {
    let spaces = line.windows(2).filter(|pair| pair[0] == b' ' && pair[1] != b' ').count();
    b",;\t|".iter().map(|&mark| memchr::memchr_iter(mark, line).count()).fold(spaces, usize::max)
}

/// Line by line, so that one stray byte does not garble every name of a UTF-8 file.
fn decode(bytes: &[u8], reading: &mut Reading) -> String {
    let lines = || bytes.split_inclusive(|&byte| byte == b'\n');
    let legacy: Vec<u8> =
        lines().filter(|line| str::from_utf8(line).is_err()).flatten().copied().take(SAMPLE_BYTES).collect();
    let encoding = guess(&legacy);
    reading.warns(format_args!(
        "the text is not UTF-8, and was read as {}; --encoding sets another code page",
        encoding.name()
    ));
    lines()
        .map(|line| str::from_utf8(line).map_or_else(|_| encoding.decode_without_bom_handling(line).0, Cow::from))
        .collect()
}

fn guess(sample: &[u8]) -> &'static Encoding {
    let is_western = |byte: &u8| matches!(byte, 0x80 | 0x92..=0x94 | 0x96 | 0xa0 | 0xc0..);
    let mut beyond_ascii = sample.iter().filter(|byte| !byte.is_ascii());
    let is_scattered = sample.windows(3).all(|run| run.iter().any(u8::is_ascii));
    if is_scattered && beyond_ascii.clone().count() < FEW_LETTERS && beyond_ascii.all(is_western) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, false);
    detector.guess(None, Utf8Detection::Deny)
}
