//! Raises prices until they prove the auction's matching, along long chains of lines.
//!
//! An auction leaves each line up to ε short of its best value, and a rise that mends one line passes on to the holder of
//! its partner. A search for each line would walk down the same chain again and again. Here the lines are read in an order in
//! which each comes after those that pass rises to it (Goldberg and Radzik, *A Heuristic Improvement of the Bellman-Ford
//! Algorithm*). If the matching is not optimal, no prices prove it, so the passes have a budget.

use bidflow_internal::width::Scalar;
use bidflow_internal::{NONE, probe, sample};
use bidflow_price::Stop;

use crate::assignment::state::run::Run;
use crate::assignment::state::side::{Side, split};
use crate::assignment::tuning::{self, VISIT_WORK};

/// The matched partners that a line likes at least as well as its own, each with the price that would make them equal.
fn rivals<P: Scalar>(line: usize, us: &Side<P>, them: &Side<P>) -> impl Iterator<Item = (usize, P)> {
    let own = us.paid[line] + them.price[us.mate[line] as usize];
    let offers = us.lists.line(line).map(move |(partner, cost)| (partner as usize, own - cost));
    offers.filter(move |&(partner, price)| {
        price >= them.price[partner] && ![NONE, line as u32].contains(&them.mate[partner])
    })
}

/// The lines that `starts` lead to, each after all that it leads to, unless they form a circle. It stops short once it
/// has seen `most`.
fn finishing_order<P: Scalar>(
    starts: &[u32],
    us: &Side<P>,
    them: &Side<P>,
    is_seen: &mut [bool],
    most: usize,
) -> Vec<u32> {
    enum Step {
        Enter(u32),
        Leave(u32),
    }
    let (mut order, mut steps) = (Vec::new(), starts.iter().map(|&line| Step::Enter(line)).collect::<Vec<_>>());
    let mut seen = 0;
    while let Some(step) = steps.pop() {
        match step {
            Step::Leave(line) => order.push(line),
            Step::Enter(line) if seen == most || is_seen[line as usize] => {}
            Step::Enter(line) => {
                (is_seen[line as usize], seen) = (true, seen + 1);
                steps.push(Step::Leave(line));
                steps.extend(rivals(line as usize, us, them).map(|(partner, _)| Step::Enter(them.mate[partner])));
            }
        }
    }
    order
}

impl<P: Scalar> Run<'_, P> {
    /// Whether searches from the queued lines would stall. Refining on every sparse problem would add 20 to 60% to the time.
    pub(super) fn has_long_chains(&mut self, side: usize) -> Result<bool, Stop> {
        let (loose, (us, them)) = (&self.state.queue, split(&mut self.state.sides, side));
        let (bearable, most) = (probe::switch(tuning::STALL_PASSES, 1) * us.count, us.count.div_ceil(tuning::PROBES));
        if !us.lists.is_whole() || loose.len().saturating_mul(most) <= bearable {
            return Ok(false);
        }
        let (mut is_seen, mut reach) = (vec![false; us.count], 0);
        for place in sample::positions(tuning::PROBES, loose.len()) {
            let chain = finishing_order(&[loose[place]], us, them, &mut is_seen, most);
            chain.iter().for_each(|&line| is_seen[line as usize] = false);
            self.monitor.tick(VISIT_WORK * chain.len())?;
            reach += chain.len();
        }
        Ok(loose.len().saturating_mul(reach / tuning::PROBES) > bearable)
    }

    /// Starts from the queued lines. The lists of `side` must be whole. The lines' own prices are left out of date.
    pub(super) fn refine_prices(&mut self, side: usize) -> Result<(), Stop> {
        probe::mark("prices refined");
        let (us, them) = split(&mut self.state.sides, side);
        let mut unsettled: Vec<u32> = self.state.queue.drain(..).collect();
        let (mut is_pending, mut rises) = (vec![false; us.count], Vec::new());
        let mut reads_left = tuning::QUICK_PASSES * us.count;
        while !unsettled.is_empty() && reads_left > 0 {
            let order = finishing_order(&unsettled, us, them, &mut is_pending, usize::MAX);
            reads_left = reads_left.saturating_sub(order.len());
            unsettled.clear();
            for &line in order.iter().rev() {
                is_pending[line as usize] = false;
                rises.extend(rivals(line as usize, us, them).filter(|&(partner, price)| price > them.price[partner]));
                for (partner, price) in rises.drain(..) {
                    them.price[partner] = price.greater(them.price[partner]);
                    if !is_pending[them.mate[partner] as usize] {
                        unsettled.push(them.mate[partner]);
                    }
                }
                self.monitor.tick(2 * VISIT_WORK)?;
            }
        }
        Ok(())
    }
}
