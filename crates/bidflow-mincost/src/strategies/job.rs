//! An instance as the strategies see it, with what they have learnt of it. Each look is taken at most once.

use bidflow_graph::Adjacency;
use bidflow_internal::width::Integer;
use bidflow_internal::{Monitor, Verdict};
use bidflow_maxflow::routing::Amount;

use super::part::Solve;
use crate::algorithms::exact_prices::shrink_prices;
use crate::algorithms::network_simplex::Pivots;
use crate::state::context::Context;
use crate::state::incidence::Incidence;
use crate::state::instance::{Halt, Instance};
use crate::state::numbering::Traversal;
use crate::tuning;

pub(crate) struct Job<'a, 'i, F, P: Clone> {
    pub(super) instance: &'a mut Instance<'i, F, P>,
    pub(super) context: &'a Context<'a>,
    pub(super) solve_part: Solve<'a, F, P>,
    pub(super) arcs: Option<Adjacency<Incidence>>,
    pub(super) traversal: Option<Traversal>,
    /// Whether the flow is feasible, and was optimal for parts of the network.
    pub(super) is_nearly_optimal: bool,
    /// The simplex method, if it has run out of budget.
    pub(super) paused: Option<Pivots<F, P>>,
    pivots_at_once: Option<bool>,
}

impl<'a, 'i, F: Amount, P: Integer> Job<'a, 'i, F, P> {
    pub(crate) fn new(
        instance: &'a mut Instance<'i, F, P>,
        context: &'a Context<'a>,
        solve_part: Solve<'a, F, P>,
    ) -> Self {
        let (arcs, traversal, paused, pivots_at_once) = Default::default();
        Self { instance, context, solve_part, arcs, traversal, is_nearly_optimal: false, paused, pivots_at_once }
    }

    /// Each node's arcs. A strategy that declines puts them back.
    pub(super) fn take_arcs(&mut self, monitor: &mut Monitor) -> Result<Adjacency<Incidence>, Halt> {
        Ok(self.arcs.take().map_or_else(|| self.instance.incidences(monitor), Ok)?)
    }

    /// The same for the nodes in breadth-first order.
    pub(super) fn take_traversal(
        &mut self,
        arcs: &Adjacency<Incidence>,
        monitor: &mut Monitor,
    ) -> Result<Traversal, Halt> {
        Ok(self.traversal.take().map_or_else(|| Traversal::new(arcs, monitor), Ok)?)
    }

    /// Whether the simplex method is likely to end before lists of arcs could repay their cost: from an earlier flow that
    /// is still feasible, or on a dense network like a transportation problem.
    pub(super) fn pivots_at_once(&mut self) -> bool {
        let instance = &*self.instance;
        *self.pivots_at_once.get_or_insert_with(|| match self.context.warm {
            true => instance.is_balanced(),
            false => is_like_transport(instance) && instance.fills_few_arcs(),
        })
    }

    /// Whether reductions should look. They would throw a warm start away.
    pub(super) fn wants_reductions(&mut self, monitor: &Monitor) -> bool {
        !self.context.warm && (monitor.is_asked() || !self.pivots_at_once())
    }

    /// The verdict of a strategy that has left an optimal flow with exact prices.
    pub(super) fn solved(&mut self, monitor: &mut Monitor) -> Result<Verdict<()>, Halt> {
        Ok(shrink_prices(self.instance, self.context, monitor).map(Verdict::Solved)?)
    }
}

/// Whether the network is dense and most nodes send or take flow, so that its paths are short.
fn is_like_transport<F: Amount, P: Integer>(instance: &Instance<'_, F, P>) -> bool {
    let nodes = instance.price.len();
    let (arcs, least) = (instance.flow.len() as f64, (tuning::DENSE_DEGREE * nodes) as f64);
    arcs > least
        && 2 * instance.surplus.iter().filter(|surplus| !surplus.is_zero()).count() > nodes
        && arcs * instance.distinct_share() > least
}
