//! The arcs whose flow is the same in every feasible solution.
//!
//! A barrier needs room on every link, or its prices grow without end. An arc has none if its ends lie in different strong
//! components of a feasible flow's residual graph.

use bidflow_graph::Adjacency;
use bidflow_internal::Monitor;
use bidflow_price::Stop;

use crate::Cost;
use crate::job::Job;
use crate::precision::{DUST, LEAST_GAP, TOLERATED_DUST};

const UNSEEN: u32 = u32::MAX;

pub(super) struct Forced {
    /// Whether each arc is one.
    pub(super) arcs: Vec<bool>,
    /// The nodes of each component. No residual arc leads to an earlier one.
    members: Adjacency<u32>,
    count: usize,
    /// The head and the slope of each residual arc that leaves its component.
    exits: Adjacency<(u32, f64)>,
}

impl Forced {
    pub(super) fn new<C: Cost>(job: &Job<'_, C>, feasible: &[f64], monitor: &mut Monitor) -> Result<Self, Stop> {
        let (graph, dust) = (job.network.graph(), TOLERATED_DUST * DUST * job.scale);
        let mut residual = Vec::new();
        for (arc, (&flow, &(low, high))) in feasible.iter().zip(&job.ranges).enumerate() {
            let (tail, head, slight) =
                (graph.tails()[arc], graph.heads()[arc], dust.min((high - low) * LEAST_GAP.sqrt()));
            if high - flow > slight {
                residual.push((tail, head, arc));
            }
            if flow - low > slight {
                residual.push((head, tail, arc));
            }
        }
        let nodes = graph.node_count();
        let (number, count) = strong_components(
            &monitor.group(nodes, residual.len(), |run| residual[run].iter().map(|&(from, to, _)| (from, to)))?,
            &monitor.group(nodes, residual.len(), |run| residual[run].iter().map(|&(from, to, _)| (to, from)))?,
            nodes,
        );
        monitor.tick(2 * residual.len())?;
        residual.retain(|&(from, to, _)| number[from as usize] != number[to as usize]);
        let exit = |&(from, to, arc): &(u32, u32, usize)| {
            let (cost, flow, (low, high)) = (&job.network.costs[arc], feasible[arc], job.ranges[arc]);
            let slope = |inward: f64| match from == graph.tails()[arc] {
                true => cost.right_derivative((flow + inward).min(high)),
                false => -cost.left_derivative((flow - inward).max(low)),
            };
            // No finite prices match a slope that is infinite at the bound, as entropy's is.
            (from, (to, if slope(0.0).is_finite() { slope(0.0) } else { slope(DUST * job.scale) }))
        };
        let exits = Adjacency::new(nodes, residual.iter().map(exit));
        let arcs = (0..feasible.len()).map(|arc| number[graph.ends(arc).0] != number[graph.ends(arc).1]).collect();
        Ok(Self { arcs, members: Adjacency::new(count, number.iter().copied().zip(0..)), count, exits })
    }

    /// Shifts each component's prices down, as far as is needed to keep the forced arcs at their bounds.
    pub(super) fn align(&self, prices: &mut [f64]) {
        for component in (0..self.count).rev() {
            let members = self.members.of(component);
            let mut shift = 0f64;
            for &node in members {
                for &(head, slope) in self.exits.of(node as usize) {
                    shift = shift.min(prices[head as usize] + slope - prices[node as usize]);
                }
            }
            members.iter().for_each(|&node| prices[node as usize] += shift);
        }
    }
}

/// Kosaraju's algorithm: each node's component, in topological order, and their number.
fn strong_components(ahead: &Adjacency<u32>, behind: &Adjacency<u32>, nodes: usize) -> (Vec<u32>, usize) {
    let (mut seen, mut finished, mut path) = (vec![false; nodes], Vec::with_capacity(nodes), Vec::new());
    for root in 0..nodes {
        if !std::mem::replace(&mut seen[root], true) {
            path.push((root, ahead.of(root).iter()));
        }
        while let Some((node, heads)) = path.last_mut() {
            if let Some(&head) = heads.find(|&&head| !seen[head as usize]) {
                seen[head as usize] = true;
                path.push((head as usize, ahead.of(head as usize).iter()));
            } else {
                finished.push(*node);
                path.pop();
            }
        }
    }
    let (mut number, mut count, mut waiting) = (vec![UNSEEN; nodes], 0, Vec::new());
    for root in finished.into_iter().rev() {
        if number[root] != UNSEEN {
            continue;
        }
        number[root] = count;
        waiting.push(root);
        while let Some(node) = waiting.pop() {
            for &tail in behind.of(node) {
                if number[tail as usize] == UNSEEN {
                    number[tail as usize] = count;
                    waiting.push(tail as usize);
                }
            }
        }
        count += 1;
    }
    (number, count as usize)
}
