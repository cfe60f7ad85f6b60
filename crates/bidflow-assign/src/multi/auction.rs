//! The auction for multiassignment (Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial Introduction*, §9.2).
//!
//! In each phase the rows bid until each has one column. The columns that are left then bid for rows, whose prices stop at
//! the highest that any has. A row at that price takes one more column, and any other gives up the one that it has.

use std::collections::VecDeque;

use bidflow_graph::{Adjacency, Number};
use bidflow_internal::grid::Grid;
use bidflow_internal::{Monitor, NONE, Schedule, in_units};
use bidflow_price::{Scaling, Stop};

use crate::costs::{COLS, Costs, Offer, ROWS};
use crate::transport::Error;
use crate::tuning;

/// The bits of the grid on which real costs are bid for. An exact method follows.
const REAL_BITS: i32 = 32;

/// For every pair, cost + row price + column price ≥ −ε, with 0 on chosen pairs.
struct Auction {
    pairs: [Adjacency<(u32, i128)>; 2],
    price: [Vec<i128>; 2],
    row_of_col: Vec<u32>,
    /// The column that each row would give up.
    col_of_row: Vec<u32>,
    epsilon: i128,
    range: i128,
}

/// Each column's row, which is optimal for integer costs. `None` if there is no assignment, or ε is kept too coarse.
pub(super) fn run<T: Number>(
    costs: &Costs<'_, T>,
    maximize: bool,
    scaling: Scaling,
    monitor: &mut Monitor,
) -> Result<Option<Vec<usize>>, Error> {
    let [rows, cols] = costs.shape;
    let entries =
        (0..rows).flat_map(|row| costs.allowed(row, maximize).map(move |(col, cost)| ([row as u32, col as u32], cost)));
    let grid = Grid::for_data::<T>(entries.clone().map(|entry| entry.1.real().abs()).fold(0.0, f64::max), REAL_BITS);
    let scale = (cols as i128 + 1) * if maximize { -1 } else { 1 };
    let by_side =
        |side: usize| entries.clone().map(move |(ends, cost)| (ends[side], (ends[1 - side], grid.snap(cost) * scale)));
    let pairs = [ROWS, COLS].map(|side| Adjacency::new(costs.shape[side], by_side(side)));
    if rows > cols
        || [ROWS, COLS].iter().any(|&side| (0..costs.shape[side]).any(|line| pairs[side].of(line).is_empty()))
    {
        return Ok(None);
    }
    let range = pairs[ROWS].items().iter().map(|pair| pair.1.abs()).max().unwrap_or_default().max(1);
    let price = costs.shape.map(|count| vec![0; count]);
    let mut auction =
        Auction { pairs, price, row_of_col: vec![NONE; cols], col_of_row: vec![NONE; rows], epsilon: 1, range };
    let unit = grid.step() / scale.abs() as f64;
    let scaling = in_units(scaling, unit.recip(), 1.0..=range as f64);
    let mut schedule = Schedule::new(scaling, range as f64, range as f64, tuning::DIVISOR)?;
    loop {
        auction.epsilon = (schedule.epsilon() as i128).max(1);
        if !auction.rows_bid(monitor)? {
            return Ok(None);
        }
        auction.cols_bid(monitor)?;
        monitor.end_phase(auction.epsilon as f64 * unit);
        if !schedule.advance(1.0) {
            return Ok((auction.epsilon == 1).then(|| auction.row_of_col.iter().map(|&row| row as usize).collect()));
        }
    }
}

impl Auction {
    fn offer(&self, side: usize, line: u32, monitor: &mut Monitor) -> Result<Offer<i128>, Stop> {
        let pairs = self.pairs[side].of(line as usize);
        let single = |&(partner, cost): &(u32, i128)| Offer {
            partner,
            cost,
            value: cost + self.price[1 - side][partner as usize],
            ..Offer::NONE
        };
        let best = pairs.iter().map(single).fold(Offer::NONE, Offer::merge);
        monitor.stats.scans += 1;
        monitor.stats.bids += 1;
        monitor.stats.price_rises += 1;
        monitor.tick(pairs.len())?;
        Ok(if pairs.len() == 1 { Offer { second: best.value + 2 * self.range, ..best } } else { best })
    }

    /// The forward auction. Returns false if a value passes the bound that holds when all rows can have a column (§3.3).
    fn rows_bid(&mut self, monitor: &mut Monitor) -> Result<bool, Stop> {
        self.row_of_col.fill(NONE);
        let rows = self.col_of_row.len();
        let bound = self.price[COLS].iter().max().unwrap_or(&0) + rows as i128 * (2 * self.range + self.epsilon);
        let mut queue: VecDeque<u32> = (0..rows as u32).collect();
        while let Some(row) = queue.pop_front() {
            let Offer { partner: col, cost, value, second } = self.offer(ROWS, row, monitor)?;
            if value > bound {
                return Ok(false);
            }
            self.price[ROWS][row as usize] = -(second + self.epsilon);
            self.price[COLS][col as usize] = second + self.epsilon - cost;
            self.col_of_row[row as usize] = col;
            let displaced = std::mem::replace(&mut self.row_of_col[col as usize], row);
            if displaced != NONE {
                queue.push_back(displaced);
            }
        }
        Ok(true)
    }

    /// The modified reverse auction.
    fn cols_bid(&mut self, monitor: &mut Monitor) -> Result<(), Stop> {
        let ceiling = self.price[ROWS].iter().copied().max().unwrap_or_default();
        let mut queue: VecDeque<u32> =
            (0..self.row_of_col.len() as u32).filter(|&col| self.row_of_col[col as usize] == NONE).collect();
        while let Some(col) = queue.pop_front() {
            let Offer { partner: row, value, second, .. } = self.offer(COLS, col, monitor)?;
            let rise = (ceiling - self.price[ROWS][row as usize]).min(second - value + self.epsilon);
            self.price[ROWS][row as usize] += rise;
            self.price[COLS][col as usize] = -(value + rise);
            self.row_of_col[col as usize] = row;
            if rise > 0 {
                queue.push_back(std::mem::replace(&mut self.col_of_row[row as usize], col));
            }
        }
        Ok(())
    }
}
