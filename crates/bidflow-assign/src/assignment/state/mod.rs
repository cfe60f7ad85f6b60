//! What the methods work on: each side's lines with their prices and mates, and the labels of a search.

pub(crate) mod dense_search;
pub(crate) mod forest;
pub(crate) mod labels;
pub(crate) mod memory;
pub(crate) mod report;
pub(crate) mod run;
pub(crate) mod side;
