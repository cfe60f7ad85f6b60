//! The methods.

pub(super) mod auction;
pub(super) mod multiscale;
pub(super) mod network_simplex;
