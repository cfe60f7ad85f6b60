//! Transportation on Monge costs: the north-west corner rule is optimal (Hoffman, *On Simple Linear Programming
//! Problems*), and each price follows from the one before.
//!
//! It takes linear time once the lines are in order.

use bidflow_internal::probe;
use bidflow_internal::width::Scalar;
use bidflow_price::Stop;

use crate::costs::monge::{Order, Sum, best_places};
use crate::costs::{COLS, ROWS};
use crate::transport::state::{Flow, State};
use crate::transport::tuning::MISS_WORK;

pub(crate) const NAME: &str = "monge-sweep";

/// Leaves the plan and the prices of the lines with mass, which `order` lists. Returns false if a pair on the way is
/// forbidden.
pub(crate) fn run<P: Scalar>(state: &mut State<'_, P>, order: &Order) -> Result<bool, Stop> {
    probe::mark("staircase");
    let line_at = |side: usize, place: usize| order.lines[side].get(place).map(|&line| line as usize);
    let (Some(row), Some(col)) = (line_at(ROWS, 0), line_at(COLS, 0)) else { return Ok(false) };
    let (mut places, mut lines, mut left) = ([0; 2], [row, col], [state.mass[ROWS][row], state.mass[COLS][col]]);
    let (mut col_price, mut cost) = (Sum::default(), state.source.cost(ROWS, row, col));
    state.plan.clear();
    while !cost.is_unlimited() {
        state.price[COLS][lines[COLS]] = col_price.value;
        state.price[ROWS][lines[ROWS]] = -(cost + col_price.value);
        let amount = left[ROWS].min(left[COLS]);
        if amount > 0 {
            state.plan.push(Flow { ends: lines.map(|line| line as u32), cost, amount });
        }
        left = left.map(|left| left - amount);
        let side = if left[ROWS] == 0 && line_at(ROWS, places[ROWS] + 1).is_some() { ROWS } else { COLS };
        places[side] += 1;
        let Some(next) = line_at(side, places[side]) else { return Ok(true) };
        (lines[side], left[side]) = (next, state.mass[side][next]);
        let last_cost = std::mem::replace(&mut cost, state.source.cost(ROWS, lines[ROWS], lines[COLS]));
        if side == COLS {
            col_price = col_price.plus(last_cost - cost);
        }
        state.monitor.tick(MISS_WORK)?;
    }
    Ok(false)
}

/// Where `order` is certain and has all lines: sets the prices of the columns without mass, and then of all rows, as low
/// as their costs allow.
pub(crate) fn tighten<P: Scalar>(state: &mut State<'_, P>, order: &Order) -> Result<(), Stop> {
    for side in [COLS, ROWS] {
        let lines: Vec<u32> = order.lines[side]
            .iter()
            .copied()
            .filter(|&line| side == ROWS || state.mass[side][line as usize] == 0)
            .collect();
        let partners: Vec<u32> = order.lines[1 - side]
            .iter()
            .copied()
            .filter(|&line| !state.price[1 - side][line as usize].is_unlimited())
            .collect();
        let value = |line: usize, partner: usize| {
            state.source.cost(side, lines[line] as usize, partners[partner] as usize)
                + state.price[1 - side][partners[partner] as usize]
        };
        let best =
            best_places(lines.len(), partners.len(), &|line, partner| value(line, partner).real(), state.monitor)?;
        let mut values = Vec::with_capacity(best.len());
        for (line, &partner) in best.iter().enumerate() {
            values.push(value(line, partner as usize));
            state.monitor.tick(MISS_WORK)?;
        }
        lines.iter().zip(values).for_each(|(&line, value)| state.price[side][line as usize] = -value);
    }
    Ok(())
}
