//! What a file says about its problem beyond the numbers.

use crate::ProblemKind;
use crate::options::Options;

/// What a file says about its problem beyond the numbers.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Terms {
    /// Whether it seeks the greatest total, as an LP file can.
    pub maximize: bool,
    /// The problem that its format is made for, where the arcs could pose several.
    pub usual_problem: Option<ProblemKind>,
    /// Whether the matrix has its customers as rows, and its suppliers as columns.
    pub rows_are_demands: bool,
    /// Whether each row chooses one column, so that only the columns can have amounts.
    pub rows_choose: bool,
    /// How much one pair of a matrix may carry.
    pub pair_limit: PairLimit,
    /// Tables of amounts that came in the same file: the supplies and the demands, or a network's sites and nothing.
    pub attached: [Option<Attachment>; 2],
}

/// How much one pair of a matrix may carry.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PairLimit {
    /// Any amount.
    #[default]
    Unlimited,
    /// One, as a person takes one place in a shift.
    One,
    /// The table could mean either.
    Unclear,
}

/// A sheet of a workbook, or the nodes of a graph, with amounts for the problem.
#[derive(Clone, Debug)]
pub struct Attachment {
    /// As an account names it.
    pub(crate) part: String,
    pub(crate) text: String,
    pub(crate) options: Options,
}
