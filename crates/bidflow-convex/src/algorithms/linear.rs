//! Costs made of straight pieces, solved exactly as a linear network with an arc for each piece.

use bidflow_graph::FlowArc;
use bidflow_internal::Monitor;
use bidflow_mincost as linear;

use crate::job::Job;
use crate::pieces::{pieces, sum_pieces};
use crate::precision::FAR;
use crate::{Cost, Error};

/// The linear solver, under what is left of a solve's limits.
pub(crate) fn solver(monitor: &Monitor) -> linear::Solver {
    linear::Solver::new().controlled(monitor.delegate())
}

/// Offers the exact optimum, unless the linear solver's numbers cannot hold it. Every cost must be made of pieces.
pub(crate) fn run<C: Cost>(job: &mut Job<'_, C>, monitor: &mut Monitor) -> Result<(), Error> {
    let network = job.network;
    let (mut expanded, mut arc_of_piece) = (linear::Network::with_supplies(&network.supplies())?, Vec::new());
    let limit = |end: f64| (end.abs() < FAR / 2.0).then_some(end);
    for (arc, cost) in network.costs.iter().enumerate() {
        let (tail, head) = network.graph().ends(arc);
        for piece in pieces(cost, cost.straight_between().unwrap_or_default(), job.ranges[arc]) {
            expanded.add_arc(
                tail,
                head,
                FlowArc::cost(piece.slope).at_least(limit(piece.low)).capacity(limit(piece.high)),
            )?;
            arc_of_piece.push(arc);
        }
    }
    let solution = match solver(monitor).solve(&expanded) {
        Ok(solution) => solution,
        Err(linear::Error::Stopped(stop)) => return Err(stop.into()),
        Err(_) => return Ok(()),
    };
    monitor.add_work(&solution.stats);
    let flows = sum_pieces(arc_of_piece.into_iter().zip(solution.flows), &job.ranges);
    job.offer(flows, solution.prices, monitor).map(drop)
}
