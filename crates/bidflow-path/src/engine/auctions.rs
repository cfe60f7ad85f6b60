//! The main loops of the auctions.

use bidflow_price::width::Scalar;
use bidflow_price::{Monitor, NONE};

use super::{Engine, Targets};
use crate::auction::{Move, Trail};
use crate::error::unreachable;
use crate::lengths::{BACK, Lengths, OUT};
use crate::reduction::Shared;
use crate::{Algorithm, Error, invariants};

/// Takes each path that is found, as arcs from the root.
pub(super) type Found<'a> = &'a mut dyn FnMut(&[usize]);

/// An auction for a target that cannot be reached never ends. A search settles that, once the auction has done as much
/// work as the search will.
struct Doubt {
    steps_left: usize,
}

impl Doubt {
    #[inline]
    fn count<L: Scalar>(
        &mut self,
        steps: usize,
        lengths: &Lengths<L>,
        (root, nodes): (usize, usize),
        targets: &[usize],
        monitor: &mut Monitor,
    ) -> Result<(), Error> {
        monitor.tick(8 * steps)?;
        self.steps_left = self.steps_left.saturating_sub(steps);
        if self.steps_left == 0 {
            self.steps_left = usize::MAX;
            let reached = lengths.reached(root, nodes, monitor)?;
            return targets.iter().find(|&&target| !reached[target]).map_or(Ok(()), |&target| Err(unreachable(target)));
        }
        Ok(())
    }
}

impl<L: Scalar> Engine<L> {
    pub(super) fn auction(
        &mut self,
        root: usize,
        targets: &[usize],
        monitor: &mut Monitor,
        found: Found<'_>,
    ) -> Result<(), Error> {
        match self.algorithm {
            Algorithm::Parallel => self.bid_together(root, targets, monitor, found),
            Algorithm::ReductionForwardReverse => return self.reduce_from_both_ends(root, targets, monitor, found),
            _ => self.bid_in_turns(root, targets, monitor, found),
        }?;
        self.prices.iter().for_each(|prices| invariants::assert_slackness(&self.lengths.ways[OUT], &prices.price));
        Ok(())
    }

    /// The forward path serves all targets; each gets a reverse path in its turn.
    fn bid_in_turns(
        &mut self,
        root: usize,
        targets: &[usize],
        monitor: &mut Monitor,
        found: Found<'_>,
    ) -> Result<(), Error> {
        let Some(prices) = &mut self.prices else { return Ok(()) };
        let (mut wanted, mut doubt) = (Targets::new(Some(targets)), Doubt { steps_left: 4 * self.nodes });
        prices.start_trail(OUT, root);
        for &target in targets {
            if !wanted.take(target) {
                continue;
            }
            prices.start_trail(BACK, target);
            let (mut side, mut tip) = (usize::from(self.algorithm == Algorithm::Reverse), target);
            while !(prices.is_on(OUT, tip) && prices.is_on(BACK, tip)) {
                let moved = prices.step(&self.lengths.ways[side], side, |_| true, &mut monitor.stats);
                tip = prices.trails[side].tip();
                if moved == Move::Extended && side == OUT && targets.len() > 1 && wanted.take(tip) {
                    found(&prices.trails[OUT].arcs_to(tip).collect::<Vec<_>>());
                }
                // Switching only when the price at an end has moved makes the turns come to an end.
                if moved == Move::Progressed && self.algorithm == Algorithm::ForwardReverse {
                    side = 1 - side;
                }
                doubt.count(1, &self.lengths, (root, self.nodes), targets, monitor)?;
            }
            found(&prices.trails[OUT].arcs_to(tip).chain(prices.trails[BACK].arcs_to(tip).rev()).collect::<Vec<_>>());
        }
        Ok(())
    }

    fn bid_together(
        &mut self,
        root: usize,
        targets: &[usize],
        monitor: &mut Monitor,
        found: Found<'_>,
    ) -> Result<(), Error> {
        let Some(prices) = &mut self.prices else { return Ok(()) };
        let mut trails: Vec<_> = targets.iter().map(|&target| (Trail::at(target), L::zero())).collect();
        let mut doubt = Doubt { steps_left: 4 * self.nodes };
        while !trails.is_empty() {
            prices.step_together(&self.lengths.ways[BACK], &mut trails, root, monitor);
            trails
                .extract_if(.., |trail| trail.0.tip() == root)
                .for_each(|(trail, _)| found(&trail.arcs_to(root).rev().collect::<Vec<_>>()));
            doubt.count(trails.len(), &self.lengths, (root, self.nodes), targets, monitor)?;
        }
        Ok(())
    }

    /// Prices hold only for the reduced graph, so each search starts from zero.
    pub(super) fn reset_reduction(&mut self, root: usize) {
        if let (Some(reduction), Some(prices)) = (&mut self.reduction, &mut self.prices) {
            reduction.start(root, &mut self.labels[OUT], &mut prices.price);
            self.lowered.drain(..).for_each(|node| prices.price[node as usize] = L::zero());
            prices.new_era();
        }
    }

    /// The forward auction with graph reduction. It scans nodes in Dijkstra's order, and returns how far it got.
    pub(super) fn reduce(&mut self, root: usize, targets: Option<&[usize]>, monitor: &mut Monitor) -> Result<L, Error> {
        self.reset_reduction(root);
        let (Some(reduction), Some(prices)) = (&mut self.reduction, &mut self.prices) else { return Ok(L::INFINITY) };
        let mut wanted = Targets::new(targets);
        while reduction.tip != NONE {
            let tip = reduction.tip as usize;
            if !reduction.is_scanned(tip) && wanted.strike(tip) {
                return Ok(self.labels[OUT].of[tip].distance);
            }
            let (ways, labels) = (&self.lengths.ways[OUT], &mut self.labels[OUT]);
            reduction.step(&mut Shared { ways, labels, price: &mut prices.price, stats: &mut monitor.stats });
            monitor.tick(8)?;
        }
        Ok(L::INFINITY)
    }

    /// The reverse path gets no more steps than the forward one has taken, which keeps the whole polynomial.
    fn reduce_from_both_ends(
        &mut self,
        root: usize,
        targets: &[usize],
        monitor: &mut Monitor,
        found: Found<'_>,
    ) -> Result<(), Error> {
        self.reset_reduction(root);
        let (Some(reduction), Some(prices)) = (&mut self.reduction, &mut self.prices) else { return Ok(()) };
        let (ways, labels) = (&self.lengths.ways, &mut self.labels[OUT]);
        for &target in targets {
            prices.start_trail(BACK, target);
            let (mut tip, mut credit, mut forward) = (target, 0usize, true);
            while !(reduction.is_scanned(target) || (reduction.is_on_path(tip) && prices.is_on(BACK, tip))) {
                if reduction.tip == NONE {
                    return Err(unreachable(target));
                } else if forward {
                    let moved = reduction.step(&mut Shared {
                        ways: &ways[OUT],
                        labels,
                        price: &mut prices.price,
                        stats: &mut monitor.stats,
                    });
                    (tip, credit, forward) = (
                        if reduction.tip == NONE { target } else { reduction.tip as usize },
                        credit + 1,
                        moved != Move::Progressed,
                    );
                    prices.new_era();
                } else {
                    let head = prices.trails[BACK].tip();
                    if prices.price[head].is_zero() {
                        self.lowered.push(head as u32);
                    }
                    let moved = prices.step(
                        &ways[BACK],
                        BACK,
                        |way| reduction.has_arc(labels, way.to as usize, head, way.arc),
                        &mut monitor.stats,
                    );
                    (tip, credit) = (prices.trails[BACK].tip(), credit - 1);
                    forward = moved == Move::Progressed || credit == 0;
                }
                monitor.tick(8)?;
            }
            let middle = if reduction.is_scanned(target) { target } else { tip };
            found(
                &labels
                    .arcs_to(middle)
                    .into_iter()
                    .chain(prices.trails[BACK].arcs_to(middle).rev())
                    .collect::<Vec<_>>(),
            );
        }
        Ok(())
    }
}
