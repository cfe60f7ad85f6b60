//! Loopless paths in order of length (Yen, *Finding the K Shortest Loopless Paths in a Network*; Bertsekas, *Auction
//! Algorithms for Network Flow Problems: A Tutorial Introduction*, §4.4).
//!
//! A subproblem keeps the start of an earlier path and must leave it by another arc. Removing arcs keeps prices valid,
//! so all subproblems share the distances to the destination as prices: they bound a subproblem before it is solved,
//! and lead its search straight to the destination unless the kept start is in the way.

use std::fmt;
use std::sync::Arc;

use bidflow_graph::Number;
use bidflow_internal::heap::MinHeap;
use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, concrete};
use bidflow_price::{Stats, Stop};

use crate::algorithms::dijkstra::{Label, Labels};
use crate::error::{refusal, unreachable};
use crate::lengths::{BACK, Lengths, OUT};
use crate::options::Options;
use crate::out_arcs::OutArc;
use crate::precision::{Format, Needs, at_width};
use crate::targets::Targets;
use crate::{Algorithm, Error, Path, Problem, tuning};

/// The loopless paths between two nodes, from shortest to longest. An error ends the series.
///
/// ```
/// use bidflow_path::{Solver, WeightedGraph};
///
/// let roads = WeightedGraph::<i64>::from_arcs(3, [(0, 1, 4), (0, 2, 9), (1, 2, 3)])?;
/// let lengths = Solver::new().ranked(&roads, 0, 2)?.map(|path| path.map(|path| path.length));
/// assert_eq!(lengths.collect::<Result<Vec<_>, _>>()?, [7, 9]);
/// # Ok::<(), bidflow_path::Error>(())
/// ```
pub struct Ranking<'a, T: Number> {
    options: Options,
    paths: Box<dyn Paths<T> + Send + 'a>,
    stats: Stats,
}

trait Paths<T: Number> {
    fn advance(&mut self, monitor: &mut Monitor) -> Result<Option<Path<T>>, Error>;
}

type Started<'a, T> = Result<Box<dyn Paths<T> + Send + 'a>, Error>;

fn start<'a, T: Number>(
    problem: Problem<'a, T>,
    destination: usize,
    format: Format,
    monitor: &mut Monitor,
) -> Started<'a, T> {
    Ok(at_width!(format, L => Box::new(Yen::<T, L>::new(problem, destination, format, monitor)?)))
}

impl<'a, T: Number> Ranking<'a, T> {
    pub(crate) fn new(options: &Options, problem: Problem<'a, T>, destination: usize) -> Result<Self, Error> {
        problem.check()?;
        if options.algorithm != Algorithm::Auto {
            return Err(refusal("there is one method for ranking paths: leave the algorithm at auto"));
        }
        let (format, mut monitor) = (Format::of(problem.graph, Needs::Sums)?, options.monitor());
        monitor.runs("yen-with-prices");
        let start = concrete!(wide start: for<'g> fn(Problem<'g, T>, usize, Format, &mut Monitor) -> Started<'g, T>);
        let paths = start(problem, destination, format, &mut monitor)?;
        Ok(Self { options: options.clone(), paths, stats: monitor.stats })
    }

    /// The work so far.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }
}

impl<T: Number> fmt::Debug for Ranking<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ranking").field("stats", &self.stats).finish_non_exhaustive()
    }
}

impl<T: Number> Iterator for Ranking<'_, T> {
    type Item = Result<Path<T>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut monitor = self.options.monitor();
        monitor.stats = std::mem::take(&mut self.stats);
        let next = self.paths.advance(&mut monitor);
        self.stats = monitor.stats;
        next.transpose()
    }
}

/// The paths that start with `arcs[..kept]` and then avoid the arcs `banned`.
struct Subproblem {
    arcs: Arc<[usize]>,
    kept: usize,
    banned: Vec<usize>,
    /// Whether `arcs` is the shortest of them.
    solved: bool,
}

struct Yen<'a, T, L> {
    problem: Problem<'a, T>,
    destination: usize,
    lengths: Lengths<L>,
    /// The shortest paths to the destination.
    onward: Labels<L>,
    labels: Labels<L>,
    /// The nodes of the kept start.
    blocked: Vec<bool>,
    subproblems: Vec<Option<Subproblem>>,
    order: MinHeap<L, usize>,
}

impl<'a, T: Number, L: Scalar> Yen<'a, T, L> {
    fn new(problem: Problem<'a, T>, destination: usize, format: Format, monitor: &mut Monitor) -> Result<Self, Error> {
        let (graph, nodes) = (problem.graph, problem.graph.graph().node_count());
        let mut lengths = Lengths::<L>::new(format, nodes, false);
        lengths.shift_for(graph, problem.root, monitor)?;
        lengths.need(graph, BACK);
        let mut onward = Labels::new(nodes);
        onward.start(destination);
        onward.search(&lengths.out_arcs[BACK], &mut Targets::new(None), monitor)?;
        let (length, arcs) = (onward.of[problem.root].distance, onward.arcs_back(problem.root).collect());
        if length.is_unlimited() {
            return Err(unreachable(destination));
        }
        let (labels, blocked, subproblems, order) =
            (Labels::new(nodes), vec![false; nodes], Vec::new(), MinHeap::default());
        let mut yen = Self { problem, destination, lengths, onward, labels, blocked, subproblems, order };
        yen.keep(length, Subproblem { arcs, kept: 0, banned: Vec::new(), solved: true });
        Ok(yen)
    }

    fn keep(&mut self, key: L, subproblem: Subproblem) {
        self.order.push(key, self.subproblems.len());
        self.subproblems.push(Some(subproblem));
    }

    fn block(&mut self, arcs: &[usize], blocked: bool) {
        arcs.iter().for_each(|&arc| self.blocked[self.problem.ends(arc).0] = blocked);
    }

    fn length(&self, arcs: &[usize]) -> L {
        arcs.iter().fold(L::zero(), |sum, &arc| sum + self.lengths.reduced(self.problem.graph, arc).greater(L::zero()))
    }

    /// The least length from an arc's start to the destination that goes through it.
    fn through(&self, out: &OutArc<L>, banned: &[usize]) -> L {
        let closed = self.blocked[out.to as usize] || banned.contains(&(out.arc as usize));
        if closed { L::INFINITY } else { out.length + self.onward.of[out.to as usize].distance }
    }

    /// Queues the subproblems that leave a path at each node of its new part.
    fn branch(&mut self, Subproblem { arcs, kept, banned, .. }: Subproblem) {
        self.block(&arcs[..kept], true);
        let (mut before, mut banned) = (self.length(&arcs[..kept]), banned);
        for kept in kept..arcs.len() {
            self.block(&arcs[kept..=kept], true);
            banned.push(arcs[kept]);
            let out_arcs = self.lengths.out_arcs[OUT].of(self.problem.ends(arcs[kept]).0);
            let least = out_arcs.iter().fold(L::INFINITY, |least, out| least.lesser(self.through(out, &banned)));
            let subproblem =
                Subproblem { arcs: arcs.clone(), kept, banned: std::mem::take(&mut banned), solved: false };
            if !least.is_unlimited() {
                self.keep(before + least, subproblem);
            }
            before += self.length(&arcs[kept..=kept]);
        }
        self.block(&arcs, false);
    }

    /// Dijkstra's method on the lengths that the prices leave. Returns the arcs from `start` on.
    fn search(&mut self, start: usize, banned: &[usize], monitor: &mut Monitor) -> Result<Option<Vec<usize>>, Stop> {
        self.labels.start(start);
        // A node that costs nothing more goes next, so that the search runs down the shortest path.
        let mut straight = None;
        while let Some((distance, node)) = straight.take().or_else(|| self.labels.settle()) {
            if node == self.destination {
                return Ok(Some(self.labels.arcs_to(node)));
            }
            monitor.stats.scans += 1;
            monitor.tick(tuning::NODE_WORK)?;
            let here = self.onward.of[node];
            for out in self.lengths.out_arcs[OUT].of(node) {
                let through = self.through(out, if node == start { banned } else { &[] });
                let extra = (through - here.distance).greater(L::zero());
                if through.is_unlimited() {
                    continue;
                } else if out.arc != here.arc {
                    self.labels.relax(&OutArc { length: extra, ..*out }, node, distance);
                } else if self.labels.improve(out.to, Label { distance, arc: out.arc, from: node as u32 }) {
                    straight = Some((distance, out.to as usize));
                }
            }
        }
        Ok(None)
    }
}

impl<T: Number, L: Scalar> Paths<T> for Yen<'_, T, L> {
    fn advance(&mut self, monitor: &mut Monitor) -> Result<Option<Path<T>>, Error> {
        while let Some(next) = self.order.pop().and_then(|(_, index)| self.subproblems[index].take()) {
            if next.solved {
                let path = Path::along(self.problem.graph, next.arcs.to_vec()).inspect_err(|_| self.order.clear())?;
                self.branch(next);
                return Ok(Some(path));
            }
            self.block(&next.arcs[..=next.kept], true);
            let rest = self.search(self.problem.ends(next.arcs[next.kept]).0, &next.banned, monitor);
            self.block(&next.arcs[..=next.kept], false);
            if let Some(rest) = rest.inspect_err(|_| self.order.clear())? {
                let arcs: Arc<[usize]> = next.arcs[..next.kept].iter().copied().chain(rest).collect();
                self.keep(self.length(&arcs), Subproblem { arcs, solved: true, ..next });
            }
        }
        Ok(None)
    }
}
