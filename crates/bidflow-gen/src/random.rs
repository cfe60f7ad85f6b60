//! Random numbers that are the same everywhere.
//!
//! Only ChaCha8's raw output is taken from `rand`, whose distributions may change between releases. Floats use only
//! operations that IEEE 754 rounds exactly, so no `exp`, `ln` or `sin`.

use std::ops::RangeInclusive;

use rand::rngs::ChaCha8Rng;
use rand::{Rng, SeedableRng};

/// A seeded stream of random numbers.
#[derive(Debug)]
pub struct Random(ChaCha8Rng);

impl Random {
    /// The stream for a seed.
    pub fn new(seed: u64) -> Self {
        Self::from_key([seed, 0, 0, 0])
    }

    pub(crate) fn from_key(words: [u64; 4]) -> Self {
        Self(ChaCha8Rng::from_seed(std::array::from_fn(|at| words[at / 8].to_le_bytes()[at % 8])))
    }

    /// An index less than `count`; zero if `count` is.
    pub fn below(&mut self, count: usize) -> usize {
        ((u128::from(self.0.next_u64()) * count as u128) >> 64) as usize
    }

    /// An integer in a range.
    pub fn integer(&mut self, range: RangeInclusive<i64>) -> i64 {
        let count = u128::from(range.end().abs_diff(*range.start())) + 1;
        range.start().wrapping_add(((u128::from(self.0.next_u64()) * count) >> 64) as i64)
    }

    /// A number from zero up to one.
    pub fn unit(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// A nearly normal number with mean zero and variance one.
    pub fn bell(&mut self) -> f64 {
        (0..12).map(|_| self.unit()).sum::<f64>() - 6.0
    }

    /// An index less than `count`, with the low ones far more likely.
    pub(crate) fn popular(&mut self, count: usize) -> usize {
        let share = self.unit();
        (share * share * share * count as f64) as usize
    }

    /// A positive number whose logarithm is about even over so many powers of two.
    pub(crate) fn spread(&mut self, octaves: usize) -> f64 {
        (1_u64 << self.below(octaves)) as f64 * (1.0 + self.unit())
    }

    /// The numbers below `count` in random order.
    pub fn permutation(&mut self, count: usize) -> Vec<usize> {
        let mut order: Vec<usize> = (0..count).collect();
        for last in (1..count).rev() {
            order.swap(last, self.below(last + 1));
        }
        order
    }

    /// Positive parts of uneven size that add up to `total`, which must be at least `count`.
    pub(crate) fn parts(&mut self, total: i64, count: usize) -> Vec<i64> {
        let spare = total - count as i64;
        let mut marks: Vec<i64> = (1..count).map(|_| self.integer(0..=spare)).chain([0, spare]).collect();
        marks.sort_unstable();
        marks.windows(2).map(|pair| pair[1] - pair[0] + 1).collect()
    }
}
