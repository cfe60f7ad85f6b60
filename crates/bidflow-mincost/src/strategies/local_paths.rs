//! Shortest paths that stop at the nearest node of the other sign. They win where most flow has not far to go.
//!
//! They hand on their flow and prices, unless they have routed so little that those would mislead the general methods. After
//! a warm start they hand on nothing: the arcs that they fill to begin with take the flow further from the optimum than it was.

use bidflow_internal::width::Integer;
use bidflow_internal::{Ending, Monitor, Verdict, probe};
use bidflow_maxflow::routing::Amount;

use super::job::Job;
use crate::algorithms::shortest_paths;
use crate::state::context::CostKind;
use crate::state::instance::Halt;
use crate::{Algorithm, tuning};

/// They usually give up long before, when their progress shows that they would not end.
pub(crate) fn budget<F: Amount, P: Integer>(job: &Job<'_, '_, F, P>) -> u64 {
    let passes = match job.context.warm || job.starts_from_hub() {
        // The simplex method starts near the optimum.
        true => probe::switch(tuning::QUICK_PASSES, 1),
        false => tuning::AUCTION_PASSES.get(),
    };
    (passes * job.instance.pass()) as u64
}

pub(crate) fn run<F: Amount, P: Integer>(
    job: &mut Job<'_, '_, F, P>,
    monitor: &mut Monitor,
) -> Result<Verdict<()>, Halt> {
    // Earlier prices of real costs were rounded, and resting the arcs at them would undo the earlier flow.
    let has_rounded_prices = job.context.warm && job.context.costs == CostKind::Real;
    // A search scans each hub but the main one whole. That pays for a source beside a sink, and for no more.
    let has_many_hubs = job.hubs.nodes.len() > 2 && !job.context.warm;
    // Without first prices they would begin by filling every gainful arc.
    let lacks_prices = !job.is_priced && job.instance.has_negative_costs();
    if !monitor.is_asked() && (job.pivots_at_once() || has_rounded_prices || has_many_hubs || lacks_prices) {
        return Ok(Verdict::Declined);
    }
    let instance = &mut *job.instance;
    let is_empty = !job.context.warm && instance.flow.iter().all(F::is_zero);
    let start = is_empty.then(|| (instance.surplus.clone(), instance.price.clone()));
    let warm = job.context.warm.then(|| (instance.flow.clone(), instance.surplus.clone(), instance.price.clone()));
    if !is_empty || instance.has_negative_costs() {
        instance.rest_arcs();
    }
    let (arcs, total) = (job.take_arcs(monitor)?, job.instance.total_surplus());
    if shortest_paths::run(job.instance, &arcs, &job.hubs, monitor)? == Ending::Finished {
        monitor.runs(if arcs.items().is_empty() { Algorithm::Presolve } else { Algorithm::LocalPaths }.name());
        return job.solved(monitor);
    }
    probe::mark("local paths gave up");
    if let Some(warm) = warm {
        // The arcs go too: a first tree of only the promising ones needs fewer pivots here.
        probe::mark("warm start restored");
        (job.instance.flow, job.instance.surplus, job.instance.price) = warm;
        return Ok(Verdict::OutOfBudget);
    }
    job.arcs = Some(arcs);
    if let Some(start) = start
        && total - job.instance.total_surplus() < total / tuning::FAIR_SHARE as i128
    {
        probe::mark("local paths undone");
        job.instance.flow.fill(F::zero());
        (job.instance.surplus, job.instance.price) = start;
    }
    Ok(Verdict::OutOfBudget)
}
