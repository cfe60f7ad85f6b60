//! The graph as the methods see it: arcs by node, with lengths that prices have made non-negative.

use bidflow_graph::{Adjacency, Number, WeightedGraph};
use bidflow_internal::Monitor;
use bidflow_internal::width::Scalar;
use bidflow_price::Stop;

use crate::algorithms::bellman_ford;
use crate::out_arcs::OutArc;
use crate::precision::Format;
use crate::{Cycle, Error, tuning};

/// Sides: away from the root, and towards it.
pub(crate) const OUT: usize = 0;
pub(crate) const BACK: usize = 1;

#[derive(PartialEq)]
pub(crate) enum Shift {
    Kept,
    Changed,
}

pub(crate) struct Lengths<L> {
    pub(crate) format: Format,
    pub(crate) nodes: usize,
    /// No length is greater, changes included.
    pub(crate) longest: f64,
    /// Whether every arc is turned round.
    inward: bool,
    /// By side, each empty until it is needed. A closed arc, or one that the root cannot reach, is infinitely long.
    pub(crate) out_arcs: [Adjacency<OutArc<L>>; 2],
    built: [bool; 2],
    /// If there are negative lengths, the distances from `shift_root`, which the arcs' lengths are reduced by.
    pub(crate) shift: Vec<L>,
    shift_root: usize,
}

impl<L: Scalar> Lengths<L> {
    pub(crate) fn new(format: Format, nodes: usize, inward: bool) -> Self {
        Self {
            format,
            nodes,
            longest: format.greatest,
            inward,
            out_arcs: Default::default(),
            built: [false; 2],
            shift: Vec::new(),
            shift_root: usize::MAX,
        }
    }

    /// An arc's ends, starting from the given side's.
    #[inline]
    pub(crate) fn ends<T: Number>(&self, graph: &WeightedGraph<T>, side: usize, arc: usize) -> (usize, usize) {
        let (tail, head) = graph.graph().ends(arc);
        if self.inward == (side == BACK) { (tail, head) } else { (head, tail) }
    }

    /// An arc's length, reduced by the shift. Only rounding or a change of length can make it negative.
    #[inline]
    pub(crate) fn reduced<T: Number>(&self, graph: &WeightedGraph<T>, arc: usize) -> L {
        let length = graph.weight(arc).map_or(L::INFINITY, |length| self.format.length(length));
        if self.shift.is_empty() || length.is_unlimited() {
            return length;
        }
        let (from, to) = self.ends(graph, OUT, arc);
        if self.shift[from].is_unlimited() { L::INFINITY } else { length + self.shift[from] - self.shift[to] }
    }

    /// The sum of some arcs' reduced lengths.
    pub(crate) fn of_path<T: Number>(&self, graph: &WeightedGraph<T>, arcs: &[usize]) -> L {
        arcs.iter().fold(L::zero(), |sum, &arc| sum + self.reduced(graph, arc).greater(L::zero()))
    }

    /// An auction's price for a node at this distance from the root, within the size that a path can have.
    pub(crate) fn auction_price(&self, node: usize, distance: f64) -> f64 {
        let shift = self.shift.get(node).filter(|shift| !shift.is_unlimited()).map_or(0.0, |shift| shift.real());
        let most = self.format.greatest * self.nodes as f64;
        shift - self.format.grid.steps(distance).clamp(-most, most)
    }

    /// An auction's price for a user's price of 1. Where the arcs are turned round, so is the sign.
    pub(crate) fn per_cost(&self) -> f64 {
        (if self.inward { -1.0 } else { 1.0 }) / self.format.grid.step()
    }

    fn build<T: Number>(&mut self, graph: &WeightedGraph<T>, side: usize) {
        let least = if self.shift.is_empty() { -L::INFINITY } else { L::zero() };
        let out_arcs = (0..graph.graph().arc_count()).map(|arc| {
            let (from, to) = self.ends(graph, side, arc);
            (from as u32, OutArc { to: to as u32, arc: arc as u32, length: self.reduced(graph, arc).greater(least) })
        });
        self.out_arcs[side] = Adjacency::new(graph.graph().node_count(), out_arcs);
    }

    pub(crate) fn need<T: Number>(&mut self, graph: &WeightedGraph<T>, side: usize) {
        if !std::mem::replace(&mut self.built[side], true) {
            self.build(graph, side);
        }
    }

    /// Makes the lengths non-negative on all that `root` reaches.
    pub(crate) fn shift_for<T: Number>(
        &mut self,
        graph: &WeightedGraph<T>,
        root: usize,
        monitor: &mut Monitor,
    ) -> Result<Shift, Error> {
        self.need(graph, OUT);
        // Exact distances from an earlier root serve for all that it reaches.
        let covered =
            self.shift_root == root || (L::INTEGER && self.shift.get(root).is_some_and(|shift| !shift.is_unlimited()));
        if !self.format.negative || covered {
            return Ok(Shift::Kept);
        }
        if !std::mem::take(&mut self.shift).is_empty() {
            self.build(graph, OUT);
        }
        (self.built[BACK], self.shift_root) = (false, usize::MAX);
        self.shift_from(graph, &[root], monitor)?;
        self.shift_root = root;
        Ok(Shift::Changed)
    }

    /// Reduces the given lengths, which must be built, by the distances from the nearest of the roots.
    pub(crate) fn shift_from<T: Number>(
        &mut self,
        graph: &WeightedGraph<T>,
        roots: &[usize],
        monitor: &mut Monitor,
    ) -> Result<(), Error> {
        let mut distances = vec![L::INFINITY; graph.graph().node_count()];
        roots.iter().for_each(|&root| distances[root] = L::zero());
        if let Some(mut arcs) = bellman_ford::lower(&self.out_arcs[OUT], &mut distances, monitor)? {
            if self.inward {
                arcs.reverse();
            }
            return Err(Error::Unbounded(Cycle { arcs }));
        }
        self.shift = distances;
        self.build(graph, OUT);
        Ok(())
    }

    /// A node's price in the user's units, from its reduced distance from `root`.
    #[inline]
    pub(crate) fn price<T: Number>(&self, root: usize, node: usize, reduced: L) -> Option<T::Total> {
        let shift = if self.shift.is_empty() { L::zero() } else { self.shift[node] - self.shift[root] };
        (!reduced.is_unlimited() && !shift.is_unlimited()).then(|| self.format.total::<T, L>(reduced + shift))
    }

    /// The nodes that `root` reaches.
    pub(crate) fn reached(&self, root: usize, monitor: &mut Monitor) -> Result<Vec<bool>, Stop> {
        let (mut reached, mut stack) = (vec![false; self.nodes], vec![root as u32]);
        reached[root] = true;
        while let Some(node) = stack.pop() {
            let open = self.out_arcs[OUT].of(node as usize).iter().filter(|out| !out.length.is_unlimited());
            stack.extend(open.filter(|out| !std::mem::replace(&mut reached[out.to as usize], true)).map(|out| out.to));
            monitor.tick(tuning::STEP_WORK)?;
        }
        Ok(reached)
    }

    /// Whether there is a cycle of length zero, self-loops aside.
    pub(crate) fn has_zero_cycle(&self) -> bool {
        let nodes = self.nodes;
        let zero = |node: usize| {
            self.out_arcs[OUT]
                .of(node)
                .iter()
                .filter(move |out| out.length.is_zero() && out.to as usize != node)
                .map(|out| out.to as usize)
        };
        let mut entering = vec![0u32; nodes];
        (0..nodes).flat_map(zero).for_each(|next| entering[next] += 1);
        let mut free: Vec<usize> = (0..nodes).filter(|&node| entering[node] == 0).collect();
        while let Some(node) = free.pop() {
            for next in zero(node) {
                entering[next] -= 1;
                if entering[next] == 0 {
                    free.push(next);
                }
            }
        }
        entering.iter().any(|&count| count > 0)
    }

    /// Stores an arc's new reduced length.
    pub(crate) fn update<T: Number>(&mut self, graph: &WeightedGraph<T>, arc: usize, length: L) {
        for side in [OUT, BACK] {
            if !self.built[side] {
                continue;
            }
            let range = self.out_arcs[side].range(self.ends(graph, side, arc).0);
            let out_arcs = &mut self.out_arcs[side].items_mut()[range];
            out_arcs[out_arcs.partition_point(|out| (out.arc as usize) < arc)].length = length;
        }
    }
}
