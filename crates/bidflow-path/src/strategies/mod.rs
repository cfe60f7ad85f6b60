//! The strategies of `Auto` for a single query. One that does not solve leaves at most its lists of arcs.

pub(crate) mod job;
pub(crate) mod searches;
pub(crate) mod short_arcs;
