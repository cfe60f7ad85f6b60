//! The kinds of problem that come down to ordinary assignments.

pub(crate) mod bottleneck;
pub(crate) mod partial;
pub(crate) mod ranking;
