//! A k-d tree that finds the points with the least distance plus price.
//!
//! Each box keeps a lower bound on the prices inside it. Prices only rise between calls of `forget_prices`, so an old
//! bound stays valid, and every search sharpens the bounds of the boxes that it opens.

use std::sync::atomic::{AtomicU64, Ordering};

use bidflow_graph::{Metric, Points};
use bidflow_internal::sample::GOLDEN;
use bidflow_internal::width::Scalar;

use super::Query;
use super::axes::Axes;
use super::scan::{Candidate, Scanner};
use crate::tuning::{KD_LEAF as LEAF, MOST_INDEXED_DIMENSIONS as DIMENSIONS};

#[derive(Default)]
struct Cell {
    low: [f64; DIMENSIONS],
    high: [f64; DIMENSIONS],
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
        let tree = Self { cells, order, axes, metric };
        tree.forget_prices();
        tree
    }

    pub(super) fn forget_prices(&self) {
        self.cells.iter().for_each(|cell| cell.set_least_price(f64::NEG_INFINITY));
    }

    /// The search is not split: the query whose span starts at zero covers all points.
    pub(super) fn scan<P: Scalar>(&self, point: &[f64], query: &Query<'_, P>, scanner: &mut Scanner<P>) -> P {
        scanner.found.clear();
        if query.span.start > 0 {
            return P::INFINITY;
        }
        let mut search = Search { tree: self, point, query, found: &mut scanner.found, threshold: f64::INFINITY };
        search.open(1);
        let extra = if scanner.found.len() > query.most { scanner.found.pop() } else { None };
        extra.map_or(P::INFINITY, |first_left_out| first_left_out.value)
    }
}

struct Search<'a, P> {
    tree: &'a Tree,
    point: &'a [f64],
    query: &'a Query<'a, P>,
    /// The best so far, in order, one more than was asked for.
    found: &'a mut Vec<Candidate<P>>,
    threshold: f64,
}

impl<P: Scalar> Search<'_, P> {
    fn lower_bound(&self, cell: &Cell) -> f64 {
        let mut nearest = [0.0; DIMENSIONS];
        for (axis, &x) in self.point.iter().enumerate() {
            nearest[axis] = x.greater(cell.low[axis]).lesser(cell.high[axis]);
        }
        self.tree.metric.between_embedded(self.point, &nearest) + cell.least_price()
    }

    fn open(&mut self, index: usize) {
        let cell = &self.tree.cells[index];
        let Some(children) = self.tree.cells.get(2 * index..2 * index + 2) else { return self.read_leaf(cell) };
        let bounds = [self.lower_bound(&children[0]), self.lower_bound(&children[1])];
        let nearer = usize::from(bounds[1] < bounds[0]);
        for child in [nearer, 1 - nearer] {
            if bounds[child] <= self.threshold {
                self.open(2 * index + child);
            }
        }
        cell.set_least_price(children[0].least_price().lesser(children[1].least_price()));
    }

    fn read_leaf(&mut self, cell: &Cell) {
        let span = cell.start as usize..cell.end as usize;
        let mut costs = [0.0; LEAF];
        self.tree.axes.measure(self.point, span.clone(), &mut costs[..span.len()]);
        let mut least_price = f64::INFINITY;
        for (&col, cost) in self.tree.order[span].iter().zip(costs) {
            let price = self.query.prices[col as usize].real();
            least_price = least_price.lesser(price);
            if cost + price <= self.threshold {
                self.keep(Candidate { value: P::from_real(cost + price), cost: P::from_real(cost), col });
            }
        }
        cell.set_least_price(least_price);
    }

    /// Ties go by a hash of the pair, so equal points spread out and the result does not depend on the order of visits.
    fn keep(&mut self, new: Candidate<P>) {
        let rank = |one: &Candidate<P>| (one.value, (one.col ^ self.query.line as u32).wrapping_mul(GOLDEN));
        let mut place = self.found.len();
        self.found.push(new);
        while place > 0 && rank(&new) < rank(&self.found[place - 1]) {
            self.found[place] = self.found[place - 1];
            place -= 1;
        }
        self.found[place] = new;
        self.found.truncate(self.query.most + 1);
        if let Some(last) = self.found.get(self.query.most) {
            self.threshold = last.value.real();
        }
    }
}
