//! The network simplex method before any auction, where it needs few pivots or those are cheap.
//!
//! If it runs out of budget it stays paused, and goes on whenever an auction phase drags.

use bidflow_internal::width::Integer;
use bidflow_internal::{Ending, Monitor, Verdict, probe};
use bidflow_maxflow::routing::Amount;

use super::job::Job;
use crate::algorithms::network_simplex::Pivots;
use crate::state::instance::{Halt, Instance};
use crate::tuning;

pub(crate) fn budget<F: Amount, P: Integer>(job: &Job<'_, '_, F, P>) -> u64 {
    (tuning::FIRST_SIMPLEX_PASSES.get() * job.instance.pass() + tuning::FIRST_SIMPLEX_WORK.get()) as u64
}

pub(crate) fn run<F: Amount, P: Integer>(
    job: &mut Job<'_, '_, F, P>,
    monitor: &mut Monitor,
) -> Result<Verdict<()>, Halt> {
    let has_cheap_pivots = !job.context.warm && is_thin_or_small(job.instance) && job.instance.fills_few_arcs();
    if !(job.pivots_at_once() || job.is_nearly_optimal || has_cheap_pivots) {
        return Ok(Verdict::Declined);
    }
    probe::mark("simplex first");
    job.arcs = None;
    let mut pivots = Pivots::new(job.instance, job.context, monitor)?;
    let ending = pivots.run(job.instance, job.context, monitor)?;
    job.paused = (ending == Ending::OverBudget).then_some(pivots);
    Ok(ending.into())
}

fn is_thin_or_small<F: Amount, P: Integer>(instance: &Instance<'_, F, P>) -> bool {
    let (nodes, arcs) = (instance.price.len(), instance.flow.len());
    let is_small_and_dense = arcs > tuning::DENSE_DEGREE * nodes && nodes < tuning::DENSE_AUCTION_FROM_NODES.get();
    arcs <= (tuning::THIN_DEGREE * nodes).max(tuning::AUCTION_FROM_ARCS.get())
        // Where many arcs are full already, a small change of prices sends many to their other bound, a pivot each.
        || (is_small_and_dense && instance.used_arcs() < tuning::FULL_ARCS * nodes as f64)
}
