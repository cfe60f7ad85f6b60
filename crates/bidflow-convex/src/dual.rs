//! The bound that prices give.

use std::collections::VecDeque;

use bidflow_graph::Adjacency;
use bidflow_internal::Monitor;
use bidflow_internal::width::Scalar;
use bidflow_price::Stop;

use crate::precision::{LIMIT_ROUNDING, VALUE_ERROR, greatest_size};
use crate::{Cost, Error, Network, tuning};

/// What a flow costs, and how much less prices allow any other to cost.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bound {
    pub(crate) objective: f64,
    /// The sum of the sizes of the objective's terms.
    pub(crate) size: f64,
    pub(crate) gap: f64,
    /// The gap without the arcs that the prices would send all the way to a loose bound.
    pub(crate) firm_gap: f64,
    /// The most by which the prices pass the limit of an endless arc. Beyond rounding, they bound nothing.
    pub(crate) excess: f64,
}

/// The bound for a feasible flow.
pub(crate) fn bound<C: Cost>(network: &Network<C>, flows: &[f64], prices: &[f64]) -> Result<Bound, Error> {
    let mut sums = Bound::default();
    for (arc, (cost, &flow)) in network.costs.iter().zip(flows).enumerate() {
        let ((tail, head), (low, high), [ahead, back]) =
            (network.graph().ends(arc), network.range(arc), network.far_slopes(arc));
        let given = prices[tail] - prices[head];
        let difference = ahead.map_or(given, |slope| given.lesser(slope));
        let difference = back.map_or(difference, |slope| difference.greater(-slope));
        sums.excess = sums.excess.greater((given - difference).abs());
        let best = if flow < high && cost.right_derivative(flow) < difference {
            cost.least_flow(difference, flow, high)
        } else if flow > low && cost.left_derivative(flow) > difference {
            cost.greatest_flow(difference, low, flow)
        } else {
            flow
        };
        let (value, best_value) = (cost.value(flow), cost.value(best));
        let lost = value - best_value - difference * (flow - best);
        let terms = value.abs() + best_value.abs() + (difference * flow).abs() + (difference * best).abs();
        if value.is_nan() || best_value.is_nan() {
            return Err(Error::NotANumber { arc, flow: if value.is_nan() { flow } else { best } });
        } else if lost + f64::MIN_POSITIVE < -VALUE_ERROR * terms {
            return Err(Error::NotConvex { arc, flow });
        }
        sums.objective += value;
        sums.size += value.abs();
        sums.gap += lost.max(0.0);
        if !((best == low || best == high) && is_loose(best, flow)) {
            sums.firm_gap += lost.max(0.0);
        }
    }
    Ok(sums)
}

/// Whether a bound is so far from the flow that a slight error in the prices, times that distance, could spoil the gap.
fn is_loose(bound: f64, flow: f64) -> bool {
    (bound - flow).abs() > tuning::FAIR_SHARE as f64 * flow.abs()
}

/// Upper limits on price differences. For each node, the nodes that may lie only so far above it.
pub(crate) struct Limits(Adjacency<(u32, f64)>);

impl Limits {
    fn new<C: Cost>(network: &Network<C>, slopes: impl Fn(usize) -> [Option<f64>; 2]) -> Self {
        let (graph, mut limits) = (network.graph(), Vec::new());
        for arc in 0..graph.arc_count() {
            let ([ahead, back], tail, head) = (slopes(arc), graph.tails()[arc], graph.heads()[arc]);
            limits.extend(ahead.map(|slope| (head, (tail, slope))));
            limits.extend(back.map(|slope| (tail, (head, slope))));
        }
        Self(Adjacency::new(graph.node_count(), limits.iter().copied()))
    }

    /// An arc that is unlimited and ends in a straight line bounds the difference of its prices. Beyond that, by however
    /// little, the dual cost is minus infinity.
    pub(crate) fn of_endless_arcs<C: Cost>(network: &Network<C>) -> Self {
        Self::new(network, |arc| network.far_slopes(arc))
    }

    /// The limits that hold at the optimum if it reaches no bound that is loose for `flows`.
    pub(crate) fn of_loose_arcs<C: Cost>(network: &Network<C>, flows: &[f64]) -> Self {
        Self::new(network, |arc| {
            let ((low, high), cost) = (network.range(arc), &network.costs[arc]);
            [
                is_loose(high, flows[arc]).then(|| cost.left_derivative(high)),
                is_loose(low, flows[arc]).then(|| -cost.right_derivative(low)),
            ]
        })
    }

    /// Lowers prices until the limits hold up to rounding. No cycle of them may be negative.
    pub(crate) fn enforce(&self, prices: &mut [f64], monitor: &mut Monitor) -> Result<(), Stop> {
        let patience = prices.len().saturating_mul(prices.len()).saturating_add(prices.len());
        self.lower(prices, LIMIT_ROUNDING * greatest_size(prices), patience, monitor)
    }

    /// Tries to meet the limits with no rounding, on a grid on which sums are exact. A negative cycle defeats it.
    pub(crate) fn enforce_exactly(mut self, prices: &mut [f64], monitor: &mut Monitor) -> Result<(), Stop> {
        let step = (2.0 * greatest_size(prices)).log2().ceil().exp2() * f64::EPSILON;
        if !step.is_normal() {
            return Ok(());
        }
        prices.iter_mut().for_each(|price| *price = (*price / step).round() * step);
        self.0.items_mut().iter_mut().for_each(|(_, slope)| *slope = (*slope / step).floor() * step);
        self.lower(prices, 0.0, tuning::SLOW_PASSES * prices.len(), monitor)
    }

    /// Tries to meet the limits as floats compute them, by rounding each price down. A cycle of length zero may defeat it.
    pub(crate) fn enforce_rounding_down(&self, prices: &mut [f64], monitor: &mut Monitor) -> Result<(), Stop> {
        self.lower(prices, 0.0, tuning::SLOW_PASSES * prices.len(), monitor)
    }

    fn lower(&self, prices: &mut [f64], rounding: f64, most_scans: usize, monitor: &mut Monitor) -> Result<(), Stop> {
        let (mut queue, mut queued): (VecDeque<usize>, _) = ((0..prices.len()).collect(), vec![true; prices.len()]);
        for _ in 0..most_scans {
            let Some(node) = queue.pop_front() else { break };
            queued[node] = false;
            for &(other, slope) in self.0.of(node) {
                if prices[other as usize] - prices[node] > slope + rounding {
                    let nearest = prices[node] + slope;
                    let is_above = nearest - prices[node] > slope + rounding;
                    prices[other as usize] = if is_above { nearest.next_down() } else { nearest };
                    if !std::mem::replace(&mut queued[other as usize], true) {
                        queue.push_back(other as usize);
                    }
                }
            }
            monitor.tick(tuning::HOP_WORK)?;
        }
        Ok(())
    }
}
