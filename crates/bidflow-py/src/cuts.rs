//! Cuts on grids, kept solvers, nested cuts and labels.

use std::sync::{Mutex, PoisonError};

use bidflow::InputError;
use bidflow::maxflow::grid::{self, Grid, GridCut, KeptGrid, Weights};
use bidflow::maxflow::{self, Kept, Neighbours};
use pyo3::prelude::*;

use crate::convert::{Field, Given, List, Object, Scalar, typed, value_error};
use crate::graphs::{Limits, Terminals, capacities};
use crate::outcome::{reply, verify_if_asked};
use crate::request::{Request, configured};
use crate::signals::Signals;

/// One number stands for all cells.
fn weights<T: Scalar>(List(each): List<T>) -> Weights<T> {
    if let [same] = each[..] { Weights::Same(same) } else { Weights::Each(each) }
}

/// The weights towards the neighbours at an offset, and those back if they differ.
#[derive(FromPyObject)]
struct Direction<T: Scalar> {
    offset: Vec<isize>,
    forward: List<T>,
    backward: Option<List<T>>,
}

/// The package's `GridCut`.
#[derive(FromPyObject)]
struct Cells<T: Scalar> {
    shape: Vec<usize>,
    #[pyo3(attribute("_terminals"))]
    terminals: List<T>,
    #[pyo3(attribute("_directions"))]
    directions: Vec<Direction<T>>,
    #[pyo3(attribute("_mask"))]
    mask: Option<List<bool>>,
}

fn grid<T: Given>(problem: &Object<'_>) -> PyResult<Grid<T>> {
    let cells: Cells<T> = problem.extract()?;
    let mut grid = Grid::new(&cells.shape, cells.terminals.0).map_err(value_error)?;
    for Direction { offset, forward, backward } in cells.directions {
        grid = match backward {
            Some(backward) => grid.link_unevenly(&offset, weights(forward), weights(backward)),
            None => grid.link(&offset, weights(forward)),
        }
        .map_err(value_error)?;
    }
    cells.mask.into_iter().try_fold(grid, |grid, mask| grid.mask(mask.0)).map_err(value_error)
}

fn is_grid(problem: &Object<'_>) -> PyResult<bool> {
    problem.hasattr("_directions")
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
pub(crate) fn grid_cut<'py>(problem: &Object<'py>, request: Request<'py>) -> PyResult<Object<'py>> {
    fn run<'py, T: Given>(problem: &Object<'py>, request: &Request<'py>) -> PyResult<Object<'py>> {
        let (py, grid, signals) = (problem.py(), grid::<T>(problem)?, request.signals());
        verify_if_asked!(request, &grid, Solved: GridCut<T>);
        let solver = solver(request, &signals)?;
        reply(py, signals.run(py, || solver.solve_grid(&grid))?)
    }
    typed!(problem, run(problem, &request))
}

/// Each node's first place among the values.
#[pyfunction]
pub(crate) fn nested_cuts<'py>(
    problem: &Object<'py>,
    request: Request<'py>,
    lists: [Object<'py>; 2],
) -> PyResult<Object<'py>> {
    fn run<'py, T: Given>(
        problem: &Object<'py>,
        request: &Request<'py>,
        [slopes, values]: &[Object<'py>; 2],
    ) -> PyResult<Object<'py>> {
        let (py, signals) = (problem.py(), request.signals());
        let (solver, slopes, values) =
            (solver(request, &signals)?, Vec::<T>::from_py(slopes)?, Vec::<T>::from_py(values)?);
        let result = if is_grid(problem)? {
            let grid = grid(problem)?;
            signals.run(py, || solver.nested_grid_cuts(&grid, &slopes, &values))
        } else {
            let graph = capacities(problem)?;
            let problem = problem.extract::<Terminals>()?.of(&graph);
            signals.run(py, || solver.nested_cuts(&problem, &slopes, &values))
        };
        reply(py, result?.map(|cuts| cuts.first))
    }
    typed!(problem, run(problem, &request, &lists))
}

#[pyfunction]
pub(crate) fn expand_labels<'py>(
    problem: &Object<'py>,
    request: Request<'py>,
    lists: [Object<'py>; 2],
) -> PyResult<Object<'py>> {
    fn run<'py, T: Given>(
        problem: &Object<'py>,
        request: &Request<'py>,
        [costs, metric]: &[Object<'py>; 2],
    ) -> PyResult<Object<'py>> {
        let (py, signals) = (problem.py(), request.signals());
        let (solver, costs, metric) =
            (solver(request, &signals)?, Vec::<T>::from_py(costs)?, Vec::<T>::from_py(metric)?);
        let expand =
            |neighbours: Neighbours<'_, T>| signals.run(py, || solver.expand_labels(neighbours, &costs, &metric));
        let result = match is_grid(problem)? {
            true => expand(Neighbours::Grid(&grid(problem)?)),
            false => expand(Neighbours::Graph(&capacities(problem)?)),
        };
        reply(py, result?)
    }
    typed!(problem, run(problem, &request, &lists))
}

/// A kept graph or grid of any number type.
trait AnyKept: Send {
    /// Sets the capacities of arcs, the terminal weights of cells, or their weights in a direction.
    fn set(&mut self, direction: Option<usize>, places: &[i64], values: &Object<'_>) -> PyResult<()>;
    fn objective<'py>(&mut self, py: Python<'py>, signals: &Signals) -> PyResult<Object<'py>>;
    fn source_side<'py>(&mut self, py: Python<'py>, signals: &Signals) -> PyResult<Object<'py>>;
    fn result<'py>(&mut self, py: Python<'py>, signals: &Signals) -> PyResult<Object<'py>>;
    fn use_options(&mut self, solver: &maxflow::Solver);
}

fn set_each<V>(
    places: &[i64],
    values: Vec<V>,
    mut set: impl FnMut(usize, V) -> Result<(), InputError>,
) -> PyResult<()> {
    places.iter().zip(values).try_for_each(|(&place, value)| set(place as usize, value)).map_err(value_error)
}

impl<T: Given> AnyKept for Kept<T> {
    fn set(&mut self, _: Option<usize>, arcs: &[i64], limits: &Object<'_>) -> PyResult<()> {
        let capacities = limits.extract::<Limits<'_, T>>()?.iter().collect();
        set_each(arcs, capacities, |arc, capacity| self.set_capacity(arc, capacity))
    }

    fn objective<'py>(&mut self, py: Python<'py>, signals: &Signals) -> PyResult<Object<'py>> {
        reply(py, signals.run(py, || self.solve())?)
    }

    fn source_side<'py>(&mut self, py: Python<'py>, signals: &Signals) -> PyResult<Object<'py>> {
        reply(py, signals.run(py, || Self::source_side(self))?)
    }

    fn result<'py>(&mut self, py: Python<'py>, signals: &Signals) -> PyResult<Object<'py>> {
        reply(py, signals.run(py, || self.solution())?)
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

    fn objective<'py>(&mut self, py: Python<'py>, signals: &Signals) -> PyResult<Object<'py>> {
        reply(py, signals.run(py, || self.solve())?)
    }

    fn source_side<'py>(&mut self, py: Python<'py>, signals: &Signals) -> PyResult<Object<'py>> {
        reply(py, signals.run(py, || Self::source_side(self))?)
    }

    fn result<'py>(&mut self, py: Python<'py>, signals: &Signals) -> PyResult<Object<'py>> {
        reply(py, signals.run(py, || self.cut())?)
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
        fn keep<T: Given>(problem: &Object<'_>) -> PyResult<Box<dyn AnyKept>> {
            if is_grid(problem)? {
                return Ok(Box::new(maxflow::Solver::new().keep_grid(grid::<T>(problem)?)));
            }
            let graph = capacities::<T>(problem)?;
            Ok(Box::new(maxflow::Solver::new().keep(&problem.extract::<Terminals>()?.of(&graph)).map_err(value_error)?))
        }
        Ok(Self(Mutex::new(typed!(problem, keep(problem))?)))
    }

    fn set(&mut self, direction: Option<usize>, places: &Object<'_>, values: &Object<'_>) -> PyResult<()> {
        self.inner().set(direction, &Vec::from_py(places)?, values)
    }

    fn objective<'py>(&mut self, py: Python<'py>, request: Request<'py>) -> PyResult<Object<'py>> {
        self.prepared(&request).and_then(|(kept, signals)| kept.objective(py, &signals))
    }

    fn source_side<'py>(&mut self, py: Python<'py>, request: Request<'py>) -> PyResult<Object<'py>> {
        self.prepared(&request).and_then(|(kept, signals)| kept.source_side(py, &signals))
    }

    fn result<'py>(&mut self, py: Python<'py>, request: Request<'py>) -> PyResult<Object<'py>> {
        self.prepared(&request).and_then(|(kept, signals)| kept.result(py, &signals))
    }
}
