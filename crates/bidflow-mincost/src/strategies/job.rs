//! An instance as the strategies see it, with what they have learnt of it. Each look is taken at most once.

use bidflow_graph::Adjacency;
use bidflow_internal::width::Integer;
use bidflow_internal::{Monitor, Verdict};
use bidflow_maxflow::routing::Amount;

use super::part::Solve;
use crate::algorithms::exact_prices::shrink_prices;
use crate::algorithms::network_simplex::Pivots;
use crate::state::context::Context;
use crate::state::hubs::Hubs;
use crate::state::incidence::Incidence;
use crate::state::instance::{Halt, Instance};
use crate::state::numbering::Traversal;

pub(crate) struct Job<'a, 'i, F, P: Clone> {
    pub(super) instance: &'a mut Instance<'i, F, P>,
    pub(super) context: &'a Context<'a>,
    pub(super) solve_part: Solve<'a, F, P>,
    pub(super) hubs: Hubs,
    pub(super) arcs: Option<Adjacency<Incidence>>,
    pub(super) traversal: Option<Traversal>,
    /// The simplex method, if it has run out of budget.
    pub(super) paused: Option<Pivots<F, P>>,
    /// Whether the first prices have been sought.
    pub(super) is_priced: bool,
}

impl<'a, 'i, F: Amount, P: Integer> Job<'a, 'i, F, P> {
    pub(crate) fn new(
        instance: &'a mut Instance<'i, F, P>,
        context: &'a Context<'a>,
        solve_part: Solve<'a, F, P>,
        monitor: &mut Monitor,
    ) -> Result<Self, Halt> {
        let hubs = Hubs::find(instance, monitor)?;
        Ok(Self { instance, context, solve_part, hubs, arcs: None, traversal: None, paused: None, is_priced: false })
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
    pub(super) fn pivots_at_once(&self) -> bool {
        if self.context.warm { self.instance.is_balanced() } else { is_like_transport(self.instance) }
    }

    /// Whether one hub gives the simplex method a first tree that is near the optimum. It then often ends in five passes,
    /// which leaves little for any preparation to gain.
    pub(super) fn starts_from_hub(&self) -> bool {
        self.hubs.nodes.len() == 1 && self.instance.is_sparse() && !self.context.warm
    }

    /// Whether reductions should look. They would throw a warm start away.
    pub(super) fn wants_reductions(&self, monitor: &Monitor) -> bool {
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
    !instance.is_sparse() && 2 * instance.surplus.iter().filter(|surplus| !surplus.is_zero()).count() > nodes
}
