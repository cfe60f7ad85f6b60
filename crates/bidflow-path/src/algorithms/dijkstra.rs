//! Dijkstra's method on non-negative lengths, with labels that are reset in time proportional to their use.
//!
//! It is the shared label-setting search with a heap, in O(m log n).

use std::ops::{Index, IndexMut};

use bidflow_graph::memory::{filled, reserved};
use bidflow_internal::heap::MinHeap;
use bidflow_internal::search::{self, Scan, Search};
use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, NONE};
use bidflow_price::Stop;

use crate::out_arcs::{OutArc, OutArcs};
use crate::targets::Targets;
use crate::tuning;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Label<L> {
    pub(crate) distance: L,
    /// The arc by which the node was reached, and the node before.
    pub(crate) arc: u32,
    pub(crate) from: u32,
}

impl<L: Scalar> Label<L> {
    /// The node's arc in the tree, if a search has settled all within `radius`.
    #[inline]
    pub(crate) fn settled_arc(&self, radius: L) -> Option<usize> {
        (self.arc != NONE && self.distance <= radius).then_some(self.arc as usize)
    }
}

pub(crate) struct Labels<L> {
    pub(crate) of: Vec<Label<L>>,
    pub(crate) touched: Vec<u32>,
    pub(crate) heap: MinHeap<L>,
    /// No node gets a label beyond this distance.
    pub(crate) limit: L,
    /// The root of each labelled node's path. It is kept only if it has an entry for each node.
    pub(crate) roots: Vec<u32>,
    /// The marks of a breadth-first search, which are clear between searches.
    pub(super) seen: Vec<u64>,
}

impl<L: Scalar> Labels<L> {
    const UNREACHED: Label<L> = Label { distance: L::INFINITY, arc: NONE, from: NONE };

    pub(crate) fn new(nodes: usize) -> Self {
        Self {
            of: filled(nodes, Self::UNREACHED),
            // A search in bands pushes before it knows whether the node is new.
            touched: reserved(nodes + 1),
            heap: MinHeap::default(),
            limit: L::INFINITY,
            roots: Vec::new(),
            seen: Vec::new(),
        }
    }

    pub(crate) fn start(&mut self, root: usize) {
        self.clear();
        self.add_root(root, L::zero());
    }

    pub(crate) fn clear(&mut self) {
        self.touched.drain(..).for_each(|node| self.of[node as usize] = Self::UNREACHED);
        self.heap.clear();
    }

    /// Adds a node from which the search starts.
    pub(crate) fn add_root(&mut self, root: usize, distance: L) {
        if self.improve(root as u32, Label { distance, ..Self::UNREACHED }) {
            self.heap.push(distance, root as u32);
        }
    }

    /// Takes the label if it is better.
    #[inline]
    pub(crate) fn improve(&mut self, node: u32, label: Label<L>) -> bool {
        let known = &mut self.of[node as usize];
        let better = label.distance < known.distance && label.distance <= self.limit;
        if better && std::mem::replace(known, label).distance == L::INFINITY {
            self.touched.push(node);
        }
        if better {
            self.inherit_root(node, label.from);
        }
        better
    }

    #[inline(always)]
    pub(crate) fn inherit_root(&mut self, node: u32, from: u32) {
        if !self.roots.is_empty() {
            self.roots[node as usize] = self.roots.get(from as usize).copied().unwrap_or(node);
        }
    }

    /// Settles the nodes in order of distance, as [`Search::run`] does.
    #[inline(always)]
    pub(crate) fn settle_each(
        &mut self,
        monitor: &mut Monitor,
        scan: impl FnMut(&mut Search<'_, Self, MinHeap<L>>, usize, L) -> Scan,
    ) -> Result<Option<L>, Stop> {
        let mut heap = std::mem::take(&mut self.heap);
        let ended_at = Search { labels: self, frontier: &mut heap }.run(monitor, scan);
        self.heap = heap;
        ended_at
    }

    /// Settles nodes until all that are wanted are. Returns the last one's distance, or infinity if some are not reached.
    pub(crate) fn search(
        &mut self,
        out_arcs: &impl OutArcs<L>,
        wanted: &mut Targets,
        monitor: &mut Monitor,
    ) -> Result<L, Stop> {
        Ok(self.search_while_narrow(usize::MAX, out_arcs, wanted, monitor)?.unwrap_or(L::INFINITY))
    }

    /// As [`search`](Self::search), but it stops with `None` once more than `widest` entries wait.
    #[inline]
    pub(crate) fn search_while_narrow(
        &mut self,
        widest: usize,
        out_arcs: &impl OutArcs<L>,
        wanted: &mut Targets,
        monitor: &mut Monitor,
    ) -> Result<Option<L>, Stop> {
        let mut is_wide = false;
        let ended_at = self.settle_each(monitor, |search, node, distance| {
            is_wide = search.frontier.entries().len() >= widest;
            if is_wide {
                search.frontier.push(distance, node as u32);
            }
            if is_wide || wanted.strike(node) {
                return Scan::Break(());
            }
            for out in out_arcs.leaving(node) {
                if relax(search, &out, node, distance) {
                    out_arcs.prefetch(out.to as usize);
                }
            }
            Scan::Continue(tuning::ARC_WORK * out_arcs.leaving(node).len() + tuning::VISIT_WORK)
        })?;
        Ok((!is_wide).then(|| ended_at.unwrap_or(L::INFINITY)))
    }

    /// The arcs from a node back to the root.
    pub(crate) fn arcs_back(&self, node: usize) -> impl Iterator<Item = usize> {
        let labels = std::iter::successors(Some(&self.of[node]), |label| self.of.get(label.from as usize));
        labels.take_while(|label| label.arc != NONE).map(|label| label.arc as usize)
    }

    /// The path to a node, if a finished search has reached it.
    pub(crate) fn path_to(&self, node: usize) -> Option<Vec<usize>> {
        (!self.of[node].distance.is_unlimited()).then(|| self.arcs_to(node))
    }

    pub(crate) fn arcs_to(&self, node: usize) -> Vec<usize> {
        let mut arcs: Vec<usize> = self.arcs_back(node).collect();
        arcs.reverse();
        arcs
    }
}

/// Offers the far end of an arc the path over it. Returns whether that is shorter than its own.
#[inline(always)]
pub(crate) fn relax<L: Scalar>(
    search: &mut Search<'_, Labels<L>, MinHeap<L>>,
    out: &OutArc<L>,
    from: usize,
    distance: L,
) -> bool {
    let distance = distance + out.length;
    let is_shorter = search.labels.improve(out.to, Label { distance, arc: out.arc, from: from as u32 });
    if is_shorter {
        search.frontier.push(distance, out.to);
    }
    is_shorter
}

impl<L: Scalar> search::Label for Label<L> {
    type Distance = L;

    #[inline(always)]
    fn distance(&self) -> L {
        self.distance
    }
}

impl<L> Index<usize> for Labels<L> {
    type Output = Label<L>;

    #[inline(always)]
    fn index(&self, node: usize) -> &Label<L> {
        &self.of[node]
    }
}

impl<L> IndexMut<usize> for Labels<L> {
    #[inline(always)]
    fn index_mut(&mut self, node: usize) -> &mut Label<L> {
        &mut self.of[node]
    }
}
