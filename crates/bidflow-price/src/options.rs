//! Options that several solvers have.

use bidflow_graph::{InputError, Short};

/// How ε changes from phase to phase. It affects the time that a solve takes, and the objective only where `Constant` says so.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Scaling {
    /// The solver picks the first ε and the divisor, and raises ε when a phase stalls.
    #[default]
    Adaptive,
    /// ε starts from the range of the costs and is divided by this number, at least 2, after each phase.
    Fixed(f64),
    /// One phase at this ε, in units of cost, before the exact finish. Zero stands for the ε that proves integer data optimal.
    /// Assignment and transportation in plain mode have no such finish, and return the gap that ε leaves; so does convex flow.
    Constant(f64),
}

impl Scaling {
    /// The divisor, unless it is left to the solver.
    ///
    /// # Errors
    /// If it is below 2, a constant ε is below zero, or either is not finite.
    pub fn fixed_divisor(self) -> Result<Option<f64>, InputError> {
        match self {
            Self::Adaptive => Ok(None),
            Self::Constant(epsilon) if epsilon >= 0.0 && epsilon.is_finite() => Ok(None),
            Self::Constant(epsilon) => {
                Err(InputError::Conflict(format!("ε is {}, but must be zero or more", Short(epsilon))))
            }
            Self::Fixed(divisor) if divisor >= 2.0 && divisor.is_finite() => Ok(Some(divisor)),
            Self::Fixed(divisor) => {
                Err(InputError::Conflict(format!("the ε divisor is {}, but must be 2 or more", Short(divisor))))
            }
        }
    }
}

/// The order in which a method takes the nodes with a surplus.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Order {
    /// First in, first out.
    #[default]
    Queue,
    /// By a list, to whose top each node moves when its price rises. Plain mode goes down the list in cycles; otherwise the
    /// highest node with a surplus is next.
    Sweep,
}

/// How an auction in plain mode learns that a problem is infeasible. A search then finds the proof.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Infeasibility {
    /// By a search for a feasible answer, whatever its cost.
    #[default]
    Search,
    /// By a price that passes the bound which holds in a feasible problem. That can take very long.
    PriceBound,
    /// By dear artificial pairs or arcs that are still in use at the end.
    Artificial,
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
