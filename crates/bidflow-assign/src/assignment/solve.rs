//! A solve from end to end.

use std::cell::RefCell;

use bidflow_graph::Number;
use bidflow_internal::proof::debug_check;

use super::options::Options;
use super::strategies::job::Buffers;
use super::strategies::small::is_small;
use super::{Error, Problem, Solution, dispatch};
use crate::compiled::concrete;
use crate::verify::Checker;

#[derive(Debug, Default)]
pub(crate) struct Memory {
    pub(super) buffers: Buffers,
    /// Used by debug builds only.
    checker: Checker,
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
    let mut monitor = options.monitor();
    // A workspace's route keeps its array too.
    monitor.stats.route = std::mem::take(&mut solution.stats.route);
    monitor.stats.route.clear();
    dispatch::solve(options, problem, &mut memory.buffers, solution, &mut monitor)?;
    solution.stats = monitor.stats;
    Ok(())
}
