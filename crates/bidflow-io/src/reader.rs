//! Options, and telling formats apart.

use std::io::Read;

use bidflow_graph::Points;

use crate::options::{Decimal, Options};
use crate::stream::{Lines, Stream, Words, unpack};
use crate::table::{self, Text};
use crate::{Amounts, AnyMatrix, Content, Document, Error, Names, PointTable, dimacs, matrix_market, npy};

/// Reads files. What is not set here is worked out from the file, or reported as ambiguous.
#[derive(Clone, Debug, Default)]
pub struct Reader {
    options: Options,
    size: u64,
}

/// A file that is open and told apart as far as its first bytes allow.
enum Opened<'a> {
    Array(AnyMatrix),
    Text(Lines<'a>),
}

impl Reader {
    /// A reader that works everything out from the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// Says that the total is to be maximised, so that `-inf` forbids a pair and `inf` is an error.
    #[must_use]
    pub fn maximize(self, maximize: bool) -> Self {
        Self { options: Options { maximize, ..self.options }, ..self }
    }

    /// Sets the ASCII character between a table's cells. A space stands for any run of spaces and tabs.
    #[must_use]
    pub fn delimiter(self, delimiter: impl Into<Option<u8>>) -> Self {
        Self { options: Options { delimiter: delimiter.into(), ..self.options }, ..self }
    }

    /// Sets a table's decimal mark.
    #[must_use]
    pub fn decimal(self, decimal: impl Into<Option<Decimal>>) -> Self {
        Self { options: Options { decimal: decimal.into(), ..self.options }, ..self }
    }

    /// Says whether a table's first row names its columns.
    #[must_use]
    pub fn header(self, header: impl Into<Option<bool>>) -> Self {
        Self { options: Options { header: header.into(), ..self.options }, ..self }
    }

    /// Says whether a table's first column names its rows.
    #[must_use]
    pub fn row_names(self, row_names: impl Into<Option<bool>>) -> Self {
        Self { options: Options { row_names: row_names.into(), ..self.options }, ..self }
    }

    /// Gives the file's size in bytes, which lets an array's memory be taken in one piece.
    #[must_use]
    pub fn size_hint(self, bytes: u64) -> Self {
        Self { size: bytes, ..self }
    }

    fn open<'a>(&self, stream: Stream<'a>, vector: bool) -> Result<Opened<'a>, Error> {
        if self.options.delimiter.is_some_and(|delimiter| !delimiter.is_ascii() || b"\"\n\r".contains(&delimiter)) {
            return Err(Error::whole("the delimiter must be an ASCII character other than a quote or a line end"));
        }
        let (start, stream) = unpack(stream)?;
        if start.starts_with(npy::MAGIC) {
            npy::read(stream, self.size, vector).map(Opened::Array)
        } else {
            Lines::new(&start, stream).map(Opened::Text)
        }
    }

    /// Reads a problem.
    ///
    /// # Errors
    /// If reading fails, or the file is malformed, past a limit, or open to two readings.
    pub fn read(&self, file: impl Read) -> Result<Document, Error> {
        self.problem_in(Box::new(file))
    }

    fn problem_in(&self, file: Stream<'_>) -> Result<Document, Error> {
        let mut lines = match self.open(file, false)? {
            Opened::Text(lines) => lines,
            Opened::Array(matrix) => {
                let [rows, cols] = matrix.shape().map(Names::counting);
                return Ok(Document { content: Content::Matrix(matrix), names: rows, col_names: cols });
            }
        };
        // Lines that could be DIMACS comments could also be a table's first rows, so they are kept.
        let mut text = Text::default();
        while lines.advance()? {
            let line = lines.line();
            if matrix_market::is_banner(line) {
                return matrix_market::read(&mut lines, self.options.maximize);
            } else if dimacs::is_problem_line(line) {
                return dimacs::read(&mut lines, self.options.maximize);
            }
            let may_be_comment = Words(line).next().is_none_or(dimacs::is_comment);
            text.push(&mut lines)?;
            if !may_be_comment {
                break;
            }
        }
        table::read_problem(&text.finish(&mut lines)?, &self.options)
    }

    /// Reads masses or supplies: a row, a column, a picture (row after row), or a table of names and amounts. With
    /// `signed`, a column called `demand` is negated. `names` are those that the amounts belong to.
    ///
    /// # Errors
    /// Those of [`read`](Self::read), and a negative mass.
    pub fn read_amounts(&self, file: impl Read, names: &Names, signed: bool) -> Result<Amounts, Error> {
        match self.open(Box::new(file), true)? {
            Opened::Array(matrix) => Ok(Amounts { values: matrix.by_rows(), labels: None }),
            Opened::Text(mut lines) => {
                table::read_amounts(&Text::default().finish(&mut lines)?, &self.options, names, signed)
            }
        }
    }

    /// Reads points, one to a row.
    ///
    /// # Errors
    /// Those of [`read`](Self::read).
    pub fn read_points(&self, file: impl Read) -> Result<PointTable, Error> {
        match self.open(Box::new(file), true)? {
            Opened::Array(matrix) => {
                let [count, dimension] = matrix.shape();
                let points = Points::new(dimension, matrix.by_rows().into_real()).map_err(Error::whole)?;
                Ok(PointTable { points, masses: None, names: Names::counting(count) })
            }
            Opened::Text(mut lines) => table::read_points(&Text::default().finish(&mut lines)?, &self.options),
        }
    }
}
