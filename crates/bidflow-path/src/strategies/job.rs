//! A query as the strategies see it.

use std::any::Any;

use bidflow_graph::Number;
use bidflow_internal::Monitor;
use bidflow_internal::width::Scalar;

use crate::lengths::Lengths;
use crate::precision::{Format, Needs};
use crate::{Error, Problem, Solution};

type SolvePart<T> = fn(&Problem<'_, T>, &mut Monitor) -> Result<Solution<T>, Error>;

pub(crate) struct Job<'a, T: Number> {
    pub(super) problem: &'a Problem<'a, T>,
    pub(super) solve_part: SolvePart<T>,
    format: Option<Format>,
    /// The [`Lengths`] that a strategy has handed on, at the format's width.
    pub(super) lengths: Option<Box<dyn Any>>,
}

impl<'a, T: Number> Job<'a, T> {
    pub(crate) fn new(problem: &'a Problem<'a, T>, solve_part: SolvePart<T>) -> Self {
        Self { problem, solve_part, format: None, lengths: None }
    }

    /// It takes a pass over the lengths, which is made once.
    pub(super) fn format(&mut self) -> Result<Format, Error> {
        let format = self.format.map_or_else(|| Format::of(self.problem.graph, Needs::OneSearch), Ok)?;
        Ok(*self.format.insert(format))
    }

    pub(super) fn take_lengths<L: Scalar>(&mut self, format: Format) -> Lengths<L> {
        let handed_on = self.lengths.take().and_then(|lengths| lengths.downcast().ok());
        let nodes = self.problem.graph.graph().node_count();
        handed_on.map_or_else(|| Lengths::new(format, nodes, self.problem.inward), |lengths| *lengths)
    }
}
