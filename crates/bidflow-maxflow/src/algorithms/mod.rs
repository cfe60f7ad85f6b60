//! The methods. Each routes as much surplus to the deficits as can reach them.

pub(crate) mod auction;
mod candidates;
pub(crate) mod epsilon_relaxation;
mod forests;
pub(crate) mod local_trees;
pub(crate) mod one_phase;
pub(crate) mod search_trees;
