//! A k-d tree that finds the points with the least distance plus price.
//!
//! Each box keeps a lower bound on the prices inside it. Prices only rise between calls of `forget_prices`, so an old
//! bound stays valid, and every search sharpens the bounds of the boxes that it opens. Once searches have read enough to
//! pay for it, each box also gets a [`Tilt`], which is fitted anew at the same pace.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{PoisonError, RwLock};

use bidflow_graph::memory::refill;
use bidflow_graph::{Metric, Points};
use bidflow_internal::probe;
use bidflow_internal::sample::GOLDEN;
use bidflow_internal::width::Scalar;

use super::axes::Axes;
use super::scan::Candidate;
use super::tilt::{Place, Tilt};
use super::{Query, Scratch};
use crate::tuning;

/// The points in a leaf: one for each bit of a mask.
const LEAF: usize = u32::BITS as usize;

#[derive(Default)]
struct Cell {
    low: Place,
    high: Place,
    start: u32,
    end: u32,
    least_price: AtomicU64,
}

impl Cell {
    fn least_price(&self) -> f64 {
        f64::from_bits(self.least_price.load(Ordering::Relaxed))
    }

    fn set_least_price(&self, price: f64) {
        if price != self.least_price() {
            self.least_price.store(price.to_bits(), Ordering::Relaxed);
        }
    }
}

/// Cell 1 is the root, and the children of cell `c` are `2c` and `2c + 1`.
pub(super) struct Tree {
    cells: Vec<Cell>,
    order: Vec<u32>,
    axes: Axes,
    metric: Metric,
    /// One for each cell, or none.
    tilts: RwLock<Vec<Tilt>>,
    /// The leaves that have been read since those were fitted or forgotten.
    leaves_read: AtomicUsize,
}

impl Tree {
    pub(super) fn new(points: &Points<'_>, metric: Metric) -> Self {
        let leaves = points.count().div_ceil(LEAF).next_power_of_two();
        let mut cells: Vec<Cell> = (0..2 * leaves).map(|_| Cell::default()).collect();
        let mut order: Vec<u32> = (0..points.count() as u32).collect();
        cells[1].end = order.len() as u32;
        for index in 1..cells.len() {
            let cell = &mut cells[index];
            let (start, end) = (cell.start, cell.end);
            let members = &mut order[start as usize..end as usize];
            let at = |member: &u32, axis: usize| points.point(*member as usize)[axis];
            for axis in 0..points.dimension() {
                cell.low[axis] = members.iter().map(|member| at(member, axis)).fold(f64::INFINITY, f64::min);
                cell.high[axis] = members.iter().map(|member| at(member, axis)).fold(f64::NEG_INFINITY, f64::max);
            }
            if index < leaves {
                let extent = |axis: usize| cell.high[axis] - cell.low[axis];
                let axis = (0..points.dimension()).fold(0, |a, b| if extent(b) > extent(a) { b } else { a });
                let half = members.len() / 2;
                members.select_nth_unstable_by(half, |a, b| at(a, axis).total_cmp(&at(b, axis)));
                (cells[2 * index].start, cells[2 * index].end) = (start, start + half as u32);
                (cells[2 * index + 1].start, cells[2 * index + 1].end) = (start + half as u32, end);
            }
        }
        let axes = Axes::new(points, order.iter().map(|&index| index as usize), metric);
        let tree = Self { cells, order, axes, metric, tilts: RwLock::default(), leaves_read: 0.into() };
        tree.forget_prices();
        tree
    }

    pub(super) fn forget_prices(&self) {
        self.cells.iter().for_each(|cell| cell.set_least_price(f64::NEG_INFINITY));
        self.tilts.write().unwrap_or_else(PoisonError::into_inner).clear();
    }

    /// The search is not split: the query whose span starts at zero covers all of the `points` that the tree was made of.
    pub(super) fn scan<P: Scalar>(
        &self,
        points: &Points<'_>,
        point: &[f64],
        query: &Query<'_, P>,
        scratch: &mut Scratch<P>,
    ) -> P {
        let Scratch { scanner, distances: least_values, .. } = scratch;
        scanner.found.clear();
        if query.span.start > 0 {
            return P::INFINITY;
        }
        self.fit_if_due(points, query.prices);
        refill(least_values, query.most + 1, f64::INFINITY);
        let tilts = self.tilts.read().unwrap_or_else(PoisonError::into_inner);
        let (found, place) = (&mut scanner.found, padded(point));
        let mut search = Search { tree: self, tilts: &tilts, point, place, query, found, least_values, leaves_read: 0 };
        search.open(1);
        self.leaves_read.fetch_add(search.leaves_read, Ordering::Relaxed);
        search.finish()
    }

    fn fit_if_due<P: Scalar>(&self, points: &Points<'_>, prices: &[P]) {
        // A fit reads every leaf once for each level of the tree.
        let due = tuning::READS_A_FIT.get() * self.cells.len() / 2 * self.cells.len().ilog2() as usize;
        let is_smooth = matches!(self.metric, Metric::Euclidean | Metric::SquaredEuclidean);
        if !is_smooth || self.leaves_read.load(Ordering::Relaxed) < due {
            return;
        }
        probe::mark("sloping bounds");
        self.leaves_read.store(0, Ordering::Relaxed);
        let priced = |&index: &u32| (padded(points.point(index as usize)), prices[index as usize].real());
        let priced: Vec<_> = self.order.iter().map(priced).collect();
        let fit = |cell: &Cell| {
            let centre = std::array::from_fn(|axis| cell.low[axis].midpoint(cell.high[axis]));
            Tilt::fit(self.metric, centre, &priced[cell.start as usize..cell.end as usize])
        };
        let tilts = self.cells.iter().map(fit).collect();
        *self.tilts.write().unwrap_or_else(PoisonError::into_inner) = tilts;
    }
}

fn padded(point: &[f64]) -> Place {
    std::array::from_fn(|axis| point.get(axis).copied().unwrap_or_default())
}

struct Search<'a, P> {
    tree: &'a Tree,
    tilts: &'a [Tilt],
    point: &'a [f64],
    place: Place,
    query: &'a Query<'a, P>,
    /// Each point that was among the best when it was read.
    found: &'a mut Vec<Candidate<P>>,
    /// The least values so far, in order, one more than was asked for.
    least_values: &'a mut [f64],
    leaves_read: usize,
}

impl<P: Scalar> Search<'_, P> {
    /// No value above this is wanted.
    #[inline(always)]
    fn threshold(&self) -> f64 {
        self.least_values[self.query.most]
    }

    #[inline(always)]
    fn lower_bound(&self, index: usize) -> f64 {
        let (cell, metric) = (&self.tree.cells[index], self.tree.metric);
        let nearest: Place =
            std::array::from_fn(|axis| self.place[axis].greater(cell.low[axis]).lesser(cell.high[axis]));
        let distance = match metric {
            Metric::SquaredEuclidean => Metric::SquaredEuclidean.between(&self.place, &nearest),
            _ => metric.between_embedded(self.point, &nearest),
        };
        let level = distance + cell.least_price();
        match self.tilts.get(index) {
            Some(tilt) if level <= self.threshold() => level.greater(tilt.bound(metric, &self.place)),
            _ => level,
        }
    }

    fn open(&mut self, index: usize) {
        let cell = &self.tree.cells[index];
        let Some(children) = self.tree.cells.get(2 * index..2 * index + 2) else { return self.read_leaf(cell) };
        let bounds = [self.lower_bound(2 * index), self.lower_bound(2 * index + 1)];
        let nearer = usize::from(bounds[1] < bounds[0]);
        for child in [nearer, 1 - nearer] {
            if bounds[child] <= self.threshold() && bounds[child] < f64::INFINITY {
                self.open(2 * index + child);
            }
        }
        cell.set_least_price(children[0].least_price().lesser(children[1].least_price()));
    }

    fn read_leaf(&mut self, cell: &Cell) {
        let span = cell.start as usize..cell.end as usize;
        let (mut costs, mut values, cols) = ([0.0; LEAF], [0.0; LEAF], &self.tree.order[span.clone()]);
        self.tree.axes.measure(self.point, span, &mut costs[..cols.len()]);
        let (threshold, mut least_price, mut wanted) = (self.threshold().lesser(f64::MAX), f64::INFINITY, 0u32);
        for (lane, (&col, (value, cost))) in cols.iter().zip(values.iter_mut().zip(&costs)).enumerate() {
            let price = self.query.prices[col as usize].real();
            (least_price, *value) = (least_price.lesser(price), cost + price);
            wanted |= u32::from(*value <= threshold) << lane;
        }
        while wanted != 0 {
            let lane = wanted.trailing_zeros() as usize;
            wanted &= wanted - 1;
            let value = values[lane];
            self.found.push(Candidate { value: P::from_real(value), cost: P::from_real(costs[lane]), col: cols[lane] });
            // An insertion without branches, which would be taken at random.
            let mut before = f64::NEG_INFINITY;
            for least in &mut *self.least_values {
                (*least, before) = (least.lesser(before.greater(value)), *least);
            }
        }
        cell.set_least_price(least_price);
        self.leaves_read += 1;
    }

    /// Keeps as many as were asked for, and returns the least value of the others. Ties go by a hash of the pair, so equal
    /// points spread out and the result does not depend on the order of visits.
    fn finish(self) -> P {
        let (bound, &Query { line, most, .. }) = (P::from_real(self.threshold()), self.query);
        let last = P::from_real(self.least_values[most - 1]);
        self.found.retain(|one| one.value <= last);
        let hash = |one: &Candidate<P>| (one.col ^ line as u32).wrapping_mul(GOLDEN);
        if self.found.len() > most {
            self.found.select_nth_unstable_by_key(most, |one| (one.value == last, hash(one)));
            self.found.truncate(most);
        }
        self.found.sort_unstable_by_key(hash);
        bound
    }
}
