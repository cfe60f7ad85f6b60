//! Flow networks with supplies, bounds and linear costs.

use crate::digraph::{Limits, limit};
use crate::{Digraph, InputError, Number};

/// The bounds and the unit cost of an arc.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FlowArc<T> {
    /// The least flow; `None` is unlimited.
    pub lower: Option<T>,
    /// The greatest flow; `None` is unlimited.
    pub upper: Option<T>,
    /// The cost of one unit of flow.
    pub cost: T,
}

impl<T: Number> FlowArc<T> {
    /// An arc that carries any flow from zero up, at `cost` a unit.
    #[inline]
    pub fn cost(cost: T) -> Self {
        Self { lower: Some(T::zero()), upper: None, cost }
    }

    /// Sets the greatest flow.
    #[inline]
    #[must_use]
    pub fn capacity(self, upper: impl Into<Option<T>>) -> Self {
        Self { upper: upper.into(), ..self }
    }

    /// Sets the least flow. A negative one allows flow against the arc.
    #[inline]
    #[must_use]
    pub fn at_least(self, lower: impl Into<Option<T>>) -> Self {
        Self { lower: lower.into(), ..self }
    }

    /// The same with infinite bounds as `None`, unless it is invalid. `index` is its number in the error.
    #[doc(hidden)]
    #[inline]
    pub fn checked(self, index: usize) -> Result<Self, InputError> {
        InputError::check_finite("the cost of arc", index, self.cost.real())?;
        let lower = limit("the lower bound of arc", index, self.lower, f64::NEG_INFINITY)?;
        let upper = limit("the capacity of arc", index, self.upper, f64::INFINITY)?;
        match (lower, upper) {
            (Some(lower), Some(upper)) if upper < lower => Err(InputError::Value {
                what: "the capacity of arc",
                index,
                value: upper.real(),
                rule: "it must not be below the lower bound",
            }),
            _ => Ok(Self { lower, upper, cost: self.cost }),
        }
    }
}

/// A minimum cost flow problem. A node's supply is its outflow less its inflow, so a demand is negative.
#[derive(Clone, Debug, Default)]
pub struct Network<T> {
    graph: Digraph,
    /// Only as long as it has to be to reach the last node with a supply.
    supplies: Vec<T>,
    lower: Limits<T>,
    upper: Limits<T>,
    costs: Vec<T>,
}

/// Zero supplies and lower bounds need not be stored, so the fields of equal networks can differ.
impl<T: Number> PartialEq for Network<T> {
    fn eq(&self, other: &Self) -> bool {
        self.graph == other.graph
            && (0..self.graph.node_count()).all(|node| self.supply(node) == other.supply(node))
            && (0..self.graph.arc_count()).all(|arc| self.arc(arc) == other.arc(arc))
    }
}

impl<T: Number> Network<T> {
    /// A network of `nodes` nodes with no supplies and no arcs.
    ///
    /// # Errors
    /// If there are more than [`MAX_NODES`](crate::MAX_NODES) nodes.
    pub fn new(nodes: usize) -> Result<Self, InputError> {
        Ok(Self { graph: Digraph::new(nodes)?, ..Self::default() })
    }

    /// A network with one node for each supply, and no arcs.
    ///
    /// # Errors
    /// If a supply is not finite, or there are too many.
    pub fn with_supplies(supplies: &[T]) -> Result<Self, InputError> {
        let mut network = Self::new(supplies.len())?;
        for (node, &supply) in supplies.iter().enumerate() {
            network.set_supply(node, supply)?;
        }
        Ok(network)
    }

    /// Adds an arc and returns its number.
    ///
    /// # Errors
    /// If an end does not exist, the cost is not finite, or the bounds allow no flow.
    #[inline]
    pub fn add_arc(&mut self, tail: usize, head: usize, data: FlowArc<T>) -> Result<usize, InputError> {
        let data = data.checked(self.costs.len())?;
        let arc = self.graph.add_arc(tail, head)?;
        if data.lower != Some(T::zero()) {
            self.lower.set(arc, data.lower);
        }
        self.upper.push(data.upper);
        self.costs.push(data.cost);
        Ok(arc)
    }

    /// Changes an arc's bounds and cost.
    ///
    /// # Errors
    /// If there is no such arc, the cost is not finite, or the bounds allow no flow.
    pub fn set_arc(&mut self, arc: usize, data: FlowArc<T>) -> Result<(), InputError> {
        InputError::check_index("arc", arc, self.costs.len())?;
        let data = data.checked(arc)?;
        if data.lower != self.lower.get(arc) {
            self.lower.set(arc, data.lower);
        }
        self.upper.set(arc, data.upper);
        self.costs[arc] = data.cost;
        Ok(())
    }

    /// Changes an arc's cost.
    ///
    /// # Errors
    /// If there is no such arc, or the cost is not finite.
    pub fn set_cost(&mut self, arc: usize, cost: T) -> Result<(), InputError> {
        InputError::check_index("arc", arc, self.costs.len())?;
        self.set_arc(arc, FlowArc { cost, ..self.arc(arc) })
    }

    /// Sets a node's supply.
    ///
    /// # Errors
    /// If there is no such node, or the supply is not finite.
    pub fn set_supply(&mut self, node: usize, supply: T) -> Result<(), InputError> {
        InputError::check_index("node", node, self.graph.node_count())?;
        InputError::check_finite("the supply of node", node, supply.real())?;
        if node >= self.supplies.len() {
            self.supplies.resize(node + 1, T::zero());
        }
        self.supplies[node] = supply;
        Ok(())
    }

    /// The nodes and arcs.
    #[inline]
    pub fn graph(&self) -> &Digraph {
        &self.graph
    }

    /// A node's supply.
    #[inline]
    pub fn supply(&self, node: usize) -> T {
        self.supplies.get(node).copied().unwrap_or_default()
    }

    /// An arc's bounds and cost.
    ///
    /// # Panics
    /// If there is no such arc, as a slice does.
    #[inline]
    pub fn arc(&self, arc: usize) -> FlowArc<T> {
        FlowArc { lower: self.lower.get(arc), upper: self.upper.get(arc), cost: self.costs[arc] }
    }

    /// Calls `visit` with each arc in order. Most networks have only capacities, and get a loop that knows it.
    #[doc(hidden)]
    #[inline(always)]
    pub fn for_each_arc(&self, mut visit: impl FnMut(usize, FlowArc<T>)) {
        match (self.lower.all_finite(), self.upper.all_finite()) {
            (Some([]), Some(capacities)) => {
                for (arc, (&capacity, &cost)) in capacities.iter().zip(&self.costs).enumerate() {
                    visit(arc, FlowArc::cost(cost).capacity(capacity));
                }
            }
            _ => (0..self.costs.len()).for_each(|arc| visit(arc, self.arc(arc))),
        }
    }

    /// Every arc's cost, if `C` is `T`. Solvers that compute in the given type need no copy.
    #[doc(hidden)]
    pub fn costs_as<C: 'static>(&self) -> Option<&[C]> {
        (&self.costs as &dyn std::any::Any).downcast_ref::<Vec<C>>().map(Vec::as_slice)
    }

    /// Every arc's cost.
    #[inline]
    pub fn costs(&self) -> &[T] {
        &self.costs
    }
}
