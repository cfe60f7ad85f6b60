//! What is settled before the auction starts: that the costs look convex, and that there is an optimum.

use bidflow_graph::FlowArc;
use bidflow_internal::Monitor;
use bidflow_mincost as linear;

use crate::precision::{STEEP, fell};
use crate::{Cost, Cycle, Error, Network, Step, tuning};

/// Looks at a few points of each cost. The auction checks each point that it meets too.
pub(crate) fn check_costs<C: Cost>(network: &Network<C>, ranges: &[(f64, f64)], scale: f64) -> Result<(), Error> {
    for (arc, (cost, &(low, high))) in network.costs.iter().zip(ranges).enumerate() {
        let centre = 0f64.clamp(low, high);
        let (low, high) = (low.max(centre - scale), high.min(centre + scale));
        let mut before = f64::NEG_INFINITY;
        for flow in tuning::SCREENED_POINTS.map(|share| (low + share * (high - low)).min(high)) {
            let (left, right) = (
                if flow > low { cost.left_derivative(flow) } else { before },
                if flow < high { cost.right_derivative(flow) } else { f64::INFINITY },
            );
            if left.is_nan() || right.is_nan() || cost.value(flow).is_nan() {
                return Err(Error::NotANumber { arc, flow });
            } else if flow > low && (fell(before, left) || fell(left, right)) {
                return Err(Error::NotConvex { arc, flow });
            }
            before = left.max(if flow < high { right } else { left });
        }
    }
    Ok(())
}

/// A feasible flow. Fails, with the proof, if the problem is infeasible or unbounded.
pub(crate) fn check_solvable<C: Cost>(
    network: &Network<C>,
    ranges: &[(f64, f64)],
    monitor: &mut Monitor,
) -> Result<Vec<f64>, Error> {
    let solver = linear::Solver::new().controlled(monitor.delegate());
    let (graph, mut closed) = (network.graph(), network.frame.clone());
    let (mut far, mut steps) = (linear::Network::new(graph.node_count())?, Vec::new());
    for (arc, &(low, high)) in ranges.iter().enumerate() {
        closed.set_arc(arc, FlowArc::cost(0.0).at_least(low).capacity(high))?;
        let (tail, head) = graph.ends(arc);
        for (forward, slope) in [true, false].into_iter().zip(network.far_slopes(arc)) {
            if let Some(slope) = slope {
                let (from, to) = if forward { (tail, head) } else { (head, tail) };
                far.add_arc(from, to, FlowArc::cost(slope.max(-STEEP)))?;
                steps.push(Step { arc, forward });
            }
        }
    }
    let falls = far.costs().iter().any(|&slope| slope < 0.0);
    let solved = solver
        .solve(&closed)
        .and_then(|feasible| if falls { solver.solve(&far).map(|_| feasible) } else { Ok(feasible) });
    solved.inspect(|feasible| monitor.add_work(&feasible.stats)).map(|feasible| feasible.flows).map_err(|error| {
        match error {
            linear::Error::Infeasible(cut) => Error::Infeasible(cut),
            linear::Error::Unbounded(found) => {
                let mut cycle = Cycle::default();
                cycle.steps = found.steps.iter().map(|step| steps[step.arc]).collect();
                Error::Unbounded(cycle)
            }
            linear::Error::Stopped(stop) => stop.into(),
            _ => Error::Overflow,
        }
    })
}
