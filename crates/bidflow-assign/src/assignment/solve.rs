//! A solve from end to end.

use std::cell::RefCell;

use bidflow_graph::Number;
use bidflow_internal::proof::debug_check;
use bidflow_internal::{Monitor, concrete};
use bidflow_price::Cancel;

use super::algorithms::augmenting_paths;
use super::algorithms::small_paths::Small;
use super::auto::is_small;
use super::options::Options;
use super::precision::{self, Job};
use super::run::Hints;
use super::state::State;
use super::{Algorithm, Error, Problem, Rule, Solution, partial, presolve, tuning};
use crate::costs::Form;
use crate::verify::Checker;

#[derive(Debug, Default)]
pub(crate) struct Memory {
    small: Small,
    state: State<f64>,
    /// Used by debug builds only.
    checker: Checker,
    /// Whether it is a workspace's.
    pub(super) is_kept: bool,
}

impl Memory {
    pub(super) fn solve<T: Number>(
        &mut self,
        options: &Options,
        problem: &Problem<'_, T>,
        solution: &mut Solution<T>,
    ) -> Result<(), Error> {
        let solve =
            concrete!(solve_checked: fn(&Options, &Problem<'_, T>, &mut Memory, &mut Solution<T>) -> Result<(), Error>);
        solve(options, problem, self, solution)
    }

    /// Lends memory for one solve. A small one takes less time than allocating its arrays, so those are kept.
    pub(super) fn lend(shape: [usize; 2], work: &mut dyn FnMut(&mut Self) -> Result<(), Error>) -> Result<(), Error> {
        thread_local! {
            static SMALL: RefCell<Memory> = RefCell::default();
        }
        SMALL.with(|shared| match shared.try_borrow_mut() {
            Ok(mut memory) if is_small(shape) => work(&mut memory),
            _ => work(&mut Self::default()),
        })
    }
}

fn solve_checked<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    memory: &mut Memory,
    solution: &mut Solution<T>,
) -> Result<(), Error> {
    let result = solve(options, problem, memory, solution);
    debug_check(|| match &result {
        Ok(()) => memory.checker.verify(solution, problem),
        Err(Error::Infeasible(shortage)) => shortage.verify(problem),
        Err(_) => Ok(()),
    });
    result
}

fn solve<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    memory: &mut Memory,
    solution: &mut Solution<T>,
) -> Result<(), Error> {
    problem.check()?;
    options.check(options.algorithm.named(), problem.costs.shape)?;
    let cancelled = options.control.cancel.as_ref().is_some_and(Cancel::is_cancelled);
    let is_simple = problem.rule != Rule::MostPairs && !problem.bottleneck;
    let direct = options.algorithm == Algorithm::Auto && is_simple && !cancelled && options.control.expected.is_none();
    let solved = direct && suits_small_paths(problem) && memory.small.solve(problem, solution);
    if solved && !matches!(problem.rule, Rule::CostLimit(_)) {
        return Ok(());
    }
    let mut monitor = Monitor::start(&options.control, options.algorithm.named());
    let in_place = memory.is_kept
        && is_simple
        && !options.control.plain
        && matches!(problem.costs.form, Form::Dense(matrix) if matrix.entries().len() <= tuning::ALLOCATION_FREE);
    if solved {
        monitor.runs(augmenting_paths::NAME);
        monitor.stats.scans = solution.stats.scans;
    } else if in_place {
        precision::solve(
            &Job { options, problem, hints: Hints::default() },
            &mut memory.state,
            solution,
            &mut monitor,
        )?;
    } else {
        *solution = presolve::solve(options, problem, &mut monitor)?;
    }
    if (solved || in_place)
        && let Some(sharper) = partial::under_huge_limit(options, problem, solution, &mut monitor, presolve::solve)?
    {
        *solution = sharper;
    }
    solution.stats = monitor.finish()?;
    Ok(())
}

fn suits_small_paths<T: Number>(problem: &Problem<'_, T>) -> bool {
    is_small(problem.costs.shape) && !(problem.rule == Rule::SmallerSide && problem.costs.lie_on_a_line())
}

/// Solves a valid problem of the default kind as a part of another solve.
pub(crate) fn solve_within<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    monitor: &mut Monitor,
) -> Result<Solution<T>, Error> {
    let mut solution = Solution::default();
    monitor.poll()?;
    if suits_small_paths(problem) && Small::default().solve(problem, &mut solution) {
        monitor.runs(augmenting_paths::NAME);
        monitor.stats.scans += solution.stats.scans;
        return Ok(solution);
    }
    presolve::solve(options, problem, monitor)
}
