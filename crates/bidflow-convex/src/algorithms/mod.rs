//! The methods.

mod epsilon_relaxation;
pub(crate) mod epsilon_scaling;
pub(crate) mod linear;
pub(crate) mod newton;

pub(crate) mod whole;
