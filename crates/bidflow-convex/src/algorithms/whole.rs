//! Whole-number flows, from a real flow that is nearly optimal.
//!
//! Within a window round its flow, an arc's cost is a parallel arc for each unit, which the linear solver takes exactly. The
//! first windows hold the real flow, and so some whole one too. A window widens while the prices pull its arc beyond it.

use bidflow_graph::FlowArc;
use bidflow_internal::{Monitor, probe};
use bidflow_mincost as linear;
use bidflow_price::Status;

use crate::job::Job;
use crate::precision::{FAR, GREATEST_WHOLE, LIMIT_ROUNDING, greatest_size};
use crate::{Cost, Error, Network, Solution};

#[derive(Clone, Copy)]
struct Window {
    low: f64,
    high: f64,
}

/// The optimum, from the real `flows` and their `prices`.
pub(crate) fn run<C: Cost>(
    job: &Job<'_, C>,
    mut flows: Vec<f64>,
    mut prices: Vec<f64>,
    monitor: &mut Monitor,
) -> Result<Solution, Error> {
    let network = job.network;
    let first_window = |arc: usize| {
        let ((low, high), flow) = (job.ranges[arc], flows[arc]);
        match network.costs[arc].straight_between() {
            Some([]) => Window { low, high },
            _ => Window { low: low.max(flow.floor() - 1.0), high: high.min(flow.ceil() + 1.0) },
        }
    };
    let mut windows: Vec<Window> = (0..flows.len()).map(first_window).collect();
    loop {
        if job.scale.max(greatest_size(&flows)) > GREATEST_WHOLE {
            return Err(Error::Overflow);
        }
        solve_within(network, &windows, &mut flows, &mut prices, monitor)?;
        let rounding = LIMIT_ROUNDING * greatest_size(&prices);
        let mut widened = 0;
        for (arc, (window, cost)) in windows.iter_mut().zip(&network.costs).enumerate() {
            let ((tail, head), (low, high), flow) = (network.graph().ends(arc), job.ranges[arc], flows[arc]);
            let (difference, width) = (prices[tail] - prices[head], window.high - window.low);
            if flow == window.high && flow < high && cost.next_unit(flow) + rounding < difference {
                window.high = high.min(flow + width);
            } else if flow == window.low && flow > low && cost.next_unit(flow - 1.0) - rounding > difference {
                window.low = low.max(flow - width);
            } else {
                continue;
            }
            widened += 1;
        }
        if widened == 0 {
            let objective = network.costs.iter().zip(&flows).map(|(cost, &flow)| cost.value(flow)).sum();
            return Ok(Solution {
                status: Status::Optimal,
                objective,
                dual: objective,
                flows,
                prices,
                ..Solution::default()
            });
        }
        probe::mark("wider windows");
    }
}

/// Replaces the flows and prices by the best within the windows.
fn solve_within<C: Cost>(
    network: &Network<C>,
    windows: &[Window],
    flows: &mut [f64],
    prices: &mut Vec<f64>,
    monitor: &mut Monitor,
) -> Result<(), Error> {
    // The linear network carries the changes from the nearest whole flows.
    let (mut units, mut arc_of_unit) = (linear::Network::new(prices.len())?, Vec::new());
    let mut surplus = network.supplies();
    let limit = |change: f64| (change.abs() < FAR / 2.0).then_some(change);
    for (arc, (cost, flow)) in network.costs.iter().zip(flows.iter_mut()).enumerate() {
        let ((tail, head), Window { low, high }) = (network.graph().ends(arc), windows[arc]);
        *flow = flow.round();
        surplus[tail] -= *flow;
        surplus[head] += *flow;
        let mut add = |slope: f64, least: f64, most: f64| {
            if !slope.is_finite() {
                return Err(if slope.is_nan() { Error::NotANumber { arc, flow: *flow } } else { Error::Overflow });
            }
            arc_of_unit.push(arc);
            Ok(units.add_arc(tail, head, FlowArc::cost(slope).at_least(limit(least)).capacity(limit(most)))?)
        };
        if cost.straight_between() == Some(&[]) {
            add(cost.right_derivative(*flow), low - *flow, high - *flow)?;
            continue;
        }
        for unit in (low as i64..high as i64).map(|unit| unit as f64) {
            let (least, most) = if unit < *flow { (-1.0, 0.0) } else { (0.0, 1.0) };
            add(cost.next_unit(unit), least, most)?;
        }
        monitor.tick((high - low) as usize)?;
    }
    surplus.into_iter().enumerate().try_for_each(|(node, surplus)| units.set_supply(node, surplus))?;
    let mut start = linear::Solution::<f64>::default();
    start.prices = std::mem::take(prices);
    let solver = super::linear::solver(monitor).warm_start(&start);
    let solution = solver.solve(&units).map_err(|error| match error {
        linear::Error::Stopped(stop) => stop.into(),
        _ => Error::Overflow,
    })?;
    monitor.add_work(&solution.stats);
    arc_of_unit.into_iter().zip(solution.flows).for_each(|(arc, change)| flows[arc] += change);
    *prices = solution.prices;
    Ok(())
}
