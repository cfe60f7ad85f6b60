//! Large point sets, from coarse to fine (Mérigot, *A Multiscale Approach to Optimal Transport*).
//!
//! The centres of small groups are matched first. Their prices are right but for the size of a group, so the auction that
//! starts from them has only to settle neighbours. The points are renumbered, so that neighbours are near in memory too.

use bidflow_graph::{Metric, Number, Points, Total};
use bidflow_internal::{Monitor, Verdict, probe, sort};
use bidflow_price::Stop;

use super::job::{Auction, Job};
use crate::assignment::options::Options;
use crate::assignment::precision::{self, Finish, Task};
use crate::assignment::state::memory::State;
use crate::assignment::state::report::bidders;
use crate::assignment::state::run::{Hints, Origin};
use crate::assignment::tuning::{self, MISS_WORK};
use crate::assignment::{Error, Problem, Solution};
use crate::costs::{COLS, Costs, Form, Query, ROWS, Scale, Scratch, with_source};

/// Whether the problem is one for this strategy, should the first auction not finish it.
pub(super) fn suits<T: Number>(problem: &Problem<'_, T>) -> bool {
    let Form::Points([points, _], metric) = problem.costs.form else { return false };
    // The mean of latitudes and longitudes need not lie among them.
    let has_centres = metric.grows_with_differences() && points.dimension() <= tuning::MOST_INDEXED_DIMENSIONS;
    has_centres && !problem.maximize && problem.costs.shape.iter().all(|&count| count >= tuning::COARSENED_FROM.get())
}

pub(crate) fn run<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<Verdict<()>, Error> {
    let Form::Points(sets, metric) = job.problem.costs.form else { return Ok(Verdict::Declined) };
    if job.auction == Auction::NotTried || !suits(job.problem) {
        return Ok(Verdict::Declined);
    }
    probe::mark("coarse points");
    match solve(job, sets, metric, job.options.gap, monitor) {
        Err(Error::Stopped(_)) if job.auction == Auction::RoughAnswer => Ok(Verdict::Solved(())),
        Ok(None) => Ok(Verdict::OutOfBudget),
        found => Ok(job.conclude(found?)),
    }
}

/// `None` if an auction has used up its scans.
fn solve<T: Number>(
    job: &Job<'_, T>,
    sets: [&Points<'_>; 2],
    metric: Metric,
    gap: f64,
    monitor: &mut Monitor,
) -> Result<Option<Solution<T>>, Error> {
    let [rows, cols] = [Grouped::new(sets[ROWS], monitor)?, Grouped::new(sets[COLS], monitor)?];
    let between = |sets| Problem { costs: costs_between(sets, metric), ..*job.problem };
    let centres = [&rows.centres, &cols.centres];
    let coarse = if suits(&between(centres)) {
        solve(job, centres, metric, 0.0, monitor)?
    } else {
        Some((job.solve_part)(&job.options.for_part(), &between(centres), monitor)?)
    };
    let Some(coarse) = coarse else { return Ok(None) };

    let fine = between([&rows.points, &cols.points]);
    let start = if bidders(&fine) == ROWS {
        [vec![0.0; rows.order.len()], extend::<T>(&coarse.row_prices, [&cols.points, &rows.centres], metric, monitor)?]
    } else {
        [extend::<T>(&coarse.col_prices, [&rows.points, &cols.centres], metric, monitor)?, vec![0.0; cols.order.len()]]
    };
    let options = Options { start: Some(start.into()), gap, ..job.options.for_part() };
    let may_hand_over = job.problem.costs.shape.iter().all(|&count| count <= tuning::SIMPLEX_POINTS);
    let hints = Hints { origin: Origin::Coarse, may_hand_over, ..Hints::default() };
    let (task, mut sorted) = (Task { options: &options, problem: &fine, hints }, Solution::default());
    if precision::solve(&task, &mut State::default(), &mut sorted, monitor)? != Finish::Answered {
        return Ok(None);
    }

    let partners: Vec<_> = sorted.col_of_row.iter().map(|col| col.map(|col| cols.order[col] as usize)).collect();
    Ok(Some(Solution {
        col_of_row: rows.unsorted(&partners),
        row_prices: rows.unsorted(&sorted.row_prices),
        col_prices: cols.unsorted(&sorted.col_prices),
        ..sorted
    }))
}

fn costs_between<'a, T: Number>(sets: [&'a Points<'a>; 2], metric: Metric) -> Costs<'a, T> {
    Costs { form: Form::Points(sets, metric), shape: sets.map(Points::count) }
}

/// Prices for the first set's points from those of the second.
///
/// They are least certain where points are sparse. Bids mend a price that is too low by themselves, but one that is too high
/// makes all others rise. So each errs on the low side, by a margin that grows with the gaps between its best bidders.
fn extend<T: Number>(
    prices: &[T::Total],
    sets: [&Points<'_>; 2],
    metric: Metric,
    monitor: &mut Monitor,
) -> Result<Vec<f64>, Stop> {
    let (added, mut scratch) = (prices.iter().map(|price| -price.real()).collect::<Vec<_>>(), Scratch::default());
    with_source(&costs_between::<f64>(sets, metric), Scale::<f64>::new(false), |source| {
        let best_value = |line: usize| {
            monitor.tick(source.scan_work(ROWS))?;
            source.scan(&Query::new(ROWS, line, &added, tuning::PROBES), &mut scratch);
            let mut values: Vec<f64> = scratch.scanner.found.iter().map(|found| found.value).collect();
            sort::floats(&mut values);
            // The very best may be far outliers, whose groups stand for them badly.
            let [low, median, high] =
                [1, 2, 3].map(|quarter| values.get(quarter * values.len() / 4).copied().unwrap_or_default());
            Ok(Some(median + tuning::PRICE_MARGIN * (high - low)).filter(|price| price.is_finite()).unwrap_or_default())
        };
        (0..sets[ROWS].count()).map(best_value).collect()
    })
}

/// A point set in the order of the leaves of a k-d tree, which are its groups.
struct Grouped {
    /// The number that each point was given with.
    order: Vec<u32>,
    points: Points<'static>,
    centres: Points<'static>,
}

impl Grouped {
    fn new(given: &Points<'_>, monitor: &mut Monitor) -> Result<Self, Error> {
        let (mut order, mut centres) = ((0..given.count() as u32).collect::<Vec<_>>(), Vec::new());
        let groups = given.count().div_ceil(tuning::GROUP);
        split(given, &mut order, groups, &mut centres, monitor)?;
        let points: Vec<f64> = order.iter().flat_map(|&point| given.point(point as usize)).copied().collect();
        Ok(Self {
            order,
            points: Points::new(given.dimension(), points)?,
            centres: Points::new(given.dimension(), centres)?,
        })
    }

    fn unsorted<V: Copy>(&self, sorted: &[V]) -> Vec<V> {
        let mut values = sorted.to_vec();
        self.order.iter().zip(sorted).for_each(|(&point, &value)| values[point as usize] = value);
        values
    }
}

/// Cuts `members` into groups of nearly equal size, and appends their centres.
fn split(
    points: &Points<'_>,
    members: &mut [u32],
    groups: usize,
    centres: &mut Vec<f64>,
    monitor: &mut Monitor,
) -> Result<(), Stop> {
    monitor.tick(MISS_WORK * members.len())?;
    let at = |member: &u32, axis: usize| points.point(*member as usize)[axis];
    let span = |axis: usize| {
        let coordinates = members.iter().map(|member| at(member, axis));
        coordinates.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| (low.min(x), high.max(x)))
    };
    if groups == 1 {
        let mean = |axis: usize| members.iter().map(|member| at(member, axis) / members.len() as f64).sum::<f64>();
        centres.extend((0..points.dimension()).map(|axis| mean(axis).clamp(span(axis).0, span(axis).1)));
        return Ok(());
    }
    let widths = (0..points.dimension()).map(|axis| (axis, span(axis))).map(|(axis, (low, high))| (axis, high - low));
    let widest = widths.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(axis, _)| axis);
    let cut = (members.len() as u64 * (groups / 2) as u64 / groups as u64) as usize;
    members.select_nth_unstable_by(cut, |a, b| at(a, widest).total_cmp(&at(b, widest)));
    let (left, right) = members.split_at_mut(cut);
    split(points, left, groups / 2, centres, monitor)?;
    split(points, right, groups - groups / 2, centres, monitor)
}
