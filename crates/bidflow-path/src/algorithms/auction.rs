//! The forward, reverse and parallel auctions, which keep their prices from query to query.
//!
//! They take the steps of `trails` until each target is on a path (Bertsekas, *Auction Algorithms for Network Flow
//! Problems: A Tutorial Introduction*, §4). The time can grow with the ratio of the lengths.

use bidflow_internal::Monitor;
use bidflow_internal::trace::Trace;
use bidflow_internal::width::Scalar;

use super::label_setting::{LabelSetting, Queue};
use super::method::{Answer, Method, Proof, Query};
use super::parallel_auction::ParallelPaths;
use super::reachability::ReachCheck;
use super::trails::{Found, Move, Prices};

use crate::lengths::{BACK, Lengths, OUT};
use crate::precision::DRIFT;
use crate::tuning::SLOW_PASSES;
use crate::{Algorithm, Error, invariants};

pub(crate) struct Auction<L> {
    algorithm: Algorithm,
    prices: Prices<L>,
    /// For the proofs that the prices cannot give.
    prover: LabelSetting<L>,
}

impl<L: Scalar> Auction<L> {
    pub(crate) fn new(algorithm: Algorithm, nodes: usize, dead_end: L) -> Self {
        Self { algorithm, prices: Prices::new(nodes, dead_end), prover: LabelSetting::new(nodes, Queue::Heap) }
    }

    fn run(
        &mut self,
        lengths: &Lengths<L>,
        root: usize,
        targets: &[usize],
        monitor: &mut Monitor,
        found: Found<'_>,
    ) -> Result<(), Error> {
        if self.prices.price[root].abs().real() > DRIFT * L::INFINITY.real() {
            self.prices.reset();
        }
        let query =
            ParallelPaths { lengths, root, targets, monitor, found, reach_check: ReachCheck::new(lengths.nodes) };
        match self.algorithm {
            Algorithm::Parallel => query.bid_together(&mut self.prices, false)?,
            Algorithm::ParallelTwoSided => query.bid_together(&mut self.prices, true)?,
            Algorithm::Asynchronous => query.bid_asynchronously(&mut self.prices)?,
            _ => self.bid_in_turns(lengths, root, targets, query.monitor, query.found)?,
        }
        invariants::assert_slackness(&lengths.out_arcs[OUT], &self.prices.price);
        Ok(())
    }

    /// The forward path serves all targets; each gets a reverse path in its turn.
    fn bid_in_turns(
        &mut self,
        lengths: &Lengths<L>,
        root: usize,
        targets: &[usize],
        monitor: &mut Monitor,
        found: Found<'_>,
    ) -> Result<(), Error> {
        let prices = &mut self.prices;
        // A single query must not pay for a list of all nodes.
        let mut is_wanted = vec![false; if targets.len() > 1 { lengths.nodes } else { 0 }];
        targets.iter().filter(|_| targets.len() > 1).for_each(|&target| is_wanted[target] = true);
        let mut reach_check = ReachCheck::new(lengths.nodes);
        prices.start_trail(OUT, root);
        for &target in targets {
            if !is_wanted.get_mut(target).is_none_or(std::mem::take) {
                continue;
            }
            prices.start_trail(BACK, target);
            let (mut side, mut tip) = (usize::from(self.algorithm == Algorithm::Reverse), target);
            let mut turns_left =
                if self.algorithm == Algorithm::ForwardReverse { SLOW_PASSES * lengths.nodes } else { 0 };
            while !(prices.is_on(OUT, tip) && prices.is_on(BACK, tip)) {
                let moved = prices.step(&lengths.out_arcs[side], side, |_| true, monitor);
                tip = prices.trails[side].tip();
                if moved == Move::Extended && side == OUT && is_wanted.get_mut(tip).is_some_and(std::mem::take) {
                    found(&prices.trails[OUT].arcs_to(tip).collect::<Vec<_>>());
                }
                // Switching only when the price at an end has moved makes the turns come to an end.
                if moved == Move::Progressed && turns_left > 0 {
                    turns_left -= 1;
                    side = if turns_left == 0 { BACK } else { 1 - side };
                }
                reach_check.count(1, lengths, root, targets, monitor)?;
            }
            found(&prices.trails[OUT].arcs_to(tip).chain(prices.trails[BACK].arcs_to(tip).rev()).collect::<Vec<_>>());
        }
        Ok(())
    }
}

impl<L: Scalar> Method<L> for Auction<L> {
    fn solve(&mut self, lengths: &Lengths<L>, query: Query<'_>, monitor: &mut Monitor) -> Result<Answer<'_, L>, Error> {
        let tree = self.tree(lengths, query, monitor)?;
        // Prices that only fall keep every finished path tight; rising ones, only the last.
        let all_tight = query.targets.is_some_and(|targets| targets.len() == 1)
            || matches!(self.algorithm, Algorithm::Reverse | Algorithm::Parallel | Algorithm::Asynchronous);
        let proof = if all_tight && query.targets.is_some() {
            Proof::Prices(&self.prices.price)
        } else {
            self.prover.solve(lengths, query, monitor)?.proof
        };
        Ok(Answer { tree: Some(tree), proof })
    }

    fn tree(
        &mut self,
        lengths: &Lengths<L>,
        query: Query<'_>,
        monitor: &mut Monitor,
    ) -> Result<Vec<Option<usize>>, Error> {
        query
            .tree_of(lengths, monitor, |targets, monitor, found| self.run(lengths, query.root, targets, monitor, found))
    }

    fn route(
        &mut self,
        lengths: &Lengths<L>,
        ends: [usize; 2],
        monitor: &mut Monitor,
    ) -> Result<Option<Vec<usize>>, Error> {
        let mut path = None;
        self.run(lengths, ends[0], &ends[1..], monitor, &mut |arcs| path = Some(arcs.to_vec()))?;
        Ok(path)
    }

    fn needs_positive_cycles(&self) -> bool {
        true
    }

    fn start_from(&mut self, prices: Vec<L>) {
        self.prices.start_from(prices);
    }

    fn forget_prices(&mut self) {
        self.prices.reset();
    }

    fn follow_change(&mut self, lengths: &Lengths<L>, (tail, head): (usize, usize), length: L) {
        self.prices.lower(&lengths.out_arcs[BACK], tail, length + self.prices.price[head], &Trace::new(None));
    }
}
