//! Finding the block of numbers in a table, under its title and header and beside its names.

use std::collections::HashSet;
use std::ops::Range;

use super::given_to_column;
use super::heading::{Heading, ignore_row};
use super::labels::Edges;
use super::survey::{Survey, column};
use super::words::{amount_role, heads_names, is_id, is_note, sum_heading, words};
use crate::options::Options;
use crate::reading::part;
use crate::table::cells::{Row, Rows, decimal};
use crate::{Decimal, Error, Question, Reading, Role};

pub(crate) struct Grid<'a> {
    /// The first row of data.
    pub(crate) data: Rows<'a>,
    pub(crate) header: Option<Row<'a>>,
    pub(crate) height: usize,
    /// The column that names the rows.
    pub(crate) name: Option<usize>,
    /// The columns of numbers, each with the role that the user has given it.
    pub(crate) columns: Vec<(usize, Option<Role>)>,
    pub(crate) decimal: Decimal,
}

fn no_numbers(line: u64) -> Error {
    Error::at(line, "no table of numbers follows, and this is no other known format")
}

impl<'a> Grid<'a> {
    pub(crate) fn find(rows: Rows<'a>, options: &Options, reading: &mut Reading) -> Result<Self, Error> {
        let Body { data, mut header, survey } = Body::find(&rows, options, reading)?;
        let top = data.sample(2);
        let line = header.as_ref().map_or(1, |row| row.line);
        let first = top.first().ok_or_else(|| no_numbers(line))?;
        let corner = survey.used.start;
        // R and aligned text leave the corner out, so the header is one cell short.
        if let Some(row) = header.as_mut().filter(|row| row.cells.len() + 1 == first.used()) {
            row.cells.insert(corner.min(row.cells.len()), "".into());
        }
        let edges = Edges { first, second: top.get(1), survey: &survey };
        let roles_said = options.columns.iter().any(|said| said.0 == Role::Name);
        let named = match options.row_names {
            Some(given) => given,
            None if given_to_column(options, header.as_ref(), corner, reading).is_some() => false,
            None => {
                edges.has_row_names(header.as_ref()).or_else(|doubt| if roles_said { Ok(false) } else { Err(doubt) })?
            }
        };
        // A column that has a heading stays, even if all its pairs are forbidden.
        let start = header.as_ref().filter(|_| !named).map_or(corner, |row| corner.min(row.indent()));
        let span = start + usize::from(named)..survey.used.end.max(header.as_ref().map_or(0, Row::used));
        check_widths(data.clone(), header.as_ref().unwrap_or(first), span.end, named.then_some(corner))?;

        let mut grid = Self {
            data,
            header,
            height: survey.height,
            name: named.then_some(corner),
            columns: Vec::new(),
            decimal: Decimal::Point,
        };
        grid.sort_columns(span, &survey, options, reading)?;
        if grid.columns.is_empty() {
            return Err(no_numbers(line));
        }
        grid.decimal =
            decimal(grid.data.clone(), &grid.columns.iter().map(|column| column.0).collect::<Vec<_>>(), options)?;
        Ok(grid)
    }

    /// Empty if there is no header.
    pub(crate) fn heading(&self, column: usize) -> &str {
        self.header.as_ref().map_or("", |header| header.cell(column))
    }

    /// A column as an account names it.
    pub(crate) fn part(&self, column: usize) -> String {
        part("column", self.heading(column), column)
    }

    pub(crate) fn header_line(&self) -> u64 {
        self.header.as_ref().map_or(1, |header| header.line)
    }

    /// Calls `visit` with each row's number and cells, and puts the line on its errors.
    pub(crate) fn for_each_row(
        &self,
        mut visit: impl FnMut(usize, &Row<'a>) -> Result<(), String>,
    ) -> Result<(), Error> {
        let (mut rows, mut row, mut index) = (self.data.clone(), Row::default(), 0);
        while rows.read(&mut row)? {
            visit(index, &row).map_err(|cause| Error::at(row.line, cause))?;
            index += 1;
        }
        Ok(())
    }

    /// Tells the columns of numbers from those of further names, IDs and notes.
    fn sort_columns(
        &mut self,
        span: Range<usize>,
        survey: &Survey<'_>,
        options: &Options,
        reading: &mut Reading,
    ) -> Result<(), Error> {
        let mut may_rename = options.row_names.is_none() && self.name.is_none_or(|name| survey.holds(name).numbers);
        // The first column of text that is neither the names nor notes.
        let mut label = None;
        for index in span.clone() {
            let (given, heading, holds) = (
                given_to_column(options, self.header.as_ref(), index, reading),
                self.heading(index),
                survey.holds(index),
            );
            let is_note = !holds.values() && is_note(heading);
            let is_label = self.header.is_some()
                && holds.only_text()
                && (options.row_names != Some(false) || index > span.start)
                && !holds.blanks;
            let is_id = is_id(heading)
                && options.row_names != Some(false)
                && (self.columns.is_empty() || words(heading).last().is_some_and(|last| last == "id"));
            let takes_over = match given {
                Some(Role::Name) => true,
                Some(Role::Ignore) => false,
                None if is_label && !is_note && may_rename && (self.columns.is_empty() || heads_names(heading)) => {
                    are_names(&self.data, index)?
                }
                None if is_label || is_note || is_id => false,
                _ => {
                    self.columns.push((index, given));
                    continue;
                }
            };
            may_rename &= !takes_over;
            label = label.or(Some(index).filter(|_| is_label && !is_note && !takes_over));
            if let Some(unused) = if takes_over { self.name.replace(index) } else { Some(index) } {
                reading.ignores(self.part(unused));
            }
        }
        if let (Some(name), Some(label)) = (self.name, label)
            && options.columns.is_empty()
            && options.row_names.is_none()
            && !are_names(&self.data, name)?
        {
            let cause = format!("with {} and {} it could be a list of pairs", self.part(name), self.part(label));
            return Err(Error::doubt(self.header_line(), cause, Question::ListOrMatrix));
        }
        if let Some(name) = self.name {
            reading.uses(Role::Name, self.part(name));
        }
        Ok(())
    }
}

/// Whether a column tells all rows apart.
fn are_names(rows: &Rows<'_>, index: usize) -> Result<bool, Error> {
    let mut seen = HashSet::new();
    Ok(column(rows, index)?.into_iter().all(|name| !name.is_empty() && seen.insert(name)))
}

/// The rows of data, and their header if they have one.
struct Body<'a> {
    data: Rows<'a>,
    header: Option<Row<'a>>,
    survey: Survey<'a>,
}

impl<'a> Body<'a> {
    fn find(rows: &Rows<'a>, options: &Options, reading: &mut Reading) -> Result<Self, Error> {
        let Heading { header, mut skipped, data } = Heading::find(rows, options.are_amounts)?;
        let mut below = data.clone();
        let first = below.next()?.ok_or_else(|| no_numbers(header.as_ref().map_or(1, |row| row.line)))?;
        if let Some(row) = header.as_ref().filter(|row| row.used() > first.cells.len() && row.filled().count() > 2) {
            return Err(Error::at(
                first.line,
                format_args!("the row has {} cells, but the header has {}", first.cells.len(), row.used()),
            ));
        }
        let survey = Survey::of(data.clone())?;
        let heads_columns = |row: &Row<'_>| {
            let lone_title = row.used() <= survey.used.start + 1 && survey.used.len() > 1;
            options.header != Some(false)
                && !lone_title
                && row.cells.len() + 1 >= first.used().min(survey.used.end)
                && row.used() <= first.cells.len()
        };
        let (header, title) = if header.as_ref().is_some_and(heads_columns) { (header, None) } else { (None, header) };
        skipped.extend(title);
        for row in &skipped {
            ignore_row(row, reading);
            if let Some(header) = header
                .as_ref()
                .filter(|header| row.line < header.line && row.used() == header.used() && row.filled().count() > 1)
            {
                reading.warns(format_args!(
                    "lines {} and {} both have only words, and the second was read as the header",
                    row.line, header.line
                ));
            }
        }
        let first_is_header = match options.header {
            _ if header.is_some() => false,
            Some(given) => given,
            None => {
                Edges { first: &first, second: below.clone().next()?.as_ref(), survey: &survey }.is_header(reading)?
            }
        };
        Ok(if first_is_header {
            Self { survey: Survey::of(below.clone())?, data: below, header: Some(first) }
        } else {
            Self { data, header, survey }
        })
    }
}

/// Finds the first row that is longer than `model`, or too short to reach column `end`.
fn check_widths(mut rows: Rows<'_>, model: &Row<'_>, end: usize, name: Option<usize>) -> Result<(), Error> {
    let (mut row, expected) = (Row::default(), model.cells.len().min(end));
    let mut short = None;
    while rows.read(&mut row)? {
        let fault = |found: usize| {
            Error::at(row.line, format_args!("the row has {found} cells, but line {} has {expected}", model.line))
        };
        // A margin's row often stops short of the corner that it shares with a margin's column.
        let in_margin = |name: usize| amount_role(row.cell(name)).is_some() || sum_heading(row.cell(name)).is_some();
        if row.cells.len() + 1 == end && name.is_some_and(in_margin) {
            continue;
        }
        if row.used() > expected || row.cells.len() < expected {
            return Err(fault(if row.used() > expected { row.used() } else { row.cells.len() }));
        } else if row.cells.len() < end {
            short.get_or_insert_with(|| fault(row.cells.len()));
        }
    }
    short.map_or(Ok(()), Err)
}
