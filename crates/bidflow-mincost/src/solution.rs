//! A flow with its proof.

use bidflow_graph::Number;
use bidflow_price::Stats;

/// An optimal flow, and the prices that prove it.
///
/// An arc's reduced cost is its cost plus its head's price less its tail's. Where that is positive, the flow is at its
/// lower bound; where it is negative, at its upper bound.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
#[non_exhaustive]
pub struct Solution<T: Number> {
    /// The total cost.
    #[cfg_attr(feature = "serde", serde(with = "bidflow_graph::exact"))]
    pub objective: T::Total,
    /// The flow on each arc.
    pub flows: Vec<T>,
    /// Each node's price: what one more unit of supply there would cost to send on. Only differences matter.
    #[cfg_attr(feature = "serde", serde(with = "bidflow_graph::exact"))]
    pub prices: Vec<T::Total>,
    /// What ran.
    pub stats: Stats,
}
