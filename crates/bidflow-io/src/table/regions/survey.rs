//! What one pass over a table's data finds.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ops::Range;

use crate::Error;
use crate::table::cells::{BIG_M, Class, Row, Rows, class};

/// What a column holds, up to its first plain number.
#[derive(Clone, Copy, Default)]
pub(crate) struct Holds {
    pub(crate) numbers: bool,
    pub(crate) money: bool,
    pub(crate) measures: bool,
    pub(crate) text: bool,
    pub(crate) blanks: bool,
    pub(crate) broken: bool,
}

impl Holds {
    pub(crate) fn values(self) -> bool {
        self.numbers || self.money || self.measures
    }

    pub(crate) fn only_text(self) -> bool {
        self.text && !self.values() && !self.broken
    }
}

pub(crate) struct Survey<'a> {
    /// The cells of the first column that any row uses.
    pub(crate) first_column: Vec<Cow<'a, str>>,
    /// From the first to the last column that any row uses.
    pub(crate) used: Range<usize>,
    pub(crate) height: usize,
    pub(crate) empty_cells: usize,
    holds: Vec<Holds>,
}

impl<'a> Survey<'a> {
    pub(crate) fn of(mut rows: Rows<'a>) -> Result<Self, Error> {
        let (mut row, mut filled) = (Row::default(), 0);
        let mut survey = Self {
            used: Range { start: usize::MAX, end: 0 },
            first_column: Vec::new(),
            height: 0,
            empty_cells: 0,
            holds: Vec::new(),
        };
        while rows.read(&mut row)? {
            if row.indent() < survey.used.start {
                survey.first_column.fill(Cow::default());
            }
            survey.used = survey.used.start.min(row.indent())..survey.used.end.max(row.used());
            survey.first_column.push(row.cells.get(survey.used.start).cloned().unwrap_or_default());
            survey.height += 1;
            survey.holds.resize(survey.used.end, Holds::default());
            filled += row.filled().count();
            for (holds, cell) in survey.holds.iter_mut().zip(&row.cells).filter(|(holds, _)| !holds.numbers) {
                match class(cell) {
                    Class::Number => holds.numbers = true,
                    Class::Money => holds.money = true,
                    Class::Measure => holds.measures = true,
                    Class::Broken => holds.broken = true,
                    // Alone it is a cost, and among other words one of them.
                    Class::Text => holds.text |= cell != BIG_M,
                    Class::Blank => holds.blanks = true,
                    Class::Empty => {}
                }
            }
        }
        survey.empty_cells = survey.height.saturating_mul(survey.used.len()) - filled;
        Ok(survey)
    }

    pub(crate) fn holds(&self, column: usize) -> Holds {
        self.holds.get(column).copied().unwrap_or_default()
    }
}

pub(crate) fn column<'a>(rows: &Rows<'a>, index: usize) -> Result<Vec<Cow<'a, str>>, Error> {
    let (mut rows, mut row, mut cells) = (rows.clone(), Row::default(), Vec::new());
    while rows.read(&mut row)? {
        cells.push(row.cells.get(index).cloned().unwrap_or_default());
    }
    Ok(cells)
}

/// Whether the cells are at least `least` integers that count up by one; if so, the first.
pub(crate) fn counts_up<'c>(mut cells: impl Iterator<Item = &'c str>, least: usize) -> Option<i64> {
    let first: i64 = cells.next()?.parse().ok()?;
    let last =
        cells.try_fold(first, |last, cell| cell.parse().ok().filter(|&next| Some(next) == last.checked_add(1)))?;
    (last - first + 1 >= least as i64).then_some(first)
}

/// The cells as numbers, if they are at least two and could be IDs: whole, not negative and all different.
pub(crate) fn as_ids<'c>(cells: impl Iterator<Item = &'c str>) -> Option<Vec<u64>> {
    let mut seen = HashSet::new();
    let ids: Vec<u64> = cells.map(|cell| cell.parse().ok().filter(|&id| seen.insert(id))).collect::<Option<_>>()?;
    (ids.len() > 1).then_some(ids)
}

/// Whether a column tells all rows apart.
pub(crate) fn are_names(cells: &[Cow<'_, str>]) -> bool {
    let mut seen = HashSet::new();
    cells.iter().all(|name| !name.is_empty() && seen.insert(name))
}
