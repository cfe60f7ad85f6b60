//! The network simplex method before any auction, for as long as it seems to be the quicker way.
//!
//! If it gives way it keeps its tree, and goes on whenever an auction phase drags.

use bidflow_internal::width::Integer;
use bidflow_internal::{Ending, Monitor, Verdict, probe};
use bidflow_maxflow::routing::Amount;

use super::job::Job;
use crate::algorithms::network_simplex::Pivots;
use crate::state::context::Context;
use crate::state::instance::{Halt, Instance};
use crate::tuning;

/// With this much spent, any forecast would be too high. It usually gives way long before.
pub(crate) fn budget<F: Amount, P: Integer>(job: &Job<'_, '_, F, P>) -> u64 {
    (tuning::SMALL_SHARE * tuning::AUCTION_PASSES.get() * job.instance.pass()) as u64
}

pub(crate) fn run<F: Amount, P: Integer>(
    job: &mut Job<'_, '_, F, P>,
    monitor: &mut Monitor,
) -> Result<Verdict<()>, Halt> {
    if !may_win(job) {
        return Ok(Verdict::Declined);
    }
    let arcs = job.arcs.take().filter(|_| job.instance.is_sparse());
    let mut pivots = Pivots::new(job.instance, &job.hubs, arcs, job.context, monitor)?;
    // The further its first tree is from the optimum, the more does a forecast fall short.
    let starts_near = job.hubs.nodes.len() == 1 || job.context.warm || job.instance.is_balanced();
    let passes = if starts_near { tuning::AUCTION_PASSES } else { tuning::NEXT_PHASE_PASSES };
    let rival = Rival::taking((passes.get() * job.instance.pass()) as f64 * patience(job.instance.price.len()));
    let ending = pivot_while_promising(&mut pivots, rival, job.instance, job.context, monitor)?;
    job.paused = (ending == Ending::OverBudget).then_some(pivots);
    Ok(ending.into())
}

/// The factor on the rival's work. In a small tree pivots stay cheap to the end, so a high forecast is less of a warning.
fn patience(nodes: usize) -> f64 {
    (2.0 * tuning::SMALL_TREE.get() as f64 / nodes as f64).sqrt().clamp(1.0, tuning::GROWTH as f64)
}

/// With no hub, no start and no short paths it wins only where pivots are few or cheap.
fn may_win<F: Amount, P: Integer>(job: &Job<'_, '_, F, P>) -> bool {
    let (instance, nodes) = (&*job.instance, job.instance.price.len());
    let is_thin_or_tiny = instance.is_thin() || instance.pass() < tuning::LEAST_ROUND.get();
    // It makes a pivot for each arc that ends up full.
    let are_few = |full_arcs: f64| full_arcs <= (tuning::CHEAP_ARCS * nodes) as f64;
    match job.hubs.nodes.len() {
        _ if job.context.warm => true,
        1 => are_few(instance.gainful_arcs()),
        _ if !are_few(instance.gainful_arcs() + instance.arcs_to_carry_surplus()) => false,
        0 if instance.is_balanced() => instance.gainful_arcs() <= nodes as f64 || is_thin_or_tiny,
        0 => job.pivots_at_once() || is_thin_or_tiny,
        _ => true,
    }
}

/// What the auction is expected to take instead.
#[derive(Clone, Copy)]
pub(super) struct Rival {
    pub(super) work: f64,
    /// The work that it would spare the simplex method for each arc that could enter, beyond that arc's own pivot.
    pub(super) for_each_entering_arc: f64,
}

impl Rival {
    pub(super) fn taking(work: f64) -> Self {
        Self { work, for_each_entering_arc: 0.0 }
    }
}

/// Pivots in rounds, within the monitor's budget, until a forecast exceeds the rival's work. The forecast is the work of one
/// pivot for each arc that could enter, at the last round's rate, and a small share of the work so far, since a long run
/// tends to go on.
pub(super) fn pivot_while_promising<F: Amount, P: Integer>(
    pivots: &mut Pivots<F, P>,
    rival: Rival,
    instance: &mut Instance<'_, F, P>,
    context: &Context<'_>,
    monitor: &mut Monitor,
) -> Result<Ending, Halt> {
    // This takes the waiting arcs in, which is no part of a pivot's cost.
    let _ = monitor.within(0, |monitor| pivots.run(instance, context, monitor))?;
    let (first_work, least_round) = (monitor.stats.work, (instance.pass() + tuning::LEAST_ROUND.get()) as u64);
    let mut pivot_work = 0.0;
    while monitor.has_budget() {
        let (work, count) = (monitor.stats.work, monitor.stats.augmentations);
        let ahead = pivots.entering_arcs() * (pivot_work + rival.for_each_entering_arc);
        if ahead + (work - first_work) as f64 / tuning::SMALL_SHARE as f64 > rival.work {
            break;
        }
        let round = least_round.max((work - first_work) / tuning::FAIR_SHARE as u64);
        if monitor.within(round, |monitor| pivots.run(instance, context, monitor))? == Ending::Finished {
            return Ok(Ending::Finished);
        }
        // The first round mends the crudest faults of a new tree, at a cost that says little about the rest.
        if work > first_work {
            pivot_work = (monitor.stats.work - work) as f64 / (monitor.stats.augmentations - count).max(1) as f64;
        }
    }
    probe::mark("simplex gave way");
    Ok(Ending::OverBudget)
}
