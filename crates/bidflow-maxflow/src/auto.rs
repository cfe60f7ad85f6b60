//! The strategies of `Auto`, in the order in which they are tried.

use bidflow_internal::Monitor;
use bidflow_internal::strategy::{Strategy, drive};
use bidflow_price::Stop;

use crate::network::Network;
use crate::options::Options;
use crate::strategies::{Job, Kind, regions, search_trees};
use crate::{Algorithm, Selection};

/// Routes as much surplus as can reach a deficit. Returns the deficits' side of the cut.
pub(crate) fn route<N: Network>(job: &mut Job<'_, N>, monitor: &mut Monitor) -> Result<Vec<bool>, Stop> {
    let strategies = [
        Strategy::in_passes("regions", regions::run),
        Strategy::budgeted("search-trees", search_trees::first_budget, search_trees::run),
        Strategy::budgeted("more-search-trees", search_trees::second_budget, search_trees::run_again),
    ];
    drive(job, monitor, &strategies, ("auction", bid))
}

/// On a picture, waves take up to a third of the time of the highest price. That is as far ahead on long, layered graphs.
fn bid<N: Network>(job: &mut Job<'_, N>, monitor: &mut Monitor) -> Result<Vec<bool>, Stop> {
    monitor.runs(Algorithm::Auction.name());
    let selection = match job.options.selection {
        Selection::HighestPrice if job.kind == Kind::Picture => Selection::Wave,
        chosen => chosen,
    };
    let options = Options { selection, ..job.options.clone() };
    (job.auction)(job.residual, &options, monitor)
}
