//! How a flow responds to a price, where costs are straight or quadratic: a rising line with knots.

use std::collections::VecDeque;

use crate::Cost;
use crate::pieces::pieces;

/// The flow at a price of zero, and what each unit of price adds.
#[derive(Clone, Copy, Debug, Default)]
struct Line {
    flow: f64,
    rate: f64,
}

/// At its price, the flow jumps and the rate changes.
#[derive(Clone, Copy, Debug)]
struct Knot {
    price: f64,
    jump: f64,
    bend: f64,
}

/// A price and a flow on a response.
#[derive(Clone, Copy, Debug)]
pub(super) struct Corner {
    pub(super) price: f64,
    pub(super) flow: f64,
}

/// Knots hold only changes, so adding a line takes no time, and cutting off an end only that for the knots that go.
#[derive(Debug, Default)]
pub(super) struct Response {
    /// Below all knots, and above them.
    ends: [Line; 2],
    /// In rising order, with prices that lack `shift`.
    knots: VecDeque<Knot>,
    shift: f64,
    /// The knots that have been moved, since the caller last took the count.
    pub(super) work: usize,
}

pub(super) const LOW: usize = 0;
pub(super) const HIGH: usize = 1;

impl Line {
    #[inline]
    fn at(self, price: f64) -> f64 {
        self.flow + self.rate * price
    }

    /// The line beyond a knot: above it if `sign` is 1, and below if it is −1.
    #[inline]
    fn past(self, knot: Knot, sign: f64) -> Self {
        Self { flow: self.flow + sign * (knot.jump - knot.bend * knot.price), rate: self.rate + sign * knot.bend }
    }
}

impl Response {
    pub(super) fn clear(&mut self) {
        self.knots.clear();
        (self.ends, self.shift) = Default::default();
    }

    #[inline]
    pub(super) fn add_flow(&mut self, flow: f64) {
        self.ends.iter_mut().for_each(|line| line.flow += flow);
    }

    /// Adds the response of an arc, whose flow counts with `sign`. Straight pieces are cut off at `reach`.
    #[inline]
    pub(super) fn add_arc(&mut self, cost: &impl Cost, (low, high): (f64, f64), sign: f64, reach: f64) {
        let turned = |low: f64, high: f64| if sign > 0.0 { [low, high] } else { [-high, -low] };
        if let Some(kinks) = cost.straight_between() {
            for piece in pieces(cost, kinks, (low.max(-reach), high.min(reach))) {
                let [low, high] = turned(piece.low, piece.high);
                self.ends[LOW].flow += low;
                self.ends[HIGH].flow += high;
                self.insert(Knot { price: sign * piece.slope, jump: high - low, bend: 0.0 });
            }
            return;
        }
        let idle = 0f64.clamp(low, high);
        let curvature = cost.second_derivative(idle).unwrap_or_default();
        let (slope, rate) = (sign * (cost.right_derivative(idle) - curvature * idle), curvature.recip());
        for (end, (bound, bend)) in turned(low, high).into_iter().zip([rate, -rate]).enumerate() {
            if bound.abs() < reach {
                self.ends[end].flow += bound;
                self.insert(Knot { price: slope + curvature * bound, jump: 0.0, bend });
            } else {
                self.ends[end].flow -= slope * rate;
                self.ends[end].rate += rate;
            }
        }
    }

    fn insert(&mut self, knot: Knot) {
        let price = knot.price - self.shift;
        let place = self.knots.partition_point(|other| other.price <= price);
        self.work += 1 + place.min(self.knots.len() - place) / 4;
        self.knots.insert(place, Knot { price, ..knot });
    }

    /// Adds another, and leaves that with no meaning.
    pub(super) fn absorb(&mut self, other: &mut Self) {
        if other.knots.len() > self.knots.len() {
            std::mem::swap(self, other);
        }
        for (line, added) in self.ends.iter_mut().zip(other.ends) {
            *line = Line { flow: line.flow + added.flow, rate: line.rate + added.rate };
        }
        // The two are merged from the back, as far as the shorter one reaches.
        let mut kept = self.knots.len();
        self.knots.extend(other.knots.iter().copied());
        for (before, knot) in other.knots.iter().enumerate().rev() {
            let price = knot.price + other.shift - self.shift;
            while kept > 0 && self.knots[kept - 1].price > price {
                self.knots[kept + before] = self.knots[kept - 1];
                kept -= 1;
            }
            self.knots[kept + before] = Knot { price, ..*knot };
        }
        self.work += self.knots.len() - kept + std::mem::take(&mut other.work);
    }

    /// Makes each flow need a price that is higher by `amount`.
    #[inline]
    pub(super) fn raise(&mut self, amount: f64) {
        self.shift += amount;
        self.ends.iter_mut().for_each(|line| line.flow -= line.rate * amount);
    }

    /// Keeps the flow from passing `bound` at one end. Returns the price at which it gets there, which is infinite if it
    /// never does.
    #[inline(always)]
    pub(super) fn cut_off(&mut self, end: usize, bound: f64) -> f64 {
        let inwards = if end == LOW { 1.0 } else { -1.0 };
        let is_within = |flow: f64| inwards * (flow - bound) >= 0.0;
        let (mut line, mut passed) = (self.ends[end], -inwards * f64::INFINITY);
        if line.rate <= 0.0 && is_within(line.flow) {
            return passed;
        }
        while let Some(&stored) = if end == LOW { self.knots.front() } else { self.knots.back() } {
            let knot = Knot { price: stored.price + self.shift, ..stored };
            if is_within(line.at(knot.price)) {
                let price = if line.rate > 0.0 { (bound - line.flow) / line.rate } else { knot.price };
                let price =
                    if end == LOW { price.max(passed).min(knot.price) } else { price.min(passed).max(knot.price) };
                return self.end_at(end, bound, Knot { price, jump: 0.0, bend: inwards * line.rate });
            }
            _ = if end == LOW { self.knots.pop_front() } else { self.knots.pop_back() };
            (line, passed) =
                (if self.knots.is_empty() { self.ends[1 - end] } else { line.past(knot, inwards) }, knot.price);
            if is_within(line.at(passed)) {
                let jump = inwards * (line.at(passed) - bound);
                return self.end_at(end, bound, Knot { price: passed, jump, bend: inwards * line.rate });
            }
        }
        if line.rate > 0.0 {
            return self.end_at(
                end,
                bound,
                Knot { price: (bound - line.flow) / line.rate, jump: 0.0, bend: inwards * line.rate },
            );
        }
        // No price is enough. That is rounding, or else the flows will not balance.
        self.ends = [Line { flow: bound, rate: 0.0 }; 2];
        passed
    }

    #[inline]
    fn end_at(&mut self, end: usize, bound: f64, knot: Knot) -> f64 {
        self.ends[end] = Line { flow: bound, rate: 0.0 };
        let stored = Knot { price: knot.price - self.shift, ..knot };
        if end == LOW {
            self.knots.push_front(stored)
        } else {
            self.knots.push_back(stored)
        }
        knot.price
    }

    /// The least and the greatest flow, of which either may be infinite.
    pub(super) fn range(&self) -> [f64; 2] {
        let extreme = |line: Line, far: f64| if line.rate > 0.0 { far } else { line.flow };
        [extreme(self.ends[LOW], f64::NEG_INFINITY), extreme(self.ends[HIGH], f64::INFINITY)]
    }

    /// The price of the only jump, if the flow changes nowhere else.
    pub(super) fn only_step(&self) -> Option<f64> {
        let (first, last) = (self.knots.front()?, self.knots.back()?);
        let is_level = self.ends.iter().all(|line| line.rate == 0.0);
        (is_level && first.price == last.price).then_some(first.price + self.shift)
    }

    /// Lists at least one corner. Both ends must be level.
    pub(super) fn list_corners(&self, corners: &mut Vec<Corner>) {
        let (mut line, [mut flow, most]) = (self.ends[LOW], self.range());
        corners.clear();
        for stored in &self.knots {
            let knot = Knot { price: stored.price + self.shift, ..*stored };
            flow = line.at(knot.price).min(most).max(flow);
            corners.push(Corner { price: knot.price, flow });
            if knot.jump > 0.0 {
                flow = (flow + knot.jump).min(most).max(flow);
                corners.push(Corner { price: knot.price, flow });
            }
            line = line.past(knot, 1.0);
        }
        match corners.last_mut() {
            Some(last) => last.flow = most.max(flow),
            None => corners.push(Corner { price: 0.0, flow }),
        }
    }

    /// Becomes the line through one or more corners, and level beyond them.
    pub(super) fn set_corners(&mut self, corners: &[Corner]) {
        self.clear();
        self.ends = [corners[0], corners[corners.len() - 1]].map(|corner| Line { flow: corner.flow, rate: 0.0 });
        let mut rate = 0.0;
        let mut runs = corners.chunk_by(|one, next| next.price <= one.price).peekable();
        while let Some(run) = runs.next() {
            let (first, last) = (run[0], run[run.len() - 1]);
            let next_rate = runs.peek().map_or(0.0, |next| (next[0].flow - last.flow) / (next[0].price - last.price));
            self.knots.push_back(Knot { price: last.price, jump: last.flow - first.flow, bend: next_rate - rate });
            rate = next_rate;
        }
        self.work += corners.len();
    }
}
