//! Families with the shape of an application, by kind of problem.

pub(crate) mod convex;
pub(crate) mod cuts;
pub(crate) mod dense;
pub(crate) mod flows;
pub(crate) mod paths;
pub(crate) mod sparse;
pub(crate) mod transport;
