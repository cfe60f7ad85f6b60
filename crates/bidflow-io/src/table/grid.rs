//! Finding the block of numbers in a table, under its title and header and beside its row names.

use std::borrow::Cow;
use std::ops::Range;

use super::dialect::{self, is_number};
use super::headings::keyword;
use super::rows::{Row, Rows};
use crate::number::Value;
use crate::options::Options;
use crate::{Decimal, Error};

/// The most rows above the data.
pub(super) const MOST_HEADING_ROWS: usize = 20;
/// Headings that mark a column as names even if it holds numbers.
const NAME_HEADINGS: &[&str] = &[
    "", "id", "name", "names", "label", "index", "row", "no", "nr", "number", "node", "point", "worker", "workers",
    "agent", "person", "employee", "source",
];

pub(super) struct Grid<'a> {
    /// The first row of data.
    data: Rows<'a>,
    /// The cells of a row that hold numbers.
    pub(super) columns: Range<usize>,
    pub(super) height: usize,
    /// The headings of `columns`.
    pub(super) header: Option<Vec<String>>,
    /// Whether the cell before `columns` names the row.
    named: bool,
    decimal: Decimal,
}

/// What one pass over the data finds.
struct Extent {
    /// From the first to the last column that any row uses.
    used: Range<usize>,
    height: usize,
}

impl Extent {
    fn of(mut rows: Rows<'_>) -> Result<Self, Error> {
        let (mut row, mut used, mut height) = (Row::default(), Range { start: usize::MAX, end: 0 }, 0);
        while rows.read(&mut row)? {
            used.start = used.start.min(row.cells.iter().take_while(|cell| cell.is_empty()).count());
            used.end = used.end.max(row.used());
            height += 1;
        }
        Ok(Self { used, height })
    }
}

fn is_total(name: &str) -> bool {
    ["total", "totals", "grandtotal", "sum"].contains(&keyword(name).as_str())
}

fn is_text(cell: &str) -> bool {
    !cell.is_empty() && !is_number(cell)
}

/// Whether the cells are at least `least` integers that count up by one; if so, the first.
fn counts_up<'c>(mut cells: impl Iterator<Item = &'c str>, least: usize) -> Option<i64> {
    let first: i64 = cells.next()?.parse().ok()?;
    let last =
        cells.try_fold(first, |last, cell| cell.parse().ok().filter(|&next| Some(next) == last.checked_add(1)))?;
    (last - first + 1 >= least as i64).then_some(first)
}

fn column<'a>(rows: &Rows<'a>, index: usize) -> Result<Vec<Cow<'a, str>>, Error> {
    let (mut rows, mut row, mut cells) = (rows.clone(), Row::default(), Vec::new());
    while rows.read(&mut row)? {
        cells.push(row.cells.get(index).cloned().unwrap_or_default());
    }
    Ok(cells)
}

/// Moves past the titles and a header of words, and returns the last such row.
fn skip_headings<'a>(rows: &mut Rows<'a>) -> Result<Option<Row<'a>>, Error> {
    let (mut ahead, mut last, mut widest_note) = (rows.clone(), None::<Row<'a>>, 0);
    for _ in 0..MOST_HEADING_ROWS {
        let Some(row) = ahead.next()? else { break };
        let (filled, words) = (row.filled().count(), row.filled().filter(|cell| is_text(cell)).count());
        let under_header =
            last.as_ref().is_some_and(|last| last.filled().count() > 1 && last.cells.len() + 1 >= row.cells.len());
        // A name alone under a header is a row of forbidden pairs; a note such as `Year,2024` is part of the title.
        if words == filled && filled > widest_note && !(filled == 1 && under_header) {
            // A row that repeats itself under a header as full gives units, not names.
            let repeats = row.filled().zip(row.filled().skip(1)).any(|(a, b)| a == b);
            let units = repeats && last.as_ref().is_some_and(|last| last.filled().count() >= filled);
            (*rows, last) = (ahead.clone(), if units { last } else { Some(row) });
        } else if is_text(row.cell(0)) && !under_header {
            widest_note = widest_note.max(filled);
        } else {
            break;
        }
    }
    Ok(last)
}

impl<'a> Grid<'a> {
    pub(super) fn find(mut data: Rows<'a>, options: &Options) -> Result<Self, Error> {
        let heading = skip_headings(&mut data)?;
        let no_numbers = Error::at(
            heading.as_ref().map_or(1, |row| row.line),
            "no table of numbers follows, and this is no other known format",
        );
        let mut below = data.clone();
        let Some(first) = below.next()? else { return Err(no_numbers) };
        let mut extent = Extent::of(data.clone())?;
        let corner = extent.used.start;
        let heads_columns = |row: &Row<'_>| {
            let lone_title = row.used() <= corner + 1 && extent.used.len() > 1;
            !lone_title && row.cells.len() + 1 >= first.used().min(extent.used.end) && row.used() <= first.cells.len()
        };
        if let Some(row) = heading.as_ref().filter(|row| row.used() > first.cells.len() && row.filled().count() > 2) {
            return Err(Error::at(
                first.line,
                format_args!("the row has {} cells, but the header has {}", first.cells.len(), row.used()),
            ));
        }
        let mut header = heading.filter(|row| options.header != Some(false) && heads_columns(row));
        let mut names = column(&data, corner)?;
        let first_is_header = match options.header {
            _ if header.is_some() => false,
            Some(given) => given,
            None => is_header_of_numbers(&first, &names, &extent)?,
        };
        if first_is_header {
            (header, data) = (Some(first.clone()), below);
            names.remove(0);
            extent.height -= 1;
        }
        if extent.height == 0 {
            return Err(no_numbers);
        }
        // R and aligned text leave the corner out, so the header is one cell short.
        let width = data.clone().next()?.map_or(0, |row| row.used());
        if let Some(row) = header.as_mut().filter(|row| row.cells.len() + 1 == width) {
            row.cells.insert(corner.min(row.cells.len()), "".into());
        }
        let named = match options.row_names {
            Some(given) => given,
            None => has_row_names(header.as_ref(), &names, &extent)?,
        };
        // A column that has a heading stays, even if all its pairs are forbidden.
        let start = header
            .as_ref()
            .filter(|_| !named)
            .map_or(corner, |row| corner.min(row.cells.iter().take_while(|cell| cell.is_empty()).count()));
        let columns = start + usize::from(named)..extent.used.end.max(header.as_ref().map_or(0, Row::used));
        if columns.is_empty() {
            return Err(no_numbers);
        }
        check_widths(data.clone(), header.as_ref().unwrap_or(&first), columns.end)?;
        let decimal = dialect::decimal(data.clone(), &columns.clone().collect::<Vec<_>>(), options)?;
        if named && options.row_names.is_none() && names.last().is_some_and(|name| is_total(name)) {
            let mut rows = data.clone();
            let line = std::iter::from_fn(|| rows.next().ok()?).last().map_or(1, |row| row.line);
            let cause = "the last row could hold sums, which must be removed, or be a row like the others".into();
            return Err(Error::Ambiguous { line, cause, settings: "--row-names yes" });
        } else if let Some(row) = header
            .as_ref()
            .filter(|row| options.header.is_none() && columns.len() > 1 && is_total(row.cell(columns.end - 1)))
        {
            let cause = "the last column could hold sums, which must be removed, or be a column like the others".into();
            return Err(Error::Ambiguous { line: row.line, cause, settings: "--header yes" });
        }
        let header = header.map(|row| columns.clone().map(|column| row.cell(column).to_owned()).collect());
        Ok(Self { data, columns, height: extent.height, header, named, decimal })
    }

    pub(super) fn is_named(&self) -> bool {
        self.named
    }

    #[inline]
    pub(super) fn number(&self, cell: &str, what: &str, allowed: f64) -> Result<Value, String> {
        dialect::read_number(cell, self.decimal, what, allowed)
    }

    /// Calls `visit` with each row's numeric cells and its line. Returns the rows' names with their lines.
    pub(super) fn for_each_row(
        &self,
        mut visit: impl FnMut(&[Cow<'a, str>], u64) -> Result<(), String>,
    ) -> Result<Option<Vec<(String, u64)>>, Error> {
        let (mut rows, mut row, mut names) = (self.data.clone(), Row::default(), Vec::new());
        while rows.read(&mut row)? {
            visit(&row.cells[self.columns.clone()], row.line).map_err(|cause| Error::at(row.line, cause))?;
            if self.named {
                names.push((row.cell(self.columns.start - 1).to_owned(), row.line));
            }
        }
        Ok(self.named.then_some(names))
    }
}

/// Finds the first row that is longer than `model`, or too short to reach column `end`.
fn check_widths(mut rows: Rows<'_>, model: &Row<'_>, end: usize) -> Result<(), Error> {
    let (mut row, expected) = (Row::default(), model.cells.len().min(end));
    let mut short = None;
    while rows.read(&mut row)? {
        let fault = |found: usize| {
            Error::at(row.line, format_args!("the row has {found} cells, but line {} has {expected}", model.line))
        };
        if row.used() > expected || row.cells.len() < expected {
            return Err(fault(if row.used() > expected { row.used() } else { row.cells.len() }));
        } else if row.cells.len() < end {
            short.get_or_insert_with(|| fault(row.cells.len()));
        }
    }
    short.map_or(Ok(()), Err)
}

/// Whether a first row with numbers in it names the columns. `names` is the first column, from that row down.
fn is_header_of_numbers(first: &Row<'_>, names: &[Cow<'_, str>], extent: &Extent) -> Result<bool, Error> {
    let corner = first.cell(extent.used.start);
    let names_below = names.len() > 1 && names[1..].iter().all(|name| is_text(name));
    let rest = || (extent.used.start + 1..extent.used.end).map(|column| first.cell(column));
    if names_below && corner.is_empty() {
        return Ok(true);
    }
    let width = extent.used.len();
    let doubtful = if names_below {
        let is_label = NAME_HEADINGS.contains(&keyword(corner).as_str()) || corner.contains(['/', '\\']);
        is_label || (counts_up(rest(), 3).is_some() && extent.height == width)
    } else if corner.is_empty() || is_text(corner) {
        counts_up(rest(), 2).is_some() && counts_up(names[1..].iter().map(AsRef::as_ref), 2).is_some()
    } else {
        counts_up(first.filled(), 3).is_some_and(|start| start == 0 || start >= 100) && extent.height == width + 1
    };
    if doubtful {
        let cause = "the first row could be the columns' names or a row of costs".into();
        let settings = if names_below || is_number(corner) {
            "--header yes or --header no"
        } else {
            "--header and --row-names, each yes or no"
        };
        return Err(Error::Ambiguous { line: first.line, cause, settings });
    }
    Ok(false)
}

fn has_row_names(header: Option<&Row<'_>>, names: &[Cow<'_, str>], extent: &Extent) -> Result<bool, Error> {
    if extent.used.len() == 1 && names.iter().any(|name| is_number(name)) {
        return Ok(false);
    } else if names.iter().all(|name| is_text(name)) {
        return Ok(true);
    }
    let Some(header) = header else { return Ok(false) };
    let corner = header.cell(extent.used.start);
    if NAME_HEADINGS.contains(&keyword(corner).as_str()) || corner.contains(['/', '\\']) {
        return Ok(true);
    }
    if counts_up(names.iter().map(AsRef::as_ref), 3).is_some() && extent.used.len() == extent.height + 1 {
        let cause = "the first column could be the rows' names or a column of numbers".into();
        return Err(Error::Ambiguous { line: header.line, cause, settings: "--row-names yes or --row-names no" });
    }
    Ok(false)
}
