//! The methods. Most are steps of a [`Run`](super::run::Run).

mod auction;
pub(super) mod augmenting_paths;
mod epsilon_scaling;
mod parallel_auction;
pub(super) mod small_paths;
