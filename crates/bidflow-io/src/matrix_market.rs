//! Matrix Market files (Boisvert, Pozo and Remington, *The Matrix Market Exchange Formats: Initial Design*).

use bidflow_graph::{Adjacency, MAX_ARCS, MAX_NODES, SparseMatrix};

use crate::arcs::ArcList;
use crate::error::quoted;
use crate::number::{Parsed, Value, Values, forbidden, numeric, read_count};
use crate::stream::{Lines, Words};
use crate::{Content, Document, Error, Names};

#[derive(Clone, Copy, PartialEq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
}

struct Banner {
    coordinate: bool,
    field: &'static str,
    symmetry: Symmetry,
    forbidden: f64,
}

pub(crate) fn is_banner(line: &[u8]) -> bool {
    Words(line).next().is_some_and(|word| {
        [&b"%%MatrixMarket"[..], b"%MatrixMarket"].iter().any(|mark| word.eq_ignore_ascii_case(mark))
    })
}

impl Banner {
    fn parse(line: &[u8], maximize: bool) -> Result<Self, String> {
        let mut words = Words(line).skip(1);
        let mut one_of = |known: &[&'static str]| {
            let word = words.next().unwrap_or_default();
            let found = known.iter().copied().find(|name| word.eq_ignore_ascii_case(name.as_bytes()));
            found.ok_or_else(|| format!("the banner has {} where costs need {}", quoted(word), known.join(" or ")))
        };
        one_of(&["matrix"])?;
        let coordinate = one_of(&["coordinate", "array"])? == "coordinate";
        let field = one_of(&["real", "double", "integer", "pattern"][..if coordinate { 4 } else { 3 }])?;
        let symmetry =
            match one_of(&["general", "symmetric", "skew-symmetric"][..if field == "pattern" { 2 } else { 3 }])? {
                "general" => Symmetry::General,
                "symmetric" => Symmetry::Symmetric,
                _ => Symmetry::Skew,
            };
        Ok(Self { coordinate, field, symmetry, forbidden: forbidden(maximize) })
    }

    fn value(&self, words: &mut Words<'_>) -> Result<Value, String> {
        if self.field == "pattern" {
            return Ok(Value::Integer(1));
        }
        let allowed = if self.symmetry == Symmetry::Skew { 0.0 } else { self.forbidden };
        match Value::read(words.next(), "the entry", allowed)? {
            Value::Real(real) if self.field == "integer" && real.is_finite() => {
                Err(format!("the entry {real:?} is not an integer"))
            }
            value if self.field == "integer" => Ok(value),
            value => Ok(Value::Real(value.real())),
        }
    }

    /// The entry across the diagonal.
    fn mirrored(&self, value: Value) -> Value {
        if self.symmetry == Symmetry::Skew { value.negated() } else { value }
    }
}

/// Parses the next line that is no comment, all of it. `None` at the end of the file.
fn next_line<R>(
    lines: &mut Lines<'_>,
    parse: impl FnOnce(&mut Words<'_>, u64) -> Result<R, String>,
) -> Result<Option<R>, Error> {
    while lines.advance()? {
        let mut words = Words(lines.line());
        if words.clone().next().is_none_or(|word| word[0] == b'%') {
            lines.skip()?;
            continue;
        }
        let parsed = parse(&mut words, lines.number).map_err(|cause| Error::at(lines.number, cause))?;
        if let Some(extra) = words.next().filter(|word| word[0] != b'%') {
            return Err(Error::at(lines.number, format_args!("{} is one item too many", quoted(extra))));
        }
        lines.keep();
        return Ok(Some(parsed));
    }
    Ok(None)
}

/// Parses exactly `count` more lines.
fn entries(
    lines: &mut Lines<'_>,
    count: usize,
    mut parse: impl FnMut(&mut Words<'_>, u64) -> Result<(), String>,
) -> Result<(), Error> {
    let header = lines.number;
    for found in 0..count {
        let short = || Error::at(header, format_args!("{count} entries are declared, but the file ends after {found}"));
        next_line(lines, &mut parse)?.ok_or_else(short)?;
    }
    next_line(lines, |_, _| Err::<(), _>(format!("there are more entries than the {count} declared"))).map(drop)
}

/// Reads the rest of a file whose last line read was the banner.
pub(crate) fn read(lines: &mut Lines<'_>, maximize: bool) -> Result<Document, Error> {
    let banner = Banner::parse(lines.line(), maximize).map_err(|cause| Error::at(lines.number, cause))?;
    let size = next_line(lines, |words, _| {
        let rows = read_count(words.next(), "the number of rows", 0, MAX_NODES)?;
        let cols = read_count(words.next(), "the number of columns", 0, MAX_NODES)?;
        if rows != cols && banner.symmetry != Symmetry::General {
            return Err("a symmetric matrix must be square".into());
        }
        Ok((
            rows,
            cols,
            if banner.coordinate { read_count(words.next(), "the number of entries", 0, MAX_ARCS)? } else { 0 },
        ))
    })?;
    let (rows, cols, count) = size.ok_or_else(|| Error::at(lines.number, "the file ends before the size line"))?;
    if banner.coordinate {
        coordinates(lines, &banner, [rows, cols], count)
    } else {
        array(lines, &banner, rows, cols, maximize)
    }
}

fn coordinates(
    lines: &mut Lines<'_>,
    banner: &Banner,
    [rows, cols]: [usize; 2],
    count: usize,
) -> Result<Document, Error> {
    let mut list = ArcList::default();
    entries(lines, count, |words, line| {
        let row = read_count(words.next(), "the row", 1, rows)? as u32 - 1;
        let col = read_count(words.next(), "the column", 1, cols)? as u32 - 1;
        let value = banner.value(words)?;
        if row == col && banner.symmetry == Symmetry::Skew && value.real() != 0.0 {
            return Err("a skew-symmetric matrix has zeros on its diagonal".into());
        }
        let copies = if row != col && banner.symmetry != Symmetry::General { 2 } else { 1 };
        for &(row, col, value) in &[(row, col, value), (col, row, banner.mirrored(value))][..copies] {
            list.tails.push(row);
            list.heads.push(col);
            list.cost.push(value, line);
        }
        Ok(())
    })?;
    // Unmentioned lines that are kept must leave the smaller side the smaller, and empty lines on it.
    let (names, col_names) = if rows <= cols {
        let names = Names::compacting(rows, &mut [&mut list.tails], 1);
        let spare = names.count() + 1;
        (names, Names::compacting(cols, &mut [&mut list.heads], spare))
    } else {
        let names = Names::compacting(cols, &mut [&mut list.heads], 1);
        (Names::compacting(rows, &mut [&mut list.tails], names.count() + 1), names)
    };
    let matrix = numeric!(Values::are_real([&list.cost])?, summed(&list, [&names, &col_names])?);
    Ok(Document { content: Content::Sparse(matrix), names, col_names })
}

/// The matrix in which entries that are stored more than once add up, as they do in SciPy and MATLAB.
fn summed<T: Parsed>(list: &ArcList, [row_names, col_names]: [&Names; 2]) -> Result<SparseMatrix<T>, Error> {
    let by_row = Adjacency::new(row_names.count(), list.tails.iter().copied().zip(0u32..));
    // A sum is `None` if it is infinite, which forbids the pair.
    let mut entries: Vec<(u32, u32, Option<T>)> = Vec::with_capacity(list.tails.len());
    let mut latest = vec![usize::MAX; col_names.count()];
    for row in 0..row_names.count() as u32 {
        for &stored in by_row.of(row as usize) {
            let (col, value) = (list.heads[stored as usize], list.cost.get::<T>(stored as usize));
            let Some((.., sum)) = entries.get_mut(latest[col as usize]).filter(|entry| entry.0 == row) else {
                latest[col as usize] = entries.len();
                entries.push((row, col, value));
                continue;
            };
            let too_large = || {
                let (row, col) = (row_names.name(row as usize), col_names.name(col as usize));
                Error::whole(format_args!("the entries at row {row}, column {col} add up to more than 64 bits hold"))
            };
            let add = |(a, b): (T, T)| T::from_total(a.total() + b.total()).ok_or_else(too_large);
            *sum = sum.zip(value).map(add).transpose()?;
        }
    }
    let allowed = entries.iter().filter_map(|&(row, col, sum)| Some((row as usize, col as usize, sum?)));
    SparseMatrix::new(row_names.count(), col_names.count(), allowed).map_err(Error::whole)
}

/// Entries come column by column; a symmetric matrix has only those on and below the diagonal.
fn array(lines: &mut Lines<'_>, banner: &Banner, rows: usize, cols: usize, maximize: bool) -> Result<Document, Error> {
    if rows == 0 || cols == 0 {
        return Err(Error::at(lines.number, "the matrix has no entries"));
    }
    let skipped = usize::from(banner.symmetry == Symmetry::Skew);
    let height = rows - skipped;
    let count = if banner.symmetry == Symmetry::General { rows * cols } else { height * (height + 1) / 2 };
    let (header, mut stored) = (lines.number, Vec::new());
    entries(lines, count, |words, _| banner.value(words).map(|value| stored.push(value)))?;
    let below = |row: usize, col: usize| stored[col * (2 * height + 1 - col) / 2 + row - col - skipped];
    let mut values = Values::default();
    for (row, col) in (0..rows).flat_map(|row| (0..cols).map(move |col| (row, col))) {
        let value = match banner.symmetry {
            Symmetry::General => stored[col * rows + row],
            Symmetry::Skew if row == col => Value::Integer(0),
            _ if row >= col => below(row, col),
            _ => banner.mirrored(below(col, row)),
        };
        values.push(value, header);
    }
    let content = Content::Matrix(values.into_matrix(rows, cols, maximize)?);
    Ok(Document { content, names: Names::counting(rows), col_names: Names::counting(cols) })
}
