//! The entry points.

use std::sync::Arc;

use bidflow_graph::{InputError, Number};
use bidflow_internal::concrete;
use bidflow_internal::proof::debug_check;

use crate::options::Options;
use crate::{Algorithm, Candidates, Error, Problem, Selection, Solution, Solver, precision};

impl Solver {
    bidflow_internal::solver_options!();
    bidflow_internal::named_options!("candidates" => candidates, "selection" => selection);

    /// Chooses the auction's path construction.
    #[must_use]
    pub fn candidates(mut self, candidates: Candidates) -> Self {
        self.options.candidates = candidates;
        self
    }

    /// Chooses the order of nodes in the auction and in ε-relaxation.
    #[must_use]
    pub fn selection(mut self, selection: Selection) -> Self {
        self.options.selection = selection;
        self
    }

    /// Skips the second stage, which returns to the sources what could not reach a sink.
    #[must_use]
    pub fn cut_only(mut self, cut_only: bool) -> Self {
        self.options.cut_only = cut_only;
        self
    }

    /// Starts from an earlier solution's flows. Capacities may have changed, and arcs may have been added.
    #[must_use]
    pub fn warm_start<T: Number>(mut self, earlier: &Solution<T>) -> Self {
        self.options.start = Some(Arc::new(earlier.flows.iter().map(|flow| flow.real()).collect()));
        self
    }

    /// Finds a maximum flow and a minimum cut.
    ///
    /// # Errors
    /// Those of [`solve`], and [`Error::Stopped`] at a limit.
    pub fn solve<T: Number>(&self, problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
        concrete!(wide solve_checked: fn(&Options, &Problem<'_, T>) -> Result<Solution<T>, Error>)(
            &self.options,
            problem,
        )
    }
}

/// Finds a maximum flow and a minimum cut with the default options.
/// The [crate](crate) has an example.
///
/// # Errors
/// [`Error::Unbounded`], with its proof. [`Error::Input`] for a negative capacity, or a terminal that does not exist or is on
/// both sides. [`Error::Overflow`] if the answer does not fit its types.
pub fn solve<T: Number>(problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
    Solver::new().solve(problem)
}

fn solve_checked<T: Number>(options: &Options, problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
    let flows = options.start.as_ref().map_or(0, |flows| flows.len());
    InputError::check_size("flows to start from", flows, problem.graph.graph().arc_count())?;
    let mut monitor = options.monitor()?;
    let result = precision::solve(options, problem, &mut monitor);
    debug_check(|| match &result {
        Ok(solution) => solution.verify(problem),
        Err(Error::Unbounded(path)) => path.verify(problem),
        Err(_) => Ok(()),
    });
    Ok(Solution { stats: monitor.stats, ..result? })
}
