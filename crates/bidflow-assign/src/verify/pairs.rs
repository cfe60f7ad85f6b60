//! Checks that no pair costs less than the prices of its row and column.
//!
//! Nearly all pairs pass by a wide margin, or tie. So a sieve compares them in floating point, many at once, against
//! levels that leave room for its rounding, and only the doubtful ones get exact arithmetic.

use bidflow_graph::{InputError, Layout, Matrix, Number, Total, VerifyError};
use bidflow_internal::isa::Isa;
use bidflow_internal::parallel;
use bidflow_internal::proof::{check_runs, in_range};
use num_traits::Zero;

use super::{boxes, line};
use crate::costs::{Costs, Form};

/// Pairs that pass or fail the sieve together.
const STRIP: usize = 64;
/// Integers below this size, and sums of two, are exact as floats.
const EXACT: f64 = (1u64 << 52) as f64;
/// A bound on the sieve's rounding, as a share of each price: two conversions and three sums.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// Levels are raised to this, so that no sum of two lets a cost of minus infinity pass.
const LOWEST_LEVEL: f64 = f64::MIN / 4.0;

/// Takes a doubtful pair as its row, column and finite cost.
pub(super) type Judge<'a, T> = &'a (dyn Fn(usize, usize, T) -> Result<(), VerifyError> + Sync);

/// The costs in the direction in which they are optimised.
#[derive(Clone, Copy)]
pub(super) struct Directed<'a, T: Number> {
    pub(super) costs: Costs<'a, T>,
    pub(super) maximize: bool,
}

impl<T: Number> Directed<'_, T> {
    fn sign(&self) -> f64 {
        if self.maximize { -1.0 } else { 1.0 }
    }

    /// A value as it counts when less is better.
    pub(super) fn signed(&self, value: T::Total) -> Result<T::Total, VerifyError> {
        if self.maximize { in_range(T::Total::zero().minus(value)) } else { Ok(value) }
    }

    /// By how much a cost is worse than the sum of two prices.
    pub(super) fn reduced(&self, cost: T, a: T::Total, b: T::Total) -> Result<T::Total, VerifyError> {
        self.signed(bidflow_internal::proof::slack(cost, a, b)?)
    }

    /// The cost of a pair that an answer uses.
    pub(super) fn paid(&self, row: usize, col: usize) -> Result<T, VerifyError> {
        InputError::check_index("row", row, self.costs.rows())?;
        InputError::check_index("column", col, self.costs.cols())?;
        let forbidden = || VerifyError::Primal(format!("the pair of row {row} and column {col} is forbidden"));
        self.costs.finite(row, col, self.maximize).ok_or_else(forbidden)
    }

    /// Runs `check` with the size of the costs that matter: those paid, and unused ones that would have been a gain.
    /// Finding those takes a slow pass and only widens the tolerance, so it waits for a failure.
    pub(super) fn with_relevant_cost(
        &self,
        paid: f64,
        mut check: impl FnMut(f64) -> Result<(), VerifyError>,
    ) -> Result<(), VerifyError> {
        check(paid).or_else(|error| {
            let rows = 0..if T::INTEGER { 0 } else { self.costs.rows() };
            let gains =
                rows.flat_map(|row| self.costs.allowed(row, self.maximize)).map(|pair| -self.sign() * pair.1.real());
            let greatest = gains.fold(0.0, f64::max);
            if greatest > paid && greatest.is_finite() { check(greatest) } else { Err(error) }
        })
    }
}

/// By side, a level for each line. A pair passes if its signed cost is at least the sum of its lines' levels.
#[derive(Debug, Default)]
pub(super) struct Sieve {
    levels: [Vec<f64>; 2],
    /// Whether the judge excuses no pair, so that each row's worst one is enough to show it.
    pub(super) judges_all: bool,
    /// The threads that a matrix may take, if more than one.
    threads: usize,
}

impl Sieve {
    pub(super) fn on(threads: usize) -> Self {
        Self { threads: parallel::thread_count(threads), ..Self::default() }
    }

    /// Calls `judge` with every allowed pair that may be better than its prices by more than `tolerance`, and with
    /// some others. Fails at an invalid cost.
    pub(super) fn sift<T: Number>(
        &mut self,
        directed: Directed<'_, T>,
        prices: [&[T::Total]; 2],
        tolerance: f64,
        judge: Judge<'_, T>,
    ) -> Result<(), VerifyError> {
        let (costs, sign) = (directed.costs, directed.sign());
        for ((levels, prices), noun) in self.levels.iter_mut().zip(prices).zip(["row", "column"]) {
            levels.clear();
            for (line, price) in prices.iter().map(|price| price.real()).enumerate() {
                bidflow_internal::require!(price.is_finite(), Proof, "the price of {noun} {line} is {}", price);
                let margin = if T::INTEGER && price.abs() < EXACT { 0.0 } else { ROUNDING * price.abs() };
                levels.push((sign * price + margin - tolerance / 4.0).max(LOWEST_LEVEL));
            }
        }
        let [rows, cols] = &self.levels;
        let check = |row: usize, col: usize, cost: Option<T>| match cost.map(|cost| (cost, sign * cost.real())) {
            Some((_, signed)) if signed >= rows[row] + cols[col] => Ok(()),
            Some((cost, signed)) if signed.is_finite() => judge(row, col, cost),
            Some((cost, _)) => Err(InputError::Entry { row, col, value: cost.real() }.into()),
            None => Ok(()),
        };
        let mut look_up = |row: usize, col: usize| check(row, col, costs.get(row, col, directed.maximize));
        match costs.form {
            Form::Dense(matrix) => sift_matrix(matrix, sign, &self.levels, self.threads, &look_up),
            Form::Points(sets, metric)
                if self.judges_all && sets[0].dimension() == 1 && metric.grows_with_differences() =>
            {
                line::sift(sets, metric, sign, cols, &mut look_up)
            }
            Form::Points(sets, metric) => boxes::sift(sets, metric, sign, &self.levels, &mut look_up),
            Form::Sparse(matrix) => matrix.entries().try_for_each(|(row, col, cost)| check(row, col, Some(cost))),
            Form::Function(_) => {
                (0..rows.len()).try_for_each(|row| (0..cols.len()).try_for_each(|col| look_up(row, col)))
            }
        }
    }
}

fn sift_matrix<T: Number>(
    matrix: &Matrix<'_, T>,
    sign: f64,
    [rows, cols]: &[Vec<f64>; 2],
    threads: usize,
    doubtful: &(dyn Fn(usize, usize) -> Result<(), VerifyError> + Sync),
) -> Result<(), VerifyError> {
    let by_rows = matrix.layout() == Layout::RowMajor;
    let (lines, others) = if by_rows { (rows, cols) } else { (cols, rows) };
    let sift_line = |line: usize| {
        let (entries, mut start) = (&matrix.entries()[line * others.len()..][..others.len()], 0);
        while start < others.len() {
            start += passing_prefix(&entries[start..], matrix.forbidden_marker(), sign, lines[line], &others[start..]);
            for other in start..others.len().min(start + STRIP) {
                if by_rows { doubtful(line, other) } else { doubtful(other, line) }?;
            }
            start += STRIP;
        }
        Ok(())
    };
    check_runs(threads, lines.len(), others.len(), &|mut run| run.try_for_each(sift_line))
}

/// The number of entries before the first strip that does not pass.
fn passing_prefix<T: Number>(entries: &[T], marker: Option<T>, sign: f64, own: f64, levels: &[f64]) -> usize {
    let (marked, marker) = (marker.is_some(), marker.unwrap_or_default());
    Isa::default().run(
        #[inline(always)]
        || {
            let mut passed = 0;
            for (strip, levels) in entries.chunks(STRIP).zip(levels.chunks(STRIP)) {
                let mut passes = 0;
                for (&entry, level) in strip.iter().zip(levels) {
                    passes += usize::from((sign * entry.real() >= own + level) | (marked & (entry == marker)));
                }
                if passes < strip.len() {
                    break;
                }
                passed += passes;
            }
            passed
        },
    )
}
