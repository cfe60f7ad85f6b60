//! The flows that the solver considers on each arc, and what lies beyond them.

use crate::precision::{CLEARANCE, CLEARED_SHARE, FAR, STEEP};
use crate::{Cost, Network};

impl<C: Cost> Network<C> {
    /// An arc's least and greatest flow, with [`FAR`] for an unlimited one.
    #[inline(always)]
    pub(crate) fn range(&self, arc: usize) -> (f64, f64) {
        let data = self.frame.arc(arc);
        (data.lower.unwrap_or(-FAR).clamp(-FAR, FAR), data.upper.unwrap_or(FAR).clamp(-FAR, FAR))
    }

    pub(crate) fn supplies(&self) -> Vec<f64> {
        (0..self.graph().node_count()).map(|node| self.frame.supply(node)).collect()
    }

    pub(crate) fn surplus(&self, flows: &[f64]) -> Vec<f64> {
        let (graph, mut surplus) = (self.graph(), self.supplies());
        for ((&tail, &head), flow) in graph.tails().iter().zip(graph.heads()).zip(flows) {
            surplus[tail as usize] -= flow;
            surplus[head as usize] += flow;
        }
        surplus
    }

    /// The supplies and the forced flows together: the scale of the problem's amounts.
    pub(crate) fn forced(&self) -> f64 {
        let supplies: f64 = (0..self.graph().node_count()).map(|node| self.frame.supply(node).abs()).sum();
        supplies
            + (0..self.costs.len()).map(|arc| self.range(arc)).map(|(low, high)| low.max(-high).max(0.0)).sum::<f64>()
    }

    /// Moves the open ends of an arc's range inwards by the clearance.
    pub(crate) fn closed_range(&self, arc: usize, forced: f64) -> (f64, f64) {
        let (low, high) = self.range(arc);
        let step = |end: f64| match end.abs() < FAR && self.costs[arc].value(end) == f64::INFINITY {
            true => (CLEARANCE * end.abs().max(forced / CLEARED_SHARE)).max(1.0 / FAR).min((high - low) / 2.0),
            false => 0.0,
        };
        (low + step(low), high - step(high))
    }

    /// What a unit costs far out, forwards and backwards, in the directions in which an arc is unlimited.
    #[inline(always)]
    pub(crate) fn far_slopes(&self, arc: usize) -> [Option<f64>; 2] {
        let (low, high) = self.range(arc);
        let slopes = [
            (high == FAR).then(|| self.costs[arc].left_derivative(FAR)),
            (low == -FAR).then(|| -self.costs[arc].right_derivative(-FAR)),
        ];
        slopes.map(|slope| slope.filter(|&slope| slope < STEEP))
    }
}
