//! The kinds of problem that come down to ordinary assignments.

pub(crate) mod bottleneck;
mod doubled;
pub(crate) mod partial;
pub(crate) mod ranking;
pub(crate) mod required;
