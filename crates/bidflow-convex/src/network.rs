//! A network with convex costs.

use std::ops::{Bound, RangeBounds};

use bidflow_graph::{FlowArc, InputError};

use crate::{Cost, Quadratic};

/// Flows beyond this size count as unlimited.
pub(crate) const FAR: f64 = 1e100;
/// The share of its size by which flows stay clear of an open end.
pub(crate) const CLEARANCE: f64 = 1e-9;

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
    pub fn with_supplies(supplies: &[f64]) -> Result<Self, InputError> {
        Ok(Self { frame: bidflow_graph::Network::with_supplies(supplies)?, costs: Vec::new() })
    }

    /// Adds an arc and returns its number. Its flow lies both in `bounds`, ends included, and in the cost's interval.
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

    /// An arc's least and greatest flow, with [`FAR`] for an unlimited one.
    pub(crate) fn range(&self, arc: usize) -> (f64, f64) {
        let data = self.frame.arc(arc);
        (data.lower.unwrap_or(-FAR).clamp(-FAR, FAR), data.upper.unwrap_or(FAR).clamp(-FAR, FAR))
    }

    /// The supplies and the forced flows together: the scale of the problem's amounts.
    pub(crate) fn forced(&self) -> f64 {
        let supplies: f64 = (0..self.graph().node_count()).map(|node| self.frame.supply(node).abs()).sum();
        supplies
            + (0..self.costs.len()).map(|arc| self.range(arc)).map(|(low, high)| low.max(-high).max(0.0)).sum::<f64>()
    }

    /// Moves the open ends of an arc's range inwards by so many clearances.
    pub(crate) fn closed_range(&self, arc: usize, forced: f64, clearances: f64) -> (f64, f64) {
        let (low, high) = self.range(arc);
        let step = |end: f64| match end.abs() < FAR && self.costs[arc].value(end) == f64::INFINITY {
            true => (clearances * CLEARANCE * end.abs().max(forced / 64.0)).max(1.0 / FAR).min((high - low) / 2.0),
            false => 0.0,
        };
        (low + step(low), high - step(high))
    }

    /// What a unit costs far out, forwards and backwards, in the directions in which an arc is unlimited.
    pub(crate) fn far_slopes(&self, arc: usize) -> [Option<f64>; 2] {
        let (low, high) = self.range(arc);
        let slopes = [
            (high == FAR).then(|| self.costs[arc].left_derivative(FAR)),
            (low == -FAR).then(|| -self.costs[arc].right_derivative(-FAR)),
        ];
        slopes.map(|slope| slope.filter(|&slope| slope < 1e50))
    }
}

impl Network<Quadratic> {
    /// A linear network with `quadratic[arc] · x² / 2` added to each arc's cost.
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
