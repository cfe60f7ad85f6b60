//! The choice of the working type, and the grid for real capacities.

use bidflow_graph::{Adjacency, Number, Total};
use bidflow_internal::Monitor;
use bidflow_internal::grid::{Decimals, Grid};
use bidflow_internal::width::Scalar;

use crate::options::Options;
use crate::preflow::Task;
use crate::problem::Role;
use crate::{Error, Problem, Solution, UnlimitedPath};

/// A kept solver is built again, and loses its flow, once its weights have grown by this factor. Each doubling costs a bit
/// of the amounts.
pub(crate) const KEPT_HEADROOM: f64 = 16.0;
/// Covers the rounding in a sum over 2³⁰ arcs.
pub(crate) const ROUNDED_UP: f64 = 1.0 + 1e-6;
/// The bits of what meets at one node, on a grid in `i64`.
pub(crate) const NARROW_BITS: i32 = 61;
/// Decimals stay on their own grid while one step is far more than the rounding of the flow's value.
const DECIMAL_STEPS: f64 = 1e13;
/// The bits of the bound on a grid in `i128`. Capacities are capped at twice the bound, and 2³¹ of them must add up to less than 2¹²⁷. Rounding
/// each of a cut's 2³⁰ arcs down then loses under 2⁻⁵⁷ of the bound.
pub(crate) const WIDE_BITS: i32 = 88;
/// The share of the cut's capacity that a grid may lose, which is a sixteenth of what the proof's check allows.
pub(crate) const LOSS: f64 = 1.0 / (1u64 << 46) as f64;

pub(crate) fn solve<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    monitor: &mut Monitor,
) -> Result<Solution<T>, Error> {
    let roles = problem.roles()?;
    let terminal_arcs = terminal_arcs(problem, &roles);
    monitor.tick(problem.graph.graph().arc_count())?;
    let bound = upper_bound(problem, &roles, &terminal_arcs)?;
    let task = Task { options, problem, roles: &roles, terminal_arcs: &terminal_arcs, grid: Grid::UNIT, ceiling: 0 };
    let solution = match exact_grid(problem, bound) {
        Some(grid) => on_integers(Task { grid, ..task }, bound, monitor)?,
        None => on_grids(task, bound, monitor)?,
    };
    if solution.objective.real().is_finite() { Ok(solution) } else { Err(Error::Overflow) }
}

fn on_integers<T: Number>(mut task: Task<'_, T>, bound: f64, monitor: &mut Monitor) -> Result<Solution<T>, Error> {
    task.ceiling = (task.grid.steps(bound) * ROUNDED_UP) as i128 + 1;
    // The flow's value may well exceed a type that holds every capacity.
    let has_infinite = task.problem.graph.has_infinite_weights();
    let greatest =
        task.problem.graph.finite_weights().iter().fold(T::zero(), |most, &one| if one > most { one } else { most });
    if task.options.is_plain() {
        // The methods as printed see the capacities as given.
        task.ceiling = task.ceiling.max(task.grid.snap(greatest).min(i64::MAX.into()));
    }
    let needed = if has_infinite { task.ceiling } else { task.grid.snap(greatest).min(task.ceiling) };
    for (most, run) in [
        (i32::MAX.into(), Task::run::<i32> as fn(&_, &mut _) -> _),
        (i64::MAX.into(), Task::run::<i64>),
        (i128::MAX, Task::run::<i128>),
    ] {
        if needed <= most
            && let Some((solution, _)) = run(&task, monitor)?
        {
            return Ok(solution);
        }
    }
    Err(Error::Overflow)
}

/// The grid that holds all capacities as they were written, if there is one.
fn exact_grid<T: Number>(problem: &Problem<'_, T>, bound: f64) -> Option<Grid> {
    if T::INTEGER {
        return Some(Grid::UNIT);
    }
    let mut decimals = Decimals::default();
    problem.graph.finite_weights().iter().for_each(|capacity| decimals.include(capacity.real()));
    decimals.grid(bound, DECIMAL_STEPS)
}

/// A grid that spans the bound may be too coarse for a far smaller cut, whose capacity is then a better bound.
fn on_grids<T: Number>(mut task: Task<'_, T>, mut bound: f64, monitor: &mut Monitor) -> Result<Solution<T>, Error> {
    let mut load = Some(greatest_load(task.problem, task.roles, 2.0 * bound)).filter(|load| load.is_finite());
    loop {
        let narrow = load.take().map(|load| Grid::spanning(load, NARROW_BITS));
        task.grid = narrow.unwrap_or(Grid::spanning(bound, WIDE_BITS));
        task.ceiling =
            narrow.map_or(2 << WIDE_BITS, |grid| (grid.steps(2.0 * bound) as i128).clamp(1, 1 << NARROW_BITS));
        let found = if narrow.is_some() {
            task.run::<i64>(monitor)?
        } else {
            Some(task.run::<i128>(monitor)?.ok_or(Error::Overflow)?)
        };
        let Some((solution, lost)) = found else { continue };
        let capacity = solution.objective.real();
        if (lost <= LOSS * capacity && capacity.is_finite()) || (narrow.is_none() && 2.0 * capacity > bound) {
            return Ok(solution);
        }
        bound = bound.min(capacity);
    }
}

/// The most capacity that meets at an inner node or joins two terminals, with each arc's cut to `ceiling`.
fn greatest_load<T: Number>(problem: &Problem<'_, T>, roles: &[Role], ceiling: f64) -> f64 {
    let (graph, mut loads, mut greatest) = (problem.graph.graph(), vec![0.0; roles.len()], 0.0);
    for arc in 0..graph.arc_count() {
        let ((tail, head), capacity) =
            (graph.ends(arc), problem.graph.weight(arc).map_or(ceiling, |capacity| capacity.real().lesser(ceiling)));
        loads[tail] += capacity;
        loads[head] += capacity;
        greatest = capacity.greater(greatest);
    }
    loads
        .into_iter()
        .zip(roles)
        .filter(|node| *node.1 == Role::Inner)
        .fold(greatest, |most, (load, _)| load.greater(most))
}

fn terminal_arcs<T: Number>(problem: &Problem<'_, T>, roles: &[Role]) -> Vec<u32> {
    let (graph, mut found) = (problem.graph.graph(), Vec::new());
    for ((&tail, &head), arc) in graph.tails().iter().zip(graph.heads()).zip(0..) {
        let (from, to) = (roles[tail as usize], roles[head as usize]);
        if from != to && (from == Role::Source || to == Role::Sink) {
            found.push(arc);
        }
    }
    found
}

/// Fails, with the proof, if unlimited arcs join a source to a sink.
pub(crate) fn check_bounded<T: Number>(problem: &Problem<'_, T>, roles: &[Role]) -> Result<(), Error> {
    upper_bound(problem, roles, &[]).map(drop)
}

/// The lesser capacity of two cuts: around all that the sources reach by unlimited arcs, and likewise for the sinks.
fn upper_bound<T: Number>(problem: &Problem<'_, T>, roles: &[Role], terminal: &[u32]) -> Result<f64, Error> {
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
    let widened = problem.graph.has_infinite_weights().then(|| terminal_arcs(problem, &roles));
    for arc in widened.as_deref().unwrap_or(terminal).iter().map(|&arc| arc as usize) {
        let ((tail, head), capacity) = (graph.ends(arc), problem.graph.finite_weights()[arc].real());
        leaving += if roles[tail] == Role::Source { capacity } else { 0.0 };
        entering += if roles[head] == Role::Sink { capacity } else { 0.0 };
    }
    Ok(f64::min(leaving, entering))
}
