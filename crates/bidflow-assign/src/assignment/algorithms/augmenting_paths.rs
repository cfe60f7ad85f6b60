//! Shortest augmenting paths under exact complementary slackness.
//!
//! From each unmatched line, a search on reduced costs finds the nearest free partner, and the distances become price
//! rises (Ahuja, Magnanti and Orlin, *Network Flows*, §12.4). That takes O(n³) at worst. The search has a queue of its
//! own, which also holds the rescans of lines whose shortlists may have run out.

use bidflow_internal::width::Scalar;
use bidflow_internal::{Ending, NONE, probe};
use bidflow_price::Stop;

use crate::assignment::state::labels::Extent;
use crate::assignment::state::run::{Abort, Run};
use crate::assignment::state::side::split;
use crate::assignment::tuning::{self, VISIT_WORK};
use crate::costs::Access;

pub(crate) const NAME: &str = "augmenting-paths";

impl<P: Scalar> Run<'_, P> {
    /// Settles every line of both sides. The prices must be feasible, and the matched pairs tight.
    pub(crate) fn augment_all(&mut self, first: usize) -> Result<(), Abort> {
        for side in [first, 1 - first] {
            self.state.lift_floor(side);
            let mut opened = false;
            for line in 0..self.state.sides[side].count {
                if self.state.sides[side].is_unsettled(line) {
                    if !std::mem::replace(&mut opened, true) {
                        self.activate(side);
                        self.state.labels.open(self.state.sides[1 - side].count);
                    }
                    self.augment(side, line)?;
                }
            }
            self.state.sides[side].former.clear();
        }

        Ok(())
    }

    /// Settles queued bidders until the searches have read `budget` lines. Bids climb to a distant price level by steps of ε
    /// at every line, and a search gets there at once. It takes a negative reduced cost as zero, which keeps ε-CS.
    pub(super) fn augment_queued(&mut self, side: usize, budget: usize) -> Result<(), Abort> {
        probe::mark("last bidders searched");
        self.state.labels.open(self.state.sides[1 - side].count);
        let mut read = 0;
        while read < budget
            && let Some(line) = self.state.queue.pop_front().map(|line| line as usize)
        {
            self.reprice(side, line);
            if self.state.sides[side].is_unsettled(line) {
                self.augment(side, line)?;
                read += self.state.labels.scanned.len();
            }
        }
        Ok(())
    }

    /// Finds the shortest way to match `start` or bring a line to its floor, and takes it.
    pub(crate) fn augment(&mut self, side: usize, start: usize) -> Result<(), Abort> {
        if self.ties.dense_turns > 0 {
            self.ties.dense_turns -= 1;
            self.search_densely(side, start)?;
        } else if self.search_lists(side, start)? == Ending::OverBudget {
            self.ties.lists_failed();
            self.search_densely(side, start)?;
        } else {
            self.ties.streak /= 2;
        }
        let (labels, (us, them)) = (&self.state.labels, split(&mut self.state.sides, side));
        self.monitor.stats.augmentations += 1;
        self.monitor.stats.price_rises += labels.scanned.len() as u64;
        if labels.apply(start, us, them) { Ok(()) } else { Err(self.shortage(side)) }
    }

    fn search_densely(&mut self, side: usize, start: usize) -> Result<(), Stop> {
        // The constant spares compiling the search for wide integers, which never take it.
        if P::INTEGER {
            return Ok(());
        }
        let state = &mut *self.state;
        state.dense.open(self.source, side, self.memory);
        let sides = [&state.sides[side], &state.sides[1 - side]];
        state.dense.find(self.source, start, sides, &mut state.labels, &mut state.scratch, self.monitor)
    }

    /// Searches over the shortlists. Gives up once its scans have cost more than a dense search would have.
    fn search_lists(&mut self, side: usize, start: usize) -> Result<Ending, Stop> {
        let length = self.source.line_length(side);
        let has_dense_search = !P::INTEGER && self.source.access(side) != Access::Listed;
        let mut scans = 0;
        let (labels, scratch) = (&mut self.state.labels, &mut self.state.scratch);
        let (us, them) = split(&mut self.state.sides, side);
        labels.begin();
        // A former partner that is still free ends a very short path, and so spares labelling the others.
        if let Some(former) = us.former.get_mut(start).map(|former| std::mem::replace(former, NONE))
            && them.mate.get(former as usize) == Some(&NONE)
        {
            labels.relax(start, P::zero(), P::zero(), [(former, us.paid[start])].into_iter(), us, them);
        }
        let mut next = Some((P::zero(), Extent::Shortlist, start));
        while let Some((radius, extent, line)) = next {
            let base = if line == start { P::zero() } else { labels.distance[us.mate[line] as usize] };
            scans += match extent {
                Extent::Shortlist => 0,
                Extent::Rescan => 1,
                Extent::Everything => tuning::VECTOR_ENTRIES,
            };
            // A scan takes two dense steps, and the first few serve later searches too.
            if has_dense_search && scans > labels.scanned.len() / 2 + probe::switch(tuning::QUICK_PASSES, 1) {
                return Ok(Ending::OverBudget);
            }
            match extent {
                Extent::Shortlist => {
                    labels.offer_floor(line, base, us);
                    labels.relax(line, base, radius, us.lists.line(line), us, them);
                    labels.defer(line, base, radius, us, Extent::Rescan);
                }
                Extent::Rescan => {
                    us.lists.rescan(self.source, side, line, &them.price, scratch);
                    labels.relax(line, base, radius, us.lists.line(line), us, them);
                    labels.defer(line, base, radius, us, Extent::Everything);
                    self.monitor.stats.scans += 1;
                }
                Extent::Everything => {
                    self.source.entries(side, line, scratch);
                    labels.relax(line, base, radius, scratch.entries.iter().copied(), us, them);
                    self.monitor.stats.scans += tuning::VECTOR_ENTRIES as u64;
                }
            }
            self.monitor.tick(if matches!(extent, Extent::Shortlist) { VISIT_WORK } else { length })?;
            next = labels.next(us, them);
        }
        Ok(Ending::Finished)
    }
}
