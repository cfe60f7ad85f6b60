//! Whether the problem is sound: its costs look convex, some flow is feasible, and no cycle gains without end.

use bidflow_graph::FlowArc;
use bidflow_internal::Monitor;
use bidflow_mincost as linear;

use crate::precision::{STEEP, SUM_ROUNDED_UP, fell};
use crate::{Cost, Cycle, Error, Network, Step};

/// Where in its range each cost is tested for convexity: near an end, and at uneven places between.
const SCREENED_POINTS: [f64; 6] = [0.0, 0.001, 0.3, 0.5, 0.8, 1.0];

/// Looks at a few points of each cost. The auction checks each point that it meets too.
pub(crate) fn check_costs<C: Cost>(network: &Network<C>, ranges: &[(f64, f64)], scale: f64) -> Result<(), Error> {
    for (arc, (cost, &(low, high))) in network.costs.iter().zip(ranges).enumerate() {
        let centre = 0f64.clamp(low, high);
        let curves_up = || cost.second_derivative(centre).is_some_and(|curvature| (0.0..STEEP).contains(&curvature));
        if cost.is_quadratic() && curves_up() && cost.right_derivative(centre).abs() < STEEP {
            continue;
        }
        let (low, high) = (low.max(centre - scale), high.min(centre + scale));
        let mut before = f64::NEG_INFINITY;
        for flow in SCREENED_POINTS.map(|share| (low + share * (high - low)).min(high)) {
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

/// Fails, with the proof, if there is none.
pub(crate) fn feasible_flow<C: Cost>(
    network: &Network<C>,
    ranges: &[(f64, f64)],
    monitor: &mut Monitor,
) -> Result<Vec<f64>, Error> {
    let mut closed = network.frame.clone();
    // No arc needs to carry more than all that has to move. With more room, the solver would tidy up circulations.
    let idle = |&(low, high): &(f64, f64)| 0f64.clamp(low, high);
    let supplies: f64 = network.supplies().iter().map(|supply| supply.abs() / 2.0).sum();
    let moving = supplies + ranges.iter().map(|range| idle(range).abs()).sum::<f64>();
    let room = if moving.fract() == 0.0 { moving + 1.0 } else { moving * SUM_ROUNDED_UP };
    for (arc, range) in ranges.iter().enumerate() {
        let (low, high) = (range.0.max(idle(range) - room), range.1.min(idle(range) + room));
        closed.set_arc(arc, FlowArc::cost(0.0).at_least(low).capacity(high))?;
    }
    let solver = linear::Solver::new().controlled(monitor.delegate()).algorithm(linear::Algorithm::MaxFlow);
    let feasible = solver.solve(&closed).map_err(linear_error)?;
    monitor.add_work(&feasible.stats);
    Ok(feasible.flows)
}

/// A cycle of unlimited arcs whose slopes far out add up to a gain, if there is one.
pub(crate) fn endless_gain<C: Cost>(network: &Network<C>, monitor: &mut Monitor) -> Result<Option<Cycle>, Error> {
    let graph = network.graph();
    if !(0..graph.arc_count()).any(|arc| network.far_slopes(arc).into_iter().flatten().any(|slope| slope < 0.0)) {
        return Ok(None);
    }
    let (mut far, mut steps) = (linear::Network::new(graph.node_count())?, Vec::new());
    for arc in 0..graph.arc_count() {
        let (tail, head) = graph.ends(arc);
        for (forward, slope) in [true, false].into_iter().zip(network.far_slopes(arc)) {
            if let Some(slope) = slope {
                let (from, to) = if forward { (tail, head) } else { (head, tail) };
                far.add_arc(from, to, FlowArc::cost(slope.max(-STEEP)))?;
                steps.push(Step { arc, forward });
            }
        }
    }
    match linear::Solver::new().controlled(monitor.delegate()).solve(&far) {
        Ok(_) => Ok(None),
        Err(linear::Error::Unbounded(found)) => {
            let mut cycle = Cycle::default();
            cycle.steps = found.steps.iter().map(|step| steps[step.arc]).collect();
            Ok(Some(cycle))
        }
        Err(error) => Err(linear_error(error)),
    }
}

fn linear_error(error: linear::Error) -> Error {
    match error {
        linear::Error::Infeasible(cut) => Error::Infeasible(cut),
        linear::Error::Stopped(stop) => stop.into(),
        _ => Error::Overflow,
    }
}
