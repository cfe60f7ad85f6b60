//! The names of an analysis's nodes.

use bidflow::io::Names;

use crate::table::Cell;

/// What the user calls the nodes of an analysis.
#[derive(Clone, Copy)]
pub(crate) struct Places<'a> {
    /// Of the tails and of the heads: the rows and the columns, or the nodes twice.
    pub(crate) names: [&'a Names; 2],
    pub(crate) kind: Shape,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shape {
    Assignment,
    Transport,
    /// Whether its costs are the negatives of profits.
    Network {
        is_negated: bool,
    },
}

impl Places<'_> {
    /// A node's side, and its place there.
    pub(super) fn locate(&self, node: usize) -> (usize, usize) {
        node.checked_sub(self.names[0].count()).map_or((0, node), |col| (1, col))
    }

    pub(crate) fn node(&self, node: usize) -> Cell {
        let (side, place) = self.locate(node);
        Cell::name(self.names[side], place)
    }

    pub(crate) fn ends(&self, (tail, head): (usize, usize)) -> Vec<Cell> {
        vec![Cell::name(self.names[0], tail), Cell::name(self.names[1], head)]
    }
}
