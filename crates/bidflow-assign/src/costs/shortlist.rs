//! Each line's few best partners, and a bound on all the others.
//!
//! This widens the third-best device of Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial
//! Introduction*, §10.1.3. While the partners' prices only rise, the bound stays valid, across phases too.

use bidflow_graph::memory::{prefetch, refill};
use bidflow_internal::probe;
use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, parallel};
use bidflow_price::Stop;

use super::{Candidate, Query, Scratch, Source, Survey};
use crate::tuning;

const COSTS_A_CACHE_LINE: usize = 8;

/// A line's best partner, as far as its shortlist knows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Offer<P> {
    pub(crate) partner: u32,
    pub(crate) cost: P,
    /// Cost plus price.
    pub(crate) value: P,
    /// No other partner's value is below this.
    pub(crate) second: P,
}

impl<P: Scalar> Offer<P> {
    /// Whether a partner outside the shortlist could be better.
    #[inline]
    pub(crate) fn is_stale(&self) -> bool {
        self.second < self.value
    }
}

#[derive(Debug, Default)]
pub(crate) struct Shortlists<P> {
    /// Slots to a line; zero until the lists are opened. Unused slots have an infinite cost.
    width: usize,
    partners: Vec<u32>,
    costs: Vec<P>,
    pub(crate) bounds: Vec<P>,
    /// The slots that a rescan fills. Long lists are wasted while prices move so fast that each serves one bid.
    pub(crate) wanted: usize,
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
        self.width = 0;
        self.bounds.clear();
    }

    pub(crate) fn width(&self) -> usize {
        self.width
    }

    /// Sets the length of new lists from the number of rescans that recent bids needed.
    pub(crate) fn adapt(&mut self, scans: usize, bids: usize) {
        let (scans, bids) = (self.recent.0 + scans, self.recent.1 + bids);
        self.recent = (scans, bids);
        if bids >= tuning::BIDS_TO_JUDGE_LISTS * self.bounds.len() {
            self.wanted = if scans as f64 > tuning::WASTED_LISTS * bids as f64 {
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
        self.width = length.clamp(tuning::LEAST_SHORTLIST, source.longest_list(side));
        (self.wanted, self.recent) = (self.width, (0, 0));
        refill(&mut self.partners, count * self.width, 0);
        refill(&mut self.costs, count * self.width, P::INFINITY);
        refill(&mut self.bounds, count, -P::INFINITY);
        source.prices_fell(side);
    }

    /// A line's `(partner, cost)` pairs, unused slots included.
    #[inline]
    pub(crate) fn line(&self, line: usize) -> impl Iterator<Item = (u32, P)> {
        let slots = line * self.width..(line + 1) * self.width;
        self.partners[slots.clone()].iter().copied().zip(self.costs[slots].iter().copied())
    }

    #[inline]
    pub(crate) fn prefetch(&self, line: usize) {
        prefetch(&self.partners, line * self.width);
        prefetch(&self.partners, (line + 1) * self.width - 1);
        (0..=self.width).step_by(COSTS_A_CACHE_LINE).for_each(|slot| prefetch(&self.costs, line * self.width + slot));
        prefetch(&self.bounds, line);
    }

    #[inline]
    pub(crate) fn prefetch_prices(&self, line: usize, prices: &[P]) {
        self.line(line).for_each(|(partner, _)| prefetch(prices, partner as usize));
    }

    #[inline]
    pub(crate) fn offer(&self, line: usize, prices: &[P]) -> Offer<P> {
        let (mut value, mut second, mut best) = (P::INFINITY, self.bounds[line], 0);
        for (slot, (partner, cost)) in self.line(line).enumerate() {
            let next = cost + prices[partner as usize];
            best = std::hint::select_unpredictable(next < value, slot, best);
            second = second.lesser(next.greater(value));
            value = value.lesser(next);
        }
        let slot = line * self.width + best;
        let value = if value.is_unlimited() { P::INFINITY } else { value };
        let second = if second.is_unlimited() { P::INFINITY } else { second };
        Offer { partner: self.partners[slot], cost: self.costs[slot], value, second }
    }

    pub(crate) fn store(&mut self, line: usize, found: &[Candidate<P>], bound: P) {
        let slots = line * self.width..(line + 1) * self.width;
        write(&mut self.partners[slots.clone()], &mut self.costs[slots], found);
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
        let (count, width, length) = (self.bounds.len(), self.width, source.line_length(side));
        let threads = if count * length < tuning::SURVEY_WORTH_A_THREAD.get() { 1 } else { monitor.threads() };
        monitor.stats.scans += count as u64;
        let mut survey = Survey::default();
        if threads == 1 {
            for line in 0..count {
                monitor.tick(tuning::scan_work(length))?;
                let bound = source.survey_and_scan(&Query::new(side, line, prices, width), &mut survey, scratch);
                self.store(line, &scratch.scanner.found, bound);
            }
            return Ok(survey);
        }
        probe::mark("threaded survey");
        let run = count.div_ceil(threads * tuning::SURVEY_RUNS_A_THREAD);
        let slots = self.partners.chunks_mut(run * width).zip(self.costs.chunks_mut(run * width));
        let mut runs: Vec<_> = slots.zip(self.bounds.chunks_mut(run)).map(|parts| (parts, survey)).collect();
        parallel::for_each(threads, &mut runs, |index, (((partners, costs), bounds), shared)| {
            let (mut scratch, mut survey) = (Scratch::default(), Survey::default());
            for (offset, bound) in bounds.iter_mut().enumerate() {
                if offset % tuning::SCANS_BETWEEN_POLLS == 0 && monitor.poll().is_err() {
                    return;
                }
                let query = Query::new(side, index * run + offset, prices, width);
                *bound = source.survey_and_scan(&query, &mut survey, &mut scratch);
                let slots = offset * width..(offset + 1) * width;
                write(&mut partners[slots.clone()], &mut costs[slots], &scratch.scanner.found);
            }
            *shared = survey;
        });
        monitor.poll()?;
        runs.iter().for_each(|run| survey.merge(&run.1));
        Ok(survey)
    }

    /// Rescans `lines` with one thread to a worker, each line in `parts` pieces.
    pub(crate) fn rescan_many(
        &mut self,
        source: &dyn Source<P>,
        (side, lines): (usize, &[u32]),
        prices: &[P],
        parts: usize,
        workers: &mut [Worker<P>],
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

#[inline]
fn write<P: Scalar>(partners: &mut [u32], costs: &mut [P], found: &[Candidate<P>]) {
    for ((partner, cost), found) in partners.iter_mut().zip(costs.iter_mut()).zip(found) {
        (*partner, *cost) = (found.col, found.cost);
    }
    costs[found.len()..].fill(P::INFINITY);
}
