//! The auction for multiassignment (Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial Introduction*, §9.2).
//!
//! In each phase the rows bid until each has one column. The columns that are left then bid for rows, whose prices stop at
//! the highest that any has. A row at that price takes one more column, and any other gives up the one that it has.

use std::collections::VecDeque;

use bidflow_graph::{Adjacency, InputError, Number};
use bidflow_internal::grid::Grid;
use bidflow_internal::trace::line;
use bidflow_internal::{Monitor, NONE, Schedule, in_units, scale_for_epsilon};
use bidflow_price::{Place, Scaling, Stop};

use crate::costs::{COLS, Costs, Offer, ROWS};
use crate::transport::Error;
use crate::tuning;

/// The bits of the grid on which real costs are bid for. An exact method follows.
const REAL_BITS: i32 = 32;
/// The factor on 64-bit costs, times the columns along a path, leaves a price a few of its 127 bits to spare.
const MOST_SCALE: f64 = (1u64 << 56) as f64;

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
/// `start` begins with the columns' prices.
pub(super) fn run<T: Number>(
    costs: &Costs<'_, T>,
    maximize: bool,
    scaling: Scaling,
    start: Option<&[f64]>,
    monitor: &mut Monitor,
) -> Result<Option<Vec<usize>>, Error> {
    let [rows, cols] = costs.shape;
    let entries =
        (0..rows).flat_map(|row| costs.allowed(row, maximize).map(move |(col, cost)| ([row as u32, col as u32], cost)));
    let grid = Grid::for_data::<T>(entries.clone().map(|entry| entry.1.real().abs()).fold(0.0, f64::max), REAL_BITS);
    let per_step = scale_for_epsilon(scaling, grid.step(), cols as i128 + 1, MOST_SCALE / (cols as f64 + 1.0));
    let scale = if maximize { -per_step } else { per_step };
    let by_side =
        |side: usize| entries.clone().map(move |(ends, cost)| (ends[side], (ends[1 - side], grid.snap(cost) * scale)));
    let pairs = [ROWS, COLS].map(|side| Adjacency::new(costs.shape[side], by_side(side)));
    if rows > cols
        || [ROWS, COLS].iter().any(|&side| (0..costs.shape[side]).any(|line| pairs[side].of(line).is_empty()))
    {
        return Ok(None);
    }
    let range = pairs[ROWS].items().iter().map(|pair| pair.1.abs()).max().unwrap_or_default().max(1);
    let (mut price, per_cost) = (costs.shape.map(|count| vec![0; count]), scale as f64 / grid.step());
    let most = range as f64 * cols as f64;
    for (index, (price, &start)) in price[COLS].iter_mut().zip(start.unwrap_or_default()).enumerate() {
        InputError::check_finite("starting price", index, start)?;
        *price = (-start * per_cost).clamp(-most, most) as i128;
    }
    monitor.trace.per_cost = per_cost.abs();
    monitor.trace.start_prices(Place::Column, &price[COLS]);
    let mut auction =
        Auction { pairs, price, row_of_col: vec![NONE; cols], col_of_row: vec![NONE; rows], epsilon: 1, range };
    let scaling = in_units(scaling, per_cost, 1.0..=range as f64);
    let mut schedule = Schedule::new(scaling, range as f64, range as f64, tuning::DIVISOR)?;
    loop {
        auction.epsilon = (schedule.epsilon().round() as i128).max(1);
        monitor.trace.phase(auction.epsilon);
        if !auction.rows_bid(monitor)? {
            return Ok(None);
        }
        auction.cols_bid(monitor)?;
        monitor.end_phase(auction.epsilon as f64 / per_cost.abs());
        if !schedule.advance(1.0) {
            let is_optimal = auction.epsilon * (cols as i128 + 1) <= per_step;
            return Ok(is_optimal.then(|| auction.row_of_col.iter().map(|&row| row as usize).collect()));
        }
    }
}

impl Auction {
    fn offer(&self, side: usize, line: u32, monitor: &mut Monitor) -> Result<Offer<i128>, Stop> {
        let pairs = self.pairs[side].of(line as usize);
        let best = Offer::among(pairs, &self.price[1 - side]);
        monitor.stats.scans += 1;
        monitor.stats.bids += 1;
        monitor.stats.price_rises += 1;
        monitor.tick(pairs.len())?;
        Ok(if pairs.len() == 1 { Offer { second: best.value + 2 * self.range, ..best } } else { best })
    }

    /// A bid by a line of `side` that takes its partner to this price.
    fn raise(&mut self, side: usize, [bidder, partner]: [u32; 2], price: i128, monitor: &Monitor) {
        let places = [line(side, bidder as usize), line(1 - side, partner as usize)];
        let prices = [std::mem::replace(&mut self.price[1 - side][partner as usize], price), price];
        monitor.trace.bid(places, prices, None);
        monitor.trace.price_for(places[1], prices, Some(places[0]));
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
            self.raise(ROWS, [row, col], second + self.epsilon - cost, monitor);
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
            self.raise(COLS, [col, row], self.price[ROWS][row as usize] + rise, monitor);
            let old = std::mem::replace(&mut self.price[COLS][col as usize], -(value + rise));
            monitor.trace.price(Place::Column(col as usize), [old, -(value + rise)]);
            self.row_of_col[col as usize] = row;
            if rise > 0 {
                queue.push_back(std::mem::replace(&mut self.col_of_row[row as usize], col));
            }
        }
        Ok(())
    }
}
