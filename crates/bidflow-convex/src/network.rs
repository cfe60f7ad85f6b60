//! A network with convex costs.

use std::ops::{Bound, RangeBounds};

use bidflow_graph::{FlowArc, InputError};

use crate::{Cost, Quadratic};

/// A convex flow problem. A node's supply is its outflow less its inflow.
///
/// With one type of cost, its functions are called directly; [`AnyCost`](crate::AnyCost) mixes types.
#[derive(Clone, Debug)]
pub struct Network<C> {
    /// The supplies and the bounds, with no costs.
    pub(crate) frame: bidflow_graph::Network<f64>,
    pub(crate) costs: Vec<C>,
}

impl<C: Cost> Network<C> {
    /// A network with one node for each supply, and no arcs.
    ///
    /// # Errors
    /// If a supply is not finite, or there are too many.
    pub fn with_supplies(supplies: &[f64]) -> Result<Self, InputError> {
        Ok(Self { frame: bidflow_graph::Network::with_supplies(supplies)?, costs: Vec::new() })
    }

    /// Adds an arc and returns its number. Its flow lies both in `bounds`, ends included, and in the cost's interval.
    ///
    /// # Errors
    /// If an end does not exist, or the bounds allow no flow.
    pub fn add_arc(
        &mut self,
        tail: usize,
        head: usize,
        bounds: impl RangeBounds<f64>,
        cost: C,
    ) -> Result<usize, InputError> {
        let (low, high) = cost.interval();
        let within = |bound: Bound<&f64>, own: f64, tighter: fn(f64, f64) -> f64| match bound {
            Bound::Included(&end) | Bound::Excluded(&end) if end.is_nan() => end,
            Bound::Included(&end) | Bound::Excluded(&end) if !own.is_nan() => tighter(end, own),
            _ => own,
        };
        let (lower, upper) = (within(bounds.start_bound(), low, f64::max), within(bounds.end_bound(), high, f64::min));
        let arc = self.frame.add_arc(tail, head, FlowArc::cost(0.0).at_least(lower).capacity(upper))?;
        self.costs.push(cost);
        Ok(arc)
    }

    /// Sets a node's supply.
    ///
    /// # Errors
    /// If there is no such node, or the supply is not finite.
    pub fn set_supply(&mut self, node: usize, supply: f64) -> Result<(), InputError> {
        self.frame.set_supply(node, supply)
    }

    /// The nodes and arcs.
    pub fn graph(&self) -> &bidflow_graph::Digraph {
        self.frame.graph()
    }

    /// Each arc's cost.
    pub fn costs(&self) -> &[C] {
        &self.costs
    }

    /// The supplies and the bounds, as a linear network without costs.
    pub fn bounds(&self) -> &bidflow_graph::Network<f64> {
        &self.frame
    }
}

impl Network<Quadratic> {
    /// A linear network with `quadratic[arc] · x² / 2` added to each arc's cost.
    ///
    /// # Errors
    /// Unless there is one coefficient for each arc.
    pub fn from_linear(linear: &bidflow_graph::Network<f64>, quadratic: &[f64]) -> Result<Self, InputError> {
        InputError::check_length("quadratic coefficients", linear.costs().len(), quadratic.len())?;
        let mut frame = linear.clone();
        (0..quadratic.len()).try_for_each(|arc| frame.set_cost(arc, 0.0))?;
        Ok(Self {
            frame,
            costs: linear
                .costs()
                .iter()
                .zip(quadratic)
                .map(|(&linear, &quadratic)| Quadratic { linear, quadratic })
                .collect(),
        })
    }
}
