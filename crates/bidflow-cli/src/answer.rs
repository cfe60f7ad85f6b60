//! The command's own forms of an answer.

use bidflow::path::{self, Path};
use bidflow::{Number, Stats, Status, Total};

/// An answer with its proof.
pub(crate) enum Outcome<S, I, U> {
    Solved(S),
    Infeasible(I),
    Unbounded(U),
}

/// The proof of what cannot happen to a kind of problem.
#[derive(Clone, Copy)]
pub(crate) enum Never {}

#[derive(Default)]
pub(crate) struct RankedPaths<T: Number> {
    pub(crate) status: Status,
    pub(crate) paths: Vec<Path<T>>,
    /// The proof of the first path.
    pub(crate) shortest: path::Solution<T>,
    pub(crate) stats: Stats,
}

impl<T: Number> RankedPaths<T> {
    pub(crate) fn total(&self) -> Option<T::Total> {
        Total::checked_sum(self.paths.iter().map(|path| path.length))
    }
}
