//! Problems as users give them: networks, cost matrices and the numbers they hold.
//!
//! Nodes, arcs, rows and columns are numbered from zero, arcs in the order they were added. Every solver addresses
//! its results by the same numbers.

mod digraph;
#[cfg(feature = "petgraph")]
mod edge_flows;
mod error;
#[cfg(feature = "serde")]
#[doc(hidden)]
#[allow(missing_docs, clippy::missing_errors_doc)]
pub mod exact;
mod handle;
mod matrix;
#[doc(hidden)]
pub mod memory;
mod network;
mod number;
mod points;
mod sparse;
#[cfg(feature = "serde")]
mod stored;
mod text;
#[cfg(feature = "petgraph")]
mod view;
mod weight;

#[doc(hidden)]
pub use digraph::Adjacency;
pub use digraph::{Digraph, MAX_ARCS, MAX_NODES, WeightedGraph};
pub use error::{InputError, VerifyError};
pub use handle::Handle;
pub use matrix::{Layout, Matrix};
pub use network::{FlowArc, Network};
#[doc(hidden)]
pub use number::PerNumber;
pub use number::{Number, Total};
pub use points::{Metric, Points};
pub use sparse::SparseMatrix;
pub use text::Part;
#[doc(hidden)]
pub use text::Short;
pub use weight::{Weight, from_weights};
#[cfg(feature = "petgraph")]
pub use {
    edge_flows::EdgeFlows,
    petgraph,
    view::{AnyGraph, Bipartite, GraphView},
};
