//! Plain mode: the graph and the phases for the auction as printed.

use bidflow_graph::Adjacency;
use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, NONE, in_units, scale_for_epsilon};
use bidflow_price::Scaling;

use super::auction::graph_to_bid_on;
use super::plain_auction::Auction;
use super::problem::Demand;
use crate::out_arcs::OutArc;
use crate::precision::SCALED_PRICES;
use crate::{Error, tuning};

/// As [`auction::run`](super::auction::run). `start` has the first nodes' prices, in the unit of the lengths.
pub(super) fn run(
    problem: &Demand<'_>,
    length: &dyn Fn(usize) -> i128,
    (scaling, unit): (Scaling, f64),
    start: &[f64],
    monitor: &mut Monitor,
) -> Result<Vec<usize>, Error> {
    if problem.count == 0 {
        return Ok(Vec::new());
    }
    let (nodes, mut arcs) = graph_to_bid_on(problem, length)?;
    // Paths that share no node can use only one of several arcs with the same ends.
    arcs.sort_by_key(|(tail, out)| (*tail, out.to, out.length));
    arcs.dedup_by_key(|(tail, out)| (*tail, out.to));
    let (longest, least_scale) = (arcs.iter().fold(1, |most, arc| arc.1.length.max(most)), nodes as i128 + 1);
    let most_scale = SCALED_PRICES * i128::INFINITY.real() / (longest.real() * least_scale.real());
    if least_scale.real() > most_scale {
        return Err(Error::Overflow);
    }
    let scale = scale_for_epsilon(scaling, unit, least_scale, most_scale / least_scale.real());
    let (range, per_cost) = ((longest * scale).real(), scale.real() / unit);
    monitor.trace.per_cost = per_cost;
    let out_arcs =
        Adjacency::new(nodes, arcs.iter().map(|&(tail, out)| (tail, OutArc { length: out.length * scale, ..out })));
    let price = |node| {
        start.get(node).map_or(0.0, |price| price * scale.real()).clamp(-range * nodes as f64, range * nodes as f64)
    };
    let prices = (0..nodes).map(|node| price(node).round() as i128).collect();

    let mut auction = Auction::new(out_arcs, [problem.origin, problem.destination], problem.count, prices, monitor);
    let (mut epsilon, divisor) = match in_units(scaling, per_cost, 1.0..=range) {
        // The exact finish is one more phase, at the last ε.
        Scaling::Constant(epsilon) => (epsilon.round(), f64::INFINITY),
        _ => scaling
            .fixed_divisor()?
            .map_or((range / tuning::PAPER_DIVISOR, tuning::PAPER_DIVISOR), |divisor| (range / divisor, divisor)),
    };
    loop {
        let whole = (epsilon as i128).max(1);
        auction.run_phase(whole)?;
        auction.monitor.end_phase(whole.real() / per_cost);
        if whole * least_scale <= scale {
            return Ok(auction.used_arcs().filter(|out| out.arc != NONE).map(|out| out.arc as usize).collect());
        }
        epsilon = (epsilon / divisor).max((scale / least_scale).real());
    }
}
