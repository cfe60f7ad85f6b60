//! The vector scan: the few columns of a row with the least cost plus price.

use bidflow_internal::isa::Isa;
use bidflow_internal::width::Scalar;
use bidflow_internal::with_simd;
use fearless_simd::prelude::*;
use fearless_simd::{Simd, i32x16};

/// Columns that are compared side by side.
const LANES: usize = 32;
/// Columns to a group. A group takes one from each eighth of the row: its minimum needs no shuffle, and memory serves
/// eight streams faster than one.
const DEPTH: usize = 8;

/// A column that a scan found.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Candidate<P> {
    /// Cost plus price.
    pub(crate) value: P,
    pub(crate) cost: P,
    pub(crate) col: u32,
}

/// A bit for each lane whose least value is below the threshold, or at it.
#[derive(Clone, Copy, Debug)]
struct Hits {
    below: u32,
    tied: u32,
}

/// Finds shortlists, and owns the space to do it in.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scanner<P> {
    pub(crate) isa: Isa,
    /// The result of the last scan, in no particular order.
    pub(crate) found: Vec<Candidate<P>>,
    group_minima: Vec<[P; LANES]>,
    /// For each block of groups, those that have a column worth taking.
    hits: Vec<Hits>,
}

impl<P: Scalar> Scanner<P> {
    /// Leaves up to `most` best columns in `found`, and returns a bound that no other column's value is below.
    ///
    /// Unless the row has fewer allowed columns, at least the best two are found. `cost` gives `P::INFINITY` for a
    /// forbidden pair. `turn` varies which of many tied columns are taken, so that equal rows spread out.
    pub(crate) fn scan<T: Copy>(
        &mut self,
        row: &[T],
        cost: impl Fn(T) -> P,
        prices: &[P],
        most: usize,
        turn: usize,
    ) -> P {
        let prices = &prices[..row.len()];
        let isa = self.isa;
        // No vector instruction serves wide integers.
        let lanes = if P::INTEGER {
            self.take_minima(row, &cost, prices)
        } else {
            isa.run(
                #[inline(always)]
                || self.take_minima(row, &cost, prices),
            )
        };
        let threshold = self.mark_groups(&lanes, most);
        self.collect(row, &cost, prices, threshold, most, turn);
        self.trim(most, threshold)
    }

    /// Returns a threshold that about `most` columns are within, and marks their groups.
    #[inline(never)]
    fn mark_groups(&mut self, lanes: &[P; LANES], most: usize) -> P {
        let Self { isa, group_minima, hits, .. } = self;
        hits.resize(group_minima.len(), Hits { below: 0, tied: 0 });
        // Some lanes hold several of the best columns, so fewer lanes than columns are enough.
        let rank = (most - most.div_ceil(4)).clamp(2, LANES - 1);
        let threshold = with_simd!(simd => ranked(simd, lanes, rank));
        isa.run(
            #[inline(always)]
            move || {
                for (hits, minima) in hits.iter_mut().zip(&*group_minima) {
                    let (mut below, mut tied) = (0u32, 0u32);
                    for (lane, &least) in minima.iter().enumerate() {
                        below |= u32::from(least < threshold) << lane;
                        tied |= u32::from(least == threshold) << lane;
                    }
                    *hits = Hits { below, tied };
                }
                threshold
            },
        )
    }

    /// The only pass over the whole row. Returns the minimum of each lane.
    #[inline(always)]
    fn take_minima<T: Copy>(&mut self, row: &[T], cost: &impl Fn(T) -> P, prices: &[P]) -> [P; LANES] {
        let blocks = row.len().div_ceil(LANES * DEPTH);
        self.group_minima.resize(blocks, [P::INFINITY; LANES]);
        let ((strips, rest), (price_strips, rest_prices)) = (row.as_chunks::<LANES>(), prices.as_chunks::<LANES>());
        let mut lanes = [P::INFINITY; LANES];
        for (block, group) in self.group_minima.iter_mut().enumerate() {
            let (mut least, mut at) = ([P::INFINITY; LANES], block);
            while let (Some(strip), Some(prices)) = (strips.get(at), price_strips.get(at)) {
                for lane in 0..LANES {
                    least[lane] = least[lane].lesser(cost(strip[lane]) + prices[lane]);
                }
                at += blocks;
            }
            *group = least;
            if at == strips.len() {
                for ((least, &entry), &price) in group.iter_mut().zip(rest).zip(rest_prices) {
                    *least = least.lesser(cost(entry) + price);
                }
            }
            for lane in 0..LANES {
                lanes[lane] = lanes[lane].lesser(group[lane]);
            }
        }
        lanes
    }

    /// Takes every column below the threshold, and columns at it while there is room.
    #[inline]
    fn collect<T: Copy>(
        &mut self,
        row: &[T],
        cost: &impl Fn(T) -> P,
        prices: &[P],
        threshold: P,
        most: usize,
        turn: usize,
    ) {
        self.found.clear();
        let mut ties_left = if threshold.is_unlimited() { 0 } else { most };
        let blocks = self.group_minima.len();
        let first = turn % blocks.max(1);
        let twist = (turn / blocks.max(1) % LANES) as u32;
        for block in (first..blocks).chain(0..first) {
            let Hits { below, tied } = self.hits[block];
            let mut hits = (below | if ties_left > 0 { tied } else { 0 }).rotate_right(twist);
            while hits != 0 {
                let lane = (hits.trailing_zeros() + twist) as usize % LANES;
                hits &= hits - 1;
                let (start, stride) = (block * LANES + lane, blocks * LANES);
                let mut members = 0u32;
                for depth in 0..DEPTH {
                    let col = start + depth * stride;
                    members |= u32::from(col < row.len() && cost(row[col]) + prices[col] <= threshold) << depth;
                }
                while members != 0 {
                    let col = start + members.trailing_zeros() as usize * stride;
                    members &= members - 1;
                    let cost = cost(row[col]);
                    let value = cost + prices[col];
                    if !value.is_unlimited() && (value < threshold || ties_left > 0) {
                        ties_left -= usize::from(value == threshold);
                        self.found.push(Candidate { value, cost, col: col as u32 });
                    }
                }
            }
        }
    }

    /// Cuts `found` down to its best `most`, and lowers `bound` to the best value that was cut.
    pub(crate) fn trim(&mut self, most: usize, bound: P) -> P {
        if self.found.len() <= most {
            return bound;
        }
        let order =
            |a: &Candidate<P>, b: &Candidate<P>| a.value.partial_cmp(&b.value).unwrap_or(std::cmp::Ordering::Equal);
        let cut = self.found.select_nth_unstable_by(most, order).1.value;
        self.found.truncate(most);
        bound.lesser(cut)
    }
}

/// The value that would stand at `rank` if the lanes were sorted, or one a little above it. Counting needs no branch, unlike
/// sorting, and the leading bits of each lane's lead over the least are enough for it.
#[inline(always)]
fn ranked<S: Simd, P: Scalar>(simd: S, lanes: &[P; LANES], rank: usize) -> P {
    let least = fold_lanes(*lanes, P::lesser);
    let mut keys = [0; LANES];
    for lane in 0..LANES {
        keys[lane] = ((lanes[lane].real() - least.real()).abs().to_bits() >> u32::BITS) as i32;
    }
    let (zero, one) = (i32x16::splat(simd, 0), i32x16::splat(simd, 1));
    let mut kept = [least; LANES];
    for (half, &own) in keys.as_chunks::<16>().0.iter().enumerate() {
        let (own, mut below) = (i32x16::load_array(simd, own), zero);
        for &other in &keys {
            below += own.simd_gt(other).select(one, zero);
        }
        for (lane, below) in (16 * half..).zip(<[i32; 16]>::from(below)) {
            kept[lane] = std::hint::select_unpredictable(below <= rank as i32, lanes[lane], least);
        }
    }
    fold_lanes(kept, P::greater)
}

/// Combines the lanes pairwise, which keeps the chain of dependent steps short.
#[inline(always)]
pub(crate) fn fold_lanes<P: Copy, const N: usize>(mut lanes: [P; N], combine: impl Fn(P, P) -> P) -> P {
    let mut width = N;
    while width > 1 {
        width /= 2;
        for lane in 0..width {
            lanes[lane] = combine(lanes[lane], lanes[lane + width]);
        }
    }
    lanes[0]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check<T: Copy, P: Scalar>(row: &[T], cost: impl Fn(T) -> P + Copy, prices: &[P], most: usize) {
        let value = |col: usize| cost(row[col]) + prices[col];
        let mut sorted: Vec<P> = (0..row.len()).map(value).filter(|value| !value.is_unlimited()).collect();
        sorted.sort_by(|a, b| a.partial_cmp(b).unwrap());
        for isa in Isa::available() {
            let mut scanner = Scanner { isa, ..Scanner::default() };
            let bound = scanner.scan(row, cost, prices, most, row.len() * 7);
            let mut found = scanner.found;
            found.sort_by(|a, b| a.value.partial_cmp(&b.value).unwrap());
            assert!((sorted.len().min(2)..=most).contains(&found.len()), "{isa:?}");
            assert_eq!(found.iter().map(|one| one.value).collect::<Vec<_>>(), sorted[..found.len()], "{isa:?}");
            assert!(found.iter().all(|one| one.value == value(one.col as usize) && one.value <= bound));
            assert!(sorted.get(found.len()).is_none_or(|&next| bound <= next), "{isa:?}");
        }
    }

    #[test]
    fn every_instruction_set_agrees_with_sorting() {
        let mut state = 1u64;
        let mut next = |range: u64| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            ((state >> 33) % range) as i64
        };
        for len in (0..70).chain([255, 256, 257, 1000, 2049]) {
            for range in [1, 3, 1_000_000] {
                let row: Vec<i64> = (0..len).map(|_| next(range)).collect();
                let prices: Vec<i64> = (0..len).map(|_| next(range)).collect();
                let real: Vec<f64> = prices.iter().map(|&price| price as f64).collect();
                let wide: Vec<i128> = prices.iter().map(|&price| price.into()).collect();
                check(&row, |entry| entry as f64, &real, 16);
                check(&row, |entry| if entry % 3 == 1 { f64::INFINITY } else { -entry as f64 }, &real, 4);
                check(&row, |entry| if entry % 2 == 1 { i128::INFINITY } else { entry.into() }, &wide, 40);
            }
        }
    }
}
