//! The phases, and their plan and prices in the state's terms.

use bidflow_internal::width::Scalar;
use bidflow_internal::{Ending, Monitor};
use bidflow_price::Stop;

use super::plan::Plan;
use super::prices::Prices;
use super::table::{ByteTable, CUT};
use super::tight_flow::TightFlow;
use crate::transport::state::{Flow, State, ends};
use crate::transport::tuning;

#[derive(Clone, Copy)]
pub(crate) enum Goal {
    /// All of the mass is to move, within the strategy's budget.
    Plan,
    /// Nearly all is, within a small budget.
    Prices,
}

/// What the plan that is left in the state is worth.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rounded {
    /// It is optimal for the rounded costs and the mass that it moves.
    Solved,
    /// It has left out the pairs that only their cut has made cheap enough.
    NeededCutPairs,
    OverBudget,
}

/// Leaves a plan in the state, and adds the table's prices to the state's.
pub(crate) fn solve<P: Scalar>(table: &ByteTable, state: &mut State<'_, P>, goal: Goal) -> Result<Rounded, Stop> {
    let side = table.side;
    let surplus = table.lines.iter().map(|&line| state.mass[side][line as usize] as i64);
    let mut plan = Plan::new(surplus.collect(), state.mass[1 - side].iter().map(|&mass| mass as i64).collect());
    let mut prices = Prices { of_lines: vec![0; plan.surplus.len()], of_partners: vec![0; plan.deficit.len()] };
    let ending = match goal {
        Goal::Plan => run_phases(table, &mut plan, &mut prices, 0, state.monitor)?,
        Goal::Prices => {
            let rest = plan.unsent() / tuning::TINY_SHARE as i64;
            let budget = budget(state.source.shape(), tuning::SMALL_COSTS_WORK / tuning::MOST_ROUNDINGS);
            state.monitor.within(budget, |monitor| run_phases(table, &mut plan, &mut prices, rest, monitor))?
        }
    };

    for (price, &steps) in state.price[1 - side].iter_mut().zip(&prices.of_partners) {
        *price += P::from_real(f64::from(steps) * table.step);
    }
    for ((&line, &steps), best) in table.lines.iter().zip(&prices.of_lines).zip(&table.best) {
        state.price[side][line as usize] = P::from_real(-best - f64::from(steps) * table.step);
    }
    state.plan.clear();
    for partner in 0..plan.deficit.len() {
        for load in plan.loads_of(partner).filter(|load| table.line(load.line as usize).as_flattened()[partner] < CUT) {
            let line = table.lines[load.line as usize];
            let cost = state.source.cost(side, line as usize, partner);
            state.plan.push(Flow { ends: ends(side, line, partner as u32), cost, amount: load.amount.into() });
        }
    }
    Ok(match ending {
        Ending::OverBudget => Rounded::OverBudget,
        Ending::Finished if state.plan.len() < plan.loads.len() => Rounded::NeededCutPairs,
        Ending::Finished => Rounded::Solved,
    })
}

/// So much work for each pair, and more on short lines, for what does not shrink with their length.
pub(crate) fn budget(shape: [usize; 2], work_a_pair: u64) -> u64 {
    shape.iter().fold(work_a_pair, |work, &count| work.saturating_mul(count as u64 + tuning::LEAST_PART as u64))
}

fn run_phases(
    table: &ByteTable,
    plan: &mut Plan,
    prices: &mut Prices,
    rest: i64,
    monitor: &mut Monitor,
) -> Result<Ending, Stop> {
    let mut flow = TightFlow::default();
    let mut is_maximum = true;
    while plan.unsent() > rest {
        if !monitor.has_budget() {
            return Ok(Ending::OverBudget);
        } else if is_maximum {
            prices.search(table, plan, monitor)?;
            flow.mark_tight_pairs(table, prices, monitor)?;
            monitor.end_phase(0.0);
        }
        is_maximum = !flow.run_round(plan, monitor)?;
    }
    Ok(Ending::Finished)
}
