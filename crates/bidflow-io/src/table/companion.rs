//! The names in a file of amounts, as evidence for the problem's own table.

use std::collections::HashSet;

use super::cells::{self, Row};
use super::evidence::{Evidence, Support};
use super::label::Label;
use super::regions::Heading;
use crate::Role;
use crate::options::{Companion, Options};

/// A file of amounts has few columns, unless it is a bare row of numbers.
const MOST_COLUMNS: usize = 32;

impl Companion {
    /// `None` if the text is no table of names. Its faults are reported when it is read for its amounts.
    pub(crate) fn of(text: &str, side: Option<Role>, options: &Options) -> Option<Self> {
        let Heading { header, mut data, .. } = Heading::find(&cells::split(text, options).ok()?, true).ok()?;
        let width = Some(data.sample(1).first()?.cells.len()).filter(|width| (2..=MOST_COLUMNS).contains(width))?;
        let labels: Vec<_> = (0..width).map(|at| Label::of(header.as_ref().map_or("", |row| row.cell(at)))).collect();
        let role = |column: usize| labels[column].amount_role().map(|found| found.0);
        // A file may serve both sides, and then the rows with this side's amount are meant.
        let has_both = [Role::Supply, Role::Demand].iter().all(|&side| (0..width).any(|at| role(at) == Some(side)));
        let own = (0..width).find(|&column| has_both && side.is_some() && role(column) == side);
        let (mut columns, mut row) = (vec![Vec::new(); width], Row::default());
        while data.read(&mut row).ok()? {
            let is_sum = row.filled().next().is_some_and(|first| Label::of(first).sum() == Some(Evidence::Heading));
            if !is_sum && own.is_none_or(|own| !matches!(row.cell(own), "" | "0")) {
                columns.iter_mut().enumerate().for_each(|(at, cells)| cells.push(row.cell(at).to_owned()));
            }
        }
        let could_be_names = |(column, cells): &(usize, Vec<String>)| {
            let mut seen = HashSet::new();
            role(*column).is_none() && cells.iter().all(|cell| !cell.is_empty() && seen.insert(cell))
        };
        let named = columns.into_iter().enumerate().filter(could_be_names).filter(|column| !column.1.is_empty());
        Some(Self { side, columns: named.map(|(column, cells)| (labels[column].keyword(), cells)).collect() })
    }

    fn serves(&self, side: usize) -> bool {
        self.side.is_none_or(|own| own == [Role::Supply, Role::Demand][side])
    }
}

fn columns(options: &Options, side: usize) -> impl Iterator<Item = &(String, Vec<String>)> {
    options.companions.iter().filter(move |file| file.serves(side)).flat_map(|file| &file.columns)
}

/// What the other files say for these being the names of the supplies (side 0) or of the demands (side 1).
pub(super) fn support<'n>(
    options: &Options,
    side: usize,
    heading: &str,
    names: impl Iterator<Item = &'n str>,
) -> Support {
    if options.companions.is_empty() {
        return Support::NONE;
    }
    let (names, keyword): (HashSet<&str>, _) = (names.collect(), Label::of(heading).keyword());
    let likeness = |(heading, cells): &(String, Vec<String>)| {
        let shared = cells.iter().filter(|cell| names.contains(cell.as_str())).count();
        let nested = u8::from(shared == cells.len()) + u8::from(shared == names.len() && shared > 0);
        nested + 3 * u8::from(nested > 0 && !keyword.is_empty() && *heading == keyword)
    };
    Support::NONE.and(Evidence::OtherFile, columns(options, side).map(likeness).max().unwrap_or_default())
}

/// The demands' names that have most in common with those that are `known`.
pub(super) fn demand_names(options: &Options, known: impl Fn(&str) -> bool) -> Option<&[String]> {
    let shared = columns(options, 1).map(|(_, cells)| (cells.iter().filter(|cell| known(cell)).count(), &cells[..]));
    shared.filter(|column| column.0 > 0).min_by_key(|column| std::cmp::Reverse(column.0)).map(|column| column.1)
}
