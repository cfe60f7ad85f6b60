//! Why there is no solution.

bidflow_internal::solver_error! {
    /// Why a maximum flow problem was not solved.
    pub enum Error {
        /// There is no limit to the flow.
        #[error("unbounded: {0}")]
        Unbounded(UnlimitedPath),
    }
    /// A limit was reached.
    Stopped,
    /// The value, or the flow on an unlimited arc, is too large for its type.
    #[error("the flow is too large to represent")]
    Overflow
}

/// The proof of unboundedness.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct UnlimitedPath {
    /// Arcs without a capacity, in order from a source to a sink.
    pub arcs: Vec<usize>,
}

impl std::fmt::Display for UnlimitedPath {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "a path of {} unlimited arcs joins a source to a sink", self.arcs.len())
    }
}
