//! The strategies of `Auto`, in the order in which they are tried.

use bidflow_graph::Number;
use bidflow_internal::Monitor;
use bidflow_internal::strategy::{Strategy, drive};

use super::strategies::job::Job;
use super::strategies::{empty_bins, equal_masses, repeated_points, structures, tiny_masses};
use super::{Error, Solution};

const LAST: &str = "network-simplex";

pub(super) fn solve<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<Solution<T>, Error> {
    let [monge, picture, small_costs, few_sinks] = for_costs();
    let strategies = [
        Strategy::in_passes("empty-bins", empty_bins::run),
        Strategy::in_passes("assignment", equal_masses::run).steps(&["augmenting-paths", "forward"]),
        Strategy::in_passes("repeated-points", repeated_points::run),
        Strategy::in_passes("tiny-masses", tiny_masses::run),
        monge,
        picture,
        small_costs,
        few_sinks,
    ];
    drive(job, monitor, &strategies, (LAST, structures::unstructured))
}

/// Masses that count the lines of an assignment are never empty or tiny, so only the costs can have structure.
pub(super) fn solve_counts<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<Solution<T>, Error> {
    // An assignment has been searched for a Monge order already.
    let [monge, picture, small_costs, few_sinks] = for_costs();
    drive(job, monitor, &[small_costs, monge, picture, few_sinks], (LAST, structures::unstructured))
}

fn for_costs<'a, T: Number>() -> [Strategy<Job<'a, T>, Solution<T>, Error>; 4] {
    [
        Strategy::in_passes("monge-sweep", structures::monge),
        Strategy::budgeted("primal-dual", structures::picture_budget, structures::picture),
        Strategy::budgeted("small-costs", structures::small_costs_budget, structures::small_costs)
            .steps(&["primal-dual"]),
        Strategy::budgeted("few-sinks", structures::few_sinks_budget, structures::few_sinks),
    ]
}
