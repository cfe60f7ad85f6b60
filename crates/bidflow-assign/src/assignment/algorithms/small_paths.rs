//! Small problems: shortest augmenting paths on a dense copy, each step one vector pass over a line.
//!
//! At tracking sizes the set-up of shortlists would outweigh the solve. Anything unusual (an invalid cost, no full
//! matching, huge numbers) is left to the general methods.
//!
//! The method is that of Ahuja, Magnanti and Orlin, *Network Flows*, §12.4, and takes O(n³).

use bidflow_graph::{Layout, Number, Total};
use bidflow_internal::{NONE, probe, with_simd};
use bidflow_price::Status;
use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8};
use num_traits::Zero;

use crate::assignment::{Problem, Rule, Solution, tuning};
use crate::costs::{COLS, Form, ROWS};
use crate::precision::{EXACT_IN_F64, INFLATED, SAFE_FLOAT};

const LANES: usize = 8;
const INFINITY: f64 = f64::INFINITY;

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
struct Lanes([f64; LANES]);

#[inline(always)]
fn at(vectors: &[Lanes], slot: usize) -> f64 {
    vectors[slot / LANES].0[slot % LANES]
}

#[inline(always)]
fn load<S: Simd>(simd: S, lanes: &Lanes) -> f64x8<S> {
    f64x8::load_array_ref(simd, &lanes.0)
}

/// A line of the smaller side.
#[derive(Clone, Copy, Debug)]
struct Line {
    mate: u32,
    /// Cost plus price of its pair, or its reserve if it stays unmatched.
    value: f64,
    /// The value at which it would rather stay unmatched.
    reserve: f64,
}

impl Line {
    #[inline(always)]
    fn is_unsettled(&self) -> bool {
        self.mate == NONE && self.value < self.reserve
    }
}

/// A line that a search has reached. Its pairs lie at a distance of cost + price + `shift`.
#[derive(Clone, Copy, Debug)]
struct Step {
    line: u32,
    distance: f64,
    shift: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Small {
    /// Each line's costs, then the partners' prices, and two vectors of working space; padded with infinity.
    table: Vec<Lanes>,
    lines: Vec<Line>,
    /// Each partner's line, and the step at which the last search reached that line.
    holders: Vec<(u32, u32)>,
    /// A bit for each unmatched partner.
    free: Vec<u64>,
    steps: Vec<Step>,
    scans: u64,
    budget: f64,
}

/// Why the general methods have to take the problem.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Failure {
    Unusual,
    LongPaths,
}

impl Small {
    /// Gives up once the paths to come seem to need more than `patience` scans for each line, or those so far have taken
    /// twice as many.
    pub(crate) fn solve<T: Number>(
        &mut self,
        problem: &Problem<'_, T>,
        patience: f64,
        solution: &mut Solution<T>,
    ) -> Result<(), Failure> {
        probe::mark("small");
        let [rows, cols] = problem.costs.shape;
        let by_columns = matches!(problem.costs.form, Form::Dense(matrix) if matrix.layout() == Layout::ColumnMajor);
        let side = usize::from(cols < rows || (cols == rows && by_columns));
        let (count, partners) = (rows.min(cols), rows.max(cols));
        let vectors = partners.div_ceil(LANES);
        let limit = if T::INTEGER { EXACT_IN_F64 } else { SAFE_FLOAT };
        self.table.resize((count + 3) * vectors, Lanes::default());

        with_simd!(simd => self.fill(simd, problem, side, vectors));
        let square = rows == cols && problem.rule == Rule::SmallerSide;
        self.budget = patience * count as f64;
        self.run(partners, square, limit)?;
        self.report(problem, side, vectors, limit, solution).ok_or(Failure::Unusual)
    }

    /// The lines that the last solve has read.
    pub(crate) fn scans(&self) -> u64 {
        self.scans + self.lines.len() as u64
    }

    #[inline(always)]
    fn fill<S: Simd, T: Number>(&mut self, simd: S, problem: &Problem<'_, T>, side: usize, vectors: usize) {
        let (costs, sign) = (&problem.costs, if problem.maximize { -1.0 } else { 1.0 });
        let (count, partners) = (costs.shape[side], costs.shape[1 - side]);
        let (table, prices) = self.table.split_at_mut(count * vectors);
        let lines = table.chunks_exact_mut(vectors).enumerate();
        match costs.form {
            Form::Dense(matrix) if matrix.forbidden_marker().is_none() => {
                let (entries, along) = (matrix.entries(), (matrix.layout() == Layout::RowMajor) == (side == ROWS));
                let (line_stride, stride) = if along { (partners, 1) } else { (1, count) };
                for (line, out) in lines {
                    let (entries, mut done) = (&entries[line * line_stride..], 0);
                    for strip in entries[..if along { partners } else { 0 }].as_chunks::<LANES>().0 {
                        (f64x8::load_array(simd, strip.map(T::real)) * sign).store_array(&mut out[done].0);
                        done += 1;
                    }
                    for (vector, out) in out.iter_mut().enumerate().skip(done) {
                        *out = Lanes([INFINITY; LANES]);
                        for (cost, partner) in out.0.iter_mut().zip(vector * LANES..partners) {
                            *cost = sign * entries[partner * stride].real();
                        }
                    }
                }
            }
            _ => {
                table.fill(Lanes([INFINITY; LANES]));
                for row in 0..costs.rows() {
                    for (col, cost) in costs.allowed(row, problem.maximize) {
                        let (line, partner) = if side == ROWS { (row, col) } else { (col, row) };
                        let (known, cost) =
                            (&mut table[line * vectors + partner / LANES].0[partner % LANES], sign * cost.real());
                        *known = if cost < *known || cost.is_nan() { cost } else { *known };
                    }
                }
            }
        }
        let unmatched = |side: usize, line: usize| problem.unmatched_cost(side, line).map(|cost| sign * cost.real());
        prices[..vectors].fill(Lanes::default());
        for partner in 0..if problem.rule == Rule::SmallerSide { 0 } else { partners } {
            prices[partner / LANES].0[partner % LANES] = -unmatched(1 - side, partner).unwrap_or_default();
        }
        self.lines.clear();
        self.lines.extend((0..count).map(|line| Line {
            mate: NONE,
            value: 0.0,
            reserve: unmatched(side, line).unwrap_or(INFINITY),
        }));
    }

    fn run(&mut self, partners: usize, square: bool, limit: f64) -> Result<(), Failure> {
        self.holders.clear();
        self.holders.resize(partners, (NONE, 0));
        self.free.clear();
        self.free.resize(partners.div_ceil(64), u64::MAX);
        self.scans = 0;
        // Fixed lengths let the shortest lines stay in registers.
        with_simd!(simd => match partners.div_ceil(LANES) {
            1 => self.match_all(simd, 1, square, limit),
            2 => self.match_all(simd, 2, square, limit),
            4 => self.match_all(simd, 4, square, limit),
            vectors => self.match_all(simd, vectors, square, limit),
        })
    }

    #[inline(always)]
    fn match_all<S: Simd>(&mut self, simd: S, vectors: usize, square: bool, limit: f64) -> Result<(), Failure> {
        let Self { table, lines, holders, free, steps, scans, budget } = self;
        let (table, rest) = table.split_at_mut(lines.len() * vectors);
        let (prices, rest) = rest.split_at_mut(vectors);
        let (open, distances) = rest.split_at_mut(vectors);
        let mut search = Search {
            simd,
            vectors,
            table,
            prices,
            open,
            distances: &mut distances[..vectors],
            lines,
            holders,
            free,
            steps,
        };
        if !search.reduce_partners(square, limit) {
            return Err(Failure::Unusual);
        }
        let (count, mut left, mut recent_steps) = (search.lines.len(), 0, 0.0);
        for line in 0..count {
            search.take_best_if_free(line);
            left += usize::from(search.lines[line].is_unsettled());
        }
        for line in 0..count {
            if search.lines[line].is_unsettled() {
                if left as f64 * recent_steps > *budget || *scans as f64 > 2.0 * *budget {
                    return Err(Failure::LongPaths);
                } else if !search.augment(line) {
                    return Err(Failure::Unusual);
                }
                (*scans, left) = (*scans + search.steps.len() as u64, left - 1);
                recent_steps += (search.steps.len() as f64 - recent_steps) / tuning::RECENT_SEARCHES;
            }
        }
        // Only a line with no allowed pair is left without a finite value.
        if search.lines.iter().all(|line| line.value.abs() < limit) { Ok(()) } else { Err(Failure::Unusual) }
    }

    fn report<T: Number>(
        &self,
        problem: &Problem<'_, T>,
        side: usize,
        vectors: usize,
        limit: f64,
        solution: &mut Solution<T>,
    ) -> Option<()> {
        let sign = if problem.maximize { -1.0 } else { 1.0 };
        let (table, prices) = self.table.split_at(self.lines.len() * vectors);
        let prices = (0..self.holders.len()).map(|partner| at(prices, partner));
        prices.clone().all(|price| price.abs() < limit).then_some(())?;
        let user = |value: f64| T::Total::from_real(sign * value + 0.0);
        let Solution { row_prices, col_prices, col_of_row, .. } = solution;
        let (ours, theirs) = if side == ROWS { (row_prices, col_prices) } else { (col_prices, row_prices) };
        ours.clear();
        ours.extend(self.lines.iter().map(|line| user(line.value)));
        theirs.clear();
        theirs.extend(prices.map(|price| user(-price)));
        let index = |mate: u32| (mate != NONE).then_some(mate as usize);
        col_of_row.clear();
        match side {
            COLS => col_of_row.extend(self.holders.iter().map(|holder| index(holder.0))),
            _ => col_of_row.extend(self.lines.iter().map(|line| index(line.mate))),
        }
        // The prices bound the matched costs, so integers add up exactly.
        let paid = self
            .lines
            .iter()
            .enumerate()
            .filter_map(|(line, state)| Some(at(&table[line * vectors..], index(state.mate)?)));
        if !T::INTEGER && problem.rule != Rule::SmallerSide {
            // The partners' prices start from their unmatched costs, which may be huge and unused.
            let start =
                |partner: usize| problem.unmatched_cost(1 - side, partner).map_or(0.0, |cost| cost.real().abs());
            let partners = 0..self.holders.len();
            let singles = partners.clone().filter(|&partner| self.holders[partner].0 == NONE).map(start);
            let relevant = paid.clone().chain(singles).fold(0.0, |most, cost| cost.abs().max(most));
            partners.map(start).all(|start| start <= INFLATED * relevant).then_some(())?;
        }
        solution.objective = paid.fold(Zero::zero(), |sum: T::Total, cost| sum + user(cost));
        (solution.status, solution.gap) = (Status::Optimal, Zero::zero());
        solution.crowded_rows.clear();
        Some(())
    }
}

struct Search<'a, S> {
    simd: S,
    vectors: usize,
    table: &'a [Lanes],
    prices: &'a mut [Lanes],
    /// The prices, with infinity for the partners that this search has passed.
    open: &'a mut [Lanes],
    distances: &'a mut [Lanes],
    lines: &'a mut [Line],
    holders: &'a mut [(u32, u32)],
    free: &'a mut [u64],
    steps: &'a mut Vec<Step>,
}

impl<S: Simd> Search<'_, S> {
    /// Checks the costs. If every partner will be matched, prices each so that its cheapest pair is worth zero.
    #[inline(always)]
    fn reduce_partners(&mut self, square: bool, limit: f64) -> bool {
        let simd = self.simd;
        let mut valid = mask64x8::splat(simd, true);
        for vector in 0..self.vectors {
            let mut least = f64x8::splat(simd, INFINITY);
            for costs in self.table.chunks_exact(self.vectors) {
                valid &= load(simd, &costs[vector]).simd_gt(-limit);
                least = least.min(load(simd, &costs[vector]));
            }
            if square {
                least.simd_lt(limit).select(-least, f64x8::splat(simd, 0.0)).store_array(&mut self.prices[vector].0);
            }
        }
        valid.all_true()
    }

    /// The partner at distance `least`, and whether it is free. A free one wins a tie.
    #[inline(always)]
    fn nearest(&self, least: f64) -> (usize, bool) {
        let mut any = 0;
        for word in 0..self.vectors.div_ceil(8) {
            let mut bits = 0;
            for vector in 8 * word..self.vectors.min(8 * word + 8) {
                bits |= load(self.simd, &self.distances[vector]).simd_eq(least).to_bitmask() << (vector % 8 * LANES);
            }
            if bits & self.free[word] != 0 {
                return (64 * word + (bits & self.free[word]).trailing_zeros() as usize, true);
            }
            any = std::hint::select_unpredictable(bits != 0, 64 * word + bits.trailing_zeros() as usize, any);
        }
        (any, false)
    }

    /// Starts the distances from a line's values, and returns the least.
    #[inline(always)]
    fn begin(&mut self, line: usize) -> f64 {
        let (simd, costs) = (self.simd, &self.table[line * self.vectors..][..self.vectors]);
        let mut least = f64x8::splat(simd, INFINITY);
        for vector in 0..self.vectors {
            let values = load(simd, &costs[vector]) + load(simd, &self.prices[vector]);
            values.store_array(&mut self.distances[vector].0);
            least = least.min(values);
        }
        least.reduce_min()
    }

    /// Passes `partner`, offers the pairs of its line, and returns the least distance that is left.
    #[inline(always)]
    fn relax(&mut self, partner: usize, step: Step) -> f64 {
        let (simd, costs) = (self.simd, &self.table[step.line as usize * self.vectors..][..self.vectors]);
        let (passed, infinity) = (mask64x8::from_bitmask(simd, 1 << (partner % LANES)), f64x8::splat(simd, INFINITY));
        for lanes in [&mut self.open[partner / LANES], &mut self.distances[partner / LANES]] {
            passed.select(infinity, load(simd, lanes)).store_array(&mut lanes.0);
        }
        let mut least = infinity;
        for vector in 0..self.vectors {
            let offered = load(simd, &costs[vector]) + load(simd, &self.open[vector]) + step.shift;
            let distances = offered.min(load(simd, &self.distances[vector]));
            distances.store_array(&mut self.distances[vector].0);
            least = least.min(distances);
        }
        least.reduce_min()
    }

    #[inline(always)]
    fn take_best_if_free(&mut self, line: usize) {
        let least = self.begin(line);
        let (partner, free) = self.nearest(least);
        let state = &mut self.lines[line];
        state.value = least.min(state.reserve);
        if free && least < state.reserve {
            (state.mate, self.holders[partner].0) = (partner as u32, line as u32);
            self.free[partner / 64] &= !(1 << (partner % 64));
        }
    }

    /// Dijkstra's method from `start`. A path ends at a free partner, or with a line that falls to its reserve.
    #[inline(always)]
    fn augment(&mut self, start: usize) -> bool {
        self.open[..self.vectors].copy_from_slice(&self.prices[..self.vectors]);
        self.steps.clear();
        self.steps.push(Step { line: start as u32, distance: 0.0, shift: 0.0 });
        let (mut length, mut leaver) = (self.lines[start].reserve, 0);
        let mut least = self.begin(start);
        while least < length {
            let (partner, free) = self.nearest(least);
            self.holders[partner].1 = self.steps.len() as u32;
            if free {
                self.free[partner / 64] &= !(1 << (partner % 64));
                self.finish(least, partner as u32);
                return true;
            }
            let line = self.holders[partner].0;
            let Line { value, reserve, .. } = self.lines[line as usize];
            let step = Step { line, distance: least, shift: least - value };
            if reserve + step.shift < length {
                (length, leaver) = (reserve + step.shift, self.steps.len());
            }
            self.steps.push(step);
            least = self.relax(partner, step);
        }
        if length < INFINITY {
            let leaver = self.steps[leaver].line as usize;
            self.finish(length, self.lines[leaver].mate);
            (self.lines[leaver].mate, self.lines[leaver].value) = (NONE, self.lines[leaver].reserve);
        }
        length < INFINITY
    }

    /// Raises the prices of the partners passed, and shifts the path that ends at `partner`.
    #[inline(always)]
    fn finish(&mut self, length: f64, mut partner: u32) {
        for step in &self.steps[1..] {
            let (line, rise) = (&mut self.lines[step.line as usize], (length - step.distance).max(0.0));
            self.prices[line.mate as usize / LANES].0[line.mate as usize % LANES] += rise;
            line.value += rise;
        }
        // Finding each parent again is cheaper than keeping the parents of all partners up to date.
        while partner != NONE {
            let slot = partner as usize;
            let cost = |line: u32| at(self.table, line as usize * self.vectors * LANES + slot);
            let (mut best, mut parent) = (INFINITY, 0);
            for step in &self.steps[..self.holders[slot].1 as usize] {
                let distance = cost(step.line) + step.shift;
                parent = std::hint::select_unpredictable(distance < best, step.line, parent);
                best = if distance < best { distance } else { best };
            }
            let line = &mut self.lines[parent as usize];
            line.value = cost(parent) + at(self.prices, slot);
            self.holders[slot].0 = parent;
            partner = std::mem::replace(&mut line.mate, partner);
        }
    }
}
