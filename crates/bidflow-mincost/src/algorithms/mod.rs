//! The methods. Most are ways to run one phase: each turns a flow with surpluses into a feasible one, under ε-CS.

mod assp;
mod asynchronous_relaxation;
mod bidding;
mod epsilon_relaxation;
pub(crate) mod epsilon_scaling;
pub(crate) mod exact_prices;
mod first_tree;
pub(crate) mod named;
mod network_auction;
pub(crate) mod network_simplex;
mod parallel_relaxation;
mod path_search;
mod phase;
pub(crate) mod relaxation;
mod repricing;
pub(crate) mod short_paths;
pub(crate) mod shortest_paths;
