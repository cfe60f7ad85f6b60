//! Options that several solvers have.

use bidflow_graph::{InputError, Short};

/// How ε changes from phase to phase. It affects the time that a solve takes, never its objective.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Scaling {
    /// The solver picks the first ε and the divisor, and raises ε when a phase stalls.
    #[default]
    Adaptive,
    /// ε starts from the range of the costs and is divided by this number, at least 2, after each phase.
    Fixed(f64),
}

impl Scaling {
    /// The divisor, unless it is left to the solver.
    ///
    /// # Errors
    /// If it is below 2, or not finite.
    pub fn fixed_divisor(self) -> Result<Option<f64>, InputError> {
        match self {
            Self::Adaptive => Ok(None),
            Self::Fixed(divisor) if divisor >= 2.0 && divisor.is_finite() => Ok(Some(divisor)),
            Self::Fixed(divisor) => {
                Err(InputError::Conflict(format!("the ε divisor is {}, but must be 2 or more", Short(divisor))))
            }
        }
    }
}

/// The order in which a method takes the nodes with a surplus.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// First in, first out.
    #[default]
    Queue,
    /// From the top of a list, to which each node moves when its price rises.
    Sweep,
}

/// A name that is not one of a solver's algorithms.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown algorithm '{name}' for this kind of problem: choose one of {}", known.join(", "))]
pub struct UnknownAlgorithm {
    /// The name that was given.
    pub name: String,
    /// The names that exist.
    pub known: Vec<&'static str>,
}
