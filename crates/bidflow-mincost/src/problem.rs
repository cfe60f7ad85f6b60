//! A network, and what its supplies mean.

use bidflow_graph::{Network, Number};

/// Which supplies and demands must be met in full. The others are upper limits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Balance {
    /// All of them.
    #[default]
    Exact,
    /// All supply is shipped, and a demand may go partly unmet.
    ShipAllSupply,
    /// All demand is met, and a supply may be partly left.
    MeetAllDemand,
    /// As much is shipped as the arcs allow, at the least cost for that amount.
    MaximumFlow,
}

/// A minimum cost flow problem. `&Network` converts into it.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a, T> {
    pub(crate) network: &'a Network<T>,
    pub(crate) balance: Balance,
}

impl<'a, T: Number> Problem<'a, T> {
    #[doc(hidden)]
    pub fn parts(&self) -> (&'a Network<T>, Balance) {
        (self.network, self.balance)
    }

    /// The problem of meeting all supplies and demands exactly.
    pub fn new(network: &'a Network<T>) -> Self {
        Self { network, balance: Balance::Exact }
    }

    /// Makes supplies or demands upper limits.
    #[must_use]
    pub fn balance(self, balance: Balance) -> Self {
        Self { balance, ..self }
    }

    /// The least and the greatest net outflow of a node.
    pub(crate) fn outflow_range(&self, node: usize) -> (T, T) {
        let (supply, zero) = (self.network.supply(node), T::zero());
        match self.balance {
            Balance::MeetAllDemand | Balance::MaximumFlow if supply > zero => (zero, supply),
            Balance::ShipAllSupply | Balance::MaximumFlow if supply < zero => (supply, zero),
            _ => (supply, supply),
        }
    }
}

impl<'a, T: Number> From<&'a Network<T>> for Problem<'a, T> {
    fn from(network: &'a Network<T>) -> Self {
        Self::new(network)
    }
}

impl<'a, T: Number> From<&Problem<'a, T>> for Problem<'a, T> {
    fn from(problem: &Problem<'a, T>) -> Self {
        *problem
    }
}
