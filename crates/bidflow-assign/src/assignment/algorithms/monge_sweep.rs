//! Assignment on Monge costs: the pairs follow the order, and each price follows from its neighbour's.
//!
//! With spare partners, the matched ones form runs. A new line joins the last run or starts one, and that run then
//! moves back by one place if that is cheaper (Karp and Li, *Two Special Cases of the Assignment Problem*).
//!
//! A square problem takes O(n), and one with spare partners O(n²) at worst.

use bidflow_internal::{Monitor, probe};
use bidflow_price::Stop;

use crate::assignment::tuning::MISS_WORK;
use crate::costs::monge::{PairCost, Sum, best_places};

pub(crate) const NAME: &str = "monge-sweep";

/// Lines and partners are numbered by their places in the order.
pub(crate) struct Sweep {
    pub(crate) partner_of: Vec<u32>,
    /// The partners' prices. The least is zero, and so are those of unmatched partners.
    pub(crate) prices: Vec<f64>,
}

/// Matches `lines` lines to at least as many partners. With `whole`, whole costs give whole prices.
pub(crate) fn run(
    cost: PairCost<'_>,
    [lines, partners]: [usize; 2],
    whole: bool,
    monitor: &mut Monitor,
) -> Result<Sweep, Stop> {
    probe::mark(NAME);
    if lines == partners {
        return Ok(Sweep {
            partner_of: (0..lines as u32).collect(),
            prices: middle_prices(cost, lines, whole, monitor)?,
        });
    }
    let partner_of = match_in_runs(cost, lines, partners, monitor)?;
    let prices = least_prices(cost, &partner_of, partners, monitor)?;
    Ok(Sweep { partner_of, prices })
}

/// Each step lies midway between those at which one of two neighbours would change. Noise then adds no drift.
fn middle_prices(cost: PairCost<'_>, count: usize, whole: bool, monitor: &mut Monitor) -> Result<Vec<f64>, Stop> {
    let (mut prices, mut sum) = (vec![0.0; count], Sum::default());
    for next in 1..count {
        let step = |line: usize| cost(line, next - 1) - cost(line, next);
        let middle = step(next - 1).midpoint(step(next));
        // Rounding to even goes both ways, and so adds no drift either.
        sum = sum.plus(if whole { middle.round_ties_even() } else { middle });
        prices[next] = sum.value;
        monitor.tick(MISS_WORK)?;
    }
    let least = prices.iter().copied().fold(0.0, f64::min);
    Ok(prices.iter().map(|price| price - least).collect())
}

/// Consecutive lines that are matched to consecutive partners.
struct Run {
    first_line: usize,
    /// Each line's partner is this many places after the line's own.
    offset: usize,
    /// What moving back by one place would save.
    saving: f64,
}

fn match_in_runs(cost: PairCost<'_>, lines: usize, partners: usize, monitor: &mut Monitor) -> Result<Vec<u32>, Stop> {
    let saving = |line: usize, offset: usize| {
        if offset == 0 { 0.0 } else { cost(line, line + offset) - cost(line, line + offset - 1) }
    };
    let mut runs: Vec<Run> = Vec::new();
    for (line, best) in best_places(lines, partners, cost, monitor)?.into_iter().enumerate() {
        monitor.tick(MISS_WORK)?;
        let least_offset = runs.last().map_or(0, |run| run.offset);
        let offset = (best as usize).saturating_sub(line).clamp(least_offset, partners - lines);
        let mut run = Run { first_line: line, offset, saving: saving(line, offset) };
        run.join(&mut runs);
        if run.saving > 0.0 {
            run.offset -= 1;
            run.saving = (run.first_line..=line).map(|line| saving(line, run.offset)).sum();
            monitor.tick(line - run.first_line + 1)?;
            run.join(&mut runs);
        }
        runs.push(run);
    }
    let ends = runs.iter().skip(1).map(|run| run.first_line).chain([lines]);
    Ok(runs
        .iter()
        .zip(ends)
        .flat_map(|(run, end)| (run.first_line..end).map(|line| (line + run.offset) as u32))
        .collect())
}

impl Run {
    /// Takes in the last of `runs`, if no partner lies between the two.
    fn join(&mut self, runs: &mut Vec<Run>) {
        if let Some(before) = runs.pop_if(|before| before.offset == self.offset) {
            (self.first_line, self.saving) = (before.first_line, self.saving + before.saving);
        }
    }
}

/// The least prices at which no line prefers its neighbour's partner.
fn least_prices(
    cost: PairCost<'_>,
    partner_of: &[u32],
    partners: usize,
    monitor: &mut Monitor,
) -> Result<Vec<f64>, Stop> {
    let mut prices = vec![Sum::<f64>::default(); partners];
    let upwards = (1..partner_of.len()).map(|line| (line - 1, line));
    for (line, neighbour) in upwards.clone().chain(upwards.rev().map(|(low, high)| (high, low))) {
        let (own, other) = (partner_of[line] as usize, partner_of[neighbour] as usize);
        monitor.tick(MISS_WORK)?;
        let needed = prices[own].plus(cost(line, own) - cost(line, other));
        if needed.value > prices[other].value {
            prices[other] = needed;
        }
    }
    Ok(prices.iter().map(|price| price.value).collect())
}
