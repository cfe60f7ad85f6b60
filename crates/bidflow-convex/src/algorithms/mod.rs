//! The methods.

pub(crate) mod active_set;
mod epsilon_relaxation;
pub(crate) mod epsilon_scaling;
pub(crate) mod levels;
pub(crate) mod linear;
pub(crate) mod newton;
mod plain;
pub(crate) mod trees;
pub(crate) mod whole;
