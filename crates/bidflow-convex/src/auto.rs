//! The strategies of `Auto`, in the order in which they are tried.

use bidflow_internal::Monitor;
use bidflow_internal::strategy::{Strategy, drive};

use crate::job::Job;
use crate::strategies::{self, Turns};
use crate::{Cost, Error};

/// Leaves its best answer in the job.
pub(crate) fn solve<C: Cost>(job: &mut Job<'_, C>, monitor: &mut Monitor) -> Result<(), Error> {
    let strategies = [
        Strategy::in_passes("linear", strategies::straight_pieces),
        Strategy::budgeted("trees", strategies::tree_budget, strategies::trees),
        Strategy::budgeted("level-cuts", strategies::level_budget, strategies::level_cuts),
        Strategy::in_passes("warm-finish", strategies::warm_finish),
        Strategy::in_passes("newton", strategies::newton),
    ];
    drive(&mut Turns::new(job), monitor, &strategies, ("relaxation", strategies::relaxation))
}
