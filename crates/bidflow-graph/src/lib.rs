//! Problems as users give them: networks, cost matrices and the numbers they hold.
//!
//! A mill ships five loads to a quay:
//!
//! ```
//! use bidflow_graph::{FlowArc, Network};
//!
//! let mut roads = Network::<i64>::with_supplies(&[5, -5])?;
//! let lane = roads.add_arc(0, 1, FlowArc::cost(2).capacity(9))?;
//! assert_eq!(roads.graph().ends(lane), (0, 1));
//! // What is built is checked.
//! assert!(roads.add_arc(0, 7, FlowArc::cost(1)).is_err());
//! # Ok::<(), bidflow_graph::InputError>(())
//! ```
//!
//! Choose this crate to build or pass problems without solving them. Each solver crate re-exports what it needs from here.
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
