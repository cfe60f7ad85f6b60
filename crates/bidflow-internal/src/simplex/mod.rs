//! The primal network simplex method, which transportation and minimum cost flow share as an exact finish.
//!
//! An arc's reduced cost is its cost plus its head's price less its tail's. The basis is a strongly feasible tree
//! (Cunningham, *A Network Simplex Method*): every node can send flow to the root, which rules out cycling. Nodes start
//! out tied to the root by costly artificial arcs, which never return once they leave.

mod arcs;
mod basis;
mod pricing;
mod rounds;
#[cfg(test)]
mod tests;
mod tree;
mod tuning;

pub use self::arcs::BoundedArc;
pub use self::basis::Simplex;
pub use self::rounds::ArcPool;

pub const NAME: &str = "network-simplex";
