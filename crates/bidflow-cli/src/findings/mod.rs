//! What the command adds to an answer: ranges, causes, a repair, and the next best plans.

mod causes;
mod finding;
mod places;
mod ranges;

use anyhow::Result;
use bidflow::analysis::{Analyse, Options};

pub(crate) use self::causes::cycle;
pub(crate) use self::finding::{Finding, Findings, List, failure};
pub(crate) use self::places::{Places, Shape};
use crate::args::Solve;
use crate::interrupt;

pub(crate) fn limits<'a>(time_limit: Option<std::time::Duration>) -> Options<'a> {
    time_limit.into_iter().fold(Options::new().cancel(interrupt::cancel()), Options::time_limit)
}

/// The ranges of a solution, if they are asked for, or the causes if there is none.
pub(crate) fn of<P: Analyse>(
    problem: &P,
    solution: Option<&P::Solution>,
    places: Places<'_>,
    options: &Solve,
    limits: Options<'_>,
) -> Result<Option<Finding>> {
    match solution {
        Some(solution) if options.sensitivity => {
            ranges::find(problem, solution, places, &options.arcs, limits).map(Some)
        }
        Some(_) => Ok(None),
        // The answer has its proof already, so a problem that cannot be explained loses nothing.
        None => Ok(problem
            .causes_with(&limits)
            .ok()
            .filter(|causes| !causes.is_empty())
            .map(|found| causes::describe(&found, places))),
    }
}
