//! Costs as the engine reads them: a line (a row or a column) at a time, in the working type, always minimised.

mod dense;
mod points;
mod sketch;
mod sparse;
mod survey;
mod tree;

use std::ops::Range;

use bidflow_graph::Number;
use bidflow_price::scan::{Candidate, Scanner};
use bidflow_price::width::Scalar;

pub(crate) use self::survey::Survey;
use crate::costs::{CostFunction, Costs, Form};
use crate::tuning;

pub(crate) const ROWS: usize = 0;
pub(crate) const COLS: usize = 1;

/// The factor from the user's costs to the engine's: negative when maximising, and always a power of two.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale<P> {
    pub(crate) factor: P,
    /// Finite costs above this are cut down to it. Only costs that no optimum pays may be.
    pub(crate) ceiling: P,
}

impl<P: Scalar> Scale<P> {
    pub(crate) fn new(maximize: bool) -> Self {
        Self { factor: if maximize { -P::one() } else { P::one() }, ceiling: P::INFINITY }
    }

    /// Makes room for sums of floats that are near the top of their range.
    pub(crate) fn shrunk(self) -> Self {
        Self { factor: self.factor * P::from_real(2f64.powi(-64)), ..self }
    }

    #[inline(always)]
    pub(crate) fn cost<T: Number>(self, cost: T) -> P {
        let cost = self.factor * P::of(cost);
        if P::INTEGER || cost == P::INFINITY { cost } else { cost.lesser(self.ceiling) }
    }

    /// Whether costs are read as they are given.
    pub(crate) fn is_plain(self) -> bool {
        self.factor.is_one() && self.ceiling == P::INFINITY
    }

    /// The engine adds prices to costs; users subtract them.
    #[inline]
    pub(crate) fn price<T: Number>(self, price: P) -> T::Total {
        (P::zero() - price / self.factor).total()
    }
}

/// One thread's space for reading lines.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scratch<P> {
    pub(crate) scanner: Scanner<P>,
    /// The result of [`Source::entries`].
    pub(crate) entries: Vec<(u32, P)>,
    /// Dense copies of the lines `held`, for sources that cannot lend a line as a slice.
    lines: Vec<P>,
    held: Range<usize>,
    distances: Vec<f64>,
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
    fn hold(&mut self, source: &(impl Source<P> + ?Sized), side: usize, line: usize) -> &[P] {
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
    fn scan<T: Copy>(&self, part: &[T], cost: impl Fn(T) -> P, scanner: &mut Scanner<P>) -> P {
        let bound = scanner.scan(part, cost, &self.prices[self.span.clone()], self.most, self.line);
        scanner.found.iter_mut().for_each(|found| found.col += self.span.start as u32);
        bound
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

pub(crate) trait Source<P: Scalar>: Sync {
    fn shape(&self) -> [usize; 2];

    /// The mean number of stored entries in a line.
    fn line_length(&self, side: usize) -> usize {
        self.shape()[1 - side]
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

    /// Adds a line's costs to `survey`, then scans it while it is in the cache.
    fn survey_and_scan(&self, query: &Query<'_, P>, survey: &mut Survey, scratch: &mut Scratch<P>) -> P {
        self.entries(query.side, query.line, scratch);
        survey.add_few(scratch.entries.iter().map(|entry| entry.1.real()));
        survey.complete = false;
        query.select(scratch.entries.iter().copied(), &mut scratch.scanner)
    }

    /// Tells the source that the next scans by `side` may see lower prices than earlier ones did.
    fn prices_fell(&self, _side: usize) {}
}

struct Function<'a, T, P> {
    cost: CostFunction<'a, T>,
    shape: [usize; 2],
    scale: Scale<P>,
}

impl<T: Number, P: Scalar> Function<'_, T, P> {
    fn cost(&self, side: usize, line: usize, other: usize) -> P {
        let cost = if side == ROWS { (self.cost)(line, other) } else { (self.cost)(other, line) };
        cost.map_or(P::INFINITY, |cost| self.scale.cost(cost))
    }
}

impl<T: Number, P: Scalar> Source<P> for Function<'_, T, P> {
    fn shape(&self) -> [usize; 2] {
        self.shape
    }

    fn fill(&self, side: usize, line: usize, out: &mut [P], _: &mut Scratch<P>) {
        out.iter_mut().enumerate().for_each(|(other, cost)| *cost = self.cost(side, line, other));
    }

    fn scan(&self, query: &Query<'_, P>, scratch: &mut Scratch<P>) -> P {
        scratch.lines.clear();
        scratch.lines.extend(query.span.clone().map(|other| self.cost(query.side, query.line, other)));
        query.scan(&scratch.lines, |cost| cost, &mut scratch.scanner)
    }

    fn survey_and_scan(&self, query: &Query<'_, P>, survey: &mut Survey, scratch: &mut Scratch<P>) -> P {
        let bound = self.scan(query, scratch);
        survey.add(scratch.scanner.isa, &scratch.lines, P::real);
        bound
    }
}

pub(crate) fn boxed<'a, T: Number, P: Scalar>(costs: &Costs<'a, T>, scale: Scale<P>) -> Box<dyn Source<P> + Send + 'a> {
    match costs.form {
        Form::Dense(matrix) => Box::new(dense::Dense::new(matrix, scale)),
        Form::Sparse(matrix) => Box::new(sparse::Sparse::new(matrix, scale)),
        Form::Function(cost) => Box::new(Function { cost, shape: costs.shape, scale }),
        Form::Points(sets, metric) => Box::new(points::Distances::new(sets, metric, scale)),
    }
}

/// Lends the source of `costs`, without allocating for a dense matrix.
pub(crate) fn with_source<T: Number, P: Scalar, R>(
    costs: &Costs<'_, T>,
    scale: Scale<P>,
    work: impl FnOnce(&dyn Source<P>) -> R,
) -> R {
    match costs.form {
        Form::Dense(matrix) => work(&dense::Dense::new(matrix, scale)),
        _ => work(&*boxed(costs, scale)),
    }
}
