//! The methods.

pub(super) mod auction;
mod exchanges;
pub(super) mod few_sinks;
mod lots;
pub(super) mod multiscale;
pub(super) mod network_simplex;
mod plain_auction;
pub(super) mod primal_dual;
mod rounded_start;
mod stages;
pub(super) mod staircase;
pub(crate) mod starts;
pub(crate) mod structured;
