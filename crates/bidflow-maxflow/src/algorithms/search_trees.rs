//! Augmenting paths from search trees that are kept (Boykov and Kolmogorov, *An Experimental Comparison of
//! Min-Cut/Max-Flow Algorithms for Energy Minimization in Vision*).
//!
//! Trees grow from the surpluses and from the deficits until they touch. An augmentation cuts some nodes loose, and
//! each looks for a new parent in its own forest before it is given up.

use std::cmp::Ordering;
use std::collections::VecDeque;

use bidflow_graph::memory::collected;
use bidflow_internal::{Ending, Monitor, NONE};
use bidflow_price::Stop;

use crate::residual::{Amount, Residual, ResidualArc};
use crate::tuning;

const ROOT: u32 = NONE - 1;
const ORPHAN: u32 = NONE;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Forest {
    Neither,
    Surplus,
    Deficit,
}

impl Forest {
    /// The room from a node of this forest to a child at the arc's head, in the direction that flow takes.
    #[inline]
    fn outward<F: Copy>(self, arc: &ResidualArc<F>) -> F {
        if self == Self::Surplus { arc.room } else { arc.back }
    }

    /// The same from a parent at the arc's head.
    #[inline]
    fn inward<F: Copy>(self, arc: &ResidualArc<F>) -> F {
        if self == Self::Surplus { arc.back } else { arc.room }
    }
}

#[derive(Clone, Copy)]
struct Node {
    /// The parent, `ROOT` or `ORPHAN`.
    parent: u32,
    /// The node's own arc to its parent.
    arc: u32,
    /// The augmentation at which `depth` was known to be right and the node to have a root.
    stamp: u32,
    /// Only a guide to choosing parents, so it may saturate.
    depth: u16,
    forest: Forest,
    active: bool,
}

struct Trees<'a, F> {
    residual: &'a mut Residual<F>,
    nodes: Vec<Node>,
    active: VecDeque<u32>,
    /// Active roots from this node on have not joined the queue yet.
    swept: usize,

    orphans: VecDeque<u32>,
    time: u32,
    work: u64,
}

/// Routes as much surplus as can reach a deficit. It gets `budget` steps.
pub(crate) fn route<F: Amount>(residual: &mut Residual<F>, budget: u64, monitor: &mut Monitor) -> Result<Ending, Stop> {
    cancel_neighbours(residual);
    let mut trees = Trees::plant(residual);
    while let Some(node) = trees.next_active() {
        trees.nodes[node].active = false;
        let mut from = trees.residual.range(node).start;
        while let Some(bridge) = trees.grow(node, from) {
            let before = trees.work;
            trees.augment(node, bridge);
            trees.adopt_orphans();
            from = bridge;
            monitor.stats.augmentations += 1;
            monitor.tick((trees.work - before) as usize)?;
            if trees.work > budget {
                return Ok(Ending::OverBudget);
            } else if trees.time == u32::MAX {
                trees = Trees::plant(trees.residual);
                break;
            }
        }
        monitor.tick(tuning::STEP_WORK)?;
    }
    Ok(Ending::Finished)
}

/// Most of a picture's flow goes one step, and needs no tree.
fn cancel_neighbours<F: Amount>(residual: &mut Residual<F>) {
    for node in 0..residual.surplus.len() {
        for place in residual.range(node) {
            let ResidualArc { head, room, .. } = residual.arcs[place];
            let amount = residual.surplus[node].min(room).min(-residual.surplus[head as usize]).max(F::zero());
            residual.shift(place, amount);
            residual.surplus[node] -= amount;
            residual.surplus[head as usize] += amount;
        }
    }
}

impl<'a, F: Amount> Trees<'a, F> {
    fn plant(residual: &'a mut Residual<F>) -> Self {
        let nodes = collected(residual.surplus.iter().map(|surplus| {
            let forest = match surplus.cmp(&F::zero()) {
                Ordering::Less => Forest::Deficit,
                Ordering::Equal => Forest::Neither,
                Ordering::Greater => Forest::Surplus,
            };
            Node {
                parent: if surplus.is_zero() { ORPHAN } else { ROOT },
                arc: 0,
                stamp: 0,
                depth: 0,
                forest,
                active: !surplus.is_zero(),
            }
        }));
        Self { residual, nodes, active: VecDeque::new(), swept: 0, orphans: VecDeque::new(), time: 0, work: 0 }
    }

    /// Roots join a stretch at a time, so that the work stays in a part of the graph that fits the cache.
    #[inline]
    fn next_active(&mut self) -> Option<usize> {
        while self.active.is_empty() && self.swept < self.nodes.len() {
            let stretch = self.swept..self.nodes.len().min(self.swept + tuning::TREE_STRETCH.get());
            self.swept = stretch.end;
            self.active.extend(stretch.filter(|&node| self.nodes[node].active).map(|node| node as u32));
        }
        let node = self.active.pop_front()?;
        if let Some(&ahead) = self.active.get(tuning::TREE_LOOK_AHEAD) {
            bidflow_graph::memory::prefetch(&self.nodes, ahead as usize);
            bidflow_graph::memory::prefetch(&self.residual.arcs, self.residual.range(ahead as usize).start);
        }
        Some(node as usize)
    }

    #[inline]
    fn activate(&mut self, node: u32) {
        if !std::mem::replace(&mut self.nodes[node as usize].active, true) {
            self.active.push_back(node);
        }
    }

    /// Takes in a node's free neighbours, from arc `from` on. Stops at an arc that touches the other forest.
    #[inline]
    fn grow(&mut self, node: usize, from: usize) -> Option<usize> {
        let Node { forest, stamp, depth, .. } = self.nodes[node];
        if forest == Forest::Neither {
            return None;
        }
        for place in from..self.residual.range(node).end {
            let arc = self.residual.arcs[place];
            let other = &mut self.nodes[arc.head as usize];
            if forest.outward(&arc).is_zero() {
                continue;
            }
            let child =
                Node { parent: node as u32, arc: arc.mate, stamp, depth: depth.saturating_add(1), forest, ..*other };
            if other.forest == Forest::Neither {
                *other = child;
                self.activate(arc.head);
            } else if other.forest != forest {
                return Some(place);
            } else if other.stamp <= stamp && other.depth > child.depth {
                *other = child;
            }
        }
        None
    }

    /// Sends flow from a surplus root over `bridge` to a deficit root, and orphans the nodes that this cuts loose.
    fn augment(&mut self, node: usize, bridge: usize) {
        let ResidualArc { head, mate, .. } = self.residual.arcs[bridge];
        let (bridge, ends) = match self.nodes[node].forest {
            Forest::Surplus => (bridge, [node, head as usize]),
            _ => (mate as usize, [head as usize, node]),
        };
        let mut amount = self.residual.arcs[bridge].room;
        for (mut at, forest) in ends.into_iter().zip([Forest::Surplus, Forest::Deficit]) {
            while self.nodes[at].parent != ROOT {
                amount = amount.min(forest.inward(&self.residual.arcs[self.nodes[at].arc as usize]));
                at = self.nodes[at].parent as usize;
                self.work += 2;
            }
            amount = amount.min(self.residual.surplus[at].abs());
        }
        self.residual.shift(bridge, amount);
        for (mut at, (forest, change)) in ends.into_iter().zip([(Forest::Surplus, -amount), (Forest::Deficit, amount)])
        {
            while self.nodes[at].parent != ROOT {
                let Node { parent, arc, .. } = self.nodes[at];
                self.residual.shift(arc as usize, change);
                if forest.inward(&self.residual.arcs[arc as usize]).is_zero() {
                    self.nodes[at].parent = ORPHAN;
                    self.orphans.push_front(at as u32);
                }
                at = parent as usize;
            }
            self.residual.surplus[at] += change;
            if self.residual.surplus[at].is_zero() {
                self.nodes[at].parent = ORPHAN;
                self.orphans.push_front(at as u32);
            }
        }
        self.time += 1;
    }

    /// A node's depth if it still has a root. The nodes on the way are stamped, so that no walk repeats this one.
    #[inline]
    fn rooted_depth(&mut self, start: usize) -> Option<u16> {
        let (mut at, mut steps) = (start, 0usize);
        while self.nodes[at].stamp != self.time && self.nodes[at].parent < ROOT {
            (at, steps) = (self.nodes[at].parent as usize, steps + 1);
        }
        self.work += steps as u64 + 1;
        let top = &mut self.nodes[at];
        match top.parent {
            ORPHAN => return None,
            ROOT => (top.stamp, top.depth) = (self.time, 0),
            _ => {}
        }
        let (base, mut at) = (top.depth as usize, start);
        for above in (1..=steps).rev() {
            let node = &mut self.nodes[at];
            (node.stamp, node.depth, at) =
                (self.time, (base + above).min(u16::MAX.into()) as u16, node.parent as usize);
        }
        Some(self.nodes[start].depth)
    }

    fn adopt_orphans(&mut self) {
        while let Some(orphan) = self.orphans.pop_front().map(|node| node as usize) {
            let (forest, mut best) = (self.nodes[orphan].forest, None::<(u16, usize)>);
            for place in self.residual.range(orphan) {
                let arc = self.residual.arcs[place];
                if !forest.inward(&arc).is_zero()
                    && self.nodes[arc.head as usize].forest == forest
                    && let Some(depth) = self.rooted_depth(arc.head as usize)
                    && best.is_none_or(|best| depth < best.0)
                {
                    best = Some((depth, place));
                }
            }
            self.work += self.residual.range(orphan).len() as u64;
            match best {
                Some((depth, place)) => {
                    let (parent, node) = (self.residual.arcs[place].head, &mut self.nodes[orphan]);
                    *node =
                        Node { parent, arc: place as u32, stamp: self.time, depth: depth.saturating_add(1), ..*node };
                }
                None => self.give_up(orphan, forest),
            }
        }
    }

    /// Frees an orphan. Its children become orphans, and neighbours that could take it in later become active.
    fn give_up(&mut self, orphan: usize, forest: Forest) {
        self.nodes[orphan].forest = Forest::Neither;
        for place in self.residual.range(orphan) {
            let arc = self.residual.arcs[place];
            let other = &mut self.nodes[arc.head as usize];
            if other.forest == forest {
                if other.parent == orphan as u32 {
                    other.parent = ORPHAN;
                    self.orphans.push_back(arc.head);
                }
                if !forest.inward(&arc).is_zero() {
                    self.activate(arc.head);
                }
            }
        }
    }
}
