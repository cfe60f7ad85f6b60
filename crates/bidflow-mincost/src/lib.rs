//! Minimum cost flow with linear costs. Every answer carries its proof.
//!
//! A mill ships five loads to a quay, directly or through a depot whose road takes only three:
//!
//! ```
//! use bidflow_mincost::{FlowArc, Network, solve};
//!
//! let mut roads = Network::<i64>::with_supplies(&[5, 0, -5])?;
//! roads.add_arc(0, 1, FlowArc::cost(1).capacity(3))?;
//! roads.add_arc(1, 2, FlowArc::cost(1))?;
//! roads.add_arc(0, 2, FlowArc::cost(4))?;
//! let solution = solve(&roads)?;
//! assert_eq!((solution.objective, &solution.flows[..]), (14, &[3, 3, 2][..]));
//! solution.verify(&roads)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod decompose;
mod drive;
mod error;
mod exact;
pub mod generic;
mod instance;
mod invariants;
mod light;
mod limits;
mod methods;
mod optimize;
mod pivots;
mod prepare;
mod problem;
mod reprice;
mod residual;
mod scaling;
mod solution;
mod solver;
mod tuning;
mod verify;

#[cfg(feature = "petgraph")]
pub use bidflow_graph::GraphView;
pub use bidflow_graph::{FlowArc, InputError, Network, Number, VerifyError};
pub use bidflow_price::{Cancel, Order, Progress, Scaling, Stats, Stop};
pub use decompose::{Decomposition, Route, Step, decompose};
pub use error::{Cut, Cycle, Error};
pub use problem::{Balance, Problem};
pub use solution::Solution;
pub use solver::{Algorithm, NeighbourRise, Solver};

/// Solves a minimum cost flow problem with the default options.
pub fn solve<'a, T: Number>(problem: impl Into<Problem<'a, T>>) -> Result<Solution<T>, Error> {
    Solver::new().solve(problem)
}
