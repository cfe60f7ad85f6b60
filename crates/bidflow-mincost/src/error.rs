//! Why there is no solution.

use bidflow_graph::Short;

use crate::Step;

bidflow_internal::solver_error! {
    /// Why a minimum cost flow problem was not solved.
    pub enum Error {
        /// No flow meets the supplies and bounds.
        #[error("infeasible: {0}")]
        Infeasible(Cut),
        /// There is a feasible flow, but no least cost.
        #[error("unbounded: {0}")]
        Unbounded(Cycle),
    }
    /// A limit was reached.
    Stopped,
    /// The objective, a price or the flow on an unlimited arc is too large for its type.
    #[error("the objective, a price or a flow is too large to represent")]
    Overflow
}

/// The proof of infeasibility: nodes that must send out more than their arcs let out, or take in more than they let in.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Cut {
    /// The nodes, in rising order.
    pub nodes: Vec<usize>,
    /// Whether they have too much to send, rather than too much to take in.
    pub oversupplied: bool,
    /// The total supply and the total demand, if their difference alone is the cause. `nodes` is then all nodes.
    pub totals: Option<[f64; 2]>,
}

impl std::fmt::Display for Cut {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (count, plural) = (self.nodes.len(), if self.nodes.len() == 1 { "" } else { "s" });
        match self.totals {
            Some([supply, demand]) => {
                write!(f, "the total supply is {}, but the total demand is {}", Short(supply), Short(demand))
            }
            None if self.oversupplied => write!(f, "{count} node{plural} must send out more than the arcs can carry"),
            None => write!(f, "{count} node{plural} must take in more than the arcs can carry"),
        }
    }
}

/// The proof of unboundedness: a cycle of negative cost, round which any amount can be sent.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Cycle {
    /// The arcs in order.
    pub steps: Vec<Step>,
}

impl std::fmt::Display for Cycle {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "a cycle of {} unlimited arcs has a negative cost", self.steps.len())
    }
}
