//! Whether numbers in a table's first row and first column are names.

use super::survey::{Survey, as_ids, counts_up};
use super::words::{heads_names, is_id, is_subject, words};
use crate::table::cells::{Class, Row, class, is_number};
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
        let names_below = self.survey.first_column.len() > 1
            && self.rest_of_column().all(|name| !name.is_empty() && !is_number(name))
            && !self.rest_of_column().all(|name| matches!(class(name), Class::Blank | Class::Money));
        let both_count_up = counts_up(self.rest_of_row(), 2).is_some() && counts_up(self.rest_of_column(), 2).is_some();
        let doubtful = match class(corner) {
            Class::Empty if names_below => return Ok(true),
            _ if names_below => {
                self.heads_the_names(corner)
                    || (counts_up(self.rest_of_row(), 3).is_some() && survey.height == survey.used.len())
            }
            Class::Empty => {
                let ids = as_ids(self.rest_of_row()).zip(as_ids(self.rest_of_column()));
                let has_empty_diagonal = self.second.is_some_and(|row| row.cell(survey.used.start + 1).is_empty());
                let from_zero = both_count_up && self.first.cell(survey.used.start + 1) == "0";
                if from_zero || (ids.is_some() && survey.empty_cells == 1) {
                    if !from_zero {
                        reading.warns("the corner is empty, so the first row and column were read as names; --header no reads them as costs");
                    }
                    return Ok(true);
                }
                both_count_up
                    || (!has_empty_diagonal
                        && ids.is_some_and(|(cols, rows)| {
                            [cols, rows].iter().all(|ids| ids.len() > 2 && ids.is_sorted())
                        }))
            }
            Class::Number => {
                counts_up(self.first.filled(), 3).is_some_and(|start| start == 0 || start >= LEAST_USUAL_ID as i64)
                    && survey.height == survey.used.len() + 1
            }
            Class::Text => {
                both_count_up || (as_ids(self.rest_of_row()).is_some() && (is_id(corner) || heads_names(corner)))
            }
            _ => false,
        };
        if doubtful {
            let question =
                if names_below || is_number(corner) { Question::Header } else { Question::HeaderAndRowNames };
            return Err(Error::doubt(
                self.first.line,
                "the first row could be the columns' names or a row of costs",
                question,
            ));
        }
        Ok(false)
    }

    /// `Name` over any names, or `Class` over `Class A`.
    fn heads_the_names(&self, corner: &str) -> bool {
        let is_stem = self
            .rest_of_column()
            .all(|name| name.strip_prefix(corner).is_some_and(|rest| rest.starts_with(|c: char| !c.is_alphabetic())));
        let numbered =
            as_ids(self.rest_of_row()).is_some_and(|ids| ids.is_sorted() || ids.iter().all(|&id| id >= LEAST_USUAL_ID));
        heads_names(corner)
            || is_id(corner)
            || (is_stem && corner.chars().count() > 1)
            || (is_subject(corner) && numbered)
    }

    /// Whether the first column names the rows. The edges are those below the header.
    pub(super) fn has_row_names(&self, header: Option<&Row<'_>>) -> Result<bool, Error> {
        let (survey, holds) = (self.survey, self.survey.holds(self.survey.used.start));
        let names = || self.survey.first_column.iter().map(AsRef::as_ref);
        if survey.used.len() == 1 && holds.values() {
            return Ok(false);
        } else if !holds.numbers && holds.text {
            return Ok(true);
        }
        let corner = header.map(|header| header.cell(survey.used.start));
        let has_units = |column: usize| survey.holds(column).measures || survey.holds(column).money;
        // `8:00` beside plain numbers is a name, and so is the `X` of a single row.
        let are_odd_names = !holds.numbers
            && !holds.money
            && names().all(|name| !name.is_empty())
            && if holds.measures {
                !survey.used.clone().skip(1).any(has_units)
            } else {
                survey.height == 1 && self.survey.first_column[0] == "X"
            };
        if are_odd_names || corner.is_some_and(|corner| heads_names(corner) || is_id(corner)) {
            return Ok(true);
        }
        let Some(header) = header else { return Ok(false) };
        let is_square_without = counts_up(names(), 3).is_some() && survey.used.len() == survey.height + 1;
        if is_square_without || as_ids(names()).is_some_and(|ids| self.stand_out(&ids, header)) {
            return Err(Error::doubt(
                header.line,
                "the first column could be the rows' names or a column of numbers",
                Question::RowNames,
            ));
        }
        Ok(false)
    }

    /// Whether a first column that could be IDs is unlike the others, in its heading or in the size of its numbers.
    fn stand_out(&self, ids: &[u64], header: &Row<'_>) -> bool {
        let stems: Vec<_> = self.survey.used.clone().take(4).map(|column| words(header.cell(column))).collect();
        let share_a_stem = stems.len() > 2 && stems[1..].iter().all(|words| words.len() > 1 && words[0] == stems[1][0]);
        let is_other = stems[0].len() == 1 && share_a_stem && stems[0][0] != stems[1][0];
        let least = ids.iter().copied().min().unwrap_or_default();
        let is_above = least >= LEAST_USUAL_ID
            && self.rest_of_row().all(|cell| cell.parse::<f64>().is_ok_and(|cost| ID_GAP * cost.abs() < least as f64));
        is_other
            || (is_subject(header.cell(self.survey.used.start))
                && (is_above || counts_up(self.survey.first_column.iter().map(AsRef::as_ref), 3).is_some()))
    }
}
