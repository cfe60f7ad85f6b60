//! Matrix Market files (Boisvert, Pozo and Remington, *The Matrix Market Exchange Formats: Initial Design*).

use bidflow_graph::{MAX_ARCS, MAX_NODES};

use crate::arcs::ArcList;
use crate::error::quoted;
use crate::number::{Value, Values, forbidden, read_count};
use crate::options::Options;
use crate::stream::{Lines, Words};
use crate::{Content, Document, Error, Names, coordinates};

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

/// Whatever a terminal or an editor has put before its first word does not hide it.
pub(crate) fn is_banner(line: &[u8]) -> bool {
    const MARK: &[u8] = b"%MatrixMarket";
    Words(line)
        .next()
        .is_some_and(|word| word.len() >= MARK.len() && word[word.len() - MARK.len()..].eq_ignore_ascii_case(MARK))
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
        let field =
            one_of(&["real", "double", "integer", "unsigned-integer", "pattern"][..if coordinate { 5 } else { 4 }])?
                .trim_start_matches("unsigned-");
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
pub(crate) fn read(lines: &mut Lines<'_>, options: &Options) -> Result<Document, Error> {
    let banner = Banner::parse(lines.line(), options.maximize).map_err(|cause| Error::at(lines.number, cause))?;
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
        coordinates(lines, &banner, [rows, cols], count, options)
    } else {
        array(lines, &banner, rows, cols, options.maximize)
    }
}

fn coordinates(
    lines: &mut Lines<'_>,
    banner: &Banner,
    [rows, cols]: [usize; 2],
    count: usize,
    options: &Options,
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
    coordinates::document(list, rows, cols, options)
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
    Ok(Document::matrix(content, Names::counting(rows), Names::counting(cols)))
}
