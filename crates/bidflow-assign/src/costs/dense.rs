//! A dense matrix, read in place along either side.

use std::ops::Range;
use std::sync::{Mutex, OnceLock};

use bidflow_graph::memory::{CACHE_LINE, prefetch};
use bidflow_graph::{Layout, Matrix, Number};
use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, parallel, probe};
use bidflow_price::Stop;

use super::sketch::Sketch;
use super::{Access, COLS, Query, ROWS, Scale, Scratch, Source, Survey, sketch};
use crate::tuning::{self, CACHED_RUN, GATHERED};

pub(super) struct Dense<'a, T, P> {
    entries: &'a [T],
    shape: [usize; 2],
    /// The side whose lines are contiguous.
    along: usize,
    marker: Option<T>,
    scale: Scale<P>,
    sketches: [OnceLock<Vec<sketch::Line>>; 2],
}

impl<'a, T: Number, P: Scalar> Dense<'a, T, P> {
    pub(super) fn new(matrix: &'a Matrix<'a, T>, scale: Scale<P>) -> Self {
        let along = if matrix.layout() == Layout::RowMajor { ROWS } else { COLS };
        let shape = [matrix.rows(), matrix.cols()];
        Self {
            entries: matrix.entries(),
            shape,
            along,
            marker: matrix.forbidden_marker(),
            scale,
            sketches: Default::default(),
        }
    }

    #[inline(always)]
    fn converter(&self) -> impl Fn(T) -> P + Copy + use<T, P> {
        let (marked, marker, scale) = (self.marker.is_some(), self.marker.unwrap_or_default(), self.scale);
        move |entry| if marked & (entry == marker) { P::INFINITY } else { scale.cost(entry) }
    }

    fn is_plain(&self) -> bool {
        self.marker.is_none() && self.scale.is_plain()
    }

    fn slice(&self, line: usize) -> &[T] {
        let length = self.shape[1 - self.along];
        &self.entries[line * length..][..length]
    }

    fn scan_sketch(&self, query: &Query<'_, P>, scratch: &mut Scratch<P>) -> Option<P> {
        let Query { side, line, .. } = *query;
        // Sketches of both sides would take all of the room that a matrix of 32-bit entries does.
        let affordable = size_of::<T>() == 8 || self.sketches[1 - side].get().is_none();
        if self.entries.len() / tuning::SMALL_SHARE < tuning::CACHED_ENTRIES.get()
            || query.span.len() < query.prices.len()
            || !affordable
        {
            return None;
        }
        let lines = self.sketches[side].get_or_init(|| (0..self.shape[side]).map(|_| Default::default()).collect());
        // Gathering a line takes far longer than sketching it, so that is done only once.
        let patience = if side == self.along { probe::switch(tuning::QUICK_PASSES, 1) as u8 } else { 0 };
        let sketch = |scratch: &mut Scratch<P>| {
            let isa = scratch.scanner.isa;
            if side == self.along {
                return Sketch::of(scratch.hold(self, side, line), isa);
            }
            let place = self.gather(line, scratch);
            Sketch::of(&scratch.lines[place], isa)
        };
        lines[line].scan(self, query, patience, &sketch, scratch)
    }

    /// Writes lines of the other side to `out`, each `length` after the one before.
    fn transpose(&self, lines: Range<usize>, out: &mut [P], length: usize) {
        let (convert, stride) = (self.converter(), self.shape[1 - self.along]);
        for (other, stored) in self.entries.chunks_exact(stride).enumerate() {
            // The processor does not foresee so long a stride.
            lines
                .clone()
                .step_by(CACHE_LINE / size_of::<T>())
                .for_each(|line| prefetch(self.entries, (other + GATHERED) * stride + line));
            prefetch(self.entries, (other + GATHERED) * stride + lines.end - 1);
            for (offset, &entry) in stored[lines.clone()].iter().enumerate() {
                out[offset * length + other] = convert(entry);
            }
        }
    }

    /// Copies a line of the other side into `scratch.lines`, and returns its place there.
    fn gather(&self, line: usize, scratch: &mut Scratch<P>) -> Range<usize> {
        let (length, stride) = (self.shape[self.along], self.shape[1 - self.along]);
        if !scratch.held.contains(&line) {
            // A run costs about as much as a fair share of its lines, and its copy must not rival the matrix.
            let follows = (scratch.held.end..scratch.held.end + GATHERED / tuning::FAIR_SHARE).contains(&line);
            let count = if follows { GATHERED.min(stride / tuning::SMALL_SHARE + 1).min(stride - line) } else { 1 };
            if scratch.lines.len() < count * length {
                scratch.lines.resize(count * length, P::zero());
            }
            self.transpose(line..line + count, &mut scratch.lines, length);
            scratch.held = line..line + count;
        }
        let start = (line - scratch.held.start) * length;
        start..start + length
    }
}

impl<T: Number, P: Scalar> Source<P> for Dense<'_, T, P> {
    fn shape(&self) -> [usize; 2] {
        self.shape
    }

    fn access(&self, side: usize) -> Access {
        if side == self.along { Access::Streamed } else { Access::Gathered }
    }

    fn lines_a_run(&self, side: usize) -> usize {
        parallel::run_length(self.scan_work(side)).max(if side == self.along { 1 } else { 8 * GATHERED })
    }

    fn cost(&self, side: usize, line: usize, other: usize) -> P {
        let (line, other) = if side == self.along { (line, other) } else { (other, line) };
        self.converter()(self.slice(line)[other])
    }

    fn fill(&self, side: usize, line: usize, out: &mut [P], scratch: &mut Scratch<P>) {
        let convert = self.converter();
        if side == self.along {
            let (entries, is_plain) = (self.slice(line), self.is_plain());
            scratch.scanner.isa.run(
                #[inline(always)]
                move || {
                    let pairs = out.iter_mut().zip(entries);
                    if is_plain {
                        pairs.for_each(|(cost, &entry)| *cost = P::of(entry));
                    } else {
                        pairs.for_each(|(cost, &entry)| *cost = convert(entry));
                    }
                },
            );
        } else {
            let stride = self.shape[side];
            for (other, cost) in out.iter_mut().enumerate() {
                prefetch(self.entries, (other + GATHERED) * stride + line);
                *cost = convert(self.entries[other * stride + line]);
            }
        }
    }

    fn fill_many(&self, side: usize, lines: Range<usize>, out: &mut [P], stride: usize, scratch: &mut Scratch<P>) {
        if side != self.along {
            return self.transpose(lines, out, stride);
        }
        lines
            .zip(out.chunks_mut(stride))
            .for_each(|(line, out)| self.fill(side, line, &mut out[..self.shape[1 - side]], scratch));
    }

    fn scan(&self, query: &Query<'_, P>, scratch: &mut Scratch<P>) -> P {
        if !P::INTEGER
            && let Some(bound) = self.scan_sketch(query, scratch)
        {
            return bound;
        } else if query.side != self.along {
            let place = self.gather(query.line, scratch);
            return query.scan_costs(&scratch.lines[place][query.span.clone()], &mut scratch.scanner);
        }
        let part = &self.slice(query.line)[query.span.clone()];
        if P::INTEGER {
            // No vector instruction serves wide integers, so a copy costs them little.
            scratch.hold(self, query.side, query.line);
            query.scan_costs(&scratch.lines[query.span.clone()], &mut scratch.scanner)
        } else if self.is_plain() {
            query.scan(part, P::of, &mut scratch.scanner)
        } else {
            query.scan(part, self.converter(), &mut scratch.scanner)
        }
    }

    fn survey(&self, _: usize, monitor: &mut Monitor) -> Result<Survey, Stop> {
        let (whole, work) = (Mutex::default(), tuning::scan_work(self.entries.len()));
        let runs = self.entries.chunks(CACHED_RUN * parallel::run_length(tuning::scan_work(CACHED_RUN)));
        monitor.split(work, &mut Vec::new(), runs, |costs, run| {
            let mut survey = Survey::default();
            for entries in run.chunks(CACHED_RUN) {
                if !P::INTEGER && self.is_plain() {
                    survey.add(entries, f64::of);
                } else {
                    costs.clear();
                    costs.extend(entries.iter().copied().map(self.converter()));
                    survey.add_costs(costs);
                }
            }
            survey.add_to(&whole);
        })?;
        Ok(Survey::of(whole))
    }

    fn survey_and_scan(&self, query: &Query<'_, P>, survey: &mut Survey, scratch: &mut Scratch<P>) -> P {
        if query.side != self.along {
            // These lines are gathered together, and most are never read again, so they get no sketch yet.
            let place = self.gather(query.line, scratch);
            survey.add_costs(&scratch.lines[place.clone()]);
            return query.scan_costs(&scratch.lines[place][query.span.clone()], &mut scratch.scanner);
        }
        let bound = self.scan(query, scratch);
        if !P::INTEGER && self.is_plain() {
            survey.add(self.slice(query.line), f64::of);
        } else {
            survey.add_costs(scratch.hold(self, query.side, query.line));
        }
        bound
    }
}
