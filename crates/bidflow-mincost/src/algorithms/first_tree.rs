//! The tree that the simplex method starts from.

use bidflow_graph::Adjacency;
use bidflow_graph::memory::prefetch;
use bidflow_internal::search::{Frontier, Label, Scan, Search, TiesFirst};
use bidflow_internal::width::Integer;
use bidflow_internal::{Monitor, NONE};
use bidflow_maxflow::routing::Amount;
use bidflow_price::Stop;

use crate::state::hubs::Hubs;
use crate::state::incidence::Incidence;
use crate::state::instance::Instance;
use crate::tuning;

/// Balances each node that it can over its cheapest arc to or from a hub. Returns those arcs with their earlier flows.
pub(super) fn route_through_hubs<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    hubs: &Hubs,
) -> Vec<(u32, F)> {
    if hubs.nodes.is_empty() || instance.is_balanced() {
        return Vec::new();
    }
    let mut cheapest = vec![NONE; instance.price.len()];
    for arc in 0..instance.flow.len() {
        let (tail, head) = instance.graph.ends(arc);
        let (node, amount) = match (hubs.contains(tail), hubs.contains(head)) {
            (false, true) => (tail, instance.surplus[tail]),
            (true, false) => (head, -instance.surplus[head]),
            _ => continue,
        };
        let has_room = amount.is_positive() && amount < instance.capacity[arc] - instance.flow[arc];
        if has_room && (cheapest[node] == NONE || instance.reduced(arc) < instance.reduced(cheapest[node] as usize)) {
            cheapest[node] = arc as u32;
        }
    }
    let mut earlier = Vec::with_capacity(cheapest.iter().filter(|&&arc| arc != NONE).count());
    for (node, arc) in cheapest.into_iter().enumerate().filter(|&(_, arc)| arc != NONE) {
        let flow = instance.flow[arc as usize];
        instance.set_flow(arc as usize, flow + instance.surplus[node].abs());
        earlier.push((arc, flow));
    }
    earlier
}

/// `(node, arc)`, parents first.
pub(super) type Branches = Vec<(u32, u32)>;

#[derive(Clone, Copy)]
struct Branch<P> {
    distance: P,
    arc: u32,
}

impl<P: Integer> Label for Branch<P> {
    type Distance = P;

    #[inline(always)]
    fn distance(&self) -> P {
        self.distance
    }
}

/// A forest of paths to the deficits that are about the shortest by reduced cost. Arcs strictly between their bounds must
/// end up in the tree, so they are followed before all others. Unbalanced nodes stay on their artificial arcs.
pub(super) fn first_tree<F: Amount, P: Integer>(
    instance: &Instance<'_, F, P>,
    chosen: &[u32],
    all_arcs: Option<Adjacency<Incidence>>,
    hubs: &Hubs,
    monitor: &mut Monitor,
) -> Result<Branches, Stop> {
    let nodes = instance.price.len();
    let arcs = all_arcs.map_or_else(|| instance.incidences_of(chosen, monitor), Ok)?;
    let loose: Vec<u32> = chosen.iter().copied().filter(|&arc| instance.is_loose(arc as usize)).collect();
    let loose = instance.incidences_of(&loose, monitor)?;
    let mut labels = vec![Branch { distance: P::INFINITY, arc: NONE }; nodes];
    let mut search = Search { labels: &mut labels, frontier: &mut TiesFirst::default() };
    let bits = |(&flow, &capacity): (&F, &F)| u8::from(flow.is_positive()) | u8::from(flow < capacity) << 1;
    let has_room = instance.flow.iter().zip(&instance.capacity).map(bits).collect();
    let (hung, branches) = (vec![false; nodes], Vec::with_capacity(nodes));
    let mut forest = Forest { instance, arcs, loose, has_room, hung, branches };
    let unbalanced = || (0..nodes).filter(|&node| !instance.surplus[node].is_zero());
    unbalanced().for_each(|node| forest.hung[node] = true);
    for node in unbalanced() {
        // The artificial arcs put a surplus far above every deficit.
        let is_low = instance.surplus[node].is_negative() || hubs.contains(node);
        search.labels[node].distance = if is_low { P::zero() } else { P::INFINITY / P::from_whole(4) };
        forest.hang(node, search.labels);
    }
    if forest.hung.contains(&false) {
        (0..nodes)
            .filter(|&node| forest.hung[node])
            .try_for_each(|node| monitor.tick(forest.offer(node, &mut search)))?;
    }
    // Flow ends at low prices, so most nodes can reach the lowest.
    let lowest = (0..nodes).min_by_key(|&node| instance.price[node]);
    let mut roots = hubs.nodes.iter().map(|&hub| hub as usize).chain(lowest).chain(0..nodes);
    loop {
        search.run(monitor, |search, top, _| {
            if forest.hung[top] {
                return Scan::Continue(0);
            }
            let tied = forest.hang(top, search.labels);
            let tied = forest.branches[tied..].iter().map(|&(node, _)| node as usize);
            Scan::Continue([top].into_iter().chain(tied).map(|node| forest.offer(node, search)).sum())
        })?;
        let Some(root) = roots.find(|&root| !forest.hung[root]) else { return Ok(forest.branches) };
        search.frontier.clear();
        search.set(root as u32, Branch { distance: P::zero(), arc: NONE });
    }
}

struct Forest<'a, 'i, F, P: Clone> {
    instance: &'a Instance<'i, F, P>,
    arcs: Adjacency<Incidence>,
    /// Each node's arcs that are strictly between their bounds.
    loose: Adjacency<Incidence>,
    /// For each arc, whether it has room backwards, in bit 0, and forwards, in bit 1. Unlike the flows, these stay in the cache.
    has_room: Vec<u8>,
    hung: Vec<bool>,
    branches: Branches,
}

impl<F: Amount, P: Integer> Forest<'_, '_, F, P> {
    /// Hangs a node by its label's arc, and with it all that loose arcs tie to it. Returns where their branches begin.
    fn hang(&mut self, top: usize, labels: &mut [Branch<P>]) -> usize {
        self.hung[top] = true;
        if labels[top].arc != NONE {
            self.branches.push((top as u32, labels[top].arc));
        }
        let first = self.branches.len();
        let (mut node, mut next) = (top, first);
        loop {
            for &way in self.loose.of(node) {
                if !std::mem::replace(&mut self.hung[way.other as usize], true) {
                    labels[way.other as usize].distance = labels[node].distance + self.instance.reduced_in(node, way);
                    self.branches.push((way.other, way.arc() as u32));
                }
            }
            let Some(&(following, _)) = self.branches.get(next) else { return first };
            (node, next) = (following as usize, next + 1);
        }
    }

    /// Offers a hung node as the parent of those that can send to it. Returns the work done.
    #[inline]
    fn offer(&self, node: usize, search: &mut Search<'_, Vec<Branch<P>>, TiesFirst<P>>) -> usize {
        const RUN: usize = tuning::WIDE_DEGREE;
        let reached = search.labels[node].distance;
        let mut open = [Incidence::default(); RUN];
        for ways in self.arcs.of(node).chunks(RUN) {
            // No branch, so that the reads of the costs overlap.
            let mut count = 0;
            for &way in ways {
                open[count % RUN] = way;
                let has_room = self.has_room[way.arc()] >> u8::from(way.is_backward()) & 1 == 1;
                count += usize::from(has_room & !self.hung[way.other as usize]);
            }
            open[..count].iter().for_each(|way| prefetch(&self.instance.cost, way.arc()));
            for &way in &open[..count] {
                let distance = reached + self.instance.reduced_in(node, way);
                if distance < search.labels[way.other as usize].distance {
                    search.set(way.other, Branch { distance, arc: way.arc() as u32 });
                }
            }
        }
        tuning::search_work(self.arcs.of(node).len() / 2)
    }
}
