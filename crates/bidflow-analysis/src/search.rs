//! Dijkstra's method on steps that are sorted by length, so that a bound on the distances of interest cuts each scan short.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use bidflow_graph::{Adjacency, Total};
use bidflow_internal::tuning::SMALL_SHARE;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Step<N> {
    pub(crate) length: N,
    pub(crate) to: u32,
    pub(crate) arc: u32,
}

#[derive(Debug)]
pub(crate) struct Graph<N>(pub(crate) Adjacency<Step<N>>);

impl<N: Total> Graph<N> {
    pub(crate) fn new(mut steps: Adjacency<Step<N>>) -> Self {
        for node in 0..steps.node_count() {
            let range = steps.range(node);
            steps.items_mut()[range]
                .sort_unstable_by(|a, b| a.length.partial_cmp(&b.length).unwrap_or(Ordering::Equal));
        }
        Self(steps)
    }
}

/// A node with its distance. The nearest is the greatest.
#[derive(PartialEq)]
struct Label<N>(N, u32);

impl<N: Total> Eq for Label<N> {}

impl<N: Total> Ord for Label<N> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.partial_cmp(&self.0).unwrap_or(Ordering::Equal)
    }
}

impl<N: Total> PartialOrd for Label<N> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

pub(crate) struct Search<N> {
    distances: Vec<N>,
    touched: Vec<u32>,
    heap: BinaryHeap<Label<N>>,
    /// The nodes at the present distance, which need no heap.
    level: Vec<Label<N>>,
}

/// The distance of what is not reached.
fn far<N: Total>() -> N {
    N::from_real(f64::INFINITY)
}

impl<N: Total> Search<N> {
    pub(crate) fn new(nodes: usize) -> Self {
        Self { distances: vec![far(); nodes], touched: Vec::new(), heap: BinaryHeap::new(), level: Vec::new() }
    }

    pub(crate) fn distance(&self, node: usize) -> Option<N> {
        Some(self.distances[node]).filter(|&distance| distance < far())
    }

    /// `improved` is told of each node whose distance falls, and may lower the bound beyond which nothing is wanted.
    fn run(
        &mut self,
        graph: &Graph<N>,
        source: usize,
        without: u32,
        mut improved: impl FnMut(usize, bool, &[N]) -> Option<N>,
    ) {
        let far = far();
        self.touched.drain(..).for_each(|node| self.distances[node as usize] = far);
        self.heap.clear();
        self.level.clear();
        self.distances[source] = N::zero();
        self.touched.push(source as u32);
        self.level.push(Label(N::zero(), source as u32));
        let mut bound = improved(source, true, &self.distances).unwrap_or(far);
        while let Some(Label(distance, node)) =
            self.level.pop().or_else(|| self.heap.pop()).filter(|label| label.0 < bound)
        {
            if distance > self.distances[node as usize] {
                continue;
            }
            for step in graph.0.of(node as usize) {
                let (further, to) = (distance + step.length, step.to as usize);
                if further >= bound {
                    break;
                } else if further >= self.distances[to] || step.arc == without {
                    continue;
                }
                let is_new = std::mem::replace(&mut self.distances[to], further) == far;
                self.touched.extend(is_new.then_some(step.to));
                if further == distance {
                    self.level.push(Label(further, step.to))
                } else {
                    self.heap.push(Label(further, step.to))
                }
                bound = improved(to, is_new, &self.distances).unwrap_or(bound);
            }
        }
    }

    pub(crate) fn reach_all(&mut self, graph: &Graph<N>, source: usize) {
        self.run(graph, source, u32::MAX, |_, _, _| None);
    }

    /// Finds the distances of these different nodes, which `is_target` marks.
    pub(crate) fn reach_each(&mut self, graph: &Graph<N>, source: usize, targets: &[usize], is_target: &[bool]) {
        let (mut missing, mut changes) = (targets.len(), targets.len());
        self.run(graph, source, u32::MAX, |node, is_new, distances| {
            missing -= usize::from(is_new && is_target[node]);
            // The farthest target is sought again once a small share of them has come nearer.
            changes += SMALL_SHARE * usize::from(is_target[node]);
            (missing == 0 && changes >= targets.len()).then(|| {
                changes = 0;
                targets.iter().map(|&target| distances[target]).fold(N::zero(), |a, b| if b > a { b } else { a })
            })
        });
    }

    /// The distance of the nearest target, on paths without an arc.
    pub(crate) fn nearest(
        &mut self,
        graph: &Graph<N>,
        source: usize,
        without: usize,
        is_target: impl Fn(usize) -> bool,
    ) -> Option<N> {
        let mut nearest = None;
        self.run(graph, source, without as u32, |node, _, distances| {
            nearest = is_target(node).then(|| distances[node]).or(nearest);
            nearest
        });
        nearest
    }
}
