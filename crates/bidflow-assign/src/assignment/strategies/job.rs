//! A problem as the strategies see it, with what they hand on to each other.

use std::sync::Arc;

use bidflow_graph::{Matrix, Number};
use bidflow_internal::{Monitor, Verdict};

use crate::assignment::algorithms::small_paths::Small;
use crate::assignment::kinds::partial;
use crate::assignment::options::Options;
use crate::assignment::state::memory::State;
use crate::assignment::{Error, Problem, Rule, Solution, SolvePart, tuning};
use crate::costs::Form;

/// A workspace promises to allocate nothing for a matrix of up to this many entries, which rules out looks for structure.
const ALLOCATION_FREE: usize = 1_000_000;

/// The arrays that can serve one solve after another.
#[derive(Debug, Default)]
pub(crate) struct Buffers {
    pub(super) small: Small,
    pub(super) state: State<f64>,
    /// Whether they are a workspace's.
    pub(crate) are_kept: bool,
}

/// Pairs and prices that may be nearly optimal.
pub(super) struct Guess {
    pub(super) col_of_row: Vec<Option<usize>>,
    pub(super) prices: Arc<[Vec<f64>; 2]>,
}

pub(crate) struct Job<'a, T: Number> {
    pub(super) options: &'a Options,
    pub(super) problem: &'a Problem<'a, T>,
    pub(super) buffers: &'a mut Buffers,
    /// Where the answer goes, so that its arrays are used again.
    pub(super) solution: &'a mut Solution<T>,
    pub(super) solve_part: SolvePart<T>,
    pub(super) guess: Option<Guess>,

    pub(super) auction: Auction,
}

/// How far an auction with a budget has got.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Auction {
    NotTried,
    NoAnswer,
    /// It has left its last full assignment as a stopped solution.
    RoughAnswer,
}

impl<'a, T: Number> Job<'a, T> {
    pub(crate) fn new(
        options: &'a Options,
        problem: &'a Problem<'a, T>,
        buffers: &'a mut Buffers,
        solution: &'a mut Solution<T>,
        solve_part: SolvePart<T>,
    ) -> Self {
        Self { options, problem, buffers, solution, solve_part, guess: None, auction: Auction::NotTried }
    }

    /// Whether a look for structure is in order: the problem outgrows the cache, and no workspace forbids allocating.
    fn repays_look(&self, monitor: &Monitor) -> bool {
        let pairs = self.problem.costs.rows().saturating_mul(self.problem.costs.cols());
        let is_dense = matches!(self.problem.costs.form, Form::Dense(_));
        let is_in_place =
            self.buffers.are_kept && is_dense && pairs <= ALLOCATION_FREE && self.problem.rule != Rule::MostPairs;
        if monitor.is_asked() { pairs > 0 } else { pairs >= tuning::CACHED_ENTRIES.get() && !is_in_place }
    }

    /// The same for strategies that match all of the smaller side.
    pub(super) fn repays_look_at_full_matching(&self, monitor: &Monitor) -> bool {
        self.problem.rule == Rule::SmallerSide && self.repays_look(monitor)
    }

    /// The costs, if they are a dense matrix that repays a look.
    pub(super) fn large_matrix(&self, monitor: &Monitor) -> Option<&'a Matrix<'a, T>> {
        let Form::Dense(matrix) = self.problem.costs.form else { return None };
        self.repays_look(monitor).then_some(matrix)
    }

    /// The verdict of a strategy that may have found the answer.
    pub(super) fn conclude(&mut self, found: Option<Solution<T>>) -> Verdict<()> {
        let Some(solution) = found else { return Verdict::Declined };
        *self.solution = solution;
        Verdict::Solved(())
    }

    /// Solves again if a huge cost limit has rounded the costs of the answer away.
    pub(super) fn sharpen(&mut self, monitor: &mut Monitor) -> Result<(), Error> {
        if let Some(sharper) =
            partial::under_huge_limit(self.options, self.problem, self.solution, monitor, self.solve_part)?
        {
            *self.solution = sharper;
        }
        Ok(())
    }
}
