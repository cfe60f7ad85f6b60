//! The strategies of `Auto`. One that does not solve leaves the problem as it is.

pub(crate) mod empty_bins;
pub(crate) mod equal_masses;
pub(crate) mod job;
pub(super) mod repeated_points;
pub(crate) mod structures;
pub(crate) mod tiny_masses;
