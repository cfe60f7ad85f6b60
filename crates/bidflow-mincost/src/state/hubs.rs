//! Hubs: nodes that lend, lease or take what is unserved, and so have an arc for a good share of the others.
//!
//! The conservation equations add up to zero, so one can be dropped. A method holds the main hub's price fixed, lets it
//! give or take any amount, and never scans its arcs for a price rise. Any choice of hubs gives the right answer.

use bidflow_internal::width::Integer;
use bidflow_internal::{Monitor, probe, sort};
use bidflow_maxflow::routing::Amount;
use bidflow_price::Stop;

use super::instance::Instance;
use crate::tuning;

#[derive(Clone, Default)]
pub(crate) struct Hubs {
    /// The main one comes first.
    pub(crate) nodes: Vec<u32>,
    /// Empty if there is no hub.
    marks: Vec<bool>,
}

impl Hubs {
    pub(crate) fn find<F: Amount, P: Integer>(
        instance: &Instance<'_, F, P>,
        monitor: &mut Monitor,
    ) -> Result<Self, Stop> {
        let (nodes, graph) = (instance.price.len(), instance.graph);
        let mut degrees = vec![0u32; nodes];
        for (&tail, &head) in graph.tails().iter().zip(graph.heads()) {
            degrees[tail as usize] += 1;
            degrees[head as usize] += 1;
        }
        monitor.tick(graph.arc_count())?;
        let least = tuning::HUB_DEGREE.get() * (2 * graph.arc_count()).div_ceil(nodes.max(1));
        let mut hubs: Vec<u32> = (0..nodes as u32).filter(|&node| degrees[node as usize] as usize > least).collect();
        if hubs.is_empty() {
            return Ok(Self::default());
        } else if hubs.len() > 1 {
            monitor.tick(graph.arc_count())?;
            keep_weighty(&mut hubs, &degrees, instance);
        }
        probe::mark("hub");
        let mut marks = vec![false; nodes];
        hubs.iter().for_each(|&hub| marks[hub as usize] = true);
        Ok(Self { nodes: hubs, marks })
    }

    pub(crate) fn main(&self) -> Option<usize> {
        self.nodes.first().map(|&hub| hub as usize)
    }

    #[inline]
    pub(crate) fn contains(&self, node: usize) -> bool {
        self.marks.get(node).is_some_and(|&is_hub| is_hub)
    }

    /// Whether either end of an arc is a hub.
    #[inline]
    pub(crate) fn touch(&self, (tail, head): (usize, usize)) -> bool {
        self.contains(tail) || self.contains(head)
    }
}

/// Puts the weightiest hub first, and drops those that are far lighter. An arc weighs far more if it can balance its other
/// end alone, or if its hub holds most of the supply or the demand.
fn keep_weighty<F: Amount, P: Integer>(hubs: &mut Vec<u32>, degrees: &[u32], instance: &Instance<'_, F, P>) {
    let (surplus, total) = (&instance.surplus, instance.total_surplus());
    let mut serving = vec![0u32; degrees.len()];
    for (arc, &room) in instance.capacity.iter().enumerate() {
        let (tail, head) = instance.graph.ends(arc);
        serving[tail] += u32::from(surplus[head].is_negative() & (room > -surplus[head]));
        serving[head] += u32::from(surplus[tail].is_positive() & (room > surplus[tail]));
    }
    let weight = |&hub: &u32| {
        let hub = hub as usize;
        let heavy_arcs = if 2 * surplus[hub].abs().whole() > total { degrees[hub] } else { serving[hub] };
        u64::from(degrees[hub]) + tuning::SERVING_WEIGHT * u64::from(heavy_arcs)
    };
    let main = (0..hubs.len()).max_by_key(|&place| weight(&hubs[place])).unwrap_or_default();
    hubs.swap(0, main);
    let greatest = weight(&hubs[0]);
    hubs.retain(|hub| weight(hub) * tuning::SMALL_SHARE as u64 >= greatest);
}

impl<F: Amount, P: Integer> Instance<'_, F, P> {
    /// The median size of a value, where it is not zero, over a sample of the arcs that touch no hub.
    pub(crate) fn median_size(&self, hubs: &Hubs, value: impl Fn(usize) -> P) -> P {
        let is_ordinary = |&arc: &usize| !hubs.touch(self.graph.ends(arc));
        let sizes = self.sampled_arcs().filter(is_ordinary).map(|arc| value(arc).abs());
        let mut sample: Vec<P> = sizes.filter(|size| !size.is_zero()).collect();
        match sample.len() {
            0 => P::zero(),
            count => sort::nth_least(&mut sample, count / 2),
        }
    }
}
