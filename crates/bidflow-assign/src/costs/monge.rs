//! Orders of the lines in which costs are Monge: of two rows and two columns, the pairs that do not cross cost no more
//! than those that do (Burkard, Klinz and Rudolf, *Perspectives of Monge Properties in Optimization*).
//!
//! Convex functions of the distance along a line are such costs, and so are products. An optimal plan then follows the
//! order. For a matrix the order is only a guess, and the solvers check what they make of it.

use bidflow_graph::{Number, Points};
use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, sample, sort};
use bidflow_price::Stop;

use super::{COLS, Costs, Form, ROWS};
use crate::tuning::{MEDIAN_SAMPLE, MISS_WORK, MONGE_NOISE, QUICK_PASSES};

/// The cost of a row and a column, to be minimised.
pub(crate) type PairCost<'a> = &'a dyn Fn(usize, usize) -> f64;

/// Lines beyond both ends of the other side tie. This share of their costs, which is above the rounding of `f32`,
/// puts the dearer ones further out.
const TILT: f64 = 1e-6;
/// Violations of this share of the costs' size are rounding.
const ROUNDING: f64 = 1e-12;

pub(crate) struct Order {
    /// By side.
    pub(crate) lines: [Vec<u32>; 2],
    /// Whether the costs are known to be Monge, but for their rounding.
    pub(crate) certain: bool,
}

impl<T: Number> Costs<'_, T> {
    /// Whether the costs are a convex function of the distance along a line, and so are Monge in the points' order.
    pub(crate) fn lie_on_a_line(&self) -> bool {
        matches!(self.form, Form::Points(sets, metric) if sets[ROWS].dimension() == 1 && metric.grows_with_differences())
    }

    /// An order of the given lines in which the costs seem to be Monge.
    pub(crate) fn monge_order(
        &self,
        maximize: bool,
        lines: [Vec<u32>; 2],
        monitor: &mut Monitor,
    ) -> Result<Option<Order>, Stop> {
        match self.form {
            Form::Sparse(_) => Ok(None),
            Form::Points(sets, _) if self.lie_on_a_line() => {
                let rows = along_the_line(&lines[ROWS], sets[ROWS], monitor)?;
                let mut cols = along_the_line(&lines[COLS], sets[COLS], monitor)?;
                if maximize {
                    cols.reverse();
                }
                Ok(Some(Order { lines: [rows, cols], certain: true }))
            }
            _ => Ok(guess(&|row, col| self.signed(row, col, maximize), lines)),
        }
    }

    /// By side, the numbers of all lines.
    pub(crate) fn all_lines(&self) -> [Vec<u32>; 2] {
        self.shape.map(|count| (0..count as u32).collect())
    }
}

fn along_the_line(lines: &[u32], points: &Points<'_>, monitor: &mut Monitor) -> Result<Vec<u32>, Stop> {
    let places: Vec<f64> = lines.iter().map(|&line| points.point(line as usize)[0]).collect();
    Ok(sort::order_within(&places, monitor)?.into_iter().map(|place| lines[place as usize]).collect())
}

fn guess(cost: PairCost<'_>, lines: [Vec<u32>; 2]) -> Option<Order> {
    let sampled = lines.each_ref().map(|lines| match lines.len() {
        0..=MEDIAN_SAMPLE => lines.clone(),
        count => sample::positions(MEDIAN_SAMPLE, count).map(|place| lines[place]).collect(),
    });
    let ordered = arrange(cost, &sampled)?;
    // An outlier ends up at an end of the order, and its costs would drown the violations of all others.
    let inner = ordered.each_ref().map(|lines| if lines.len() > 4 { &lines[1..lines.len() - 1] } else { lines });
    (is_nearly_monge(cost, [&ordered[ROWS], &ordered[COLS]]) && is_nearly_monge(cost, inner)).then_some(())?;
    Some(Order { lines: arrange(cost, &lines)?, certain: false })
}

/// Sorts each side by the difference of its costs to the two ends of the other. `None` if one of those is not finite.
fn arrange(cost: PairCost<'_>, lines: &[Vec<u32>; 2]) -> Option<[Vec<u32>; 2]> {
    let mut ends = [*lines[COLS].first()?, *lines[COLS].last()?].map(|line| line as usize);
    let mut keys = [Vec::new(), Vec::new()];
    // Each round finds the extreme lines of one side from those of the other. Ties can hide them from the first two.
    for side in (0..QUICK_PASSES).map(|round| round % 2) {
        let costs = |&line: &u32| {
            ends.map(|end| if side == ROWS { cost(line as usize, end) } else { cost(end, line as usize) })
        };
        let (own_keys, extremes) = sort_keys(&lines[side].iter().map(costs).collect::<Vec<_>>())?;
        (keys[side], ends) = (own_keys, extremes.map(|place| lines[side][place] as usize));
    }
    Some(
        [ROWS, COLS]
            .map(|side| sort::order(&keys[side]).into_iter().map(|place| lines[side][place as usize]).collect()),
    )
}

/// The keys of lines that have these costs to the first and the last line of the other side, and the places of the two
/// extreme lines. Of lines that tie, those are the ones whose costs differ most from a middle line's.
fn sort_keys(costs: &[[f64; 2]]) -> Option<(Vec<f64>, [usize; 2])> {
    let (mut low, mut high, mut cheapest) = (f64::INFINITY, f64::NEG_INFINITY, f64::INFINITY);
    for &[first, last] in costs {
        (first.abs() + last.abs() < f64::MAX / 4.0).then_some(())?;
        (low, high, cheapest) = (low.min(first - last), high.max(first - last), cheapest.min(first + last));
    }
    let offset = |place: usize| costs[place][0] - costs[place][1] - low.midpoint(high);
    let sum = |place: usize| costs[place][0] + costs[place][1];
    let tilted = |place: usize, by: f64| offset(place) + if offset(place) > 0.0 { TILT * by } else { -TILT * by };
    let least_by = |key: &dyn Fn(usize) -> f64| {
        (0..costs.len())
            .map(|place| (place, key(place)))
            .reduce(|a, b| if b.1 < a.1 { b } else { a })
            .map(|least| least.0)
    };
    let middle = sum(least_by(&|place| offset(place).abs())?);
    let extreme = |sign: f64| least_by(&|place| sign * tilted(place, (sum(place) - middle).abs()));
    Some((
        (0..costs.len()).map(|place| tilted(place, sum(place) - cheapest)).collect(),
        [extreme(1.0)?, extreme(-1.0)?],
    ))
}

fn is_nearly_monge(cost: PairCost<'_>, [rows, cols]: [&[u32]; 2]) -> bool {
    let (mut structure, mut violations, mut size) = (0.0, 0.0, 0.0);
    for rows in rows.windows(2) {
        for cols in cols.windows(2) {
            let at = |row: usize, col: usize| cost(rows[row] as usize, cols[col] as usize);
            let saved = (at(0, 1) - at(0, 0)) + (at(1, 0) - at(1, 1));
            structure += saved;
            violations += (-saved).max(0.0);
            size += at(0, 0).abs();
        }
    }
    structure.is_finite() && violations <= MONGE_NOISE * structure + ROUNDING * size
}

/// For each of `lines` lines in Monge order, the place of its least value among `partners`. These places only rise, so
/// the middle line splits the search for the others.
pub(crate) fn best_places(
    lines: usize,
    partners: usize,
    value: &dyn Fn(usize, usize) -> f64,
    monitor: &mut Monitor,
) -> Result<Vec<u32>, Stop> {
    let mut best = vec![0; lines];
    let mut parts = vec![(0..lines, 0..partners)];
    while let Some((lines, places)) = parts.pop() {
        if lines.is_empty() {
            continue;
        }
        let line = lines.start.midpoint(lines.end);
        let (mut least, mut at) = (f64::INFINITY, places.start);
        for place in places.clone() {
            monitor.tick(MISS_WORK)?;
            let value = value(line, place);
            if value < least {
                (least, at) = (value, place);
            }
        }
        best[line] = at as u32;
        parts.extend([(lines.start..line, places.start..at + 1), (line + 1..lines.end, at..places.end)]);
    }
    Ok(best)
}

/// A sum that keeps what rounding loses (Kahan), as a price adds up the steps of all its neighbours.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sum<P> {
    pub(crate) value: P,
    excess: P,
}

impl<P: Scalar> Sum<P> {
    pub(crate) fn plus(self, step: P) -> Self {
        let step = step - self.excess;
        let value = self.value + step;
        Self { value, excess: (value - self.value) - step }
    }
}
