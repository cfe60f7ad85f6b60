//! The strategies of `Auto`, in the order in which they are tried.

use bidflow_graph::Number;
use bidflow_internal::Monitor;
use bidflow_internal::strategy::{Strategy, drive};

use crate::strategies::job::Job;
use crate::strategies::{searches, short_arcs};
use crate::{Error, Problem, Solution};

pub(crate) fn solve<T: Number>(problem: &Problem<'_, T>, monitor: &mut Monitor) -> Result<Solution<T>, Error> {
    let strategies =
        [Strategy::in_passes("short-arcs", short_arcs::run), Strategy::in_passes("acyclic", searches::acyclic)];
    drive(&mut Job::new(problem, solve), monitor, &strategies, ("search", searches::general))
}
