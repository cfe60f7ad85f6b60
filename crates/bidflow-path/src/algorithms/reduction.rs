//! The auction with graph reduction (Bertsekas, Pallottino and Scutellà, *Polynomial Auction Algorithms for Shortest
//! Paths*, §3 to §5).
//!
//! When a node first becomes the path's end, its distance is known, and every arc that cannot improve a label is
//! deleted. What remains around the scanned nodes is a tree, so the path is given by its end alone.

use bidflow_graph::Adjacency;
use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, NONE};
use bidflow_price::Place;

use super::dijkstra::{Label, Labels};
use super::trails::Move;
use crate::Code;
use crate::out_arcs::OutArc;

/// What is done about extensions that would end in a contraction rather than at a new node.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Variant {
    /// Nothing.
    Plain(Code),
    /// They are prevented after each first scan.
    Multipath,
    /// They are prevented when they are about to happen.
    Scanning,
    /// Nothing, and nothing is remembered, because a reverse path lowers prices too.
    TwoSided,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Unscanned,
    OnPath,
    OffPath,
    Deleted,
}

#[derive(Clone, Copy)]
struct Node<L> {
    stage: Stage,
    /// Its undeleted arcs in `children`, the candidate first.
    start: u32,
    end: u32,
    /// No arc but the candidate has a lower level.
    second: L,
    /// The last scanned node on the chain of candidates that starts here.
    last: u32,
}

pub(crate) struct Reduction<L> {
    variant: Variant,
    nodes: Vec<Node<L>>,
    children: Vec<OutArc<L>>,
    /// The end of the path; `NONE` once the root is deleted.
    pub(crate) tip: u32,
    /// The prices that the next search starts from, if they are not zero.
    pub(crate) next_prices: Option<Vec<L>>,
    /// Whether the last one has. It then need not scan the nodes in the order of their distances.
    pub(crate) had_prices: bool,
}

/// What a step works on. The labels are Dijkstra's.
pub(crate) struct Shared<'a, L> {
    pub(crate) out_arcs: &'a Adjacency<OutArc<L>>,
    pub(crate) labels: &'a mut Labels<L>,
    pub(crate) price: &'a mut [L],
    pub(crate) monitor: &'a mut Monitor,
}

impl<L: Scalar> Reduction<L> {
    const UNSCANNED: Node<L> = Node { stage: Stage::Unscanned, start: 0, end: 0, second: L::INFINITY, last: NONE };

    pub(crate) fn new(nodes: usize, variant: Variant) -> Self {
        Self {
            variant,
            nodes: vec![Self::UNSCANNED; nodes],
            children: Vec::new(),
            tip: NONE,
            next_prices: None,
            had_prices: false,
        }
    }

    /// Undoes the last search, whose nodes the labels still list.
    pub(crate) fn start(&mut self, root: usize, labels: &mut Labels<L>, price: &mut [L]) {
        labels
            .touched
            .iter()
            .for_each(|&node| (self.nodes[node as usize], price[node as usize]) = (Self::UNSCANNED, L::zero()));
        if std::mem::replace(&mut self.had_prices, self.next_prices.is_some()) {
            price.fill(L::zero());
        }
        self.next_prices.take().into_iter().for_each(|given| price.copy_from_slice(&given));
        labels.start(root);
        self.children.clear();
        self.tip = root as u32;
    }

    pub(crate) fn is_scanned(&self, node: usize) -> bool {
        self.nodes[node].stage != Stage::Unscanned
    }

    pub(crate) fn is_on_path(&self, node: usize) -> bool {
        self.nodes[node].stage == Stage::OnPath || node == self.tip as usize
    }

    /// Whether the arc from `tail` to `head` has not been deleted.
    #[inline]
    pub(crate) fn has_arc(&self, labels: &Labels<L>, tail: usize, head: usize, arc: u32) -> bool {
        let in_tree = labels.of[head].arc == arc && self.nodes[head].stage != Stage::Deleted;
        in_tree || !(self.is_scanned(tail) || self.is_scanned(head))
    }

    /// A first scan if the path's end is new, and then an extension or a contraction.
    pub(crate) fn step(&mut self, shared: &mut Shared<'_, L>) -> Move {
        let node = self.tip as usize;
        if !self.is_scanned(node) {
            self.first_scan(node, shared);
        }
        let before = shared.price[node];
        self.connect(node, shared);
        while self.variant == Variant::Scanning
            && let Some(broken) = self.broken_end(node, shared)
        {
            let mut at = broken;
            while at != node {
                self.connect(at, shared);
                at = shared.labels.of[at].from as usize;
            }
            self.connect(node, shared);
        }
        let Node { stage, start, last, .. } = self.nodes[node];
        if stage != Stage::Deleted && shared.price[node] == before {
            self.nodes[node].stage = Stage::OnPath;
            let jumps =
                matches!(self.variant, Variant::Plain(Code::AspR2Last) | Variant::Scanning) && last as usize != node;
            self.tip = if jumps { last } else { self.children[start as usize].to };
            shared.monitor.stats.pushes += 1;
            shared.monitor.trace.extension(node, self.tip as usize);
            return Move::Extended;
        }
        let parent = shared.labels.of[node].from;
        shared.monitor.trace.contraction(node, (parent != NONE).then_some(parent as usize));
        if stage != Stage::Deleted {
            if parent == NONE {
                return Move::Progressed;
            }
            self.nodes[node].stage = Stage::OffPath;
        }
        self.tip = parent;
        Move::Contracted
    }

    /// Keeps the node's arcs that improve a label. That deletes the arcs by which those labels were set.
    fn first_scan(&mut self, node: usize, shared: &mut Shared<'_, L>) {
        let (start, distance) = (self.children.len() as u32, shared.labels.of[node].distance);
        let mut robbed = Vec::new();
        self.nodes[node].stage = Stage::OnPath;
        for out in shared.out_arcs.of(node) {
            let holder = shared.labels.of[out.to as usize].from;
            if shared.labels.improve(out.to, Label { distance: distance + out.length, arc: out.arc, from: node as u32 })
            {
                self.children.push(*out);
                if self.variant == Variant::Multipath && holder != NONE {
                    robbed.push(holder as usize);
                }
            }
        }
        self.nodes[node] = Node {
            stage: Stage::OnPath,
            start,
            end: self.children.len() as u32,
            second: -L::INFINITY,
            last: node as u32,
        };
        shared.monitor.stats.scans += 1;
        // A connection sequence, from each node that lost an arc up to the path, for as long as prices change.
        for mut at in robbed {
            while self.nodes[at].stage == Stage::OffPath && self.connect(at, shared) {
                at = shared.labels.of[at].from as usize;
            }
        }
    }

    /// The end of the node's chain of candidates, if it has lost its own candidate.
    fn broken_end(&self, node: usize, shared: &Shared<'_, L>) -> Option<usize> {
        let last = self.nodes[node].last as usize;
        if self.nodes[node].stage == Stage::Deleted || last == node {
            return None;
        }
        let candidate = &self.children[self.nodes[last].start as usize];
        (!self.has_arc(shared.labels, last, candidate.to as usize, candidate.arc)).then_some(last)
    }

    /// The level of an arc in `children`; infinite once it is deleted.
    #[inline(always)]
    fn level(&self, place: u32, shared: &Shared<'_, L>) -> L {
        let OutArc { to, arc, length } = self.children[place as usize];
        let is_kept = (shared.labels.of[to as usize].arc == arc) & (self.nodes[to as usize].stage != Stage::Deleted);
        std::hint::select_unpredictable(is_kept, length + shared.price[to as usize], L::INFINITY)
    }

    /// Gives a node the highest price that its arcs allow, and a candidate; or deletes it if it has none left. Returns
    /// whether either happened.
    fn connect(&mut self, node: usize, shared: &mut Shared<'_, L>) -> bool {
        let Node { start, mut end, mut second, .. } = self.nodes[node];
        let mut least = if start < end { self.level(start, shared) } else { L::INFINITY };
        if least > second || least.is_unlimited() || self.variant == Variant::TwoSided {
            let mut place = start;
            shared.monitor.stats.scans += 1;
            (least, second) = (L::INFINITY, L::INFINITY);
            while place < end {
                let level = self.level(place, shared);
                if level.is_unlimited() {
                    end -= 1;
                    self.children.swap(place as usize, end as usize);
                    continue;
                } else if level < least {
                    self.children.swap(start as usize, place as usize);
                }
                (least, second, place) = (least.lesser(level), second.lesser(level.greater(least)), place + 1);
            }
        }
        shared.monitor.stats.price_rises += u64::from(least != shared.price[node]);
        if start == end {
            self.nodes[node].stage = Stage::Deleted;
            return true;
        }
        let candidate = self.children[start as usize].to as usize;
        let last = if self.is_scanned(candidate) { self.nodes[candidate].last } else { node as u32 };
        // Without the second best level, only a candidate that still has the node's price is known to be the best.
        let second = if self.variant == Variant::Plain(Code::AspR) { least } else { second };
        self.nodes[node] = Node { end, second, last, ..self.nodes[node] };
        shared.monitor.trace.price(Place::Node(node), [shared.price[node], least]);
        std::mem::replace(&mut shared.price[node], least) != least
    }
}
