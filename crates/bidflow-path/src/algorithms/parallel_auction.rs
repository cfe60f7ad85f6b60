//! A reverse path from each target at once, on shared prices (Bertsekas, *Auction Algorithms for Network Flow Problems: A
//! Tutorial Introduction*, §10.2.1).

use std::collections::VecDeque;

use bidflow_internal::asynchronous::{self, Market};
use bidflow_internal::trace::Trace;
use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, NONE, probe};
use bidflow_price::{Place, Stats};

use super::reachability::ReachCheck;
use super::trails::{Found, Move, Prices, Trail};
use crate::lengths::{BACK, Lengths, OUT};
use crate::out_arcs::OutArc;
use crate::{Error, tuning};

/// One query.
pub(super) struct ParallelPaths<'a, 'f, L> {
    pub(super) lengths: &'a Lengths<L>,
    pub(super) root: usize,
    pub(super) targets: &'a [usize],
    pub(super) monitor: &'a mut Monitor,
    pub(super) found: Found<'f>,
    pub(super) reach_check: ReachCheck,
}

impl<L: Scalar> ParallelPaths<'_, '_, L> {
    /// Synchronous rounds. If `two_sided`, a forward path moves after each, until the root's price has risen; that progress
    /// is what makes the turns end.
    pub(super) fn bid_together(mut self, prices: &mut Prices<L>, two_sided: bool) -> Result<(), Error> {
        let mut trails: Vec<_> = self.targets.iter().map(|&target| (Trail::at(target), L::zero())).collect();
        let mut on_trails = vec![false; if two_sided { self.lengths.nodes } else { 0 }];
        let mut turns_left = if two_sided { tuning::SLOW_PASSES * self.lengths.nodes } else { 0 };
        prices.start_trail(OUT, self.root);
        while !trails.is_empty() {
            prices.step_together(&self.lengths.out_arcs[BACK], &mut trails, self.monitor);
            for (trail, _) in trails.extract_if(.., |trail| prices.is_on(OUT, trail.0.tip())) {
                self.join(prices, &trail, trail.tip());
            }
            self.reach_check.count(trails.len(), self.lengths, self.root, self.targets, self.monitor)?;
            if turns_left > 0 {
                turns_left -= 1;
                self.move_forward(prices, &mut trails, &mut on_trails)?;
            }
        }
        Ok(())
    }

    fn join(&mut self, prices: &Prices<L>, trail: &Trail, node: usize) {
        (self.found)(&prices.trails[OUT].arcs_to(node).chain(trail.arcs_to(node).rev()).collect::<Vec<_>>());
    }

    fn move_forward(
        &mut self,
        prices: &mut Prices<L>,
        trails: &mut Vec<(Trail, L)>,
        on_trails: &mut [bool],
    ) -> Result<(), Error> {
        let nodes: Vec<usize> = trails.iter().flat_map(|trail| &trail.0.steps).map(|step| step.0 as usize).collect();
        nodes.iter().for_each(|&node| on_trails[node] = true);
        while !trails.is_empty()
            && prices.step(&self.lengths.out_arcs[OUT], OUT, |_| true, self.monitor) != Move::Progressed
        {
            let tip = prices.trails[OUT].tip();
            if std::mem::take(&mut on_trails[tip]) {
                probe::mark("met in parallel");
                for (trail, _) in trails.extract_if(.., |trail| trail.0.steps.iter().any(|step| step.0 as usize == tip))
                {
                    self.join(prices, &trail, tip);
                }
            }
            self.reach_check.count(1, self.lengths, self.root, self.targets, self.monitor)?;
        }
        nodes.iter().for_each(|&node| on_trails[node] = false);
        Ok(())
    }

    pub(super) fn bid_asynchronously(mut self, prices: &mut Prices<L>) -> Result<(), Error> {
        let (out_arcs, threads) = (&self.lengths.out_arcs[BACK], self.monitor.threads());
        let walk = |&target: &usize| vec![Step { node: target as u32, arc: NONE, price: prices.price[target] }];
        let walks = self.targets.iter().map(walk).collect();
        let dead_end = L::from_real(self.lengths.format.greatest + 1.0);
        let mut shared = Walks {
            price: &mut prices.price,
            root: self.root,
            dead_end,
            walks,
            finished: Vec::new(),
            stats: Stats::default(),
            trace: self.monitor.trace.clone(),
        };
        let plan = |walk: &Vec<Step<L>>, prices: &[L], (): &mut ()| {
            let tip = walk[walk.len() - 1].node;
            let levels = out_arcs
                .of(tip as usize)
                .iter()
                .filter(|out| out.to != tip)
                .map(|&out| (out, prices[out.to as usize] - out.length));
            levels
                .filter(|best| !best.0.length.is_unlimited())
                .reduce(|best, other| if other.1 > best.1 { other } else { best })
        };
        let most_tasks = tuning::ASYNCHRONOUS_TASKS + self.lengths.nodes;
        let mut result = Ok(());
        while result.is_ok() && !shared.walks.is_empty() {
            let known = shared.price.to_vec();
            asynchronous::run(&mut shared, &known, threads, most_tasks, plan);
            shared.finished.drain(..).for_each(|path| (self.found)(&path));
            result = self.reach_check.count(most_tasks, self.lengths, self.root, self.targets, self.monitor);
        }
        self.monitor.add_work(&shared.stats);
        prices.new_era();
        result
    }
}

/// A node of a reverse path, with the arc that leads there and its price at the time.
#[derive(Clone, Copy)]
struct Step<L> {
    node: u32,
    arc: u32,
    price: L,
}

struct Walks<'a, L> {
    price: &'a mut [L],
    root: usize,
    dead_end: L,
    walks: VecDeque<Vec<Step<L>>>,
    finished: Vec<Vec<usize>>,
    stats: Stats,
    trace: Trace,
}

impl<L: Scalar> Walks<'_, L> {
    /// Contracts a path past the nodes whose prices have fallen. They are at its end, since a price falls only after the next.
    fn contract(&self, walk: &mut Vec<Step<L>>) {
        while walk.len() > 1
            && let Some(tip) = walk.pop_if(|tip| tip.price != self.price[tip.node as usize])
        {
            self.trace.contraction(tip.node as usize, walk.last().map(|step| step.node as usize));
        }
        walk[0].price = self.price[walk[0].node as usize];
    }
}

impl<L: Scalar> Market<L> for Walks<'_, L> {
    type Task = Vec<Step<L>>;
    /// The tip's best arc, and the least price that it allows the tip.
    type Plan = Option<(OutArc<L>, L)>;

    fn take(&mut self) -> Option<Self::Task> {
        loop {
            let mut walk = self.walks.pop_front()?;
            self.contract(&mut walk);
            if walk[walk.len() - 1].node as usize != self.root {
                return Some(walk);
            }
            self.finished.push(walk[1..].iter().rev().map(|step| step.arc as usize).collect());
        }
    }

    fn apply(&mut self, mut walk: Self::Task, plan: Self::Plan, changes: &mut Vec<(u32, L)>) {
        let tip = walk[walk.len() - 1];
        let price = self.price[tip.node as usize];
        match plan {
            Some((out, _)) if price == tip.price && self.price[out.to as usize] - out.length == price => {
                walk.push(Step { node: out.to, arc: out.arc, price: self.price[out.to as usize] });
                self.stats.pushes += 1;
                self.trace.extension(tip.node as usize, out.to as usize);
            }
            Some((_, least)) if least >= price => {}
            _ => {
                self.price[tip.node as usize] = plan.map_or(price - self.dead_end, |best| best.1);
                changes.push((tip.node, self.price[tip.node as usize]));
                self.stats.price_rises += 1;
                self.trace.price(Place::Node(tip.node as usize), [price, self.price[tip.node as usize]]);
            }
        }
        self.stats.scans += 1;
        self.walks.push_back(walk);
    }
}
