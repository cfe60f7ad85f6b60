//! Where no arc has a cost, any feasible flow is optimal, and a maximum flow finds one.

use bidflow_internal::width::Integer;
use bidflow_internal::{Monitor, Verdict, probe};
use bidflow_maxflow::routing::Amount;

use super::job::Job;
use crate::Algorithm;
use crate::state::instance::Halt;

pub(crate) fn run<F: Amount, P: Integer>(
    job: &mut Job<'_, '_, F, P>,
    monitor: &mut Monitor,
) -> Result<Verdict<()>, Halt> {
    if !job.instance.cost.iter().all(P::is_zero) {
        return Ok(Verdict::Declined);
    }
    probe::mark("no costs");
    monitor.runs(Algorithm::MaxFlow.name());
    job.arcs = None;
    job.instance.price.fill(P::zero());
    job.instance.make_feasible(monitor).map(Verdict::Solved)
}
