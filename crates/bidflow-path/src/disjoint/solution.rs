//! Disjoint paths with their proof.

use bidflow_graph::Number;
use bidflow_price::Stats;

use crate::Path;

/// Disjoint paths, and the prices that prove them.
///
/// A node has one price on entering and one on leaving. An unused arc raises the price by at most its length, and a used
/// one by at least that; passing through a node counts as an arc of length zero.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
#[non_exhaustive]
pub struct Solution<T: Number> {
    /// The total length.
    #[cfg_attr(feature = "serde", serde(with = "bidflow_graph::exact"))]
    pub objective: T::Total,
    /// The paths, shortest first.
    pub paths: Vec<Path<T>>,
    /// Each node's prices on entering and leaving, which are equal where paths may share it. `None` if it has no path.
    #[cfg_attr(feature = "serde", serde(with = "bidflow_graph::exact"))]
    pub prices: Vec<Option<[T::Total; 2]>>,
    /// What ran.
    pub stats: Stats,
}
