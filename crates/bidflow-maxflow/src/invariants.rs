//! What holds after each stage. Debug builds assert it.

use bidflow_internal::width::Scalar;
use num_traits::{Signed, Zero};

use crate::network::Network;

/// Each node's surplus less the room of its arcs, which no push changes. Empty in a release build.
pub(crate) struct Totals(Vec<i128>);

impl Totals {
    pub(crate) fn of<N: Network>(residual: &N) -> Self {
        let total = |node: usize| {
            residual.surplus()[node].whole() - residual.arcs(node).map(|arc| arc.room().whole()).sum::<i128>()
        };
        Self(if cfg!(debug_assertions) { (0..residual.node_count()).map(total).collect() } else { Vec::new() })
    }

    /// Flow is conserved and within the capacities, and no surplus can reach a deficit.
    pub(crate) fn assert_routed<N: Network>(&self, residual: &N) {
        if cfg!(debug_assertions) {
            assert!(Self::of(residual).0 == self.0, "flow is not conserved");
            for arc in
                (0..residual.node_count()).flat_map(|node| residual.arcs(node)).filter(|arc| !arc.room().is_zero())
            {
                let mate = residual.arc(arc.head as usize, arc.mate as usize);
                assert!(!arc.room().is_negative() && arc.room() == mate.back(), "a room is wrong");
            }
            let reaching =
                residual.reaching_deficits(&mut bidflow_internal::Monitor::unlimited()).expect("there is no limit");
            let mut nodes = reaching.into_iter().zip(residual.surplus());
            assert!(!nodes.any(|(reaches, surplus)| reaches && surplus.is_positive()), "more could be routed");
        }
    }
}
