//! One graph, prepared for one method: runs queries, and builds their proofs.

use std::sync::Arc;

use bidflow_graph::memory::collected;
use bidflow_graph::{Number, Total, WeightedGraph};
use bidflow_internal::Monitor;
use bidflow_internal::width::Scalar;

use crate::algorithms::dijkstra::Label;
use crate::algorithms::method::{Answer, Method, Proof, Query};
use crate::algorithms::start_prices;
use crate::error::{refusal, unreachable};
use crate::lengths::{BACK, Lengths, Shift};
use crate::{Error, Problem, Solution};

/// A [`Prepared`] graph of any width.
pub(crate) trait Queries<T: Number>: Send {
    fn solve(&mut self, problem: &Problem<'_, T>, monitor: &mut Monitor) -> Result<Solution<T>, Error>;

    /// The solution's tree alone.
    fn tree(&mut self, problem: &Problem<'_, T>, monitor: &mut Monitor) -> Result<Vec<Option<usize>>, Error>;

    /// The arcs of one shortest path, in time that depends on the search alone.
    fn route(&mut self, graph: &WeightedGraph<T>, ends: [usize; 2], monitor: &mut Monitor)
    -> Result<Vec<usize>, Error>;

    /// Follows a change of one arc's length. Returns false if the graph has to be prepared again.
    fn update(&mut self, graph: &WeightedGraph<T>, arc: usize) -> bool;
}

pub(crate) struct Prepared<L> {
    lengths: Lengths<L>,
    method: Box<dyn Method<L>>,
    /// Whether it is known that there is no cycle of length zero.
    positive_cycles: bool,
    /// The user's prices, until the first query has taken them.
    start: Option<Arc<Vec<f64>>>,
}

impl<L: Scalar> Prepared<L> {
    pub(crate) fn new(lengths: Lengths<L>, method: Box<dyn Method<L>>) -> Self {
        Self { lengths, method, positive_cycles: false, start: None }
    }

    pub(crate) fn starting_from(self, start: Option<Arc<Vec<f64>>>) -> Self {
        Self { start, ..self }
    }

    /// Makes the lengths fit for a query from `root`.
    fn start_from<T: Number>(
        &mut self,
        graph: &WeightedGraph<T>,
        root: usize,
        monitor: &mut Monitor,
    ) -> Result<(), Error> {
        if self.lengths.shift_for(graph, root, monitor)? == Shift::Changed {
            self.method.forget_prices();
            self.positive_cycles = false;
        }
        if self.method.needs_positive_cycles() {
            self.positive_cycles = self.positive_cycles || !self.lengths.has_zero_cycle();
            if !self.positive_cycles {
                return Err(refusal(
                    "this method cannot solve a graph with a cycle of length zero: use auto or reduction",
                ));
            }
            self.lengths.need(graph, BACK);
        }
        monitor.trace.per_cost = self.lengths.per_cost();
        monitor.trace.phase(0);
        if let Some(given) = self.start.take() {
            self.method.start_from(start_prices::valid(&mut self.lengths, graph, &given, monitor)?);
        }
        Ok(())
    }
}

impl<T: Number, L: Scalar> Queries<T> for Prepared<L> {
    fn solve(&mut self, problem: &Problem<'_, T>, monitor: &mut Monitor) -> Result<Solution<T>, Error> {
        self.start_from(problem.graph, problem.root, monitor)?;
        report(problem, &self.lengths, self.method.solve(&self.lengths, query(problem), monitor)?, monitor)
    }

    fn tree(&mut self, problem: &Problem<'_, T>, monitor: &mut Monitor) -> Result<Vec<Option<usize>>, Error> {
        self.start_from(problem.graph, problem.root, monitor)?;
        let tree = self.method.tree(&self.lengths, query(problem), monitor)?;
        let missed = problem.targets.iter().flatten().find(|&&target| tree[target].is_none() && target != problem.root);
        missed.map_or(Ok(tree), |&target| Err(unreachable(target)))
    }

    fn route(
        &mut self,
        graph: &WeightedGraph<T>,
        ends: [usize; 2],
        monitor: &mut Monitor,
    ) -> Result<Vec<usize>, Error> {
        self.start_from(graph, ends[0], monitor)?;
        if self.method.routes_from_both_ends() {
            self.lengths.need(graph, BACK);
        }
        self.method.route(&self.lengths, ends, monitor)?.ok_or_else(|| unreachable(ends[1]))
    }

    fn update(&mut self, graph: &WeightedGraph<T>, arc: usize) -> bool {
        let (format, given) = (self.lengths.format, graph.weight(arc));
        if !given.is_none_or(|length| format.holds(length)) || (format.negative && self.lengths.shift.is_empty()) {
            return false;
        }
        let length = self.lengths.reduced(graph, arc);
        if length < L::zero() || (!format.negative && given.is_some_and(|length| length < T::zero())) {
            return false;
        }
        self.lengths.update(graph, arc, length);
        self.lengths.longest = self.lengths.longest.max(if length.is_unlimited() { 0.0 } else { length.real() });
        self.positive_cycles &= !length.is_zero();
        self.method.follow_change(&self.lengths, graph.graph().ends(arc), length);
        true
    }
}

fn query<'a, T: Number>(problem: &'a Problem<'_, T>) -> Query<'a> {
    let graph = problem.graph.graph();
    let far_ends = if problem.inward { graph.tails() } else { graph.heads() };
    Query { root: problem.root, targets: problem.targets.as_deref(), far_ends }
}

/// A method's answer in the user's units.
pub(crate) fn report<T: Number, L: Scalar>(
    problem: &Problem<'_, T>,
    lengths: &Lengths<L>,
    answer: Answer<'_, L>,
    monitor: &mut Monitor,
) -> Result<Solution<T>, Error> {
    let root = problem.root;
    let (tree, prices) = match answer.proof {
        Proof::Labels { labels, radius } => {
            let settled = labels.iter().map(|label| label.settled_arc(radius));
            (answer.tree.unwrap_or_else(|| collected(settled)), prices_of::<T, L>(labels, radius, root, lengths))
        }
        Proof::Prices(prices) => {
            let prices = (0..lengths.nodes).map(|node| lengths.price::<T>(root, node, prices[root] - prices[node]));
            (answer.tree.unwrap_or_default(), prices.collect())
        }
    };
    with_objective(problem, Solution { root, tree, prices, ..Solution::default() }, monitor)
}

/// The same for labels that no later search needs. The tree takes over their memory, which spares its page faults.
pub(crate) fn report_last<T: Number, L: Scalar>(
    problem: &Problem<'_, T>,
    lengths: &Lengths<L>,
    (labels, radius): (Vec<Label<L>>, L),
    monitor: &mut Monitor,
) -> Result<Solution<T>, Error> {
    let prices = prices_of::<T, L>(&labels, radius, problem.root, lengths);
    let tree = labels.into_iter().map(|label| label.settled_arc(radius)).collect();
    with_objective(problem, Solution { root: problem.root, tree, prices, ..Solution::default() }, monitor)
}

fn prices_of<T: Number, L: Scalar>(
    labels: &[Label<L>],
    radius: L,
    root: usize,
    lengths: &Lengths<L>,
) -> Vec<Option<T::Total>> {
    let price = |(node, label): (usize, &Label<L>)| lengths.price::<T>(root, node, label.distance.lesser(radius));
    collected(labels.iter().enumerate().map(price))
}

fn with_objective<T: Number>(
    problem: &Problem<'_, T>,
    mut solution: Solution<T>,
    monitor: &mut Monitor,
) -> Result<Solution<T>, Error> {
    let objective = match &problem.targets {
        Some(targets) => {
            let distances: Result<Vec<_>, _> =
                targets.iter().map(|&node| solution.distance(node).ok_or_else(|| unreachable(node))).collect();
            Total::checked_sum(distances?)
        }
        None => Total::checked_sum(solution.prices.iter().flatten().copied()),
    };
    solution.objective = objective.ok_or(Error::Overflow)?;
    monitor.end_phase(0.0);
    Ok(solution)
}
