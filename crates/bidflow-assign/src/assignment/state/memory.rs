//! The state of an assignment in progress, the same for rows and columns.
//!
//! For every allowed pair, cost + row price + column price ≥ −ε, with 0 on matched pairs. A line's bid lowers its own
//! price and raises its partner's. A line that has a floor may stay unmatched, but only with its price at the floor.

use std::collections::VecDeque;

use bidflow_graph::memory::refill;
use bidflow_internal::NONE;
use bidflow_internal::width::Scalar;

use super::dense_search::DenseSearch;
use super::forest::Forest;
use super::labels::Labels;
use super::side::{Side, split};
use crate::costs::{Scratch, Worker};

/// A matching with its prices, kept to return to.
#[derive(Clone, Debug, Default)]
pub(crate) struct Snapshot<P> {
    pub(crate) price: [Vec<P>; 2],
    pub(crate) mate: [Vec<u32>; 2],
    pub(crate) paid: [Vec<P>; 2],
    floor: [Vec<P>; 2],
}

#[derive(Debug, Default)]
pub(crate) struct State<P> {
    pub(crate) sides: [Side<P>; 2],
    /// Whether the floor may move. When all of one side is matched, only differences between prices matter.
    pub(crate) floating: bool,
    /// The side whose lists hold for the present prices.
    pub(crate) active: usize,
    pub(crate) queue: VecDeque<u32>,
    /// Bidders that wait for a rescan.
    pub(crate) waiting: Vec<u32>,
    pub(crate) scratch: Scratch<P>,
    pub(crate) workers: Vec<Worker<P>>,
    pub(crate) labels: Labels<P>,
    pub(crate) dense: DenseSearch<P>,
    pub(crate) forest: Forest,
    pub(crate) last_full: Snapshot<P>,
}

impl<P: Scalar> State<P> {
    /// Leaves nothing matched, and every price at its floor or zero.
    pub(crate) fn reset(&mut self) {
        for side in &mut self.sides {
            refill(&mut side.mate, side.count, NONE);
            refill(&mut side.paid, side.count, P::zero());
            refill(&mut side.price, side.count, P::zero());
            if self.floating {
                side.floor.fill(P::zero());
            }
            side.price[..side.floor.len()].copy_from_slice(&side.floor);
            side.lists.close();
            side.former.clear();
        }
        // A solve that was stopped may have left bidders waiting.
        self.waiting.clear();
        self.dense.side = None;
        self.scratch.forget();
        self.workers.iter_mut().for_each(|worker| worker.scratch.forget());
    }

    pub(crate) fn save(&self, to: &mut Snapshot<P>) {
        for (index, side) in self.sides.iter().enumerate() {
            to.price[index].clone_from(&side.price);
            to.mate[index].clone_from(&side.mate);
            to.paid[index].clone_from(&side.paid);
            to.floor[index].clone_from(&side.floor);
        }
    }

    pub(crate) fn restore(&mut self, from: &Snapshot<P>) {
        self.dense.side = None;
        for (index, side) in self.sides.iter_mut().enumerate() {
            side.price.clone_from(&from.price[index]);
            side.mate.clone_from(&from.mate[index]);
            side.paid.clone_from(&from.paid[index]);
            side.floor.clone_from(&from.floor[index]);
            side.lists.close();
            side.former.clear();
        }
    }

    /// Lifts the floor of the larger side to its least matched price: the λ of the modified reverse auction.
    pub(crate) fn lift_floor(&mut self, side: usize) {
        let (us, them) = split(&mut self.sides, side);
        if !self.floating || us.floor.is_empty() || them.mate.contains(&NONE) {
            return;
        }
        let Some(least) = us.matched().map(|line| us.price[line]).reduce(P::lesser) else { return };
        us.floor.fill(least);
        us.price.iter_mut().for_each(|price| *price = price.greater(least));
    }

    /// Shifts the prices so that the least one that `bidders` bid on is zero, if the floor may move.
    pub(crate) fn normalize(&mut self, bidders: usize) {
        let (us, them) = split(&mut self.sides, bidders);
        let least = them.floor.first().copied().or_else(|| them.price.iter().copied().reduce(P::lesser));
        if let Some(least) = least.filter(|least| self.floating && !least.is_zero()) {
            them.price.iter_mut().chain(&mut them.floor).for_each(|price| *price -= least);
            us.price.iter_mut().for_each(|price| *price += least);
        }
    }

    /// The difference between the matching's cost and the bound that feasible prices prove.
    pub(crate) fn gap(&self) -> P {
        let [rows, cols] = &self.sides;
        let pairs = rows.matched().map(|row| rows.paid[row] + cols.price[rows.mate[row] as usize] + rows.price[row]);
        let singles = self.sides.iter().flat_map(|side| {
            (0..side.floor.len())
                .filter(|&line| side.mate[line] == NONE)
                .map(|line| side.price[line] - side.floor[line])
        });
        pairs.chain(singles).fold(P::zero(), |sum, slack| sum + slack.greater(P::zero()))
    }

    /// The difference between the greatest and the least price of a side.
    pub(crate) fn price_spread(&self, side: usize) -> P {
        let prices = self.sides[side].price.iter().copied();
        prices.clone().fold(-P::INFINITY, P::greater) - prices.fold(P::INFINITY, P::lesser)
    }

    pub(crate) fn greatest_price(&self) -> f64 {
        self.sides.iter().flat_map(|side| &side.price).fold(P::zero(), |most, price| most.greater(price.abs())).real()
    }

    /// The greatest size of a cost that the matching incurs.
    pub(crate) fn greatest_paid(&self) -> f64 {
        let incurred = |side: &Side<P>, line: usize| match side.floor.get(line) {
            _ if side.mate[line] != NONE => side.paid[line].abs(),
            Some(floor) if !self.floating => floor.abs(),
            _ => P::zero(),
        };
        let sides = self.sides.iter().flat_map(|side| (0..side.count).map(move |line| incurred(side, line)));
        sides.fold(P::zero(), P::greater).real()
    }
}
