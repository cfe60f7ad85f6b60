//! When the auction and the simplex method hand over to each other.

use bidflow_internal::width::Integer;
use bidflow_internal::{Ending, Monitor, probe, simplex};
use bidflow_maxflow::routing::Amount;

use crate::algorithms::corridors::{self, Violation};
use crate::algorithms::epsilon_scaling::Scaler;
use crate::algorithms::network_simplex;
use crate::context::{Context, CostKind};
use crate::exact_prices::settle_prices;
use crate::instance::{Halt, Instance};
use crate::invariants::Supplies;
use crate::numbering::Numbering;
use crate::{Algorithm, tuning};

pub(crate) fn pivot<F: Amount, P: Integer>(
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
pub(crate) fn shrink_prices<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    context: &Context<'_>,
    monitor: &mut Monitor,
) -> Result<(), Halt> {
    if context.costs != CostKind::Whole {
        settle_prices(instance, P::one(), monitor)?;
    }
    Ok(())
}

pub(crate) fn pivot_or_bid<F: Amount, P: Integer>(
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
pub(crate) fn bid_then_pivot<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    numbering: Numbering,
    context: &Context<'_>,
    monitor: &mut Monitor,
) -> Result<(), Halt> {
    monitor.runs(Algorithm::ShortPaths.name());
    let mut scaler = Scaler::new(instance, context.options, context.warm, context.unit);
    scaler.numbering = numbering;
    let (mut finisher, mut tried_corridors) = (Finisher::new(), false);
    for phase in 1.. {
        scaler.rough = phase <= tuning::ROUGH_PHASES;
        let epsilon = scaler.epsilon;
        let Some(effort) = scaler.phase(monitor)? else { break };
        // Each arc whose cost the phase could not tell from zero may take a pivot.
        let unseen = scaler.instance.arcs_cheaper_than(P::from_real(epsilon / scaler.scale.real()));
        let too_coarse = unseen > tuning::UNSEEN_ARCS * scaler.instance.price.len() as f64;
        if !too_coarse && !tried_corridors && corridors::suit(scaler.instance) {
            tried_corridors = true;
            if follow_corridors(&mut scaler, context, monitor)? == Ending::Finished {
                return Ok(());
            }
        }
        let is_ready = context.warm || !(too_coarse || repays_another_phase(scaler.instance, phase, effort));
        if is_ready && finisher.pivot(&mut scaler, context, monitor)? == Ending::Finished {
            return Ok(());
        }
    }
    Ok(settle_prices(scaler.instance, scaler.scale, monitor)?)
}

/// The simplex method after an auction phase.
struct Finisher {
    /// Its steps for each arc that the auction has scanned.
    patience: u64,
}

impl Finisher {
    fn new() -> Self {
        Self { patience: tuning::SIMPLEX_PATIENCE.get() as u64 }
    }

    fn pivot<F: Amount, P: Integer>(
        &mut self,
        scaler: &mut Scaler<'_, '_, F, P>,
        context: &Context<'_>,
        monitor: &mut Monitor,
    ) -> Result<Ending, Halt> {
        scaler.free_graph();
        let least_budget = (tuning::LATER_SIMPLEX_PASSES.get() * scaler.instance.pass()) as u64;
        let budget = scaler.work().saturating_mul(self.patience).max(least_budget);
        let ending = pivot(scaler.instance, scaler.scale, budget, context, monitor)?;
        if ending == Ending::OverBudget {
            probe::mark("simplex overran");
            self.patience = self.patience.saturating_mul(2);
        }
        Ok(ending)
    }
}

fn follow_corridors<F: Amount, P: Integer>(
    scaler: &mut Scaler<'_, '_, F, P>,
    context: &Context<'_>,
    monitor: &mut Monitor,
) -> Result<Ending, Halt> {
    scaler.free_graph();
    let supplies = Supplies::of(scaler.instance);
    let ending = corridors::run(
        scaler.instance,
        scaler.scale,
        &mut |small, violation, monitor| improve(small, violation, context, monitor),
        monitor,
    )?;
    supplies.assert_met(scaler.instance);
    if ending == Ending::Finished {
        shrink_prices(scaler.instance, context, monitor)?;
    }
    Ok(ending)
}

/// Makes a feasible flow optimal: by pivots if few arcs are violated, and otherwise after auction phases at their scale.
fn improve<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    violation: Violation,
    context: &Context<'_>,
    monitor: &mut Monitor,
) -> Result<(), Halt> {
    let budget = (tuning::LATER_SIMPLEX_PASSES.get() * instance.pass()) as u64;
    if violation.share < tuning::PIVOTED_VIOLATIONS
        && pivot(instance, P::one(), budget, context, monitor)? == Ending::Finished
    {
        return Ok(());
    }
    let (mut scaler, mut finisher) = (Scaler::new(instance, context.options, true, context.unit), Finisher::new());
    scaler.epsilon = (violation.mean * scaler.scale.real() / tuning::DIVISOR).max(1.0);
    for phase in 1.. {
        scaler.rough = phase <= tuning::ROUGH_PHASES;
        if scaler.phase(monitor)?.is_none() {
            break;
        } else if phase >= tuning::ROUGH_PHASES && finisher.pivot(&mut scaler, context, monitor)? == Ending::Finished {
            return Ok(());
        }
    }
    Ok(settle_prices(scaler.instance, scaler.scale, monitor)?)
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
