//! The choice of the working type, and the grid for real capacities.

use bidflow_graph::{Adjacency, Number, Total};
use bidflow_internal::Monitor;
use bidflow_internal::grid::Grid;

use crate::options::Options;
use crate::preflow::Task;
use crate::problem::Role;
use crate::{Error, Problem, Solution, UnlimitedPath};

/// Covers the rounding in a sum over 2³⁰ arcs.
const ROUNDED_UP: f64 = 1.0 + 1e-6;
/// The bits of the bound on the first grid: all that a float has, which leaves ten in `i64` for a node's arcs together.
const NARROW_BITS: i32 = 52;
/// The same in `i128`. Capacities are capped at twice the bound, and 2³¹ of them must add up to less than 2¹²⁷. Rounding
/// each of a cut's 2³⁰ arcs down then loses under 2⁻⁵⁷ of the bound.
const WIDE_BITS: i32 = 88;
/// The share of the cut's capacity that a grid may lose.
const LOSS: f64 = 8.0 * f64::EPSILON;

pub(crate) fn solve<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    monitor: &mut Monitor,
) -> Result<Solution<T>, Error> {
    let roles = problem.roles()?;
    let bound = upper_bound(problem, &roles)?;
    let task = Task { options, problem, roles: &roles, grid: Grid::UNIT, ceiling: 0 };
    let solution = if T::INTEGER { on_integers(task, bound, monitor) } else { on_grids(task, bound, monitor) }?;
    if solution.objective.real().is_finite() { Ok(solution) } else { Err(Error::Overflow) }
}

fn on_integers<T: Number>(mut task: Task<'_, T>, bound: f64, monitor: &mut Monitor) -> Result<Solution<T>, Error> {
    task.ceiling = (bound * ROUNDED_UP) as i128 + 1;
    for run in [Task::run::<i32>, Task::run::<i64>, Task::run::<i128>] {
        if let Some((solution, _)) = run(&task, monitor)? {
            return Ok(solution);
        }
    }
    Err(Error::Overflow)
}

/// A grid that spans the bound may be too coarse for a far smaller cut, whose capacity is then a better bound.
fn on_grids<T: Number>(mut task: Task<'_, T>, mut bound: f64, monitor: &mut Monitor) -> Result<Solution<T>, Error> {
    let mut bits = NARROW_BITS;
    loop {
        (task.grid, task.ceiling) = (Grid::spanning(bound, bits), 2 << bits);
        let narrow = if bits == NARROW_BITS { task.run::<i64>(monitor)? } else { None };
        let (solution, lost) = match narrow {
            Some(found) => found,
            None => task.run::<i128>(monitor)?.ok_or(Error::Overflow)?,
        };
        let capacity = solution.objective.real();
        if lost <= LOSS * capacity || (bits == WIDE_BITS && 2.0 * capacity > bound) {
            return Ok(solution);
        }
        (bound, bits) = (bound.min(capacity), WIDE_BITS);
    }
}

/// The lesser capacity of two cuts: around all that the sources reach by unlimited arcs, and likewise for the sinks.
fn upper_bound<T: Number>(problem: &Problem<'_, T>, roles: &[Role]) -> Result<f64, Error> {
    let graph = problem.graph.graph();
    let mut roles = std::borrow::Cow::Borrowed(roles);
    if problem.graph.has_infinite_weights() {
        let unlimited = (0..graph.arc_count()).filter(|&arc| problem.graph.weight(arc).is_none());
        let mut entered = vec![None; roles.len()];
        for (role, from, to) in
            [(Role::Source, graph.tails(), graph.heads()), (Role::Sink, graph.heads(), graph.tails())]
        {
            let leaving = Adjacency::new(roles.len(), unlimited.clone().map(|arc| (from[arc], arc as u32)));
            let mut stack: Vec<usize> = (0..roles.len()).filter(|&node| roles[node] == role).collect();
            while let Some(node) = stack.pop() {
                for arc in leaving.of(node).iter().map(|&arc| arc as usize) {
                    let next = to[arc] as usize;
                    if roles[next] == Role::Inner {
                        (roles.to_mut()[next], entered[next]) = (role, Some(arc));
                        stack.push(next);
                    } else if roles[next] != role {
                        let mut arcs: Vec<_> =
                            std::iter::successors(Some(arc), |&arc| entered[from[arc] as usize]).collect();
                        arcs.reverse();
                        return Err(Error::Unbounded(UnlimitedPath { arcs }));
                    }
                }
            }
        }
    }
    let (mut leaving, mut entering) = (0.0, 0.0);
    for ((&tail, &head), capacity) in graph.tails().iter().zip(graph.heads()).zip(problem.graph.finite_weights()) {
        let (from, to) = (roles[tail as usize], roles[head as usize]);
        if from != to {
            leaving += if from == Role::Source { capacity.real() } else { 0.0 };
            entering += if to == Role::Sink { capacity.real() } else { 0.0 };
        }
    }
    Ok(f64::min(leaving, entering))
}
