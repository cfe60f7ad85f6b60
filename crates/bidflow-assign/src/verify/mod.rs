//! Checks of solutions and proofs, in at most one pass over the costs. They share no code with the solvers.

mod assignment;
mod boxes;
mod cover;
mod line;
mod multi;
mod pairs;
mod transport;

pub(crate) use self::assignment::Checker;
pub use self::transport::Constraints;
