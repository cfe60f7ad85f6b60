//! When an auction stops to ask whether its targets can be reached.

use bidflow_internal::Monitor;
use bidflow_internal::width::Scalar;

use crate::error::unreachable;
use crate::lengths::Lengths;
use crate::{Error, tuning};

/// An auction for a target that cannot be reached never ends. A search settles that, once the auction has done as much
/// work as the search will.
pub(super) struct ReachCheck {
    steps_left: usize,
}

impl ReachCheck {
    pub(super) fn new(nodes: usize) -> Self {
        Self { steps_left: tuning::QUICK_PASSES * nodes }
    }

    #[inline]
    pub(super) fn count<L: Scalar>(
        &mut self,
        steps: usize,
        lengths: &Lengths<L>,
        root: usize,
        targets: &[usize],
        monitor: &mut Monitor,
    ) -> Result<(), Error> {
        monitor.tick(tuning::STEP_WORK * steps)?;
        self.steps_left = self.steps_left.saturating_sub(steps);
        if self.steps_left == 0 {
            self.steps_left = usize::MAX;
            let reached = lengths.reached(root, monitor)?;
            return targets.iter().find(|&&target| !reached[target]).map_or(Ok(()), |&target| Err(unreachable(target)));
        }
        Ok(())
    }
}
