//! Splitting a table's text into rows and cells.

use std::borrow::Cow;

use crate::Error;
use crate::stream::{Lines, MAX_TABLE_BYTES};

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
        self.0.try_reserve(line.len() + 1).map_err(|_| Error::at(lines.number, "the table is too big for memory"))?;
        self.0.extend_from_slice(line);
        self.0.push(b'\n');
        if line.iter().any(u8::is_ascii_digit) {
            lines.keep();
            return Ok(());
        }
        lines.skip()
    }

    /// Adds the remaining lines. Text that is not UTF-8 is taken as Windows-1252.
    pub(crate) fn finish(mut self, lines: &mut Lines<'_>) -> Result<String, Error> {
        while lines.advance()? {
            self.push(lines)?;
        }
        // Line by line, so that one stray byte does not garble every name of a UTF-8 file.
        fn decode(line: &[u8]) -> Cow<'_, str> {
            str::from_utf8(line)
                .map_or_else(|_| encoding_rs::WINDOWS_1252.decode_without_bom_handling(line).0, Cow::from)
        }
        let mixed = |bytes: &[u8]| bytes.split_inclusive(|&byte| byte == b'\n').map(decode).collect();
        Ok(String::from_utf8(self.0).unwrap_or_else(|error| mixed(error.as_bytes())))
    }
}

/// A row's cells, trimmed and unquoted.
#[derive(Clone, Debug, Default)]
pub(super) struct Row<'a> {
    pub(super) cells: Vec<Cow<'a, str>>,
    pub(super) line: u64,
}

impl Row<'_> {
    /// The number of cells up to the last that is not empty.
    pub(super) fn used(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    pub(super) fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(AsRef::as_ref).filter(|cell: &&str| !cell.is_empty())
    }

    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", AsRef::as_ref)
    }
}

/// A place in a table, from which its rows can be read.
#[derive(Clone, Debug)]
pub(super) struct Rows<'a> {
    pub(super) rest: &'a str,
    /// The number of the next line.
    pub(super) line: u64,
    /// A space stands for any run of spaces and tabs.
    pub(super) delimiter: u8,
}

impl<'a> Rows<'a> {
    /// Reads the next row that is neither blank nor a `#` comment. Returns false at the end.
    pub(super) fn read(&mut self, row: &mut Row<'a>) -> Result<bool, Error> {
        while !self.rest.is_empty() {
            row.cells.clear();
            row.line = self.line;
            let commented = self.rest.starts_with("# ");
            while self.read_cell(row)? {}
            let filled = row.filled().take(2).count();
            if filled > 0 && !(commented && (filled == 1 || self.delimiter == b' ')) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The next row.
    pub(super) fn next(&mut self) -> Result<Option<Row<'a>>, Error> {
        let mut row = Row::default();
        Ok(self.read(&mut row)?.then_some(row))
    }

    /// Returns whether the row goes on.
    #[inline]
    fn read_cell(&mut self, row: &mut Row<'a>) -> Result<bool, Error> {
        let (delimiter, spaced) = (self.delimiter, self.delimiter == b' ');
        let is_padding = |byte: &u8| *byte == b' ' || (*byte == b'\t' && delimiter != b'\t');
        let is_end = |byte: &u8| *byte == delimiter || *byte == b'\n' || (spaced && *byte == b'\t');
        self.rest = &self.rest[self.rest.bytes().take_while(is_padding).count()..];
        let quoted = if self.rest.starts_with('"') { Some(self.read_quoted()?) } else { None };
        let length = self.rest.as_bytes().iter().position(is_end).unwrap_or(self.rest.len());
        let (plain, rest) = self.rest.split_at(length);
        let plain = plain.trim();
        match quoted {
            Some(quoted) if plain.is_empty() => row.cells.push(quoted),
            Some(quoted) => row.cells.push(format!("{quoted} {plain}").into()),
            None if spaced && plain.is_empty() => {}
            None => row.cells.push(plain.into()),
        }
        let goes_on = !rest.is_empty() && !rest.starts_with('\n');
        self.line += u64::from(!goes_on);
        self.rest = rest.get(1..).unwrap_or_default();
        Ok(goes_on)
    }

    /// Reads up to the closing quote. Inside, a doubled quote is a quote, and line ends belong to the cell.
    fn read_quoted(&mut self) -> Result<Cow<'a, str>, Error> {
        let (inside, mut length) = (&self.rest[1..], 0);
        loop {
            length += inside[length..].find('"').ok_or_else(|| Error::at(self.line, "a quote is never closed"))?;
            if !inside[length + 1..].starts_with('"') {
                break;
            }
            length += 2;
        }
        self.line += inside[..length].matches('\n').count() as u64;
        self.rest = &inside[length + 1..];
        let cell = inside[..length].trim();
        Ok(if cell.contains('"') { cell.replace("\"\"", "\"").into() } else { cell.into() })
    }
}
