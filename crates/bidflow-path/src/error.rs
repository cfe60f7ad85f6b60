//! Why there is no solution.

use bidflow_graph::InputError;

bidflow_internal::solver_error! {
    /// Why a path problem was not solved.
    pub enum Error {
        /// There are too few paths.
        #[error("infeasible: {0}")]
        Infeasible(Separator),
        /// The root reaches a cycle of negative length.
        #[error("unbounded: {0}")]
        Unbounded(Cycle),
    }
    /// A limit was reached.
    Stopped,
    /// A length or a price is too large for its type.
    #[error("a length is too large to represent")]
    Overflow
}

/// The proof of infeasibility: without these nodes and arcs there is no path at all, and they are fewer than the paths
/// asked for. Both lists are empty if the target cannot be reached in any case.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Separator {
    /// The node that is cut off from the root.
    pub target: usize,
    /// Nodes of which every path uses one, or one of the arcs.
    pub nodes: Vec<usize>,
    /// Arcs of which every path uses one, or one of the nodes.
    pub arcs: Vec<usize>,
}

impl std::fmt::Display for Separator {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.nodes.len() + self.arcs.len() {
            0 => write!(f, "there is no path"),
            count => write!(f, "every path passes through one of only {count} nodes and arcs"),
        }
    }
}

/// The proof of unboundedness.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Cycle {
    /// The arcs, each leaving the node that the one before enters.
    pub arcs: Vec<usize>,
}

pub(crate) fn unreachable(target: usize) -> Error {
    Error::Infeasible(Separator { target, ..Separator::default() })
}

pub(crate) fn refusal(reason: &str) -> Error {
    InputError::Conflict(reason.into()).into()
}

impl std::fmt::Display for Cycle {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "a cycle of {} arcs has a negative length", self.arcs.len())
    }
}
