//! The sieve for points on a line, where ties can be too broad for boxes.
//!
//! With both sides sorted, a later row's worst column is never an earlier one, since costs are convex in the distance. So
//! the middle row splits the columns for the others. Rounding can misplace a split only among columns that tie within it.

use bidflow_graph::{Metric, Points, VerifyError};
use bidflow_internal::sort;

struct Line<'a> {
    /// By side and in order, each line's number and coordinate.
    points: [Vec<(usize, f64)>; 2],
    metric: Metric,
    sign: f64,
    col_levels: &'a [f64],
    doubtful: &'a mut dyn FnMut(usize, usize) -> Result<(), VerifyError>,
}

/// Calls `doubtful` with each row and the column whose cost times `sign` is furthest below its level.
pub(super) fn sift(
    sets: [&Points<'_>; 2],
    metric: Metric,
    sign: f64,
    col_levels: &[f64],
    doubtful: &mut dyn FnMut(usize, usize) -> Result<(), VerifyError>,
) -> Result<(), VerifyError> {
    let mut points = sets.map(|set| {
        let places: Vec<f64> = (0..set.count()).map(|index| set.point(index)[0]).collect();
        sort::order(&places).into_iter().map(|index| (index as usize, places[index as usize])).collect::<Vec<_>>()
    });
    if sign < 0.0 {
        points[1].reverse();
    }
    let [rows, cols] = points.each_ref().map(|points| 0..points.len());
    Line { points, metric, sign, col_levels, doubtful }.split(rows, cols)
}

impl Line<'_> {
    fn split(&mut self, rows: std::ops::Range<usize>, cols: std::ops::Range<usize>) -> Result<(), VerifyError> {
        if rows.is_empty() {
            return Ok(());
        }
        let middle = rows.start.midpoint(rows.end);
        let (row, x) = self.points[0][middle];
        let margin = |&(col, y): &(usize, f64)| self.sign * self.metric.between(&[x], &[y]) - self.col_levels[col];
        let margins = cols.clone().map(|place| (place, margin(&self.points[1][place])));
        let Some((worst, _)) = margins.min_by(|a, b| a.1.total_cmp(&b.1)) else { return Ok(()) };
        (self.doubtful)(row, self.points[1][worst].0)?;
        self.split(rows.start..middle, cols.start..worst + 1)?;
        self.split(middle + 1..rows.end, worst..cols.end)
    }
}
