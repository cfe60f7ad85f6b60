//! One subproblem of a ranking, and the ways to solve it.

use bidflow_internal::Monitor;
use bidflow_price::Stop;

use crate::lengths::Lengths;

/// The shortest path from `start` that enters no node of `kept` and takes no banned arc.
pub(super) struct Detour<'a> {
    pub(super) kept: &'a [usize],
    pub(super) start: usize,
    /// Whether each node is in `kept`.
    pub(super) blocked: &'a [bool],
    /// Arcs out of `start`.
    pub(super) banned: &'a [usize],
}

impl Detour<'_> {
    #[inline]
    pub(super) fn allows(&self, tail: usize, head: usize, arc: u32) -> bool {
        !self.blocked[head]
            && if tail == self.start { !self.banned.contains(&(arc as usize)) } else { !self.blocked[tail] }
    }
}

pub(super) trait Detours<L> {
    /// A bound under a node's distance to the destination.
    fn least_onward(&self, node: usize) -> L;

    /// The detour's arcs, if there is one.
    fn search(
        &mut self,
        lengths: &Lengths<L>,
        detour: &Detour<'_>,
        monitor: &mut Monitor,
    ) -> Result<Option<Vec<usize>>, Stop>;
}
