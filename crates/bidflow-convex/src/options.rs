//! The methods and their options.

use std::sync::Arc;

use bidflow_graph::InputError;
use bidflow_internal::{Control, Monitor};
use bidflow_price::{Order, Scaling};

use crate::{Cost, Network, Solution};

bidflow_internal::algorithms! {
    /// A closed form, minimum cuts or the linear solver where the costs and the network allow. Otherwise Newton's method,
    /// and ε-relaxation for the costs that it cannot take.
    Auto,
    /// Pushes over single arcs, up to their flow margins.
    ERelaxation = "e-relaxation",
    /// The auction/sequential shortest path algorithm.
    Assp = "assp",
/// Newton steps on the prices, with a barrier for the bounds. Each cost must have a second derivative, or be straight.
Newton = "newton",
/// ε-relaxation with pushes that go past the flow margin, as far as keeps the way back out of the candidate list.
Overshoot = "e-relaxation-overshoot",
; special:
; shortcuts:
/// The linear solver, for costs made of straight pieces.
Linear = "linear",
/// A closed form for a forest with a hub.
Trees = "trees",
/// Minimum cuts, where only the arcs of a hub have costs.
LevelCuts = "level-cuts",
}

#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub(crate) algorithm: Algorithm,
    pub(crate) control: Control,
    pub(crate) scaling: Scaling,
    pub(crate) order: Order,
    pub(crate) beta: f64,
    pub(crate) gap: f64,
    pub(crate) start: Option<Arc<Solution>>,
}

/// β stays this far from 0 and 1, where price rises or pushes would shrink to nothing.
const BETA_MARGIN: f64 = 0.01;

impl Default for Options {
    fn default() -> Self {
        Self {
            algorithm: Algorithm::Auto,
            control: Control::default(),
            scaling: Scaling::Adaptive,
            order: Order::Queue,
            beta: 0.5,
            gap: 1e-8,
            start: None,
        }
    }
}

impl Options {
    /// Starts a solve's clock, with a warning for each option that the method does not read.
    pub(crate) fn monitor(&self) -> Monitor {
        let (mut monitor, is_newton) =
            (Monitor::start(&self.control, self.algorithm.named()), self.algorithm == Algorithm::Newton);
        monitor.warn_of_scaling(self.scaling, !is_newton);
        monitor.warn_if(is_newton && self.control.plain, "plain");
        monitor.warn_if(is_newton && self.order != Order::Queue, "order");
        monitor.warn_if(is_newton && self.beta != Self::default().beta, "beta");
        monitor
    }

    /// Fails if the options contradict each other.
    pub(crate) fn check_alone(&self) -> Result<(), InputError> {
        if !(BETA_MARGIN..=1.0 - BETA_MARGIN).contains(&self.beta) || !(0.0..).contains(&self.gap) {
            return Err(InputError::Conflict("β must lie from 0.01 to 0.99, and the gap must be zero or more".into()));
        }
        self.control.check(self.algorithm.named())?;
        if self.scaling == Scaling::Constant(0.0) {
            return Err(InputError::Conflict("a constant ε for convex costs must be above zero".into()));
        }
        Ok(())
    }

    pub(crate) fn check<C: Cost>(&self, network: &Network<C>) -> Result<(), InputError> {
        self.check_alone()?;
        let Some(start) = &self.start else { return Ok(()) };
        InputError::check_length("prices to start from", network.graph().node_count(), start.prices.len())?;
        InputError::check_size("flows to start from", start.flows.len(), network.costs.len())?;
        start
            .prices
            .iter()
            .chain(&start.flows)
            .enumerate()
            .try_for_each(|(index, &value)| InputError::check_finite("starting value", index, value))
    }
}
