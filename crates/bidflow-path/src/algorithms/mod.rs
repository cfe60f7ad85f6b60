//! The methods.

pub(crate) mod acyclic;
pub(crate) mod auction;
pub(crate) mod banded;
pub(crate) mod bellman_ford;
pub(crate) mod bellman_ford_queries;
mod bidirectional;
pub(crate) mod breadth_first;
pub(crate) mod dense;
pub(crate) mod dijkstra;
pub(crate) mod label_setting;
pub(crate) mod method;
mod parallel_auction;
mod reachability;
pub(crate) mod reduced_auction;
pub(crate) mod reduction;
pub(crate) mod start_prices;
pub(crate) mod trails;
