//! Why there is no solution.

use bidflow_graph::Short;
use bidflow_mincost::{Cut, Cycle};

bidflow_internal::solver_error! {
    /// Why a convex flow problem was not solved.
    pub enum Error {
        /// No flow of finite cost meets the supplies and bounds.
        #[error("infeasible: {0}")]
        Infeasible(Cut),
        /// The cost round a cycle still falls at flows of 1e100.
        #[error("unbounded: far out, {0}")]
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
    }
    /// A limit was reached before any feasible flow.
    Stopped,
    /// Floating point cannot hold the prices or costs that even a first feasible flow needs.
    #[error("the costs or prices are too large to represent")]
    Overflow
}
