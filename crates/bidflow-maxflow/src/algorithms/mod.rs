//! The methods. Each routes as much surplus to the deficits as can reach them.

pub(crate) mod auction;
pub(crate) mod epsilon_relaxation;
pub(crate) mod search_trees;
