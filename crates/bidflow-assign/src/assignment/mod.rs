//! Assignment. An auction brings prices close, and shortest augmenting paths make them exact.

mod algorithms;
mod auto;
mod bottleneck;
mod dense_search;
mod error;
mod feasibility;
mod invariants;
mod labels;
mod matching;
mod options;
mod partial;
mod plain;
mod precision;
mod presolve;
mod problem;
mod ranking;
mod report;
mod run;
mod side;
mod solution;
mod solve;
mod solver;
mod state;
mod structure;
mod tuning;
mod workspace;

pub use self::error::{Error, Shortage};
pub use self::options::Algorithm;
pub use self::problem::Problem;
pub(crate) use self::problem::Rule;
pub use self::ranking::{Ranked, Ranking};
pub use self::solution::Solution;
pub(crate) use self::solve::solve_within;
pub use self::solver::{Solver, solve};
pub use self::workspace::Workspace;

/// Solves a problem that stands in for another, or for a part of it.
type SolvePart<T> =
    fn(&options::Options, &Problem<'_, T>, &mut bidflow_internal::Monitor) -> Result<Solution<T>, Error>;
