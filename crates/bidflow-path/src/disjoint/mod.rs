//! Disjoint paths of least total length.
//!
//! The shortest path would block every other, so the best two avoid its middle arc:
//!
//! ```
//! use bidflow_path::{WeightedGraph, disjoint};
//!
//! let links = WeightedGraph::<i64>::from_arcs(4, [(0, 1, 1), (1, 2, 1), (2, 3, 1), (0, 2, 5), (1, 3, 5)])?;
//! let problem = disjoint::Problem::new(&links, 0, 3, 2);
//! let solution = disjoint::solve(&problem)?;
//! assert_eq!(solution.objective, 12);
//! solution.verify(&problem)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod auction;
mod flow;
mod plain;
mod plain_auction;
mod problem;
mod solution;
mod solver;
#[cfg(feature = "serde")]
mod stored;
mod triples;

pub use self::problem::Problem;
pub use self::solution::Solution;
pub use self::solver::{Algorithm, Solver, solve};

#[cfg(feature = "serde")]
pub use self::stored::OwnedProblem;
pub use self::triples::Triples;
