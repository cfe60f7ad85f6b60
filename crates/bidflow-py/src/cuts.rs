//! Cuts on grids, kept solvers, nested cuts and labels.

use std::sync::{Mutex, PoisonError};

use bidflow::maxflow::grid::{self, Grid, GridCut, KeptGrid, Weights};
use bidflow::maxflow::{self, Kept, Neighbours};
use bidflow::{InputError, WeightedGraph};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::convert::{Field, Object, Scalar, get, maybe, typed, value_error};
use crate::graphs::weighted;
use crate::request::{Reply, Request, configured, reply, verify_if_asked};
use crate::signals::Signals;

macro_rules! cut_reply {
    ($py:expr, $result:expr) => {
        reply!($py, $result, maxflow::Error, Unbounded => "unbounded")
    };
}

impl<T: Scalar> Field for GridCut<T> {
    fn to_py(self, py: Python<'_>) -> PyResult<Object<'_>> {
        let (dict, flows) = (PyDict::new(py), self.flows.into_iter().map(|flows| flows.to_py(py)));
        dict.set_item("objective", self.objective.to_py(py)?)?;
        dict.set_item("source_side", self.source_side.to_py(py)?)?;
        dict.set_item("flows", flows.collect::<PyResult<Vec<_>>>()?)?;
        dict.set_item("stats", self.stats.to_py(py)?)?;
        Ok(dict.into_any())
    }

    fn from_py(object: &Object<'_>) -> PyResult<Self> {
        let (mut cut, flat) = (Self::default(), |array: Object<'_>| array.call_method0("ravel").map(Bound::unbind));
        cut.objective = get(object, "objective")?;
        cut.source_side = Field::from_py(flat(object.getattr("source_side")?)?.bind(object.py()))?;
        for flows in object.getattr("flows")?.try_iter()? {
            cut.flows.push(Field::from_py(flat(flows?)?.bind(object.py()))?);
        }
        Ok(cut)
    }
}

/// One number stands for all cells.
fn weights<T: Scalar>(given: &Object<'_>) -> PyResult<Weights<T>> {
    let each = Vec::<T>::from_py(given)?;
    Ok(if let [same] = each[..] { Weights::Same(same) } else { Weights::Each(each) })
}

fn grid<T: Scalar>(problem: &Object<'_>) -> PyResult<Grid<T>> {
    let mut grid =
        Grid::new(&get::<Vec<usize>>(problem, "shape")?, get(problem, "_terminals")?).map_err(value_error)?;
    for direction in problem.getattr("_directions")?.try_iter()? {
        let (offset, forward, backward): (Vec<isize>, Object<'_>, Option<Object<'_>>) = direction?.extract()?;
        grid = match backward {
            Some(backward) => grid.link_unevenly(&offset, weights(&forward)?, weights(&backward)?),
            None => grid.link(&offset, weights(&forward)?),
        }
        .map_err(value_error)?;
    }
    maybe(problem, "_mask")?.into_iter().try_fold(grid, Grid::mask).map_err(value_error)
}

fn is_grid(problem: &Object<'_>) -> PyResult<bool> {
    problem.hasattr("_directions")
}

fn between<'a, T: Scalar>(problem: &Object<'_>, graph: &'a WeightedGraph<T>) -> PyResult<maxflow::Problem<'a, T>> {
    Ok(maxflow::Problem::between(graph, &get::<Vec<usize>>(problem, "sources")?, &get::<Vec<usize>>(problem, "sinks")?))
}

fn solver(request: &Request<'_>, signals: &Signals) -> PyResult<maxflow::Solver> {
    if request.warm_start.is_some() {
        return Err(value_error("a warm start needs a single solve of listed arcs: use `kept` to solve again"));
    }
    Ok(configured!(maxflow::Solver, request, signals, exact))
}

#[pyfunction]
pub(crate) fn grid_offsets(dimensions: usize, count: usize) -> PyResult<Vec<Vec<isize>>> {
    grid::offsets(dimensions, count).map_err(value_error)
}

#[pyfunction]
pub(crate) fn grid_cut<'py>(problem: &Object<'py>, request: Request<'py>) -> PyResult<Reply<'py>> {
    fn run<'py, T: Scalar>(problem: &Object<'py>, request: &Request<'py>) -> PyResult<Reply<'py>> {
        let (py, grid, signals) = (problem.py(), grid::<T>(problem)?, request.signals());
        verify_if_asked!(request, "solution" => |answer: GridCut<T>| answer.verify(&grid));
        let solver = solver(request, &signals)?;
        cut_reply!(py, signals.run(py, || solver.solve_grid(&grid))?)
    }
    typed!(problem, [], run(problem, &request))
}

/// Each node's first place among the values.
#[pyfunction]
pub(crate) fn nested_cuts<'py>(
    problem: &Object<'py>,
    request: Request<'py>,
    lists: [Object<'py>; 2],
) -> PyResult<Reply<'py>> {
    fn run<'py, T: Scalar>(
        problem: &Object<'py>,
        request: &Request<'py>,
        [slopes, values]: &[Object<'py>; 2],
    ) -> PyResult<Reply<'py>> {
        let (py, signals) = (problem.py(), request.signals());
        let (solver, slopes, values) =
            (solver(request, &signals)?, Vec::<T>::from_py(slopes)?, Vec::<T>::from_py(values)?);
        let result = if is_grid(problem)? {
            let grid = grid(problem)?;
            signals.run(py, || solver.nested_grid_cuts(&grid, &slopes, &values))
        } else {
            let graph = weighted(problem, "capacities")?;
            let problem = between(problem, &graph)?;
            signals.run(py, || solver.nested_cuts(&problem, &slopes, &values))
        };
        cut_reply!(py, result?.map(|cuts| cuts.first))
    }
    typed!(problem, [], run(problem, &request, &lists))
}

#[pyfunction]
pub(crate) fn expand_labels<'py>(
    problem: &Object<'py>,
    request: Request<'py>,
    lists: [Object<'py>; 2],
) -> PyResult<Reply<'py>> {
    fn run<'py, T: Scalar>(
        problem: &Object<'py>,
        request: &Request<'py>,
        [costs, metric]: &[Object<'py>; 2],
    ) -> PyResult<Reply<'py>> {
        let (py, signals) = (problem.py(), request.signals());
        let (solver, costs, metric) =
            (solver(request, &signals)?, Vec::<T>::from_py(costs)?, Vec::<T>::from_py(metric)?);
        let expand =
            |neighbours: Neighbours<'_, T>| signals.run(py, || solver.expand_labels(neighbours, &costs, &metric));
        let result = match is_grid(problem)? {
            true => expand(Neighbours::Grid(&grid(problem)?)),
            false => expand(Neighbours::Graph(&weighted(problem, "capacities")?)),
        };
        cut_reply!(py, result?)
    }
    typed!(problem, [], run(problem, &request, &lists))
}

/// A kept graph or grid of any number type.
trait AnyKept: Send {
    /// Sets the capacities of arcs, the terminal weights of cells, or their weights in a direction.
    fn set(&mut self, direction: Option<usize>, places: &[i64], values: &Object<'_>) -> PyResult<()>;
    fn objective<'py>(&mut self, py: Python<'py>, signals: &Signals) -> PyResult<Reply<'py>>;
    fn source_side<'py>(&mut self, py: Python<'py>, signals: &Signals) -> PyResult<Reply<'py>>;
    fn result<'py>(&mut self, py: Python<'py>, signals: &Signals) -> PyResult<Reply<'py>>;
    fn use_options(&mut self, solver: &maxflow::Solver);
}

fn set_each<V>(
    places: &[i64],
    values: Vec<V>,
    mut set: impl FnMut(usize, V) -> Result<(), InputError>,
) -> PyResult<()> {
    places.iter().zip(values).try_for_each(|(&place, value)| set(place as usize, value)).map_err(value_error)
}

impl<T: Scalar> AnyKept for Kept<T> {
    fn set(&mut self, _: Option<usize>, arcs: &[i64], limits: &Object<'_>) -> PyResult<()> {
        let (values, infinite): (Vec<T>, Vec<bool>) = (get(limits, "values")?, get(limits, "infinite")?);
        let capacities = values.into_iter().zip(infinite).map(|(value, infinite)| (!infinite).then_some(value));
        set_each(arcs, capacities.collect(), |arc, capacity| self.set_capacity(arc, capacity))
    }

    fn objective<'py>(&mut self, py: Python<'py>, signals: &Signals) -> PyResult<Reply<'py>> {
        cut_reply!(py, signals.run(py, || self.solve())?)
    }

    fn source_side<'py>(&mut self, py: Python<'py>, signals: &Signals) -> PyResult<Reply<'py>> {
        cut_reply!(py, signals.run(py, || Self::source_side(self))?)
    }

    fn result<'py>(&mut self, py: Python<'py>, signals: &Signals) -> PyResult<Reply<'py>> {
        cut_reply!(py, signals.run(py, || self.solution())?)
    }

    fn use_options(&mut self, solver: &maxflow::Solver) {
        Self::use_options(self, solver);
    }
}

impl<T: Scalar> AnyKept for KeptGrid<T> {
    fn set(&mut self, direction: Option<usize>, cells: &[i64], weights: &Object<'_>) -> PyResult<()> {
        set_each(cells, Vec::<T>::from_py(weights)?, |cell, weight| match direction {
            Some(direction) => self.set_weight(direction, cell, weight),
            None => self.set_terminal(cell, weight),
        })
    }

    fn objective<'py>(&mut self, py: Python<'py>, signals: &Signals) -> PyResult<Reply<'py>> {
        cut_reply!(py, signals.run(py, || self.solve())?)
    }

    fn source_side<'py>(&mut self, py: Python<'py>, signals: &Signals) -> PyResult<Reply<'py>> {
        cut_reply!(py, signals.run(py, || Self::source_side(self))?)
    }

    fn result<'py>(&mut self, py: Python<'py>, signals: &Signals) -> PyResult<Reply<'py>> {
        cut_reply!(py, signals.run(py, || self.cut())?)
    }

    fn use_options(&mut self, solver: &maxflow::Solver) {
        Self::use_options(self, solver);
    }
}

/// Python's borrow check admits one call at a time, so the lock is never taken: it only makes the class shareable.
#[pyclass]
pub(crate) struct KeptCut(Mutex<Box<dyn AnyKept>>);

impl KeptCut {
    fn inner(&mut self) -> &mut dyn AnyKept {
        &mut **self.0.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    /// Each solve has signals of its own, so that one Ctrl-C does not stop all later ones.
    fn prepared(&mut self, request: &Request<'_>) -> PyResult<(&mut dyn AnyKept, Signals)> {
        let signals = request.signals();
        self.inner().use_options(&solver(request, &signals)?);
        Ok((self.inner(), signals))
    }
}

#[pymethods]
impl KeptCut {
    #[new]
    fn new(problem: &Object<'_>) -> PyResult<Self> {
        fn keep<T: Scalar>(problem: &Object<'_>) -> PyResult<Box<dyn AnyKept>> {
            if is_grid(problem)? {
                return Ok(Box::new(maxflow::Solver::new().keep_grid(grid::<T>(problem)?)));
            }
            let graph = weighted::<T>(problem, "capacities")?;
            Ok(Box::new(maxflow::Solver::new().keep(&between(problem, &graph)?).map_err(value_error)?))
        }
        Ok(Self(Mutex::new(typed!(problem, [], keep(problem))?)))
    }

    fn set(&mut self, direction: Option<usize>, places: &Object<'_>, values: &Object<'_>) -> PyResult<()> {
        self.inner().set(direction, &Vec::from_py(places)?, values)
    }

    fn objective<'py>(&mut self, py: Python<'py>, request: Request<'py>) -> PyResult<Reply<'py>> {
        self.prepared(&request).and_then(|(kept, signals)| kept.objective(py, &signals))
    }

    fn source_side<'py>(&mut self, py: Python<'py>, request: Request<'py>) -> PyResult<Reply<'py>> {
        self.prepared(&request).and_then(|(kept, signals)| kept.source_side(py, &signals))
    }

    fn result<'py>(&mut self, py: Python<'py>, request: Request<'py>) -> PyResult<Reply<'py>> {
        self.prepared(&request).and_then(|(kept, signals)| kept.result(py, &signals))
    }
}
