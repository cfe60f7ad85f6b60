//! Finding the character between a table's cells.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};

use super::numbers::{class, is_number, number};
use super::rows::{Row, Rows, SAMPLE_BYTES, SAMPLE_ROWS};
use crate::options::Options;
use crate::{Decimal, Error, Question};

/// In the order that settles a tie.
const DELIMITERS: [u8; 5] = [b'\t', b';', b'|', b',', b' '];

/// The table's rows, with the delimiter that is given, declared by a `sep=` line, or that splits them best.
pub(crate) fn split<'a>(text: &'a str, options: &Options) -> Result<Rows<'a>, Error> {
    let first = text.lines().next().unwrap_or_default();
    if let [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', declared] = *first.trim_matches('"').as_bytes() {
        let mut rows = Rows::new(&text[first.len() + 1..], options.delimiter.unwrap_or(declared));
        rows.line += 1;
        return Ok(rows);
    }
    if let Some(delimiter) = options.delimiter {
        return Ok(Rows::new(text, delimiter));
    }
    let possible =
        DELIMITERS.into_iter().filter(|&delimiter| delimiter != b',' || options.decimal != Some(Decimal::Comma));
    // Reversed, since the last of equals is taken. That puts spaces first.
    let candidates: Vec<Rows<'_>> = possible.rev().map(|delimiter| Rows::new(text, delimiter)).collect();
    let even = candidates.iter().map(|rows| (evenly_split(rows), rows)).max_by_key(|even| even.0);
    // Spaces split titles and units evenly by chance, so they win at once only in a table that has no numbers.
    let has_numbers = |rows: &Rows<'_>| rows.sample(SAMPLE_ROWS).iter().flat_map(Row::filled).any(has_value);
    let shows_numbers = |rows: &Rows<'_>| evenly_split(rows) > 0 && has_numbers(rows);
    let tabbed = &candidates[candidates.len() - 1];
    let rows = match even {
        // A title may have as many words as the tabs below it make cells.
        Some((count @ 3.., rows)) if rows.delimiter == b' ' && evenly_split(tabbed) + 1 == count => tabbed,
        Some((1.., rows)) if rows.delimiter != b' ' || !candidates.iter().any(shows_numbers) => rows,
        _ => candidates.iter().max_by_key(|rows| fit((*rows).clone())).unwrap_or(&candidates[0]),
    };
    if rows.delimiter == b',' && options.decimal.is_none() && evenly_split(&candidates[0]) >= evenly_split(rows) {
        check_not_decimals(rows)?;
    }
    if rows.delimiter == b',' || rows.delimiter == b' ' {
        check_not_one_column(rows.clone())?;
    }
    Ok(rows.clone())
}

/// How many of the first rows a delimiter splits into equally many cells; zero unless those are most of the table.
fn evenly_split(rows: &Rows<'_>) -> usize {
    let sample = rows.sample(SAMPLE_ROWS);
    let mut counts = BTreeMap::<usize, usize>::new();
    sample.iter().filter(|row| row.cells.len() > 1).for_each(|row| *counts.entry(row.cells.len()).or_default() += 1);
    let Some((width, count)) = counts.into_iter().max_by_key(|&(_, count)| count) else { return 0 };
    let table: Vec<&Row<'_>> = sample.iter().skip_while(|row| row.cells.len() != width).collect();
    let cuts_wrongly = if rows.delimiter == b' ' {
        // `Plant 1,35` over `Plant 2,50`: names that all begin alike were cut in two.
        let starts: HashSet<&str> = table.iter().skip(1).map(|row| row.cell(0)).collect();
        table.len() > 2 && starts.len() == 1 && !starts.into_iter().all(is_number)
    } else {
        // `1,5 2,5`: the comma is a decimal mark.
        table.iter().flat_map(|row| row.filled()).any(|cell| has_several_numbers(cell, rows.delimiter))
    };
    if 2 * count > table.len() && !cuts_wrongly { count } else { 0 }
}

/// `Ann 9,5` over `Bo 2,5` has decimal commas as likely as numbered names, since no two of those begin alike.
fn check_not_decimals(rows: &Rows<'_>) -> Result<(), Error> {
    let sample: Vec<Row<'_>> = rows.sample(SAMPLE_ROWS).into_iter().filter(|row| row.cells.len() > 1).collect();
    let stem = |row: &Row<'_>| {
        let (stem, whole) = row.cell(0).rsplit_once(' ').filter(|_| row.cells.len() == 2)?;
        is_number(&format!("{whole},{}", row.cell(1))).then(|| stem.to_owned())
    };
    match sample.iter().map(stem).collect::<Option<HashSet<String>>>() {
        Some(stems) if stems.len() == sample.len() && stems.len() > 1 => {
            Err(Error::doubt(sample[0].line, "the commas could part cells or be decimal marks", Question::CommaOrSpace))
        }
        _ => Ok(()),
    }
}

fn has_value(cell: &str) -> bool {
    class(cell).has_value()
}

fn has_several_numbers(cell: &str, delimiter: u8) -> bool {
    let words = || cell.split([' ', '\t']).filter(|word| !word.is_empty());
    words().nth(1).is_some()
        && if delimiter == b',' {
            words().rev().take(2).all(is_number)
        } else {
            words().all(is_number) && !is_number(cell)
        }
}

/// Where no mark splits them evenly, how well a delimiter splits the first rows: into equally many cells, ending in numbers, with little text left.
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
        if row.cells.len() > 1 && row.filled().any(has_value) {
            let counts = by_width.entry(row.cells.len()).or_default();
            *counts = (counts.0 + usize::from(row.filled().last().is_some_and(has_value)), counts.1 + 1);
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
            let cause = "each line could be one number with a mark in it, or several";
            return Err(Error::doubt(row.line, cause, Question::Delimiter));
        }
    }
    Ok(())
}
