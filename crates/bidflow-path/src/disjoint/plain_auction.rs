//! The auction for k node-disjoint shortest paths as printed (Bertsekas and Castañon, *A Generic Auction Algorithm for the
//! Minimum Cost Network Flow Problem*, §4).
//!
//! A node has a price for entering it, and one that is no higher for leaving it. Exactly k paths leave the origin, and at most k
//! reach the destination. A path that ends elsewhere is *active*, and is extended or contracted until none is left. With
//! ε-scaling that takes O(nm log nC).

use std::collections::VecDeque;

use bidflow_graph::Adjacency;
use bidflow_internal::Monitor;
use bidflow_internal::heap::MinHeap;
use bidflow_price::{Place, Stop};

use crate::out_arcs::OutArc;
use crate::tuning;

type Out = OutArc<i128>;

pub(super) struct Auction<'a> {
    /// No two arcs have the same ends, and none joins the origin to the destination.
    out_arcs: Adjacency<Out>,
    ends: [usize; 2],
    count: usize,
    /// Above any length.
    dead_end: i128,
    epsilon: i128,
    entry: Vec<i128>,
    exit: Vec<i128>,
    /// The arc with flow that enters each node, with its tail; and whether one leaves it.
    incoming: Vec<Option<(usize, Out)>>,
    has_outgoing: Vec<bool>,
    /// The arcs with flow into the destination, by the highest price that each allows there.
    arrivals: MinHeap<i128, (usize, Out)>,
    /// The ends of the active paths, and some that no longer are.
    active: VecDeque<usize>,
    pub(super) monitor: &'a mut Monitor,
}

impl<'a> Auction<'a> {
    /// There must be `count` disjoint paths between the `ends`. Any `prices` for entering the nodes serve.
    pub(super) fn new(
        out_arcs: Adjacency<Out>,
        ends: [usize; 2],
        count: usize,
        prices: Vec<i128>,
        monitor: &'a mut Monitor,
    ) -> Self {
        let dead_end = out_arcs.items().iter().fold(0, |most, out| out.length.max(most)) + 1;
        let (incoming, has_outgoing, arrivals, active) = Default::default();
        monitor.trace.start_prices(Place::Node, &prices);
        let (entry, exit) = (prices.clone(), prices);
        Self {
            out_arcs,
            ends,
            count,
            dead_end,
            epsilon: 0,
            entry,
            exit,
            incoming,
            has_outgoing,
            arrivals,
            active,
            monitor,
        }
    }

    pub(super) fn run_phase(&mut self, epsilon: i128) -> Result<(), Stop> {
        self.epsilon = epsilon;
        self.monitor.trace.phase(epsilon);
        self.initialize()?;
        while let Some(node) = self.active.pop_front() {
            if !self.has_outgoing[node] && (self.incoming[node].is_some() || self.exit[node] < self.entry[node]) {
                self.iterate(node);
                self.monitor.stats.scans += 1;
                self.monitor.tick(self.out_arcs.of(node).len() + tuning::STEP_WORK)?;
            }
        }
        Ok(())
    }

    /// The arcs with flow.
    pub(super) fn used_arcs(&self) -> impl Iterator<Item = Out> {
        self.incoming
            .iter()
            .flatten()
            .chain(self.arrivals.entries().iter().map(|arrival| &arrival.1))
            .map(|used| used.1)
    }

    fn level(&self, out: &Out) -> i128 {
        out.length + self.entry[out.to as usize]
    }

    /// The standard initialisation.
    fn initialize(&mut self) -> Result<(), Stop> {
        let ([origin, destination], nodes) = (self.ends, self.entry.len());
        (self.incoming, self.has_outgoing) = (vec![None; nodes], vec![false; nodes]);
        self.arrivals.clear();
        let mut last_arcs = Vec::new();
        for node in (0..nodes).filter(|&node| node != origin && node != destination) {
            // Equation (27).
            let levels = self.out_arcs.of(node).iter().map(|out| self.level(out) + self.epsilon);
            self.set_exit(node, levels.fold(self.entry[node], i128::min));
            let last = self.out_arcs.of(node).iter().filter(|out| out.to as usize == destination);
            last_arcs.extend(last.map(|&out| (self.exit[node] - out.length + self.epsilon, node, out)));
            self.active.extend(Some(node).filter(|&node| self.exit[node] < self.entry[node]));
            self.monitor.tick(self.out_arcs.of(node).len() + 1)?;
        }
        // Equation (24).
        last_arcs.sort_by_key(|last| -last.0);
        self.set_entry(destination, last_arcs[self.count - 1].0);
        for &(level, node, out) in &last_arcs[..self.count - 1] {
            if level > self.entry[destination] + 2 * self.epsilon {
                self.arrive(node, out);
            }
        }
        self.leave_origin(self.count);
        Ok(())
    }

    /// Starts this many more paths, at the price of equation (23), and raises the first nodes of all as far as that allows.
    fn leave_origin(&mut self, paths: usize) {
        let origin = self.ends[0];
        let is_used = |this: &Self, out: &Out| this.incoming[out.to as usize].is_some_and(|used| used.0 == origin);
        let mut unused: Vec<Out> = self.out_arcs.of(origin).iter().copied().filter(|out| !is_used(self, out)).collect();
        unused.sort_by_key(|out| self.level(out));
        self.set_exit(origin, self.level(&unused[paths - 1]) + self.epsilon);
        unused[..paths].iter().for_each(|&out| _ = self.enter(origin, out));
        for place in self.out_arcs.range(origin) {
            let out = self.out_arcs.items()[place];
            if is_used(self, &out) {
                self.set_entry(out.to as usize, self.exit[origin] - out.length + self.epsilon);
            }
        }
        self.monitor.stats.work += self.out_arcs.of(origin).len() as u64;
    }

    /// A contraction if condition (28) or (30) holds, and otherwise an extension.
    fn iterate(&mut self, node: usize) {
        let (mut best, mut second) = (None::<Out>, i128::MAX);
        for out in self.out_arcs.of(node) {
            let loser = if best.is_none_or(|best| self.level(out) < self.level(&best)) {
                best.replace(*out)
            } else {
                Some(*out)
            };
            second = loser.map_or(second, |loser| second.min(self.level(&loser) + self.epsilon));
        }
        // The paper's v: the highest price at which the path may stay at this node.
        let most =
            self.incoming[node].map_or(self.entry[node], |(tail, out)| self.exit[tail] - out.length + self.epsilon);
        let onward = best.map_or(most + self.dead_end, |best| self.level(&best) + self.epsilon);
        match best {
            Some(best) if onward < most => self.extend(node, best, [most, most.min(second)]),
            _ => self.contract(node, onward),
        }
    }

    fn contract(&mut self, node: usize, price: i128) {
        let before = self.incoming[node].take().map(|used| used.0);
        self.monitor.trace.contraction(node, before);
        self.set_entry(node, price);
        self.set_exit(node, price);
        before.into_iter().for_each(|tail| self.cut_off(tail));
    }

    fn extend(&mut self, node: usize, out: Out, [entry, exit]: [i128; 2]) {
        self.monitor.trace.extension(node, out.to as usize);
        self.monitor.stats.pushes += 1;
        self.set_entry(node, entry);
        self.set_exit(node, exit);
        if out.to as usize == self.ends[1] {
            return self.arrive(node, out);
        }
        // Equation (31).
        self.set_entry(out.to as usize, exit - out.length + self.epsilon);
        if self.enter(node, out) == Some(self.ends[0]) {
            self.leave_origin(1);
        }
    }

    /// Puts flow on an arc, and takes it off the other arc into its head. Returns that one's tail.
    fn enter(&mut self, tail: usize, out: Out) -> Option<usize> {
        let rival = self.incoming[out.to as usize].replace((tail, out)).map(|used| used.0);
        self.has_outgoing[tail] = true;
        self.active.push_back(out.to as usize);
        if let Some(rival) = rival.filter(|&rival| rival != self.ends[0]) {
            self.cut_off(rival);
        }
        rival
    }

    /// Case (c): of k + 1 paths into the destination, the one that allows it the lowest price is cut off.
    fn arrive(&mut self, node: usize, out: Out) {
        self.has_outgoing[node] = true;
        self.arrivals.push(self.exit[node] - out.length + self.epsilon, (node, out));
        if self.arrivals.entries().len() > self.count
            && let (Some((_, (rival, _))), Some((price, _))) = (self.arrivals.pop(), self.arrivals.peek())
        {
            self.set_entry(self.ends[1], price);
            self.cut_off(rival);
        }
    }

    /// A node has lost its outgoing arc.
    fn cut_off(&mut self, node: usize) {
        if node == self.ends[0] {
            return self.leave_origin(1);
        }
        self.has_outgoing[node] = false;
        self.active.push_back(node);
    }

    fn set_entry(&mut self, node: usize, price: i128) {
        self.monitor.stats.price_rises += u64::from(price > self.entry[node]);
        self.monitor.trace.price(Place::Node(node), [std::mem::replace(&mut self.entry[node], price), price]);
    }

    fn set_exit(&mut self, node: usize, price: i128) {
        self.monitor.trace.price(Place::Exit(node), [std::mem::replace(&mut self.exit[node], price), price]);
    }
}
