//! A plan with its proof.

use bidflow_graph::Number;
use bidflow_price::{Stats, Status};

/// An entry of a plan.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
pub struct Shipment<T: Number> {
    /// The source.
    pub row: usize,
    /// The sink.
    pub col: usize,
    /// How much moves.
    pub mass: T,
}

/// A plan, and the prices that prove it optimal.
///
/// When minimising, `row_prices[r] + col_prices[c] + mass_price` is at most the cost of every allowed pair, and equals it
/// where mass moves. A row or column whose mass is a capacity has a price of at most zero, and zero unless it is used up.
/// When maximising, "at most" becomes "at least".
///
/// With limits, a pair that is filled to its capacity may cost less than its prices, and a line that is at its lower
/// limit may have a price above zero.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
#[non_exhaustive]
pub struct Solution<T: Number> {
    /// Whether the plan is optimal, or only within [`gap`](Self::gap) of it.
    pub status: Status,
    /// The plan's cost.
    #[cfg_attr(feature = "serde", serde(with = "bidflow_graph::exact"))]
    pub objective: T::Total,
    /// No plan is better by more than this.
    #[cfg_attr(feature = "serde", serde(with = "bidflow_graph::exact"))]
    pub gap: T::Total,
    /// The shipments, by row and then column. An optimal plan has fewer than there are rows and columns together,
    /// apart from those that are at their capacity.
    pub plan: Vec<Shipment<T>>,
    /// The dual price of each source, also where it has no supply.
    #[cfg_attr(feature = "serde", serde(with = "bidflow_graph::exact"))]
    pub row_prices: Vec<T::Total>,
    /// The dual price of each sink, also where it has no demand.
    #[cfg_attr(feature = "serde", serde(with = "bidflow_graph::exact"))]
    pub col_prices: Vec<T::Total>,
    /// The dual price of a stated total mass; otherwise zero.
    #[cfg_attr(feature = "serde", serde(with = "bidflow_graph::exact"))]
    pub mass_price: T::Total,
    /// What ran.
    pub stats: Stats,
}
