//! The problem in whole numbers, in which sums are exact.

use std::ops::Range;

/// The greatest score becomes a number of about this many bits. Sums of 2³² rewards then fit in 127.
const SCORE_BITS: i32 = 88;
/// The rounding that a difference of two scores and the caliper can have between them, relative to their size.
const ROUNDING: f64 = 2.0 * f64::EPSILON;

#[derive(Clone)]
pub(super) struct Row {
    pub(super) score: i128,
    /// The columns within its caliper. Neither end falls from one row to the next.
    pub(super) window: Range<usize>,
}

pub(super) struct Line {
    pub(super) rows: Vec<Row>,
    pub(super) cols: Vec<i128>,
    /// The most columns that a row takes. Each is one of its *slots*.
    pub(super) each: usize,
    /// More than any distance, and so more than one more pair can add to the total.
    span: i128,
}

impl Line {
    pub(super) fn new(rows: &[f64], cols: &[f64], each: usize, caliper: f64) -> Self {
        let greatest = rows.iter().chain(cols).fold(f64::MIN_POSITIVE, |greatest, score| score.abs().max(greatest));
        let unit = (greatest.log2().floor().min(f64::from(f64::MAX_EXP - 1))).exp2();
        let whole = |score: f64| (score / unit * f64::from(SCORE_BITS).exp2()) as i128;
        let mut window = 0..0;
        let mut row = |score: f64| {
            let reach = caliper + ROUNDING * caliper + if caliper > 0.0 { ROUNDING * score.abs() } else { 0.0 };
            window.start += cols[window.start..].iter().take_while(|&&col| col < score - reach).count();
            window.end += cols[window.end..].iter().take_while(|&&col| col <= score + reach).count();
            Row { score: whole(score), window: window.clone() }
        };
        Self {
            rows: rows.iter().map(|&score| row(score)).collect(),
            cols: cols.iter().map(|&score| whole(score)).collect(),
            each: each.min(cols.len()),
            span: 2 * whole(greatest) + 1,
        }
    }

    /// Every second row and column.
    pub(super) fn halved(&self) -> Self {
        let row =
            |row: &Row| Row { score: row.score, window: row.window.start.div_ceil(2)..row.window.end.div_ceil(2) };
        Self {
            rows: self.rows.iter().step_by(2).map(row).collect(),
            cols: self.cols.iter().step_by(2).copied().collect(),
            ..*self
        }
    }

    /// What filling a slot gains. A row's first gains more, so that no row goes without for another's second.
    pub(super) fn reward(&self, slot: usize) -> i128 {
        if slot == 0 { 2 * self.span } else { self.span }
    }

    pub(super) fn distance(&self, row: usize, col: usize) -> i128 {
        (self.rows[row].score - self.cols[col]).abs()
    }
}
