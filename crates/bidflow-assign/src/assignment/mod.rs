//! Assignment. An auction brings prices close, and shortest augmenting paths make them exact.

mod algorithms;
mod auto;
mod dispatch;
mod error;
mod invariants;
mod kinds;
mod options;
mod plain;
mod precision;
pub(crate) mod problem;
mod solution;
mod solve;
mod solver;
mod state;
#[cfg(feature = "serde")]
mod stored;
mod strategies;
mod terms;
mod tuning;
mod workspace;

pub(crate) use self::dispatch::solve_part;
pub use self::error::{Error, Shortage};
pub use self::kinds::ranking::{Ranked, Ranking};
pub use self::options::Algorithm;
pub use self::problem::Problem;
pub(crate) use self::problem::Rule;
pub use self::solution::Solution;
pub use self::solver::{Solver, solve};
pub use self::terms::Terms;
pub use self::workspace::Workspace;

/// Solves a problem that stands in for another, or for a part of it.
type SolvePart<T> =
    fn(&options::Options, &Problem<'_, T>, &mut bidflow_internal::Monitor) -> Result<Solution<T>, Error>;
#[cfg(feature = "serde")]
pub use self::stored::OwnedProblem;
