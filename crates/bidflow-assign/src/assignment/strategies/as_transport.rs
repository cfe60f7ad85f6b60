//! An assignment as a transportation problem, in which each class of equal lines is one source or sink.

use bidflow_graph::{Adjacency, Number, Total};
use bidflow_internal::{Monitor, Verdict, probe};

use super::job::{Auction, Job};
use crate::assignment::options::Options;
use crate::assignment::state::report::objective;
use crate::assignment::{Error, Problem, Solution};
use crate::costs::{COLS, Costs, Form, ROWS};
use crate::transport::{self, Balance};

/// The lines of one side, in classes.
pub(crate) struct Classes {
    pub(super) of_line: Vec<u32>,
    /// The first line of each class, in rising order.
    pub(super) firsts: Vec<u32>,
}

impl Classes {
    /// Each line alone.
    pub(crate) fn single(count: usize) -> Self {
        Self { of_line: (0..count as u32).collect(), firsts: (0..count as u32).collect() }
    }

    /// The first line of a line's class.
    pub(super) fn first_like(&self, line: usize) -> usize {
        self.firsts[self.of_line[line] as usize] as usize
    }
}

/// Takes over from an auction that has run out of budget.
pub(crate) fn run<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<Verdict<()>, Error> {
    let is_sparse = matches!(job.problem.costs.form, Form::Sparse(_));
    let is_due = (job.auction != Auction::NotTried && !is_sparse) || monitor.is_asked();
    if !(is_due && job.repays_look_at_full_matching(monitor)) {
        return Ok(Verdict::Declined);
    }
    probe::mark("handed to transport");
    let costs = job.problem.costs;
    match solve(
        &Options { start: None, ..job.options.clone() },
        job.problem,
        costs,
        &costs.shape.map(Classes::single),
        monitor,
    ) {
        Err(Error::Stopped(_)) if job.auction == Auction::RoughAnswer => Ok(Verdict::Solved(())),
        found => Ok(job.conclude(found?)),
    }
}

/// Small whole costs have broad ties, among which the transportation solver moves many lines at once.
pub(crate) fn if_small_costs<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<Verdict<()>, Error> {
    let costs = job.problem.costs;
    let is_due =
        job.repays_look_at_full_matching(monitor) && costs.rows().saturating_mul(costs.cols()) <= job.options.memory();
    let is_square = costs.rows() == costs.cols();
    if !is_due || costs.base_of_small_whole_costs(job.problem.maximize, is_square, monitor)?.is_none() {
        return Ok(Verdict::Declined);
    }
    let found = solve(job.options, job.problem, costs, &costs.shape.map(Classes::single), monitor)?;
    Ok(job.conclude(found))
}

/// Matches all of the smaller side, given the costs between the classes. `None` if the problem is invalid or infeasible,
/// which the assignment methods report in their own terms.
pub(crate) fn solve<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    costs: Costs<'_, T>,
    classes: &[Classes; 2],
    monitor: &mut Monitor,
) -> Result<Option<Solution<T>>, Error> {
    let members =
        classes.each_ref().map(|side| Adjacency::new(side.firsts.len(), side.of_line.iter().copied().zip(0u32..)));
    let size = |side: usize, class: usize| T::from_total(Total::from_whole(members[side].of(class).len() as i128));
    let masses =
        [ROWS, COLS].map(|side| (0..costs.shape[side]).filter_map(|class| size(side, class)).collect::<Vec<T>>());
    // Merged lines have no earlier prices.
    let start = options.start.clone().filter(|_| costs.shape == problem.costs.shape);
    let options = Options { gap: options.gap, start, ..options.for_part() };
    let Some(part) = solve_plan(&options, problem, costs, &masses, monitor)? else { return Ok(None) };
    let [mut rows, mut cols] =
        [ROWS, COLS].map(|side| (0..costs.shape[side]).map(|class| members[side].of(class).iter()).collect::<Vec<_>>());
    let mut col_of_row = vec![None; problem.costs.rows()];
    for shipment in &part.plan {
        for _ in 0..shipment.mass.real().round() as usize {
            let (Some(&row), Some(&col)) = (rows[shipment.row].next(), cols[shipment.col].next()) else {
                return Ok(None);
            };
            col_of_row[row as usize] = Some(col as usize);
        }
    }
    let prices =
        |side: usize, prices: &[T::Total]| classes[side].of_line.iter().map(|&class| prices[class as usize]).collect();
    let (row_prices, col_prices) = (prices(ROWS, &part.row_prices), prices(COLS, &part.col_prices));
    let solution =
        Solution { status: part.status, gap: part.gap, col_of_row, row_prices, col_prices, ..Solution::default() };
    Ok(Some(Solution { objective: objective(problem, solution.pairs())?, ..solution }))
}

/// The plan that moves all masses of the problem's smaller side, or `None` as for [`solve`].
pub(super) fn solve_plan<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    costs: Costs<'_, T>,
    masses: &[Vec<T>; 2],
    monitor: &mut Monitor,
) -> Result<Option<transport::Solution<T>>, Error> {
    let balance = match problem.costs.rows().cmp(&problem.costs.cols()) {
        std::cmp::Ordering::Less => Balance::ShipAllSupply,
        std::cmp::Ordering::Equal => Balance::Exact,
        std::cmp::Ordering::Greater => Balance::MeetAllDemand,
    };
    let merged =
        transport::Problem::new(costs, &masses[ROWS], &masses[COLS]).maximize(problem.maximize).balance(balance);
    let mut part_options = options.for_part();
    (part_options.gap, part_options.start) = (options.gap, options.start.clone());
    match transport::dispatch::solve_counts(&part_options, &merged, monitor) {
        Err(transport::Error::Stopped(stop)) => Err(stop.into()),
        result => Ok(result.ok()),
    }
}
