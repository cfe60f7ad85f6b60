//! The methods. Most are steps of a [`Run`](super::run::Run).

mod auction;
pub(super) mod augmenting_paths;
pub(super) mod dulmage_mendelsohn;
mod epsilon_scaling;
pub(super) mod full_matching;
pub(super) mod monge_sweep;
mod parallel_auction;
pub(crate) mod paths_and_auction;
pub(super) mod peeling;
mod price_refinement;
pub(super) mod small_paths;
pub(super) mod threshold;
mod two_sided;

mod scan_budget;
