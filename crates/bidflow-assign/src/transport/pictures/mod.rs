//! Masses on the cells of a lattice, by squared or L1 distance. Each picture is solved from the prices of one with half
//! its side (Schmitzer, *A Sparse Multiscale Algorithm for Dense Optimal Transport*).

mod lattice;
mod manhattan;
mod picture;
mod solve;
mod squared;

pub(super) use self::lattice::Lattice;
pub(super) use self::solve::solve;
