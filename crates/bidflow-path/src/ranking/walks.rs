//! Paths that may hold cycles, in order of length (Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial
//! Introduction*, §4.4).
//!
//! Each but the first keeps the start of an earlier one, leaves it by another arc, and goes on by a shortest path. Nothing is
//! barred to that path, so it is sought once for each node, and only when the prices no longer rule the node out.

use std::sync::Arc;

use bidflow_graph::Number;
use bidflow_internal::Monitor;
use bidflow_internal::heap::MinHeap;
use bidflow_internal::width::Scalar;

use super::detour::{Detour, Detours};
use crate::error::unreachable;
use crate::lengths::{Lengths, OUT};
use crate::{Error, Path, Problem, tuning};

/// The paths that take the first `kept` arcs of an earlier one, and then `arc`.
#[derive(Clone, Copy)]
struct Branch<L> {
    earlier: usize,
    kept: usize,
    arc: Option<usize>,
    /// The node after those arcs, and their length.
    node: usize,
    length: L,
    /// Whether its key is the length of its shortest path, and not only a bound.
    is_solved: bool,
}

pub(super) struct Walks<'a, T, L> {
    problem: Problem<'a, T>,
    lengths: Lengths<L>,
    detours: Box<dyn Detours<L> + Send>,
    /// Each node's shortest path to the destination, once that has been sought.
    onward: Vec<Option<Option<Arc<[usize]>>>>,
    nothing_blocked: Vec<bool>,
    found: Vec<Vec<usize>>,
    branches: MinHeap<L, Branch<L>>,
}

impl<'a, T: Number, L: Scalar> Walks<'a, T, L> {
    pub(super) fn new(
        problem: Problem<'a, T>,
        destination: usize,
        (lengths, detours): (Lengths<L>, Box<dyn Detours<L> + Send>),
        monitor: &mut Monitor,
    ) -> Result<Self, Error> {
        let (node, onward, nothing_blocked) = (problem.root, vec![None; lengths.nodes], vec![false; lengths.nodes]);
        let mut walks = Self {
            problem,
            lengths,
            detours,
            onward,
            nothing_blocked,
            found: vec![Vec::new()],
            branches: MinHeap::default(),
        };
        walks.onward(node, monitor)?.ok_or_else(|| unreachable(destination))?;
        walks
            .branches
            .push(L::zero(), Branch { earlier: 0, kept: 0, arc: None, node, length: L::zero(), is_solved: true });
        Ok(walks)
    }

    fn onward(&mut self, start: usize, monitor: &mut Monitor) -> Result<Option<Arc<[usize]>>, Error> {
        if self.onward[start].is_none() {
            let detour = Detour { kept: &[], start, blocked: &self.nothing_blocked, banned: &[] };
            self.onward[start] = Some(self.detours.search(&self.lengths, &detour, monitor)?.map(Arc::from));
        }
        Ok(self.onward[start].clone().flatten())
    }

    pub(super) fn advance(&mut self, monitor: &mut Monitor) -> Result<Option<Path<T>>, Error> {
        while let Some((_, branch)) = self.branches.pop() {
            monitor.tick(tuning::VISIT_WORK)?;
            let Some(onward) = self.onward(branch.node, monitor)? else { continue };
            if !branch.is_solved {
                let length = branch.length + self.lengths.of_path(self.problem.graph, &onward);
                self.branches.push(length, Branch { is_solved: true, ..branch });
                continue;
            }
            let mut arcs = self.found[branch.earlier][..branch.kept].to_vec();
            arcs.extend(branch.arc);
            self.branch_off(&branch, arcs.len(), &onward);
            arcs.extend_from_slice(&onward);
            monitor.tick(tuning::VISIT_WORK * arcs.len())?;
            self.found.push(arcs.clone());
            return Path::along(self.problem.graph, arcs).map(Some);
        }
        Ok(None)
    }

    /// Queues the branches that leave the newest path at each node of its `onward` part, the destination included.
    fn branch_off(&mut self, branch: &Branch<L>, kept: usize, onward: &[usize]) {
        let (mut node, mut before) = (branch.node, branch.length);
        for (kept, taken) in (kept..).zip(onward.iter().copied().map(Some).chain([None])) {
            for out in self.lengths.out_arcs[OUT].of(node).iter().filter(|out| Some(out.arc as usize) != taken) {
                let least_onward = self.detours.least_onward(out.to as usize);
                if !out.length.is_unlimited() && !least_onward.is_unlimited() {
                    let (arc, node, length) = (Some(out.arc as usize), out.to as usize, before + out.length);
                    let branch = Branch { earlier: self.found.len(), kept, arc, node, length, is_solved: false };
                    self.branches.push(length + least_onward, branch);
                }
            }
            if let Some(arc) = taken {
                (node, before) = (self.problem.ends(arc).1, before + self.lengths.of_path(self.problem.graph, &[arc]));
            }
        }
    }
}
