//! Disjoint paths as a flow of unit capacities. A node that paths may not share is split in two, joined by an arc.

use bidflow_graph::Adjacency;
use bidflow_internal::Monitor;
use bidflow_internal::search::Scan;
use bidflow_internal::width::Scalar;
use bidflow_price::Stop;

use super::problem::Demand;
use crate::algorithms::bellman_ford;
use crate::algorithms::dijkstra::{Labels, relax};
use crate::out_arcs::OutArc;
use crate::{Error, Separator, tuning};

#[derive(PartialEq)]
pub(super) enum Adopted {
    Optimal,
    NotOptimal,
}

pub(super) struct UnitFlow<'a, L> {
    problem: Demand<'a>,
    /// An arc's `arc` is twice a link's number, plus one if it runs backwards. The links are the arcs, then the nodes.
    out_arcs: Adjacency<OutArc<L>>,
    used: Vec<bool>,
    /// By place: a node's number for entering it, and that plus `stride` for leaving it.
    price: Vec<L>,
    stride: usize,
}

impl<'a, L: Scalar> UnitFlow<'a, L> {
    pub(super) fn new(problem: &Demand<'a>, length: &dyn Fn(usize) -> L) -> Self {
        let graph = problem.graph;
        let (nodes, arcs) = (graph.node_count(), graph.arc_count());
        let stride = if problem.shared_nodes { 0 } else { nodes };
        let arc_links = (0..arcs).map(|arc| (arc, graph.ends(arc).0 + stride, graph.ends(arc).1, length(arc)));
        let inner = (0..stride).filter(|&node| node != problem.origin && node != problem.destination);
        let links = arc_links
            .filter(|link| !link.3.is_unlimited())
            .chain(inner.map(|node| (arcs + node, node, node + stride, L::zero())));
        let out_arcs = links.flat_map(|(link, from, to, length)| {
            [(from, to, 2 * link, length), (to, from, 2 * link + 1, -length)]
                .map(|(from, to, arc, length)| (from as u32, OutArc { to: to as u32, arc: arc as u32, length }))
        });
        Self {
            problem: *problem,
            out_arcs: Adjacency::new(nodes + stride, out_arcs),
            used: vec![false; arcs + stride],
            price: vec![L::zero(); nodes + stride],
            stride,
        }
    }

    #[inline]
    fn has_room(&self, out: &OutArc<L>) -> bool {
        self.used[out.arc as usize / 2] == (out.arc % 2 == 1)
    }

    pub(super) fn prices(&self, node: usize) -> [L; 2] {
        [self.price[node], self.price[node + self.stride]]
    }

    /// Adds one path after another: the shortest if `by_length`, and otherwise any.
    pub(super) fn augment_all(&mut self, by_length: bool, monitor: &mut Monitor) -> Result<(), Error> {
        let (start, end) = (self.problem.origin + self.stride, self.problem.destination);
        let (mut labels, mut risen) = (Labels::new(self.price.len()), L::zero());
        for _ in 0..self.problem.count {
            labels.start(start);
            labels.settle_each(monitor, |search, place, distance| {
                if place == end {
                    return Scan::Break(());
                }
                for out in self.out_arcs.of(place).iter().filter(|out| self.has_room(out)) {
                    let reduced = (out.length + (self.price[place] - self.price[out.to as usize])).greater(L::zero());
                    relax(
                        search,
                        &OutArc { length: if by_length { reduced } else { L::one() }, ..*out },
                        place,
                        distance,
                    );
                }
                Scan::Continue(tuning::VISIT_WORK)
            })?;
            let radius = labels.of[end].distance;
            if radius.is_unlimited() {
                return Err(Error::Infeasible(self.separator(&labels)));
            }
            labels.arcs_back(end).for_each(|out| self.used[out / 2] ^= true);
            monitor.stats.augmentations += 1;
            if by_length {
                // All other prices rise by the radius, which is added once at the end.
                labels.touched.iter().for_each(|&place| {
                    self.price[place as usize] += labels.of[place as usize].distance.lesser(radius) - radius
                });
                risen += radius;
            }
        }
        self.price.iter_mut().for_each(|price| *price += risen);
        Ok(())
    }

    /// The used links that leave what the failed search reached: one for each path that there is.
    fn separator(&self, labels: &Labels<L>) -> Separator {
        let (arcs, mut separator) =
            (self.problem.graph.arc_count(), Separator { target: self.problem.destination, ..Separator::default() });
        let leaving = labels.touched.iter().flat_map(|&place| self.out_arcs.of(place as usize));
        for link in leaving
            .filter(|out| out.arc % 2 == 0 && labels.of[out.to as usize].distance.is_unlimited())
            .map(|out| out.arc as usize / 2)
        {
            if link < arcs { separator.arcs.push(link) } else { separator.nodes.push(link - arcs) }
        }
        separator.arcs.sort_unstable();
        separator.nodes.sort_unstable();
        separator
    }

    /// Takes these arcs as the flow, and finds its exact prices. There are some only if it is optimal.
    pub(super) fn adopt(&mut self, arcs: &[usize], monitor: &mut Monitor) -> Result<Adopted, Stop> {
        let graph = self.problem.graph;
        self.used.fill(false);
        for &arc in arcs {
            self.used[arc] = true;
            if self.stride > 0 {
                self.used[graph.arc_count() + graph.ends(arc).1] = true;
            }
        }
        let mut open = self.out_arcs.clone();
        open.items_mut().iter_mut().filter(|out| !self.has_room(out)).for_each(|out| out.length = L::INFINITY);
        monitor.runs("bellman-ford");
        Ok(bellman_ford::lower(&open, &mut self.price, monitor)?.map_or(Adopted::Optimal, |_| Adopted::NotOptimal))
    }

    /// The flow as loopless paths. Cycles of length zero are left out.
    pub(super) fn paths(&mut self) -> Vec<Vec<usize>> {
        let (graph, mut next) = (self.problem.graph, vec![0; self.price.len()]);
        let mut depth = vec![usize::MAX; graph.node_count()];
        let walk = |_| {
            let (mut arcs, mut at) = (Vec::<usize>::new(), self.problem.origin);
            while at != self.problem.destination {
                let out_arcs = self.out_arcs.of(at + self.stride);
                next[at] += out_arcs[next[at]..]
                    .iter()
                    .take_while(|out| out.arc % 2 == 1 || !self.used[out.arc as usize / 2])
                    .count()
                    + 1;
                depth[at] = arcs.len();
                arcs.push(out_arcs[next[at] - 1].arc as usize / 2);
                at = out_arcs[next[at] - 1].to as usize;
                arcs.drain(depth[at].min(arcs.len())..).for_each(|arc| depth[graph.ends(arc).0] = usize::MAX);
            }
            arcs.iter().for_each(|&arc| depth[graph.ends(arc).0] = usize::MAX);
            arcs
        };
        (0..self.problem.count).map(walk).collect()
    }
}
