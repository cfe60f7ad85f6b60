//! Why there is no solution.

use bidflow_graph::{InputError, Short};
use bidflow_mincost::{Cut, Cycle};
use bidflow_price::Stop;

/// Why a convex flow problem was not solved.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The problem or the options make no sense.
    #[error(transparent)]
    Input(#[from] InputError),
    /// No flow of finite cost meets the supplies and bounds. [`Network::verify_cut`](crate::Network::verify_cut) checks
    /// the proof.
    #[error("infeasible: {0}")]
    Infeasible(Cut),
    /// The cost round a cycle still falls at flows of 1e100. [`Network::verify_cycle`](crate::Network::verify_cycle)
    /// checks the proof.
    #[error("unbounded: the cost round a cycle of {} unlimited arcs falls without end", .0.steps.len())]
    Unbounded(Cycle),
    /// A derivative falls as the flow rises, or does not fit the values.
    #[error("the cost of arc {arc} is not convex near a flow of {}", Short(flow))]
    NotConvex {
        /// The arc.
        arc: usize,
        /// Where it showed.
        flow: f64,
    },
    /// A cost function gave NaN.
    #[error("the cost of arc {arc} gives NaN near a flow of {}", Short(flow))]
    NotANumber {
        /// The arc.
        arc: usize,
        /// Where it showed.
        flow: f64,
    },
    /// A limit was reached before any feasible flow.
    #[error(transparent)]
    Stopped(#[from] Stop),
    /// Floating point cannot hold the prices or costs that even a first feasible flow needs.
    #[error("the costs or prices are too large to represent")]
    Overflow,
}
