//! The sieve for point sets. The columns are split into ever smaller boxes, and a row goes on into a box only if the
//! box's best corner could be better than its highest level.

use bidflow_graph::{Metric, Points, VerifyError};
use bidflow_internal::isa::Isa;

use crate::tuning::MOST_INDEXED_DIMENSIONS;

/// Columns in a box that is not split. Their running sums fill a few vector registers.
const LEAF: usize = 64;
/// In more dimensions a box is near to every point, and testing it costs more than it saves.
const MOST_DIMENSIONS: usize = 2 * MOST_INDEXED_DIMENSIONS;

struct Boxes<'a> {
    sets: [&'a Points<'a>; 2],
    metric: Metric,
    sign: f64,
    levels: &'a [Vec<f64>; 2],
    doubtful: &'a mut dyn FnMut(usize, usize) -> Result<(), VerifyError>,
    /// For the cosine cost, the rows scaled to length 1.
    directions: Vec<f64>,
    /// Whether squares may underflow, so that a leaf's vector pass cannot be trusted.
    may_underflow: bool,
}

/// Calls `doubtful` with each pair whose cost times `sign` is below the sum of its levels.
pub(super) fn sift(
    sets: [&Points<'_>; 2],
    metric: Metric,
    sign: f64,
    levels: &[Vec<f64>; 2],
    doubtful: &mut dyn FnMut(usize, usize) -> Result<(), VerifyError>,
) -> Result<(), VerifyError> {
    let embedded = sets.map(|set| metric.embed(set));
    let sets = embedded.each_ref();
    let [rows, mut cols] = sets.map(|set| (0..set.count()).collect::<Vec<_>>());
    let scaled = if metric == Metric::Cosine { &rows[..] } else { &[] };
    let directions = scaled.iter().flat_map(|&row| Metric::direction(sets[0].point(row))).collect();
    let may_underflow = sets.iter().any(|set| set.has_tiny_coordinates());
    Boxes { sets, metric, sign, levels, doubtful, directions, may_underflow }.open(&rows, &mut cols)
}

impl Boxes<'_> {
    fn open(&mut self, rows: &[usize], cols: &mut [usize]) -> Result<(), VerifyError> {
        let dimension = self.sets[1].dimension();
        if dimension > MOST_DIMENSIONS || self.metric == Metric::Cosine {
            return cols.chunks(LEAF).try_for_each(|leaf| self.read_leaf(rows, leaf));
        } else if cols.is_empty() || rows.is_empty() {
            return Ok(());
        }
        let (mut low, mut high) = ([f64::INFINITY; MOST_DIMENSIONS], [f64::NEG_INFINITY; MOST_DIMENSIONS]);
        let mut highest_level = f64::NEG_INFINITY;
        for &col in &*cols {
            highest_level = highest_level.max(self.levels[1][col]);
            for (axis, &x) in self.sets[1].point(col).iter().enumerate() {
                (low[axis], high[axis]) = (low[axis].min(x), high[axis].max(x));
            }
        }
        let could_fail = |&row: &usize| self.best_in_box(row, &low, &high) < self.levels[0][row] + highest_level;
        let rows: Vec<usize> = rows.iter().copied().filter(could_fail).collect();
        if cols.len() <= LEAF {
            return self.read_leaf(&rows, cols);
        }
        let widest = (0..dimension).max_by(|&a, &b| (high[a] - low[a]).total_cmp(&(high[b] - low[b]))).unwrap_or(0);
        let (half, points) = ((cols.len() / 2).next_multiple_of(LEAF), self.sets[1]);
        cols.select_nth_unstable_by(half, |&a, &b| points.point(a)[widest].total_cmp(&points.point(b)[widest]));
        let (left, right) = cols.split_at_mut(half);
        self.open(&rows, left)?;
        self.open(&rows, right)
    }

    /// No signed cost from a row into the box is lower. Rounding is monotone, so that holds for computed costs too.
    fn best_in_box(&self, row: usize, low: &[f64], high: &[f64]) -> f64 {
        let (point, mut corner) = (self.sets[0].point(row), [0.0; MOST_DIMENSIONS]);
        for (axis, &x) in point.iter().enumerate() {
            let farthest = if x - low[axis] > high[axis] - x { low[axis] } else { high[axis] };
            corner[axis] = if self.sign > 0.0 { x.clamp(low[axis], high[axis]) } else { farthest };
        }
        self.sign * self.metric.between_embedded(point, &corner)
    }

    fn read_leaf(&mut self, rows: &[usize], cols: &[usize]) -> Result<(), VerifyError> {
        let dimension = self.sets[1].dimension();
        let (mut axes, mut levels) = (vec![[0.0; LEAF]; dimension], [f64::NEG_INFINITY; LEAF]);
        for (lane, &col) in cols.iter().enumerate() {
            let point = self.sets[1].point(col);
            levels[lane] = self.levels[1][col];
            match self.metric {
                Metric::Cosine => axes.iter_mut().zip(Metric::direction(point)).for_each(|(axis, x)| axis[lane] = x),
                _ => axes.iter_mut().zip(point).for_each(|(axis, &x)| axis[lane] = x),
            }
        }
        for &row in rows {
            let point = match self.metric {
                Metric::Cosine => &self.directions[row * dimension..][..dimension],
                _ => self.sets[0].point(row),
            };
            if self.may_underflow || !all_pass(self.metric, point, &axes, self.sign, self.levels[0][row], &levels) {
                cols.iter().try_for_each(|&col| (self.doubtful)(row, col))?;
            }
        }
        Ok(())
    }
}

/// Each cost is rounded exactly as [`Metric::between`] rounds it.
fn all_pass(metric: Metric, point: &[f64], axes: &[[f64; LEAF]], sign: f64, own: f64, levels: &[f64; LEAF]) -> bool {
    #[inline(always)]
    fn fold(point: &[f64], axes: &[[f64; LEAF]], add: impl Fn(f64, f64, f64) -> f64) -> [f64; LEAF] {
        let mut sums = [0.0; LEAF];
        for (&x, axis) in point.iter().zip(axes) {
            for lane in 0..LEAF {
                sums[lane] = add(sums[lane], x, axis[lane]);
            }
        }
        sums
    }

    Isa::default().run(
        #[inline(always)]
        || {
            let mut costs = match metric {
                Metric::Euclidean | Metric::SquaredEuclidean | Metric::Haversine => {
                    fold(point, axes, |sum, x, y| sum + (x - y) * (x - y))
                }
                Metric::Manhattan => fold(point, axes, |sum, x, y| sum + (x - y).abs()),
                Metric::Chebyshev => {
                    fold(point, axes, |most, x, y| if (x - y).abs() > most { (x - y).abs() } else { most })
                }
                Metric::Cosine => fold(point, axes, |sum, x, y| sum + x * y),
                _ => return false,
            };
            match metric {
                Metric::Euclidean => costs.iter_mut().for_each(|cost| *cost = cost.sqrt()),
                Metric::Haversine => costs.iter_mut().for_each(|cost| *cost = Metric::arc(cost.sqrt())),
                Metric::Cosine => costs.iter_mut().for_each(|cost| *cost = 1.0 - *cost),
                _ => {}
            }
            let mut passes = 0;
            for lane in 0..LEAF {
                passes += usize::from(sign * costs[lane] >= own + levels[lane]);
            }
            passes == LEAF
        },
    )
}
