//! The arcs of OR-Tools' classes. Callers add them one by one, and solve tiny problems in loops, so they are kept here.

use std::collections::BTreeMap;

use bidflow::{FlowArc, Network, SparseMatrix, WeightedGraph, assignment, maxflow, mincost};
use numpy::{PyArray1, PyUntypedArray};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::convert::{Column, Object, number_type, readable, value_error};
use crate::outcome::{Failure, reply};
use crate::signals::{run_sized, watched};

/// An integer. As in OR-Tools, NumPy's narrow floats are cut to one, and Python's own are refused.
#[derive(Default)]
struct Whole(i64);

impl<'py> FromPyObject<'_, 'py> for Whole {
    type Error = PyErr;

    fn extract(number: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let cut = |error| match number_type(&number) {
            Ok((b'f', ..8)) => number.call_method0("__int__")?.extract(),
            _ => Err(error),
        };
        number.extract().or_else(cut).map(Self)
    }
}

/// The entries of a list of integers, or of a plain array of them. The package converts all else.
fn wholes(column: &Object<'_>) -> Option<Vec<i64>> {
    if let Ok(list) = column.cast::<PyList>() {
        return list.iter().map(|item| item.extract().ok()).collect();
    } else if !column.is_exact_instance_of::<PyUntypedArray>() {
        return None;
    }
    let narrow = || readable::<i32>(column).map(|array| array.as_array().iter().map(|&item| item.into()).collect());
    readable::<i64>(column).map(|array| array.as_array().to_vec()).or_else(narrow)
}

/// Python would count a negative index from the end.
fn place(index: i64) -> PyResult<usize> {
    index.try_into().map_err(|_| PyIndexError::new_err(format!("the index {index} is negative")))
}

fn no_such_arc(arc: i64) -> PyErr {
    PyIndexError::new_err(format!("there is no arc {arc}"))
}

/// What a solve of minimum cost flow found, beside the flows.
#[pyclass(frozen, get_all)]
pub(crate) struct Shipped {
    cost: i128,
    amount: i128,
}

/// A row for each arc: its two ends, then its capacity and its cost, or only one of those.
#[pyclass(module = "bidflow._core")]
#[derive(Clone, Default)]
pub(crate) struct ArcTable {
    rows: Vec<[i64; 4]>,
    supplies: BTreeMap<usize, i64>,
    #[pyo3(get, set)]
    node_count: usize,
    /// Those of the last solve.
    flows: Vec<i64>,
}

impl ArcTable {
    fn row(&mut self, arc: i64) -> PyResult<&mut [i64; 4]> {
        self.rows.get_mut(place(arc)?).ok_or_else(|| no_such_arc(arc))
    }

    /// Makes room for nodes, unless one is negative.
    fn admit<'a>(&mut self, nodes: impl IntoIterator<Item = &'a i64>) -> PyResult<()> {
        let count = self.node_count;
        self.node_count =
            nodes.into_iter().try_fold(count, |count, &node| place(node).map(|node| count.max(node + 1)))?;
        Ok(())
    }
}

#[pymethods]
impl ArcTable {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn __len__(&self) -> usize {
        self.rows.len()
    }

    fn copy(&self) -> Self {
        self.clone()
    }

    #[pyo3(signature = (tail, head, third, fourth = Whole(0)))]
    fn add(&mut self, tail: Whole, head: Whole, third: Whole, fourth: Whole) -> PyResult<usize> {
        self.admit(&[tail.0, head.0])?;
        self.rows.push([tail.0, head.0, third.0, fourth.0]);
        Ok(self.rows.len() - 1)
    }

    /// The new arcs' numbers. `None`, with nothing added, unless the columns are lists of integers of one length.
    fn add_all<'py>(
        &mut self,
        py: Python<'py>,
        columns: Vec<Object<'py>>,
    ) -> PyResult<Option<Bound<'py, PyArray1<i32>>>> {
        let Some(columns) = columns.iter().map(wholes).collect::<Option<Vec<_>>>() else { return Ok(None) };
        let (first, count) = (self.rows.len(), columns.first().map_or(0, Vec::len));
        if columns.iter().any(|column| column.len() != count) {
            return Ok(None);
        }
        self.admit(columns.iter().take(2).flatten())?;
        let row = |arc: usize| std::array::from_fn(|column| columns.get(column).map_or(0, |column| column[arc]));
        self.rows.extend((0..count).map(row));
        Ok(Some(PyArray1::from_iter(py, first as i32..self.rows.len() as i32)))
    }

    fn get(&mut self, arc: i64, column: usize) -> PyResult<i64> {
        self.row(arc)?.get(column).copied().ok_or_else(|| PyIndexError::new_err("there is no such column"))
    }

    fn column<'py>(&self, py: Python<'py>, column: usize) -> Bound<'py, PyArray1<i64>> {
        PyArray1::from_iter(py, self.rows.iter().filter_map(|row| row.get(column).copied()))
    }

    fn set_capacity(&mut self, arc: i64, capacity: Whole) -> PyResult<()> {
        self.row(arc)?[2] = capacity.0;
        Ok(())
    }

    /// False, with nothing set, unless both are lists of integers of one length.
    fn set_capacities(&mut self, arcs: &Object<'_>, capacities: &Object<'_>) -> PyResult<bool> {
        let both = wholes(arcs).zip(wholes(capacities));
        let Some((arcs, capacities)) = both.filter(|(one, other)| one.len() == other.len()) else { return Ok(false) };
        arcs.iter().try_for_each(|&arc| self.row(arc).map(drop))?;
        arcs.into_iter().zip(capacities).for_each(|(arc, capacity)| self.rows[arc as usize][2] = capacity);
        Ok(true)
    }

    fn supply(&self, node: i64) -> i64 {
        place(node).ok().and_then(|node| self.supplies.get(&node).copied()).unwrap_or_default()
    }

    fn supplies(&self) -> BTreeMap<usize, i64> {
        self.supplies.clone()
    }

    fn set_supply(&mut self, node: Whole, supply: Whole) -> PyResult<()> {
        self.admit([&node.0])?;
        self.supplies.insert(node.0 as usize, supply.0);
        Ok(())
    }

    /// As `set_capacities`.
    fn set_supplies(&mut self, nodes: &Object<'_>, supplies: &Object<'_>) -> PyResult<bool> {
        let both = wholes(nodes).zip(wholes(supplies));
        let Some((nodes, supplies)) = both.filter(|(one, other)| one.len() == other.len()) else { return Ok(false) };
        self.admit(&nodes)?;
        self.supplies.extend(nodes.into_iter().map(|node| node as usize).zip(supplies));
        Ok(true)
    }

    fn is_balanced(&self) -> bool {
        self.supplies.values().map(|&supply| i128::from(supply)).sum::<i128>() == 0
    }

    fn has_negative_capacity(&self) -> bool {
        self.rows.iter().any(|row| row[2] < 0)
    }

    fn flow(&self, arc: i64) -> PyResult<i64> {
        self.flows.get(place(arc)?).copied().ok_or_else(|| no_such_arc(arc))
    }

    /// `None` unless the arcs are a list of integers.
    fn flows_on<'py>(&self, arcs: &Object<'py>) -> PyResult<Option<Bound<'py, PyArray1<i64>>>> {
        let Some(numbers) = wholes(arcs) else { return Ok(None) };
        let flows = numbers.into_iter().map(|arc| self.flow(arc)).collect::<PyResult<Vec<_>>>()?;
        Ok(Some(PyArray1::from_vec(arcs.py(), flows)))
    }

    #[getter]
    fn get_flows<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<i64>> {
        PyArray1::from_slice(py, &self.flows)
    }

    #[setter]
    fn set_flows(&mut self, flows: Column<'_, i64>) {
        self.flows = flows.0.as_array().to_vec();
    }

    fn clear_flows(&mut self) {
        self.flows = vec![0; self.rows.len()];
    }

    /// Meets every supply, or with `is_most` moves as much as can move.
    fn ship(&mut self, py: Python<'_>, is_most: bool) -> PyResult<Shipped> {
        let mut network = Network::new(self.node_count).map_err(value_error)?;
        for (&node, &supply) in &self.supplies {
            network.set_supply(node, supply).map_err(value_error)?;
        }
        for &[tail, head, capacity, cost] in &self.rows {
            network
                .add_arc(tail as usize, head as usize, FlowArc::cost(cost).capacity(capacity))
                .map_err(value_error)?;
        }
        let balance = if is_most { mincost::Balance::MaximumFlow } else { mincost::Balance::Exact };
        let problem = mincost::Problem::new(&network).balance(balance);
        let result = run_sized(py, self.rows.len(), |signals| watched!(mincost::Solver, signals).solve(problem))?;
        let solution = result.map_err(|error| error.raise(py))?;
        let mut outflows = vec![0; self.node_count];
        for (row, &flow) in self.rows.iter().zip(&solution.flows) {
            outflows[row[0] as usize] += i128::from(flow);
            outflows[row[1] as usize] -= i128::from(flow);
        }
        self.flows = solution.flows;
        Ok(Shipped { cost: solution.objective, amount: outflows.into_iter().filter(|&outflow| outflow > 0).sum() })
    }

    fn send<'py>(&mut self, py: Python<'py>, source: usize, sink: usize) -> PyResult<Object<'py>> {
        let arcs = self.rows.iter().map(|&[tail, head, capacity, _]| (tail as usize, head as usize, capacity));
        let graph = WeightedGraph::from_arcs(self.node_count, arcs).map_err(value_error)?;
        let problem = maxflow::Problem::new(&graph, source, sink);
        let result = run_sized(py, self.rows.len(), |signals| watched!(maxflow::Solver, signals).solve(&problem))?;
        if let Ok(solution) = &result {
            self.flows.clone_from(&solution.flows);
        }
        reply(py, result)
    }

    fn assign<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let entries = self.rows.iter().map(|&[row, col, cost, _]| (row as usize, col as usize, cost));
        let costs = SparseMatrix::new(self.node_count, self.node_count, entries).map_err(value_error)?;
        reply(py, run_sized(py, self.rows.len(), |signals| watched!(assignment::Solver, signals).solve(&costs))?)
    }
}
