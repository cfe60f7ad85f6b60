//! A graph that is cut again after changes.

use bidflow_graph::{InputError, Number, WeightedGraph};
use bidflow_internal::grid::Grid;
use bidflow_internal::{Monitor, NONE};
use bidflow_price::Stats;

use crate::cutter::{Cutter, cutter};
use crate::nested::{self, NestedCuts, Parameter};
use crate::network::Amount;
use crate::options::Options;
use crate::precision::KEPT_HEADROOM;
use crate::precision::{self, WIDE_BITS};
use crate::problem::Role;
use crate::residual::Residual;
use crate::{Error, Problem, Solution, Solver};

/// A graph with its flow and its cut, which [`solve`](Self::solve) mends in time that follows the change.
///
/// Floats are rounded to about 2⁻⁸⁰ of the sum of the finite capacities.
///
/// ```
/// use bidflow_maxflow::{Problem, Solver, WeightedGraph};
///
/// let links = WeightedGraph::<i64>::from_arcs(3, [(0, 1, 9), (1, 2, 4)])?;
/// let mut kept = Solver::new().keep(&Problem::new(&links, 0, 2))?;
/// assert_eq!(kept.solve()?, 4);
/// kept.set_capacity(1, 20)?;
/// assert_eq!((kept.solve()?, kept.source_side()?), (9, vec![true, false, false]));
/// # Ok::<(), bidflow_maxflow::Error>(())
/// ```
pub struct Kept<T> {
    options: Options,
    graph: WeightedGraph<T>,
    terminals: [Vec<usize>; 2],
    roles: Vec<Role>,
    /// `None` until the first solve, and after the capacities have outgrown the scale.
    folded: Option<Folded>,
    stats: Stats,
}

impl<T: Number> std::fmt::Debug for Kept<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Kept").field("problem", &self.problem()).finish_non_exhaustive()
    }
}

impl<T: Number> Kept<T> {
    pub(crate) fn new(options: Options, problem: &Problem<'_, T>) -> Result<Self, InputError> {
        let (graph, terminals) = (problem.graph.clone(), [problem.sources.clone(), problem.sinks.clone()]);
        Ok(Self { options, graph, terminals, roles: problem.roles()?, folded: None, stats: Stats::default() })
    }

    /// The problem with all changes.
    pub fn problem(&self) -> Problem<'_, T> {
        Problem::between(&self.graph, &self.terminals[0], &self.terminals[1])
    }

    /// Takes another solver's options and limits for the solves to come.
    pub fn use_options(&mut self, solver: &Solver) {
        self.options = solver.options.clone();
    }

    /// What ran in the last solve.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }

    /// Changes an arc's capacity; `None` is unlimited. A node's terminal weights are those of its arcs from a source and to
    /// a sink.
    ///
    /// # Errors
    /// If there is no such arc, or the capacity is negative or NaN.
    pub fn set_capacity(&mut self, arc: usize, capacity: impl Into<Option<T>>) -> Result<(), InputError> {
        let capacity = capacity.into();
        InputError::check_index("arc", arc, self.graph.graph().arc_count())?;
        if let Some(value) = capacity.map(T::real).filter(|&value| value < 0.0) {
            return Err(InputError::Value {
                what: "the capacity of arc",
                index: arc,
                value,
                rule: "it must not be negative",
            });
        }
        let old = self.graph.weight(arc);
        self.graph.set_weight(arc, capacity)?;
        let (new, finite) = (self.graph.weight(arc), |capacity: Option<T>| capacity.map_or(0.0, T::real));
        self.folded.take_if(|folded| {
            folded.spare -= finite(new) - finite(old);
            folded.spare < 0.0
        });
        if let Some(folded) = &mut self.folded {
            let (tail, head) = self.graph.graph().ends(arc);
            folded.add(
                arc,
                [(tail, self.roles[tail]), (head, self.roles[head])],
                folded.steps(new) - folded.steps(old),
            );
        }
        Ok(())
    }

    /// Makes the cut a least one, and returns its capacity.
    ///
    /// # Errors
    /// [`Error::Unbounded`], with its proof. [`Error::Stopped`] at a limit, after which another call goes on.
    /// [`Error::Overflow`] if the capacities add up to more than floats hold.
    pub fn solve(&mut self) -> Result<T::Total, Error> {
        let mut monitor = self.options.cut_monitor()?;
        let folded = self.folded.take().map_or_else(|| Folded::new(&self.graph, &self.roles, 0.0, &mut monitor), Ok)?;
        let folded = self.folded.insert(folded);
        folded.cutter.solve(&self.options, &mut monitor)?;
        self.stats = monitor.stats;
        match folded.offered - folded.cutter.stranded() {
            value if value < folded.ceiling => Ok(folded.grid.total::<T>(value)),
            _ => precision::solve(&self.options, &self.problem(), &mut Monitor::unlimited()).map(|cold| cold.objective),
        }
    }

    /// Solves, and says whether each node is on the sources' side.
    ///
    /// # Errors
    /// Those of [`solve`](Self::solve).
    pub fn source_side(&mut self) -> Result<Vec<bool>, Error> {
        let stats = self.folded.as_ref().is_some_and(|folded| folded.cutter.is_solved()).then(|| self.stats.clone());
        self.solve()?;
        self.stats = stats.unwrap_or(std::mem::take(&mut self.stats));
        let sides = self.folded.iter().flat_map(|folded| folded.cutter.source_side());
        Ok(sides.zip(&self.roles).map(|(&side, &role)| role == Role::Source || (role == Role::Inner && side)).collect())
    }

    /// Solves, and gives the cut with a flow that proves it. That flow is found anew.
    ///
    /// # Errors
    /// Those of [`solve`](Self::solve).
    pub fn solution(&mut self) -> Result<Solution<T>, Error> {
        let (source_side, options) = (self.source_side()?, Options { cut_only: false, ..self.options.clone() });
        let cold = precision::solve(&options, &self.problem(), &mut options.monitor()?)?;
        Ok(Solution { source_side, stats: self.stats.clone(), ..cold })
    }
}

/// The graph with its terminals folded into surpluses and deficits, in whole steps.
struct Folded {
    grid: Grid,
    /// The capacity of an unlimited arc, and how much the finite ones may still grow before they add up to half of it.
    ceiling: i128,
    spare: f64,
    cutter: Box<dyn Cutter>,
    places: Vec<u32>,
    /// The capacity of the arcs from the sources. Less what is stranded, it is the value of the flow.
    offered: i128,
}

impl Folded {
    /// Leaves room for `more` capacity.
    fn new<T: Number>(
        graph: &WeightedGraph<T>,
        roles: &[Role],
        more: f64,
        monitor: &mut Monitor,
    ) -> Result<Self, Error> {
        let arcs = graph.graph().arc_count();
        let total = more + graph.finite_weights().iter().map(|capacity| capacity.real()).sum::<f64>();
        let most = Some(KEPT_HEADROOM * total).filter(|most| most.is_finite()).ok_or(Error::Overflow)?;
        let grid = Grid::for_data::<T>(most, WIDE_BITS);
        let ceiling = grid.steps(most) as i128 + 1;
        let load = ceiling.checked_mul(2 * arcs as i128 + 2).ok_or(Error::Overflow)?;
        let steps = |arc: usize| graph.weight(arc).map_or(ceiling, |capacity| grid.snap(capacity));
        let build = if load <= i64::MAX.into() { inner_arcs::<T, i64> } else { inner_arcs::<T, i128> };
        let (cutter, places) = build(graph, roles, &steps, monitor)?;
        let mut folded = Self { grid, ceiling, spare: most / 2.0 - total, cutter, places, offered: 0 };
        for arc in (0..arcs).filter(|&arc| {
            [graph.graph().tails()[arc], graph.graph().heads()[arc]]
                .iter()
                .any(|&end| roles[end as usize] != Role::Inner)
        }) {
            let (tail, head) = graph.graph().ends(arc);
            folded.add(arc, [(tail, roles[tail]), (head, roles[head])], steps(arc));
        }
        Ok(folded)
    }

    fn steps<T: Number>(&self, capacity: Option<T>) -> i128 {
        capacity.map_or(self.ceiling, |capacity| self.grid.snap(capacity))
    }

    fn add(&mut self, arc: usize, ends: [(usize, Role); 2], amount: i128) {
        match ends {
            [(_, Role::Source), (_, Role::Sink)] => self.offered += amount,
            [(_, Role::Source), (head, Role::Inner)] => {
                self.offered += amount;
                self.cutter.add_surplus(head, amount);
            }
            [(tail, Role::Inner), (_, Role::Sink)] => self.cutter.add_surplus(tail, -amount),
            [(tail, _), _] if self.places[arc] != NONE => {
                self.cutter.add_capacity(tail, self.places[arc] as usize, amount)
            }
            _ => {}
        }
    }
}

/// The arcs between inner nodes, and the place of each.
fn inner_arcs<T: Number, F: Amount>(
    graph: &WeightedGraph<T>,
    roles: &[Role],
    steps: &(dyn Fn(usize) -> i128 + Sync),
    monitor: &mut Monitor,
) -> Result<(Box<dyn Cutter>, Vec<u32>), Error> {
    let (is_inner, capacity) = (|node: usize| roles[node] == Role::Inner, |arc: usize| F::from_whole(steps(arc)));
    let residual = Residual::new(graph.graph(), is_inner, capacity, vec![F::zero(); roles.len()], monitor)?
        .ok_or(Error::Overflow)?;
    let places = residual.places_of_arcs(graph.graph().arc_count());
    Ok((cutter(residual), places))
}

pub(crate) fn nest<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    parameter: Parameter<'_, T>,
    monitor: &mut Monitor,
) -> Result<NestedCuts, Error> {
    let roles = problem.roles()?;
    parameter.check(roles.len())?;
    precision::check_bounded(problem, &roles)?;
    let Folded { grid, mut cutter, .. } = Folded::new(problem.graph, &roles, parameter.total(), monitor)?;
    let mut cuts = nested::find(&mut *cutter, 0, parameter, &|_, added| grid.snap_total::<T>(added), options, monitor)?;
    problem.sources.iter().for_each(|&source| cuts.first[source] = 0);
    problem.sinks.iter().for_each(|&sink| cuts.first[sink] = parameter.values.len());
    Ok(cuts)
}
