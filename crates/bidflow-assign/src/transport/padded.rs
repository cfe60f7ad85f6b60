//! Views of the costs.

use bidflow_internal::Monitor;
use bidflow_internal::width::Scalar;
use bidflow_price::Stop;

use crate::costs::{Access, Candidate, Query, Scratch, Source, Survey};
use crate::transport::tuning;

/// The costs with a last, extra line on one side or both. Its pairs are free, except that two extra lines cannot pair.
pub(super) struct Padded<'a, P> {
    pub(super) inner: &'a dyn Source<P>,
    pub(super) shape: [usize; 2],
}

impl<P: Scalar> Padded<'_, P> {
    fn padded_scan(
        &self,
        query: &Query<'_, P>,
        scratch: &mut Scratch<P>,
        scan: impl FnOnce(&Query<'_, P>, &mut Scratch<P>) -> P,
    ) -> P {
        let (lines, partners) = (self.inner.shape()[query.side], self.inner.shape()[1 - query.side]);
        if query.line == lines {
            return query.select((0..partners as u32).map(|partner| (partner, P::zero())), &mut scratch.scanner);
        }
        let bound = scan(&Query::new(query.side, query.line, &query.prices[..partners], query.most), scratch);
        let extra = query.prices.get(partners).filter(|price| !price.is_unlimited());
        scratch.scanner.found.extend(extra.map(|&value| Candidate { value, cost: P::zero(), col: partners as u32 }));
        scratch.scanner.trim(query.most, bound)
    }
}

impl<P: Scalar> Source<P> for Padded<'_, P> {
    fn shape(&self) -> [usize; 2] {
        self.shape
    }

    fn is_indexed(&self, side: usize) -> bool {
        self.inner.is_indexed(side)
    }

    fn line_length(&self, side: usize) -> usize {
        self.inner.line_length(side) + 1
    }

    fn access(&self, side: usize) -> Access {
        self.inner.access(side)
    }

    fn cost(&self, side: usize, line: usize, other: usize) -> P {
        match (line < self.inner.shape()[side], other < self.inner.shape()[1 - side]) {
            (true, true) => self.inner.cost(side, line, other),
            (false, false) => P::INFINITY,
            _ => P::zero(),
        }
    }

    fn fill(&self, side: usize, line: usize, out: &mut [P], scratch: &mut Scratch<P>) {
        let (own, extra) = out.split_at_mut(self.inner.shape()[1 - side]);
        let is_extra = line == self.inner.shape()[side];
        if is_extra {
            own.fill(P::zero())
        } else {
            self.inner.fill(side, line, own, scratch)
        }
        extra.fill(if is_extra { P::INFINITY } else { P::zero() });
    }

    fn survey(&self, side: usize, monitor: &mut Monitor) -> Result<Survey, Stop> {
        self.inner.survey(side, monitor)
    }

    fn longest_list(&self, _: usize) -> usize {
        tuning::short_shortlist()
    }

    fn entries(&self, side: usize, line: usize, scratch: &mut Scratch<P>) {
        let partners = self.inner.shape()[1 - side] as u32;
        let free = if line < self.inner.shape()[side] {
            self.inner.entries(side, line, scratch);
            partners..self.shape[1 - side] as u32
        } else {
            scratch.entries.clear();
            0..partners
        };
        scratch.entries.extend(free.map(|partner| (partner, P::zero())));
    }

    fn scan(&self, query: &Query<'_, P>, scratch: &mut Scratch<P>) -> P {
        self.padded_scan(query, scratch, |query, scratch| self.inner.scan(query, scratch))
    }

    fn survey_and_scan(&self, query: &Query<'_, P>, survey: &mut Survey, scratch: &mut Scratch<P>) -> P {
        self.padded_scan(query, scratch, |query, scratch| self.inner.survey_and_scan(query, survey, scratch))
    }

    fn prices_fell(&self, side: usize) {
        self.inner.prices_fell(side);
    }
}

/// The allowed pairs, all free: the problem of feasibility alone.
pub(super) struct Pattern<'a, P>(pub(super) &'a dyn Source<P>);

impl<P: Scalar> Source<P> for Pattern<'_, P> {
    fn shape(&self) -> [usize; 2] {
        self.0.shape()
    }

    fn line_length(&self, side: usize) -> usize {
        self.0.line_length(side)
    }

    fn entries(&self, side: usize, line: usize, scratch: &mut Scratch<P>) {
        self.0.entries(side, line, scratch);
        scratch.entries.iter_mut().for_each(|entry| entry.1 = P::zero());
    }
}
