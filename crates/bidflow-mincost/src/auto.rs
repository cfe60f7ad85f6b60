//! Which methods run on an instance, and when one hands over to the next.

use bidflow_internal::width::Integer;
use bidflow_internal::{Ending, Monitor, probe, simplex};
use bidflow_maxflow::routing::Amount;
use bidflow_price::Scaling;

use crate::algorithms::epsilon_scaling::Scaler;
use crate::algorithms::{local_paths, network_simplex, plain, relaxation};
use crate::exact_prices::settle_prices;
use crate::instance::{Halt, Instance};
use crate::invariants::Supplies;
use crate::numbering::Numbering;
use crate::options::Options;
use crate::presolve::Outcome;
use crate::{Algorithm, first_prices, presolve, tuning};

pub(crate) struct Context<'a> {
    pub(crate) options: &'a Options,
    /// Whether the instance's flows and prices come from an earlier solution.
    pub(crate) warm: bool,
    /// The user's cost for a cost of 1 in the instance.
    pub(crate) unit: f64,
    pub(crate) costs: CostKind,
}

/// How the user's costs became the instance's.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum CostKind {
    Whole,
    /// They are exact, but prices will be rounded, and so should be small.
    Decimal,
    /// They are on a fine grid, whose last bits only an exact method should see. Prices will be rounded.
    Real,
}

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

fn pivot<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    scale: P,
    budget: u64,
    context: &Context<'_>,
    monitor: &mut Monitor,
) -> Result<Ending, Halt> {
    let supplies = Supplies::of(instance);
    let ending = network_simplex::run(instance, scale, context.warm, budget, monitor)?;
    if ending == Ending::Finished {
        supplies.assert_met(instance);
        monitor.runs(simplex::NAME);
        shrink_prices(instance, context, monitor)?;
    }
    Ok(ending)
}

/// Makes exact prices as small as they can be, if they will be rounded.
fn shrink_prices<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    context: &Context<'_>,
    monitor: &mut Monitor,
) -> Result<(), Halt> {
    if context.costs != CostKind::Whole {
        settle_prices(instance, P::one(), monitor)?;
    }
    Ok(())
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
    let arcs = instance.incidences();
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
    match presolve::run(instance, arcs, &mut |smaller| choose(smaller, context, monitor))? {
        Outcome::Solved => shrink_prices(instance, context, monitor),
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
    let routed = instance.leftover(monitor)?;
    (instance.flow, instance.surplus) = (routed.flow, routed.surplus);
    instance.price.fill(P::zero());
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
    instance.flow.len() <= (tuning::THIN_DEGREE * instance.price.len()).max(tuning::AUCTION_FROM_ARCS.get())
}

/// The simplex method makes a pivot for each arc that ends up full.
fn fills_few_arcs<F: Amount, P: Integer>(instance: &Instance<'_, F, P>) -> bool {
    instance.restless_arcs() + instance.arcs_to_carry_surplus() < tuning::FULL_ARCS * instance.price.len() as f64
}

fn pivot_or_bid<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    numbering: Numbering,
    context: &Context<'_>,
    monitor: &mut Monitor,
) -> Result<(), Halt> {
    probe::mark("simplex first");
    let budget = tuning::FIRST_SIMPLEX_PASSES.get() * instance.pass() + tuning::FIRST_SIMPLEX_STEPS.get();
    match pivot(instance, P::one(), budget as u64, context, monitor)? {
        Ending::Finished => Ok(()),
        Ending::OverBudget => bid_then_pivot(instance, numbering, context, monitor),
    }
}

/// The auction moves flow across the network quickly, but its later phases can be very slow; the simplex method is quick
/// from a nearly optimal flow. Whenever it overruns its budget the auction goes on, which bounds the total.
fn bid_then_pivot<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    numbering: Numbering,
    context: &Context<'_>,
    monitor: &mut Monitor,
) -> Result<(), Halt> {
    monitor.runs(Algorithm::ShortPaths.name());
    let least_budget = (tuning::LATER_SIMPLEX_PASSES.get() * instance.pass()) as u64;
    let mut scaler = Scaler::new(instance, context.options, context.warm, context.unit);
    scaler.numbering = numbering;
    let (scale, mut patience) = (scaler.scale, tuning::SIMPLEX_PATIENCE.get() as u64);
    for phase in 1.. {
        scaler.rough = phase <= tuning::ROUGH_PHASES;
        let epsilon = scaler.epsilon;
        let Some(effort) = scaler.phase(monitor)? else { break };

        // Each arc whose cost the phase could not tell from zero may take a pivot.
        let unseen = scaler.instance.arcs_cheaper_than(P::from_real(epsilon / scale.real()));
        let too_coarse = unseen > tuning::UNSEEN_ARCS * scaler.instance.price.len() as f64;
        if context.warm || !(too_coarse || repays_another_phase(scaler.instance, phase, effort)) {
            scaler.free_graph();
            let budget = scaler.work().saturating_mul(patience).max(least_budget);
            if pivot(scaler.instance, scale, budget, context, monitor)? == Ending::Finished {
                return Ok(());
            }

            probe::mark("simplex overran");
            patience = patience.saturating_mul(2);
        }
    }
    Ok(settle_prices(instance, scale, monitor)?)
}

/// Whether the next phase is likely to cost less than the pivots that it saves. The last took `effort` passes.
fn repays_another_phase<F: Amount, P: Integer>(instance: &Instance<'_, F, P>, phases: usize, effort: f64) -> bool {
    let (nodes, arcs) = (instance.price.len(), instance.flow.len());
    if phases > 1 {
        return effort < tuning::EASY_PHASE
            && nodes as f64 >= tuning::NODES_FOR_THIRD_PHASE * 2f64.powi(phases as i32 - 2);
    }
    // Where flow joins most nodes into long trees, the next phase would be a price war.
    let is_scattered = || 2 * (0..arcs).filter(|&arc| instance.is_loose(arc)).count() < nodes;
    effort * effort * tuning::ARCS_FOR_SECOND_PHASE < arcs as f64 || (effort > tuning::HARD_PHASE && is_scattered())
}
