//! Telling a list of pairs or arcs from a matrix, where no headings say `from` and `to`.

use std::collections::HashSet;

use super::words::{heads_names, is_id, is_note, is_subject, list_role};
use crate::Role;
use crate::table::cells::{Class, Row, class};

/// A list has few columns.
pub(super) const MOST_COLUMNS: usize = 256;
/// A graph without a header has two ends, and then at most a cost, a capacity and a lower bound.
const MOST_BARE_COLUMNS: usize = 5;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Values {
    None,
    Text,
    Whole,
    Other,
}

/// The first rows of a table's data, under its header if it has one.
pub(super) struct Sample<'r, 'a> {
    pub(super) header: Option<&'r Row<'a>>,
    pub(super) rows: &'r [Row<'a>],
}

impl Sample<'_, '_> {
    pub(super) fn heading(&self, column: usize) -> &str {
        self.header.map_or("", |header| header.cell(column))
    }

    pub(super) fn width(&self) -> usize {
        self.rows.iter().chain(self.header).map(Row::used).max().unwrap_or_default()
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().map(move |row| row.cell(column))
    }

    /// A column is one of numbers if most of its cells are.
    pub(super) fn values(&self, column: usize) -> Values {
        let count = |test: fn(Class) -> bool| self.cells(column).filter(|cell| test(class(cell))).count();
        match (count(Class::has_value), count(|class| class == Class::Text)) {
            (0, 0) => Values::None,
            (values, text) if text >= values => Values::Text,
            _ if self.cells(column).all(|cell| cell.parse::<u64>().is_ok()) => Values::Whole,
            _ => Values::Other,
        }
    }

    fn distinct(&self, columns: [usize; 2]) -> usize {
        self.rows.iter().map(|row| columns.map(|column| row.cell(column))).collect::<HashSet<_>>().len()
    }

    fn repeats(&self, column: usize) -> bool {
        self.distinct([column; 2]) < self.rows.len()
    }

    /// The two columns that name the ends of each row's pair, if the table is a list.
    pub(super) fn keys(&self, wants_graph: bool) -> Option<[usize; 2]> {
        let width = Some(self.width()).filter(|&width| width <= MOST_COLUMNS)?;
        // pandas and R write an index without a heading.
        let is_index = |column: usize| {
            self.header.is_some() && self.heading(column).is_empty() && self.values(column) != Values::Text
        };
        let columns: Vec<usize> = (0..width)
            .filter(|&column| {
                !is_index(column) && (self.values(column) != Values::None || !self.heading(column).is_empty())
            })
            .collect();
        let is_amount = |&column: &usize| self.values(column) != Values::Text && !is_id(self.heading(column));
        let named: Vec<usize> = columns
            .iter()
            .copied()
            .filter(|&column| self.values(column) == Values::Text && !is_note(self.heading(column)))
            .collect();
        let leading =
            columns.iter().take_while(|column| !is_amount(column)).filter(|column| named.contains(column)).count();
        let named = if leading == 2 { named[..2].to_vec() } else { named };
        let keys: [usize; 2] = if named.len() == 2 { &named } else { &columns }.get(..2)?.try_into().ok()?;
        let amounts: Vec<usize> =
            columns.iter().copied().filter(|column| !keys.contains(column) && is_amount(column)).collect();
        let could_be_keys = keys.iter().all(|&key| {
            matches!(self.values(key), Values::Text | Values::Whole)
                && (named.len() == 2 || self.cells(key).all(|cell| !cell.is_empty()))
        });
        let has_role = |column: &usize| {
            list_role(self.heading(*column)).is_some_and(|(role, _)| !matches!(role, Role::From | Role::To))
        };
        if !could_be_keys || keys.iter().any(has_role) {
            return None;
        }

        let all_have_roles = !amounts.is_empty() && amounts.iter().all(has_role);
        let is_list = if wants_graph {
            named.len() == 2 || all_have_roles || (columns.len() <= MOST_BARE_COLUMNS && !self.is_adjacency(&columns))
        } else if named.len() == 2 {
            all_have_roles
                || (self.repeats(keys[0]) && (amounts.len() == 1 || amounts.iter().any(has_role)))
                || (self.header.is_none() && amounts.len() == 1)
        } else {
            let first = self.heading(keys[0]);
            let is_full_product =
                self.repeats(keys[1]) && self.distinct([keys[0]; 2]) * self.distinct([keys[1]; 2]) == self.rows.len();
            let is_told = all_have_roles
                || (columns.len() == 3 && (heads_names(first) || is_id(first) || is_subject(first) || is_full_product));
            let are_ids = keys.iter().all(|&key| {
                is_id(self.heading(key)) || is_subject(self.heading(key)) || heads_names(self.heading(key))
            });
            self.header.is_some()
                && ((are_ids && all_have_roles)
                    || (is_told && self.repeats(keys[0]) && self.distinct(keys) == self.rows.len()))
        };
        is_list.then_some(keys)
    }

    /// Whether a small table that is meant as a graph is square, with names that match or with nothing on its diagonal.
    fn is_adjacency(&self, columns: &[usize]) -> bool {
        let corner = usize::from(self.header.is_some() && self.heading(0).is_empty() && self.values(0) != Values::None);
        let beside_names =
            corner == 1 || (self.values(columns[0]) == Values::Text && columns.len() == self.rows.len() + 1);
        let is_idle = |(row, &column): (&Row<'_>, &usize)| {
            !class(row.cell(column)).has_value() || row.cell(column).parse() == Ok(0.0)
        };
        let names_match = self
            .header
            .is_some_and(|header| self.rows.iter().all(|row| header.filled().any(|heading| heading == row.cell(0))));
        (beside_names && (names_match || self.heading(0).is_empty()))
            || (corner == 0
                && columns.len() == self.rows.len()
                && (columns.len() > 3 || self.rows.iter().zip(columns).all(is_idle)))
    }
}
