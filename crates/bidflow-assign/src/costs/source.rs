//! Costs as the solvers read them: a line (a row or a column) at a time, in the working type, always minimised.

use std::ops::Range;

use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, parallel};
use bidflow_price::Stop;

use super::scan::{Candidate, Scanner};
use super::{Offer, Survey};
use crate::tuning;

/// One thread's space for reading lines.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scratch<P> {
    pub(crate) scanner: Scanner<P>,
    /// The result of [`Source::entries`].
    pub(crate) entries: Vec<(u32, P)>,
    /// Dense copies of the lines `held`, for sources that cannot lend a line as a slice.
    pub(super) lines: Vec<P>,
    pub(super) held: Range<usize>,
    pub(super) distances: Vec<f64>,
}

impl<P: Scalar> Scratch<P> {
    /// Drops what was read from another source.
    pub(crate) fn forget(&mut self) {
        self.held = 0..0;
    }

    /// Lists the allowed entries of the dense line at `place` in `lines`.
    fn list(&mut self, place: Range<usize>) {
        self.entries.clear();
        self.entries.extend((0..).zip(self.lines[place].iter().copied()).filter(|(_, cost)| !cost.is_unlimited()));
    }

    /// Fills `lines` with one line of `source`.
    pub(crate) fn hold(&mut self, source: &(impl Source<P> + ?Sized), side: usize, line: usize) -> &[P] {
        let mut lines = std::mem::take(&mut self.lines);
        lines.resize(source.shape()[1 - side], P::zero());
        source.fill(side, line, &mut lines, self);
        self.lines = lines;
        self.forget();
        &self.lines
    }
}

/// What to look for in a line.
#[derive(Clone, Debug)]
pub(crate) struct Query<'a, P> {
    pub(crate) side: usize,
    pub(crate) line: usize,
    /// The prices of the other side.
    pub(crate) prices: &'a [P],
    /// The part of the other side to look at.
    pub(crate) span: Range<usize>,
    pub(crate) most: usize,
}

impl<'a, P: Scalar> Query<'a, P> {
    pub(crate) fn new(side: usize, line: usize, prices: &'a [P], most: usize) -> Self {
        Self { side, line, prices, span: 0..prices.len(), most }
    }

    /// Runs the vector scan over the span, whose costs are `part`.
    #[inline]
    pub(super) fn scan<T: Copy>(&self, part: &[T], cost: impl Fn(T) -> P, scanner: &mut Scanner<P>) -> P {
        let bound = scanner.scan(part, cost, &self.prices[self.span.clone()], self.most, self.line);
        scanner.found.iter_mut().for_each(|found| found.col += self.span.start as u32);
        bound
    }

    /// The same for costs of the working type. Each copy of the scan is slow to compile, so the sources share this one.
    #[inline(never)]
    pub(crate) fn scan_costs(&self, part: &[P], scanner: &mut Scanner<P>) -> P {
        self.scan(part, |cost| cost, scanner)
    }

    /// The same over listed entries.
    #[inline]
    pub(crate) fn select(&self, entries: impl Iterator<Item = (u32, P)>, scanner: &mut Scanner<P>) -> P {
        scanner.found.clear();
        let within = entries.filter(|&(col, cost)| self.span.contains(&(col as usize)) && !cost.is_unlimited());
        scanner.found.extend(within.map(|(col, cost)| Candidate {
            value: cost + self.prices[col as usize],
            cost,
            col,
        }));
        scanner.trim(self.most, P::INFINITY)
    }
}

/// What reading a line takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Access {
    /// A walk over its allowed pairs.
    Listed,
    /// A vector pass.
    Streamed,
    /// A cache miss or a call for each entry, so that a copy pays.
    Gathered,
}

pub(crate) trait Source<P: Scalar>: Sync {
    fn shape(&self) -> [usize; 2];

    /// The mean number of stored entries in a line.
    fn line_length(&self, side: usize) -> usize {
        self.shape()[1 - side]
    }

    /// The work of finding a line's best partners.
    fn scan_work(&self, side: usize) -> usize {
        let whole_line = tuning::scan_work(self.line_length(side));
        tuning::VISIT_WORK + if self.is_indexed(side) { whole_line.min(tuning::INDEXED_SCAN_WORK) } else { whole_line }
    }

    /// The lines that a thread takes at a time in a pass over a side.
    fn lines_a_run(&self, side: usize) -> usize {
        parallel::run_length(self.scan_work(side))
    }

    /// How the costs of a side's lines are read.
    fn access(&self, _side: usize) -> Access {
        Access::Listed
    }

    /// Whether an index spares the scans of a side most of each line.
    fn is_indexed(&self, _side: usize) -> bool {
        false
    }

    /// One pair's cost, or infinity. Sources that are not [`Access::Listed`] find it in constant time.
    fn cost(&self, side: usize, line: usize, other: usize) -> P {
        let mut scratch = Scratch::default();
        self.entries(side, line, &mut scratch);
        scratch
            .entries
            .iter()
            .filter(|entry| entry.0 as usize == other)
            .fold(P::INFINITY, |least, entry| least.lesser(entry.1))
    }

    /// The length of shortlist that repays the scan that makes it.
    fn longest_list(&self, _side: usize) -> usize {
        tuning::SHORTLIST.get()
    }

    /// Writes a line's costs to `out`, with infinity for forbidden pairs. A source implements this or `entries`.
    fn fill(&self, side: usize, line: usize, out: &mut [P], scratch: &mut Scratch<P>) {
        self.entries(side, line, scratch);
        out.fill(P::INFINITY);
        for &(other, cost) in &scratch.entries {
            let known = &mut out[other as usize];
            // NaN has to show, for the survey to find it.
            *known = if cost.real().is_nan() { cost } else { known.lesser(cost) };
        }
    }

    /// Writes the costs of neighbouring lines to `out`, each `stride` after the one before.
    fn fill_many(&self, side: usize, lines: Range<usize>, out: &mut [P], stride: usize, scratch: &mut Scratch<P>) {
        for (line, out) in lines.zip(out.chunks_mut(stride)) {
            self.fill(side, line, &mut out[..self.shape()[1 - side]], scratch);
        }
    }

    /// Lists a line's allowed pairs in `scratch.entries`.
    fn entries(&self, side: usize, line: usize, scratch: &mut Scratch<P>) {
        scratch.hold(self, side, line);
        scratch.list(0..scratch.lines.len());
    }

    /// Leaves a line's best pairs in `scratch.scanner.found`, and returns a lower bound on the value of all others.
    fn scan(&self, query: &Query<'_, P>, scratch: &mut Scratch<P>) -> P {
        self.entries(query.side, query.line, scratch);
        query.select(scratch.entries.iter().copied(), &mut scratch.scanner)
    }

    /// A line's best pair and second best value, from a scan with no shortlist.
    fn offer(&self, query: &Query<'_, P>, scratch: &mut Scratch<P>) -> Offer<P> {
        let bound = self.scan(query, scratch);
        let found = scratch.scanner.found.iter().map(|found| Offer {
            partner: found.col,
            cost: found.cost,
            value: found.value,
            ..Offer::NONE
        });
        found.fold(Offer { second: bound, ..Offer::NONE }, Offer::merge)
    }

    /// Adds a line's costs to `survey`, then scans it while it is in the cache.
    fn survey_and_scan(&self, query: &Query<'_, P>, survey: &mut Survey, scratch: &mut Scratch<P>) -> P {
        self.entries(query.side, query.line, scratch);
        survey.add_few(scratch.entries.iter().map(|entry| entry.1.real()));
        survey.complete = false;
        query.select(scratch.entries.iter().copied(), &mut scratch.scanner)
    }

    /// Surveys all costs without a scan. `side` is one that is quick to read.
    fn survey(&self, side: usize, monitor: &mut Monitor) -> Result<Survey, Stop> {
        let (mut survey, mut scratch) = (Survey::default(), Scratch::default());
        for line in 0..self.shape()[side] {
            self.entries(side, line, &mut scratch);
            survey.add_few(scratch.entries.iter().map(|entry| entry.1.real()));
            survey.complete &= self.access(side) != Access::Listed && scratch.entries.len() == self.shape()[1 - side];
            monitor.tick(scratch.entries.len() + 1)?;
        }
        Ok(survey)
    }

    /// Tells the source that the next scans by `side` may see lower prices than earlier ones did.
    fn prices_fell(&self, _side: usize) {}
}
