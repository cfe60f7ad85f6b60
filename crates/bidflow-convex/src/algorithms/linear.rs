//! Costs made of straight pieces, solved exactly as a linear network with an arc for each piece.

use bidflow_graph::FlowArc;
use bidflow_internal::Monitor;
use bidflow_mincost as linear;

use crate::job::Job;
use crate::pieces::{Piece, pieces, sum_pieces};
use crate::precision::FAR;
use crate::{Cost, Error};

/// The linear solver, under what is left of a solve's limits.
pub(crate) fn solver(monitor: &Monitor) -> linear::Solver {
    linear::Solver::new().controlled(monitor.delegate())
}

/// Offers the exact optimum, unless the linear solver's numbers cannot hold it. Every cost must be made of pieces.
pub(crate) fn run<C: Cost>(job: &mut Job<'_, C>, monitor: &mut Monitor) -> Result<(), Error> {
    let mut network = linear::Network::with_supplies(&job.network.supplies())?;
    let (mut arc_of_piece, mut start) = (Vec::with_capacity(job.ranges.len()), linear::Solution::default());
    let limit = |end: f64| (end.abs() < FAR / 2.0).then_some(end);
    for (arc, (cost, &range)) in job.network.costs.iter().zip(&job.ranges).enumerate() {
        let (tail, head) = job.network.graph().ends(arc);
        let flow = job.start.as_ref().and_then(|start| start.flows.get(arc).copied()).unwrap_or_default();
        for Piece { low, high, slope, origin } in pieces(cost, cost.straight_between().unwrap_or_default(), range) {
            network.add_arc(tail, head, FlowArc::cost(slope).at_least(limit(low)).capacity(limit(high)))?;
            arc_of_piece.push(arc);
            start.flows.push((flow - origin).max(low).min(high));
        }
    }
    start.prices = job.start.as_ref().map_or_else(Vec::new, |start| start.prices.clone());
    let solver = if start.prices.is_empty() { solver(monitor) } else { solver(monitor).warm_start(&start) };
    let solution = match solver.solve(&network) {
        Ok(solution) => solution,
        Err(linear::Error::Stopped(stop)) => return Err(stop.into()),
        Err(_) => return Ok(()),
    };
    monitor.add_work(&solution.stats);
    let flows = sum_pieces(arc_of_piece.into_iter().zip(solution.flows), &job.ranges);
    job.offer(flows, solution.prices, monitor).map(drop)
}
