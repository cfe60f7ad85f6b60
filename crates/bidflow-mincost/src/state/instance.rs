//! The problem as the methods see it: integer data, and flows between zero and a finite capacity.

use std::borrow::Cow;
use std::ops::Range;

use bidflow_graph::Digraph;
use bidflow_internal::width::Integer;
use bidflow_internal::{Monitor, sample, sort};
use bidflow_maxflow::routing::{Amount, Leftover, Preflow};
use bidflow_price::Stop;

use super::prices::Prices;
use crate::tuning::{self, SAMPLE};

/// Why a method ended without an optimal flow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Halt {
    /// Some surplus can reach no deficit.
    Stuck,
    /// Prices have outgrown their type.
    TooNarrow,
    Stopped(Stop),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// `F` holds any node's surplus plus the capacities of its arcs.
#[derive(Clone)]
pub(crate) struct Instance<'a, F, P: Clone> {
    pub(crate) graph: &'a Digraph,
    pub(crate) cost: Cow<'a, [P]>,
    /// Zero for self-loops, which are settled beforehand.
    pub(crate) capacity: Vec<F>,
    pub(crate) flow: Vec<F>,
    /// Supply plus inflow less outflow. The sum is zero.
    pub(crate) surplus: Vec<F>,
    pub(crate) price: Prices<P>,
    /// The greatest size of a cost.
    pub(crate) range: P,
}

/// Whether a flow is at the bound that its arc's reduced cost favours.
#[inline(always)]
pub(crate) fn rests<F: Amount, P: Integer>(reduced: P, flow: F, capacity: F) -> bool {
    ((reduced >= P::zero()) | (flow == capacity)) & ((reduced <= P::zero()) | flow.is_zero())
}

impl<F: Amount, P: Integer> Instance<'_, F, P> {
    /// An arc's reduced cost, on the scale of the prices.
    #[inline(always)]
    pub(crate) fn reduced(&self, arc: usize) -> P {
        let (tail, head) = self.graph.ends(arc);
        self.price.reduced(self.cost[arc], tail, head)
    }

    #[inline]
    pub(crate) fn set_flow(&mut self, arc: usize, flow: F) {
        let ((tail, head), change) = (self.graph.ends(arc), flow - self.flow[arc]);
        if !change.is_zero() {
            self.flow[arc] = flow;
            self.surplus[tail] -= change;
            self.surplus[head] += change;
        }
    }

    /// Appends each arc that `test` accepts, given its reduced cost, its flow and its capacity.
    pub(crate) fn select(
        &self,
        test: impl Fn(P, F, F) -> bool + Sync,
        found: &mut Vec<u32>,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        monitor.find(self.flow.len(), tuning::ARC_WORK, found, |arcs, found| self.select_among(arcs, &test, found))
    }

    #[inline(always)]
    fn select_among(&self, arcs: Range<usize>, test: impl Fn(P, F, F) -> bool, found: &mut Vec<u32>) {
        const RUN: usize = tuning::CACHED_RUN;
        let (mut accepted, prices) = ([0; RUN], &self.price);
        for first in arcs.clone().step_by(RUN) {
            let run = first..arcs.end.min(first + RUN);
            let (tails, heads, costs) =
                (&self.graph.tails()[run.clone()], &self.graph.heads()[run.clone()], &self.cost[run.clone()]);
            let (flows, capacities, mut count) = (&self.flow[run.clone()], &self.capacity[run.clone()], 0);
            // No branch: which arcs pass cannot be predicted.
            for at in 0..run.len() {
                let reduced = prices.reduced(costs[at], tails[at] as usize, heads[at] as usize);
                accepted[count % RUN] = (first + at) as u32;
                count += usize::from(test(reduced, flows[at], capacities[at]));
            }
            found.extend_from_slice(&accepted[..count]);
        }
    }

    /// Whether an arc's flow is strictly between its bounds.
    #[inline]
    pub(crate) fn is_loose(&self, arc: usize) -> bool {
        self.flow[arc].is_positive() & (self.flow[arc] < self.capacity[arc])
    }

    /// The sum of the positive surpluses.
    pub(crate) fn total_surplus(&self) -> i128 {
        self.surplus.iter().map(|surplus| surplus.whole().max(0)).sum()
    }

    /// Each node's surplus if all arcs were empty. No method changes it.
    pub(crate) fn supplies(&self) -> Vec<i128> {
        let mut supplies: Vec<i128> = self.surplus.iter().map(|surplus| surplus.whole()).collect();
        for (arc, flow) in self.flow.iter().enumerate().filter(|(_, flow)| !flow.is_zero()) {
            let (tail, head) = self.graph.ends(arc);
            supplies[tail] += flow.whole();
            supplies[head] -= flow.whole();
        }
        supplies
    }

    pub(crate) fn has_negative_costs(&self) -> bool {
        self.cost.iter().fold(P::zero(), |least, &cost| least.min(cost)).is_negative()
    }

    /// Moves each flow to the bound that its arc's reduced cost favours, which makes complementary slackness hold.
    pub(crate) fn rest_arcs(&mut self) {
        let mut restless = Vec::new();
        self.select_among(0..self.flow.len(), |reduced, flow, capacity| !rests(reduced, flow, capacity), &mut restless);
        for arc in restless.into_iter().map(|arc| arc as usize) {
            self.set_flow(arc, if self.reduced(arc).is_negative() { self.capacity[arc] } else { F::zero() });
        }
    }

    /// The work of one price rise at every node.
    pub(crate) fn pass(&self) -> usize {
        tuning::ARC_WORK * tuning::pass(self.flow.len(), self.price.len())
    }

    pub(crate) fn is_balanced(&self) -> bool {
        self.surplus.iter().all(F::is_zero)
    }

    /// What no flow can route, by a maximum flow.
    pub(crate) fn leftover(&self, monitor: &mut Monitor) -> Result<Leftover<F>, Halt> {
        let preflow = Preflow { graph: self.graph, flow: &self.flow, capacity: &self.capacity, surplus: &self.surplus };
        monitor.aside(|monitor| F::route(preflow, monitor))?.ok_or(Halt::TooNarrow)
    }

    /// Makes the flow feasible, whatever that costs.
    pub(crate) fn make_feasible(&mut self, monitor: &mut Monitor) -> Result<(), Halt> {
        let routed = self.leftover(monitor)?;
        (self.flow, self.surplus) = (routed.flow, routed.surplus);
        if self.is_balanced() { Ok(()) } else { Err(Halt::Stuck) }
    }

    pub(crate) fn is_thin(&self) -> bool {
        self.flow.len() as f64 <= tuning::THIN_DEGREE * self.price.len() as f64
    }

    /// Whether the general methods start with all arcs, and not only with those of small reduced cost.
    pub(crate) fn is_sparse(&self) -> bool {
        self.flow.len() <= tuning::SPARSE_DEGREE.get() * self.price.len()
    }

    /// About how many arcs it takes to carry all surplus one step.
    pub(crate) fn arcs_to_carry_surplus(&self) -> f64 {
        let picks = self.sampled_arcs();
        let mean = picks.clone().map(|arc| self.capacity[arc].real()).sum::<f64>() / picks.count() as f64;
        if mean > 0.0 { self.total_surplus() as f64 / mean } else { 0.0 }
    }

    /// About how many arcs have room and a negative reduced cost.
    pub(crate) fn gainful_arcs(&self) -> f64 {
        let gains = |&arc: &usize| self.reduced(arc).is_negative() && self.flow[arc] < self.capacity[arc];
        (self.sampled_arcs().filter(gains).count() * self.flow.len()) as f64 / self.sampled_arcs().count().max(1) as f64
    }

    pub(crate) fn sampled_arcs(&self) -> impl Iterator<Item = usize> + Clone {
        sample::positions(self.flow.len().min(SAMPLE), self.flow.len())
    }

    /// The size of reduced cost that about `count` arcs stay within, from a sample.
    pub(crate) fn reduced_quantile(&self, count: usize) -> P {
        let arcs = self.flow.len();
        let mut sample: Vec<P> = self.sampled_arcs().map(|arc| self.reduced(arc).abs()).collect();
        let rank = (count as u64 * sample.len() as u64 / arcs.max(1) as u64) as usize;
        sample.len().checked_sub(1).map_or(P::zero(), |last| sort::nth_least(&mut sample, rank.min(last)))
    }
}
