//! The command's own forms of an answer.

use bidflow::path::{self, Path};
use bidflow::{Number, Stats, Status, Total};

/// An answer with its proof.
pub(crate) enum Outcome<S, I, U> {
    Solved(S),
    Infeasible(I),
    Unbounded(U),
}

impl<S, I, U> Outcome<S, I, U> {
    pub(crate) fn solution(&self) -> Option<&S> {
        if let Self::Solved(solution) = self { Some(solution) } else { None }
    }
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

#[derive(Clone, Default)]
pub(crate) struct Distance<T: Number> {
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) length: T::Total,
}

/// In the order of the origins, and then of the destinations.
#[derive(Default)]
pub(crate) struct DistanceList<T: Number> {
    pub(crate) pairs: Vec<Distance<T>>,
    pub(crate) stats: Stats,
}

impl<T: Number> DistanceList<T> {
    pub(crate) fn total(&self) -> Option<T::Total> {
        Total::checked_sum(self.pairs.iter().map(|pair| pair.length))
    }
}
