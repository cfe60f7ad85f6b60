//! The methods.

mod epsilon_relaxation;
pub(crate) mod epsilon_scaling;
