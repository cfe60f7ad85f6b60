//! The strategies of `Auto`. Most find a structure that makes a smaller or an easier problem. One that does not solve
//! leaves the problem as it is, and at most a start for the auction.

pub(super) mod as_transport;
pub(super) mod auction;
pub(super) mod background;
mod block_groups;
pub(super) mod blocks;
pub(super) mod coarse_points;
pub(super) mod decomposition;
pub(super) mod equal_lines;
pub(super) mod feasibility;
pub(super) mod job;
pub(super) mod monge;
pub(super) mod padding;
pub(super) mod small;
mod stored;
