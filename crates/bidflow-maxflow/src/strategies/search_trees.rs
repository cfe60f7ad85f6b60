//! Search trees, on pictures and for cuts near a terminal. They hand on their flow.

use bidflow_internal::residual::ResidualArc;
use bidflow_internal::{Monitor, Verdict, sample};
use bidflow_price::Stop;

use super::Job;
use crate::algorithms::search_trees;
use crate::residual::{Amount, Residual};
use crate::{Algorithm, tuning};

/// One pass on top is for the flow that goes a single step.
pub(crate) fn budget<F: Amount>(job: &Job<'_, F>) -> u64 {
    let pass = tuning::ARC_WORK * job.residual.arcs.len();
    (job.tree_passes.unwrap_or_default() * pass as f64) as u64 + job.residual.arcs.len() as u64
}

pub(crate) fn run<F: Amount>(job: &mut Job<'_, F>, monitor: &mut Monitor) -> Result<Verdict<Vec<bool>>, Stop> {
    let Some(passes) = job.tree_passes.take() else { return Ok(Verdict::Declined) };
    monitor.runs(Algorithm::SearchTrees.name());
    let Some(cut) = search_trees::route(job.residual, monitor)? else { return Ok(Verdict::OutOfBudget) };
    *job.tree_passes = Some(passes);
    Ok(Verdict::Solved(cut))
}

/// The passes that the search trees are worth, if any. They suit pictures, which are undirected or have a terminal arc at
/// most nodes, and have few arcs at each.
pub(crate) fn passes<F: Amount>(residual: &Residual<F>) -> Option<f64> {
    let (nodes, arcs) = (residual.surplus.len(), residual.arcs.len());
    let touching = residual.surplus.iter().filter(|surplus| !surplus.is_zero()).count();
    let picks = sample::positions(arcs.min(tuning::SAMPLED_ARCS), arcs);
    let share = |test: &dyn Fn(&ResidualArc<F>) -> bool| {
        picks.clone().filter(|&place| test(&residual.arcs[place])).count() as f64 / picks.clone().count().max(1) as f64
    };
    let hub_degree = if 2 * touching > nodes { tuning::TOUCHING_DEGREE } else { tuning::PICTURE_DEGREE };
    let has_hubs = share(&|arc| residual.range(arc.head as usize).len() > hub_degree) > tuning::HUB_SHARE;
    let is_undirected = share(&|arc| arc.room.is_positive() && arc.back.is_positive()) > tuning::UNDIRECTED_SHARE;
    if !has_hubs && (2 * touching > nodes || (is_undirected && touching > tuning::FEW_TERMINALS.get())) {
        Some(tuning::PICTURE_PASSES.get() as f64)
    } else if touching >= tuning::FEW_TERMINALS.get() {
        None
    } else {
        Some(if has_hubs { tuning::NEAR_CUT_PASSES_WITH_HUBS } else { tuning::NEAR_CUT_PASSES })
    }
}
