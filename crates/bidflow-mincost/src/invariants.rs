//! What holds after each phase. Debug builds assert it.

use bidflow_internal::width::Integer;
use bidflow_maxflow::routing::Amount;

use crate::state::instance::Instance;
use crate::state::residual::{Residual, Widths};

/// ε-CS: no arc with room has a reduced cost below −ε.
pub(crate) fn assert_slackness<W: Widths>(graph: &Residual<W>) {
    if cfg!(debug_assertions) {
        for (node, &price) in graph.price.iter().enumerate() {
            assert!(price <= graph.best_arc(node).0 + graph.epsilon, "ε-CS fails at node {node}");
        }
    }
}

/// Each node's surplus plus its outflow less its inflow, which no method may change. Empty in a release build.
pub(crate) struct Supplies(Vec<i128>);

impl Supplies {
    pub(crate) fn of<F: Amount, P: Integer>(instance: &Instance<'_, F, P>) -> Self {
        if !cfg!(debug_assertions) {
            return Self(Vec::new());
        }
        let within = |(flow, capacity): (&F, &F)| !flow.is_negative() && flow <= capacity;
        assert!(instance.flow.iter().zip(&instance.capacity).all(within), "an arc is outside its bounds");
        Self(instance.supplies())
    }

    /// Conservation: the flow meets these supplies.
    pub(crate) fn assert_met<F: Amount, P: Integer>(&self, instance: &Instance<'_, F, P>) {
        debug_assert!(instance.is_balanced() && Self::of(instance).0 == self.0, "flow is not conserved");
    }
}
