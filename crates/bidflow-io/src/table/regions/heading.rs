//! The rows above a table's data: titles, the header, and a row of units.

use crate::error::quoted;
use crate::table::cells::{Class, Row, Rows, class, is_unit};
use crate::table::label::Label;
use crate::{Error, Reading};

/// The most rows above the data.
pub(crate) const MOST_HEADING_ROWS: usize = 20;

pub(crate) struct Heading<'a> {
    /// The last row of words above the data.
    pub(crate) header: Option<Row<'a>>,
    /// The others.
    pub(crate) skipped: Vec<Row<'a>>,
    pub(crate) data: Rows<'a>,
}

impl<'a> Heading<'a> {
    /// `are_amounts` says that a number with a unit is never a heading.
    pub(crate) fn find(rows: &Rows<'a>, are_amounts: bool) -> Result<Self, Error> {
        let sample = rows.sample(MOST_HEADING_ROWS);
        let corner = sample.iter().filter(|row| row.filled().nth(1).is_some()).map(Row::indent).min().unwrap_or(0);
        let has_units = |row: &&Row<'_>| {
            row.cells
                .iter()
                .skip(corner + 1)
                .chain(row.cells.first().filter(|_| row.cells.len() == 1))
                .any(|cell| matches!(class(cell), Class::Money | Class::Measure))
        };
        let measured = are_amounts
            || sample.iter().filter(has_units).count() > 1
            || sample.last().is_some_and(|last| has_units(&last));
        let mut heading = Self { header: None, skipped: Vec::new(), data: rows.clone() };
        let (mut ahead, mut notes, mut widest_note) = (rows.clone(), Vec::new(), 0);
        for _ in 0..MOST_HEADING_ROWS {
            let Some(row) = ahead.next()? else { break };
            let filled = row.filled().count();
            let above = heading
                .header
                .as_ref()
                .filter(|last| last.filled().count() > 1 && last.cells.len() + 1 >= row.cells.len());
            // Names alone under a header are a row of forbidden pairs; a note such as `Year,2024` is part of the title.
            let lacks_costs = above.is_some_and(|last| {
                row.indent() == corner && row.cells.len() == last.cells.len() && row.used() < last.used()
                    || (filled == 1 && row.indent() == corner)
            });
            // Under the header of named rows, one without a name or a number gives units.
            let is_unnamed = above.is_some_and(|last| Label::of(last.cell(corner)).could_head_names())
                && row.indent() > corner
                && row.filled().all(|cell| class(cell) == Class::Blank);
            if is_unnamed
                || filled > widest_note
                    && !lacks_costs
                    && !above.is_some_and(|last| is_data_under(last, &row, corner))
                    && is_words(
                        &row,
                        corner,
                        above.is_some_and(|last| last.used() <= row.cells.len()),
                        measured || starts_alike(&row, &ahead, corner),
                    )
            {
                heading.skipped.append(&mut notes);
                if heading.header.as_ref().is_some_and(|last| last.filled().count() >= filled) && gives_units(&row) {
                    heading.skipped.push(row);
                } else {
                    let row = with_headings_of(heading.header.as_ref(), row, corner);
                    heading.skipped.extend(heading.header.replace(row));
                }
                heading.data = ahead.clone();
            } else if class(row.cell(0)) == Class::Text && above.is_none() {
                widest_note = widest_note.max(filled);
                notes.push(row);
            } else {
                break;
            }
        }
        Ok(heading)
    }
}

/// Whether a row is one of names. `measured` says that the table's data has units.
fn is_words(row: &Row<'_>, corner: usize, under_header: bool, measured: bool) -> bool {
    let count = |kind: Class| row.filled().filter(|cell| class(cell) == kind).count();
    let (first, measures) = (row.cell(corner), count(Class::Measure));
    let mut others = row.cells.iter().skip(corner + 1).filter(|cell| !cell.is_empty());
    let has_blank_costs =
        others.clone().count() > usize::from(!under_header) && others.clone().all(|cell| class(cell) == Class::Blank);
    let has_broken_costs =
        count(Class::Broken) > 0 && (under_header || !others.clone().any(|cell| class(cell).is_wordy()));
    if count(Class::Number) > 0 || has_broken_costs {
        false
    } else if Label::of(first).heads_names() && !(under_header && first.is_empty()) {
        true
    } else if has_blank_costs || count(Class::Money) > 0 {
        false
    } else if under_header {
        first.is_empty() && !measured
            || (measures == 0
                && !others.any(|cell| cell.chars().find(|c| c.is_alphanumeric()).is_some_and(|c| c.is_ascii_digit())))
    } else {
        // `8:00` and `9:00` over plain numbers name the columns.
        measures == 0 || !measured
    }
}

/// Whether a row without numbers is data all the same: the header above it is whole, and it is neither one of units nor
/// a better header.
fn is_data_under(header: &Row<'_>, row: &Row<'_>, corner: usize) -> bool {
    let is_full = |row: &Row<'_>| (corner + 1..header.used()).all(|column| !row.cell(column).is_empty());
    let familiar = |row: &Row<'_>| row.filled().filter(|cell| Label::of(cell).is_familiar()).count();
    let has_corner = !row.cell(corner).is_empty();
    let is_whole = is_full(header) && !repeats(header) && (familiar(header) > 0 || header.cell(corner).is_empty());
    let is_units = row.cells.iter().skip(corner + 1).any(|cell| is_bracketed_or_unit(cell));
    let is_header = is_full(row) && (!has_corner || familiar(row) >= familiar(header).max(1));
    is_whole && !is_units && !is_header
}

/// In a header of two rows, a heading that has nothing under it is that of its column.
fn with_headings_of<'a>(above: Option<&Row<'a>>, mut row: Row<'a>, corner: usize) -> Row<'a> {
    let Some(above) = above.filter(|above| above.line + 1 == row.line && above.filled().count() > 1) else {
        return row;
    };
    for (cell, upper) in row.cells.iter_mut().zip(&above.cells).skip(corner + 1).filter(|pair| pair.0.is_empty()) {
        cell.clone_from(upper);
    }
    row
}

fn repeats(row: &Row<'_>) -> bool {
    row.filled().zip(row.filled().skip(1)).any(|(a, b)| a == b)
}

fn is_bracketed_or_unit(cell: &str) -> bool {
    cell.starts_with(['(', '[']) || is_unit(cell)
}

/// `Mill A` over `Mill B`.
fn starts_alike(row: &Row<'_>, below: &Rows<'_>, corner: usize) -> bool {
    let stem = |row: &Row<'_>| row.cell(corner).rsplit_once(' ').map(|(stem, _)| stem.to_owned());
    stem(row).is_some() && below.sample(1).first().is_some_and(|next| stem(next) == stem(row))
}

/// Whether a row under a header repeats itself, or has only units.
fn gives_units(row: &Row<'_>) -> bool {
    repeats(row) || row.filled().all(is_bracketed_or_unit)
}

pub(crate) fn ignore_row(row: &Row<'_>, reading: &mut Reading) {
    reading.ignores(format_args!("line {} ({})", row.line, quoted(row.filled().next().unwrap_or_default())));
}
