//! Sorting and selection. Each sort with a comparison of its own is slow to compile, so the solvers share these.

use bidflow_price::Stop;

use crate::Monitor;
use crate::tuning::UNBROKEN_WORK;

/// The value that would stand at `rank` if `values` were sorted, which they may be in part afterwards.
pub fn nth_least<V: Ord + Copy>(values: &mut [V], rank: usize) -> V {
    *values.select_nth_unstable(rank).1
}

#[inline(never)]
pub fn floats(values: &mut [f64]) {
    values.sort_unstable_by(f64::total_cmp);
}

/// Flipping all bits of a negative float, and the sign of another, orders the bits as the numbers.
fn rank(key: f64) -> u64 {
    (key + 0.0).to_bits() ^ (((key + 0.0).to_bits() as i64 >> 63) as u64 | 1 << 63)
}

/// The position of the key that would stand at `place` if they were sorted.
#[inline(never)]
pub fn nth_place(keys: &[f64], place: usize) -> usize {
    let mut ranked: Vec<u128> =
        keys.iter().zip(0..).map(|(&key, position)| u128::from(rank(key)) << 32 | position).collect();
    nth_least(&mut ranked, place) as u32 as usize
}

/// The positions of `keys` in rising order of the keys, and of the positions among equal keys.
#[inline(never)]
pub fn order(keys: &[f64]) -> Vec<u32> {
    order_by(keys.iter().map(|&key| rank(key)).collect())
}

/// The same for integer keys.
#[inline(never)]
pub fn order_by(keys: Vec<u64>) -> Vec<u32> {
    let mut ranked = with_positions(keys);
    ranked.sort_unstable();
    ranked.into_iter().map(|ranked| ranked as u32).collect()
}

/// [`order`] for any number of keys: it fails once a limit is reached.
pub fn order_within(keys: &[f64], monitor: &mut Monitor) -> Result<Vec<u32>, Stop> {
    order_by_within(keys.iter().map(|&key| rank(key)).collect(), monitor)
}

/// The same for integer keys.
#[inline(never)]
pub fn order_by_within(keys: Vec<u64>, monitor: &mut Monitor) -> Result<Vec<u32>, Stop> {
    let mut ranked = with_positions(keys);
    let mut unsorted = vec![&mut ranked[..]];
    while let Some(run) = unsorted.pop() {
        monitor.tick(run.len())?;
        if run.len() <= UNBROKEN_WORK || run.is_sorted() {
            run.sort_unstable();
        } else {
            let (lower, _, upper) = run.select_nth_unstable(run.len() / 2);
            unsorted.extend([upper, lower]);
        }
    }
    Ok(ranked.into_iter().map(|ranked| ranked as u32).collect())
}

fn with_positions(keys: Vec<u64>) -> Vec<u128> {
    keys.into_iter().zip(0..).map(|(key, position)| u128::from(key) << 32 | position).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sort_in_runs_gives_the_same_order() {
        let keys: Vec<u64> = (0..UNBROKEN_WORK as u64 + 9).map(|key| crate::sample::mixed(key) % 1000).collect();
        assert_eq!(order_by_within(keys.clone(), &mut Monitor::unlimited()), Ok(order_by(keys)));
    }
}
