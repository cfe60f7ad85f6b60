//! The two forests of the incremental search, and their repair after an augmentation.
//!
//! In the direction away from its roots, no arc with room leads more than one level on within a forest, and none leaves
//! it from below its top level. Every surplus and every deficit is a root.

use bidflow_graph::memory::{filled, prefetch};
use bidflow_internal::heap::MinHeap;
use bidflow_internal::residual::ResidualArc;
use bidflow_internal::width::Scalar;
use bidflow_internal::{NONE, probe};
use num_traits::{Signed, Zero};

use crate::network::{Amount, Network};
use crate::tuning;

/// The level of a node in neither forest. Those of the deficits' forest are negative.
pub(super) const FREE: i32 = 0;
const ROOT: u32 = NONE - 1;
const ORPHAN: u32 = NONE - 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Surplus,
    Deficit,
}

impl Side {
    #[inline(always)]
    pub(super) fn sign(self) -> i32 {
        if self == Self::Surplus { 1 } else { -1 }
    }

    #[inline(always)]
    pub(super) fn holds(self, level: i32) -> bool {
        self.sign() * level > 0
    }

    /// The room from a node of this forest to a child at the arc's head, in the direction that flow takes.
    #[inline(always)]
    pub(super) fn outward<F: Copy>(self, arc: &ResidualArc<F>) -> F {
        if self == Self::Surplus { arc.room } else { arc.back }
    }

    /// The same from a parent at the arc's head.
    #[inline(always)]
    fn inward<F: Copy>(self, arc: &ResidualArc<F>) -> F {
        if self == Self::Surplus { arc.back } else { arc.room }
    }

    /// An amount with the sign of this forest's roots.
    #[inline(always)]
    pub(super) fn signed<F: Amount>(self, surplus: F) -> F {
        if self == Self::Surplus { surplus } else { -surplus }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub(super) level: i32,
    /// A node, `ROOT`, `ORPHAN` during a repair, or `NONE` if it is free.
    parent: u32,
    /// The node's own arc to its parent.
    arc: u32,
}

impl Node {
    pub(crate) const FREE: Self = Self { level: FREE, parent: NONE, arc: 0 };
}

pub(super) struct Forests<'a, N> {
    pub(super) residual: &'a mut N,
    pub(super) nodes: Vec<Node>,
    /// By side, the depth of the nodes that wait to be scanned, and a list that has them all.
    depth: [i32; 2],
    frontier: [Vec<u32>; 2],
    /// By side, the orphans and scans so far, counted in scans.
    worked: [usize; 2],
    orphans: Vec<u32>,
    /// Orphans that found no parent on the level above.
    loose: Vec<u32>,

    /// Loose nodes by the depth at which they could hang: from the rest of the forest, and from each other.
    seeds: MinHeap<i32>,
    followers: Vec<u32>,

    /// In arcs visited.
    pub(super) work: u64,
}

impl<'a, N: Network> Forests<'a, N> {
    /// `nodes` must all be free.
    pub(super) fn new(residual: &'a mut N, nodes: Vec<Node>) -> Self {
        let (frontier, orphans, loose, seeds, followers) = Default::default();
        Self { residual, nodes, depth: [1; 2], frontier, orphans, loose, seeds, followers, work: 0, worked: [0; 2] }
    }

    /// Makes every surplus and deficit a root.
    pub(super) fn plant_all(&mut self) {
        self.nodes = filled(self.residual.node_count(), Node::FREE);
        for node in 0..self.nodes.len() {
            if !self.residual.surplus()[node].is_zero() {
                self.plant(node);
            }
        }
    }

    #[inline(always)]
    pub(super) fn plant(&mut self, node: usize) {
        let surplus = self.residual.surplus()[node];
        self.frontier[usize::from(surplus.is_negative())].push(node as u32);
        self.nodes[node] =
            Node { level: surplus.signum().whole() as i32, parent: ROOT, arc: self.residual.places(node).start as u32 };
    }

    #[inline(always)]
    pub(super) fn top(&self, side: Side) -> i32 {
        side.sign() * self.depth[side as usize]
    }

    /// The forest that grows has most of the orphans. Sharing them out halves the work on pictures.
    pub(super) fn less_worked_side(&self) -> Side {
        let closed = [Side::Surplus, Side::Deficit].into_iter().find(|&side| self.frontier[side as usize].is_empty());
        closed.unwrap_or(if self.worked[0] <= self.worked[1] { Side::Surplus } else { Side::Deficit })
    }

    /// Moves a frontier to `level` and starts the next. Returns false if the forest is closed.
    pub(super) fn open_level(&mut self, side: Side, level: &mut Vec<u32>) -> bool {
        level.clear();
        std::mem::swap(level, &mut self.frontier[side as usize]);
        self.depth[side as usize] += 1;
        self.worked[side as usize] += level.len();
        !level.is_empty()
    }

    /// The deficits' side of the cut around a closed forest.
    pub(super) fn deficits_side(&self, closed: Side) -> Vec<bool> {
        self.nodes.iter().map(|node| closed.holds(node.level) == (closed == Side::Deficit)).collect()
    }

    /// Starts loading what the scans of later nodes will need: where their arcs are, those, and the nodes at their ends.
    #[inline]
    pub(super) fn look_ahead(&self, level: &[u32], index: usize) {
        let ahead = |steps: usize| level.get(index + steps * tuning::LOOK_AHEAD).map(|&node| node as usize);
        if let Some(node) = ahead(3) {
            self.residual.prefetch_places(node);
            prefetch(&self.nodes, node);
        }
        if let Some(node) = ahead(2) {
            self.residual.prefetch_arcs(node);
        }
    }

    /// Hangs a free node on the frontier.
    #[inline]
    pub(super) fn join(&mut self, side: Side, node: u32, parent: usize, arc: u32) {
        self.nodes[node as usize] = Node { level: self.top(side), parent: parent as u32, arc };
        self.frontier[side as usize].push(node);
    }

    /// Sends flow over an arc from the surpluses' forest to the deficits', and restores the invariants. Returns the amount.
    pub(super) fn augment(&mut self, tail: u32, bridge: usize) -> N::Amount {
        let ResidualArc { head, room, .. } = self.residual.arc(tail as usize, bridge);
        let amount = self.bottleneck(Side::Surplus, tail, room);
        let amount = self.bottleneck(Side::Deficit, head, amount);
        self.residual.shift_flow(tail as usize, bridge, amount);
        self.send(Side::Surplus, tail as usize, amount);
        self.send(Side::Deficit, head as usize, amount);
        amount
    }

    /// The most of `amount` that can pass between a node and its root.
    #[inline(always)]
    fn bottleneck(&mut self, side: Side, mut at: u32, mut amount: N::Amount) -> N::Amount {
        while self.nodes[at as usize].parent != ROOT {
            amount = amount.min(side.inward(&self.residual.arc(at as usize, self.nodes[at as usize].arc as usize)));
            at = self.nodes[at as usize].parent;
            self.work += 2;
        }
        amount.min(self.residual.surplus()[at as usize].abs())
    }

    /// Passes it, and repairs the forest.
    #[inline(always)]
    fn send(&mut self, side: Side, mut at: usize, amount: N::Amount) {
        while let Node { parent: parent @ ..ORPHAN, arc, .. } = self.nodes[at] {
            self.residual.shift_flow(at, arc as usize, -side.signed(amount));
            if side.inward(&self.residual.arc(at, arc as usize)).is_zero() {
                self.orphan(at);
            }
            at = parent as usize;
        }
        self.residual.surplus_mut()[at] -= side.signed(amount);
        if self.residual.surplus()[at].is_zero() {
            self.orphan(at);
        }
        // Those nearest to the root go first, since the others may hang below them.
        self.orphans.reverse();
        let mut next = 0;
        while next < self.orphans.len().min(tuning::RAISED_ORPHANS.get()) {
            self.raise(side, self.orphans[next] as usize);
            next += 1;
        }
        if next < self.orphans.len() {
            probe::mark("loose subtrees");
            self.adopt_orphans(side, next);
            self.rehang_loose(side);
        }
        self.worked[side as usize] += tuning::QUICK_PASSES * self.orphans.len();
        self.orphans.clear();
    }

    /// Hangs an orphan from its best parent, or frees it. If its level changes, its children become orphans.
    #[inline(always)]
    fn raise(&mut self, side: Side, node: usize) {
        let old = self.nodes[node].level;
        self.nodes[node] = match self.best_parent(side, node) {
            Some((above, arc)) => {
                Node { level: side.sign() * (above + 1), parent: self.residual.arc(node, arc as usize).head, arc }
            }
            None => Node::FREE,
        };
        if self.nodes[node].level != old {
            if self.nodes[node].level == self.top(side) {
                self.frontier[side as usize].push(node as u32);
            }
            self.orphan_children(side, node, old);
        }
    }

    #[inline(always)]
    fn orphan_children(&mut self, side: Side, node: usize, level: i32) {
        // Nodes on the frontier have none.
        if level != self.top(side) {
            for place in self.residual.places(node) {
                let child = self.residual.arc(node, place).head as usize;
                if self.nodes[child].parent == node as u32 {
                    self.orphan(child);
                }
            }
            self.work += self.residual.places(node).len() as u64;
        }
    }

    #[inline(always)]
    fn orphan(&mut self, node: usize) {
        self.nodes[node].parent = ORPHAN;
        self.orphans.push(node as u32);
    }

    /// Gives each orphan from `next` on a parent on the level above, or sets it loose and makes orphans of its children.
    #[inline(always)]
    fn adopt_orphans(&mut self, side: Side, mut next: usize) {
        while let Some(node) = self.orphans.get(next).map(|&node| node as usize) {
            next += 1;
            let (Node { level, arc: last, .. }, arcs) = (self.nodes[node], self.residual.places(node));
            let above = level - side.sign();
            let is_parent = |&place: &usize| {
                let arc = &self.residual.arc(node, place);
                !side.inward(arc).is_zero() & (self.nodes[arc.head as usize].level == above)
            };
            // The arcs before the last parent's were of no use then, and seldom are now.
            let found = (above != FREE).then(|| {
                (last as usize..arcs.end).find(is_parent).or_else(|| (arcs.start..last as usize).find(is_parent))
            });
            if let Some(place) = found.flatten() {
                self.nodes[node] = Node { level, parent: self.residual.arc(node, place).head, arc: place as u32 };
                self.work += place.abs_diff(last as usize) as u64 + 1;
                continue;
            }
            self.nodes[node].level = FREE;
            self.loose.push(node as u32);
            self.work += arcs.len() as u64;
            self.orphan_children(side, node, level);
        }
    }

    /// The best parent for a node among those below the frontier: its depth, and the arc to it.
    #[inline(always)]
    fn best_parent(&mut self, side: Side, node: usize) -> Option<(i32, u32)> {
        self.work += self.residual.places(node).len() as u64;
        let mut best = u64::MAX;
        for (arc, place) in self.residual.arcs(node).zip(self.residual.places(node)) {
            // Free nodes and those of the other forest wrap round to huge depths.
            let above = (side.sign() * self.nodes[arc.head as usize].level - 1) as u32;
            best = best.min(std::hint::select_unpredictable(
                side.inward(&arc).is_zero(),
                u64::MAX,
                u64::from(above) << 32 | place as u64,
            ));
        }
        let depth = (best >> 32) + 1;
        (depth < self.depth[side as usize] as u64).then_some((depth as i32, best as u32))
    }

    /// Hangs the loose nodes as near to the roots as they can be, breadth first, and frees the others. Raising them a
    /// level at a time instead could take a pass over them for each level of the forest.
    #[inline(always)]
    fn rehang_loose(&mut self, side: Side) {
        for index in 0..self.loose.len() {
            let node = self.loose[index];
            if let Some((depth, arc)) = self.best_parent(side, node as usize) {
                self.nodes[node as usize].arc = arc;
                self.seeds.push(depth + 1, node);
            }
        }
        // Each hung node has its neighbours scanned in turn, unless a seed is nearer to the roots.
        let mut next = 0;
        loop {
            let follower = self.followers.get(next).map(|&node| (side.sign() * self.nodes[node as usize].level, node));
            match (self.seeds.peek(), follower) {
                (Some((depth, node)), _) if follower.is_none_or(|(above, _)| depth <= above + 1) => {
                    self.seeds.pop();
                    if self.nodes[node as usize].parent == ORPHAN {
                        self.hang(side, node, depth, self.nodes[node as usize].arc);
                    }
                }
                (_, Some((depth, node))) => {
                    next += 1;
                    for place in self.residual.places(node as usize) {
                        let arc = self.residual.arc(node as usize, place);
                        if (self.nodes[arc.head as usize].parent == ORPHAN) & !side.outward(&arc).is_zero() {
                            self.hang(side, arc.head, depth + 1, arc.mate);
                        }
                    }
                    self.work += self.residual.places(node as usize).len() as u64;
                }
                _ => break,
            }
        }
        self.followers.clear();
        for node in self.loose.drain(..).map(|node| node as usize) {
            if self.nodes[node].parent == ORPHAN {
                self.nodes[node].parent = NONE;
            }
        }
    }

    #[inline(always)]
    fn hang(&mut self, side: Side, node: u32, depth: i32, arc: u32) {
        self.nodes[node as usize] =
            Node { level: side.sign() * depth, parent: self.residual.arc(node as usize, arc as usize).head, arc };
        if depth == self.depth[side as usize] { &mut self.frontier[side as usize] } else { &mut self.followers }
            .push(node);
    }
}
