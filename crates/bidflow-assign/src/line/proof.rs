//! Prices for the columns, and the check that they prove a matching optimal.

use std::collections::VecDeque;
use std::ops::Range;

use bidflow_graph::VerifyError;

use super::points::Line;

fn counts(line: &Line, pairs: &[(usize, usize)]) -> Vec<usize> {
    let mut counts = vec![0; line.rows.len()];
    pairs.iter().for_each(|&(row, _)| counts[row] += 1);
    counts
}

/// The least prices at which no slot wants another matched column. Distances on a line have the Monge property, so only
/// neighbours in the order need a look, and one sweep each way settles them.
pub(super) fn prices(line: &Line, pairs: &[(usize, usize)]) -> Vec<i128> {
    let mut prices = vec![0; line.cols.len()];
    let deter = |prices: &mut [i128], row: usize, value: i128, col: usize| {
        if line.rows[row].window.contains(&col) {
            prices[col] = prices[col].max(value - line.distance(row, col));
        }
    };
    let mut rank = 0;
    for (row, count) in counts(line, pairs).into_iter().enumerate() {
        rank += count;
        if count < line.each {
            let neighbours = &pairs[rank.saturating_sub(1)..pairs.len().min(rank + 1)];
            neighbours.iter().for_each(|&(_, col)| deter(&mut prices, row, line.reward(count), col));
        }
    }
    let forward = pairs.windows(2).map(|both| (both[0], both[1].1));
    let backward = pairs.windows(2).rev().map(|both| (both[1], both[0].1));
    for ((row, own), other) in forward.chain(backward) {
        let value = line.distance(row, own) + prices[own];
        deter(&mut prices, row, value, other);
    }
    prices
}

/// The least of some values over ranges whose ends never fall.
struct SlidingLeast {
    values: Vec<i128>,
    /// Places whose values rise, each the least from there to the end of the last range.
    candidates: VecDeque<usize>,
    end: usize,
}

impl SlidingLeast {
    fn new(values: impl Iterator<Item = i128>) -> Self {
        Self { values: values.collect(), candidates: VecDeque::new(), end: 0 }
    }

    fn over(&mut self, range: Range<usize>) -> Option<i128> {
        for place in std::mem::replace(&mut self.end, range.end)..range.end {
            while self.candidates.pop_back_if(|last| self.values[*last] >= self.values[place]).is_some() {}
            self.candidates.push_back(place);
        }
        while self.candidates.pop_front_if(|first| *first < range.start).is_some() {}
        self.candidates.front().map(|&place| self.values[place])
    }
}

/// At any prices from zero up, no matching gains more than their sum and each slot's best profit. This one must gain that.
pub(super) fn check(line: &Line, pairs: &[(usize, usize)], prices: &[i128]) -> Result<(), VerifyError> {
    let is_allowed = pairs.iter().all(|(row, col)| line.rows[*row].window.contains(col));
    let is_feasible = is_allowed && pairs.is_sorted_by(|one, next| one.1 < next.1);
    let mut gain = -pairs.iter().map(|&(row, col)| line.distance(row, col)).sum::<i128>();
    let mut bound: i128 = prices.iter().sum();
    let mut below = SlidingLeast::new(prices.iter().zip(&line.cols).map(|(price, score)| price - score));
    let mut above = SlidingLeast::new(prices.iter().zip(&line.cols).map(|(price, score)| price + score));
    let (mut middle, mut is_within_slots) = (0, true);
    for (row, count) in line.rows.iter().zip(counts(line, pairs)) {
        middle += line.cols[middle..].iter().take_while(|&&score| score < row.score).count();
        let (Range { start, end }, score) = (row.window.clone(), row.score);
        let split = middle.clamp(start, end);
        let offers =
            [below.over(start..split).map(|least| least + score), above.over(split..end).map(|least| least - score)];
        let profit = |slot: usize| offers.iter().flatten().map(|offer| line.reward(slot) - offer).fold(0, i128::max);
        bound += line.each.min(1) as i128 * profit(0) + line.each.saturating_sub(1) as i128 * profit(1);
        gain += (0..count).map(|slot| line.reward(slot)).sum::<i128>();
        is_within_slots &= count <= line.each;
    }
    if is_feasible && is_within_slots && prices.iter().all(|&price| price >= 0) && gain == bound {
        return Ok(());
    }
    Err(VerifyError::Proof("the prices leave room for a better matching".into()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_optimal_matching_passes() {
        let line = Line::new(&[0.0, 1.0], &[0.9, 1.5, 1.6], 1, 1.0);
        let passes = |pairs: &[(usize, usize)]| check(&line, pairs, &prices(&line, pairs)).is_ok();
        assert!(passes(&[(0, 0), (1, 1)]));
        for worse in [&[(0, 0), (1, 2)][..], &[(1, 0)], &[(0, 0), (1, 0)], &[(0, 1), (1, 2)], &[(1, 0), (1, 1)]] {
            assert!(!passes(worse), "{worse:?}");
        }
    }
}
