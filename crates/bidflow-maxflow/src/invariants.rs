//! What holds after each stage. Debug builds assert it.

use crate::residual::{Amount, Residual};

/// Each node's surplus less the room of its arcs, which no push changes. Empty in a release build.
pub(crate) struct Totals(Vec<i128>);

impl Totals {
    pub(crate) fn of<F: Amount>(residual: &Residual<F>) -> Self {
        let total = |node: usize| {
            residual.surplus[node].whole() - residual.of(node).iter().map(|arc| arc.room.whole()).sum::<i128>()
        };
        Self(if cfg!(debug_assertions) { (0..residual.surplus.len()).map(total).collect() } else { Vec::new() })
    }

    /// Flow is conserved and within the capacities, and no surplus can reach a deficit.
    pub(crate) fn assert_routed<F: Amount>(&self, residual: &Residual<F>) {
        if cfg!(debug_assertions) {
            assert!(Self::of(residual).0 == self.0, "flow is not conserved");
            for arc in &residual.arcs {
                assert!(
                    !arc.room.is_negative() && arc.room == residual.arcs[arc.mate as usize].back,
                    "a room is wrong"
                );
            }
            let reaching =
                residual.reaching_deficits(&mut bidflow_internal::Monitor::unlimited()).expect("there is no limit");
            let mut nodes = reaching.into_iter().zip(&residual.surplus);
            assert!(!nodes.any(|(reaches, surplus)| reaches && surplus.is_positive()), "more could be routed");
        }
    }
}
