//! Which methods run on an instance, and when one hands over to the next.

use bidflow_internal::width::Integer;
use bidflow_internal::{Ending, Monitor, probe, simplex};
use bidflow_maxflow::routing::Amount;

use crate::algorithms::epsilon_scaling::Scaler;
use crate::algorithms::{network_simplex, relaxation};
use crate::exact_prices::settle_prices;
use crate::instance::{Halt, Instance};
use crate::invariants::Supplies;
use crate::options::Options;
use crate::{Algorithm, tuning};

pub(crate) struct Context<'a> {
    pub(crate) options: &'a Options,
    /// Whether the instance's flows and prices come from an earlier solution.
    pub(crate) warm: bool,
    /// The user's cost for a cost of 1 in the instance.
    pub(crate) unit: f64,
    /// Whether the costs are floats on a fine grid, whose last bits only an exact method should see.
    pub(crate) real: bool,
}

/// Leaves an optimal flow with exact prices.
pub(crate) fn optimize<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    context: &Context<'_>,
    monitor: &mut Monitor,
) -> Result<(), Halt> {
    match context.options.algorithm {
        Algorithm::Auto => choose(instance, context, monitor),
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
        if context.real {
            settle_prices(instance, P::one(), monitor)?;
        }
    }
    Ok(ending)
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
        } else if context.real && scaler.epsilon < first / tuning::SIMPLEX_AFTER {
            return pivot(instance, scale, u64::MAX, context, monitor).map(drop);
        }
    }
    if relax {
        scaler.unscale();
        relaxation::run(instance, monitor)?;
    }
    Ok(settle_prices(instance, if relax { P::one() } else { scale }, monitor)?)
}

/// The auction moves flow across a large sparse graph quickly, but its later phases can be very slow; the simplex method
/// is quick from a nearly optimal flow, and on dense or small graphs from the start. Whenever it overruns its budget the
/// auction goes on, which bounds the total.
fn choose<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    context: &Context<'_>,
    monitor: &mut Monitor,
) -> Result<(), Halt> {
    let (nodes, arcs) = (instance.price.len(), instance.flow.len());
    let size = tuning::pass(arcs, nodes) as u64;
    let direct = if context.warm {
        instance.is_balanced()
    } else {
        arcs >= tuning::DENSE_DEGREE * nodes || arcs < tuning::AUCTION_FROM_ARCS.get()
    };
    let budget = tuning::FIRST_SIMPLEX_PASSES.get() as u64 * size + tuning::FIRST_SIMPLEX_STEPS.get() as u64;
    if direct && pivot(instance, P::one(), budget, context, monitor)? == Ending::Finished {
        return Ok(());
    }
    monitor.runs(Algorithm::Assp.name());
    let mut scaler = Scaler::new(instance, context.options, context.warm, context.unit);
    let (scale, mut budget) = (scaler.scale, tuning::LATER_SIMPLEX_PASSES.get() as u64 * size);
    for phase in 1.. {
        scaler.rough = phase <= tuning::ROUGH_PHASES;
        let Some(effort) = scaler.phase(monitor)? else { break };
        let instance = &*scaler.instance;
        let loose = (0..arcs).filter(|&arc| instance.is_loose(arc)).count();
        // Where flow joins most nodes into long trees, the next phase would be a price war.
        let another = match phase {
            1 => !context.warm && (effort < tuning::EASY_FIRST_PHASE || 2 * loose < nodes),
            _ => effort < tuning::EASY_PHASE && tuning::repays_another_phase(nodes, phase),
        };
        if !another {
            scaler.free_graph();
            if pivot(scaler.instance, scale, budget, context, monitor)? == Ending::Finished {
                return Ok(());
            }
            probe::mark("simplex overran");
            budget = budget.saturating_mul(2);
        }
    }
    Ok(settle_prices(instance, scale, monitor)?)
}
