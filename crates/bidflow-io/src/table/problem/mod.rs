//! The last step: from cells with roles to a problem.

mod amounts;
mod arcs;
mod choices;
mod matrix;
mod points;

pub(crate) use self::amounts::read_amounts;
pub(super) use self::arcs::arcs;
pub(super) use self::choices::choices;
pub(super) use self::matrix::{matrix, sized};
pub(crate) use self::points::read_points;
