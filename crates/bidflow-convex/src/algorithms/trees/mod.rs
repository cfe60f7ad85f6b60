//! Networks that are a forest apart from a hub, in closed form (Kolmogorov, Pock and Rolínek, *Total Variation on a Tree*).
//!
//! The hub's price is zero. From the leaves up, each subtree hands its parent the flow that it would draw at each price.
//! From the roots down, each price then follows from the parent's, and the flows from the prices.
//!
//! With straight arcs along a chain, as in isotonic regression, the time is linear. A curved arc, or a fork, can move all
//! knots below it, so the method needs a budget.

mod flows;
mod layout;
mod prices;
mod response;

use bidflow_internal::Monitor;
use bidflow_price::Stop;

use self::layout::Layout;
use crate::job::{Guess, Job};
use crate::precision::{FAR, greatest_size};
use crate::{Cost, tuning};

/// The optimum but for rounding, unless there is a cycle or the budget ends. Every cost must be straight or quadratic, and
/// no arc a loop.
pub(crate) fn solve<C: Cost>(job: &Job<'_, C>, hub: u32, monitor: &mut Monitor) -> Result<Ending, Stop> {
    let Some(layout) = Layout::new(job.network.graph(), hub, monitor)? else { return Ok(Ending::NoForest) };
    let mut reach = job.first_reach();
    while let Some(prices) = prices::find(job, &layout, reach, monitor)? {
        let guess = flows::find(job, &layout, prices, monitor)?;
        if greatest_size(&guess.flows) < reach || reach >= FAR {
            return Ok(Ending::Solved(guess));
        }
        reach = (reach * tuning::REACH_GROWTH).min(FAR);
    }
    Ok(Ending::OverBudget)
}

pub(crate) enum Ending {
    Solved(Guess),
    NoForest,
    OverBudget,
}
