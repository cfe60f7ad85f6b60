//! The methods.

pub(crate) mod acyclic;
pub(crate) mod auction;
pub(crate) mod banded;
pub(crate) mod bellman_ford;
mod bidirectional;
mod crowd;
pub(crate) mod dijkstra;
mod doubt;
pub(crate) mod label_setting;
pub(crate) mod method;
pub(crate) mod reduced_auction;
pub(crate) mod reduction;
pub(crate) mod trails;
