//! Why there is no solution.

use std::fmt;

use crate::costs::ROWS;

bidflow_internal::solver_error! {
    /// Why an assignment problem was not solved.
    pub enum Error {
        /// No assignment matches all that must be matched.
        #[error("infeasible: {0}")]
        Infeasible(Shortage),
    }
    /// A limit was reached before any full assignment.
    Stopped,
    /// The objective or a price is too large for its type.
    #[error("the objective or a price is too large to represent")]
    Overflow
}

/// The proof of infeasibility: the longer list competes for the shorter one, and has no other partners.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Shortage {
    /// Rows, in rising order.
    pub rows: Vec<usize>,
    /// Columns, in rising order.
    pub cols: Vec<usize>,
}

impl Shortage {
    /// The lines of `side` that compete for `partners`, both in any order.
    pub(super) fn new(side: usize, lines: Vec<usize>, partners: Vec<usize>) -> Self {
        // Marks sort distinct lines in linear time.
        let [lines, partners] = [lines, partners].map(|list| {
            let mut listed = vec![false; list.iter().max().map_or(0, |last| last + 1)];
            list.into_iter().for_each(|line| listed[line] = true);
            (0..listed.len()).filter(|&line| listed[line]).collect()
        });
        if side == ROWS { Self { rows: lines, cols: partners } } else { Self { rows: partners, cols: lines } }
    }
}

impl fmt::Display for Shortage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = |n: usize, noun: &str| format!("{n} {noun}{}", if n == 1 { "" } else { "s" });
        let (rows, cols) = (count(self.rows.len(), "row"), count(self.cols.len(), "column"));
        let (many, few) = if self.rows.len() > self.cols.len() { (rows, cols) } else { (cols, rows) };
        write!(f, "{many} can be paired with only {few}")
    }
}
