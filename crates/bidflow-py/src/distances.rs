//! Distances from many origins, written straight into NumPy's arrays, and the reusable searcher.

use std::sync::{Mutex, PoisonError};

use bidflow::WeightedGraph;
use bidflow::path::{self, Origins, Reached};
use numpy::{PyReadonlyArray1, PyReadwriteArray2};
use pyo3::prelude::*;

use crate::convert::{Field, Given, Object, Scalar, typed, value_error};
use crate::graphs::lengths;
use crate::outcome::{Failure, reply};
use crate::request::{Request, configured};
use crate::signals::listen;

/// A square matrix in compressed rows.
#[derive(FromPyObject)]
pub(crate) struct Compressed<'py> {
    starts: PyReadonlyArray1<'py, i64>,
    heads: PyReadonlyArray1<'py, i32>,
    lengths: PyReadonlyArray1<'py, f64>,
    directed: bool,
}

impl Compressed<'_> {
    fn graph(&self) -> PyResult<WeightedGraph<f64>> {
        let (starts, heads, lengths) = (self.starts.as_slice()?, self.heads.as_slice()?, self.lengths.as_slice()?);
        let mut graph = WeightedGraph::new(starts.len().saturating_sub(1)).map_err(value_error)?;
        for (tail, range) in starts.windows(2).enumerate() {
            listen(self.starts.py(), tail)?;
            let range = range[0] as usize..range[1] as usize;
            let row = heads
                .get(range.clone())
                .zip(lengths.get(range))
                .ok_or_else(|| value_error("the matrix's indptr does not fit its data"))?;
            for (&head, &length) in row.0.iter().zip(row.1) {
                if self.directed {
                    graph.add_arc(tail, head as usize, length)
                } else {
                    graph.add_edge(tail, head as usize, length)
                }
                .map_err(value_error)?;
            }
        }
        Ok(graph)
    }
}

/// Arrays with a row for each search and a column for each node, of which only the reached nodes' entries are set.
#[derive(FromPyObject)]
pub(crate) struct Outputs<'py> {
    distances: PyReadwriteArray2<'py, f64>,
    predecessors: Option<PyReadwriteArray2<'py, i32>>,
    /// If it is given, there is one search from all origins.
    sources: Option<PyReadwriteArray2<'py, i32>>,
}

/// Each row behind a lock of its own, for the thread that fills it.
fn rows<'a, V: numpy::Element>(
    array: Option<&'a mut PyReadwriteArray2<'_, V>>,
    nodes: usize,
) -> PyResult<Vec<Mutex<&'a mut [V]>>> {
    let entries = array.map(PyReadwriteArray2::as_slice_mut).transpose()?.unwrap_or_default();
    Ok(entries.chunks_exact_mut(nodes.max(1)).map(Mutex::new).collect())
}

fn fill<'a, V>(
    row: Option<&Mutex<&mut [V]>>,
    reached: impl Iterator<Item = &'a Reached<f64>>,
    value: impl Fn(&Reached<f64>) -> Option<V>,
) {
    if let Some(mut row) = row.and_then(|row| row.lock().ok()) {
        for found in reached {
            if let Some(value) = value(found) {
                row[found.node] = value;
            }
        }
    }
}

#[pyfunction]
pub(crate) fn distances<'py>(
    py: Python<'py>,
    matrix: Compressed<'py>,
    origins: Vec<usize>,
    limit: f64,
    mut outputs: Outputs<'py>,
    request: Request<'py>,
) -> PyResult<()> {
    let (signals, together) = (request.signals(), outputs.sources.is_some());
    let solver = configured!(path::Solver, request, signals);
    if matrix.directed && !together && limit < f64::MAX {
        let (starts, heads, lengths) =
            (matrix.starts.as_slice()?, matrix.heads.as_slice()?, matrix.lengths.as_slice()?);
        let before =
            outputs.predecessors.as_mut().map(PyReadwriteArray2::as_slice_mut).transpose()?.unwrap_or_default();
        let (rows, found) = (path::CompressedRows { starts, heads, lengths }, outputs.distances.as_slice_mut()?);
        // What it has set if it gives up is set again below.
        let result = signals.run(py, || solver.search_in_place(rows, &origins, limit, found, before))?;
        if result.map_err(|error| error.raise(py))? {
            return Ok(());
        }
    }
    let graph = matrix.graph()?;
    let (nodes, origins) = (graph.graph().node_count(), Origins::new(&graph, &origins));
    // As in SciPy, a distance that overflows is infinite, and the limit has no room for rounding.
    let origins = origins.within(limit.min(f64::MAX));
    let origins = if outputs.predecessors.is_some() { origins } else { origins.without_arcs() };
    let (lengths, before, sources) = (
        rows(Some(&mut outputs.distances), nodes)?,
        rows(outputs.predecessors.as_mut(), nodes)?,
        rows(outputs.sources.as_mut(), nodes)?,
    );
    let record = |row: usize, reached: &[Reached<f64>]| {
        let within = reached.iter().filter(|found| found.distance <= limit);
        fill(lengths.get(row), within.clone(), |found| Some(found.distance));
        fill(before.get(row), within.clone(), |found| found.arc.map(|arc| graph.graph().tails()[arc] as i32));
        fill(sources.get(row), within, |found| Some(found.origin as i32));
    };
    let result = signals.run(py, || {
        if together {
            solver.nearest(&origins).map(|reached| record(0, &reached))
        } else {
            solver.from_each(&origins, record)
        }
    })?;
    result.map_err(|error| error.raise(py))
}

/// A [`path::Searcher`] of any number type.
trait AnySearcher: Send {
    fn path<'py>(&mut self, py: Python<'py>, origin: usize, destination: usize) -> PyResult<Object<'py>>;
    fn solve<'py>(&mut self, py: Python<'py>, origin: usize, destinations: Option<&[usize]>) -> PyResult<Object<'py>>;
    fn set_length(&mut self, arc: usize, length: &Object<'_>) -> PyResult<()>;
}

impl<T: Scalar> AnySearcher for path::Searcher<'static, T> {
    fn path<'py>(&mut self, py: Python<'py>, origin: usize, destination: usize) -> PyResult<Object<'py>> {
        reply(py, py.detach(|| Self::path(self, origin, destination)))
    }

    fn solve<'py>(&mut self, py: Python<'py>, origin: usize, destinations: Option<&[usize]>) -> PyResult<Object<'py>> {
        reply(py, py.detach(|| Self::solve(self, origin, destinations)))
    }

    fn set_length(&mut self, arc: usize, length: &Object<'_>) -> PyResult<()> {
        let length = if length.is_none() { None } else { Some(<T as Field>::from_py(length)?) };
        Self::set_length(self, arc, length).map_err(value_error)
    }
}

/// Python's borrow check admits one call at a time, so the lock is never taken: it only makes the class shareable.
#[pyclass]
pub(crate) struct Searcher(Mutex<Box<dyn AnySearcher>>);

impl Searcher {
    fn inner(&mut self) -> &mut dyn AnySearcher {
        &mut **self.0.get_mut().unwrap_or_else(PoisonError::into_inner)
    }
}

#[pymethods]
impl Searcher {
    #[new]
    fn new(problem: &Object<'_>, request: Request<'_>) -> PyResult<Self> {
        fn prepare<T: Given>(problem: &Object<'_>, request: &Request<'_>) -> PyResult<Box<dyn AnySearcher>> {
            let solver = path::Solver::new()
                .algorithm(request.algorithm.parse().map_err(value_error)?)
                .time_limit(request.time_limit()?);
            Ok(Box::new(solver.searcher(&lengths::<T>(problem)?).map_err(value_error)?.into_owned()))
        }
        Ok(Self(Mutex::new(typed!(problem, prepare(problem, &request))?)))
    }

    fn path<'py>(&mut self, py: Python<'py>, origin: usize, destination: usize) -> PyResult<Object<'py>> {
        self.inner().path(py, origin, destination)
    }

    fn solve<'py>(
        &mut self,
        py: Python<'py>,
        origin: usize,
        destinations: Option<Vec<usize>>,
    ) -> PyResult<Object<'py>> {
        self.inner().solve(py, origin, destinations.as_deref())
    }

    fn set_length(&mut self, arc: usize, length: &Object<'_>) -> PyResult<()> {
        self.inner().set_length(arc, length)
    }
}
