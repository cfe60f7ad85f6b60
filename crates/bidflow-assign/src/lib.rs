//! Assignment, transportation and exact optimal transport by auction. Every answer carries its proof.
//!
//! Three workers take three jobs at the least total cost:
//!
//! ```
//! use bidflow_assign::{Matrix, solve};
//!
//! let hours = Matrix::from_rows(&[[4_i64, 1, 3], [2, 0, 5], [3, 2, 2]])?;
//! let solution = solve(&hours)?;
//! assert_eq!(solution.objective, 5);
//! assert_eq!(solution.pairs().collect::<Vec<_>>(), [(0, 1), (1, 0), (2, 2)]);
//! solution.verify(&hours)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Choose this crate when rows are paired with columns: tracks with detections, or workers with jobs. Choose its [`transport`] when
//! masses move between them, as in the earth mover's distance. If flow passes through other nodes on the way, use `bidflow-mincost`.
//! [`Model`] follows a problem that changes. The feature `petgraph` adds `solve_graph`, and `serde` stores problems and answers.
//!
//! A debug build can be 200 times slower than a release build. These lines in your `Cargo.toml` mend most of that:
//!
//! ```toml
//! [profile.dev.package."*"]
//! opt-level = 3
//! ```

mod assignment;
mod compiled;
mod costs;
mod dense_labels;
#[doc(hidden)]
pub mod line;
mod model;
pub mod multi;
mod options;
mod precision;
#[doc(hidden)]
pub mod pricing;
pub mod transport;
mod tuning;
mod verify;
#[cfg(feature = "petgraph")]
mod with_petgraph;

#[cfg(feature = "serde")]
pub use assignment::OwnedProblem;
#[doc(hidden)]
pub use assignment::problem::Rule;
pub use assignment::{Algorithm, Error, Problem, Ranked, Ranking, Shortage, Solution, Solver, Terms, Workspace, solve};
#[cfg(feature = "petgraph")]
pub use bidflow_graph::{AnyGraph, Bipartite, GraphView, petgraph};
pub use bidflow_graph::{
    Handle, InputError, Layout, Matrix, Metric, Number, Part, Points, SparseMatrix, Total, VerifyError, Weight,
    from_weights,
};
pub use bidflow_price::{
    Action, Attempt, Cancel, Event, Infeasibility, Outcome, Place, Progress, Scaling, Stats, Status, Stop,
    UnknownAlgorithm,
};
pub use costs::Costs;
pub use model::{Answer, Model};
pub use options::ModifiedReverse;
#[cfg(feature = "petgraph")]
pub use with_petgraph::{GraphMatching, solve_graph};
