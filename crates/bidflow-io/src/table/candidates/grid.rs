//! Finding the block of numbers in a table, under its title and header and beside its names.

use std::ops::Range;

use super::edges::Edges;
use super::said;
use crate::options::Options;
use crate::reading::part;
use crate::table::cells::{Row, Rows, decimal, is_date};
use crate::table::companion;
use crate::table::evidence::Evidence::{Cells, Hint, OtherFile, Said};
use crate::table::evidence::{Support, weigh};
use crate::table::label::Label;
use crate::table::regions::{Heading, MOST_HEADING_ROWS, Survey, are_names, as_ids, column, ignore_row};
use crate::table::vocabulary::Sense;
use crate::{Decimal, Error, Names, Question, Reading, Role};

/// The columns that are read in full to see whether they hold names, which bounds the passes.
const MOST_TRIED: usize = 16;

pub(crate) struct Grid<'a> {
    /// The first row of data.
    pub(crate) data: Rows<'a>,
    pub(crate) header: Option<Row<'a>>,
    pub(crate) height: usize,
    /// The column that names the rows.
    pub(crate) name: Option<usize>,
    /// The columns of numbers, each with the role that the user has given it.
    pub(crate) columns: Vec<(usize, Option<Role>)>,
    /// The other columns of text.
    pub(crate) labels: Vec<usize>,
    pub(crate) decimal: Decimal,
}

fn no_numbers(rows: &Rows<'_>, line: u64) -> Error {
    match rows.sample(MOST_HEADING_ROWS).iter().find(|row| row.filled().any(is_date)) {
        Some(row) => Error::at(row.line, "the table has dates and no numbers, and dates are no costs"),
        None => Error::at(line, "no table of numbers follows, and this is no other known format"),
    }
}

impl<'a> Grid<'a> {
    /// `known` are the names that a table of amounts should have.
    pub(crate) fn find(
        rows: Rows<'a>,
        options: &Options,
        known: Option<&Names>,
        reading: &mut Reading,
    ) -> Result<Self, Error> {
        let Body { data, mut header, survey } = Body::find(&rows, options, reading)?;
        let top = data.sample(2);
        let line = header.as_ref().map_or(1, |row| row.line);
        let first = top.first().ok_or_else(|| no_numbers(&rows, line))?;
        let corner = survey.used.start;
        // R and aligned text leave the corner out, so the header is one cell short.
        if let Some(row) = header.as_mut().filter(|row| row.cells.len() + 1 == first.used()) {
            row.cells.insert(corner.min(row.cells.len()), "".into());
        }
        if let Some(row) = &header {
            (0..row.used()).try_for_each(|at| row.name(at).map(drop)).map_err(|cause| Error::at(row.line, cause))?;
        }
        let end = survey.used.end.max(header.as_ref().map_or(0, Row::used));
        let said: Vec<_> = (0..end).map(|column| said::of_column(options, header.as_ref(), column, reading)).collect();
        let for_first = match options.row_names {
            Some(given) => Support::NONE.and(Said, given),
            None if said.get(corner).is_some_and(Option::is_some) => Support::NONE,
            None => Edges { first, second: top.get(1), survey: &survey, options }.for_row_names(header.as_ref()),
        };
        let (height, labels, columns) = (survey.height, Vec::new(), Vec::new());
        let mut grid = Self { data, header, height, name: None, columns, labels, decimal: Decimal::Point };
        let is_backed = grid.choose_names(&survey, for_first, &said, options, known)?;
        check_widths(grid.data.clone(), grid.header.as_ref().unwrap_or(first), end, grid.name)?;

        // A first column of names that has lost to another is no column of numbers. One that has a heading and no cell
        // stays, with all its pairs forbidden.
        let start = if for_first.reaches(Cells) {
            corner
        } else {
            grid.header.as_ref().map_or(corner, |row| corner.min(row.indent()))
        };
        grid.sort_columns(start..end, &survey, (for_first.reaches(Cells), &said), options, reading)?;
        if grid.columns.is_empty() {
            return Err(no_numbers(&rows, line));
        } else if !is_backed && options.columns.is_empty() && options.row_names.is_none() {
            grid.check_not_pairs()?;
        }
        let numeric: Vec<usize> = grid.columns.iter().map(|column| column.0).collect();
        grid.decimal = decimal(grid.data.clone(), &numeric, options)?;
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

    /// Chooses the column of names. Returns whether another file or the user backs it.
    fn choose_names(
        &mut self,
        survey: &Survey<'_>,
        for_first: Support,
        said: &[Option<Role>],
        options: &Options,
        known: Option<&Names>,
    ) -> Result<bool, Error> {
        let mut candidates: Vec<_> = (0..said.len())
            .filter(|&at| said[at] == Some(Role::Name))
            .map(|at| (at, Support::NONE.and(Said, 2)))
            .collect();
        let is_open = self.header.is_some() && options.row_names.is_none() && survey.used.len() > 1;
        let could_be = |&index: &usize| {
            let label = Label::of(self.heading(index));
            let is_numbered = label.is_id() || (known.is_some() && label.amount_role().is_none());
            said[index].is_none() && !label.has(&[Sense::Note]) && (survey.holds(index).only_text() || is_numbered)
        };
        let mut for_first = for_first;
        for index in survey.used.clone().filter(|index| is_open && could_be(index)).take(MOST_TRIED) {
            let (cells, label) = (column(&self.data, index)?, Label::of(self.heading(index)));
            let names = || cells.iter().map(AsRef::as_ref);
            let elsewhere = match known {
                _ if !are_names(&cells[..cells.len() - usize::from(cells.len() > 1)]) => continue,
                Some(known) => among_known(known, &label, names()),
                None => [0, 1]
                    .map(|side| companion::support(options, side, self.heading(index), names()))
                    .into_iter()
                    .max()
                    .unwrap_or_default(),
            };
            let is_text = survey.holds(index).only_text() && !survey.holds(index).blanks && !names().any(is_date);
            if index == survey.used.start {
                for_first = for_first + elsewhere;
            } else if are_names(&cells) || elsewhere.reaches(OtherFile) {
                let own = if is_text { 2 } else { u8::from(label.is_id() && as_ids(names()).is_some()) };
                candidates.push((index, elsewhere.and(Cells, own).and(Hint, own > 0 && label.could_head_names())));
            }
        }
        let is_backed = candidates.iter().any(|other| other.1.reaches(OtherFile)) || for_first.reaches(OtherFile);
        if for_first.answer().is_none() && !is_backed {
            let cause = "the first column could be the rows' names or a column of numbers";
            return Err(Error::doubt(self.header_line(), cause, Question::RowNames));
        }
        candidates.insert(0, (survey.used.start, for_first));
        // Columns that all tell the rows apart give the same problem.
        self.name = weigh(candidates, |_, _| true).unwrap_or_default();
        Ok(is_backed)
    }

    /// Tells the columns of numbers from those of further names, IDs and notes.
    fn sort_columns(
        &mut self,
        span: Range<usize>,
        survey: &Survey<'_>,
        (first_has_names, said): (bool, &[Option<Role>]),
        options: &Options,
        reading: &mut Reading,
    ) -> Result<(), Error> {
        let mut tried = 0;
        for index in span.clone().filter(|&index| Some(index) != self.name) {
            let (label, holds) = (Label::of(self.heading(index)), survey.holds(index));
            let is_note = !holds.values() && label.has(&[Sense::Note]);
            let is_label = self.header.is_some()
                && holds.only_text()
                && (options.row_names != Some(false) || index > span.start)
                && !holds.blanks;
            let is_id = label.is_id() && options.row_names != Some(false) && {
                tried += 1;
                self.columns.is_empty()
                    || label.words.last().is_some_and(|last| last == "id")
                    || (tried <= MOST_TRIED && as_ids(column(&self.data, index)?.iter().map(AsRef::as_ref)).is_some())
            };
            let has_lost = first_has_names && index == span.start;
            match said[index] {
                None if is_label || is_note || is_id || has_lost => reading.ignores(self.part(index)),
                Some(Role::Ignore | Role::Name) => reading.ignores(self.part(index)),
                role => self.columns.push((index, role)),
            }
            if is_label && !is_note && said[index].is_none() && self.labels.len() < MOST_TRIED {
                self.labels.push(index);
            }
        }
        if let Some(name) = self.name {
            reading.uses(Role::Name, self.part(name));
            reading.headings.push((Role::Name, self.heading(name).into()));
        }
        Ok(())
    }

    /// A matrix's names do not repeat. If they do beside another column of text, the two may make pairs.
    fn check_not_pairs(&self) -> Result<(), Error> {
        match (self.name, self.labels.first()) {
            (Some(name), Some(&label)) if !are_names(&column(&self.data, name)?) => {
                let cause = format!("with {} and {} it could be a list of pairs", self.part(name), self.part(label));
                Err(Error::doubt(self.header_line(), cause, Question::ListOrMatrix))
            }
            _ => Ok(()),
        }
    }
}

/// What speaks for a column holding names that the problem has: all of them or most, and under the same heading.
fn among_known<'c>(known: &Names, label: &Label<'_>, cells: impl Iterator<Item = &'c str> + Clone) -> Support {
    let (count, found) = (cells.clone().count(), cells.filter(|cell| known.find(cell).is_some()).count());
    let recurs = !label.words.is_empty() && Label::of(known.heading()).words == label.words;
    let more = u8::from(found == count) + u8::from(recurs) + u8::from(label.could_head_names());
    Support::NONE.and(OtherFile, if 2 * found > count { 1 + more } else { 0 })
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
        let first = below.next()?.ok_or_else(|| no_numbers(rows, header.as_ref().map_or(1, |row| row.line)))?;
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
            None => Edges { first: &first, second: below.clone().next()?.as_ref(), survey: &survey, options }
                .is_header(reading)?,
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
        let in_margin = |name: usize| Label::of(row.cell(name)).names_a_margin();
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
