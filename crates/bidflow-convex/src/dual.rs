//! The bound that prices give.

use std::collections::VecDeque;

use bidflow_graph::Adjacency;
use bidflow_internal::Monitor;
use bidflow_price::Stop;

use crate::precision::{LIMIT_ROUNDING, VALUE_ERROR};
use crate::{Cost, Error, Network, Solution, tuning};

/// An arc that is unlimited and ends in a straight line bounds the difference of its prices. Beyond that, by however
/// little, the dual cost is minus infinity.
pub(crate) struct Limits(Adjacency<(u32, f64)>);

impl Limits {
    pub(crate) fn new<C: Cost>(network: &Network<C>) -> Self {
        let graph = network.graph();
        let limits = (0..graph.arc_count()).flat_map(|arc| {
            let ([ahead, back], tail, head) = (network.far_slopes(arc), graph.tails()[arc], graph.heads()[arc]);
            [ahead.map(|slope| (head, (tail, slope))), back.map(|slope| (tail, (head, slope)))].into_iter().flatten()
        });
        Self(Adjacency::new(graph.node_count(), limits))
    }

    /// Lowers prices until the limits hold up to rounding. No cycle of limits is negative, so this ends.
    fn enforce(&self, prices: &mut [f64], monitor: &mut Monitor) -> Result<(), Stop> {
        let (mut queue, mut queued): (VecDeque<usize>, _) = ((0..prices.len()).collect(), vec![true; prices.len()]);
        let rounding = LIMIT_ROUNDING * prices.iter().fold(0.0, |most, price| price.abs().max(most));
        let mut patience = prices.len().saturating_mul(prices.len()).saturating_add(prices.len());
        while let Some(node) = queue.pop_front().filter(|_| patience > 0) {
            (queued[node], patience) = (false, patience - 1);
            for &(other, slope) in self.0.of(node) {
                if prices[node] + slope + rounding < prices[other as usize] {
                    prices[other as usize] = prices[node] + slope;
                    if !std::mem::replace(&mut queued[other as usize], true) {
                        queue.push_back(other as usize);
                    }
                }
            }
            monitor.tick(tuning::STEP_WORK)?;
        }
        Ok(())
    }

    /// The solution of a feasible flow and any prices, and the size of the terms in its objective.
    pub(crate) fn evaluate<C: Cost>(
        &self,
        network: &Network<C>,
        flows: Vec<f64>,
        mut prices: Vec<f64>,
        monitor: &mut Monitor,
    ) -> Result<(Solution, f64), Error> {
        self.enforce(&mut prices, monitor)?;
        let (mut objective, mut size, mut gap) = (0.0, 0.0, 0.0);
        for (arc, (cost, &flow)) in network.costs.iter().zip(&flows).enumerate() {
            let ((tail, head), (low, high), [ahead, back]) =
                (network.graph().ends(arc), network.range(arc), network.far_slopes(arc));
            let difference = (prices[tail] - prices[head])
                .min(ahead.unwrap_or(f64::INFINITY))
                .max(back.map_or(f64::NEG_INFINITY, |slope| -slope));
            let best = if flow < high && cost.right_derivative(flow) < difference {
                cost.least_flow(difference, flow, high)
            } else if flow > low && cost.left_derivative(flow) > difference {
                cost.greatest_flow(difference, low, flow)
            } else {
                flow
            };
            let (value, best_value) = (cost.value(flow), cost.value(best));
            let lost = value - best_value - difference * (flow - best);
            if value.is_nan() || best_value.is_nan() {
                return Err(Error::NotANumber { arc, flow: if value.is_nan() { flow } else { best } });
            } else if lost + f64::MIN_POSITIVE
                < -VALUE_ERROR
                    * (value.abs() + best_value.abs() + (difference * flow).abs() + (difference * best).abs())
            {
                return Err(Error::NotConvex { arc, flow });
            }
            (objective, size, gap) = (objective + value, size + value.abs(), gap + lost.max(0.0));
        }
        Ok((Solution { objective, dual: objective - gap, gap, flows, prices, ..Solution::default() }, size))
    }
}
