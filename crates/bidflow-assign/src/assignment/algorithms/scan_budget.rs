//! How long an auction goes on before another method takes over.

use bidflow_internal::probe;
use bidflow_internal::width::Scalar;

use crate::assignment::state::run::{Hints, Origin, Run};
use crate::assignment::tuning;
use crate::costs::{Access, has_few_dimensions};

pub(super) struct ScanBudget {
    /// The count of scans at which to hand over.
    last: u64,
    /// The scans to add to that after each phase.
    for_a_phase: u64,
    /// The scans to add once, if the costs turn out to have many dimensions.
    spare: u64,
    /// How long the monitor's budget of work holds.
    work: Holds,
}

#[derive(PartialEq)]
enum Holds {
    Never,
    InFirstPhase,
    Always,
}

impl ScanBudget {
    pub(super) fn new<P: Scalar>(run: &Run<'_, P>, side: usize, hints: Hints<'_>) -> Self {
        if !hints.may_hand_over || run.source.access(side) == Access::Listed {
            let work = if hints.may_hand_over { Holds::InFirstPhase } else { Holds::Never };
            return Self { last: u64::MAX, for_a_phase: 0, spare: 0, work };
        }
        // With partners to spare, few lines collide even where the sets lie apart.
        let is_nearly_matched = hints.has_coarse_start && run.state.sides[1 - side].floor.is_empty();
        let is_near = hints.origin != Origin::Unknown || is_nearly_matched;
        let first = if is_near { tuning::PATIENT_SCANS } else { tuning::FIRST_SCANS };
        let lines = run.source.shape().iter().sum::<usize>() as u64 / 2;
        Self {
            last: run.monitor.stats.scans + first.get() as u64 * lines,
            for_a_phase: probe::switch(1, 0) as u64 * lines,
            spare: tuning::PATIENT_SCANS.get() as u64 * lines,
            work: Holds::Always,
        }
    }

    pub(super) fn end_phase(&mut self) {
        self.last += self.for_a_phase;
        if self.work == Holds::InFirstPhase {
            self.work = Holds::Never;
        }
    }

    pub(super) fn allows<P: Scalar>(&mut self, run: &Run<'_, P>, side: usize) -> bool {
        if run.monitor.stats.scans <= self.last {
            return self.work == Holds::Never || run.monitor.has_budget();
        }
        let goes_on = self.spare > 0 && !has_few_dimensions(run.source, side, run.source.shape());
        self.last += std::mem::take(&mut self.spare);
        goes_on
    }
}
