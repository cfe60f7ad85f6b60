//! Gives each column to its only remaining row, for as long as there is such a column (Karp and Sipser, *Maximum Matchings in
//! Sparse Random Graphs*). That takes O(m), where a search would take a round for each layer of a triangular pattern.
//!
//! If it matches a square whole, there is no other matching. A column's other rows come before its own, so each price can be
//! fixed in turn.

use bidflow_graph::{Number, Total};
use bidflow_internal::{Monitor, NONE};
use bidflow_price::Stop;
use num_traits::Zero;

use crate::assignment::tuning::MISS_WORK;
use crate::costs::{COLS, Costs, Form, ROWS};

pub(crate) struct Peeled<T: Number> {
    /// By side.
    pub(crate) mates: [Vec<u32>; 2],
    /// The pairs whose columns had other rows at first.
    pub(crate) uncovered: usize,
    /// By side. `None` unless they prove a matching of all rows and columns.
    pub(crate) prices: Option<[Vec<T::Total>; 2]>,
    pub(crate) objective: T::Total,
}

/// The rows that a column has left.
#[derive(Clone, Copy, Default)]
struct Takers {
    count: u32,
    /// Their exclusive or, which in the end is the last one's number.
    all: u32,
}

pub(crate) fn peel<T: Number>(costs: &Costs<'_, T>, maximize: bool, monitor: &mut Monitor) -> Result<Peeled<T>, Stop> {
    let [rows, cols] = costs.shape;
    let (mut takers, mut is_valid) = (vec![Takers::default(); cols], true);
    for row in 0..rows {
        let read = costs.visit_allowed(row, maximize, |col, cost| {
            is_valid &= T::INTEGER || cost.real().is_finite();
            takers[col] = Takers { count: takers[col].count + 1, all: takers[col].all ^ row as u32 };
        });
        monitor.tick(MISS_WORK + read)?;
    }
    let mut lone: Vec<u32> = (0..cols as u32).filter(|&col| takers[col as usize].count == 1).collect();
    let (first_lone, mut next, mut uncovered) = (lone.len(), 0, 0);
    let mut mates = [vec![NONE; rows], vec![NONE; cols]];
    // Sums of up to 2³² costs of 64 bits fit an integer total.
    let (mut row_prices, mut col_prices) = (vec![T::Total::zero(); rows], vec![T::Total::zero(); cols]);
    let mut objective = T::Total::zero();
    while let Some(&col) = lone.get(next) {
        next += 1;
        let Takers { count: 1, all: row } = takers[col as usize] else { continue };
        (mates[ROWS][row as usize], mates[COLS][col as usize]) = (col, row);
        uncovered += usize::from(next > first_lone);
        let paid = only_cost(costs, row as usize, col as usize, maximize).total();
        let price = paid - col_prices[col as usize];
        objective += paid;
        row_prices[row as usize] = price;
        let read = costs.visit_allowed(row as usize, maximize, |other, cost| {
            takers[other] = Takers { count: takers[other].count - 1, all: takers[other].all ^ row };
            if takers[other].count == 1 {
                lone.push(other as u32);
            }
            let (known, left) = (col_prices[other], cost.total() - price);
            col_prices[other] = if other != col as usize && (left > known) == maximize { left } else { known };
        });
        monitor.tick(2 * (MISS_WORK + read))?;
    }
    let is_proved = is_valid
        && mates.iter().all(|mates| !mates.contains(&NONE))
        && (T::INTEGER || row_prices.iter().chain(&col_prices).chain([&objective]).all(|sum| sum.real().is_finite()));
    Ok(Peeled { mates, uncovered, objective, prices: is_proved.then_some([row_prices, col_prices]) })
}

/// The cost of a pair that is allowed and stored once. A sparse row is about to be read whole, so it needs no index.
fn only_cost<T: Number>(costs: &Costs<'_, T>, row: usize, col: usize, maximize: bool) -> T {
    let mut found = T::default();
    if let Form::Sparse(_) = costs.form {
        costs.visit_allowed(row, maximize, |other, cost| found = if other == col { cost } else { found });
        return found;
    }
    costs.get(row, col, maximize).unwrap_or(found)
}
