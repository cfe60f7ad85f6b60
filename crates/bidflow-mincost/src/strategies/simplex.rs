//! The network simplex method before any auction, for as long as it seems to be the quicker way.
//!
//! If it gives way it keeps its tree, and goes on whenever an auction phase drags.

use bidflow_internal::probe::Switch;
use bidflow_internal::width::Integer;
use bidflow_internal::{Ending, Monitor, Verdict, probe};
use bidflow_maxflow::routing::Amount;

use super::job::Job;
use crate::algorithms::network_simplex::Pivots;
use crate::state::context::Context;
use crate::state::instance::{Halt, Instance};
use crate::tuning;

/// It usually gives way long before, when its forecast is too high.
pub(crate) fn budget<F: Amount, P: Integer>(job: &Job<'_, '_, F, P>) -> u64 {
    (tuning::FIRST_SIMPLEX_PASSES.get() * job.instance.pass()) as u64
}

pub(crate) fn run<F: Amount, P: Integer>(
    job: &mut Job<'_, '_, F, P>,
    monitor: &mut Monitor,
) -> Result<Verdict<()>, Halt> {
    let Some(passes) = worth(job) else { return Ok(Verdict::Declined) };
    let arcs = job.arcs.take().filter(|_| job.instance.is_sparse());
    let mut pivots = Pivots::new(job.instance, &job.hubs, arcs, job.context, monitor)?;
    let worth = (passes.get() * job.instance.pass()) as f64;
    let ending = pivot_while_promising(&mut pivots, worth, job.instance, job.context, monitor)?;
    job.paused = (ending == Ending::OverBudget).then_some(pivots);
    Ok(ending.into())
}

/// The forecast, in passes, at which it gives way. The further its first tree is from the optimum, the more does a forecast
/// fall short. With no hub, no start and no short paths it wins only where pivots are few or cheap.
fn worth<F: Amount, P: Integer>(job: &Job<'_, '_, F, P>) -> Option<Switch> {
    if job.hubs.nodes.len() == 1 || job.context.warm || job.instance.is_balanced() {
        return Some(tuning::PHASE_WORTH);
    }
    // It makes a pivot for each arc that ends up full.
    if job.instance.arcs_to_carry_surplus() > (tuning::CHEAP_ARCS * job.instance.price.len()) as f64 {
        return None;
    }
    let is_thin_or_tiny = job.instance.is_thin() || job.instance.flow.len() < tuning::AUCTION_FROM_ARCS.get();
    (job.hubs.nodes.len() > 1 || job.pivots_at_once() || is_thin_or_tiny).then_some(tuning::FAR_START_WORTH)
}

/// Pivots in rounds, within the monitor's budget, until a forecast exceeds `worth`. The forecast is the work of one pivot
/// for each arc that could enter, at the last round's rate, and a share of the work so far, since a long run tends to go on.
pub(super) fn pivot_while_promising<F: Amount, P: Integer>(
    pivots: &mut Pivots<F, P>,
    worth: f64,
    instance: &mut Instance<'_, F, P>,
    context: &Context<'_>,
    monitor: &mut Monitor,
) -> Result<Ending, Halt> {
    // This takes the waiting arcs in, which is no part of a pivot's cost.
    let _ = monitor.within(0, |monitor| pivots.run(instance, context, monitor))?;
    let (first_work, least_round) = (monitor.stats.work, (instance.pass() + tuning::LEAST_ROUND.get()) as u64);
    while monitor.has_budget() {
        let (work, count) = (monitor.stats.work, monitor.stats.augmentations);
        let round = least_round.max((work - first_work) / tuning::ROUND_SHARE);
        if monitor.within(round, |monitor| pivots.run(instance, context, monitor))? == Ending::Finished {
            return Ok(Ending::Finished);
        }
        let pivot_work = (monitor.stats.work - work) as f64 / (monitor.stats.augmentations - count).max(1) as f64;
        let spent = (monitor.stats.work - first_work) as f64;
        // The first round mends the crudest faults of a new tree, at a cost that says little about the rest.
        if work > first_work && pivots.entering_arcs() * pivot_work + tuning::SPENT_SHARE * spent > worth {
            break;
        }
    }
    probe::mark("simplex gave way");
    Ok(Ending::OverBudget)
}
