//! Search trees, on pictures and for cuts near a terminal. They hand on their flow.

use bidflow_internal::residual::ResidualArc;
use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, Verdict, probe, sample};
use bidflow_price::Stop;
use num_traits::Zero;

use super::{Job, Kind};
use crate::algorithms::search_trees;
use crate::network::{Amount, Network};
use crate::residual::Residual;
use crate::{Algorithm, tuning};

fn budget<N: Network>(job: &Job<'_, N>, passes: f64) -> u64 {
    (passes * (tuning::ARC_WORK * job.residual.arc_count()) as f64) as u64
}

/// The work on top is for the flow that goes a single step.
pub(crate) fn first_budget<N: Network>(job: &Job<'_, N>) -> u64 {
    let passes = match job.kind {
        Kind::Picture => tuning::FIRST_PICTURE_PASSES.get() as f64,
        Kind::FewTerminals { passes } => passes,
        Kind::Other => 0.0,
    };
    budget(job, passes) + job.residual.arc_count() as u64
}

pub(crate) fn run<N: Network>(job: &mut Job<'_, N>, monitor: &mut Monitor) -> Result<Verdict<Vec<bool>>, Stop> {
    if job.kind == Kind::Other {
        return Ok(Verdict::Declined);
    }
    monitor.runs(Algorithm::SearchTrees.name());
    Ok(search_trees::route(job.residual, monitor)?.map_or(Verdict::OutOfBudget, Verdict::Solved))
}

pub(crate) fn second_budget<N: Network>(job: &Job<'_, N>) -> u64 {
    budget(job, probe::switch(tuning::SLOW_PASSES, 1) as f64)
}

/// While many nodes are roots, and full arcs wall them in, the trees stay shallow, and their repairs cheap.
pub(crate) fn run_again<N: Network>(job: &mut Job<'_, N>, monitor: &mut Monitor) -> Result<Verdict<Vec<bool>>, Stop> {
    if job.kind != Kind::Picture {
        return Ok(Verdict::Declined);
    }
    let sizes = job.residual.surplus().iter().filter(|surplus| !surplus.is_zero()).map(|surplus| surplus.real().abs());
    let (roots, total) = sizes.fold((0, 0.0), |(roots, total), size| (roots + 1, total + size));
    let are_few = roots * tuning::SMALL_SHARE < job.residual.node_count();
    if are_few || has_mostly_wider_arcs(job.residual, tuning::TINY_SHARE as f64 * total / roots as f64) {
        return Ok(Verdict::Declined);
    }
    run(job, monitor)
}

/// Whether most arcs at a sample of the nodes have more capacity than `width`, both ways together.
fn has_mostly_wider_arcs<N: Network>(residual: &N, width: f64) -> bool {
    let nodes = sample::positions(residual.node_count().min(tuning::ROUGH_SAMPLE), residual.node_count());
    let arcs = nodes.flat_map(|node| residual.arcs_from(node, residual.places(node).start));
    arcs.map(|arc| if arc.room().real() + arc.back().real() > width { 1 } else { -1 }).sum::<i64>() > 0
}

pub(crate) fn kind<F: Amount>(residual: &Residual<F>) -> Kind {
    let (nodes, arcs) = (residual.node_count(), residual.arc_count());
    let touching = residual.surplus().iter().filter(|surplus| !surplus.is_zero()).count();
    let picks = sample::positions(arcs.min(tuning::ROUGH_SAMPLE), arcs);
    let is_at_most = |share: usize, test: &dyn Fn(&ResidualArc<F>) -> bool| {
        picks.clone().filter(|&place| test(&residual.arcs[place])).count() * share <= picks.clone().count()
    };
    let hub_degree = if 2 * touching > nodes { tuning::TOUCHING_DEGREE } else { tuning::WIDE_DEGREE };
    let has_hubs = !is_at_most(tuning::FAIR_SHARE, &|arc| residual.places(arc.head as usize).len() > hub_degree);
    let is_undirected = is_at_most(tuning::SMALL_SHARE, &|arc| arc.room().is_zero() || arc.back().is_zero());
    if !has_hubs && (2 * touching > nodes || (is_undirected && touching > tuning::FEW_TERMINALS.get())) {
        Kind::Picture
    } else if touching >= tuning::FEW_TERMINALS.get() {
        Kind::Other
    } else {
        // Hubs make all paths short, and the first scans dear.
        Kind::FewTerminals { passes: if has_hubs { tuning::QUICK_PASSES as f64 } else { tuning::TRIAL_PASSES } }
    }
}
