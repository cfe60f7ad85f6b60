//! Arcs between named nodes, and the problems that they can pose.

use std::collections::HashMap;

use bidflow_graph::{Network, WeightedGraph};

use crate::arcs::ArcList;
use crate::number::{Value, Values, numeric};
use crate::{Error, Numeric, Question, Role};

/// Arcs between named nodes. Which problem they pose depends on what else is given.
#[derive(Clone, Debug)]
pub struct ArcTable {
    pub(crate) nodes: usize,
    pub(crate) arcs: ArcList,
    pub(crate) has_costs: bool,
    pub(crate) has_capacities: bool,
    pub(crate) has_two_sides: bool,
    pub(crate) doubts: Doubts,
    /// Those of the tails and of the heads.
    pub(crate) headings: [String; 2],
    /// The supplies of tails and the demands of heads, if the list has columns for them.
    pub(crate) amounts: [HashMap<u32, Value>; 2],
    /// In rising order.
    pub(crate) zones: Vec<usize>,
}

/// Columns that are in doubt for some problems and not for others.
#[derive(Clone, Debug, Default)]
pub(crate) struct Doubts {
    /// That of the header.
    pub(crate) line: u64,
    /// A column of numbers that has no role.
    pub(crate) left_over: Option<String>,
    /// The only column of numbers, taken for costs although its heading does not say so.
    pub(crate) guessed: Option<String>,
}

/// Tables are equal if their arcs are, however they were written.
impl PartialEq for ArcTable {
    fn eq(&self, other: &Self) -> bool {
        (self.nodes, &self.arcs, self.has_costs, self.has_capacities)
            == (other.nodes, &other.arcs, other.has_costs, other.has_capacities)
    }
}

impl ArcTable {
    /// Whether there is a column of costs or lengths.
    pub fn has_costs(&self) -> bool {
        self.has_costs
    }

    /// The convex flow problem with one supply for each node: the linear network, and each arc's quadratic
    /// coefficient. A column that is absent counts as zeros.
    ///
    /// # Errors
    /// Those of [`network`](Self::network).
    pub fn quadratic(&self, supplies: &[f64]) -> Result<(Network<f64>, Vec<f64>), Error> {
        self.check_filled(&[(Role::Cost, self.has_costs), (Role::Capacity, self.has_capacities)])?;
        let arcs = ArcList {
            cost: if self.has_costs { self.arcs.cost.clone() } else { Values::default() },
            ..self.arcs.clone()
        };
        let coefficients = (0..arcs.tails.len())
            .map(|arc| self.is_quadratic().then(|| arcs.quadratic.get(arc)).flatten().unwrap_or_default())
            .collect();
        self.check_not_guessed()?;
        Ok((arcs.network(self.nodes, supplies.iter().copied().enumerate())?, coefficients))
    }

    /// Whether there is a column of quadratic coefficients.
    pub fn is_quadratic(&self) -> bool {
        self.arcs.quadratic.len() > 0
    }

    /// Whether there is a column of capacities.
    pub fn has_capacities(&self) -> bool {
        self.has_capacities
    }

    /// Whether there is a column of supplies or demands, which [`bipartite`](Self::bipartite) gives as margins.
    pub fn has_amounts(&self) -> bool {
        self.amounts.iter().any(|side| !side.is_empty())
    }

    /// Whether some arc has a lower bound other than zero.
    pub fn has_lower_bounds(&self) -> bool {
        self.arcs.lower.len() > 0
    }

    /// Whether the arcs' tails and their heads are different things: no name is both, or they are numbers under headings
    /// such as `worker` and `task`.
    pub fn has_two_sides(&self) -> bool {
        self.has_two_sides || self.passing_nodes().is_empty()
    }

    /// The nodes that arcs both enter and leave.
    pub fn passing_nodes(&self) -> Vec<usize> {
        let mut ends = vec![[false; 2]; self.nodes];
        self.arcs.tails.iter().for_each(|&tail| ends[tail as usize][0] = true);
        self.arcs.heads.iter().for_each(|&head| ends[head as usize][1] = true);
        (0..self.nodes).filter(|&node| ends[node] == [true; 2]).collect()
    }

    /// The graph with costs as lengths; 1 an arc if there are none.
    ///
    /// # Errors
    /// If an integer does not fit 64 bits, or a column is in doubt.
    pub fn lengths(&self) -> Result<Numeric<WeightedGraph<i64>, WeightedGraph<f64>>, Error> {
        self.check_not_guessed()?;
        self.check_filled(&[(Role::Cost, self.has_costs)])?;
        Ok(numeric!(Values::are_real([&self.arcs.cost])?, self.arcs.weighted(self.nodes, &self.arcs.cost)?))
    }

    /// The graph with its capacities; an empty cell is unlimited.
    ///
    /// # Errors
    /// If an integer does not fit 64 bits, or a column is in doubt.
    pub fn capacities(&self) -> Result<Numeric<WeightedGraph<i64>, WeightedGraph<f64>>, Error> {
        self.check_filled(&[(Role::Capacity, self.has_capacities)])?;
        Ok(numeric!(Values::are_real([&self.arcs.upper])?, self.arcs.weighted(self.nodes, &self.arcs.upper)?))
    }

    /// The minimum cost flow problem with one supply for each node.
    ///
    /// # Errors
    /// If an integer does not fit 64 bits, a column is in doubt, or there are more supplies than nodes.
    pub fn network(&self, supplies: Numeric<Vec<i64>, Vec<f64>>) -> Result<Numeric<Network<i64>, Network<f64>>, Error> {
        self.check_not_guessed()?;
        self.check_filled(&[(Role::Cost, self.has_costs), (Role::Capacity, self.has_capacities)])?;
        Ok(match (Values::are_real(self.arcs.columns())?, supplies) {
            (false, Numeric::Integer(supplies)) => {
                Numeric::Integer(self.arcs.network(self.nodes, supplies.into_iter().enumerate())?)
            }
            (_, supplies) => {
                Numeric::Real(self.arcs.network(self.nodes, supplies.into_real().into_iter().enumerate())?)
            }
        })
    }

    /// A column of numbers without a role is a doubt while a role that the problem has is unfilled.
    pub(crate) fn check_filled(&self, roles: &[(Role, bool)]) -> Result<(), Error> {
        match (&self.doubts.left_over, roles.iter().find(|role| !role.1)) {
            (Some(column), Some((role, _))) => Err(Error::doubt(
                self.doubts.line,
                format_args!("no column is the {role}, but {column} has numbers"),
                Question::LeftOverColumn,
            )),
            _ => Ok(()),
        }
    }

    fn check_not_guessed(&self) -> Result<(), Error> {
        let doubt = |column| {
            Error::doubt(
                self.doubts.line,
                format_args!("{column} could hold costs or capacities"),
                Question::CostOrCapacity,
            )
        };
        self.doubts.guessed.as_ref().map(doubt).map_or(Ok(()), Err)
    }
}
