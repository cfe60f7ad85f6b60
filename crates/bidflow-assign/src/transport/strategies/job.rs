//! A problem as the strategies see it.

use bidflow_graph::Number;
use bidflow_internal::Monitor;

use crate::assignment;
use crate::transport::masses::Masses;
use crate::transport::options::Options;
use crate::transport::{Error, Problem, Solution, tuning};

pub(crate) type SolveAssignment<T> = fn(
    &crate::options::Options<assignment::Algorithm>,
    &assignment::Problem<'_, T>,
    &mut Monitor,
) -> Result<assignment::Solution<T>, assignment::Error>;

type SolvePart<T> =
    fn(&Options, &Problem<'_, T>, Option<SolveAssignment<T>>, &mut Monitor) -> Result<Solution<T>, Error>;

pub(crate) struct Job<'a, T: Number> {
    pub(super) options: &'a Options,
    pub(super) problem: &'a Problem<'a, T>,
    pub(super) solve_part: SolvePart<T>,
    pub(super) solve_assignment: Option<SolveAssignment<T>>,
    masses: Option<Masses>,
}

impl<'a, T: Number> Job<'a, T> {
    pub(crate) fn new(
        options: &'a Options,
        problem: &'a Problem<'a, T>,
        solve_part: SolvePart<T>,
        solve_assignment: Option<SolveAssignment<T>>,
    ) -> Self {
        Self { options, problem, solve_part, solve_assignment, masses: None }
    }

    /// The masses as integers, which are made once. Fails if their totals differ by more than rounding.
    pub(super) fn masses(&mut self, monitor: &mut Monitor) -> Result<&Masses, Error> {
        if self.masses.is_none() {
            monitor.tick(tuning::VISIT_WORK * (self.problem.costs.rows() + self.problem.costs.cols()))?;
        }
        let masses = self.masses.take().map_or_else(|| Masses::new(self.problem), Ok)?;
        Ok(self.masses.insert(masses))
    }
}
