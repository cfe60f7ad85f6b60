//! The auctions as printed: ε-scaling on all arcs, with no price change but the method's own.
//!
//! Costs are multiplied by one more than the number of nodes, so that a flow with ε-CS for ε = 1 is optimal.

use bidflow_internal::width::{Integer, Scalar};
use bidflow_internal::{Monitor, in_units, probe};
use bidflow_maxflow::routing::Amount;
use bidflow_price::{Infeasibility, Scaling};

use super::phase::{Phases, total_surplus};
use crate::options::Options;
use crate::precision::price_limit;
use crate::state::instance::{Halt, Instance};
use crate::state::residual::{Given, Residual};
use crate::{Algorithm, invariants, tuning};

type Graph = Residual<(i128, i128, i128)>;

/// What the auction needs to know of the costs.
#[derive(Clone, Copy)]
pub(crate) struct Costs {
    /// The user's cost for a cost of 1 in the instance.
    pub(crate) unit: f64,
    /// Whether they are exact, and not on a grid whose last bits are for an exact method.
    pub(crate) are_exact: bool,
}

/// Leaves a flow with prices for the scaled costs. Returns whether ε has come down to 1.
pub(crate) fn run<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    options: &Options,
    costs: Costs,
    monitor: &mut Monitor,
) -> Result<bool, Halt> {
    let (nodes, arcs) = (instance.price.len(), instance.flow.len());
    let scale = nodes as i128 + 1;
    let mut range = instance.range.whole() * scale;
    let mut graph =
        residual(instance, scale, options.control.infeasibility == Infeasibility::Artificial, &mut range, monitor)?;
    let optimal =
        scale_epsilon(&mut graph, options, range, Costs { unit: costs.unit / scale as f64, ..costs }, monitor)?;
    if graph.members.iter().any(|&(arc, place)| arc as usize >= arcs && graph.flow(place) > 0) && optimal {
        probe::mark("artificial arcs in use");
        return Err(Halt::Stuck);
    }
    // Artificial flow that a coarse ε has left goes back to being surplus.
    graph
        .members
        .iter()
        .filter(|member| (member.0 as usize) < arcs)
        .for_each(|&(arc, place)| instance.set_flow(arc as usize, F::from_whole(graph.flow(place))));
    instance.price.set_scale(P::from_whole(scale));
    for (price, &new) in instance.price.iter_mut().zip(&graph.price) {
        *price = P::from_whole(Some(new).filter(|new| new.abs() < price_limit::<P>()).ok_or(Halt::TooNarrow)?);
    }
    Ok(optimal)
}

/// The graph of all arcs. Artificial ones lead from each surplus to one more node, and from there to each deficit; they cost
/// more than any path, which `range` is raised to.
fn residual<F: Amount, P: Integer>(
    instance: &Instance<'_, F, P>,
    scale: i128,
    artificial: bool,
    range: &mut i128,
    monitor: &mut Monitor,
) -> Result<Graph, Halt> {
    let (nodes, arcs, mut graph) = (instance.price.len(), instance.flow.len(), Graph::default());
    graph
        .members
        .extend((0..arcs as u32).filter(|&arc| instance.capacity[arc as usize].is_positive()).map(|arc| (arc, 0)));
    if artificial {
        *range = (*range + scale)
            .checked_mul(scale)
            .filter(|&dear| dear < price_limit::<i128>() / scale)
            .ok_or(Halt::TooNarrow)?;
        graph
            .members
            .extend((0..nodes).filter(|&node| !instance.surplus[node].is_zero()).map(|node| ((arcs + node) as u32, 0)));
    }
    let ends = |arc: usize| match arc.checked_sub(arcs) {
        None => instance.graph.ends(arc),
        Some(node) if instance.surplus[node].is_positive() => (node, nodes),
        Some(node) => (nodes, node),
    };
    let given = |arc: usize| match arc.checked_sub(arcs) {
        None => Given {
            cost: instance.cost[arc].whole() * scale,
            flow: instance.flow[arc].whole(),
            capacity: instance.capacity[arc].whole(),
        },
        Some(node) => Given { cost: *range, flow: 0, capacity: instance.surplus[node].whole().abs() },
    };
    graph.rebuild(nodes + 1, ends, given, monitor)?;
    graph.surplus = instance.surplus.iter().map(|surplus| surplus.whole()).chain([0]).collect();
    graph.price.iter_mut().zip(instance.price.iter()).for_each(|(price, start)| *price = start.whole() * scale);
    Ok(graph)
}

fn scale_epsilon(
    graph: &mut Graph,
    options: &Options,
    range: i128,
    costs: Costs,
    monitor: &mut Monitor,
) -> Result<bool, Halt> {
    let divisor = options.scaling.fixed_divisor().ok().flatten().unwrap_or(tuning::PLAIN_DIVISOR);
    let (first, last) = match in_units(options.scaling, costs.unit.recip(), 1.0..=range.real()) {
        _ if options.algorithm == Algorithm::RelaxAuction => {
            (range.real() / tuning::RELAX_AUCTION_DIVISOR, f64::INFINITY)
        }
        Scaling::Constant(epsilon) => (epsilon, f64::INFINITY),
        _ if costs.are_exact => (range.real() / divisor, 1.0),
        _ => (range.real() / divisor, range.real() / divisor / tuning::SIMPLEX_AFTER),
    };
    let (mut phases, mut epsilon) = (Phases::default(), (first as i128).max(1));
    loop {
        let is_last = epsilon.real() <= last.max(1.0);
        graph.open_phase(epsilon);
        phases.open(graph, options);
        phases.scale_surplus(graph, options, is_last);
        run_phase(graph, &mut phases, options, range, monitor)?;
        invariants::assert_slackness(graph);
        monitor.end_phase(epsilon.real() * costs.unit);
        if is_last {
            return Ok(epsilon == 1);
        }
        epsilon = ((epsilon.real() / divisor) as i128).max(1);
    }
}

fn run_phase(
    graph: &mut Graph,
    phases: &mut Phases,
    options: &Options,
    range: i128,
    monitor: &mut Monitor,
) -> Result<(), Halt> {
    let watches_prices = options.control.infeasibility == Infeasibility::PriceBound;
    let pass = tuning::pass(graph.members.len(), graph.price.len()) as isize + 1;
    let patience = if watches_prices || options.is_two_sided() { pass } else { isize::MAX };
    let (mut mirrored, mut surplus_at_turn) = (false, total_surplus(graph));
    while !phases.is_over(graph) {
        phases.work += phases.iterate(graph, options, patience, monitor)?;
        if watches_prices && passes_price_bound(graph, range) {
            probe::mark("price bound");
            return Err(Halt::Stuck);
        }
        // Turning only after the total surplus has fallen is what makes iterations from both sides safe.
        if options.is_two_sided() && total_surplus(graph) < surplus_at_turn {
            surplus_at_turn = total_surplus(graph);
            graph.mirror();
            mirrored = !mirrored;
        }
    }
    if mirrored {
        graph.mirror();
    }
    Ok(())
}

/// In a feasible problem each surplus has a path to a deficit, along which ε-CS bounds its price (Bertsekas and Castañon,
/// *A Generic Auction Algorithm for the Minimum Cost Network Flow Problem*, Proposition 3).
fn passes_price_bound(graph: &Graph, range: i128) -> bool {
    let highest = |sign: i128| {
        graph.price.iter().zip(&graph.surplus).filter(|node| node.1.signum() == sign).map(|node| *node.0).max()
    };
    let most = (graph.price.len() as i128 - 1).saturating_mul(range + graph.epsilon);
    highest(1).is_some_and(|surplus| highest(-1).is_none_or(|deficit| surplus - deficit > most))
}
