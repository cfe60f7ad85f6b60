//! The strategies of `Auto`, in the order in which they are tried.

use bidflow_graph::Number;
use bidflow_internal::Monitor;
use bidflow_internal::strategy::{Strategy, drive};

use super::Error;
use super::strategies::job::Job;
use super::strategies::{
    as_transport, auction, background, blocks, coarse_points, decomposition, equal_lines, feasibility, monge, padding,
    small,
};

/// The methods that the transportation solver may run for an assignment.
const TRANSPORT: &[&str] = &["network-simplex", "few-sinks", "primal-dual"];

pub(super) fn solve<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<(), Error> {
    let strategies = [
        Strategy::in_passes("small", small::run),
        Strategy::in_passes("background", background::run),
        Strategy::in_passes("padding", padding::run),
        Strategy::in_passes("feasibility", feasibility::run),
        Strategy::in_passes("triangular", decomposition::if_triangular),
        Strategy::in_passes("small-costs", as_transport::if_small_costs).steps(&["primal-dual"]),
        Strategy::in_passes("equal-lines", equal_lines::run).steps(TRANSPORT),
        Strategy::in_passes("blocks", blocks::run),
        Strategy::in_passes("monge-sweep", monge::run),
        Strategy::budgeted("short-auction", auction::budget, auction::run_within_budget),
        Strategy::in_passes("coarse-points", coarse_points::run),
        Strategy::in_passes("decomposition", decomposition::after_auction),
        Strategy::in_passes("whole-lines", small::after_auction),
        Strategy::in_passes("transport", as_transport::run).steps(TRANSPORT),
    ];
    drive(job, monitor, &strategies, ("paths-and-auction", auction::run))
}
