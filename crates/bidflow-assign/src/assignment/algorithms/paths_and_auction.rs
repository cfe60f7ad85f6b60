//! The general method: shortest augmenting paths while they stay short, then auction phases, and then paths again, which
//! make the prices exact (Bertsekas, *Network Optimization: Continuous and Discrete Models*, chapter 7). The paths take
//! O(n³) at worst, and the phases O(nm log(nC)). A named method runs in the place of the first two.

use bidflow_internal::width::Scalar;
use bidflow_internal::{NONE, probe, sample};
use bidflow_price::{Status, Stop};

use super::augmenting_paths;
use crate::assignment::state::run::{Abort, Hints, Origin, Plan, Run};
use crate::assignment::state::side::split;
use crate::assignment::{Algorithm, tuning};
use crate::costs::{Access, EarlierPrices, ROWS, has_few_dimensions};

/// The side that bids first.
pub(crate) fn first_side<P: Scalar>(run: &Run<'_, P>, plan: &Plan<'_>) -> usize {
    let symmetric = run.state.sides[0].floor.is_empty() == run.state.sides[1].floor.is_empty();
    match plan.options.algorithm {
        Algorithm::Reverse if symmetric => 1,
        Algorithm::Forward if symmetric => 0,
        _ => plan.bidders,
    }
}

impl<P: Scalar> Run<'_, P> {
    /// Runs the methods, once the lists of `side` are built. No cost that matters is above `ceiling`.
    pub(crate) fn optimize(&mut self, plan: &Plan<'_>, side: usize, ceiling: f64) -> Result<Status, Abort> {
        let algorithm = plan.options.algorithm;
        // The survey is in floats, which cannot tell wide integers apart.
        let constant = !P::INTEGER && self.survey.least == self.survey.greatest;
        if algorithm == Algorithm::Auto && constant && self.state.floating {
            self.match_any(side)?;
            return Ok(Status::Optimal);
        }
        let guess = match algorithm {
            Algorithm::Naive => self.bid_naively(side, ceiling).map(|()| None)?,
            Algorithm::AugmentingPaths => None,
            Algorithm::Auto => {
                if plan.hints.origin == Origin::Earlier && plan.hints.may_hand_over {
                    let (us, them) = split(&mut self.state.sides, side);
                    let prices =
                        EarlierPrices { of_lines: &us.price, of_partners: &mut them.price, floors: &them.floor };
                    us.lists.reprice_changed_partners(
                        (self.source, side),
                        prices,
                        &mut self.state.scratch,
                        self.monitor,
                    )?;
                }
                self.adopt(plan.hints.pairs, side)?;
                self.try_short_paths(side, plan.hints)?
            }
            _ => Some(self.typical_step(side)),
        };
        if let Some(guess) = guess
            && self.scale_epsilon(plan, side, guess, ceiling)? == Status::WithinGap
        {
            return Ok(Status::WithinGap);
        }
        self.monitor.runs(augmenting_paths::NAME);
        if guess.is_some() || matches!(algorithm, Algorithm::Naive | Algorithm::AugmentingPaths) {
            self.check_width(plan)?;
            self.round_prices();
            self.queue_loose_pairs(side)?;
            if algorithm == Algorithm::Auto && self.has_long_chains(side)? {
                self.refine_prices(side)?;
                self.queue_loose_pairs(side)?;
            }
            self.release_queued(side);
        }
        self.augment_all(side)?;
        Ok(Status::Optimal)
    }

    /// The answer when all allowed pairs cost the same.
    fn match_any(&mut self, side: usize) -> Result<(), Abort> {
        self.monitor.runs(augmenting_paths::NAME);
        self.state.reset();
        if !self.survey.complete {
            probe::mark("any matching");
            self.check_feasible(side)?;
        }
        self.activate(side);
        let (cost, (us, them)) = (P::from_real(self.survey.least), split(&mut self.state.sides, side));
        for line in 0..us.count {
            let partner = if self.survey.complete { line } else { self.state.forest.mate[0][line] as usize };
            us.take(line, them, partner, cost);
        }
        Ok(())
    }

    /// Matches those of the given pairs that are tight.
    fn adopt(&mut self, col_of_row: &[Option<usize>], side: usize) -> Result<(), Stop> {
        let is_tight = self.tightness(side);
        for (row, col) in col_of_row.iter().enumerate().filter_map(|(row, col)| Some((row, (*col)?))) {
            let (line, partner) = if side == ROWS { (row, col) } else { (col, row) };
            let best = self.tick(side, |run| run.reprice(side, line))?.value;
            let (cost, (us, them)) = (self.source.cost(side, line, partner), split(&mut self.state.sides, side));
            if is_tight(cost, them.price[partner], best) {
                probe::mark("adopted pairs");
                us.take(line, them, partner, cost);
            }
        }
        Ok(())
    }

    /// Whether many shortlists end in ties, or what look like ties beside their first entries. Such lists go stale with
    /// each bid of an auction.
    fn has_flat_lists(&self, side: usize) -> bool {
        let (us, them) = (&self.state.sides[side], &self.state.sides[1 - side]);
        let is_flat = |&line: &usize| {
            let (values, count) = us.sorted_values(line, them);
            let bound = us.lists.bound(line);
            // With random costs the last quarter of a list spans about a quarter of it.
            let [last_quarter, whole] = [count * 3 / 4, 0].map(|first| bound.real() - values[first]);
            !bound.is_unlimited() && tuning::TINY_SHARE as f64 * last_quarter <= whole
        };
        let flat = sample::positions(tuning::COMPARED_ENTRIES, us.count).filter(is_flat).count();
        self.source.access(side) != Access::Listed && flat * tuning::FAIR_SHARE >= tuning::COMPARED_ENTRIES
    }

    /// Whether a coarser problem would move the prices sooner, given the share of lines that find their best partner taken.
    fn is_too_crowded(&self, side: usize, hints: Hints<'_>, crowded: f64) -> bool {
        let is_cold = hints.origin == Origin::Unknown;
        if hints.has_coarse_start {
            // The ties of a warm start alone leave about a third, so it needs most.
            return crowded > if is_cold { tuning::CROWDED_POINTS } else { 0.5 };
        }
        let may_coarsen = hints.may_hand_over && is_cold && self.source.access(side) != Access::Listed;
        may_coarsen && crowded > tuning::CROWDED_MATRIX && has_few_dimensions(self.source, side, self.source.shape())
    }

    /// Augments for as long as that looks cheaper than an auction. Returns a first ε if it gives up.
    fn try_short_paths(&mut self, side: usize, hints: Hints<'_>) -> Result<Option<f64>, Abort> {
        let count = self.state.sides[side].count;
        // Good prices leave each line's best two values nearly tied.
        let is_near = hints.origin != Origin::Unknown;
        let step = if is_near { tuning::GROWTH as f64 * self.typical_gap(side) } else { self.typical_step(side) };
        let flat = self.has_flat_lists(side);
        let mut left = 0;
        for line in 0..count {
            if self.state.sides[side].mate[line] != NONE {
                continue;
            }
            let offer = self.tick(side, |run| run.reprice(side, line))?;
            let (us, them) = split(&mut self.state.sides, side);
            let worthwhile = offer.value < us.reserve(line);
            if worthwhile && them.mate[offer.partner as usize] == NONE {
                us.take(line, them, offer.partner as usize, offer.cost);
            } else {
                left += usize::from(us.is_unsettled(line));
            }
        }
        if self.is_too_crowded(side, hints, left as f64 / count as f64) {
            return Err(Abort::OverBudget);
        }
        // Spare partners keep paths short to the end, and make an auction dearer, as both sides must bid.
        let spare = !self.state.sides[1 - side].floor.is_empty();

        let scan_work = tuning::scan_work(self.source.line_length(side)) as f64 / tuning::VISIT_WORK as f64;
        let allowed =
            if spare { tuning::SLOW_PASSES as f64 } else { tuning::PATH_WORK.max(scan_work * tuning::TRIAL_PASSES) };
        // An auction would give up all the pairs that an earlier solution's prices have kept.
        let patience = if hints.origin == Origin::Earlier && !hints.has_coarse_start { hints.patience() } else { 1 };
        let mut budget = (patience * count) as f64 * allowed;
        self.ties.seen |= flat;
        let (mut spent, mut recent_work, mut recent_length) = (0.0, 0.0, 0.0);
        self.state.labels.open(self.state.sides[1 - side].count);
        for line in 0..count {
            if !self.state.sides[side].is_unsettled(line) {
                continue;
            }
            let scans = self.monitor.stats.scans;
            self.augment(side, line)?;
            let work = self.state.labels.scanned.len() as f64 + (self.monitor.stats.scans - scans) as f64 * scan_work;
            if self.ties.seen {
                budget = budget.max(count as f64 * tuning::PATIENT_SCANS.get() as f64 * (1.0 + scan_work));
            }
            left -= 1;
            spent += work;
            recent_work += (work - recent_work) / tuning::RECENT_SEARCHES;
            recent_length += (self.state.labels.length.real() - recent_length) / tuning::RECENT_SEARCHES;
            if spent + left as f64 * recent_work > budget && left > 0 {
                if is_near && hints.has_coarse_start {
                    return Err(Abort::OverBudget);
                }
                let most = if is_near { step } else { tuning::OTHER_SCALE * step };
                let usual = step.max(recent_length.min(most));
                return Ok(Some(if self.state.sides[side].lists.is_whole() {
                    usual / tuning::GROWTH as f64
                } else {
                    usual
                }));
            }
        }
        Ok(None)
    }
}
