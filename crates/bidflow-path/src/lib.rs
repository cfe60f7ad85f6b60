//! Shortest paths, k shortest loopless paths, and k disjoint paths.
//!
//! The way from a depot to a quay is shorter through the mill:
//!
//! ```
//! use bidflow_path::{Problem, WeightedGraph, solve};
//!
//! let roads = WeightedGraph::<i64>::from_arcs(3, [(0, 1, 4), (0, 2, 9), (1, 2, 3)])?;
//! let problem = Problem::new(&roads, 0).to(&[2]);
//! let solution = solve(&problem)?;
//! assert_eq!((solution.distance(2), solution.arcs(&problem, 2)), (Some(7), Some(vec![0, 2])));
//! solution.verify(&problem)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod auction;
mod bellman;
mod dense;
mod dijkstra;
pub mod disjoint;
mod engine;
mod error;
mod invariants;
mod lengths;
mod meeting;
mod problem;
mod ranking;
mod reduction;
mod searcher;
mod solution;
mod solver;
mod tuning;
mod verify;
mod ways;

#[cfg(feature = "petgraph")]
pub use bidflow_graph::GraphView;
pub use bidflow_graph::{InputError, Number, VerifyError, WeightedGraph};
pub use bidflow_price::{Cancel, Progress, Scaling, Stats, Stop};
pub use error::{Cycle, Error, Separator};
pub use problem::Problem;
pub use ranking::Ranking;
pub use searcher::Searcher;
pub use solution::{Path, Solution};
pub use solver::{Algorithm, Solver};
pub use verify::verify_ranked;

/// Finds shortest paths with the default options.
pub fn solve<T: Number>(problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
    Solver::new().solve(problem)
}
