//! Options, and telling formats apart.

use std::io::Read;

use bidflow_graph::{Matrix, Number, Points};

use crate::stream::{Lines, Stream, Words, unpack};
use crate::table::{self, Text};
use crate::{Amounts, AnyMatrix, Content, Document, Error, Names, Numeric, PointTable, dimacs, market, npy};

/// The mark between a number's whole part and its fraction. The other mark then groups thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// Reads files. What is not set here is worked out from the file, or reported as ambiguous.
#[derive(Clone, Debug, Default)]
pub struct Reader {
    pub(crate) maximize: bool,
    pub(crate) delimiter: Option<u8>,
    pub(crate) decimal: Option<Decimal>,
    pub(crate) header: Option<bool>,
    pub(crate) row_names: Option<bool>,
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
    pub fn maximize(self, maximize: bool) -> Self {
        Self { maximize, ..self }
    }

    /// Sets the ASCII character between a table's cells. A space stands for any run of spaces and tabs.
    pub fn delimiter(self, delimiter: impl Into<Option<u8>>) -> Self {
        Self { delimiter: delimiter.into(), ..self }
    }

    /// Sets a table's decimal mark.
    pub fn decimal(self, decimal: impl Into<Option<Decimal>>) -> Self {
        Self { decimal: decimal.into(), ..self }
    }

    /// Says whether a table's first row names its columns.
    pub fn header(self, header: impl Into<Option<bool>>) -> Self {
        Self { header: header.into(), ..self }
    }

    /// Says whether a table's first column names its rows.
    pub fn row_names(self, row_names: impl Into<Option<bool>>) -> Self {
        Self { row_names: row_names.into(), ..self }
    }

    /// Gives the file's size in bytes, which lets an array's memory be taken in one piece.
    pub fn size_hint(self, bytes: u64) -> Self {
        Self { size: bytes, ..self }
    }

    fn open<'a>(&self, stream: Stream<'a>, vector: bool) -> Result<Opened<'a>, Error> {
        if self.delimiter.is_some_and(|delimiter| !delimiter.is_ascii() || b"\"\n\r".contains(&delimiter)) {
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
    pub fn read(&self, file: impl Read) -> Result<Document, Error> {
        let mut lines = match self.open(Box::new(file), false)? {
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
            if market::is_banner(line) {
                return market::read(&mut lines, self.maximize);
            } else if dimacs::is_problem_line(line) {
                return dimacs::read(&mut lines, self.maximize);
            }
            let may_be_comment = Words(line).next().is_none_or(dimacs::is_comment);
            text.push(&mut lines)?;
            if !may_be_comment {
                break;
            }
        }
        table::read_problem(&text.finish(&mut lines)?, self)
    }

    /// Reads masses or supplies: a row, a column, a picture (row after row), or a table of names and amounts. With
    /// `signed`, a column called `demand` is negated. `names` are those that the amounts belong to.
    pub fn read_amounts(&self, file: impl Read, names: &Names, signed: bool) -> Result<Amounts, Error> {
        match self.open(Box::new(file), true)? {
            Opened::Array(matrix) => Ok(Amounts { values: matrix.by_rows(), labels: None }),
            Opened::Text(mut lines) => table::read_amounts(&Text::default().finish(&mut lines)?, self, names, signed),
        }
    }

    /// Reads points, one to a row.
    pub fn read_points(&self, file: impl Read) -> Result<PointTable, Error> {
        match self.open(Box::new(file), true)? {
            Opened::Array(matrix) => {
                let [count, dimension] = matrix.shape();
                let points = Points::new(dimension, matrix.by_rows().into_real()).map_err(Error::whole)?;
                Ok(PointTable { points, masses: None, names: Names::counting(count) })
            }
            Opened::Text(mut lines) => table::read_points(&Text::default().finish(&mut lines)?, self),
        }
    }
}

impl AnyMatrix {
    /// The numbers of rows and columns.
    pub fn shape(&self) -> [usize; 2] {
        match self {
            Self::I32(matrix) => [matrix.rows(), matrix.cols()],
            Self::I64(matrix) => [matrix.rows(), matrix.cols()],
            Self::F32(matrix) => [matrix.rows(), matrix.cols()],
            Self::F64(matrix) => [matrix.rows(), matrix.cols()],
        }
    }

    fn by_rows(&self) -> Numeric<Vec<i64>, Vec<f64>> {
        fn list<T: Number, W: From<T>>(matrix: &Matrix<'_, T>) -> Vec<W> {
            let cols = matrix.cols();
            (0..matrix.entries().len()).filter_map(|at| matrix.get(at / cols, at % cols)).map(W::from).collect()
        }
        match self {
            Self::I32(matrix) => Numeric::Integer(list(matrix)),
            Self::I64(matrix) => Numeric::Integer(list(matrix)),
            Self::F32(matrix) => Numeric::Real(list(matrix)),
            Self::F64(matrix) => Numeric::Real(list(matrix)),
        }
    }
}
