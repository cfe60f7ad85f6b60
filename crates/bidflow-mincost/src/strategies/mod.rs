//! The strategies of `Auto`. Each may change the flow and the prices, but keeps the flow within its bounds and the
//! surpluses true to it. One that solves leaves exact prices.

mod chain_curves;
mod chain_link;
pub(crate) mod chains;
pub(crate) mod components;
pub(crate) mod first_prices;
pub(crate) mod job;
pub(crate) mod local_paths;
pub(crate) mod max_flow;
pub(crate) mod merging;
mod part;
pub(crate) mod short_paths;
pub(crate) mod simplex;
pub(crate) mod windows;
