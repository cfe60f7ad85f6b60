//! A flow with valid prices (Bertsekas, *Auction Algorithms for Network Transport*, §4.2.3).
//!
//! No node's price is more than 1 above that of a node that it can push to, and a goal's price is zero. So a node whose price
//! has reached the number of nodes can reach no goal, and is *out*.

use std::collections::{BTreeSet, VecDeque};

use bidflow_graph::{Adjacency, Digraph};
use bidflow_internal::heap::MinHeap;
use bidflow_internal::{Monitor, probe};
use bidflow_price::{Place, Stop};

use crate::options::Options;
use crate::{Selection, tuning};

/// An arc in one of its directions.
#[derive(Clone, Copy, Default)]
pub(super) struct Way {
    pub(super) head: usize,
    /// Twice the arc's number, plus one if it runs backwards.
    pub(super) id: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    /// It takes any amount.
    Goal,
    /// It is out from the start.
    Barred,
    Inner,
}

pub(super) struct State<'a> {
    pub(super) options: &'a Options,
    pub(super) monitor: &'a mut Monitor,
    pub(super) ways: &'a Adjacency<Way>,
    /// By a way's `id`.
    pub(super) room: Vec<i128>,
    pub(super) surplus: Vec<i128>,
    pub(super) parts: Vec<Part>,
    pub(super) price: Vec<usize>,
    /// The price at which a node is out.
    pub(super) out: usize,
    /// The number of nodes at each price, for the gap rule.
    counts: Vec<usize>,
    /// The nodes that wait with a surplus, by price and by arrival. The queue may also hold some that have left.
    waiting: BTreeSet<(usize, usize)>,
    queue: VecDeque<usize>,
    wave: usize,
}

/// Both directions of each arc but the loops.
pub(super) fn ways(graph: &Digraph) -> Adjacency<Way> {
    let way = |id: usize| {
        let ends = <[usize; 2]>::from(graph.ends(id / 2));
        (ends[0] != ends[1]).then_some((ends[id % 2] as u32, Way { head: ends[1 - id % 2], id }))
    };
    Adjacency::new(graph.node_count(), (0..2 * graph.arc_count()).filter_map(way))
}

impl<'a> State<'a> {
    /// With no flow.
    pub(super) fn new(
        ways: &'a Adjacency<Way>,
        nodes: usize,
        capacities: impl Iterator<Item = i128>,
        options: &'a Options,
        monitor: &'a mut Monitor,
    ) -> Self {
        let room = capacities.flat_map(|capacity| [capacity, 0]).collect();
        let (parts, price, counts, waiting, queue) = Default::default();
        Self {
            options,
            monitor,
            ways,
            room,
            surplus: vec![0; nodes],
            parts,
            price,
            out: nodes,
            counts,
            waiting,
            queue,
            wave: 0,
        }
    }

    /// Begins a phase at the highest valid prices that are at most the `wanted` ones. If those are all out, that gives each node its
    /// distance to a goal, as in equation (4.22).
    pub(super) fn open_phase(&mut self, parts: Vec<Part>, wanted: impl Fn(usize) -> usize) -> Result<(), Stop> {
        let (nodes, mut heap) = (parts.len(), MinHeap::<i64, usize>::default());
        let first = |node: usize| match parts[node] {
            Part::Goal => 0,
            Part::Barred => nodes,
            Part::Inner => wanted(node).min(nodes),
        };
        self.price = (0..nodes).map(first).collect();
        (0..nodes).for_each(|node| heap.push(self.price[node] as i64, node));
        while let Some((price, node)) = heap.pop() {
            self.monitor.tick(tuning::STEP_WORK + self.ways.of(node).len())?;
            for way in self.ways.of(node).iter().filter(|way| self.room[way.id ^ 1] > 0) {
                if price as usize + 1 < self.price[way.head] {
                    self.price[way.head] = price as usize + 1;
                    heap.push(price + 1, way.head);
                }
            }
        }
        self.counts = vec![0; 2 * nodes + 1];
        self.price.iter().for_each(|&price| self.counts[price] += 1);
        self.parts = parts;
        self.monitor.trace.phase(1);
        self.monitor.trace.start_prices(Place::Node, &self.price.iter().map(|&price| price as i64).collect::<Vec<_>>());
        (0..nodes).for_each(|node| self.wake(node));
        Ok(())
    }

    pub(super) fn is_active(&self, node: usize) -> bool {
        self.parts[node] == Part::Inner && self.surplus[node] > 0 && self.price[node] < self.out
    }

    pub(super) fn wake(&mut self, node: usize) {
        let is_new = self.is_active(node) && self.waiting.insert((self.price[node], node));
        if is_new && self.options.selection == Selection::Queue {
            self.queue.push_back(node);
        }
    }

    /// The next node with a surplus that is not out (§4.2.4).
    pub(super) fn select(&mut self) -> Option<usize> {
        loop {
            let highest = self.waiting.last().copied();
            let next = match self.options.selection {
                Selection::HighestPrice => highest?,
                Selection::Queue => self.queue.pop_front().map(|node| (self.price[node], node))?,
                Selection::Wave => self.waiting.range(..(self.wave + 1, 0)).next_back().copied().or(highest)?,
            };
            self.wave = next.0;
            if self.waiting.remove(&next) && self.is_active(next.1) {
                return Some(next.1);
            }
        }
    }

    /// The ways out of a node that have room.
    pub(super) fn open_ways(&self, node: usize) -> impl Iterator<Item = Way> {
        self.ways.of(node).iter().copied().filter(|way| self.room[way.id] > 0)
    }

    pub(super) fn count_scan(&mut self, node: usize) -> Result<(), Stop> {
        self.monitor.stats.scans += 1;
        self.monitor.tick(tuning::STEP_WORK + self.ways.of(node).len())
    }

    pub(super) fn push(&mut self, tail: usize, way: Way, amount: i128) {
        self.room[way.id] -= amount;
        self.room[way.id ^ 1] += amount;
        self.surplus[tail] -= amount;
        self.surplus[way.head] += amount;
        self.monitor.trace.push(tail, way.head, amount);
        self.monitor.stats.pushes += 1;
    }

    /// Sets a node's price 1 above that of its best neighbour, or takes it out if it has none. If that leaves a gap, the gap rule
    /// takes out all nodes above it (§4.2.4).
    pub(super) fn raise(&mut self, node: usize, best_neighbour: Option<usize>) {
        let old = self.price[node];
        self.set_price(node, best_neighbour.map_or(self.out, |price| self.out.min(price + 1)));
        if self.options.gap_rule == Some(true) && self.counts[old] == 0 && self.out == self.price.len() {
            probe::mark("plain gap");
            for other in 0..self.price.len() {
                if self.price[other] > old {
                    self.set_price(other, self.out);
                }
            }
        }
    }

    fn set_price(&mut self, node: usize, price: usize) {
        let old = std::mem::replace(&mut self.price[node], price);
        self.counts[old] -= 1;
        self.counts[price] += 1;
        if self.waiting.remove(&(old, node)) {
            self.waiting.insert((price, node));
        }
        self.monitor.trace.price(Place::Node(node), [old as i64, price as i64]);
        self.monitor.stats.price_rises += u64::from(price != old);
    }
}
