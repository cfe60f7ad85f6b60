//! The strategies of `Auto`, in the order in which they are tried.

use bidflow_internal::Monitor;
use bidflow_internal::strategy::{Strategy, drive};
use bidflow_price::Stop;

use crate::Algorithm;
use crate::algorithms::auction;
use crate::residual::Amount;
use crate::strategies::{Job, search_trees};

/// Routes as much surplus as can reach a deficit. Returns the deficits' side of the cut.
pub(crate) fn route<F: Amount>(job: &mut Job<'_, F>, monitor: &mut Monitor) -> Result<Vec<bool>, Stop> {
    let strategies = [Strategy::budgeted("search-trees", search_trees::budget, search_trees::run)];
    drive(job, monitor, &strategies, ("auction", bid))
}

fn bid<F: Amount>(job: &mut Job<'_, F>, monitor: &mut Monitor) -> Result<Vec<bool>, Stop> {
    monitor.runs(Algorithm::Auction.name());
    auction::route(job.residual, job.options, monitor)
}
