//! The auction for shortest paths (Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial Introduction*,
//! §4.1, §4.2 and §10.2).
//!
//! No arc's tail has a price above its length plus its head's price, and a path's arcs have equality. A forward path
//! raises prices and a reverse path lowers them; with the sign turned, both take the same steps.

use bidflow_graph::Adjacency;
use bidflow_internal::probe;
use bidflow_internal::trace::Trace;
use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, NONE, parallel};
use bidflow_price::Place;

use crate::lengths::{BACK, OUT};
use crate::out_arcs::OutArc;
use crate::tuning;

/// Takes each path that is found, as arcs from the root.
pub(super) type Found<'a> = &'a mut dyn FnMut(&[usize]);

/// What a node remembers of its last scan.
#[derive(Clone, Copy)]
struct Saved<L> {
    /// Places in the side's arcs.
    best: u32,
    second: u32,
    /// No arc but the best has a lower level, if `era` is the present one.
    bound: L,
    era: u64,
}

/// A path that grows from a fixed end.
#[derive(Clone, Default)]
pub(crate) struct Trail {
    /// Each node, with the arc that leads to it.
    pub(crate) steps: Vec<(u32, u32)>,
}

impl Trail {
    pub(crate) fn at(node: usize) -> Self {
        Self { steps: vec![(node as u32, NONE)] }
    }

    #[inline]
    pub(crate) fn tip(&self) -> usize {
        self.steps[self.steps.len() - 1].0 as usize
    }

    fn before_tip(&self) -> Option<usize> {
        self.steps.iter().nth_back(1).map(|step| step.0 as usize)
    }

    /// The arcs from the fixed end to `node`, or to the tip.
    pub(crate) fn arcs_to(&self, node: usize) -> impl DoubleEndedIterator<Item = usize> {
        let end = self.steps.iter().position(|step| step.0 as usize == node).unwrap_or(self.steps.len() - 1);
        self.steps[1..=end].iter().map(|step| step.1 as usize)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Move {
    Extended,
    Contracted,
    /// The price of the fixed end has moved.
    Progressed,
}

pub(crate) struct Prices<L> {
    pub(crate) price: Vec<L>,
    pub(crate) trails: [Trail; 2],
    /// For each node, a bit for each side whose trail it is on.
    on_trail: Vec<u8>,
    saved: [Vec<Saved<L>>; 2],
    /// Changes whenever prices start to move the other way, which makes saved bounds void.
    era: u64,
    side: usize,
    /// The rise at a node with no arc out, as if it had a loop of this length.
    dead_end: L,
}

impl<L: Scalar> Prices<L> {
    pub(crate) fn new(nodes: usize, dead_end: L) -> Self {
        let saved = [(); 2].map(|()| vec![Saved { best: NONE, second: NONE, bound: L::zero(), era: 0 }; nodes]);
        Self {
            price: vec![L::zero(); nodes],
            trails: Default::default(),
            on_trail: vec![0; nodes],
            saved,
            era: 1,
            side: OUT,
            dead_end,
        }
    }

    pub(crate) fn reset(&mut self) {
        *self = Self::new(self.price.len(), self.dead_end);
    }

    pub(crate) fn start_from(&mut self, prices: Vec<L>) {
        self.price = prices;
        self.new_era();
    }

    /// Makes every saved bound void.
    pub(crate) fn new_era(&mut self) {
        self.era += 1;
    }

    pub(crate) fn start_trail(&mut self, side: usize, node: usize) {
        let old = std::mem::replace(&mut self.trails[side], Trail::at(node));
        old.steps.iter().for_each(|step| self.on_trail[step.0 as usize] &= !(1 << side));
        self.on_trail[node] |= 1 << side;
    }

    #[inline]
    pub(crate) fn is_on(&self, side: usize, node: usize) -> bool {
        self.on_trail[node] >> side & 1 == 1
    }

    #[inline]
    fn signed(side: usize, price: L) -> L {
        if side == OUT { price } else { -price }
    }

    #[inline]
    fn level(&self, side: usize, out: &OutArc<L>) -> L {
        out.length + Self::signed(side, self.price[out.to as usize])
    }

    /// Scans the arcs that `open` accepts. Returns the least level, and what to remember.
    #[inline]
    fn scan(
        &self,
        out_arcs: &Adjacency<OutArc<L>>,
        side: usize,
        node: usize,
        open: impl Fn(&OutArc<L>) -> bool,
    ) -> (L, Saved<L>) {
        let (mut least, mut saved) =
            (L::INFINITY, Saved { best: NONE, second: NONE, bound: L::INFINITY, era: self.era });
        for (out, place) in
            out_arcs.of(node).iter().zip(out_arcs.range(node)).filter(|(out, _)| out.to as usize != node && open(out))
        {
            let level = self.level(side, out);
            if level < least {
                (least, saved) = (level, Saved { best: place as u32, second: saved.best, bound: least, ..saved });
            } else if level < saved.bound {
                (saved.second, saved.bound) = (place as u32, level);
            }
        }
        (if least.is_unlimited() { Self::signed(side, self.price[node]) + self.dead_end } else { least }, saved)
    }

    /// Extends or contracts a side's trail. `open` tells which arcs are still in the graph.
    #[inline]
    pub(crate) fn step(
        &mut self,
        out_arcs: &Adjacency<OutArc<L>>,
        side: usize,
        open: impl Fn(&OutArc<L>) -> bool,
        Monitor { stats, trace, .. }: &mut Monitor,
    ) -> Move {
        if std::mem::replace(&mut self.side, side) != side {
            self.new_era();
        }
        let node = self.trails[side].tip();
        let (price, mut saved) = (Self::signed(side, self.price[node]), self.saved[side][node]);
        let level_at = |place: u32| {
            out_arcs
                .items()
                .get(place as usize)
                .filter(|out| open(out))
                .map_or(L::INFINITY, |out| self.level(side, out))
        };
        let mut least = level_at(saved.best);
        if least != price {
            let fresh = saved.era == self.era;
            if fresh && least > saved.bound && level_at(saved.second) == saved.bound {
                (least, saved.best, saved.second) = (saved.bound, saved.second, NONE);
            }
            if !fresh || least > saved.bound || least.is_unlimited() {
                (least, saved) = self.scan(out_arcs, side, node, &open);
                stats.scans += 1;
            }
            self.saved[side][node] = saved;
        }
        if least == price {
            let out = &out_arcs.items()[saved.best as usize];
            self.trails[side].steps.push((out.to, out.arc));
            self.on_trail[out.to as usize] |= 1 << side;
            stats.pushes += 1;
            trace.extension(node, out.to as usize);
            return Move::Extended;
        }
        self.price[node] = Self::signed(side, least);
        stats.price_rises += 1;
        trace.price(Place::Node(node), [Self::signed(side, price), self.price[node]]);
        trace.contraction(node, self.trails[side].before_tip());
        if self.trails[side].steps.len() == 1 {
            return Move::Progressed;
        }
        self.trails[side].steps.pop();
        self.on_trail[node] &= !(1 << side);
        Move::Contracted
    }

    /// One synchronous round of reverse trails towards the forward trail (§10.2.1): each extends as far as it can, in parallel, and
    /// then all contract. Trails that meet ask for the same price, so there is nothing to reconcile.
    pub(crate) fn step_together(
        &mut self,
        out_arcs: &Adjacency<OutArc<L>>,
        trails: &mut [(Trail, L)],
        monitor: &mut Monitor,
    ) {
        let lengths_before: Vec<usize> = trails.iter().map(|trail| trail.0.steps.len()).collect();
        let mut shares: Vec<_> = trails.chunks_mut(parallel::run_length(tuning::VISIT_WORK)).collect();
        if shares.len() > 1 && monitor.threads() > 1 {
            probe::mark("threaded paths");
        }
        parallel::for_each(monitor.threads(), &mut shares, |_, share| {
            for (trail, price) in share.iter_mut() {
                while !self.is_on(OUT, trail.tip()) {
                    let (least, saved) = self.scan(out_arcs, BACK, trail.tip(), |_| true);
                    *price = -least;
                    let Some(out) =
                        out_arcs.items().get(saved.best as usize).filter(|_| *price == self.price[trail.tip()])
                    else {
                        break;
                    };
                    trail.steps.push((out.to, out.arc));
                }
            }
        });
        for ((trail, price), before) in trails.iter_mut().zip(lengths_before) {
            for pair in trail.steps[before - 1..].windows(2) {
                monitor.trace.extension(pair[0].0 as usize, pair[1].0 as usize);
            }
            if self.is_on(OUT, trail.tip()) {
                continue;
            }
            let old = std::mem::replace(&mut self.price[trail.tip()], *price);
            monitor.trace.price(Place::Node(trail.tip()), [old, *price]);
            monitor.trace.contraction(trail.tip(), trail.before_tip());
            trail.steps.truncate((trail.steps.len() - 1).max(1));
            monitor.stats.price_rises += 1;
            monitor.stats.scans += 1;
        }
        self.new_era();
    }

    /// Lowers prices backwards from `node` until they hold again, after an arc out of it has become shorter.
    pub(crate) fn lower(&mut self, back: &Adjacency<OutArc<L>>, node: usize, most: L, trace: &Trace) {
        let mut heap = bidflow_internal::heap::MinHeap::default();
        heap.push(most - self.price[node], (node as u32, most));
        while let Some((_, (node, most))) = heap.pop() {
            if most < self.price[node as usize] {
                trace.price(Place::Node(node as usize), [self.price[node as usize], most]);
                self.price[node as usize] = most;
                for out in back.of(node as usize).iter().filter(|out| most + out.length < self.price[out.to as usize]) {
                    heap.push(most + out.length - self.price[out.to as usize], (out.to, most + out.length));
                }
            }
        }
        self.new_era();
    }
}
