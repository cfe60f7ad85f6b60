//! The forward, reverse and parallel auctions, which keep their prices from query to query.

use bidflow_internal::Monitor;
use bidflow_internal::width::Scalar;

use super::label_setting::{LabelSetting, Queue};
use super::method::{Answer, Method, Proof, Query};
use super::trails::{Move, Prices, Trail};
use crate::error::unreachable;
use crate::lengths::{BACK, Lengths, OUT};
use crate::precision::DRIFT;
use crate::targets::Targets;
use crate::{Algorithm, Error, invariants, tuning};

/// Takes each path that is found, as arcs from the root.
pub(super) type Found<'a> = &'a mut dyn FnMut(&[usize]);

/// An auction for a target that cannot be reached never ends. A search settles that, once the auction has done as much
/// work as the search will.
struct Doubt {
    steps_left: usize,
}

impl Doubt {
    fn new(nodes: usize) -> Self {
        Self { steps_left: tuning::STEPS_BEFORE_SEARCH * nodes }
    }

    #[inline]
    fn count<L: Scalar>(
        &mut self,
        steps: usize,
        lengths: &Lengths<L>,
        root: usize,
        targets: &[usize],
        monitor: &mut Monitor,
    ) -> Result<(), Error> {
        monitor.tick(tuning::STEP_WORK * steps)?;
        self.steps_left = self.steps_left.saturating_sub(steps);
        if self.steps_left == 0 {
            self.steps_left = usize::MAX;
            let reached = lengths.reached(root, monitor)?;
            return targets.iter().find(|&&target| !reached[target]).map_or(Ok(()), |&target| Err(unreachable(target)));
        }
        Ok(())
    }
}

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
        if self.algorithm == Algorithm::Parallel {
            self.bid_together(lengths, root, targets, monitor, found)?;
        } else {
            self.bid_in_turns(lengths, root, targets, monitor, found)?;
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
        let (mut wanted, mut doubt) = (Targets::new(Some(targets)), Doubt::new(lengths.nodes));
        prices.start_trail(OUT, root);
        for &target in targets {
            if !wanted.take(target) {
                continue;
            }
            prices.start_trail(BACK, target);
            let (mut side, mut tip) = (usize::from(self.algorithm == Algorithm::Reverse), target);
            while !(prices.is_on(OUT, tip) && prices.is_on(BACK, tip)) {
                let moved = prices.step(&lengths.out_arcs[side], side, |_| true, &mut monitor.stats);
                tip = prices.trails[side].tip();
                if moved == Move::Extended && side == OUT && targets.len() > 1 && wanted.take(tip) {
                    found(&prices.trails[OUT].arcs_to(tip).collect::<Vec<_>>());
                }
                // Switching only when the price at an end has moved makes the turns come to an end.
                if moved == Move::Progressed && self.algorithm == Algorithm::ForwardReverse {
                    side = 1 - side;
                }
                doubt.count(1, lengths, root, targets, monitor)?;
            }
            found(&prices.trails[OUT].arcs_to(tip).chain(prices.trails[BACK].arcs_to(tip).rev()).collect::<Vec<_>>());
        }
        Ok(())
    }

    fn bid_together(
        &mut self,
        lengths: &Lengths<L>,
        root: usize,
        targets: &[usize],
        monitor: &mut Monitor,
        found: Found<'_>,
    ) -> Result<(), Error> {
        let prices = &mut self.prices;
        let mut trails: Vec<_> = targets.iter().map(|&target| (Trail::at(target), L::zero())).collect();
        let mut doubt = Doubt::new(lengths.nodes);
        while !trails.is_empty() {
            prices.step_together(&lengths.out_arcs[BACK], &mut trails, root, monitor);
            trails
                .extract_if(.., |trail| trail.0.tip() == root)
                .for_each(|(trail, _)| found(&trail.arcs_to(root).rev().collect::<Vec<_>>()));
            doubt.count(trails.len(), lengths, root, targets, monitor)?;
        }
        Ok(())
    }
}

impl<L: Scalar> Method<L> for Auction<L> {
    fn solve(&mut self, lengths: &Lengths<L>, query: Query<'_>, monitor: &mut Monitor) -> Result<Answer<'_, L>, Error> {
        let (targets, mut tree) = (query.listed_targets(lengths, monitor)?, vec![None; lengths.nodes]);
        self.run(lengths, query.root, &targets, monitor, &mut |path| query.graft(&mut tree, path))?;
        // Prices that only fall keep every finished path tight; rising ones, only the last.
        let all_tight = targets.len() == 1 || matches!(self.algorithm, Algorithm::Reverse | Algorithm::Parallel);
        let proof = if all_tight && query.targets.is_some() {
            Proof::Prices(&self.prices.price)
        } else {
            self.prover.solve(lengths, query, monitor)?.proof
        };
        Ok(Answer { tree: Some(tree), proof })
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

    fn forget_prices(&mut self) {
        self.prices.reset();
    }

    fn follow_change(&mut self, lengths: &Lengths<L>, (tail, head): (usize, usize), length: L) {
        self.prices.lower(&lengths.out_arcs[BACK], tail, length + self.prices.price[head]);
    }
}
