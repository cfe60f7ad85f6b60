//! Trees of shortest paths from many origins, listed node by node as NetworkX lists them.

use std::cmp::Ordering;
use std::sync::{Mutex, PoisonError};

use bidflow::path::{self, Origins, Reached};
use bidflow::{Number, Total, WeightedGraph};
use pyo3::prelude::*;

use crate::convert::{Field, Given, Object, typed};
use crate::graphs::lengths;
use crate::outcome::Failure;
use crate::package::instance;
use crate::signals::Signals;

/// What is known of a node while a tree is listed.
#[derive(Clone, Copy, Default)]
struct Mark {
    /// Its place among the nodes that were reached.
    reached: usize,
    /// Its place in the tree's list, once it has one.
    listed: Option<usize>,
}

/// The package's `Trees`.
#[derive(Default)]
struct Lists<T: Number> {
    ends: Vec<usize>,
    nodes: Vec<usize>,
    distances: Vec<T::Total>,
    parents: Vec<Option<usize>>,
    marks: Vec<Mark>,
}

impl<T: Number> Lists<T> {
    /// Lists the nodes within the limit from near to far, but each after its parent.
    fn add(&mut self, graph: &WeightedGraph<T>, reached: &[Reached<T>], limit: Option<T::Total>) {
        let is_within = |found: &&Reached<T>| found.arc.is_none() || limit.is_none_or(|limit| found.distance <= limit);
        let mut order: Vec<_> = reached.iter().filter(is_within).collect();
        order.sort_by(|one, other| one.distance.partial_cmp(&other.distance).unwrap_or(Ordering::Equal));
        self.marks.resize(graph.graph().node_count(), Mark::default());
        for (place, found) in reached.iter().enumerate() {
            self.marks[found.node] = Mark { reached: place, listed: None };
        }
        let (first, mut waiting) = (self.nodes.len(), Vec::new());
        for found in order {
            waiting.push(found);
            while let Some(found) = waiting.pop() {
                let parent = found.arc.map(|arc| self.marks[graph.graph().ends(arc).0]);
                if let Some(Mark { reached: place, listed: None }) = parent {
                    waiting.extend([found, &reached[place]]);
                } else if self.marks[found.node].listed.is_none() {
                    self.marks[found.node].listed = Some(self.nodes.len() - first);
                    self.nodes.push(found.node);
                    self.distances.push(found.distance);
                    self.parents.push(parent.and_then(|parent| parent.listed));
                }
            }
        }
        self.ends.push(self.nodes.len());
    }
}

/// The package's `Search`.
#[derive(FromPyObject)]
pub(crate) struct Search<'py> {
    origins: Vec<usize>,
    /// Whether there is one tree from all origins, and not one from each.
    together: bool,
    limit: Option<Object<'py>>,
    /// No tree is begun once this many nodes are listed.
    most: usize,
}

#[pyfunction]
pub(crate) fn trees<'py>(problem: &Object<'py>, search: Search<'py>) -> PyResult<Object<'py>> {
    fn run<'py, T: Given>(problem: &Object<'py>, search: &Search<'py>) -> PyResult<Object<'py>> {
        let (py, graph, signals) = (problem.py(), lengths::<T>(problem)?, Signals::default());
        let (limit, together) = (search.limit.as_ref().map(T::Total::from_py).transpose()?, search.together);
        let origins = Origins::new(&graph, &search.origins);
        let origins = limit.filter(|limit| limit.real() >= 0.0).into_iter().fold(origins, Origins::within);
        // One thread visits the origins in order.
        let solver = path::Solver::new().cancel(&signals.cancel).observer(signals.observer());
        let lists = Mutex::new(Lists::default());
        let most = search.most;
        let add = |reached: &[Reached<T>]| {
            let mut lists = lists.lock().unwrap_or_else(PoisonError::into_inner);
            if lists.nodes.len() < most { lists.add(&graph, reached, limit) } else { signals.cancel.cancel() }
        };
        let searched = signals.run(py, || match together {
            true => solver.nearest(&origins).map(|reached| add(&reached)),
            false => solver.from_each(&origins, |_, reached| add(reached)),
        })?;
        let Lists { ends, nodes, distances, parents, .. } = lists.into_inner().unwrap_or_else(PoisonError::into_inner);
        if nodes.len() < most {
            searched.map_err(|error| error.raise(py))?;
        }
        Ok(instance!(py, _findings.Trees { ends: ends, nodes: nodes, distances: distances, parents: parents }))
    }
    typed!(problem, run(problem, &search))
}
