//! One graph, prepared for one method: runs queries, and builds their proofs.

use bidflow_graph::memory::collected;
use bidflow_graph::{Number, Total, WeightedGraph};
use bidflow_price::heap::MinHeap;
use bidflow_price::width::Scalar;
use bidflow_price::{Monitor, NONE};

use crate::auction::Prices;
use crate::dijkstra::Labels;
use crate::error::{refusal, unreachable};
use crate::lengths::{BACK, Format, Lengths, Needs, OUT, at_width};
use crate::meeting::{Ring, meet};
use crate::reduction::{Reduction, Variant};
use crate::ways::{InPlace, Ways};
use crate::{Algorithm, Error, Problem, Solution};

mod auctions;

/// The longest length for which a ring of buckets beats a heap.
const MOST_BUCKETS: f64 = 65_536.0;

/// An [`Engine`] of any width.
pub(crate) trait AnyEngine<T: Number>: Send {
    fn solve(&mut self, problem: &Problem<'_, T>, monitor: &mut Monitor) -> Result<Solution<T>, Error>;

    /// The arcs of one shortest path, in time that depends on the search alone.
    fn route(&mut self, graph: &WeightedGraph<T>, ends: [usize; 2], monitor: &mut Monitor)
    -> Result<Vec<usize>, Error>;

    /// Follows a change of one arc's length. Returns false if a new engine is needed.
    fn update(&mut self, graph: &WeightedGraph<T>, arc: usize) -> bool;
}

pub(crate) fn for_graph<T: Number>(
    graph: &WeightedGraph<T>,
    algorithm: Algorithm,
    inward: bool,
) -> Result<Box<dyn AnyEngine<T>>, Error> {
    let needs =
        if matches!(algorithm, Algorithm::Auto | Algorithm::Dijkstra) { Needs::Sums } else { Needs::ExactPrices };
    let format = Format::of(graph, needs)?;
    Ok(at_width!(format, L => Box::new(Engine::<L>::new(graph, format, algorithm, inward))))
}

struct Engine<L> {
    algorithm: Algorithm,
    nodes: usize,
    lengths: Lengths<L>,
    /// By side. Each part is made when a method first needs it.
    labels: [Labels<L>; 2],
    heaps: [MinHeap<L>; 2],
    rings: Option<[Ring; 2]>,
    marks: Vec<u8>,
    prices: Option<Prices<L>>,
    reduction: Option<Reduction<L>>,
    /// Whether it is known that there is no cycle of length zero.
    positive_cycles: bool,
    /// Nodes whose prices a reverse path has lowered in the reduced graph.
    lowered: Vec<u32>,
    /// Whether no query has been answered yet, so that this may be the only one.
    fresh: bool,
}

impl<L: Scalar> Engine<L> {
    fn new<T: Number>(graph: &WeightedGraph<T>, format: Format, algorithm: Algorithm, inward: bool) -> Self {
        let nodes = graph.graph().node_count();
        let variant = match algorithm {
            Algorithm::Reduction => Some(Variant::Plain),
            Algorithm::Multipath => Some(Variant::Multipath),
            Algorithm::PathScanning => Some(Variant::Scanning),
            Algorithm::ReductionForwardReverse => Some(Variant::TwoSided),
            _ => None,
        };
        let (lengths, labels) = (Lengths::new(format, inward), [nodes, 0].map(Labels::new));
        let reduction = variant.map(|variant| Reduction::new(nodes, variant));
        Self {
            algorithm,
            nodes,
            lengths,
            labels,
            heaps: Default::default(),
            rings: None,
            marks: Vec::new(),
            prices: None,
            reduction,
            positive_cycles: false,
            lowered: Vec::new(),
            fresh: true,
        }
    }

    fn prepare<T: Number>(
        &mut self,
        graph: &WeightedGraph<T>,
        root: usize,
        monitor: &mut Monitor,
    ) -> Result<(), Error> {
        if self.lengths.shift_for(graph, root, monitor)? {
            (self.prices, self.positive_cycles) = (None, false);
        }
        if matches!(self.algorithm, Algorithm::Auto | Algorithm::Dijkstra) {
            return Ok(());
        }
        if self.reduction.is_none() || self.algorithm == Algorithm::ReductionForwardReverse {
            self.positive_cycles = self.positive_cycles || !self.lengths.has_zero_cycle(self.nodes);
            if !self.positive_cycles {
                return Err(refusal(
                    "this method cannot solve a graph with a cycle of length zero: use auto or reduction",
                ));
            }
            self.lengths.need(graph, BACK);
        }
        let drifted = |prices: &Prices<L>| prices.price[root].abs() > L::INFINITY / L::from_real(16.0);
        if self.prices.as_ref().is_none_or(drifted) {
            self.prices = Some(Prices::new(self.nodes, L::from_real(self.lengths.format.greatest + 1.0)));
        }
        Ok(())
    }

    /// Runs Dijkstra's method until all targets are settled, and returns how far it got.
    fn search(&mut self, root: usize, targets: Option<&[usize]>, monitor: &mut Monitor) -> Result<L, Error> {
        let ways = std::mem::take(&mut self.lengths.ways[OUT]);
        let radius = self.search_over(&ways, root, targets, monitor);
        self.lengths.ways[OUT] = ways;
        radius
    }

    fn search_over(
        &mut self,
        ways: &impl Ways<L>,
        root: usize,
        targets: Option<&[usize]>,
        monitor: &mut Monitor,
    ) -> Result<L, Error> {
        let (mut wanted, labels) = (Targets::new(targets), &mut self.labels[OUT]);
        let (greatest, negative) = (self.lengths.longest, self.lengths.format.negative);
        labels.start(root);
        Ok(
            if L::INTEGER
                && self.algorithm == Algorithm::Auto
                && !negative
                && greatest < MOST_BUCKETS.min(self.nodes as f64)
            {
                monitor.runs("dijkstra-buckets");
                labels.search_buckets(ways, greatest as usize, |node| wanted.strike(node), monitor)?
            } else {
                monitor.runs(Algorithm::Dijkstra.name());
                labels.search(ways, |node| wanted.strike(node), monitor)?
            },
        )
    }

    /// The solution that the forward labels give, which are exact up to `radius`.
    fn labelled<T: Number>(&self, root: usize, radius: L) -> Solution<T> {
        let labels = &self.labels[OUT].of;
        let tree = collected(
            labels.iter().map(|label| (label.arc != NONE && label.distance <= radius).then_some(label.arc as usize)),
        );
        let prices = collected(
            labels
                .iter()
                .enumerate()
                .map(|(node, label)| self.lengths.price::<T>(root, node, label.distance.lesser(radius))),
        );
        Solution { root, tree, prices, ..Solution::default() }
    }

    /// Runs an auction, and proves its paths by its own prices where they can.
    fn solve_by_auction<T: Number>(
        &mut self,
        problem: &Problem<'_, T>,
        monitor: &mut Monitor,
    ) -> Result<Solution<T>, Error> {
        let (root, listed) = (problem.root, problem.targets.as_deref());
        if self.reduction.is_some() && self.algorithm != Algorithm::ReductionForwardReverse {
            let radius = self.reduce(root, listed, monitor)?;
            return Ok(self.labelled(root, radius));
        }
        let targets = match listed {
            Some(listed) => listed.to_vec(),
            None => self
                .lengths
                .reached(root, self.nodes, monitor)?
                .into_iter()
                .enumerate()
                .filter_map(|(node, reached)| reached.then_some(node))
                .collect(),
        };
        let mut tree = vec![None; self.nodes];
        self.auction(root, &targets, monitor, &mut |arcs| {
            arcs.iter().for_each(|&arc| _ = tree[problem.ends(arc).1].get_or_insert(arc));
        })?;
        // Prices that only fall keep every finished path tight; rising ones, only the last.
        let own_proof = self.reduction.is_none()
            && (targets.len() == 1 || matches!(self.algorithm, Algorithm::Reverse | Algorithm::Parallel));
        match self.prices.as_ref().filter(|_| own_proof && listed.is_some()) {
            Some(Prices { price, .. }) => {
                let prices = (0..self.nodes)
                    .map(|node| self.lengths.price::<T>(root, node, price[root] - price[node]))
                    .collect();
                Ok(Solution { root, tree, prices, ..Solution::default() })
            }
            None => {
                self.reset_reduction(root);
                let radius = self.search(root, listed, monitor)?;
                Ok(Solution { tree, ..self.labelled(root, radius) })
            }
        }
    }
}

impl<T: Number, L: Scalar> AnyEngine<T> for Engine<L> {
    fn solve(&mut self, problem: &Problem<'_, T>, monitor: &mut Monitor) -> Result<Solution<T>, Error> {
        let (root, targets) = (problem.root, problem.targets.as_deref());
        let single = std::mem::take(&mut self.fresh) && self.algorithm == Algorithm::Auto && !problem.inward;
        let mut solution = if single && let Some(ways) = InPlace::new(problem.graph, self.lengths.format) {
            let radius = self.search_over(&ways, root, targets, monitor)?;
            self.labelled(root, radius)
        } else {
            self.prepare(problem.graph, root, monitor)?;
            if self.prices.is_some() {
                self.solve_by_auction(problem, monitor)?
            } else {
                let radius = self.search(root, targets, monitor)?;
                self.labelled(root, radius)
            }
        };
        let objective = match &problem.targets {
            Some(targets) => {
                let distances: Result<Vec<_>, _> =
                    targets.iter().map(|&node| solution.distance(node).ok_or_else(|| unreachable(node))).collect();
                Total::checked_sum(distances?)
            }
            None => Total::checked_sum(solution.prices.iter().flatten().copied()),
        };
        solution.objective = objective.ok_or(Error::Overflow)?;
        monitor.end_phase(0.0);
        Ok(solution)
    }

    fn route(
        &mut self,
        graph: &WeightedGraph<T>,
        ends: [usize; 2],
        monitor: &mut Monitor,
    ) -> Result<Vec<usize>, Error> {
        let [origin, destination] = ends;
        self.prepare(graph, origin, monitor)?;
        let found = match self.algorithm {
            Algorithm::Auto => {
                monitor.runs("dijkstra-bidirectional");
                self.lengths.need(graph, BACK);
                if self.labels[BACK].of.is_empty() {
                    (self.labels[BACK], self.marks) = (Labels::new(self.nodes), vec![0; self.nodes]);
                }
                let Lengths { ways, format, longest, .. } = &self.lengths;
                if L::INTEGER && !format.negative && *longest < Ring::SLOTS as f64 {
                    meet(
                        ways,
                        &mut self.labels,
                        self.rings.get_or_insert_with(|| [Ring::new(), Ring::new()]),
                        &mut self.marks,
                        ends,
                        monitor,
                    )?
                } else {
                    meet(ways, &mut self.labels, &mut self.heaps, &mut self.marks, ends, monitor)?
                }
            }
            Algorithm::Dijkstra | Algorithm::Reduction | Algorithm::Multipath | Algorithm::PathScanning => {
                let targets = Some(&ends[1..]);
                let radius = if self.reduction.is_some() {
                    self.reduce(origin, targets, monitor)?
                } else {
                    self.search(origin, targets, monitor)?
                };
                (!radius.is_unlimited()).then(|| self.labels[OUT].arcs_to(destination))
            }
            _ => {
                let mut path = None;
                self.auction(origin, &ends[1..], monitor, &mut |arcs| path = Some(arcs.to_vec()))?;
                path
            }
        };
        found.ok_or_else(|| unreachable(destination))
    }

    fn update(&mut self, graph: &WeightedGraph<T>, arc: usize) -> bool {
        let format = self.lengths.format;
        let fits =
            |length: T| format.grid.steps(length.real()).abs() <= 4.0 * format.greatest && format.is_precise(length);
        if !graph.weight(arc).is_none_or(fits) || (format.negative && self.lengths.shift.is_empty()) {
            return false;
        }
        let (length, (tail, head)) = (self.lengths.reduced(graph, arc), graph.graph().ends(arc));
        if length < L::zero() || (!format.negative && graph.weight(arc).is_some_and(|length| length < T::zero())) {
            return false;
        }
        self.lengths.update(graph, arc, length);
        self.lengths.longest = self.lengths.longest.max(if length.is_unlimited() { 0.0 } else { length.real() });
        self.positive_cycles &= !length.is_zero();
        if let Some(prices) = self.prices.as_mut().filter(|_| self.reduction.is_none()) {
            prices.lower(&self.lengths.ways[BACK], tail, length + prices.price[head]);
        }
        true
    }
}

/// The targets that a search has yet to reach.
struct Targets {
    /// In order; `None` if the search is to cover everything.
    nodes: Option<Vec<(usize, bool)>>,
    left: usize,
}

impl Targets {
    fn new(targets: Option<&[usize]>) -> Self {
        let mut nodes: Option<Vec<_>> = targets.map(|targets| targets.iter().map(|&node| (node, false)).collect());
        nodes.iter_mut().for_each(|nodes| {
            nodes.sort_unstable();
            nodes.dedup();
        });
        Self { left: nodes.as_ref().map_or(usize::MAX, Vec::len), nodes }
    }

    /// Marks a node as reached. Returns whether it is a target that was not yet.
    #[inline]
    fn take(&mut self, node: usize) -> bool {
        let Some(nodes) = &mut self.nodes else { return false };
        let new = nodes.binary_search(&(node, false)).map(|place| nodes[place].1 = true).is_ok();
        self.left -= usize::from(new);
        new
    }

    /// Marks a node as reached. Returns whether all targets are.
    #[inline]
    fn strike(&mut self, node: usize) -> bool {
        self.take(node);
        self.left == 0
    }
}
