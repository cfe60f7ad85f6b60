//! For each two sinks, the cheapest way to move mass from one to the other.

use bidflow_internal::NONE;
use bidflow_internal::heap::MinHeap;
use bidflow_internal::probe;
use bidflow_internal::sort;
use bidflow_internal::width::Scalar;

use crate::costs::{Scratch, Source};
use crate::dense_labels::LANES;
use crate::transport::tuning;

/// What one source has in one sink. An empty lot stays, to be filled again.
#[derive(Clone, Copy)]
pub(super) struct Lot<P> {
    pub(super) source: u32,
    pub(super) sink: u32,
    pub(super) cost: P,
    pub(super) amount: i128,
    /// The source's lots form a ring.
    next: u32,
}

/// The lots of one sink that are cheapest to move to another. It is made once the very cheapest has gone.
struct Movers<P> {
    lots: MinHeap<P>,
    /// No lot outside the heap is cheaper.
    limit: P,
    /// How many of the sink's first lots were looked at.
    quota: usize,
}

/// The lots of one sink.
#[derive(Default)]
struct Members {
    /// Those that chose it at the first prices, and by how much it led. Once a move is needed, the closest calls come first.
    first: Vec<u32>,
    leads: Vec<f64>,
    is_sorted: bool,
    later: Vec<u32>,
}

pub(super) struct Exchanges<'a, P> {
    source: &'a dyn Source<P>,
    side: usize,
    lots: Vec<Lot<P>>,
    members: Vec<Members>,
    /// The sinks' prices when the sources chose.
    first_prices: Vec<P>,
    /// By sink and other sink: a lower bound on what a move adds to the cost, and a lot for which it is exact, unless that
    /// has become empty.
    costs: Vec<P>,
    mover: Vec<u32>,
    /// The length of their rows, which are padded for vector passes.
    stride: usize,
    /// Indexed likewise; empty for a sink until it needs one.
    movers: Vec<Vec<Option<Movers<P>>>>,
    /// The costs of the source that was read last.
    line: Vec<P>,
    scratch: Scratch<P>,
}

impl<'a, P: Scalar> Exchanges<'a, P> {
    pub(super) fn new(source: &'a dyn Source<P>, side: usize, prices: &[P]) -> Self {
        let count = source.shape()[1 - side];
        let stride = count.next_multiple_of(LANES);
        Self {
            source,
            side,
            lots: Vec::new(),
            members: (0..count).map(|_| Members::default()).collect(),
            first_prices: prices.to_vec(),
            costs: vec![P::INFINITY; count * stride],
            mover: vec![NONE; count * stride],
            stride,
            movers: (0..count).map(|_| Vec::new()).collect(),
            line: vec![P::zero(); count],
            scratch: Scratch::default(),
        }
    }

    pub(super) fn lots(&self) -> &[Lot<P>] {
        &self.lots
    }

    pub(super) fn costs_from(&self, sink: usize) -> &[P] {
        &self.costs[sink * self.stride..][..self.stride]
    }

    pub(super) fn mover(&self, from: usize, to: usize) -> u32 {
        self.mover[from * self.stride + to]
    }

    pub(super) fn read(&mut self, source: u32) -> &[P] {
        self.source.fill(self.side, source as usize, &mut self.line, &mut self.scratch);
        &self.line
    }

    /// Gives all of the source that was read last to a sink, whose value is `lead` below any other's.
    pub(super) fn place(&mut self, source: u32, sink: usize, amount: i128, lead: P) {
        self.members[sink].first.push(self.lots.len() as u32);
        // Rounding must not overstate it.
        self.members[sink].leads.push(lead.real() * if P::INTEGER { 1.0 - f64::EPSILON } else { 1.0 });
        self.add(source, sink, amount, NONE);
    }

    /// Adds a lot of the source that was read last. `sibling` is another lot of it, if it has one.
    fn add(&mut self, source: u32, sink: usize, amount: i128, sibling: u32) {
        let id = self.lots.len() as u32;
        let next = self.lots.get_mut(sibling as usize).map_or(id, |sibling| std::mem::replace(&mut sibling.next, id));
        self.lots.push(Lot { source, sink: sink as u32, cost: self.line[sink], amount, next });

        self.offer(id, sink);
    }

    /// Enters a lot of the source that was read last into its sink's exchanges.
    fn offer(&mut self, id: u32, sink: usize) {
        let (own, row) = (self.line[sink], sink * self.stride..(sink + 1) * self.stride);
        let exchanges = self.costs[row.clone()].iter_mut().zip(&mut self.mover[row]).zip(&self.line);
        self.scratch.scanner.isa.run(
            #[inline(always)]
            move || {
                for ((least, mover), &cost) in exchanges {
                    let is_cheaper = (cost - own < *least) & !cost.is_unlimited();
                    (*least, *mover) = if is_cheaper { (cost - own, id) } else { (*least, *mover) };
                }
            },
        );
        for (movers, &cost) in self.movers[sink].iter_mut().zip(&self.line) {
            if let Some(movers) = movers
                && cost - own <= movers.limit
                && !cost.is_unlimited()
            {
                movers.lots.push(cost - own, id);
            }
        }
    }

    /// Moves some of a lot to another sink.
    pub(super) fn shift(&mut self, id: u32, to: usize, amount: i128) {
        self.lots[id as usize].amount -= amount;
        let Lot { source, mut next, .. } = self.lots[id as usize];
        while next != id && self.lots[next as usize].sink as usize != to {
            next = self.lots[next as usize].next;
        }
        if next == id {
            self.read(source);
            self.members[to].later.push(self.lots.len() as u32);
            return self.add(source, to, amount, id);
        }
        self.lots[next as usize].amount += amount;
        if self.lots[next as usize].amount == amount {
            self.read(source);
            self.offer(next, to);
        }
    }

    /// Returns whether an exchange is exact. Otherwise it makes it so, or raises its bound.
    pub(super) fn refresh(&mut self, from: usize, to: usize) -> bool {
        let is_held = |lots: &[Lot<P>], id: u32| lots.get(id as usize).is_some_and(|lot| lot.amount > 0);
        if is_held(&self.lots, self.mover(from, to)) {
            return true;
        }
        self.movers[from].resize_with(self.line.len(), || None);
        let mut movers = self.movers[from][to]
            .take()
            .unwrap_or_else(|| self.list(from, to, probe::switch(tuning::SHORTLIST.get(), 1)));
        let place = from * self.stride + to;
        let (cost, id) = loop {
            match movers.lots.peek() {
                Some(top) if is_held(&self.lots, top.1) => break top,
                Some(_) => _ = movers.lots.pop(),
                None if movers.limit.is_unlimited() => break (P::INFINITY, NONE),
                None if movers.limit > self.costs[place] => break (movers.limit, NONE),
                None => movers = self.list(from, to, movers.quota * tuning::GROWTH),
            }
        };

        (self.costs[place], self.mover[place], self.movers[from][to]) = (cost, id, Some(movers));
        false
    }

    /// The cheapest lots, as far as the `quota` closest calls tell: a lot with a greater lead is dearer to move anywhere.
    fn list(&mut self, from: usize, to: usize, quota: usize) -> Movers<P> {
        let members = &mut self.members[from];
        if !std::mem::replace(&mut members.is_sorted, true) {
            let sorted = sort::order(&members.leads)
                .into_iter()
                .map(|place| (members.first[place as usize], members.leads[place as usize]));
            (members.first, members.leads) = sorted.unzip();
        }
        let lead = members.leads.get(quota).map(|&lead| P::from_real(lead)).filter(|lead| !lead.is_unlimited());
        let limit = lead.map_or(P::INFINITY, |lead| lead + self.first_prices[from] - self.first_prices[to]);
        let mut movers = Movers { lots: MinHeap::default(), limit, quota };
        for &id in members.first.iter().take(quota).chain(&members.later) {
            let lot = &self.lots[id as usize];
            let cost = if lot.amount > 0 { self.source.cost(self.side, lot.source as usize, to) } else { P::INFINITY };
            if !cost.is_unlimited() && cost - lot.cost <= limit {
                movers.lots.push(cost - lot.cost, id);
            }
        }
        movers
    }
}
