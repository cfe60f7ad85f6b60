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

mod costs;
mod engine;
mod error;
pub mod multi;
mod partial;
mod precision;
mod problem;
mod ranking;
mod small;
mod solution;
mod solver;
mod source;
pub mod transport;
mod tuning;
mod verify;
mod workspace;

#[cfg(feature = "petgraph")]
pub use bidflow_graph::{Bipartite, GraphView};
pub use bidflow_graph::{InputError, Layout, Matrix, Metric, Number, Points, SparseMatrix, VerifyError};
pub use bidflow_price::{Cancel, Progress, Scaling, Stats, Status, Stop};
pub use costs::Costs;
pub use error::{Error, Shortage};
pub use problem::Problem;
pub use ranking::{Ranked, Ranking};
pub use solution::Solution;
pub use solver::{Algorithm, Solver};
pub use workspace::Workspace;

/// Solves an assignment problem with the default options.
pub fn solve<'a, T: Number>(problem: impl Into<Problem<'a, T>>) -> Result<Solution<T>, Error> {
    Solver::new().solve(problem)
}
