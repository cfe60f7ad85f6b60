//! What the methods work on: the instance with its flow and prices, and the two views of its arcs.

pub(crate) mod context;
pub(crate) mod hubs;
pub(crate) mod incidence;
pub(crate) mod instance;
pub(crate) mod numbering;
pub(crate) mod prices;
pub(crate) mod residual;
