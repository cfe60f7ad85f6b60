//! Detours by the auction, which keeps its prices from one to the next (Bertsekas, *Auction Algorithms for Network Flow
//! Problems: A Tutorial Introduction*, §4.4).
//!
//! Prices stay valid when arcs are taken out. When those come back, prices are lowered just enough to hold for them again.

use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, probe};
use bidflow_price::Stop;

use super::detour::{Detour, Detours};
use crate::algorithms::trails::{Move, Prices};
use crate::lengths::{BACK, Lengths, OUT};
use crate::out_arcs::OutArc;
use crate::precision::DRIFT;
use crate::{Algorithm, invariants, tuning};

pub(super) struct Bids<L> {
    algorithm: Algorithm,
    destination: usize,
    prices: Prices<L>,
}

impl<L: Scalar> Bids<L> {
    pub(super) fn new(algorithm: Algorithm, lengths: &Lengths<L>, destination: usize, start: Option<Vec<L>>) -> Self {
        let mut prices = Prices::new(lengths.nodes, L::from_real(lengths.format.greatest + 1.0));
        start.into_iter().for_each(|start| prices.start_from(start));
        Self { algorithm, destination, prices }
    }

    fn bid(
        &mut self,
        lengths: &Lengths<L>,
        detour: &Detour<'_>,
        monitor: &mut Monitor,
    ) -> Result<Option<Vec<usize>>, Stop> {
        let prices = &mut self.prices;
        prices.start_trail(OUT, detour.start);
        prices.start_trail(BACK, self.destination);
        let (mut side, mut tip) = (usize::from(self.algorithm == Algorithm::Reverse), self.destination);
        for step in 1usize.. {
            if prices.is_on(OUT, tip) && prices.is_on(BACK, tip) {
                break;
            } else if step == tuning::QUICK_PASSES * lengths.nodes
                && !can_reach(lengths, detour, self.destination, monitor)?
            {
                return Ok(None);
            }
            let from = prices.trails[side].tip();
            let open = |out: &OutArc<L>| {
                if side == OUT {
                    detour.allows(from, out.to as usize, out.arc)
                } else {
                    detour.allows(out.to as usize, from, out.arc)
                }
            };
            let moved = prices.step(&lengths.out_arcs[side], side, open, monitor);
            tip = prices.trails[side].tip();
            if moved == Move::Progressed && self.algorithm == Algorithm::ForwardReverse {
                side = 1 - side;
            }
            monitor.tick(tuning::STEP_WORK)?;
        }
        Ok(Some(prices.trails[OUT].arcs_to(tip).chain(prices.trails[BACK].arcs_to(tip).rev()).collect()))
    }

    fn restore_arcs(&mut self, lengths: &Lengths<L>, kept: &[usize], monitor: &Monitor) {
        for (&node, side) in kept.iter().flat_map(|node| [(node, OUT), (node, BACK)]) {
            for out in lengths.out_arcs[side].of(node).iter().filter(|out| !out.length.is_unlimited()) {
                let (tail, head) = if side == OUT { (node, out.to as usize) } else { (out.to as usize, node) };
                let most = out.length + self.prices.price[head];
                if most < self.prices.price[tail] {
                    probe::mark("prices lowered for arcs that came back");
                    self.prices.lower(&lengths.out_arcs[BACK], tail, most, &monitor.trace);
                }
            }
        }
        self.prices.new_era();
        invariants::assert_slackness(&lengths.out_arcs[OUT], &self.prices.price);
    }
}

impl<L: Scalar> Detours<L> for Bids<L> {
    fn least_onward(&self, node: usize) -> L {
        (self.prices.price[node] - self.prices.price[self.destination]).greater(L::zero())
    }

    fn search(
        &mut self,
        lengths: &Lengths<L>,
        detour: &Detour<'_>,
        monitor: &mut Monitor,
    ) -> Result<Option<Vec<usize>>, Stop> {
        if self.prices.price[detour.start].abs().greater(self.prices.price[self.destination].abs()).real()
            > DRIFT * L::INFINITY.real()
        {
            self.prices.reset();
        }
        self.prices.new_era();
        monitor.trace.phase(0);
        let found = self.bid(lengths, detour, monitor);
        self.restore_arcs(lengths, detour.kept, monitor);
        found
    }
}

fn can_reach<L: Scalar>(
    lengths: &Lengths<L>,
    detour: &Detour<'_>,
    destination: usize,
    monitor: &mut Monitor,
) -> Result<bool, Stop> {
    let (mut reached, mut stack) = (vec![false; lengths.nodes], vec![detour.start]);
    while let Some(node) = stack.pop() {
        for out in lengths.out_arcs[OUT].of(node).iter().filter(|out| !out.length.is_unlimited()) {
            if detour.allows(node, out.to as usize, out.arc) && !std::mem::replace(&mut reached[out.to as usize], true)
            {
                stack.push(out.to as usize);
            }
        }
        monitor.stats.scans += 1;
        monitor.tick(tuning::VISIT_WORK)?;
    }
    Ok(reached[destination])
}
