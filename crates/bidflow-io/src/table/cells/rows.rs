//! Splitting a table's text into rows and cells.

use std::borrow::Cow;
use std::cell::RefCell;
use std::rc::Rc;

use csv_core::{ReadFieldResult, ReaderBuilder, Terminator};

use super::faults::is_fault;
use crate::Error;
use crate::error::quoted;

/// The most cells in a row. Each takes dozens of bytes, where the text may take one.
pub(super) const MOST_CELLS: usize = 1 << 22;
/// The start of a table from which its delimiter is told.
pub(super) const SAMPLE_ROWS: usize = 64;
pub(super) const SAMPLE_BYTES: usize = 1 << 20;
/// A quoted cell goes to the parser in pieces of this size.
const PIECE: usize = 64;

/// A row's cells, trimmed and unquoted.
#[derive(Clone, Debug, Default)]
pub(crate) struct Row<'a> {
    pub(crate) cells: Vec<Cow<'a, str>>,
    pub(crate) line: u64,
}

impl Row<'_> {
    /// The number of cells up to the last that is not empty.
    pub(crate) fn used(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    pub(crate) fn filled(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().map(AsRef::as_ref).filter(|cell: &&str| !cell.is_empty())
    }

    /// The number of empty cells at its start.
    pub(crate) fn indent(&self) -> usize {
        self.cells.iter().take_while(|cell| cell.is_empty()).count()
    }

    pub(crate) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", AsRef::as_ref)
    }

    /// A cell that holds a name.
    pub(crate) fn name(&self, column: usize) -> Result<&str, String> {
        let cell = self.cell(column);
        // A name that begins like a formula still tells its row from the others.
        if is_fault(cell) && !cell.starts_with('=') {
            Err(format!("{} is a broken cell, not a name", quoted(cell)))
        } else {
            Ok(cell)
        }
    }
}

/// A place in a table, from which its rows can be read.
#[derive(Clone)]
pub(crate) struct Rows<'a> {
    pub(super) rest: &'a str,
    /// The number of the next line.
    pub(super) line: u64,
    /// A space stands for any run of spaces and tabs.
    pub(super) delimiter: u8,
    /// Whether bars begin and end the rows too, as in Markdown.
    framed: bool,
    quoting: Rc<RefCell<csv_core::Reader>>,
}

impl<'a> Rows<'a> {
    pub(crate) fn new(text: &'a str, delimiter: u8) -> Self {
        let mut barred = text.lines().take(SAMPLE_ROWS).filter(|line| line.contains('|'));
        let framed = delimiter == b'|'
            && barred.all(|line| line.trim_start().starts_with('|') && line.trim_end().ends_with(['|', '+']));
        let quoting = ReaderBuilder::new().delimiter(delimiter).terminator(Terminator::Any(b'\n')).build();
        Self { rest: text, line: 1, delimiter, framed, quoting: Rc::new(RefCell::new(quoting)) }
    }

    /// Reads the next row that is not blank, a comment or a rule. Returns false at the end.
    pub(crate) fn read(&mut self, row: &mut Row<'a>) -> Result<bool, Error> {
        while !self.rest.is_empty() {
            row.cells.clear();
            row.line = self.line;
            let commented = self.rest.starts_with("# ") || self.rest.starts_with("% ") || self.rest.starts_with("```");
            let framed = self.framed && self.rest.trim_start_matches(' ').starts_with('|');
            while self.read_cell(row)? {
                if row.cells.len() > MOST_CELLS {
                    return Err(too_many_cells(row.line));
                }
            }
            if framed {
                unframe(row);
            }
            let filled = row.filled().take(2).count();
            let is_comment = commented && (filled == 1 || self.delimiter == b' ');
            if filled > 0 && !is_comment && !is_rule(row) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The next row.
    pub(crate) fn next(&mut self) -> Result<Option<Row<'a>>, Error> {
        let mut row = Row::default();
        Ok(self.read(&mut row)?.then_some(row))
    }

    /// The next rows, up to `most` or a fault, which reading them again will report.
    pub(crate) fn sample(&self, most: usize) -> Vec<Row<'a>> {
        let (mut rows, total) = (self.clone(), self.rest.len());
        let next = || (total - rows.rest.len() < SAMPLE_BYTES).then(|| rows.next().ok()?)?;
        std::iter::from_fn(next).take(most).collect()
    }

    /// All rows, unless the table is larger than a sample or has a fault.
    pub(crate) fn all_if_few(&self) -> Option<Vec<Row<'a>>> {
        let mut rows = (self.rest.len() < SAMPLE_BYTES).then(|| self.clone())?;
        std::iter::from_fn(|| rows.next().transpose()).collect::<Result<_, _>>().ok()
    }

    /// Spaces and bars cannot show every empty cell.
    fn written_delimiter(&self) -> u8 {
        if matches!(self.delimiter, b' ' | b'|') { b'\t' } else { self.delimiter }
    }

    /// The text of changed rows, each on its own line.
    pub(crate) fn rewrite(&self, table: &[Row<'_>]) -> String {
        let (delimiter, mut text, mut line) = (char::from(self.written_delimiter()), String::new(), 1);
        for row in table {
            text.extend(std::iter::repeat_n('\n', row.line.saturating_sub(line) as usize));
            let written = |cell: &Cow<'_, str>| {
                if cell.contains([delimiter, '"', '\n']) { quote(cell) } else { cell.to_string() }
            };
            text += &row.cells.iter().map(written).collect::<Vec<_>>().join(&delimiter.to_string());
            text.push('\n');
            line = row.line + 1;
        }
        text
    }

    /// The rows of a text that [`rewrite`](Self::rewrite) has made.
    pub(crate) fn rewritten<'t>(&self, text: &'t str) -> Rows<'t> {
        Rows::new(text, self.written_delimiter())
    }

    /// Returns whether the row goes on.
    #[inline]
    fn read_cell(&mut self, row: &mut Row<'a>) -> Result<bool, Error> {
        let (delimiter, spaced) = (self.delimiter, self.delimiter == b' ');
        let is_padding = |byte: &u8| *byte == b' ' || (*byte == b'\t' && delimiter != b'\t');
        let is_end = |byte: &u8| *byte == delimiter || *byte == b'\n' || (spaced && *byte == b'\t');
        self.rest = &self.rest[self.rest.bytes().take_while(is_padding).count()..];
        if self.rest.starts_with('"') {
            return self.read_quoted(row);
        }
        let length = self.rest.as_bytes().iter().position(is_end).unwrap_or(self.rest.len());
        let (plain, rest) = self.rest.split_at(length);
        let plain = plain.trim();
        if !(spaced && plain.is_empty()) {
            row.cells.push(plain.into());
        }
        let goes_on = !rest.is_empty() && !rest.starts_with('\n');
        self.line += u64::from(!goes_on);
        self.rest = rest.get(1..).unwrap_or_default();
        Ok(goes_on)
    }

    /// Reads a cell that begins with a quote. Inside, a doubled quote is a quote, and line ends belong to the cell.
    fn read_quoted(&mut self, row: &mut Row<'a>) -> Result<bool, Error> {
        let (mut parser, mut cell, mut taken) = (self.quoting.borrow_mut(), Vec::new(), 0);
        parser.reset();
        for piece in self.rest.as_bytes().chunks(PIECE) {
            let (mut input, mut output) = ([0; PIECE], [0; PIECE + 1]);
            for (copy, &byte) in input.iter_mut().zip(piece) {
                *copy = if byte == b'\t' && self.delimiter == b' ' { b' ' } else { byte };
            }
            let (result, read, written) = parser.read_field(&input[..piece.len()], &mut output);
            cell.extend_from_slice(&output[..written]);
            taken += read;
            if let ReadFieldResult::Field { record_end } = result {
                self.line += self.rest[..taken].matches('\n').count() as u64;
                self.rest = &self.rest[taken..];
                row.cells.push(String::from_utf8_lossy(&cell).trim().to_owned().into());
                return Ok(!record_end);
            }
        }
        Err(Error::at(self.line, "a quote is never closed"))
    }
}

/// Any text as one cell on one line.
pub(crate) fn quote(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\"").replace(['\n', '\r', '\0'], " "))
}

pub(super) fn too_many_cells(line: u64) -> Error {
    Error::at(line, format_args!("the row has more than the limit of {MOST_CELLS} cells; save the table as .npy"))
}

/// Drops the cells outside a Markdown row's bars, and the marks of bold type.
fn unframe(row: &mut Row<'_>) {
    row.cells.remove(0);
    row.cells.pop_if(|cell| cell.is_empty());
    for cell in row.cells.iter_mut().filter(|cell| cell.starts_with("**")) {
        *cell = cell.trim_matches('*').to_owned().into();
    }
}

/// A line such as `|:--|--:|` or `+---+---+`. Single dashes are forbidden pairs.
fn is_rule(row: &Row<'_>) -> bool {
    row.filled().all(|cell| cell.bytes().all(|byte| b"-:+= ".contains(&byte)))
        && row.filled().any(|cell| cell.len() > 1)
}
