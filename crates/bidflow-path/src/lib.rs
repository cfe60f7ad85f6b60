//! Shortest paths, k shortest paths with or without cycles, and k disjoint paths.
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
//!
//! Choose this crate for distances and routes on a graph that is given as arcs, with lengths of any sign. For very many queries on
//! one road network, a crate that builds an index, such as contraction hierarchies, is faster. The feature `petgraph` adds
//! `solve_graph`, and `serde` stores problems and answers.
//!
//! A debug build can be 200 times slower than a release build. These lines in your `Cargo.toml` mend most of that:
//!
//! ```toml
//! [profile.dev.package."*"]
//! opt-level = 3
//! ```

mod algorithms;
mod auto;
mod compressed;
pub mod disjoint;
mod dispatch;
mod error;
mod invariants;
mod lengths;
mod options;
mod origins;
mod out_arcs;
mod precision;
mod prepared;
mod problem;
mod ranking;
mod searcher;
mod solution;
mod solver;
#[cfg(feature = "serde")]
mod stored;
mod strategies;
mod targets;
mod tuning;
mod verify;
#[cfg(feature = "petgraph")]
mod with_petgraph;

#[cfg(feature = "petgraph")]
pub use bidflow_graph::{AnyGraph, GraphView, petgraph};
pub use bidflow_graph::{
    Digraph, InputError, Matrix, Number, Part, Total, VerifyError, Weight, WeightedGraph, from_weights,
};
pub use bidflow_price::{
    Action, Attempt, Cancel, Event, Outcome, Place, Progress, Scaling, Stats, Stop, UnknownAlgorithm,
};
#[doc(hidden)]
pub use compressed::CompressedRows;
pub use error::{Cycle, Error, Separator};
pub use options::{Algorithm, Code};
pub use origins::{Origins, Reached};
pub use problem::Problem;
pub use ranking::Ranking;
pub use searcher::Searcher;
pub use solution::{Path, Solution};
pub use solver::{Solver, solve};
#[cfg(feature = "serde")]
pub use stored::OwnedProblem;
pub use verify::{Constraints, verify_ranked, verify_ranked_with_cycles};
#[cfg(feature = "petgraph")]
pub use with_petgraph::{GraphPaths, solve_graph};
