//! Why there is no solution.

use bidflow_graph::InputError;
use bidflow_price::Stop;

/// Why a maximum flow problem was not solved.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The problem or the options make no sense.
    #[error(transparent)]
    Input(#[from] InputError),
    /// There is no limit to the flow.
    #[error("unbounded: a path of {} unlimited arcs joins a source to a sink", .0.arcs.len())]
    Unbounded(UnlimitedPath),
    /// A limit was reached.
    #[error(transparent)]
    Stopped(#[from] Stop),
    /// The value, or the flow on an unlimited arc, is too large for its type.
    #[error("the flow is too large to represent")]
    Overflow,
}

/// The proof of unboundedness.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct UnlimitedPath {
    /// Arcs without a capacity, in order from a source to a sink.
    pub arcs: Vec<usize>,
}
