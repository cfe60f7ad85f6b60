//! Which methods run on an instance.

use bidflow_internal::width::Integer;
use bidflow_internal::{Ending, Monitor, probe};
use bidflow_maxflow::routing::Amount;
use bidflow_price::Scaling;

use crate::algorithms::epsilon_scaling::Scaler;
use crate::algorithms::{local_paths, plain, relaxation};
use crate::context::{Context, CostKind};
use crate::exact_prices::settle_prices;
use crate::hand_over::{bid_then_pivot, pivot, pivot_or_bid, shrink_prices};
use crate::instance::{Halt, Instance};
use crate::numbering::Numbering;
use crate::presolve::Outcome;
use crate::{Algorithm, first_prices, presolve, tuning};

/// Leaves an optimal flow with exact prices.
pub(crate) fn optimize<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    context: &Context<'_>,
    monitor: &mut Monitor,
) -> Result<(), Halt> {
    match context.options.algorithm {
        Algorithm::Auto => choose(instance, context, monitor),
        Algorithm::ShortPaths => bid_then_pivot(instance, Numbering::default(), context, monitor),
        _ if context.options.is_plain_auction() => run_plain(instance, context, monitor),
        Algorithm::NetworkSimplex => pivot(instance, P::one(), u64::MAX, context, monitor).map(drop),
        Algorithm::Relaxation => {
            relaxation::run(instance, monitor)?;
            Ok(settle_prices(instance, P::one(), monitor)?)
        }
        _ => run_named(instance, context, monitor),
    }
}

fn run_plain<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    context: &Context<'_>,
    monitor: &mut Monitor,
) -> Result<(), Halt> {
    let costs = plain::Costs { unit: context.unit, are_exact: context.costs != CostKind::Real };
    let (scale, is_optimal) = plain::run(instance, context.options, costs, monitor)?;
    if context.options.algorithm == Algorithm::RelaxAuction {
        instance.price.iter_mut().for_each(|price| *price /= scale);
        relaxation::run(instance, monitor)?;
        Ok(settle_prices(instance, P::one(), monitor)?)
    } else if is_optimal {
        Ok(settle_prices(instance, scale, monitor)?)
    } else {
        pivot(instance, scale, u64::MAX, context, monitor).map(drop)
    }
}

fn run_named<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    context: &Context<'_>,
    monitor: &mut Monitor,
) -> Result<(), Halt> {
    let relax = context.options.algorithm == Algorithm::RelaxAuction;
    let mut scaler = Scaler::new(instance, context.options, context.warm, context.unit);
    let (scale, first) = (scaler.scale, scaler.epsilon);
    while scaler.phase(monitor)?.is_some() {
        if relax && scaler.epsilon < (first / tuning::RELAXATION_AFTER).max(scale.real()) {
            break;
        } else if (context.costs == CostKind::Real && scaler.epsilon < first / tuning::SIMPLEX_AFTER)
            || matches!(context.options.scaling, Scaling::Constant(_))
        {
            return pivot(instance, scale, u64::MAX, context, monitor).map(drop);
        }
    }
    if relax {
        scaler.unscale();
        relaxation::run(instance, monitor)?;
    }
    Ok(settle_prices(instance, if relax { P::one() } else { scale }, monitor)?)
}

/// Tries the methods that are quick on easy problems, each within a budget, before the one that is never very slow.
fn choose<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    context: &Context<'_>,
    monitor: &mut Monitor,
) -> Result<(), Halt> {
    let gainful = instance.has_negative_costs();
    if gainful && !context.warm {
        first_prices::set(instance);
    }
    let pivots_first =
        if context.warm { instance.is_balanced() } else { is_like_transport(instance) && fills_few_arcs(instance) };
    if pivots_first {
        return pivot_or_bid(instance, Numbering::default(), context, monitor);
    }
    if context.warm && context.costs == CostKind::Real {
        // The earlier prices were rounded, and resting the arcs at them would undo the earlier flow.
        return bid_then_pivot(instance, Numbering::default(), context, monitor);
    }
    if gainful || context.warm || instance.flow.iter().any(F::is_positive) {
        instance.rest_arcs();
    }
    let arcs = instance.incidences(monitor)?;
    let is_sparse = instance.flow.len() <= tuning::UNDONE_DEGREE * instance.price.len();
    let start = (is_sparse && !context.warm && !instance.flow.iter().any(F::is_positive))
        .then(|| (instance.surplus.clone(), instance.price.clone()));
    let total = instance.total_surplus();
    if local_paths::run(instance, &arcs, monitor)? == Ending::Finished {
        monitor.runs(if arcs.items().is_empty() { Algorithm::Presolve.name() } else { Algorithm::LocalPaths.name() });
        return shrink_prices(instance, context, monitor);
    }
    probe::mark("local paths gave up");
    if instance.cost.iter().all(P::is_zero) {
        drop(arcs);
        return route_freely(instance, monitor);
    }
    if context.warm {
        drop(arcs);
        return bid_then_pivot(instance, Numbering::default(), context, monitor);
    }
    if let Some(start) = start
        && total - instance.total_surplus() < total / tuning::ROUTED_SHARE
    {
        probe::mark("local paths undone");
        instance.flow.fill(F::zero());
        (instance.surplus, instance.price) = start;
    }
    match presolve::run(instance, arcs, &|smaller, monitor| choose(smaller, context, monitor), monitor)? {
        Outcome::Solved => shrink_prices(instance, context, monitor),
        Outcome::Long(windows) => {
            route(instance, monitor)?;
            monitor.runs(Algorithm::Presolve.name());
            let numbering = monitor.aside(|monitor| {
                windows.improve(instance, &|window, monitor| choose(window, context, monitor), monitor)
            })?;
            pivot_or_bid(instance, numbering, context, monitor)
        }
        Outcome::Unsolved(numbering) if is_thin_or_small(instance) && fills_few_arcs(instance) => {
            pivot_or_bid(instance, numbering, context, monitor)
        }
        Outcome::Unsolved(numbering) => bid_then_pivot(instance, numbering, context, monitor),
    }
}

/// Where nothing has a cost, any feasible flow is optimal, and a maximum flow finds one.
fn route_freely<F: Amount, P: Integer>(instance: &mut Instance<'_, F, P>, monitor: &mut Monitor) -> Result<(), Halt> {
    probe::mark("no costs");
    monitor.runs(Algorithm::MaxFlow.name());
    instance.price.fill(P::zero());
    route(instance, monitor)
}

/// Makes the flow feasible, whatever that costs.
fn route<F: Amount, P: Integer>(instance: &mut Instance<'_, F, P>, monitor: &mut Monitor) -> Result<(), Halt> {
    let routed = instance.leftover(monitor)?;
    (instance.flow, instance.surplus) = (routed.flow, routed.surplus);
    if instance.is_balanced() { Ok(()) } else { Err(Halt::Stuck) }
}

/// Whether the network is dense and most nodes send or take flow, so that its paths are short.
fn is_like_transport<F: Amount, P: Integer>(instance: &Instance<'_, F, P>) -> bool {
    let nodes = instance.price.len();
    let (arcs, least) = (instance.flow.len() as f64, (tuning::DENSE_DEGREE * nodes) as f64);
    arcs > least
        && 2 * instance.surplus.iter().filter(|surplus| !surplus.is_zero()).count() > nodes
        && arcs * presolve::distinct_share(instance.graph) > least
}

fn is_thin_or_small<F: Amount, P: Integer>(instance: &Instance<'_, F, P>) -> bool {
    let (nodes, arcs) = (instance.price.len(), instance.flow.len());
    let is_small_and_dense = arcs > tuning::DENSE_DEGREE * nodes && nodes < tuning::DENSE_AUCTION_FROM_NODES.get();
    arcs <= (tuning::THIN_DEGREE * nodes).max(tuning::AUCTION_FROM_ARCS.get())
        // Where many arcs are full already, a small change of prices sends many to their other bound, a pivot each.
        || (is_small_and_dense && instance.used_arcs() < tuning::FULL_ARCS * nodes as f64)
}

/// The simplex method makes a pivot for each arc that ends up full.
fn fills_few_arcs<F: Amount, P: Integer>(instance: &Instance<'_, F, P>) -> bool {
    instance.restless_arcs() + instance.arcs_to_carry_surplus() < tuning::FULL_ARCS * instance.price.len() as f64
}
