//! Costs that are Monge in some order, exactly or but for noise.

use bidflow_graph::{Number, Total};
use bidflow_internal::{Monitor, Verdict, probe, sample, sort};

use super::job::{Guess, Job};
use crate::assignment::algorithms::monge_sweep::{self, Sweep};
use crate::assignment::state::report::{bidders, objective};
use crate::assignment::tuning::{self, MEDIAN_SAMPLE, MISS_WORK};
use crate::assignment::{Error, Rule, Solution};
use crate::costs::ROWS;
use crate::costs::monge::{Order, PairCost, best_places};
use crate::precision::TIGHT;

/// Hands on pairs and prices that are optimal if the costs are Monge, and a good start if they nearly are.
pub(crate) fn run<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<Verdict<()>, Error> {
    let (problem, costs, maximize) = (job.problem, &job.problem.costs, job.problem.maximize);
    // Squared distances that round to a tie would let pairs cross, so a line of any size is sorted.
    let is_line = costs.lie_on_a_line() && problem.rule == Rule::SmallerSide && !costs.shape.contains(&0);
    if !(is_line || job.repays_look_at_full_matching(monitor)) {
        return Ok(Verdict::Declined);
    }
    let Some(order) = costs.monge_order(maximize, costs.all_lines(), monitor)? else {
        return Ok(Verdict::Declined);
    };
    let cost = |row, col| costs.signed(row, col, maximize);
    let Some(swept) = sweep(&cost, &order, bidders(problem), T::INTEGER, monitor)? else {
        return Ok(Verdict::Declined);
    };
    monitor.runs(monge_sweep::NAME);
    let Swept { col_of_row, mut prices, proved } = swept;
    prices.iter_mut().flatten().for_each(|price| *price = if maximize { *price } else { 0.0 - *price });
    if !proved {
        job.guess = Some(Guess { col_of_row, prices: prices.into() });
        return Ok(Verdict::HandedOn);
    }
    let [row_prices, col_prices] = prices.map(|prices| prices.into_iter().map(Total::from_real).collect());
    let solution = Solution { col_of_row, row_prices, col_prices, ..Solution::default() };
    Ok(job.conclude(Some(Solution { objective: objective(problem, solution.pairs())?, ..solution })))
}

struct Swept {
    col_of_row: Vec<Option<usize>>,
    /// By side, as they are added to costs.
    prices: [Vec<f64>; 2],
    proved: bool,
}

/// `None` if the sweep has met a pair that is forbidden, or its prices would mislead.
fn sweep(
    cost: PairCost<'_>,
    order: &Order,
    side: usize,
    whole: bool,
    monitor: &mut Monitor,
) -> Result<Option<Swept>, Error> {
    let (lines, partners) = (&order.lines[side], &order.lines[1 - side]);
    let ends = |line: usize, partner: usize| {
        let (line, partner) = (lines[line] as usize, partners[partner] as usize);
        if side == ROWS { (line, partner) } else { (partner, line) }
    };
    let ordered = |line: usize, partner: usize| {
        let (row, col) = ends(line, partner);
        cost(row, col)
    };
    let Sweep { partner_of, prices: partner_prices } =
        monge_sweep::run(&ordered, [lines.len(), partners.len()], whole, monitor)?;
    let value = |line: usize, partner: usize| ordered(line, partner) + partner_prices[partner];
    if !order.certain && misleads(&value, &partner_of, partners.len(), monitor)? {
        probe::mark("order misled");
        return Ok(None);
    }
    let mut col_of_row = vec![None; order.lines[ROWS].len()];
    let mut prices = order.lines.each_ref().map(|lines| vec![0.0; lines.len()]);
    partners.iter().zip(&partner_prices).for_each(|(&partner, &price)| prices[1 - side][partner as usize] = price);
    let mut greatest_cost = 0.0f64;
    for (line, &partner) in partner_of.iter().enumerate() {
        let (row, col) = ends(line, partner as usize);
        monitor.tick(MISS_WORK)?;
        col_of_row[row] = Some(col);
        prices[side][lines[line] as usize] = -value(line, partner as usize);
        greatest_cost = greatest_cost.max(cost(row, col).abs());
    }
    if !prices.iter().flatten().all(|price| price.is_finite()) {
        return Ok(None);
    }
    // Where the order is certain, each line's best partner is found without reading all pairs.
    let proved = order.certain && {
        let tolerance = TIGHT * (greatest_cost + partner_prices.iter().copied().fold(0.0, f64::max));
        let best = best_places(lines.len(), partners.len(), &value, monitor)?;
        let is_best = |line: usize| {
            best[line] == partner_of[line]
                || value(line, partner_of[line] as usize) <= value(line, best[line] as usize) + tolerance
        };
        (0..lines.len()).all(is_best)
    };
    monitor.tick(lines.len())?;
    Ok(Some(Swept { col_of_row, prices, proved }))
}

/// Whether most sampled lines have a far better partner than their own. Each line is judged by the spread of its own
/// values, so that no outlier sets the tolerance.
fn misleads(value: PairCost<'_>, partner_of: &[u32], partners: usize, monitor: &mut Monitor) -> Result<bool, Error> {
    let is_misplaced = |&line: &usize| {
        let best = (0..partners).map(|partner| value(line, partner)).fold(f64::INFINITY, f64::min);
        let mut others: Vec<f64> =
            sample::positions(MEDIAN_SAMPLE, partners).map(|partner| value(line, partner)).collect();
        sort::floats(&mut others);
        let (own, median) = (value(line, partner_of[line] as usize), others[MEDIAN_SAMPLE / 2]);
        own - best > tuning::MONGE_NOISE * (median - best) + TIGHT * own.abs()
    };
    monitor.tick(tuning::PROBES * partners)?;
    let lines = sample::positions(tuning::PROBES, partner_of.len());
    // The search ends as soon as most are known to be well placed.
    Ok(lines.filter(|line| !is_misplaced(line)).nth(tuning::PROBES / 2).is_none())
}
