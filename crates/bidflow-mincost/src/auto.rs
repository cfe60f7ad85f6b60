//! The strategies of `Auto`, in the order in which they are tried.

use bidflow_internal::Monitor;
use bidflow_internal::strategy::{Strategy, drive};
use bidflow_internal::width::Integer;
use bidflow_maxflow::routing::Amount;

use crate::state::context::Context;
use crate::state::instance::{Halt, Instance};
use crate::strategies::job::Job;
use crate::strategies::{
    chains, components, first_prices, local_paths, max_flow, merging, short_paths, simplex, windows,
};

/// Leaves an optimal flow with exact prices.
pub(crate) fn solve<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    context: &Context<'_>,
    monitor: &mut Monitor,
) -> Result<(), Halt> {
    let strategies = [
        Strategy::in_passes("first-prices", first_prices::run_unless_pivots_go_first),
        Strategy::in_passes("merging", merging::run).steps(&["presolve"]),
        Strategy::budgeted("local-paths", local_paths::budget, local_paths::run),
        Strategy::in_passes("max-flow", max_flow::run),
        Strategy::in_passes("chains", chains::run).steps(&["presolve"]),
        Strategy::in_passes("components", components::run).steps(&["presolve"]),
        Strategy::in_passes("windows", windows::run).steps(&["presolve"]),
        Strategy::budgeted("network-simplex", simplex::budget, simplex::run),
        Strategy::in_passes("auction-prices", first_prices::run),
    ];
    let solve_part = |part: &mut Instance<'_, F, P>, monitor: &mut Monitor| solve(part, context, monitor);
    let mut job = Job::new(instance, context, &solve_part, monitor)?;
    drive(&mut job, monitor, &strategies, ("short-paths", short_paths::run))
}

/// The last strategy alone, from the same first prices.
pub(crate) fn solve_by_auction<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    context: &Context<'_>,
    monitor: &mut Monitor,
) -> Result<(), Halt> {
    let solve_part = |part: &mut Instance<'_, F, P>, monitor: &mut Monitor| solve(part, context, monitor);
    let strategies = [Strategy::in_passes("first-prices", first_prices::run)];
    let mut job = Job::new(instance, context, &solve_part, monitor)?;
    drive(&mut job, monitor, &strategies, (context.options.algorithm.name(), short_paths::run))
}
