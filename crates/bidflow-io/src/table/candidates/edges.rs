//! What speaks for numbers in a table's first row and first column being names.

use crate::options::Options;
use crate::table::cells::{Class, Row, class, is_number};
use crate::table::companion;
use crate::table::evidence::Evidence::{Cells, Hint};
use crate::table::evidence::Support;
use crate::table::label::Label;
use crate::table::regions::{Survey, as_ids, counts_up};
use crate::{Error, Question, Reading};

/// Numbers of rooms, staff and stores mostly start here or higher.
const LEAST_USUAL_ID: u64 = 100;
/// A first column this many times above the first row's other numbers is not of their kind.
const ID_GAP: f64 = 10.0;

/// The first row and column of a table's data.
pub(super) struct Edges<'r, 'a> {
    pub(super) first: &'r Row<'a>,
    pub(super) second: Option<&'r Row<'a>>,
    pub(super) survey: &'r Survey<'a>,
    pub(super) options: &'r Options,
}

/// A line of names without those of the margins at its end, and whether it had any.
fn without_margins<'c>(cells: impl Iterator<Item = &'c str>) -> (Vec<&'c str>, bool) {
    let mut cells: Vec<&str> = cells.collect();
    let margins = cells.iter().rev().take_while(|cell| Label::of(cell).names_a_margin()).count();
    cells.truncate(cells.len() - margins);
    (cells, margins > 0)
}

/// Names that only may be such are so if another file has them too.
fn hinted(is_hinted: bool, names: &[&str], options: &Options) -> Support {
    let known = |side: usize| companion::support(options, side, "", names.iter().copied());
    if is_hinted { known(0).max(known(1)).and(Hint, true) } else { Support::NONE }
}

impl Edges<'_, '_> {
    fn rest_of_row(&self) -> impl Iterator<Item = &str> + Clone {
        (self.survey.used.start + 1..self.survey.used.end).map(|column| self.first.cell(column))
    }

    fn rest_of_column(&self) -> impl Iterator<Item = &str> + Clone {
        self.survey.first_column.iter().skip(1).map(AsRef::as_ref)
    }

    /// Whether a first row with numbers in it names the columns.
    pub(super) fn is_header(&self, reading: &mut Reading) -> Result<bool, Error> {
        let (survey, corner) = (self.survey, self.first.cell(self.survey.used.start));
        let ((row, row_has_margin), (column, _)) =
            (without_margins(self.rest_of_row()), without_margins(self.rest_of_column()));
        let names_below = survey.first_column.len() > 1
            && self.rest_of_column().all(|name| !name.is_empty() && !is_number(name))
            && !self.rest_of_column().all(|name| matches!(class(name), Class::Blank | Class::Money));
        let both_count_up =
            |least: usize| [&row, &column].iter().all(|line| counts_up(line.iter().copied(), least).is_some());
        let [row_ids, column_ids] = [&row, &column].map(|line| as_ids(line.iter().copied()));
        let heads_a_margin = row_has_margin && row_ids.is_some() && survey.holds(survey.used.end - 1).values();
        // pandas heads a series that has no name with a 0.
        let heads_a_series = self.options.are_amounts && corner.is_empty() && row == ["0"];
        let (fits, is_hinted) = match class(corner) {
            Class::Empty if names_below => (true, false),
            _ if names_below => {
                let is_square_without =
                    counts_up(row.iter().copied(), 3).is_some() && survey.height == survey.used.len();
                (false, self.heads_the_names(corner) || is_square_without)
            }
            Class::Empty => {
                let ids = row_ids.zip(column_ids);
                let has_empty_diagonal = self.second.is_some_and(|row| row.cell(survey.used.start + 1).is_empty());
                let are_numbered = both_count_up(3) || (both_count_up(2) && row[0] == "0");
                let has_only_the_corner = ids.is_some() && survey.empty_cells == 1;
                if has_only_the_corner && !are_numbered {
                    reading.warns("the corner is empty, so the first row and column were read as names; --header no reads them as costs");
                }
                let are_sorted =
                    ids.is_some_and(|ids| [ids.0, ids.1].iter().all(|ids| ids.len() > 2 && ids.is_sorted()));
                (are_numbered || has_only_the_corner, both_count_up(2) || (!has_empty_diagonal && are_sorted))
            }
            Class::Number => {
                let start = counts_up(self.first.filled(), 3);
                let starts_as_ids = start.is_some_and(|start| start == 0 || start >= LEAST_USUAL_ID as i64);
                (false, starts_as_ids && survey.height == survey.used.len() + 1)
            }
            Class::Text => (both_count_up(2), row_ids.is_some() && Label::of(corner).could_head_names()),
            _ => (false, false),
        };
        let support = hinted(is_hinted, &row, self.options).and(Cells, fits || heads_a_margin || heads_a_series);
        support.answer().ok_or_else(|| {
            let question =
                if names_below || is_number(corner) { Question::Header } else { Question::HeaderAndRowNames };
            Error::doubt(self.first.line, "the first row could be the columns' names or a row of costs", question)
        })
    }

    /// `Name` over any names, or `Class` over `Class A`.
    fn heads_the_names(&self, corner: &str) -> bool {
        let is_stem = self
            .rest_of_column()
            .all(|name| name.strip_prefix(corner).is_some_and(|rest| rest.starts_with(|c: char| !c.is_alphabetic())));
        let numbered =
            as_ids(self.rest_of_row()).is_some_and(|ids| ids.is_sorted() || ids.iter().all(|&id| id >= LEAST_USUAL_ID));
        let label = Label::of(corner);
        label.heads_names()
            || label.is_id()
            || (is_stem && corner.chars().count() > 1)
            || (label.is_subject() && numbered)
    }

    /// What speaks for the first column naming the rows. The edges are those below the header.
    pub(super) fn for_row_names(&self, header: Option<&Row<'_>>) -> Support {
        let (survey, holds) = (self.survey, self.survey.holds(self.survey.used.start));
        if survey.used.len() == 1 && holds.values() {
            return Support::NONE;
        } else if !holds.numbers && holds.text {
            // As much as text in any other column, and more for being first.
            return Support::NONE.and(Cells, 3);
        }
        let (names, ends_in_a_margin) = without_margins(survey.first_column.iter().map(AsRef::as_ref));
        let has_units = |column: usize| survey.holds(column).measures || survey.holds(column).money;
        // `8:00` beside plain numbers is a name, and so is the `X` of a single row.
        let are_odd_names = !holds.numbers
            && !holds.money
            && !names.contains(&"")
            && if holds.measures { !survey.used.clone().skip(1).any(has_units) } else { names == ["X"] };
        let Some(header) = header else { return Support::NONE.and(Cells, are_odd_names || ends_in_a_margin) };
        let corner = Label::of(header.cell(survey.used.start));
        let counts = |least: usize| counts_up(names.iter().copied(), least);
        let (headings, _) = without_margins(header.cells.iter().skip(survey.used.start + 1).map(AsRef::as_ref));
        let numbers_both = counts(2).is_some()
            && counts_up(headings.into_iter(), 2).is_some()
            && !corner.words.iter().all(|word| is_number(word));
        let is_numbered = numbers_both || (corner.is_subject() && matches!(counts(3), Some(0 | 1)));
        let is_square_without = counts(3).is_some() && survey.used.len() == survey.height + 1;
        let stand_out = as_ids(names.iter().copied()).is_some_and(|ids| self.stand_out(&ids, header));
        let is_headed_so = corner.heads_names() || corner.is_id();
        hinted(is_square_without || stand_out || (corner.is_subject() && counts(3).is_some()), &names, self.options)
            .and(Cells, are_odd_names || ends_in_a_margin || is_numbered || is_headed_so)
    }

    /// Whether a first column that could be IDs is unlike the others, in its heading or in the size of its numbers.
    fn stand_out(&self, ids: &[u64], header: &Row<'_>) -> bool {
        let labels: Vec<_> = self.survey.used.clone().take(4).map(|column| Label::of(header.cell(column))).collect();
        let share_a_stem = labels.len() > 2
            && labels[1..].iter().all(|label| label.words.len() > 1 && label.words[0] == labels[1].words[0]);
        let is_other = labels[0].words.len() == 1 && share_a_stem && labels[0].words[0] != labels[1].words[0];
        let least = ids.iter().copied().min().unwrap_or_default();
        let is_above = least >= LEAST_USUAL_ID
            && self.rest_of_row().all(|cell| cell.parse::<f64>().is_ok_and(|cost| ID_GAP * cost.abs() < least as f64));
        is_other || (labels[0].is_subject() && is_above)
    }
}
