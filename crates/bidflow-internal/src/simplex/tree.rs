//! The basis tree, threaded in preorder.
//!
//! Most of a large problem's time goes to changing the prices of a subtree. So the nodes are renumbered in preorder from
//! time to time, and a subtree is then a few runs of neighbouring slots, each changed by a vector loop.

use super::tuning;
use crate::NONE;
use crate::probe;
use crate::width::Integer;

/// A node's tie to its parent.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link<F> {
    pub(super) parent: u32,
    /// The nodes in its subtree.
    pub(super) size: u32,
    /// How much more can flow to the parent, and from it.
    pub(super) up: F,
    pub(super) down: F,
}

impl<F> Link<F> {
    #[inline]
    pub(super) fn leaf(parent: u32, up: F, down: F) -> Self {
        Self { parent, size: 1, up, down }
    }
}

/// Everything but `slot` is indexed by slot.
pub(super) struct Tree<F, P> {
    /// Each node's slot, and last the root's.
    pub(super) slot: Vec<u32>,
    pub(super) links: Vec<Link<F>>,
    /// The arc to the parent; `NONE` if it is artificial.
    pub(super) arc: Vec<u32>,
    pub(super) price: Vec<P>,
    /// The preorder, as a ring.
    next: Vec<u32>,
    previous: Vec<u32>,
    /// The last node of each subtree.
    last: Vec<u32>,
    /// A bit for each slot whose successor is not the next slot.
    jumps: Vec<u64>,
    /// Jumps followed since the last renumbering.
    jumps_taken: usize,
}

impl<F: Integer, P: Integer> Tree<F, P> {
    /// Every node on an artificial arc that carries its surplus.
    pub(super) fn star(surplus: &[F], big: P) -> Self {
        let (root, count) = (surplus.len() as u32, surplus.len() + 1);
        let link = |&surplus: &F| match surplus {
            _ if surplus >= F::zero() => Link { parent: root, size: 1, up: F::INFINITY, down: surplus },
            _ => Link { parent: root, size: 1, up: -surplus, down: F::INFINITY },
        };
        let top = Link { parent: NONE, size: 1, up: F::zero(), down: F::zero() };
        let mut tree = Self {
            slot: (0..count as u32).collect(),
            links: surplus.iter().map(link).chain([top]).collect(),
            arc: vec![NONE; count],
            price: surplus
                .iter()
                .map(|&surplus| if surplus >= F::zero() { big } else { -big })
                .chain([P::zero()])
                .collect(),
            next: vec![0; count],
            previous: vec![0; count],
            last: vec![0; count],
            jumps: vec![u64::MAX; count.div_ceil(64)],
            jumps_taken: 0,
        };
        tree.thread(&[]);
        tree
    }

    pub(super) fn root(&self) -> usize {
        self.slot[self.slot.len() - 1] as usize
    }

    /// Works out sizes and the preorder from the parents. `order` has the nodes that do not hang from the root, each
    /// after its parent.
    pub(super) fn thread(&mut self, order: &[u32]) {
        let root = self.root() as u32;
        let tops: Vec<u32> = (0..root).filter(|&node| self.links[node as usize].parent == root).collect();
        self.links.iter_mut().for_each(|link| link.size = 1);
        self.last.iter_mut().zip(0..).for_each(|(last, node)| *last = node);
        for &node in tops.iter().chain(order).rev() {
            let Link { parent, size, .. } = self.links[node as usize];
            self.links[parent as usize].size += size;
            self.join(self.last[parent as usize], node);
            self.last[parent as usize] = self.last[node as usize];
        }
        self.join(self.last[root as usize], root);
    }

    #[inline]
    fn join(&mut self, before: u32, after: u32) {
        (self.next[before as usize], self.previous[after as usize]) = (after, before);
        let (word, bit) = (&mut self.jumps[before as usize / 64], before % 64);
        *word = *word & !(1 << bit) | u64::from(after != before + 1) << bit;
    }

    /// Makes `new` the last node of `from` and of its ancestors, for as long as `old` was.
    #[inline]
    fn replace_last(&mut self, mut from: u32, old: u32, new: u32) {
        while from != NONE && self.last[from as usize] == old {
            self.last[from as usize] = new;
            from = self.links[from as usize].parent;
        }
    }

    /// Cuts off the subtree of the stem's last node, makes the stem's first node its top, and hangs it by `link`.
    /// `shrinking` and `growing` are the ancestors that lose and gain it.
    pub(super) fn rehang(&mut self, stem: &[u32], shrinking: &[u32], growing: &[u32], mut link: Link<F>, mut arc: u32) {
        let (new_top, old_top) = (stem[0], stem[stem.len() - 1] as usize);
        let (size, new_parent) = (self.links[old_top].size, link.parent);
        shrinking.iter().for_each(|&node| self.links[node as usize].size -= size);
        growing.iter().for_each(|&node| self.links[node as usize].size += size);
        let (before, old_last) = (self.previous[old_top], self.last[old_top]);
        self.join(before, self.next[old_last as usize]);
        self.replace_last(self.links[old_top].parent, old_last, before);

        // Each stem node follows with what it had before its stem child's subtree, then with what it had after.
        let mut end = self.last[new_top as usize];
        let (mut child_last, mut before_child, mut after_child) =
            (end, self.previous[new_top as usize], self.next[end as usize]);
        for &node in &stem[1..] {
            let (last, before) = (self.last[node as usize], self.previous[node as usize]);
            self.join(end, node);
            end = before_child;
            if last != child_last {
                let after = self.next[last as usize];
                self.join(end, after_child);
                (end, child_last, after_child) = (last, last, after);
            }
            before_child = before;
        }
        link.size = size;
        for &node in stem {
            let old = std::mem::replace(&mut self.links[node as usize], link);
            link = Link { parent: node, size: size - old.size, up: old.down, down: old.up };
            arc = std::mem::replace(&mut self.arc[node as usize], arc);
            self.last[node as usize] = end;
        }
        self.join(end, self.next[new_parent as usize]);
        self.join(new_parent, new_top);
        self.replace_last(new_parent, new_parent, end);
    }

    /// How many slots from this one on follow each other in preorder, as far as one word of `jumps` tells.
    #[inline]
    fn run_from(&self, slot: usize) -> usize {
        let jumps_ahead = (self.jumps[slot / 64] | 1 << 63) >> (slot % 64);
        jumps_ahead.trailing_zeros() as usize + 1
    }

    /// Raises the prices of a subtree against the rest, by changing whichever is smaller. Returns the work done.
    pub(super) fn shift_prices(&mut self, top: usize, shift: P) -> usize {
        let (size, count) = (self.links[top].size as usize, self.links.len());
        let (mut at, mut left, shift) = match 2 * size <= count {
            true => (top, size, shift),
            false => (self.next[self.last[top] as usize] as usize, count - size, -shift),
        };
        let (nodes, mut jumps) = (left, 0);
        while left > 0 {
            let run = self.run_from(at).min(left);
            self.price[at..at + run].iter_mut().for_each(|price| *price += shift);
            let after = self.next[at + run - 1] as usize;
            jumps += usize::from(after != at + run);
            (at, left) = (after, left - run);
        }
        self.jumps_taken += jumps;
        tuning::MISS_WORK * jumps + nodes / tuning::VECTOR_ENTRIES
    }

    /// Whether jumps have cost as much as a renumbering will, or the root's price has drifted far from zero.
    #[inline]
    pub(super) fn is_scattered(&self, arcs: usize, big: P) -> bool {
        self.jumps_taken > self.links.len() + arcs / tuning::MISS_WORK + tuning::RENUMBERING_OVERHEAD.get()
            || self.price[self.root()].abs() > P::INFINITY / P::from_whole(2) - big
    }

    /// Puts the nodes in preorder, and returns each old slot's new one.
    pub(super) fn renumber(&mut self) -> Vec<u32> {
        fn arrange<V: Copy>(values: &mut Vec<V>, order: &[u32], change: impl Fn(V) -> V) {
            *values = order.iter().map(|&old| change(values[old as usize])).collect();
        }
        probe::mark("renumbering");
        let (root, count) = (self.root(), self.links.len());
        let mut order = std::mem::take(&mut self.previous);
        let (mut places, mut old) = (vec![0; count], root as u32);
        for new in 0..count {
            (order[new], places[old as usize]) = (old, new as u32);
            old = self.next[old as usize];
        }
        let origin = self.price[root];
        arrange(&mut self.price, &order, |price| price - origin);
        arrange(&mut self.arc, &order, |arc| arc);
        arrange(&mut self.links, &order, |link| Link {
            parent: places.get(link.parent as usize).map_or(NONE, |&new| new),
            ..link
        });
        self.slot.iter_mut().for_each(|slot| *slot = places[*slot as usize]);
        for slot in 0..count {
            (self.next[slot], order[slot]) = (slot as u32 + 1, (slot as u32).wrapping_sub(1));
            self.last[slot] = slot as u32 + self.links[slot].size - 1;
        }
        self.previous = order;
        self.jumps.fill(0);
        self.join(count as u32 - 1, 0);
        self.jumps_taken = 0;
        places
    }
}
