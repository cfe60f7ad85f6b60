//! An account of how a file was understood.

use std::fmt::Display;

use crate::Role;
use crate::error::quoted;

/// Parts beyond this many are not named.
const MOST_NAMED: usize = 32;

/// Which parts of a file were used for what, and which were not.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// Each role with the parts that fill it, such as `column 'Price'`.
    pub used: Vec<(Role, String)>,
    /// The parts that are not in the problem.
    pub ignored: Vec<String>,
    /// Guesses that deserve a look.
    pub warnings: Vec<String>,
    /// The names from [`Reader::column`](crate::Reader::column) that the file has.
    pub found: Vec<String>,
    /// The file's own heading for each role of a list's columns, and for a matrix's names.
    pub headings: Vec<(Role, String)>,
    /// The unit of each part that has amounts in one, such as `kg` and `column 'Stock'`.
    pub units: Vec<(&'static str, String)>,
    /// Whether the file is a workbook.
    pub is_workbook: bool,
}

impl Reading {
    /// Records that the problem has no use for a role.
    pub fn leave_out(&mut self, role: Role) {
        self.ignored.extend(self.used.extract_if(.., |used| used.0 == role).map(|used| used.1));
    }

    pub(crate) fn uses(&mut self, role: Role, part: impl Display) {
        self.used.push((role, part.to_string()));
    }

    pub(crate) fn has_unit(&mut self, unit: Option<&'static str>, part: impl Display) {
        self.units.extend(unit.map(|unit| (unit, part.to_string())));
    }

    pub(crate) fn ignores(&mut self, part: impl Display) {
        match self.ignored.len() {
            ..MOST_NAMED => self.ignored.push(part.to_string()),
            MOST_NAMED => self.ignored.push("and more".into()),
            _ => {}
        }
    }

    pub(crate) fn warns(&mut self, warning: impl Display) {
        if self.warnings.len() < MOST_NAMED {
            self.warnings.push(warning.to_string());
        }
    }
}

/// `column 'Price'`, or `column 3` if it has no heading.
pub(crate) fn part(noun: &str, heading: &str, index: usize) -> String {
    if heading.is_empty() { format!("{noun} {}", index + 1) } else { format!("{noun} {}", quoted(heading)) }
}
