//! Chains of nodes with at most two neighbours. One number, the load of a chain's first link, fixes all its flows.

use std::ops::Range;

use bidflow_graph::Adjacency;
use bidflow_internal::width::Integer;
use bidflow_maxflow::routing::Amount;

use super::chain_link::Link;
use crate::state::incidence::Incidence;
use crate::state::instance::{Halt, Instance};

pub(crate) struct Chain {
    pub(crate) start: u32,
    /// `None` if it ends in a leaf.
    pub(crate) end: Option<u32>,
    links: Range<u32>,
}

impl Chain {
    fn links(&self) -> Range<usize> {
        self.links.start as usize..self.links.end as usize
    }
}

/// A link of a chain.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Stage {
    /// The end of its ways, which begin where those of the link before end.
    end: u32,
    /// Its load less that of the chain's first link.
    offset: i128,
}

/// A range of a chain's load over which its cost is linear.
pub(crate) struct Piece {
    pub(crate) width: i128,
    pub(crate) slope: i128,
}

#[derive(Default)]
pub(crate) struct Chains {
    pub(crate) all: Vec<Chain>,
    stages: Vec<Stage>,
    ways: Vec<Incidence>,
    /// The loads at which a chain's slope rises, and by how much.
    bends: Vec<(i128, i128)>,
}

impl Chains {
    /// Adds the chain that leads from `start` to its neighbour `first` and on to a kept node or a leaf, and marks its
    /// inner nodes. Its links are left without load.
    pub(crate) fn walk<F: Amount, P: Integer>(
        &mut self,
        instance: &mut Instance<'_, F, P>,
        arcs: &Adjacency<Incidence>,
        [start, first]: [u32; 2],
        roles: &mut [Role],
    ) {
        let first_link = self.stages.len();
        // The start may be a hub, so these arcs are found from their other end.
        let to_start = arcs.of(first as usize).iter().filter(|way| way.other == start);
        self.ways.extend(to_start.map(|way| way.reversed(first as usize)));
        let (mut previous, mut node) = (start, first);
        let end = loop {
            self.close_link(instance);
            if roles[node as usize] == Role::Kept {
                break Some(node);
            }
            roles[node as usize] = Role::Inside;
            let before = self.ways.len();
            self.ways.extend(arcs.of(node as usize).iter().filter(|way| way.other != previous));
            let Some(onward) = self.ways.get(before) else { break None };
            (previous, node) = (node, onward.other);
        };
        for link in first_link + 1..self.stages.len() {
            let passed_on = instance.surplus[self.far_node(link - 1)].whole();
            self.stages[link].offset = self.stages[link - 1].offset + passed_on;
        }
        self.all.push(Chain { start, end, links: first_link as u32..self.stages.len() as u32 });
    }

    /// The chains are kept while the smaller instance is solved, so they give back their spare memory.
    pub(crate) fn trim(&mut self) {
        self.all.shrink_to_fit();
        self.stages.shrink_to_fit();
        self.ways.shrink_to_fit();
    }

    /// Makes a link of the ways listed since the last one.
    fn close_link<F: Amount, P: Integer>(&mut self, instance: &mut Instance<'_, F, P>) {
        let range = self.stages.last().map_or(0, |stage| stage.end as usize)..self.ways.len();
        let ways = &mut self.ways[range];
        sort_by_cost(ways, &|way| instance.cost_out(way).whole());
        Link(ways).fill(instance, 0);
        self.stages.push(Stage { end: self.ways.len() as u32, offset: 0 });
    }

    fn link(&self, link: usize) -> Link<'_> {
        let start = link.checked_sub(1).map_or(0, |before| self.stages[before].end);
        Link(&self.ways[start as usize..self.stages[link].end as usize])
    }

    fn far_node(&self, link: usize) -> usize {
        self.link(link).0[0].other as usize
    }

    /// The least load that an unloaded chain can have. Lists the pieces of its cost from there to the greatest.
    pub(crate) fn cost_curve<F: Amount, P: Integer>(
        &mut self,
        instance: &Instance<'_, F, P>,
        chain: usize,
        pieces: &mut Vec<Piece>,
    ) -> Result<i128, Halt> {
        let links = self.all[chain].links();
        let (mut least, mut greatest) = (0, i128::MAX);
        if self.all[chain].end.is_none() {
            let last = links.end - 1;
            least = -self.stages[last].offset - instance.surplus[self.far_node(last)].whole();
            greatest = least;
        }
        for link in links.clone() {
            least = least.max(-self.stages[link].offset);
            greatest = greatest.min(self.link(link).greatest_load(instance) - self.stages[link].offset);
        }
        if least > greatest {
            return Err(Halt::Stuck);
        }

        let (mut bends, mut slope) = (std::mem::take(&mut self.bends), 0);
        bends.clear();
        for link in links {
            let (mut load, mut last_cost) = (-self.stages[link].offset, 0);
            for &way in self.link(link).0 {
                let cost = instance.cost_out(way).whole();
                if load <= least {
                    slope += cost - last_cost;
                } else if load < greatest && cost > last_cost {
                    bends.push((load, cost - last_cost));
                }
                (load, last_cost) = (load + instance.capacity[way.arc()].whole(), cost);
            }
        }
        bends.push((greatest, 0));
        bends.sort_unstable();
        pieces.clear();
        let mut from = least;
        for &(load, rise) in bends.iter() {
            if load > from {
                pieces.push(Piece { width: load - from, slope });
            }
            (from, slope) = (load, slope + rise);
        }
        self.bends = bends;
        Ok(least)
    }

    pub(crate) fn fill<F: Amount, P: Integer>(&self, instance: &mut Instance<'_, F, P>, chain: &Chain, load: i128) {
        for link in chain.links() {
            self.link(link).fill(instance, load + self.stages[link].offset);
        }
    }

    /// Prices the inner nodes of a chain whose load is optimal at the prices of its ends.
    pub(crate) fn price<F: Amount, P: Integer>(&self, instance: &mut Instance<'_, F, P>, chain: &Chain) {
        let mut price = instance.price[chain.start as usize];
        let gentlest = |(least, greatest): (P, P)| P::zero().clamp(least, greatest);
        let falls = chain.links().map(|link| gentlest(self.link(link).price_falls(instance)));
        // What the links must fall by beyond that, to arrive at the end's price.
        let mut left = chain
            .end
            .map_or(P::zero(), |end| falls.fold(price - instance.price[end as usize], |left, fall| left - fall));
        for link in chain.links() {
            let (least, greatest) = self.link(link).price_falls(instance);
            let fall = (gentlest((least, greatest)) + left).clamp(least, greatest);
            left -= fall - gentlest((least, greatest));
            price -= fall;
            instance.price[self.far_node(link)] = price;
        }
        debug_assert!(left.is_zero());
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Kept,
    /// It has one or two neighbours, and is in no chain yet.
    Thin,
    Inside,
}

/// Not generic, since a sort is slow to compile.
fn sort_by_cost(ways: &mut [Incidence], cost: &dyn Fn(Incidence) -> i128) {
    ways.sort_unstable_by_key(|&way| cost(way));
}
