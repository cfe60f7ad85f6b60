//! Matrices of a few blocks, each of one value but for some better entries. Trackers build them, with a block of zeros
//! that pairs the stand-ins for births and deaths.
//!
//! The better entries make a sparse transportation problem. Each block is a hub in it: one more column that the block's
//! rows reach at its value, and one more row that reaches that column and the block's own for nothing.

use bidflow_graph::{Matrix, Number, SparseMatrix, Total};
use bidflow_internal::{Monitor, Verdict, probe, sample};
use bidflow_price::Stop;

use super::as_transport::solve_plan;
use super::job::Job;
use super::stored::{Stored, are_equal, majority};
use crate::assignment::Rule;
use crate::assignment::options::Options;
use crate::assignment::state::report::objective;
use crate::assignment::tuning::{self, scan_work};
use crate::assignment::{Error, Problem, Solution};
use crate::costs::{COLS, Costs, ROWS};
use crate::transport::Shipment;

/// Entries that are compared together.
const STRIP: usize = 64;

pub(crate) fn run<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<Verdict<()>, Error> {
    let Some(matrix) = job.large_matrix(monitor).filter(|_| job.problem.rule == Rule::SmallerSide) else {
        return Ok(Verdict::Declined);
    };
    let found = solve(job.options, job.problem, matrix, monitor)?;
    Ok(job.conclude(found))
}

/// `None` if the matrix is not of this kind. All of the smaller side must be matched.
fn solve<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    matrix: &Matrix<'_, T>,
    monitor: &mut Monitor,
) -> Result<Option<Solution<T>>, Error> {
    let (stored, shape) = (Stored::new(matrix), problem.costs.shape);
    let Some(blocks) = Blocks::find(stored, shape) else { return Ok(None) };
    let Some(mut entries) = blocks.exceptions(stored, problem.maximize, monitor)? else { return Ok(None) };
    let mut masses = shape.map(|count| vec![T::one(); count]);
    let hubs: Vec<_> = blocks.all().filter(|&(_, value)| stored.is_cost(value)).collect();
    for (hub, &(classes, value)) in hubs.iter().enumerate() {
        let (hub_row, hub_col) = (shape[ROWS] + hub, shape[COLS] + hub);
        let members = |side: usize| {
            (0..shape[side]).filter(|&line| blocks.class_of[side][line] == classes[side]).collect::<Vec<_>>()
        };
        let (rows, cols) = (members(ROWS), members(COLS));
        entries.extend(rows.iter().map(|&row| (row, hub_col, value)));
        entries.extend(cols.iter().chain([&hub_col]).map(|&col| (hub_row, col, T::zero())));
        // One unit more than can pass keeps the hub's own pair in use, and so its two prices opposite.
        let mass = T::from_total(Total::from_whole(rows.len().min(cols.len()) as i128 + 1)).ok_or(Error::Overflow)?;
        masses.iter_mut().for_each(|masses| masses.push(mass));
    }
    let sparse = SparseMatrix::new(masses[ROWS].len(), masses[COLS].len(), entries.iter().copied())?;
    let Some(mut part) = solve_plan(&options.for_part(), problem, Costs::from(&sparse), &masses, monitor)? else {
        return Ok(None);
    };
    let mut col_of_row = vec![None; shape[ROWS]];
    let mut offered = vec![Vec::new(); hubs.len()];
    // The hubs' rows come last in the plan.
    for &Shipment { row, col, .. } in part.plan.iter().rev() {
        match (row.checked_sub(shape[ROWS]), col.checked_sub(shape[COLS])) {
            (None, None) => col_of_row[row] = Some(col),
            (Some(hub), None) => offered[hub].push(col),
            (None, Some(hub)) => {
                // The hub stands for worse entries too, which have to be avoided.
                let at_value = offered[hub].iter().rposition(|&col| stored.entry(ROWS, row, col) == hubs[hub].1);
                match at_value {
                    Some(place) => col_of_row[row] = Some(offered[hub].swap_remove(place)),
                    None => return Ok(None),
                }
            }
            (Some(_), Some(_)) => {}
        }
    }
    probe::mark("blocks");
    part.row_prices.truncate(shape[ROWS]);
    part.col_prices.truncate(shape[COLS]);
    let solution = Solution {
        status: part.status,
        gap: part.gap,
        col_of_row,
        row_prices: part.row_prices,
        col_prices: part.col_prices,
        ..Solution::default()
    };
    Ok(Some(Solution { objective: objective(problem, solution.pairs())?, ..solution }))
}

struct Blocks<T> {
    /// By side, each line's class.
    class_of: [Vec<usize>; 2],
    /// By the rows' class and then the columns'.
    values: Vec<Vec<T>>,
}

type Entries<T> = Vec<(usize, usize, T)>;

impl<T: Number> Blocks<T> {
    fn find(stored: Stored<'_, T>, shape: [usize; 2]) -> Option<Self> {
        // Blocks are added to make a matrix square, and the hubs balance only then.
        (shape[ROWS] == shape[COLS]).then_some(())?;
        let sampled: Vec<usize> = sample::positions(tuning::COMPARED_ENTRIES, shape[ROWS]).collect();
        let others: Vec<usize> = sample::scattered(tuning::COMPARED_ENTRIES, shape[ROWS]).collect();
        let differences = |side: usize, a: usize, b: usize| {
            others.iter().filter(|&&other| stored.entry(side, a, other) != stored.entry(side, b, other)).count()
        };
        let mut models = [Vec::new(), Vec::new()];
        for (side, models) in models.iter_mut().enumerate() {
            for &line in &sampled {
                if models.iter().all(|&model| differences(side, model, line) * tuning::FAIR_SHARE > others.len()) {
                    models.push(line);
                }
                (models.len() <= tuning::MOST_BLOCKS).then_some(())?;
            }
        }
        let [rows, cols] = [ROWS, COLS].map(|side| {
            // Each sampled entry is likely to miss the cache, so it is read once for all classes.
            let mut counts = vec![[0_u32; tuning::MOST_BLOCKS]; shape[side]];
            for &other in &others {
                let expected: Vec<T> = models[side].iter().map(|&model| stored.entry(side, model, other)).collect();
                for (line, counts) in counts.iter_mut().enumerate() {
                    let entry = stored.entry(side, line, other);
                    counts.iter_mut().zip(&expected).for_each(|(count, &value)| *count += u32::from(entry != value));
                }
            }
            counts
                .iter()
                .map(|counts| (0..models[side].len()).min_by_key(|&class| counts[class]))
                .collect::<Option<Vec<_>>>()
        });
        let class_of = [rows?, cols?];
        let value = |classes: [usize; 2]| {
            let [rows, cols] = [ROWS, COLS]
                .map(|side| sampled.iter().filter(|&&line| class_of[side][line] == classes[side]).collect::<Vec<_>>());
            majority(
                &rows
                    .iter()
                    .flat_map(|&&row| cols.iter().map(move |&&col| stored.entry(ROWS, row, col)))
                    .collect::<Vec<_>>(),
            )
        };
        let values = (0..models[ROWS].len()).map(|row| (0..models[COLS].len()).map(|col| value([row, col])).collect());
        Some(Self { values: values.collect::<Option<_>>()?, class_of })
    }

    /// Each block's classes, by side, and its value.
    fn all(&self) -> impl Iterator<Item = ([usize; 2], T)> {
        self.values
            .iter()
            .enumerate()
            .flat_map(|(row, values)| values.iter().enumerate().map(move |(col, &value)| ([row, col], value)))
    }

    /// The allowed entries that are not at or behind their block's value. `None` if there are too many, or one is invalid.
    fn exceptions(
        &self,
        stored: Stored<'_, T>,
        maximize: bool,
        monitor: &mut Monitor,
    ) -> Result<Option<Entries<T>>, Stop> {
        let (along, forbidden) = (stored.along, if maximize { f64::NEG_INFINITY } else { f64::INFINITY });
        let is_valid = |entry: T| entry.real().is_finite() || entry.real() == forbidden;
        if !self.all().all(|(_, value)| is_valid(value)) {
            return Ok(None);
        }
        let (mut models, mut entries) = (vec![Vec::new(); tuning::MOST_BLOCKS], Vec::new());
        for (line, costs) in stored.lines().enumerate() {
            let class = self.class_of[along][line];
            if models[class].is_empty() {
                let value =
                    |&other: &usize| if along == ROWS { self.values[class][other] } else { self.values[other][class] };
                models[class] = self.class_of[1 - along].iter().map(value).collect();
            }
            for (first, (costs, values)) in
                (0..).step_by(STRIP).zip(costs.chunks(STRIP).zip(models[class].chunks(STRIP)))
            {
                if are_equal(costs, values) {
                    continue;
                }
                for (other, (&cost, &value)) in (first..).zip(costs.iter().zip(values)).filter(|(_, (a, b))| a != b) {
                    if !is_valid(cost) {
                        return Ok(None);
                    }
                    if stored.is_cost(cost) && (!stored.is_cost(value) || (cost > value) == maximize) {
                        entries.push(if along == ROWS { (line, other, cost) } else { (other, line, cost) });
                    }
                }
            }
            monitor.tick(scan_work(stored.length))?;
            if entries.len() * probe::switch(tuning::SMALL_SHARE, 2) > stored.entries.len() {
                return Ok(None);
            }
        }
        monitor.stats.scans += stored.count as u64;
        Ok(Some(entries))
    }
}
