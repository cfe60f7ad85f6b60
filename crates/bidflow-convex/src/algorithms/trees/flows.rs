//! The flows on a forest, from its prices. Those fix every flow but that of a straight arc with no gain, which has leeway.

use bidflow_graph::memory::filled;
use bidflow_internal::Monitor;
use bidflow_internal::width::Scalar;
use bidflow_price::Stop;

use super::layout::{Layout, OwnArc};
use crate::job::{Guess, Job};
use crate::precision::{TREE_ROUNDING, greatest_size};
use crate::{Cost, tuning};

/// A flow, and how far it may fall and rise.
#[derive(Clone, Copy, Default)]
struct Leeway {
    flow: f64,
    down: f64,
    up: f64,
}

impl Leeway {
    /// What the prices allow an arc, if a `slight` gain counts as none.
    #[inline(always)]
    fn of<C: Cost>(job: &Job<'_, C>, OwnArc { arc, sign, .. }: OwnArc, prices: &[f64], slight: f64) -> Self {
        let ((tail, head), (low, high), cost) =
            (job.network.graph().ends(arc), job.ranges[arc], &job.network.costs[arc]);
        let difference = prices[tail] - prices[head];
        if cost.straight_between().is_none() {
            return Self { flow: sign * cost.least_flow(difference, low, high), down: 0.0, up: 0.0 };
        }
        let least = cost.least_flow(difference - slight, low, high);
        let greatest = cost.greatest_flow(difference + slight, least, high);
        let flow = 0f64.greater(least).lesser(greatest);
        let [down, up] = if sign > 0.0 { [flow - least, greatest - flow] } else { [greatest - flow, flow - least] };
        Self { flow: sign * flow, down, up }
    }

    #[inline]
    fn add(&mut self, other: Self) {
        *self = Self { flow: self.flow + other.flow, down: self.down + other.down, up: self.up + other.up };
    }

    /// As much of a change as it allows.
    #[inline]
    fn allow(self, change: f64) -> f64 {
        change.greater(-self.down).lesser(self.up)
    }

    /// The flows that both allow, or else the nearest that `arcs` does.
    #[inline]
    fn within(self, arcs: Self) -> Self {
        let nearest = |flow: f64| flow.greater(arcs.flow - arcs.down).lesser(arcs.flow + arcs.up);
        let flow = nearest(self.flow);
        Self { flow, down: flow - nearest(self.flow - self.down), up: nearest(self.flow + self.up) - flow }
    }
}

pub(super) fn find<C: Cost>(
    job: &Job<'_, C>,
    layout: &Layout,
    prices: Vec<f64>,
    monitor: &mut Monitor,
) -> Result<Guess, Stop> {
    let (network, graph) = (job.network, job.network.graph());
    let slight = TREE_ROUNDING * greatest_size(&prices);

    // What each subtree can draw from its parent, and what it lacks at that flow.
    let (mut drawn, mut spare) = (filled(prices.len(), Leeway::default()), filled(prices.len(), 0.0));
    for &node in layout.order.iter().rev() {
        let (mut subtree, mut arcs) = (drawn[node as usize], Leeway::default());
        subtree.flow -= network.frame.supply(node as usize);
        layout.own_arcs(graph, node).for_each(|own| {
            if own.to_hub { &mut subtree } else { &mut arcs }.add(Leeway::of(job, own, &prices, slight))
        });
        let both = subtree.within(arcs);
        (drawn[node as usize], spare[node as usize]) = (both, both.flow - subtree.flow);
        drawn[layout.parents[node as usize] as usize].add(both);
    }
    monitor.tick(tuning::STEP_WORK * prices.len())?;

    // Each node passes what it has to spare to the hub as far as it can, and its children take the rest in turn.
    let mut flows = filled(graph.arc_count(), 0.0);
    for &node in &layout.order {
        let (own, parent) = (drawn[node as usize], layout.parents[node as usize] as usize);
        let taken = own.allow(spare[parent]);
        spare[parent] -= taken;
        let (mut to_hub, mut from_parent) = (spare[node as usize] + taken, own.flow + taken);
        layout
            .own_arcs(graph, node)
            .filter(|arc| !arc.to_hub)
            .for_each(|arc| from_parent -= Leeway::of(job, arc, &prices, slight).flow);
        for arc in layout.own_arcs(graph, node) {
            let (left, leeway, (low, high)) = (
                if arc.to_hub { &mut to_hub } else { &mut from_parent },
                Leeway::of(job, arc, &prices, slight),
                job.ranges[arc.arc],
            );
            let change = leeway.allow(*left);
            *left -= change;
            flows[arc.arc] = (arc.sign * (leeway.flow + change)).greater(low).lesser(high);
        }
        spare[node as usize] = to_hub;
    }
    for &node in layout.order.iter().filter(|&&node| spare[node as usize] != 0.0) {
        clear_rounding(job, layout, node, spare[node as usize], &mut flows);
    }
    monitor.tick(tuning::STEP_WORK * prices.len())?;
    Ok(Guess { flows, prices })
}

/// Sends what rounding has left at a node to the hub, over a curved arc that has room. That costs only its square.
fn clear_rounding<C: Cost>(job: &Job<'_, C>, layout: &Layout, node: u32, left: f64, flows: &mut [f64]) {
    let takes_it = |&OwnArc { arc, sign, to_hub }: &OwnArc| {
        let (low, high) = job.ranges[arc];
        to_hub
            && job.network.costs[arc].straight_between().is_none()
            && (low..=high).contains(&(flows[arc] + sign * left))
    };
    if let Some(OwnArc { arc, sign, .. }) = layout.own_arcs(job.network.graph(), node).find(takes_it) {
        flows[arc] += sign * left;
    }
}
