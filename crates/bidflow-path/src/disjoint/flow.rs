//! Disjoint paths as a flow of unit capacities. A node that paths may not share is split in two, joined by an arc.

use bidflow_graph::{Adjacency, Number};
use bidflow_price::width::Scalar;
use bidflow_price::{Monitor, Stop};

use super::Problem;
use crate::dijkstra::Labels;
use crate::ways::Way;
use crate::{Error, Separator, bellman};

pub(super) struct UnitFlow<'a, T, L> {
    problem: Problem<'a, T>,
    /// A way's `arc` is twice a link's number, plus one if it runs backwards. The links are the arcs, then the nodes.
    ways: Adjacency<Way<L>>,
    used: Vec<bool>,
    /// By place: a node's number for entering it, and that plus `stride` for leaving it.
    price: Vec<L>,
    stride: usize,
}

impl<'a, T: Number, L: Scalar> UnitFlow<'a, T, L> {
    pub(super) fn new(problem: &Problem<'a, T>, length: impl Fn(usize) -> L + Copy) -> Self {
        let graph = problem.graph.graph();
        let (nodes, arcs) = (graph.node_count(), graph.arc_count());
        let stride = if problem.shared_nodes { 0 } else { nodes };
        let arc_links = (0..arcs).map(|arc| (arc, graph.ends(arc).0 + stride, graph.ends(arc).1, length(arc)));
        let inner = (0..stride).filter(|&node| node != problem.origin && node != problem.destination);
        let links = arc_links
            .filter(|link| !link.3.is_unlimited())
            .chain(inner.map(|node| (arcs + node, node, node + stride, L::zero())));
        let ways = links.flat_map(|(link, from, to, length)| {
            [(from, to, 2 * link, length), (to, from, 2 * link + 1, -length)]
                .map(|(from, to, arc, length)| (from as u32, Way { to: to as u32, arc: arc as u32, length }))
        });
        Self {
            problem: *problem,
            ways: Adjacency::new(nodes + stride, ways),
            used: vec![false; arcs + stride],
            price: vec![L::zero(); nodes + stride],
            stride,
        }
    }

    #[inline]
    fn has_room(&self, way: &Way<L>) -> bool {
        self.used[way.arc as usize / 2] == (way.arc % 2 == 1)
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
            while let Some((distance, place)) = labels.settle().filter(|settled| settled.1 != end) {
                for way in self.ways.of(place).iter().filter(|way| self.has_room(way)) {
                    let reduced = (way.length + (self.price[place] - self.price[way.to as usize])).greater(L::zero());
                    labels.relax(&Way { length: if by_length { reduced } else { L::one() }, ..*way }, place, distance);
                }
                monitor.stats.scans += 1;
                monitor.tick(32)?;
            }
            let radius = labels.of[end].distance;
            if radius.is_unlimited() {
                return Err(Error::Infeasible(self.separator(&labels)));
            }
            labels.arcs_back(end).for_each(|way| self.used[way / 2] ^= true);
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
        let (arcs, mut separator) = (
            self.problem.graph.graph().arc_count(),
            Separator { target: self.problem.destination, ..Separator::default() },
        );
        let leaving = labels.touched.iter().flat_map(|&place| self.ways.of(place as usize));
        for link in leaving
            .filter(|way| way.arc % 2 == 0 && labels.of[way.to as usize].distance.is_unlimited())
            .map(|way| way.arc as usize / 2)
        {
            if link < arcs { separator.arcs.push(link) } else { separator.nodes.push(link - arcs) }
        }
        separator.arcs.sort_unstable();
        separator.nodes.sort_unstable();
        separator
    }

    /// Takes these arcs as the flow, and finds its exact prices. Returns whether there are any: whether it is optimal.
    pub(super) fn adopt(&mut self, arcs: &[usize], monitor: &mut Monitor) -> Result<bool, Stop> {
        let graph = self.problem.graph.graph();
        self.used.fill(false);
        for &arc in arcs {
            self.used[arc] = true;
            if self.stride > 0 {
                self.used[graph.arc_count() + graph.ends(arc).1] = true;
            }
        }
        let mut open = self.ways.clone();
        open.items_mut().iter_mut().filter(|way| !self.has_room(way)).for_each(|way| way.length = L::INFINITY);
        monitor.runs("bellman-ford");
        Ok(bellman::lower(&open, &mut self.price, monitor)?.is_none())
    }

    /// The flow as loopless paths. Cycles of length zero are left out.
    pub(super) fn paths(&mut self) -> Vec<Vec<usize>> {
        let (graph, mut next) = (self.problem.graph.graph(), vec![0; self.price.len()]);
        let mut depth = vec![usize::MAX; graph.node_count()];
        let walk = |_| {
            let (mut arcs, mut at) = (Vec::<usize>::new(), self.problem.origin);
            while at != self.problem.destination {
                let ways = self.ways.of(at + self.stride);
                next[at] += ways[next[at]..]
                    .iter()
                    .take_while(|way| way.arc % 2 == 1 || !self.used[way.arc as usize / 2])
                    .count()
                    + 1;
                depth[at] = arcs.len();
                arcs.push(ways[next[at] - 1].arc as usize / 2);
                at = ways[next[at] - 1].to as usize;
                arcs.drain(depth[at].min(arcs.len())..).for_each(|arc| depth[graph.ends(arc).0] = usize::MAX);
            }
            arcs.iter().for_each(|&arc| depth[graph.ends(arc).0] = usize::MAX);
            arcs
        };
        (0..self.problem.count).map(walk).collect()
    }
}
