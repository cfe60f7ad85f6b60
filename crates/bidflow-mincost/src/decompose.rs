//! Splitting a flow into paths and cycles.

use bidflow_graph::{Adjacency, Digraph, InputError, Number, Total};
use bidflow_internal::NONE;
use bidflow_internal::grid::Grid;

use crate::precision::{ROUTE_BITS, ROUTE_ROUNDINGS};

/// An arc of a path or cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Step {
    /// The arc.
    pub arc: usize,
    /// Whether it is taken from its tail to its head.
    pub forward: bool,
}

/// A simple path or cycle, and the flow along it.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
#[non_exhaustive]
pub struct Route<T: Number> {
    /// The amount, which is positive.
    #[cfg_attr(feature = "serde", serde(with = "bidflow_graph::exact"))]
    pub amount: T::Total,
    /// The node at which it starts.
    pub start: usize,
    /// The arcs in order. Those with a negative flow are taken backwards.
    pub steps: Vec<Step>,
}

/// Routes that add up to a flow. There are at most as many as arcs and nodes together.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
#[non_exhaustive]
pub struct Decomposition<T: Number> {
    /// Paths from nodes that send more than they receive to nodes that receive more than they send.
    pub paths: Vec<Route<T>>,
    /// Cycles.
    pub cycles: Vec<Route<T>>,
}

/// Splits any flow on `graph` into paths and cycles. Routes that only carry the rounding of floats are left out.
///
/// ```
/// use bidflow_mincost::{FlowArc, Network, decompose, solve};
///
/// let mut network = Network::<i64>::with_supplies(&[3, 0, -3])?;
/// network.add_arc(0, 1, FlowArc::cost(1).capacity(2))?;
/// network.add_arc(1, 2, FlowArc::cost(1))?;
/// network.add_arc(0, 2, FlowArc::cost(5))?;
/// let routes = decompose(network.graph(), &solve(&network)?.flows)?;
/// assert_eq!(routes.paths.iter().map(|path| (path.amount, path.steps.len())).collect::<Vec<_>>(), [(2, 2), (1, 1)]);
/// # Ok::<(), bidflow_mincost::Error>(())
/// ```
///
/// # Errors
/// Unless there is one finite flow for each arc.
pub fn decompose<T: Number>(graph: &Digraph, flows: &[T]) -> Result<Decomposition<T>, InputError> {
    InputError::check_length("flows", graph.arc_count(), flows.len())?;
    flows
        .iter()
        .enumerate()
        .try_for_each(|(arc, flow)| InputError::check_finite("the flow on arc", arc, flow.real()))?;
    let mut flows: Vec<_> =
        flows.iter().map(|flow| flow.total()).enumerate().filter(|(_, flow)| flow.real() != 0.0).collect();
    let mut found = Decomposition::default();
    while !flows.is_empty() {
        // Flows within the rounding of the largest are no part of its routes, and wait for a finer grid.
        let (grid, rounding) = (grid_for::<T>(&flows), T::ROUNDING.min(f64::EPSILON) * largest::<T>(&flows));
        let (held, finer) = flows.into_iter().partition(|flow| flow.1.real().abs() >= rounding);
        add_routes(graph, held, grid, &mut found);
        flows = finer;
    }
    Ok(found)
}

fn largest<T: Number>(flows: &[(usize, T::Total)]) -> f64 {
    flows.iter().map(|flow| flow.1.real().abs()).fold(0.0, f64::max)
}

fn add_routes<T: Number>(graph: &Digraph, flows: Vec<(usize, T::Total)>, grid: Grid, found: &mut Decomposition<T>) {
    Peeler::new::<T>(graph, &flows, grid).peel(&mut |amount, start, walk, closed| {
        let largest = walk.iter().map(|&index| flows[index as usize].1.real().abs()).fold(0.0, f64::max);
        if grid.real(amount.real()) > ROUTE_ROUNDINGS * T::ROUNDING * largest {
            let steps = walk
                .iter()
                .map(|&index| flows[index as usize])
                .map(|(arc, flow)| Step { arc, forward: flow.real() > 0.0 });
            let route = Route { amount: grid.total::<T>(amount), start, steps: steps.collect() };
            if closed { &mut found.cycles } else { &mut found.paths }.push(route);
        }
    });
}

/// What is left of each `(arc, flow)` without the cycles.
pub(crate) fn cancel_cycles<T: Number>(graph: &Digraph, flows: &[(usize, T::Total)]) -> Vec<(usize, T::Total)> {
    let (grid, mut left) = (grid_for::<T>(flows), vec![0; flows.len()]);
    Peeler::new::<T>(graph, flows, grid).peel(&mut |amount, _, walk, closed| {
        walk.iter().filter(|_| !closed).for_each(|&index| left[index as usize] += amount);
    });
    flows
        .iter()
        .zip(left)
        .map(|(&(arc, flow), left)| (arc, grid.total::<T>(if flow.real() < 0.0 { -left } else { left })))
        .collect()
}

fn grid_for<T: Number>(flows: &[(usize, T::Total)]) -> Grid {
    Grid::for_data::<T>(largest::<T>(flows), ROUTE_BITS)
}

/// Takes a route as its amount, its first node, its arcs, and whether it is a cycle.
type Found<'a> = &'a mut dyn FnMut(i128, usize, &[u32], bool);

/// Flows by their index in a list, each turned to be positive.
struct Peeler {
    /// `(index, head)` of the flows out of each node.
    leaving: Adjacency<(u32, u32)>,
    amounts: Vec<i128>,
    /// Outflow less inflow.
    excess: Vec<i128>,
}

impl Peeler {
    fn new<T: Number>(graph: &Digraph, flows: &[(usize, T::Total)], grid: Grid) -> Self {
        let amounts: Vec<i128> = flows.iter().map(|flow| grid.snap_total::<T>(flow.1).abs()).collect();
        let directed = flows.iter().enumerate().map(|(index, &(arc, flow))| {
            let (tail, head) = graph.ends(arc);
            let (from, to) = if flow.real() > 0.0 { (tail, head) } else { (head, tail) };
            (from as u32, (index as u32, to as u32))
        });
        let mut excess = vec![0; graph.node_count()];
        for (from, (index, to)) in directed.clone() {
            excess[from as usize] += amounts[index as usize];
            excess[to as usize] -= amounts[index as usize];
        }
        Self { leaving: Adjacency::new(graph.node_count(), directed), amounts, excess }
    }

    /// Calls `found` for each route: first from every excess, then round what remains.
    fn peel(mut self, found: Found<'_>) {
        let nodes = self.excess.len();
        let (mut used, mut depth) = (vec![0; nodes], vec![NONE; nodes]);
        let (mut visited, mut walk) = (Vec::new(), Vec::new());
        for (start, for_paths) in
            [true, false].into_iter().flat_map(|for_paths| (0..nodes).map(move |node| (node, for_paths)))
        {
            let mut at = start;
            while !for_paths || self.excess[start] > 0 {
                let closed = depth[at] != NONE;
                if closed || self.excess[at] < 0 {
                    let from = if closed { depth[at] as usize } else { 0 };
                    let limit = if closed { i128::MAX } else { self.excess[start].min(-self.excess[at]) };
                    let amount = walk[from..].iter().map(|&index| self.amounts[index as usize]).fold(limit, i128::min);
                    walk[from..].iter().for_each(|&index| self.amounts[index as usize] -= amount);
                    found(amount, visited[from], &walk[from..], closed);
                    self.excess[visited[from]] -= amount;
                    self.excess[at] += amount;
                    at = visited[from];
                    visited.drain(from..).for_each(|node: usize| depth[node] = NONE);
                    walk.truncate(from);
                    continue;
                }
                let leaving = self.leaving.of(at);
                used[at] += leaving[used[at]..].iter().take_while(|next| self.amounts[next.0 as usize] == 0).count();
                let Some(&(index, next)) = leaving.get(used[at]) else { break };
                depth[at] = walk.len() as u32;
                visited.push(at);
                walk.push(index);
                at = next as usize;
            }
        }
    }
}
