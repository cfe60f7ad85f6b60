//! Why there is no analysis.

use bidflow_graph::VerifyError;
use bidflow_price::Stop;

/// Why there is no analysis.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The problem is malformed, or an arc or a node is asked for that it lacks.
    #[error("{0}")]
    Input(String),
    /// The solution is not one of this problem.
    #[error("the result does not fit this problem: {0}")]
    Mismatch(#[from] VerifyError),
    /// The solution is within a gap, or was stopped.
    #[error("the result is not proved optimal")]
    NotOptimal,
    /// The analysis has no meaning for this variant of the problem.
    #[error("{0}")]
    Unsupported(&'static str),
    /// No repair of the kind that was asked for makes the problem feasible.
    #[error("no repair of this kind gives a plan")]
    NoRemedy,
    /// The repaired problem has no least cost.
    #[error("once it is feasible, the problem is unbounded")]
    Unbounded,
    /// A total does not fit 64 bits.
    #[error("a total is too large for its type")]
    Overflow,
    /// A limit was reached.
    #[error("{0}")]
    Stopped(Stop),
}
