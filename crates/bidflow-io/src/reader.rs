//! Options, and telling formats apart.

use std::io::{Cursor, Read};

use bidflow_graph::{Matrix, Points};

#[cfg(feature = "zip")]
use crate::archive::{self, Unzipped};
use crate::options::{Companion, Decimal, Options};
#[cfg(feature = "png")]
use crate::picture;
#[cfg(feature = "workbooks")]
use crate::sheets::options_for_sheets;
use crate::stream::{Lines, MAX_TABLE_BYTES, Stream, Words};
use crate::table::{self, Text};
use crate::unpack::{peek, unpack};
use crate::{
    Amounts, AnyMatrix, Content, Document, Error, Names, PointTable, ProblemKind, Reading, Role, adjacency, dimacs,
    matrix_market, npy, texts, tsplib,
};

const ZIP_START: &[u8] = b"PK\x03\x04";
const PARQUET_START: &[u8] = b"PAR1\x15";
const PNG_START: &[u8] = b"\x89PNG\r\n\x1a\n";
/// How Excel's old and its encrypted workbooks begin.
const COMPOUND_START: &[u8] = b"\xd0\xcf\x11\xe0";

/// Reads files. What is not set here is worked out from the file, or reported as ambiguous.
#[derive(Clone, Debug, Default)]
pub struct Reader {
    options: Options,
    size: u64,
}

/// A file that is open and told apart as far as its first bytes allow.
enum Opened<'a> {
    Array(AnyMatrix),
    Sparse(Box<Document>),
    #[cfg(feature = "png")]
    Picture(Matrix<'static, f64>),
    Text(Lines<'a>),
    #[cfg(feature = "parquet")]
    Table(Box<Table>),
    #[cfg(feature = "workbooks")]
    Sheets(archive::Sheets),
}

/// The text of a table, and how to read it.
struct Table {
    text: String,
    options: Options,
    reading: Reading,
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

    /// Lets up to so many threads parse the arcs of a large DIMACS file. The result does not depend on their number.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.options.threads = threads;
        self
    }

    /// Keeps all the rows, columns or nodes that a header declares if up to this many are empty, as a list of amounts
    /// for each of them needs. Otherwise many empty ones are [omitted](Names::omitted).
    #[must_use]
    pub fn empty_lines(mut self, most: usize) -> Self {
        self.options.empty_lines = most;
        self
    }

    /// Names the code page of a text that has no byte-order mark, by a label such as `windows-1250` or `shift_jis`.
    #[must_use]
    pub fn encoding(mut self, label: Option<&str>) -> Self {
        self.options.encoding = label.map(Into::into);
        self
    }

    /// Chooses a workbook's sheet, or a member of another archive.
    #[must_use]
    pub fn sheet(mut self, name: Option<&str>) -> Self {
        self.options.sheet = name.map(Into::into);
        self
    }

    /// Says which problem a table or a matrix poses. If it is one on a network, a matrix is read as [`Content::Arcs`].
    #[must_use]
    pub fn problem(mut self, kind: impl Into<Option<ProblemKind>>) -> Self {
        self.options.problem = kind.into();
        self
    }

    /// Says that the file holds a graph, without saying for which problem.
    #[must_use]
    pub fn graph(mut self, graph: bool) -> Self {
        self.options.graph = graph;
        self
    }

    /// Makes every arc go both ways. The reverses come after the file's own arcs.
    #[must_use]
    pub fn undirected(mut self, undirected: bool) -> Self {
        self.options.undirected = undirected;
        self
    }

    /// Gives a role to the column with this heading or this number, from 1, or to the row with this name.
    /// [`Reading::found`] tells whether there was one.
    #[must_use]
    pub fn column(mut self, role: Role, name: &str) -> Self {
        self.options.columns.push((role, name.into()));
        self
    }

    /// Says whether [`Role::Supply`] or [`Role::Demand`] is wanted of a file that has a column or a sheet for each.
    #[must_use]
    pub fn side(mut self, side: impl Into<Option<Role>>) -> Self {
        self.options.side = side.into();
        self
    }

    /// Shows the reader a file of amounts that goes with the problem: those of one `side`, or a network's supplies. Its
    /// names and headings are evidence for the problem's own. Its faults are left for
    /// [`read_amounts`](Self::read_amounts) to report.
    #[must_use]
    pub fn beside(mut self, side: impl Into<Option<Role>>, file: impl Read) -> Self {
        let found = self.companions_in(Box::new(file), side.into());
        self.options.companions.extend(found);
        self
    }

    fn companions_in(&self, file: Stream<'_>, side: Option<Role>) -> Vec<Companion> {
        let reader = Self { options: Options { sheet: None, side, ..self.options.clone() }, size: 0 };
        let of_table = |table: Table| Companion::of(&table.text, side, &table.options);
        match reader.open(file, true) {
            Ok(Opened::Text(mut lines)) => {
                reader.table(Text::default(), &mut lines).ok().and_then(of_table).into_iter().collect()
            }
            #[cfg(feature = "parquet")]
            Ok(Opened::Table(table)) => of_table(*table).into_iter().collect(),
            #[cfg(feature = "workbooks")]
            Ok(Opened::Sheets(sheets)) => {
                let options = options_for_sheets(&reader.options);
                sheets.candidates.iter().filter_map(|sheet| Companion::of(&sheet.text, side, &options)).collect()
            }
            _ => Vec::new(),
        }
    }

    fn open<'a>(&self, stream: Stream<'a>, vector: bool) -> Result<Opened<'a>, Error> {
        if self.options.delimiter.is_some_and(|delimiter| !delimiter.is_ascii() || b"\"\n\r".contains(&delimiter)) {
            return Err(Error::whole("the delimiter must be an ASCII character other than a quote or a line end"));
        }
        let (start, stream) = unpack(stream)?;
        if start.starts_with(ZIP_START) {
            self.open_archive(stream, vector)
        } else if self.options.sheet.is_some() {
            Err(Error::whole("--sheet applies to workbooks and other archives"))
        } else {
            self.open_plain(&start, stream, vector)
        }
    }

    #[cfg(not(feature = "zip"))]
    fn open_archive<'a>(&self, _: Stream<'a>, _: bool) -> Result<Opened<'a>, Error> {
        Err(Error::lacks_feature("zip"))
    }

    #[cfg(feature = "zip")]
    fn open_archive<'a>(&self, stream: Stream<'a>, vector: bool) -> Result<Opened<'a>, Error> {
        match archive::open(&whole(stream)?, &self.options)? {
            Unzipped::Member(bytes) => {
                let (start, stream) = peek(Box::new(Cursor::new(bytes)))?;
                self.open_plain(&start, stream, vector)
            }
            Unzipped::Sparse(document) => Ok(Opened::Sparse(document)),
            #[cfg(feature = "workbooks")]
            Unzipped::Sheets(sheets) => Ok(Opened::Sheets(sheets)),
        }
    }

    /// `start` holds the stream's first bytes.
    fn open_plain<'a>(&self, start: &[u8], stream: Stream<'a>, vector: bool) -> Result<Opened<'a>, Error> {
        if start.starts_with(npy::MAGIC) {
            npy::read(stream, self.size, vector).map(Opened::Array)
        } else if start.starts_with(PNG_START) {
            #[cfg(not(feature = "png"))]
            return Err(Error::lacks_feature("png"));
            #[cfg(feature = "png")]
            picture::read(&whole(stream)?).map(Opened::Picture)
        } else if start.starts_with(PARQUET_START) {
            #[cfg(not(feature = "parquet"))]
            return Err(Error::lacks_feature("parquet"));
            #[cfg(feature = "parquet")]
            crate::parquet::text(whole(stream)?).map(|text| {
                let options = Options { delimiter: Some(b'\t'), decimal: Some(Decimal::Point), ..self.options.clone() };
                Opened::Table(Table { text, options, reading: Reading::default() }.into())
            })
        } else if start.starts_with(COMPOUND_START) {
            Err(Error::whole("this is an old or encrypted Excel workbook: save it as .xlsx or CSV, without a password"))
        } else {
            Lines::new(start, stream, self.options.encoding.as_deref()).map(Opened::Text)
        }
    }

    /// Adds the remaining lines to a text.
    fn table(&self, text: Text, lines: &mut Lines<'_>) -> Result<Table, Error> {
        let mut reading = Reading::default();
        Ok(Table { text: text.finish(lines, &mut reading)?, options: self.options.clone(), reading })
    }

    /// Reads a problem.
    ///
    /// # Errors
    /// If reading fails, or the file is malformed, past a limit, or open to two readings.
    pub fn read(&self, file: impl Read) -> Result<Document, Error> {
        self.problem_in(Box::new(file))
    }

    fn problem_in(&self, file: Stream<'_>) -> Result<Document, Error> {
        let document = match self.open(file, false)? {
            Opened::Array(matrix) => {
                let [rows, cols] = matrix.shape().map(Names::counting);
                Document::matrix(Content::Matrix(matrix), rows, cols)
            }
            Opened::Sparse(document) => *document,
            #[cfg(feature = "png")]
            Opened::Picture(_) => {
                return Err(Error::whole("a picture holds masses: compare it with another by --points"));
            }
            #[cfg(feature = "parquet")]
            Opened::Table(table) => table.problem()?,
            #[cfg(feature = "workbooks")]
            Opened::Sheets(sheets) => sheets.problem(&options_for_sheets(&self.options))?,
            Opened::Text(mut lines) => {
                let mut comments = Text::default();
                match sniff(&mut lines, &mut comments)? {
                    Format::Dimacs => return dimacs::read(&mut lines, &self.options),
                    Format::MatrixMarket => matrix_market::read(&mut lines, &self.options)?,
                    Format::Table => self.table(comments, &mut lines)?.problem()?,
                }
            }
        };
        if self.options.wants_graph() { adjacency::as_graph(document, &self.options) } else { Ok(document) }
    }

    /// Reads masses or supplies: a row, a column, a picture (row after row), or a table of names and amounts. With
    /// `signed`, a column of demands is negated. `names` are those that the amounts belong to.
    ///
    /// # Errors
    /// Those of [`read`](Self::read), and a negative mass.
    pub fn read_amounts(&self, file: impl Read, names: &Names, signed: bool) -> Result<Amounts, Error> {
        self.amounts_in(Box::new(file), names, signed)
    }

    fn amounts_in(&self, file: Stream<'_>, names: &Names, signed: bool) -> Result<Amounts, Error> {
        let Table { text, options, reading } = match self.open(file, true)? {
            Opened::Array(matrix) => return Ok(Amounts::unnamed(matrix.by_rows())),
            #[cfg(feature = "png")]
            Opened::Picture(picture) => return Ok(Amounts::unnamed(picture::amounts(&picture))),
            Opened::Sparse(_) => return Err(Error::whole("amounts cannot be a sparse array")),
            #[cfg(feature = "parquet")]
            Opened::Table(table) => *table,
            #[cfg(feature = "workbooks")]
            Opened::Sheets(sheets) => return sheets.amounts(&options_for_sheets(&self.options), names, signed),
            Opened::Text(mut lines) => self.table(Text::default(), &mut lines)?,
        };
        table::read_amounts(&text, &options, names, signed, reading)
    }

    /// Reads points: one to a row, those of a TSPLIB file, or the pixels of a picture.
    ///
    /// # Errors
    /// Those of [`read`](Self::read).
    pub fn read_points(&self, file: impl Read) -> Result<PointTable, Error> {
        self.points_in(Box::new(file))
    }

    fn points_in(&self, file: Stream<'_>) -> Result<PointTable, Error> {
        let Table { text, options, reading } = match self.open(file, true)? {
            Opened::Array(matrix) => {
                return Points::new(matrix.shape()[1], matrix.by_rows().into_real())
                    .map(PointTable::unnamed)
                    .map_err(Error::whole);
            }
            #[cfg(feature = "png")]
            Opened::Picture(picture) => return picture::points(&picture),
            Opened::Sparse(_) => return Err(Error::whole("points cannot be a sparse array")),
            #[cfg(feature = "parquet")]
            Opened::Table(table) => *table,
            #[cfg(feature = "workbooks")]
            Opened::Sheets(sheets) => {
                let (text, reading) = sheets.single(Role::Coordinate)?;
                Table { text, options: options_for_sheets(&self.options), reading }
            }
            Opened::Text(mut lines) => self.table(Text::default(), &mut lines)?,
        };
        if tsplib::is_tsplib(&text) {
            tsplib::read(&text, reading)
        } else {
            table::read_points(&text, &options, reading)
        }
    }
}

impl Table {
    fn problem(self) -> Result<Document, Error> {
        texts::read_problem(&self.text, &self.options, self.reading)
    }
}

enum Format {
    Dimacs,
    MatrixMarket,
    Table,
}

/// Reads up to the first line that tells. Lines that could be DIMACS comments could also be a table's first rows, so
/// they are kept in `text`.
fn sniff(lines: &mut Lines<'_>, text: &mut Text) -> Result<Format, Error> {
    while lines.advance()? {
        if matrix_market::is_banner(lines.line()) {
            return Ok(Format::MatrixMarket);
        } else if dimacs::is_problem_line(lines.line()) {
            return Ok(Format::Dimacs);
        }
        text.push(lines)?;
        if Words(lines.line()).next().is_some_and(|word| !dimacs::is_comment(word)) {
            break;
        }
    }
    Ok(Format::Table)
}

/// All the bytes of a format that is not read in order.
fn whole(stream: Stream<'_>) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    stream.take(MAX_TABLE_BYTES as u64).read_to_end(&mut bytes)?;
    if bytes.len() < MAX_TABLE_BYTES { Ok(bytes) } else { Err(Error::whole("it is larger than the limit of 4 GiB")) }
}
