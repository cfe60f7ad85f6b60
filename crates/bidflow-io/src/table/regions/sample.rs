//! The first rows of a table, from which its columns are judged.

use std::collections::HashSet;

use crate::reading::part;
use crate::table::cells::{Class, Row, class};
use crate::table::label::Label;

/// What most cells of a column are.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Contents {
    Nothing,
    Text,
    /// Whole numbers that are not negative, and so could be names.
    Whole,
    Numbers,
}

pub(crate) struct Sample<'r, 'a> {
    pub(crate) header: Option<&'r Row<'a>>,
    pub(crate) rows: &'r [Row<'a>],
    pub(crate) labels: Vec<Label<'r>>,
    pub(crate) contents: Vec<Contents>,
}

impl<'r, 'a> Sample<'r, 'a> {
    /// A list has few columns, and no more are looked at.
    pub(crate) const MOST_COLUMNS: usize = 256;
    pub(crate) const ROWS: usize = 1000;

    pub(crate) fn new(header: Option<&'r Row<'a>>, rows: &'r [Row<'a>]) -> Self {
        let mut sample = Self { header, rows, labels: Vec::new(), contents: Vec::new() };
        let columns = 0..sample.width().min(Self::MOST_COLUMNS);
        sample.labels = columns.clone().map(|column| Label::of(sample.heading(column))).collect();
        sample.contents = columns.map(|column| sample.judge(column)).collect();
        sample
    }

    fn judge(&self, column: usize) -> Contents {
        let (mut values, mut text, mut are_whole) = (0, 0, true);
        for row in self.rows {
            let class = class(row.cell(column));
            values += usize::from(class.has_value() || class == Class::Broken);
            text += usize::from(class == Class::Text);
            are_whole &= row.cell(column).parse::<u64>().is_ok();
        }
        match (values, text) {
            (0, 0) => Contents::Nothing,
            _ if text >= values => Contents::Text,
            _ if are_whole => Contents::Whole,
            _ => Contents::Numbers,
        }
    }

    pub(crate) fn heading(&self, column: usize) -> &'r str {
        self.header.map_or("", |header| header.cell(column))
    }

    /// A column as an account names it.
    pub(crate) fn part(&self, column: usize) -> String {
        part("column", self.heading(column), column)
    }

    pub(crate) fn line(&self) -> u64 {
        self.header.or(self.rows.first()).map_or(1, |row| row.line)
    }

    pub(crate) fn width(&self) -> usize {
        self.rows.iter().chain(self.header).map(Row::used).max().unwrap_or_default()
    }

    /// The columns that have a heading or some cell.
    pub(crate) fn columns(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.labels.len()).filter(|&at| self.contents[at] != Contents::Nothing || !self.heading(at).is_empty())
    }

    /// pandas and R write an index without a heading.
    pub(crate) fn is_index(&self, column: usize) -> bool {
        self.header.is_some() && self.heading(column).is_empty() && self.contents[column] != Contents::Text
    }

    pub(crate) fn cells(&self, column: usize) -> impl Iterator<Item = &'r str> + Clone {
        self.rows.iter().map(move |row| row.cell(column))
    }

    /// How many different pairs of cells two columns have.
    pub(crate) fn distinct(&self, columns: [usize; 2]) -> usize {
        self.rows.iter().map(|row| columns.map(|column| row.cell(column))).collect::<HashSet<_>>().len()
    }

    /// Whether each cell of one column goes with just one of the other, as an ID does with a name.
    pub(crate) fn are_twins(&self, a: usize, b: usize) -> bool {
        a == b || [a, b].iter().all(|&column| self.distinct([column; 2]) == self.distinct([a, b]))
    }
}
