//! Maximum flow and minimum cut. The cut proves the flow, and the flow proves the cut.
//!
//! Water runs from a spring to a town through two mains and a cross pipe:
//!
//! ```
//! use bidflow_maxflow::{Problem, WeightedGraph, solve};
//!
//! let pipes = WeightedGraph::<i64>::from_arcs(4, [(0, 1, 9), (0, 2, 2), (1, 2, 3), (1, 3, 4), (2, 3, 8)])?;
//! let problem = Problem::new(&pipes, 0, 3);
//! let solution = solve(&problem)?;
//! assert_eq!(solution.objective, 9);
//! assert_eq!(solution.cut_arcs(&problem), [1, 2, 3]);
//! solution.verify(&problem)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Choose this crate when arcs have capacities and no costs: for the most that can pass, the cheapest way to cut a graph in two, or
//! to segment a [`grid`]. With costs, use `bidflow-mincost`. The feature `petgraph` adds `solve_graph`, and `serde` stores problems
//! and answers.
//!
//! A debug build can be 200 times slower than a release build. These lines in your `Cargo.toml` mend most of that:
//!
//! ```toml
//! [profile.dev.package."*"]
//! opt-level = 3
//! ```

mod algorithms;
mod auto;
mod cutter;
mod dispatch;
mod error;
mod expansion;
pub mod grid;
mod invariants;
mod kept;
mod levels;
mod nested;
mod network;
mod options;
mod plain;
mod precision;
mod preflow;
mod problem;
mod residual;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod routing;
mod solution;
mod solver;
#[cfg(feature = "serde")]
mod stored;
mod strategies;
mod tuning;
mod upstream;
mod verify;
#[cfg(feature = "petgraph")]
mod with_petgraph;

#[cfg(feature = "petgraph")]
pub use bidflow_graph::{AnyGraph, EdgeFlows, GraphView, petgraph};
pub use bidflow_graph::{Digraph, InputError, Number, Part, Total, VerifyError, Weight, WeightedGraph, from_weights};
pub use bidflow_price::{Action, Attempt, Cancel, Event, Outcome, Place, Progress, Stats, Stop, UnknownAlgorithm};
pub use error::{Error, UnlimitedPath};
pub use expansion::{Labelling, Neighbours};
pub use kept::Kept;
pub use nested::NestedCuts;
pub use options::{Algorithm, Candidates, Selection, Solver};
pub use plain::Construction;
pub use problem::Problem;
pub use solution::Solution;
pub use solver::solve;
#[cfg(feature = "serde")]
pub use stored::OwnedProblem;
#[cfg(feature = "petgraph")]
pub use with_petgraph::{GraphFlow, solve_graph};
