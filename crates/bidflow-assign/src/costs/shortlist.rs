//! Each line's few best partners, and a bound on all the others.
//!
//! This widens the third-best device of Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial
//! Introduction*, §10.1.3. While the partners' prices only rise, the bound stays valid, across phases too.

use std::collections::VecDeque;
use std::sync::Mutex;

use bidflow_graph::memory::{CACHE_LINE, prefetch, refill, reserved};
use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, parallel};
use bidflow_internal::{probe, sample};
use bidflow_price::Stop;

use super::{Access, Candidate, Offer, Query, Scratch, Source, Survey};
use crate::tuning;

/// An entry of a list. Bids on large problems wait for memory, so it has no padding.
#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
struct Slot<P> {
    partner: u32,
    cost: P,
}

impl<P> std::fmt::Debug for Slot<P> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Slot").finish_non_exhaustive()
    }
}

#[derive(Debug, Default)]
pub(crate) struct Shortlists<P> {
    /// Slots to a line; zero until the lists are opened. Unused slots have an infinite cost.
    width: usize,
    slots: Vec<Slot<P>>,
    /// Where each line's slots start, if the lists are whole: each holds all of its line, and is never stale.
    starts: Vec<u32>,
    pub(crate) bounds: Vec<P>,
    /// The slots that a rescan fills. Long lists are wasted while prices move so fast that each serves one bid.
    pub(crate) wanted: usize,
    /// Whether a line's partners lie close together, as in a band, so that their prices need no fetching ahead.
    pub(crate) is_banded: bool,
    /// Rescans and bids since `wanted` was last set.
    recent: (usize, usize),
}

/// One thread's share of a batch of scans.
#[derive(Debug, Default)]
#[repr(align(128))]
pub(crate) struct Worker<P> {
    pub(crate) scratch: Scratch<P>,
    found: Vec<Candidate<P>>,
    /// For each scan, the end of its part of `found` and its bound.
    results: Vec<(usize, P)>,
}

impl<P: Scalar> Shortlists<P> {
    pub(crate) fn close(&mut self) {
        (self.width, self.is_banded) = (0, false);
        self.starts.clear();
        self.bounds.clear();
    }

    pub(crate) fn width(&self) -> usize {
        self.width
    }

    /// Sets the length of new lists from the number of rescans that recent bids needed.
    pub(crate) fn adapt(&mut self, scans: usize, bids: usize) {
        let (scans, bids) = (self.recent.0 + scans, self.recent.1 + bids);
        self.recent = (scans, bids);
        // One bid for each line would cover only the start of a phase.
        if bids >= 2 * self.bounds.len() {
            self.wanted = if bids.saturating_sub(scans) * tuning::SMALL_SHARE < bids {
                self.width.min(tuning::BRIEF_SHORTLIST)
            } else {
                self.width
            };
            self.recent = (0, 0);
        }
    }

    /// Makes room for the lines of `side`, all of them stale.
    pub(crate) fn open(&mut self, source: &dyn Source<P>, side: usize) {
        let (count, length) = (source.shape()[side], source.line_length(side));
        self.width = length.max(tuning::BRIEF_SHORTLIST).min(source.longest_list(side));
        (self.wanted, self.recent) = (self.width, (0, 0));
        self.starts.clear();
        refill(&mut self.slots, count * self.width, Slot { partner: 0, cost: P::INFINITY });
        refill(&mut self.bounds, count, -P::INFINITY);
        source.prices_fell(side);
    }

    /// Copies short sparse lines whole, and surveys them. `None` if they are too long for that.
    pub(crate) fn copy_whole(
        &mut self,
        source: &dyn Source<P>,
        side: usize,
        scratch: &mut Scratch<P>,
        monitor: &mut Monitor,
    ) -> Result<Option<Survey>, Stop> {
        let (count, length) = (source.shape()[side], source.line_length(side));
        if source.access(side) != Access::Listed || length > probe::switch(2 * tuning::SHORTLIST.get(), 4) {
            return Ok(None);
        }
        let mut survey = Survey { complete: false, ..Survey::default() };
        self.close();
        self.slots = reserved(count * length);
        self.starts.push(0);
        for line in 0..count {
            monitor.tick(2 * length + 1)?;
            source.entries(side, line, scratch);
            if scratch.entries.len() > longest_whole_list() {
                self.close();
                return Ok(None);
            }
            survey.add_few(scratch.entries.iter().map(|entry| entry.1.real()));
            self.slots.extend(scratch.entries.iter().map(|&(partner, cost)| Slot { partner, cost }));
            self.starts.push(self.slots.len() as u32);
        }
        monitor.stats.scans += count as u64;
        self.declare_whole();
        Ok(Some(survey))
    }

    /// Opens the `count` lines of a side as the transpose of the other side's lists, if both can be whole.
    pub(crate) fn transpose(&mut self, other: &Self, count: usize) {
        if !other.is_whole() {
            return;
        }
        // Counted two places on, each start has moved into its own place once its line is filled.
        refill(&mut self.starts, count + 2, 0);
        other.slots.iter().for_each(|slot| self.starts[slot.partner as usize + 2] += 1);
        if self.starts.iter().any(|&length| length as usize > longest_whole_list()) {
            return self.close();
        }
        (2..count + 2).for_each(|line| self.starts[line] += self.starts[line - 1]);
        refill(&mut self.slots, other.slots.len(), Slot::default());
        for partner in 0..other.bounds.len() as u32 {
            for (line, cost) in other.line(partner as usize) {
                let next = &mut self.starts[line as usize + 1];
                self.slots[*next as usize] = Slot { partner, cost };
                *next += 1;
            }
        }
        self.starts.pop();
        self.declare_whole();
    }

    fn declare_whole(&mut self) {
        probe::mark("whole lists");
        let count = self.starts.len() - 1;
        self.width = self.slots.len().div_ceil(count.max(1)).max(1);
        self.wanted = self.width;
        refill(&mut self.bounds, count, P::INFINITY);
        let is_narrow = |line: usize| {
            let partners = self.slots_of(line).iter().map(|slot| slot.partner);
            let span = partners.clone().max().unwrap_or(0) - partners.min().unwrap_or(0);
            span as usize * size_of::<P>() <= tuning::MOST_FETCHES * CACHE_LINE
        };
        self.is_banded = sample::positions(tuning::MEDIAN_SAMPLE.min(count), count).all(is_narrow);
    }

    #[inline(always)]
    pub(crate) fn is_whole(&self) -> bool {
        !self.starts.is_empty()
    }

    #[inline(always)]
    fn slots_of(&self, line: usize) -> &[Slot<P>] {
        if self.is_whole() {
            &self.slots[self.starts[line] as usize..self.starts[line + 1] as usize]
        } else {
            &self.slots[line * self.width..][..self.width]
        }
    }

    /// No partner outside a line's list has a value below this.
    #[inline(always)]
    pub(crate) fn bound(&self, line: usize) -> P {
        if self.is_whole() { P::INFINITY } else { self.bounds[line] }
    }

    /// A line's `(partner, cost)` pairs, unused slots included.
    #[inline(always)]
    pub(crate) fn line(&self, line: usize) -> impl Iterator<Item = (u32, P)> {
        self.slots_of(line).iter().map(|slot| (slot.partner, slot.cost))
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, line: usize) {
        let first = if self.is_whole() {
            self.starts[line] as usize
        } else {
            prefetch(&self.bounds, line);
            line * self.width
        };
        let step = CACHE_LINE / size_of::<Slot<P>>();
        // The mean length keeps this loop predictable.
        (0..self.width + step).step_by(step).for_each(|slot| prefetch(&self.slots, first + slot.min(self.width)));
    }

    /// Starts the first fetch that reading a line's list needs.
    #[inline(always)]
    pub(crate) fn prefetch_start(&self, line: usize) {
        if self.is_whole() { prefetch(&self.starts, line) } else { self.prefetch(line) }
    }

    /// Starts fetching what the lines that are soon to leave `queue` will read: first where a list is, and then the list.
    #[inline(always)]
    pub(crate) fn prefetch_ahead(&self, queue: &VecDeque<u32>) {
        if let Some(&line) = queue.get(2 * tuning::LOOK_AHEAD) {
            prefetch(&self.starts, line as usize);
        }
        if let Some(&line) = queue.get(tuning::LOOK_AHEAD) {
            self.prefetch(line as usize);
        }
    }

    #[inline(always)]
    pub(crate) fn offer(&self, line: usize, prices: &[P]) -> Offer<P> {
        let slots = self.slots_of(line);
        let (mut value, mut second, mut best) = (P::INFINITY, self.bound(line), 0);
        for (place, &Slot { partner, cost }) in slots.iter().enumerate() {
            let next = cost + prices[partner as usize];
            best = std::hint::select_unpredictable(next < value, place, best);
            second = second.lesser(next.greater(value));
            value = value.lesser(next);
        }
        let Slot { partner, cost } = slots.get(best).copied().unwrap_or(Slot { partner: 0, cost: P::INFINITY });
        let value = if value.is_unlimited() { P::INFINITY } else { value };
        let second = if second.is_unlimited() { P::INFINITY } else { second };
        Offer { partner, cost, value, second }
    }

    pub(crate) fn store(&mut self, line: usize, found: &[Candidate<P>], bound: P) {
        write(&mut self.slots[line * self.width..][..self.width], found);
        self.bounds[line] = bound;
    }

    pub(crate) fn rescan(
        &mut self,
        source: &dyn Source<P>,
        side: usize,
        line: usize,
        prices: &[P],
        scratch: &mut Scratch<P>,
    ) {
        let bound = source.scan(&Query::new(side, line, prices, self.wanted), scratch);
        self.store(line, &scratch.scanner.found, bound);
    }

    /// Scans every line for the first time, and surveys the costs on the way.
    pub(crate) fn build(
        &mut self,
        source: &dyn Source<P>,
        side: usize,
        prices: &[P],
        scratch: &mut Scratch<P>,
        monitor: &mut Monitor,
    ) -> Result<Survey, Stop> {
        self.open(source, side);
        let (count, width, work) = (self.bounds.len(), self.width, source.scan_work(side));
        // The more partners there are to spare, the sooner a line finds a free one.
        let most = count
            .checked_div(prices.len().saturating_sub(count))
            .map_or(width, |sharers| width.min(tuning::BRIEF_SHORTLIST + sharers));
        monitor.stats.scans += count as u64;
        let (whole, run) = (Mutex::new(Survey::default()), source.lines_a_run(side));
        let runs = self.slots.chunks_mut(run * width).zip(self.bounds.chunks_mut(run)).zip((0..).step_by(run));
        monitor.split(count * work, scratch, runs, |scratch, ((slots, bounds), first)| {
            let mut survey = Survey::default();
            for (line, (slots, bound)) in (first..).zip(slots.chunks_mut(width).zip(bounds)) {
                *bound = source.survey_and_scan(&Query::new(side, line, prices, most), &mut survey, scratch);
                write(slots, &scratch.scanner.found);
            }
            survey.add_to(&whole);
        })?;
        Ok(Survey::of(whole))
    }

    /// Rescans `lines` against the same prices, each in `parts` pieces.
    pub(crate) fn rescan_many(
        &mut self,
        source: &dyn Source<P>,
        (side, lines): (usize, &[u32]),
        prices: &[P],
        parts: usize,
        workers: &mut Vec<Worker<P>>,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let work_a_line = source.scan_work(side);
        for lines in lines.chunks(tuning::UNBROKEN_WORK.div_ceil(work_a_line)) {
            let work = lines.len() * work_a_line;
            let threads = if parts > 1 { monitor.threads() } else { monitor.threads_for(work) };
            if workers.len() < threads {
                workers.resize_with(threads, Worker::default);
            }
            self.rescan_by(&mut workers[..threads], source, (side, lines), prices, parts);
            monitor.stats.scans += lines.len() as u64;
            monitor.stats.shared_work += if threads > 1 { work as u64 } else { 0 };
            monitor.tick(work)?;
        }
        Ok(())
    }

    /// The same with one thread to a worker.
    fn rescan_by(
        &mut self,
        workers: &mut [Worker<P>],
        source: &dyn Source<P>,
        (side, lines): (usize, &[u32]),
        prices: &[P],
        parts: usize,
    ) {
        let (width, tasks) = (self.wanted, lines.len() * parts);
        let share = tasks.div_ceil(workers.len()).max(1);
        let workers = &mut workers[..tasks.div_ceil(share)];
        if workers.len() > 1 {
            probe::mark("threaded scans");
        }
        parallel::for_each(workers.len(), workers, |index, worker| {
            worker.found.clear();
            worker.results.clear();
            for task in index * share..tasks.min((index + 1) * share) {
                let edge = |part: usize| (prices.len() * part).div_ceil(parts);
                let span = edge(task % parts)..edge(task % parts + 1);
                let query = Query { span, ..Query::new(side, lines[task / parts] as usize, prices, width) };
                let bound = source.scan(&query, &mut worker.scratch);
                worker.found.extend_from_slice(&worker.scratch.scanner.found);
                worker.results.push((worker.found.len(), bound));
            }
        });
        let Some(first) = workers.first_mut() else { return };
        let mut merger = std::mem::take(&mut first.scratch.scanner);
        for (index, &line) in lines.iter().enumerate() {
            merger.found.clear();
            let mut bound = P::INFINITY;
            for task in index * parts..(index + 1) * parts {
                let (worker, place) = (&workers[task / share], task % share);
                let start = if place == 0 { 0 } else { worker.results[place - 1].0 };
                merger.found.extend_from_slice(&worker.found[start..worker.results[place].0]);
                bound = bound.lesser(worker.results[place].1);
            }
            let bound = merger.trim(width, bound);
            self.store(line as usize, &merger.found, bound);
        }
        workers[0].scratch.scanner = merger;
    }
}

/// Each bid of a line reads all of a whole list, so even one line must not be far longer than the others.
fn longest_whole_list() -> usize {
    probe::switch(tuning::SHORTLIST.get().pow(2), 6)
}

#[inline]
fn write<P: Scalar>(slots: &mut [Slot<P>], found: &[Candidate<P>]) {
    for (slot, found) in slots.iter_mut().zip(found) {
        *slot = Slot { partner: found.col, cost: found.cost };
    }
    slots[found.len()..].fill(Slot { partner: 0, cost: P::INFINITY });
}
