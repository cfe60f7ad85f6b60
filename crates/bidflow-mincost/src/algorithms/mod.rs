//! The methods. Most are ways to run one phase: each turns a flow with surpluses into a feasible one, under ε-CS.

mod assp;
mod asynchronous_relaxation;
pub(crate) mod corridors;
mod epsilon_relaxation;
pub(crate) mod epsilon_scaling;
mod first_tree;
pub(crate) mod local_paths;
mod network_auction;
pub(crate) mod network_simplex;
mod outlook;
mod parallel_relaxation;
mod path_search;
mod phase;
pub(crate) mod plain;
pub(crate) mod relaxation;
mod repricing;
pub(crate) mod short_paths;
mod stretch;
