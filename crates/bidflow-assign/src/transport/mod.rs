//! Transportation problems and exact optimal transport.
//!
//! Rows are sources and columns are sinks. The earth mover's distance between two histograms on a line:
//!
//! ```
//! use bidflow_assign::transport::{Problem, solve};
//! use bidflow_assign::{Costs, Metric, Points};
//!
//! let bins = Points::new(1, vec![0.0, 1.0, 2.0])?;
//! let costs = Costs::between(&bins, &bins, Metric::Euclidean)?;
//! let problem = Problem::new(costs, &[0.5, 0.5, 0.0], &[0.0, 0.25, 0.75]);
//! let solution = solve(&problem)?;
//! assert_eq!(solution.objective, 1.25);
//! solution.verify(&problem)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod auction;
mod coarse;
mod drive;
mod error;
mod invariants;
mod masses;
mod padded;
mod pivots;
pub(crate) mod problem;
mod report;
mod solution;
mod solver;
mod state;

pub use self::error::{Bottleneck, Error};
pub use self::problem::{Balance, Problem};
pub use self::solution::{Shipment, Solution};
pub use self::solver::{Algorithm, Solver};

/// Solves a transportation problem with the default options.
pub fn solve<T: crate::Number>(problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
    Solver::new().solve(problem)
}
