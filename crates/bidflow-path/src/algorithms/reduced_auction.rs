//! The auctions with graph reduction. Their prices hold only for the reduced graph, so no query starts from the last one's.

use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, NONE};
use bidflow_price::Stop;

use super::dijkstra::Labels;
use super::label_setting::{LabelSetting, Queue};
use super::method::{Answer, Method, Proof, Query};
use super::reduction::{Reduction, Shared, Variant};
use super::trails::Found;
use super::trails::{Move, Prices};
use crate::error::unreachable;
use crate::lengths::{BACK, Lengths, OUT};
use crate::targets::Targets;
use crate::{Error, tuning};

/// The forward auction, which then scans nodes in Dijkstra's order.
pub(crate) struct Reduced<L> {
    reduction: Reduction<L>,
    labels: Labels<L>,
    price: Vec<L>,
    /// For a search from a user's prices, whose labels prove nothing about the nodes that it has passed by.
    prover: Option<LabelSetting<L>>,
}

impl<L: Scalar> Reduced<L> {
    pub(crate) fn new(variant: Variant, nodes: usize) -> Self {
        Self {
            reduction: Reduction::new(nodes, variant),
            labels: Labels::new(nodes),
            price: vec![L::zero(); nodes],
            prover: None,
        }
    }

    /// Returns how far it got.
    fn run(
        &mut self,
        lengths: &Lengths<L>,
        root: usize,
        targets: Option<&[usize]>,
        monitor: &mut Monitor,
    ) -> Result<L, Stop> {
        let (Self { reduction, labels, price, .. }, mut wanted) = (self, Targets::new(targets));
        reduction.start(root, labels, price);
        while reduction.tip != NONE {
            let tip = reduction.tip as usize;
            if !reduction.is_scanned(tip) && wanted.strike(tip) {
                return Ok(labels.of[tip].distance);
            }
            reduction.step(&mut Shared { out_arcs: &lengths.out_arcs[OUT], labels, price, monitor });
            monitor.tick(tuning::STEP_WORK)?;
        }
        Ok(L::INFINITY)
    }
}

impl<L: Scalar> Method<L> for Reduced<L> {
    fn solve(&mut self, lengths: &Lengths<L>, query: Query<'_>, monitor: &mut Monitor) -> Result<Answer<'_, L>, Error> {
        let radius = self.run(lengths, query.root, query.targets, monitor)?;
        let Some(targets) = query.targets.filter(|_| self.reduction.had_prices) else {
            return Ok(Answer { tree: None, proof: Proof::Labels { labels: &self.labels.of, radius } });
        };
        let mut tree = vec![None; lengths.nodes];
        targets.iter().filter_map(|&target| self.labels.path_to(target)).for_each(|path| query.graft(&mut tree, &path));
        let prover = self.prover.insert(LabelSetting::new(lengths.nodes, Queue::Heap));
        Ok(Answer { tree: Some(tree), ..prover.solve(lengths, query, monitor)? })
    }

    fn route(
        &mut self,
        lengths: &Lengths<L>,
        ends: [usize; 2],
        monitor: &mut Monitor,
    ) -> Result<Option<Vec<usize>>, Error> {
        self.run(lengths, ends[0], Some(&ends[1..]), monitor)?;
        Ok(self.labels.path_to(ends[1]))
    }

    fn start_from(&mut self, prices: Vec<L>) {
        self.reduction.next_prices = Some(prices);
    }
}

/// The same, in turns with the reverse auction.
pub(crate) struct ReducedFromBothEnds<L> {
    reduction: Reduction<L>,
    labels: Labels<L>,
    prices: Prices<L>,
    /// Nodes whose prices a reverse path has lowered.
    lowered: Vec<u32>,
    prover: LabelSetting<L>,
}

impl<L: Scalar> ReducedFromBothEnds<L> {
    pub(crate) fn new(nodes: usize, dead_end: L) -> Self {
        Self {
            reduction: Reduction::new(nodes, Variant::TwoSided),
            labels: Labels::new(nodes),
            prices: Prices::new(nodes, dead_end),
            lowered: Vec::new(),
            prover: LabelSetting::new(nodes, Queue::Heap),
        }
    }

    fn run(
        &mut self,
        lengths: &Lengths<L>,
        root: usize,
        targets: &[usize],
        monitor: &mut Monitor,
        found: Found<'_>,
    ) -> Result<(), Error> {
        self.lowered.drain(..).for_each(|node| self.prices.price[node as usize] = L::zero());
        self.reduction.start(root, &mut self.labels, &mut self.prices.price);
        self.prices.new_era();
        for &target in targets {
            let middle = self.meet(lengths, target, monitor)?;
            let mut path = self.labels.arcs_to(middle);
            path.extend(self.prices.trails[BACK].arcs_to(middle).rev());
            found(&path);
        }
        Ok(())
    }

    /// Returns the node at which the two paths meet. The reverse path gets no more steps than the forward one has taken,
    /// which keeps the whole polynomial.
    fn meet(&mut self, lengths: &Lengths<L>, target: usize, monitor: &mut Monitor) -> Result<usize, Error> {
        let Self { reduction, labels, prices, lowered, .. } = self;
        prices.start_trail(BACK, target);
        let (mut tip, mut credit, mut forward) = (target, 0usize, true);
        while !reduction.is_scanned(target) {
            if reduction.is_on_path(tip) && prices.is_on(BACK, tip) {
                return Ok(tip);
            } else if reduction.tip == NONE {
                return Err(unreachable(target));
            } else if forward {
                let (out_arcs, price) = (&lengths.out_arcs[OUT], &mut prices.price);
                forward = reduction.step(&mut Shared { out_arcs, labels, price, monitor }) != Move::Progressed;
                tip = if reduction.tip == NONE { target } else { reduction.tip as usize };
                credit += 1;
                prices.new_era();
            } else {
                let head = prices.trails[BACK].tip();
                if prices.price[head].is_zero() {
                    lowered.push(head as u32);
                }
                let moved = prices.step(
                    &lengths.out_arcs[BACK],
                    BACK,
                    |out| reduction.has_arc(labels, out.to as usize, head, out.arc),
                    monitor,
                );
                tip = prices.trails[BACK].tip();
                credit -= 1;
                forward = moved == Move::Progressed || credit == 0;
            }
            monitor.tick(tuning::STEP_WORK)?;
        }
        Ok(target)
    }
}

impl<L: Scalar> Method<L> for ReducedFromBothEnds<L> {
    fn solve(&mut self, lengths: &Lengths<L>, query: Query<'_>, monitor: &mut Monitor) -> Result<Answer<'_, L>, Error> {
        let tree = self.tree(lengths, query, monitor)?;
        Ok(Answer { tree: Some(tree), ..self.prover.solve(lengths, query, monitor)? })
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

    fn tree(
        &mut self,
        lengths: &Lengths<L>,
        query: Query<'_>,
        monitor: &mut Monitor,
    ) -> Result<Vec<Option<usize>>, Error> {
        query
            .tree_of(lengths, monitor, |targets, monitor, found| self.run(lengths, query.root, targets, monitor, found))
    }

    fn start_from(&mut self, prices: Vec<L>) {
        self.reduction.next_prices = Some(prices);
    }

    fn needs_positive_cycles(&self) -> bool {
        true
    }
}
