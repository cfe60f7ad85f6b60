//! A grid that is cut again after changes.

use bidflow_graph::{InputError, Number};
use bidflow_internal::Monitor;
use bidflow_price::Stats;

use super::lattice::Layout;
use super::problem::{check_terminal, check_weight};
use super::solve::{Scale, greatest_weight, report, source_side};
use super::{Grid, GridCut, Weights};
use crate::cutter::Cutter;
use crate::options::Options;
use crate::precision::KEPT_HEADROOM;
use crate::precision::WIDE_BITS;
use crate::{Error, Solver};

/// A grid with its flow and its cut, which [`solve`](Self::solve) mends in time that follows the change.
///
/// Floats are rounded to about 2⁻⁸⁰ of the greatest weight between neighbours.
///
/// ```
/// use bidflow_maxflow::Solver;
/// use bidflow_maxflow::grid::Grid;
///
/// let mut line = Solver::new().keep_grid(Grid::<i64>::new(&[4], vec![9, 0, 0, -9])?.link(&[1], vec![3, 2, 3, 0])?);
/// assert_eq!(line.solve()?, 2);
/// line.set_terminal(2, 9)?;
/// assert_eq!((line.solve()?, line.source_side()?), (3, vec![true, true, true, false]));
/// # Ok::<(), bidflow_maxflow::Error>(())
/// ```
pub struct KeptGrid<T> {
    options: Options,
    grid: Grid<T>,
    layout: Layout,
    /// `None` until the first solve, and after a weight has outgrown the scale.
    state: Option<State>,
    stats: Stats,
}

struct State {
    scale: Scale,
    cutter: Box<dyn Cutter>,
    offered: i128,
}

impl<T: Number> std::fmt::Debug for KeptGrid<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("KeptGrid").field("grid", &self.grid).finish_non_exhaustive()
    }
}

impl<T: Number> KeptGrid<T> {
    pub(crate) fn new(options: Options, grid: Grid<T>) -> Self {
        Self { options, layout: Layout::of(&grid), grid, state: None, stats: Stats::default() }
    }

    /// The problem with all changes.
    pub fn grid(&self) -> &Grid<T> {
        &self.grid
    }

    /// Takes another solver's options and limits for the solves to come.
    pub fn use_options(&mut self, solver: &Solver) {
        self.options = solver.options.clone();
    }

    /// What ran in the last solve.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }

    /// Changes a cell's terminal weight.
    ///
    /// # Errors
    /// If there is no such cell, or the weight is NaN.
    pub fn set_terminal(&mut self, cell: usize, weight: T) -> Result<(), InputError> {
        InputError::check_index("cell", cell, self.grid.terminals.len())?;
        check_terminal(cell, weight)?;
        let old = std::mem::replace(&mut self.grid.terminals[cell], weight);
        if let Some(State { scale, cutter, offered }) = self.state.as_mut().filter(|_| self.grid.has(cell)) {
            let [old, new] = [old, weight].map(|weight| scale.steps::<T>(weight.total()));
            cutter.add_surplus(self.layout.border + cell, new - old);
            *offered += new.max(0) - old.max(0);
        }
        Ok(())
    }

    /// Changes the capacity from a cell to its neighbour in a direction, and back unless that has its own.
    ///
    /// # Errors
    /// If there is no such direction or cell, or the weight is negative or not finite.
    pub fn set_weight(&mut self, direction: usize, cell: usize, weight: T) -> Result<(), InputError> {
        let cells = self.grid.terminals.len();
        InputError::check_index("direction", direction, self.grid.directions.len())?;
        InputError::check_index("cell", cell, cells)?;
        check_weight(cell, weight)?;
        let given = &mut self.grid.directions[direction];
        let (old, is_even) = (given.forward.at(cell), given.backward.is_none());
        if let Weights::Same(same) = given.forward {
            given.forward = Weights::Each(vec![same; cells]);
        }
        if let Weights::Each(each) = &mut given.forward {
            each[cell] = weight;
        }
        self.state.take_if(|state| weight.real() > state.scale.most_weight);
        if let (Some(State { scale, cutter, .. }), Some(neighbour)) =
            (&mut self.state, self.grid.neighbour(direction, cell))
        {
            let change = scale.steps::<T>(weight.total()) - scale.steps::<T>(old.total());
            let arcs = [self.layout.arc(cell, direction, false), self.layout.arc(neighbour, direction, true)];
            arcs[..1 + usize::from(is_even)].iter().for_each(|&(tail, place)| cutter.add_capacity(tail, place, change));
        }
        Ok(())
    }

    /// Makes the cut a least one, and returns its capacity.
    ///
    /// # Errors
    /// [`Error::Stopped`] at a limit, after which another call goes on. [`Error::Overflow`] if floats cannot hold the weights.
    pub fn solve(&mut self) -> Result<T::Total, Error> {
        let mut monitor = self.options.cut_monitor()?;
        let state = match self.state.take() {
            Some(state) => state,
            None => {
                let scale = Scale::new(&self.grid, KEPT_HEADROOM * greatest_weight(&self.grid), WIDE_BITS)?;
                State { scale, cutter: scale.cutter(&self.grid, &mut monitor)?, offered: scale.offered(&self.grid) }
            }
        };
        let state = self.state.insert(state);
        state.cutter.solve(&self.options, &mut monitor)?;
        self.stats = monitor.stats;
        Ok(state.scale.grid.total::<T>(state.offered - state.cutter.stranded()))
    }

    /// Solves, and says whether each cell is on the source's side.
    ///
    /// # Errors
    /// Those of [`solve`](Self::solve).
    pub fn source_side(&mut self) -> Result<Vec<bool>, Error> {
        self.solved(|grid, state| Ok(source_side(grid, &*state.cutter)))
    }

    /// Solves, and gives the cut with its proof, which takes a pass over the grid.
    ///
    /// # Errors
    /// Those of [`solve`](Self::solve).
    pub fn cut(&mut self) -> Result<GridCut<T>, Error> {
        let cut =
            self.solved(|grid, state| Ok(report(grid, state.scale, &*state.cutter, &mut Monitor::unlimited())?))?;
        Ok(GridCut { stats: self.stats.clone(), ..cut })
    }

    fn solved<R>(&mut self, read: impl FnOnce(&Grid<T>, &State) -> Result<R, Error>) -> Result<R, Error> {
        loop {
            match &self.state {
                Some(state) if state.cutter.is_solved() => return read(&self.grid, state),
                _ => self.solve()?,
            };
        }
    }
}
