//! A flow with its bound.

use bidflow_price::{Stats, Status};

/// A feasible flow, and the prices that bound its distance from the optimum.
///
/// At an exact optimum, an arc's tail's price less its head's lies between the left and right derivatives of its cost.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Solution {
    /// `Optimal` if the gap is within the one asked for, or within rounding.
    pub status: Status,
    /// The flow's cost.
    #[cfg_attr(feature = "serde", serde(with = "bidflow_graph::exact"))]
    pub objective: f64,
    /// The dual cost of the prices: no flow costs less.
    #[cfg_attr(feature = "serde", serde(with = "bidflow_graph::exact"))]
    pub dual: f64,
    /// The objective less the dual cost.
    #[cfg_attr(feature = "serde", serde(with = "bidflow_graph::exact"))]
    pub gap: f64,
    /// The flow on each arc.
    pub flows: Vec<f64>,
    /// Each node's price. Only differences matter.
    pub prices: Vec<f64>,
    /// What ran.
    pub stats: Stats,
}
