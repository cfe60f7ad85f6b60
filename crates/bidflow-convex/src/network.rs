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
    /// Whether flows must be whole numbers. Supplies and bounds then are, and no end is open.
    pub(crate) whole: bool,
}

impl<C: Cost> Network<C> {
    /// A network with one node for each supply, and no arcs.
    ///
    /// # Errors
    /// If a supply is not finite, or there are too many.
    pub fn with_supplies(supplies: &[f64]) -> Result<Self, InputError> {
        Ok(Self { frame: bidflow_graph::Network::with_supplies(supplies)?, costs: Vec::new(), whole: false })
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
        let (lower, upper) = if self.whole { whole_range(&cost, lower, upper) } else { (lower, upper) };
        let arc = self.frame.add_arc(tail, head, FlowArc::cost(0.0).at_least(lower).capacity(upper))?;
        self.costs.push(cost);
        Ok(arc)
    }

    /// Sets a node's supply.
    ///
    /// # Errors
    /// If there is no such node, or the supply is not finite, or not whole where flows must be.
    pub fn set_supply(&mut self, node: usize, supply: f64) -> Result<(), InputError> {
        if self.whole {
            check_whole(node, supply)?;
        }
        self.frame.set_supply(node, supply)
    }

    /// The same network, with flows restricted to whole numbers. Its solutions are exact: each arc's price difference lies
    /// between the costs of its last unit and its next.
    ///
    /// Seven seats are shared in proportion to 53, 24 and 23 votes, by the method of Webster and Sainte-Laguë:
    ///
    /// ```
    /// use bidflow_convex::{Network, Quadratic, solve};
    ///
    /// let mut seats = Network::with_supplies(&[7.0, -7.0])?.whole_numbers()?;
    /// for votes in [53.0, 24.0, 23.0] {
    ///     seats.add_arc(0, 1, 0.0.., Quadratic { linear: 0.0, quadratic: 1.0 / votes })?;
    /// }
    /// assert_eq!(solve(&seats)?.flows, [3.0, 2.0, 2.0]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a supply is not a whole number, or an arc's bounds allow none.
    pub fn whole_numbers(mut self) -> Result<Self, InputError> {
        (0..self.graph().node_count()).try_for_each(|node| check_whole(node, self.frame.supply(node)))?;
        for (arc, cost) in self.costs.iter().enumerate() {
            let FlowArc { lower, upper, .. } = self.frame.arc(arc);
            let (lower, upper) = whole_range(cost, lower.unwrap_or(f64::NEG_INFINITY), upper.unwrap_or(f64::INFINITY));
            self.frame.set_arc(arc, FlowArc::cost(0.0).at_least(lower).capacity(upper))?;
        }
        Ok(Self { whole: true, ..self })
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
            whole: false,
            costs: linear
                .costs()
                .iter()
                .zip(quadratic)
                .map(|(&linear, &quadratic)| Quadratic { linear, quadratic })
                .collect(),
        })
    }
}

fn check_whole(node: usize, supply: f64) -> Result<(), InputError> {
    if supply.fract() == 0.0 {
        return Ok(());
    }
    Err(InputError::Value {
        what: "supply",
        index: node,
        value: supply,
        rule: "it must be a whole number, as the flows are",
    })
}

/// The least and the greatest whole flow of finite cost between two bounds.
fn whole_range(cost: &impl Cost, lower: f64, upper: f64) -> (f64, f64) {
    let step = |end: f64| f64::from(end.is_finite() && cost.value(end) == f64::INFINITY);
    (lower.ceil() + step(lower.ceil()), upper.floor() - step(upper.floor()))
}
