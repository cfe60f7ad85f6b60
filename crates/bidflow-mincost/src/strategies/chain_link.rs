//! All the arcs between two neighbours, as one convex cost of the flow from the first to the second.

use bidflow_internal::width::Integer;
use bidflow_maxflow::routing::Amount;

use crate::state::incidence::Incidence;
use crate::state::instance::Instance;

/// The arcs as the first node sees them, cheapest first. A link's *load* is its flow above the least, at which the arcs
/// towards the first node are full and the others empty.
#[derive(Clone, Copy)]
pub(crate) struct Link<'a>(pub(crate) &'a [Incidence]);

impl Link<'_> {
    pub(crate) fn greatest_load<F: Amount, P: Integer>(self, instance: &Instance<'_, F, P>) -> i128 {
        self.0.iter().map(|way| instance.capacity[way.arc()].whole()).sum()
    }

    /// Carries a load at the least cost.
    pub(crate) fn fill<F: Amount, P: Integer>(self, instance: &mut Instance<'_, F, P>, mut load: i128) {
        for way in self.0 {
            let capacity = instance.capacity[way.arc()];
            let share = F::from_whole(load.min(capacity.whole()));
            instance.set_flow(way.arc(), if way.is_backward() { capacity - share } else { share });
            load -= share.whole();
        }
    }

    /// The least and the greatest fall in price along the link that keep complementary slackness.
    pub(crate) fn price_falls<F: Amount, P: Integer>(self, instance: &Instance<'_, F, P>) -> (P, P) {
        let last_used = self.0.iter().rfind(|way| instance.room_in(**way).is_positive());
        let first_free = self.0.iter().find(|way| instance.room_out(**way).is_positive());
        (
            last_used.map_or(-P::INFINITY, |&way| instance.cost_out(way)),
            first_free.map_or(P::INFINITY, |&way| instance.cost_out(way)),
        )
    }
}
