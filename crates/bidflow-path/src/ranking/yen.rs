//! The subproblems of Yen's method, in the order of their lengths.

use std::sync::Arc;

use bidflow_graph::Number;
use bidflow_internal::Monitor;
use bidflow_internal::heap::MinHeap;
use bidflow_internal::width::Scalar;

use super::detour::{Detour, Detours};
use crate::error::unreachable;
use crate::lengths::{Lengths, OUT};
use crate::out_arcs::OutArc;
use crate::{Error, Path, Problem};

/// The paths that start with `arcs[..kept]` and then avoid the arcs `banned`.
struct Subproblem {
    arcs: Arc<[usize]>,
    kept: usize,
    banned: Vec<usize>,
    /// Whether `arcs` is the shortest of them.
    solved: bool,
}

pub(super) struct Yen<'a, T, L> {
    problem: Problem<'a, T>,
    lengths: Lengths<L>,
    detours: Box<dyn Detours<L> + Send>,
    /// The nodes of the kept start.
    blocked: Vec<bool>,
    subproblems: Vec<Option<Subproblem>>,
    order: MinHeap<L, usize>,
}

impl<'a, T: Number, L: Scalar> Yen<'a, T, L> {
    pub(super) fn new(
        problem: Problem<'a, T>,
        destination: usize,
        (lengths, mut detours): (Lengths<L>, Box<dyn Detours<L> + Send>),
        monitor: &mut Monitor,
    ) -> Result<Self, Error> {
        let blocked = vec![false; lengths.nodes];
        let whole = Detour { kept: &[], start: problem.root, blocked: &blocked, banned: &[] };
        let arcs = detours.search(&lengths, &whole, monitor)?.ok_or_else(|| unreachable(destination))?;
        let mut yen = Self { problem, lengths, detours, blocked, subproblems: Vec::new(), order: MinHeap::default() };
        yen.keep(yen.length(&arcs), Subproblem { arcs: arcs.into(), kept: 0, banned: Vec::new(), solved: true });
        Ok(yen)
    }

    fn keep(&mut self, key: L, subproblem: Subproblem) {
        self.order.push(key, self.subproblems.len());
        self.subproblems.push(Some(subproblem));
    }

    fn block(&mut self, arcs: &[usize], blocked: bool) {
        arcs.iter().for_each(|&arc| self.blocked[self.problem.ends(arc).0] = blocked);
    }

    fn length(&self, arcs: &[usize]) -> L {
        self.lengths.of_path(self.problem.graph, arcs)
    }

    /// A bound under the length from an arc's start to the destination that goes through it.
    fn through(&self, out: &OutArc<L>, banned: &[usize]) -> L {
        let closed = out.length.is_unlimited() || self.blocked[out.to as usize] || banned.contains(&(out.arc as usize));
        if closed { L::INFINITY } else { out.length + self.detours.least_onward(out.to as usize) }
    }

    /// Queues the subproblems that leave a path at each node of its new part.
    fn branch(&mut self, Subproblem { arcs, kept, banned, .. }: Subproblem) {
        self.block(&arcs[..kept], true);
        let (mut before, mut banned) = (self.length(&arcs[..kept]), banned);
        for kept in kept..arcs.len() {
            self.block(&arcs[kept..=kept], true);
            banned.push(arcs[kept]);
            let out_arcs = self.lengths.out_arcs[OUT].of(self.problem.ends(arcs[kept]).0);
            let least = out_arcs.iter().fold(L::INFINITY, |least, out| least.lesser(self.through(out, &banned)));
            let subproblem =
                Subproblem { arcs: arcs.clone(), kept, banned: std::mem::take(&mut banned), solved: false };
            if !least.is_unlimited() {
                self.keep(before + least, subproblem);
            }
            before += self.length(&arcs[kept..=kept]);
        }
        self.block(&arcs, false);
    }
}

impl<T: Number, L: Scalar> Yen<'_, T, L> {
    pub(super) fn advance(&mut self, monitor: &mut Monitor) -> Result<Option<Path<T>>, Error> {
        while let Some(next) = self.order.pop().and_then(|(_, index)| self.subproblems[index].take()) {
            if next.solved {
                let path = Path::along(self.problem.graph, next.arcs.to_vec())?;
                self.branch(next);
                return Ok(Some(path));
            }
            self.block(&next.arcs[..=next.kept], true);
            let kept: Vec<usize> = next.arcs[..=next.kept].iter().map(|&arc| self.problem.ends(arc).0).collect();
            let detour = Detour { kept: &kept, start: kept[next.kept], blocked: &self.blocked, banned: &next.banned };
            let rest = self.detours.search(&self.lengths, &detour, monitor);
            self.block(&next.arcs[..=next.kept], false);
            if let Some(rest) = rest? {
                let arcs: Arc<[usize]> = next.arcs[..next.kept].iter().copied().chain(rest).collect();
                self.keep(self.length(&arcs), Subproblem { arcs, solved: true, ..next });
            }
        }
        Ok(None)
    }
}
