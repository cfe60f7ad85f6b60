//! Matrices in which few entries matter: nearly all are forbidden, or beyond the cost limit, or one and the same value.
//!
//! Those few make a sparse problem. A background value acts as its cost limit, and the lines left over are paired at it.

use bidflow_graph::memory::{CACHE_LINE, prefetch};
use bidflow_graph::{Matrix, Number, SparseMatrix};
use bidflow_internal::isa::Isa;
use bidflow_internal::{Monitor, Verdict, probe, sample};
use bidflow_price::Stop;

use super::job::Job;
use super::stored::{Stored, majority};
use crate::assignment::options::Options;
use crate::assignment::state::report::objective;
use crate::assignment::tuning::{self, scan_work};
use crate::assignment::{Error, Problem, Rule, Solution, SolvePart};
use crate::costs::{COLS, ROWS};

/// Entries that are tested together.
const STRIP: usize = 64;
/// The bytes in a page. The processor's own fetching stops at the end of each, so entries are fetched one page ahead.
const PAGE: usize = 4096;

/// Which entries to keep: those below a value, above it, or both. NaN is always kept, for the solver to report.
#[derive(Clone, Copy)]
struct Filter<T> {
    value: T,
    below: bool,
    above: bool,
}

impl<T: Number> Filter<T> {
    #[inline(always)]
    fn keeps(self, entry: T) -> bool {
        let (at_least, at_most) = (entry >= self.value, entry <= self.value);
        (self.below & !at_least) | (self.above & !at_most)
    }
}

pub(crate) fn run<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<Verdict<()>, Error> {
    let Some(matrix) = job.large_matrix(monitor) else { return Ok(Verdict::Declined) };
    let found = solve(job.options, job.problem, matrix, monitor, job.solve_part)?;
    Ok(job.conclude(found))
}

/// `None` if the matrix is not of this kind.
fn solve<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    matrix: &Matrix<'_, T>,
    monitor: &mut Monitor,
    solve_part: SolvePart<T>,
) -> Result<Option<Solution<T>>, Error> {
    let stored = Stored::new(matrix);
    let sampled: Vec<T> =
        sample::scattered(tuning::ROUGH_SAMPLE, stored.entries.len()).map(|at| stored.entries[at]).collect();
    let Some(filter) = choose_filter(&sampled, stored, problem) else { return Ok(None) };
    if suits_small_costs(&sampled, filter, problem, monitor)? {
        return Ok(None);
    }
    let Some(entries) = extract(stored, filter, monitor)? else { return Ok(None) };
    let is_limit = stored.is_cost(filter.value) && problem.rule == Rule::SmallerSide;
    // Rows pay the limit, so they have to be the side that is matched in full.
    let side = if is_limit && matrix.rows() > matrix.cols() { COLS } else { ROWS };
    let turned = entries.iter().map(|&(line, other, cost)| {
        if side == stored.along { (line as usize, other as usize, cost) } else { (other as usize, line as usize, cost) }
    });
    let sparse = SparseMatrix::new(problem.costs.shape[side], problem.costs.shape[1 - side], turned)?;
    let part = Problem { costs: (&sparse).into(), ..*problem };
    if !is_limit {
        probe::mark("sparse copy");
        return solve_part(options, &part, monitor).map(Some);
    }
    let mut solution = match solve_part(&options.for_part(), &part.cost_limit(filter.value), monitor) {
        Err(Error::Input(_)) => return Err(problem.costs.fault(problem.maximize).into()),
        result => result?,
    };
    if !pair_the_rest(&mut solution, &|line, other| stored.entry(side, line, other) == filter.value) {
        return Ok(None);
    }
    probe::mark("background");
    let solution = if side == ROWS { solution } else { solution.transposed() };
    Ok(Some(Solution { objective: objective(problem, solution.pairs())?, ..solution }))
}

/// Whether the entries to keep are many and mostly tie, which slows paths on a sparse copy, and a table of bytes can hold them.
fn suits_small_costs<T: Number>(
    sampled: &[T],
    filter: Filter<T>,
    problem: &Problem<'_, T>,
    monitor: &mut Monitor,
) -> Result<bool, Stop> {
    let kept: Vec<T> = sampled.iter().copied().filter(|&entry| filter.keeps(entry)).collect();
    let have_broad_ties = kept.len() * tuning::TINY_SHARE > sampled.len() && majority(&kept).is_some();
    Ok(have_broad_ties
        && problem.rule == Rule::SmallerSide
        && problem.costs.base_of_small_whole_costs(problem.maximize, false, monitor)?.is_some())
}

fn choose_filter<T: Number>(sampled: &[T], stored: Stored<'_, T>, problem: &Problem<'_, T>) -> Option<Filter<T>> {
    let better_than = |value: T| Filter { value, below: !problem.maximize, above: problem.maximize };
    let common = majority(sampled);
    let forbidden = if problem.maximize { f64::NEG_INFINITY } else { f64::INFINITY };
    let filter = match (common, problem.rule) {
        (Some(value), _) if Some(value) == stored.marker => Filter { value, below: true, above: true },
        (_, Rule::CostLimit(limit)) => better_than(limit),
        (Some(value), _) if value.real() == forbidden => better_than(value),
        (Some(value), Rule::SmallerSide) if stored.is_cost(value) => better_than(value),
        _ => return None,
    };
    let kept = sampled.iter().filter(|&&entry| filter.keeps(entry)).count();
    (kept * probe::switch(tuning::SMALL_SHARE, 2) <= sampled.len()).then_some(filter)
}

/// An entry, by its stored line and its place there.
type Entry<T> = (u32, u32, T);

/// `None` if the sample has misled, and twice as many entries are kept as would pay.
fn extract<T: Number>(
    stored: Stored<'_, T>,
    filter: Filter<T>,
    monitor: &mut Monitor,
) -> Result<Option<Vec<Entry<T>>>, Stop> {
    let (mut entries, mut masks) = (Vec::new(), vec![0; stored.length / STRIP]);
    for (line, costs) in stored.lines().enumerate() {
        let (strips, rest) = costs.as_chunks::<STRIP>();
        mark(strips, filter, &mut masks);
        let mut keep = |place: usize| {
            if Some(costs[place]) != stored.marker {
                entries.push((line as u32, place as u32, costs[place]));
            }
        };
        for (strip, mut mask) in masks.iter().copied().enumerate() {
            while mask != 0 {
                keep(strip * STRIP + mask.trailing_zeros() as usize);
                mask &= mask - 1;
            }
        }
        (costs.len() - rest.len()..costs.len()).filter(|&place| filter.keeps(costs[place])).for_each(keep);
        monitor.tick(scan_work(stored.length))?;
        if entries.len() * probe::switch(tuning::SMALL_SHARE, 2) > 2 * stored.entries.len() {
            return Ok(None);
        }
    }
    monitor.stats.scans += stored.count as u64;
    Ok(Some(entries))
}

/// Sets a bit for each entry to keep.
fn mark<T: Number>(strips: &[[T; STRIP]], filter: Filter<T>, masks: &mut [u64]) {
    Isa::default().run(
        #[inline(always)]
        || {
            for (strip, mask) in strips.iter().zip(masks) {
                (0..STRIP)
                    .step_by(CACHE_LINE / size_of::<T>())
                    .for_each(|lane| prefetch(strip, lane + PAGE / size_of::<T>()));
                let mut bits = 0;
                for lane in 0..STRIP {
                    bits |= u64::from(filter.keeps(strip[lane])) << lane;
                }
                *mask = bits;
            }
        },
    );
}

/// Gives each unmatched row an unmatched column at the background value. Returns false if worse entries are in the way.
fn pair_the_rest<T: Number>(solution: &mut Solution<T>, is_background: &dyn Fn(usize, usize) -> bool) -> bool {
    let mut free: Vec<usize> =
        solution.row_of_col().iter().enumerate().filter(|col| col.1.is_none()).map(|col| col.0).collect();
    // The last is tried first, and a constant matrix gives the identity, as in SciPy.
    free.reverse();
    let mut added: Vec<(usize, usize)> = Vec::new();
    for row in (0..solution.col_of_row.len()).filter(|&row| solution.col_of_row[row].is_none()) {
        if let Some(place) = free.iter().rposition(|&col| is_background(row, col)) {
            added.push((row, free.swap_remove(place)));
            continue;
        }
        // An earlier row may give up its column for a free one.
        let Some(spare) = free.pop() else { return false };
        let Some(earlier) = added.iter_mut().find(|pair| is_background(row, pair.1) && is_background(pair.0, spare))
        else {
            return false;
        };
        let col = std::mem::replace(&mut earlier.1, spare);
        added.push((row, col));
    }
    added.into_iter().for_each(|(row, col)| solution.col_of_row[row] = Some(col));
    true
}
