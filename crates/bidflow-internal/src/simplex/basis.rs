//! The arcs and the tree of the simplex method, and the pivot.

use bidflow_graph::memory::reserved;
use bidflow_price::Stop;

use super::arcs::{BoundedArc, Priced, Span};
use super::pricing::Pricing;
use super::tree::{Link, Tree};
use super::tuning;
use crate::width::Integer;
use crate::{Ending, Monitor, NONE};

/// The node, by its place in a half of the cycle, whose arc to its parent leaves the tree.
#[derive(Clone, Copy)]
enum Leaving {
    Descent(usize),
    Ascent(usize),
}

pub struct Simplex<F, P> {
    pub(super) tree: Tree<F, P>,
    pub(super) arcs: Vec<Priced<P>>,
    spans: Vec<Span<F>>,

    /// The two halves of a pivot's cycle, each from the entering arc up to below the apex. Flow goes down the first to
    /// the arc's tail, and up the second from its head.
    descent: Vec<u32>,
    ascent: Vec<u32>,
    big: P,
    /// Where pricing was when the budget ran out. It holds only while the arcs stay in their places.
    paused: Option<Pricing<P>>,
    /// Arcs to price for each pivot, as a multiple of the square root of their number.
    pub block_factor: f64,
    /// The most arcs to price for each step of work in the recent pivots: a cheap pivot does not repay a careful choice.
    pub block_per_pivot_step: f64,

    /// An arc enters only if its reduced cost is below zero by more than this.
    pub tolerance: P,
}

impl<F: Integer, P: Integer> Simplex<F, P> {
    /// `surplus` is what each node has left to send, given the flows on the arcs to come. `big` must exceed the cost of
    /// any path, and `P` must hold eight times it.
    pub fn new(surplus: &[F], big: P, arcs: usize) -> Self {
        Self {
            tree: Tree::star(surplus, big),
            arcs: reserved(arcs),
            spans: reserved(arcs),
            descent: Vec::new(),
            ascent: Vec::new(),
            big,
            paused: None,
            block_factor: 1.0,
            block_per_pivot_step: f64::INFINITY,
            tolerance: P::zero(),
        }
    }

    /// Adds an arc whose flow is at one of its bounds.
    #[inline]
    pub fn add(&mut self, arc: BoundedArc<F, P>) {
        let (tail, head) = (self.tree.slot[arc.tail as usize], self.tree.slot[arc.head as usize]);
        if self.arcs.len() == self.arcs.capacity() {
            self.grow();
        }
        self.arcs.push(Priced { tail, head, cost: arc.cost });
        self.spans.push(Span { room: arc.room, tag: arc.id << 1 });
        if arc.flow == arc.room {
            self.turn(self.arcs.len() - 1);
        }
    }

    /// The arcs are most of a solve's memory, and few come after the first round, so their room is not doubled.
    #[cold]
    fn grow(&mut self) {
        let more = (self.arcs.len() + self.tree.root()) / tuning::SMALL_SHARE + 1;
        self.arcs.reserve_exact(more);
        self.spans.reserve_exact(more);
    }

    /// Sets a first tree, before anything else is added. Each `(node, arc)` hangs a node with no surplus from the arc's
    /// other end, which must have come earlier or stay at the root. The node must be able to send flow over the arc.
    /// Those that stay at the root start `price(node)` higher, which must lie between zero and `big`.
    pub fn plant(&mut self, price: impl Fn(usize) -> P, branches: impl Iterator<Item = (u32, BoundedArc<F, P>)>) {
        for node in 0..self.tree.root() {
            self.tree.price[node] += price(node);
        }
        let mut order = Vec::with_capacity(branches.size_hint().1.unwrap_or_default());
        for (node, arc) in branches {
            let outward = arc.tail == node;
            let (up, down) = if outward { (arc.room - arc.flow, arc.flow) } else { (arc.flow, arc.room - arc.flow) };
            let (slot, parent) = (node as usize, if outward { arc.head } else { arc.tail });
            debug_assert!(up > F::zero());
            self.tree.links[slot] = Link::leaf(parent, up, down);
            self.tree.arc[slot] = self.arcs.len() as u32;
            self.tree.price[slot] = self.tree.price[parent as usize] + if outward { arc.cost } else { -arc.cost };
            self.add(arc);
            order.push(node);
        }
        self.tree.thread(&order);
    }

    /// Adds an arc whose flow may lie between its bounds. A pivot takes it into the tree or to a bound. Returns its work.
    pub fn add_loose(&mut self, arc: BoundedArc<F, P>) -> usize {
        self.add(arc);
        let index = self.arcs.len() - 1;
        if arc.flow.is_zero() || arc.flow == arc.room {
            0
        } else if self.reduced(&self.arcs[index]) > P::zero() {
            self.turn(index);
            self.pivot(index, arc.flow)
        } else {
            self.pivot(index, arc.room - arc.flow)
        }
    }

    /// About how many arcs could enter the tree, from a sample.
    pub fn entering_arcs(&self) -> f64 {
        let sampled = self.arcs.len().min(tuning::ENTERING_SAMPLE);
        let sample = crate::sample::positions(sampled, self.arcs.len());
        let entering = sample.filter(|&arc| self.reduced(&self.arcs[arc]) < -self.tolerance).count();
        (entering * self.arcs.len()) as f64 / sampled.max(1) as f64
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

    /// About how much surplus is still on artificial arcs. Each has all but unlimited room the other way.
    pub fn unrouted(&self) -> f64 {
        let root = self.tree.root() as u32;
        let artificial = self.tree.links.iter().filter(|link| link.parent == root);
        artificial.map(|link| link.up.min(link.down).real()).sum::<f64>() / 2.0
    }

    /// `(id, flow)` for each arc whose flow is above its lower bound.
    pub fn flows(&self) -> impl Iterator<Item = (u32, F)> {
        let basic = self.basic_arcs();
        let hung = self.tree.arc.iter().enumerate().filter(|(_, arc)| **arc != NONE);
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
        let stride = (self.arcs.len() / tuning::SAMPLE).max(1);
        let mut sample: Vec<P> = self.arcs.iter().step_by(stride).map(|arc| self.reduced(arc)).collect();
        let rank = (keep / stride).min(sample.len() - 1);
        let threshold = crate::sort::nth_least(&mut sample, rank).max(P::zero());
        self.retain(|simplex, index| {
            simplex.spans[index].tag & 1 == 1 || simplex.reduced(&simplex.arcs[index]) <= threshold
        });
    }

    /// Frees the memory of the arcs outside the tree. `give_back` gets each one's id, flow and room, and may refuse it.
    pub fn shed(&mut self, mut give_back: impl FnMut(u32, F, F) -> bool) {
        let basic = self.basic_arcs();
        self.retain(|simplex, index| {
            let Span { room, tag } = simplex.spans[index];
            basic[index] || !give_back(tag >> 1, if tag & 1 == 1 { room } else { F::zero() }, room)
        });
        self.arcs.shrink_to_fit();
        self.spans.shrink_to_fit();
    }

    /// `keep` must accept the tree's arcs.
    fn retain(&mut self, mut keep: impl FnMut(&Self, usize) -> bool) {
        let (mut places, mut kept) = (vec![NONE; self.arcs.len()], 0);
        for index in 0..self.arcs.len() {
            if keep(self, index) {
                (self.arcs[kept], self.spans[kept], places[index]) = (self.arcs[index], self.spans[index], kept as u32);
                kept += 1;
            }
        }
        self.arcs.truncate(kept);
        self.spans.truncate(kept);
        self.paused = None;
        self.tree.arc.iter_mut().filter(|arc| **arc != NONE).for_each(|arc| *arc = places[*arc as usize]);
    }

    fn basic_arcs(&self) -> Vec<bool> {
        let mut basic = vec![false; self.arcs.len()];
        self.tree.arc.iter().filter(|&&arc| arc != NONE).for_each(|&arc| basic[arc as usize] = true);
        basic
    }

    /// Pivots until no arc has a negative reduced cost, or the monitor's budget is spent. Another call goes on from there.
    pub fn run(&mut self, monitor: &mut Monitor) -> Result<Ending, Stop> {
        let mut pricing =
            self.paused.take().unwrap_or_else(|| Pricing::new(self.block_factor, self.block_per_pivot_step));
        while monitor.has_budget() {
            let Some((entering, priced)) = pricing.find_entering(&self.arcs, &self.tree, self.tolerance) else {
                return Ok(Ending::Finished);
            };
            let pivoting = self.pivot(entering, self.spans[entering].room);
            pricing.count_pivot(pivoting);

            monitor.stats.augmentations += 1;
            monitor.tick(pivoting + priced)?;
            if self.tree.is_scattered(self.arcs.len(), self.big) {
                let places = self.tree.renumber();
                self.arcs.iter_mut().chain(pricing.copies()).for_each(|arc| {
                    (arc.tail, arc.head) = (places[arc.tail as usize], places[arc.head as usize]);
                });
            }
        }
        self.paused = Some(pricing);
        Ok(Ending::OverBudget)
    }

    #[inline]
    pub(super) fn reduced(&self, arc: &Priced<P>) -> P {
        arc.reduced(&self.tree.price)
    }

    fn turn(&mut self, index: usize) {
        let Priced { tail, head, cost } = self.arcs[index];
        self.arcs[index] = Priced { tail: head, head: tail, cost: -cost };
        self.spans[index].tag ^= 1;
    }

    /// Sends as much as possible round the cycle that an arc with `spare` room closes. Returns the work done.
    fn pivot(&mut self, entering: usize, spare: F) -> usize {
        let (amount, leaving) = self.trace_cycle(self.arcs[entering], spare);
        if !amount.is_zero() {
            self.send(amount);
        }
        let work = tuning::HOP_WORK * (self.descent.len() + self.ascent.len());
        match leaving {
            Some(leaving) => work + self.exchange(entering, spare - amount, leaving),
            None => {
                self.turn(entering);
                work
            }
        }
    }

    /// Lists the halves of the cycle. Returns how much it takes, and the tree arc that blocks it, if one does.
    #[inline]
    fn trace_cycle(&mut self, arc: Priced<P>, spare: F) -> (F, Option<Leaving>) {
        self.descent.clear();
        self.ascent.clear();
        let (mut tail, mut head) = (arc.tail, arc.head);
        let (mut room_down, mut room_up) = (spare, spare);
        let (mut blocks_down, mut blocks_up) = (None, None);
        // Of the arcs that block, the last one after the apex must leave for the tree to stay strongly feasible.
        while tail != head {
            let (from, to) = (&self.tree.links[tail as usize], &self.tree.links[head as usize]);
            if from.size < to.size {
                if from.down < room_down {
                    (room_down, blocks_down) = (from.down, Some(self.descent.len()));
                }
                self.descent.push(tail);
                tail = from.parent;
            } else {
                if to.up <= room_up {
                    (room_up, blocks_up) = (to.up, Some(self.ascent.len()));
                }
                self.ascent.push(head);
                head = to.parent;
            }
        }
        match blocks_up {
            Some(place) if room_up <= room_down => (room_up, Some(Leaving::Ascent(place))),
            _ => (room_down, blocks_down.map(Leaving::Descent)),
        }
    }

    /// Changes the flows of the cycle's tree arcs.
    #[inline]
    fn send(&mut self, amount: F) {
        for (half, change) in [(&self.descent, amount), (&self.ascent, -amount)] {
            for &node in half {
                let link = &mut self.tree.links[node as usize];
                (link.up, link.down) = (link.up + change, link.down - change);
            }
        }
    }

    /// Takes the entering arc, which has room `ahead` left, into the tree for the leaving one. Returns the work done.
    #[inline]
    fn exchange(&mut self, entering: usize, ahead: F, leaving: Leaving) -> usize {
        let arc = self.arcs[entering];
        let (back, reduced) = (self.spans[entering].room - ahead, self.reduced(&arc));
        let (half, other, place, link, shift) = match leaving {
            Leaving::Descent(place) => (&self.descent, &self.ascent, place, Link::leaf(arc.head, ahead, back), reduced),
            Leaving::Ascent(place) => (&self.ascent, &self.descent, place, Link::leaf(arc.tail, back, ahead), -reduced),
        };
        let (stem, above) = half.split_at(place + 1);
        let (top, cut) = (stem[0], stem[place]);
        let old = self.tree.arc[cut as usize] as usize;
        self.tree.rehang(stem, above, other, link, entering as u32);
        // The leaving arc is full in the cycle's direction: upwards on the ascent, downwards on the descent.
        if self.arcs.get(old).is_some_and(|old| (old.tail == cut) == matches!(leaving, Leaving::Ascent(_))) {
            self.turn(old);
        }
        self.tree.shift_prices(top as usize, shift)
    }
}
