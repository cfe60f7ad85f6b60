//! Options, and the choice of number type.

use std::sync::Arc;

use bidflow_graph::proof::debug_check;
use bidflow_graph::{Adjacency, InputError, Number, Total};
use bidflow_price::grid::Grid;
use bidflow_price::{Control, Monitor};

use crate::problem::Role;
use crate::stages::Task;
use crate::{Error, Problem, Solution, UnlimitedPath};

bidflow_price::algorithms! {
    /// Search trees where most nodes touch a terminal, as in pictures, and otherwise the auction on short paths.
    Auto,
    /// The auction: paths that are extended and contracted, with the gap rule, global repricing and greedy augmentation.
    Auction = "auction",
    /// ε-relaxation: pushes over single arcs, with the same tests for a saturated cut.
    ERelaxation = "e-relaxation",
    /// Augmenting paths from two search trees that are kept and repaired. It has no polynomial bound.
    SearchTrees = "search-trees",
}

/// How the auction finds the arc by which to extend a path.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Candidates {
    /// The first path construction algorithm: any arc that goes strictly downhill.
    #[default]
    Strict,
    /// The second: the arcs that were best at the node's last scan, for as long as they do not go uphill.
    Set,
    /// As `Set`, but only the best arc and the second best are kept.
    Single,
}

/// Which node with a surplus goes next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Selection {
    /// One with the highest price.
    #[default]
    HighestPrice,
    /// The one that has waited longest.
    Queue,
}

/// Solves maximum flow problems. Every method runs on one thread.
#[derive(Clone, Debug, Default)]
pub struct Solver {
    pub(crate) algorithm: Algorithm,
    control: Control,
    pub(crate) candidates: Candidates,
    pub(crate) selection: Selection,
    pub(crate) cut_only: bool,
    pub(crate) start: Option<Arc<Vec<f64>>>,
}

impl Solver {
    bidflow_price::solver_options!();

    /// Chooses the auction's path construction.
    pub fn candidates(mut self, candidates: Candidates) -> Self {
        self.candidates = candidates;
        self
    }

    /// Chooses the order of nodes in the auction and in ε-relaxation.
    pub fn selection(mut self, selection: Selection) -> Self {
        self.selection = selection;
        self
    }

    /// Skips the second stage, which returns to the sources what could not reach a sink.
    pub fn cut_only(mut self, cut_only: bool) -> Self {
        self.cut_only = cut_only;
        self
    }

    /// Starts from an earlier solution's flows. Capacities may have changed, and arcs may have been added.
    pub fn warm_start<T: Number>(mut self, earlier: &Solution<T>) -> Self {
        self.start = Some(Arc::new(earlier.flows.iter().map(|flow| flow.real()).collect()));
        self
    }

    /// Finds a maximum flow and a minimum cut.
    pub fn solve<T: Number>(&self, problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
        let result = self.solve_unchecked(problem);
        debug_check(|| match &result {
            Ok(solution) => solution.verify(problem),
            Err(Error::Unbounded(path)) => path.verify(problem),
            Err(_) => Ok(()),
        });
        result
    }

    fn solve_unchecked<T: Number>(&self, problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
        let mut monitor = Monitor::start(&self.control, self.algorithm.name());
        let roles = problem.roles()?;
        let arcs = problem.graph.graph().arc_count();
        InputError::check_size("flows to start from", self.start.as_ref().map_or(0, |flows| flows.len()), arcs)?;
        let mut bound = upper_bound(problem, &roles)?;
        let mut task = Task { solver: self, problem, roles: &roles, grid: Grid::UNIT, ceiling: 0 };
        let mut solution = if T::INTEGER {
            task.ceiling = (bound * (1.0 + 1e-6)) as i128 + 1;
            match task.run::<i32>(&mut monitor).transpose().or_else(|| task.run::<i64>(&mut monitor).transpose()) {
                Some(result) => result?.0,
                None => task.run::<i128>(&mut monitor)?.ok_or(Error::Overflow)?.0,
            }
        } else {
            // A grid that spans the bound may be too coarse for a far smaller cut, whose capacity is then a better bound.
            let mut bits = 52;
            loop {
                task.grid = Grid::spanning(bound, bits);
                task.ceiling = 2 << bits;
                let narrow = if bits < 64 { task.run::<i64>(&mut monitor)? } else { None };
                let (solution, lost) = match narrow {
                    Some(found) => found,
                    None => task.run::<i128>(&mut monitor)?.ok_or(Error::Overflow)?,
                };
                let capacity = solution.objective.real();
                if lost <= 8.0 * f64::EPSILON * capacity || (bits > 64 && 2.0 * capacity > bound) {
                    break solution;
                }
                (bound, bits) = (bound.min(capacity), 88);
            }
        };
        solution.objective.real().is_finite().then_some(()).ok_or(Error::Overflow)?;
        solution.stats = monitor.stats;
        Ok(solution)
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
