//! Arcs between named nodes, and the problems that they can pose.

use bidflow_graph::{Network, WeightedGraph};

use crate::arcs::ArcList;
use crate::number::{Values, numeric};
use crate::{Error, Numeric};

/// Arcs between named nodes. Which problem they pose depends on what else is given.
#[derive(Clone, Debug, PartialEq)]
pub struct ArcTable {
    pub(crate) nodes: usize,
    pub(crate) arcs: ArcList,
    pub(crate) has_costs: bool,
    pub(crate) has_capacities: bool,
}

impl ArcTable {
    /// Whether there is a column of costs or lengths.
    pub fn has_costs(&self) -> bool {
        self.has_costs
    }

    /// Whether there is a column of capacities.
    pub fn has_capacities(&self) -> bool {
        self.has_capacities
    }

    /// Whether some arc has a lower bound other than zero.
    pub fn has_lower_bounds(&self) -> bool {
        self.arcs.lower.len() > 0
    }

    /// The graph with costs as lengths; 1 an arc if there are none.
    ///
    /// # Errors
    /// If an integer does not fit 64 bits.
    pub fn lengths(&self) -> Result<Numeric<WeightedGraph<i64>, WeightedGraph<f64>>, Error> {
        Ok(numeric!(Values::are_real([&self.arcs.cost])?, self.arcs.weighted(self.nodes, &self.arcs.cost)?))
    }

    /// The graph with its capacities; an empty cell is unlimited.
    ///
    /// # Errors
    /// If an integer does not fit 64 bits.
    pub fn capacities(&self) -> Result<Numeric<WeightedGraph<i64>, WeightedGraph<f64>>, Error> {
        Ok(numeric!(Values::are_real([&self.arcs.upper])?, self.arcs.weighted(self.nodes, &self.arcs.upper)?))
    }

    /// The minimum cost flow problem with one supply for each node.
    ///
    /// # Errors
    /// If an integer does not fit 64 bits, or there are more supplies than nodes.
    pub fn network(&self, supplies: Numeric<Vec<i64>, Vec<f64>>) -> Result<Numeric<Network<i64>, Network<f64>>, Error> {
        Ok(match (Values::are_real(self.arcs.columns())?, supplies) {
            (false, Numeric::Integer(supplies)) => {
                Numeric::Integer(self.arcs.network(self.nodes, supplies.into_iter().enumerate())?)
            }
            (_, supplies) => {
                Numeric::Real(self.arcs.network(self.nodes, supplies.into_real().into_iter().enumerate())?)
            }
        })
    }
}
