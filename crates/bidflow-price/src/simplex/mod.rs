//! The primal network simplex method, which transportation and minimum cost flow share as an exact finish.
//!
//! An arc's reduced cost is its cost plus its head's price less its tail's. The basis is a strongly feasible tree
//! (Cunningham, *A Network Simplex Method*): every node can send flow to the root, which rules out cycling. Nodes start
//! out tied to the root by costly artificial arcs, which never return once they leave.

mod pricing;
#[cfg(test)]
mod tests;
mod tree;

use self::pricing::Pricing;
use self::tree::{Link, Tree};
use crate::width::Integer;
use crate::{Monitor, NONE, Stop};

pub const NAME: &str = "network-simplex";

/// An arc as pricing sees it. Outside the tree it points the way that flow can be added.
#[derive(Clone, Copy, Debug)]
struct Priced<P> {
    tail: u32,
    head: u32,
    cost: P,
}

#[derive(Clone, Copy, Debug)]
struct Span<F> {
    /// The distance between the arc's bounds.
    room: F,
    /// The caller's number for the arc, doubled, plus one if it now points against the caller's direction.
    tag: u32,
}

/// An arc to add.
#[derive(Clone, Copy, Debug)]
pub struct Arc<F, P> {
    /// Below 2³¹.
    pub id: u32,
    pub tail: u32,
    pub head: u32,
    pub cost: P,
    /// The flow above the lower bound.
    pub flow: F,
    /// The distance between the bounds; positive.
    pub room: F,
}

pub struct Simplex<F, P> {
    tree: Tree<F, P>,
    arcs: Vec<Priced<P>>,
    spans: Vec<Span<F>>,

    /// The two halves of a pivot's cycle, each from the entering arc up to below the apex.
    sides: [Vec<u32>; 2],
    big: P,
    /// Arcs to price for each pivot, as a multiple of the square root of their number.
    pub block_factor: f64,
}

impl<F: Integer, P: Integer> Simplex<F, P> {
    /// `surplus` is what each node has left to send, given the flows on the arcs to come. `big` must exceed the cost of
    /// any path, and `P` must hold eight times it.
    pub fn new(surplus: &[F], big: P, arcs: usize) -> Self {
        use bidflow_graph::memory::reserved;
        let (tree, sides) = (Tree::star(surplus, big), Default::default());
        Self { tree, arcs: reserved(arcs), spans: reserved(arcs), sides, big, block_factor: 1.0 }
    }

    /// Adds an arc whose flow is at one of its bounds.
    #[inline]
    pub fn add(&mut self, arc: Arc<F, P>) {
        let (tail, head) = (self.tree.slot[arc.tail as usize], self.tree.slot[arc.head as usize]);
        self.arcs.push(Priced { tail, head, cost: arc.cost });
        self.spans.push(Span { room: arc.room, tag: arc.id << 1 });
        if arc.flow == arc.room {
            self.turn(self.arcs.len() - 1);
        }
    }

    /// Sets a first tree, before anything else is added. Each `(node, arc)` hangs a node with no surplus from the arc's
    /// other end, which must have come earlier or stay at the root. The node must be able to send flow over the arc.
    /// No node may have a surplus. Those that stay at the root start at `price(node)`, which must lie between zero and `big`.
    pub fn plant(&mut self, price: impl Fn(usize) -> P, branches: impl Iterator<Item = (u32, Arc<F, P>)>) {
        for node in 0..self.tree.root() {
            self.tree.price[node] += price(node);
        }
        let mut order = Vec::new();
        for (node, arc) in branches {
            let outward = arc.tail == node;
            let (up, down) = if outward { (arc.room - arc.flow, arc.flow) } else { (arc.flow, arc.room - arc.flow) };
            let (slot, parent) = (node as usize, if outward { arc.head } else { arc.tail });
            debug_assert!(up > F::zero());
            self.tree.links[slot] = Link { parent, size: 1, up, down };
            self.tree.arc[slot] = self.arcs.len() as u32;
            self.tree.price[slot] = self.tree.price[parent as usize] + if outward { arc.cost } else { -arc.cost };
            self.add(arc);
            order.push(node);
        }
        self.tree.thread(&order);
    }

    /// Adds an arc whose flow may lie between its bounds. A pivot takes it into the tree or to a bound.
    pub fn add_loose(&mut self, arc: Arc<F, P>) {
        self.add(arc);
        if !arc.flow.is_zero() && arc.flow != arc.room {
            let index = self.arcs.len() - 1;
            if self.reduced(&self.arcs[index]) > P::zero() {
                self.turn(index);
                self.pivot(index, arc.flow);
            } else {
                self.pivot(index, arc.room - arc.flow);
            }
        }
    }

    pub fn arc_count(&self) -> usize {
        self.arcs.len()
    }

    /// Each node's price. The cost of the artificial arcs shows in them only while those carry flow.
    pub fn prices(&self) -> impl ExactSizeIterator<Item = P> {
        let top = self.tree.price[self.tree.root()] + self.big;
        self.tree.slot[..self.tree.slot.len() - 1].iter().map(move |&slot| self.tree.price[slot as usize] - top)
    }

    /// Whether all surplus is routed over real arcs.
    pub fn is_feasible(&self) -> bool {
        let root = self.tree.root() as u32;
        self.tree.links.iter().all(|link| link.parent != root || link.down.is_zero())
    }

    /// `(id, flow)` for each arc whose flow is above its lower bound.
    pub fn flows(&self) -> impl Iterator<Item = (u32, F)> {
        let mut basic = vec![false; self.arcs.len()];
        let hung = self.tree.arc.iter().enumerate().filter(|(_, arc)| **arc != NONE);
        hung.clone().for_each(|(_, &arc)| basic[arc as usize] = true);
        let in_tree = hung.map(|(slot, &arc)| {
            let (link, tag) = (&self.tree.links[slot], self.spans[arc as usize].tag);
            let outward = (self.arcs[arc as usize].tail as usize == slot) == (tag & 1 == 0);
            (tag >> 1, if outward { link.down } else { link.up })
        });
        let full = self.spans.iter().zip(basic).filter(|(span, basic)| span.tag & 1 == 1 && !basic);
        in_tree.chain(full.map(|(span, _)| (span.tag >> 1, span.room))).filter(|(_, flow)| !flow.is_zero())
    }

    /// Removes all but about `keep` arcs: empty ones with the greatest reduced costs.
    pub fn prune(&mut self, keep: usize) {
        if self.arcs.len() <= keep {
            return;
        }
        crate::probe::mark("pruning");
        let stride = (self.arcs.len() / 1024).max(1);
        let mut sample: Vec<P> = self.arcs.iter().step_by(stride).map(|arc| self.reduced(arc)).collect();
        let rank = (keep / stride).min(sample.len() - 1);
        let threshold = (*sample.select_nth_unstable(rank).1).max(P::zero());
        let (mut places, mut kept) = (vec![NONE; self.arcs.len()], 0);
        for index in 0..self.arcs.len() {
            if self.spans[index].tag & 1 == 1 || self.reduced(&self.arcs[index]) <= threshold {
                (self.arcs[kept], self.spans[kept], places[index]) = (self.arcs[index], self.spans[index], kept as u32);
                kept += 1;
            }
        }
        self.arcs.truncate(kept);
        self.spans.truncate(kept);
        self.tree.arc.iter_mut().filter(|arc| **arc != NONE).for_each(|arc| *arc = places[*arc as usize]);
    }

    /// Pivots until no arc has a negative reduced cost, or `budget` steps of work are spent. Returns whether it is done.
    pub fn run(&mut self, budget: u64, monitor: &mut Monitor) -> Result<bool, Stop> {
        let (mut pricing, mut spent) = (Pricing::new(self.block_factor), 0);
        while spent < budget {
            let Some((entering, priced)) = self.find_entering(&mut pricing) else { return Ok(true) };
            let work = self.pivot(entering, self.spans[entering].room) + priced;
            spent += work as u64;
            monitor.stats.augmentations += 1;
            monitor.tick(work)?;
            if self.tree.is_scattered(self.arcs.len(), self.big) {
                let places = self.tree.renumber();
                for arc in &mut self.arcs {
                    (arc.tail, arc.head) = (places[arc.tail as usize], places[arc.head as usize]);
                }
            }
        }
        Ok(false)
    }

    #[inline]
    fn reduced(&self, arc: &Priced<P>) -> P {
        arc.cost + self.tree.price[arc.head as usize] - self.tree.price[arc.tail as usize]
    }

    fn turn(&mut self, index: usize) {
        let Priced { tail, head, cost } = self.arcs[index];
        self.arcs[index] = Priced { tail: head, head: tail, cost: -cost };
        self.spans[index].tag ^= 1;
    }

    /// Sends as much as possible round the cycle that an arc with `spare` room closes. Returns the work done.
    fn pivot(&mut self, entering: usize, spare: F) -> usize {
        let arc = self.arcs[entering];
        let links = &mut self.tree.links;
        let [descent, ascent] = &mut self.sides;
        descent.clear();
        ascent.clear();
        // Of the arcs that block, the last one after the apex must leave for the tree to stay strongly feasible.
        let (mut tail, mut head) = (arc.tail, arc.head);
        let (mut down, mut up) = ((spare, usize::MAX), (spare, usize::MAX));
        while tail != head {
            let (from, to) = (&links[tail as usize], &links[head as usize]);
            if from.size < to.size {
                if from.down < down.0 {
                    down = (from.down, descent.len());
                }
                descent.push(std::mem::replace(&mut tail, from.parent));
            } else {
                if to.up <= up.0 {
                    up = (to.up, ascent.len());
                }
                ascent.push(std::mem::replace(&mut head, to.parent));
            }
        }
        let amount = down.0.min(up.0);
        if !amount.is_zero() {
            for (side, change) in [(&*descent, amount), (&*ascent, -amount)] {
                for &node in side {
                    let link = &mut links[node as usize];
                    (link.up, link.down) = (link.up + change, link.down - change);
                }
            }
        }
        let work = 4 * (descent.len() + ascent.len());
        let (side, place) = if up.1 != usize::MAX && up.0 <= down.0 { (1, up.1) } else { (0, down.1) };
        if place == usize::MAX {
            self.turn(entering);
            return work;
        }

        let cut = self.sides[side][place];
        let leaving = self.tree.arc[cut as usize] as usize;
        // The leaving arc is full in the cycle's direction: upwards on the ascent, downwards on the descent.
        if self.arcs.get(leaving).is_some_and(|leaving| (leaving.tail == cut) == (side == 1)) {
            self.turn(leaving);
        }
        let (ahead, back) = (spare - amount, self.spans[entering].room - spare + amount);
        let (reduced, link) = (self.reduced(&arc), |parent, up, down| Link { parent, size: 0, up, down });
        let (link, shift) =
            if side == 0 { (link(arc.head, ahead, back), reduced) } else { (link(arc.tail, back, ahead), -reduced) };
        let (stem, above) = self.sides[side].split_at(place + 1);
        self.tree.rehang(stem, above, &self.sides[1 - side], link, entering as u32);
        work + self.tree.shift_prices(stem[0] as usize, shift)
    }
}
