//! Finding a table's delimiter and decimal mark, and reading numbers with them.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::rows::{Row, Rows};
use crate::error::quoted;
use crate::number::Value;
use crate::options::Options;
use crate::{Decimal, Error};

/// In the order that settles a tie.
const DELIMITERS: [u8; 5] = [b'\t', b';', b'|', b',', b' '];
const SAMPLE_ROWS: usize = 64;
const SAMPLE_BYTES: usize = 1 << 20;
const GROUPING: [char; 6] = [' ', '\'', '’', '\u{a0}', '\u{202f}', '\u{2009}'];

/// A cell's number with the given decimal mark. Thousands must be grouped in threes.
#[inline]
pub(super) fn number(cell: &str, decimal: Decimal) -> Option<Value> {
    let plain = if decimal == Decimal::Point || !cell.contains('.') { Value::parse(cell.as_bytes()) } else { None };
    plain.or_else(|| formatted_number(cell, decimal))
}

fn formatted_number(cell: &str, decimal: Decimal) -> Option<Value> {
    let (mark, grouping) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    let unsigned = cell.trim_start_matches(['-', '+', '−']);
    let (whole, fraction) = unsigned.split_once(mark).map_or((unsigned, None), |(whole, rest)| (whole, Some(rest)));
    let mut plain = cell[..cell.len() - unsigned.len()].to_owned();
    let is_grouping = |c: char| c == grouping || GROUPING.contains(&c);
    let grouped = whole.contains(is_grouping);
    for (index, group) in whole.split(is_grouping).enumerate() {
        let fits =
            if index == 0 { (1..=3).contains(&group.len()) && !group.starts_with('0') } else { group.len() == 3 };
        (group.bytes().all(|byte| byte.is_ascii_digit()) && (fits || !grouped)).then(|| plain.push_str(group))?;
    }
    if let Some(fraction) = fraction {
        plain = plain + "." + fraction;
    }
    Value::parse(plain.as_bytes())
}

pub(super) fn is_number(cell: &str) -> bool {
    number(cell, Decimal::Point).or_else(|| number(cell, Decimal::Comma)).is_some()
}

/// The table's rows, with the delimiter that is given, declared by a `sep=` line, or that splits them best.
pub(super) fn detect<'a>(text: &'a str, options: &Options) -> Result<Rows<'a>, Error> {
    let first = text.lines().next().unwrap_or_default();
    if let [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', declared] = *first.trim_matches('"').as_bytes() {
        return Ok(Rows { rest: &text[first.len() + 1..], line: 2, delimiter: options.delimiter.unwrap_or(declared) });
    }
    let rows = |delimiter: u8| Rows { rest: text, line: 1, delimiter };
    if let Some(delimiter) = options.delimiter {
        return Ok(rows(delimiter));
    }
    let mut candidates =
        DELIMITERS.iter().filter(|&&delimiter| delimiter != b',' || options.decimal != Some(Decimal::Comma));
    let first = candidates.next().map(|&delimiter| (fit(rows(delimiter)), delimiter));
    let best = candidates
        .map(|&delimiter| (fit(rows(delimiter)), delimiter))
        .fold(first, |best, next| best.filter(|best| best.0 >= next.0).or(Some(next)));
    let delimiter = best.map_or(b'\t', |best| best.1);
    if delimiter == b',' || delimiter == b' ' {
        check_not_one_column(rows(delimiter))?;
    }
    Ok(rows(delimiter))
}

/// How well a delimiter splits the first rows: into equally many cells, ending in numbers, with little text left.
fn fit(mut rows: Rows<'_>) -> impl Ord + use<> {
    let (total, mut row) = (rows.rest.len(), Row::default());
    let (mut by_width, mut text) = (BTreeMap::<usize, (usize, usize)>::new(), 0);
    // Every delimiter must see the same lines, so the sample is cut by the text and not by the rows found.
    let mut bytes = 0;
    let lines = rows.rest.split_inclusive('\n').filter(|line| {
        bytes += line.len();
        bytes - line.len() < SAMPLE_BYTES && !line.trim().is_empty()
    });
    let sample: usize = lines
        .take(SAMPLE_ROWS)
        .last()
        .map_or(0, |last| last.as_ptr() as usize - rows.rest.as_ptr() as usize + last.len());
    while total - rows.rest.len() < sample && rows.read(&mut row).unwrap_or_default() {
        text += row.filled().filter(|cell| !is_number(cell)).map(str::len).sum::<usize>();
        if row.cells.len() > 1 && row.filled().any(is_number) {
            let counts = by_width.entry(row.cells.len()).or_default();
            *counts = (counts.0 + usize::from(row.filled().last().is_some_and(is_number)), counts.1 + 1);
        }
    }
    let best = by_width.into_values().max();
    (best, Reverse(if best.is_some() { text } else { 0 }))
}

/// `1,000` over `2,500` is one column of thousands as much as two columns, and the zeros say which is likelier.
fn check_not_one_column(mut rows: Rows<'_>) -> Result<(), Error> {
    if !rows.rest.lines().all(|line| line.trim().is_empty() || number(line.trim(), Decimal::Point).is_some()) {
        return Ok(());
    }
    while let Some(row) = rows.next()? {
        if row.cells.iter().skip(1).any(|cell| cell.starts_with('0')) {
            let cause = "each line could be one number with a mark in it, or several".into();
            return Err(Error::Ambiguous { line: row.line, cause, settings: "--delimiter" });
        }
    }
    Ok(())
}

/// The decimal mark, from the first cell in `columns` that only one mark can read.
pub(super) fn decimal(mut rows: Rows<'_>, columns: &[usize], options: &Options) -> Result<Decimal, Error> {
    let commas_in_cells = rows.rest.contains(if rows.delimiter == b',' { '"' } else { ',' });
    if let Some(decimal) = options.decimal {
        return Ok(decimal);
    } else if !commas_in_cells && rows.delimiter != b';' && !rows.rest.contains('.') {
        return Ok(Decimal::Point);
    }
    let (mut row, mut doubt) = (Row::default(), None);
    while rows.read(&mut row)? {
        for cell in columns.iter().map(|&column| row.cell(column)).filter(|cell| cell.contains([',', '.'])) {
            match (number(cell, Decimal::Point), number(cell, Decimal::Comma)) {
                (Some(_), None) => return Ok(Decimal::Point),
                (None, Some(_)) => return Ok(Decimal::Comma),
                // Programs write 1.234 with any delimiter, but semicolons come from where it means a thousand.
                (Some(point), Some(comma)) if doubt.is_none() && (cell.contains(',') || rows.delimiter == b';') => {
                    let cause = format!("{} could be {} or {}", quoted(cell), point.real(), comma.real());
                    doubt = Some(Error::Ambiguous {
                        line: row.line,
                        cause,
                        settings: "--decimal point or --decimal comma",
                    });
                }
                _ => {}
            }
        }
    }
    doubt.map_or(Ok(Decimal::Point), Err)
}

/// Parses and checks a cell: it must be finite, or the infinity `allowed`.
#[inline]
pub(super) fn read_number(cell: &str, decimal: Decimal, what: &str, allowed: f64) -> Result<Value, String> {
    match number(cell, decimal) {
        None if cell.is_empty() => Err(format!("{what} is missing")),
        None if is_number(cell) => {
            Err(format!("{what} {} has another decimal mark than the rest of the table", quoted(cell)))
        }
        parsed => Value::check(parsed, cell.as_bytes(), what, allowed),
    }
}
