//! The two stages of a solve (Bertsekas, *Auction Algorithms for Network Transport*, §4.2.3).
//!
//! The terminals are folded away: arcs from sources give their heads a surplus, and arcs to sinks give their tails a
//! deficit. The first stage routes what surplus it can to the deficits, which finds the cut. The second returns the
//! rest to where it came in.

use bidflow_graph::memory::{collected, filled};
use bidflow_graph::{Number, Total};
use bidflow_internal::Monitor;
use bidflow_internal::grid::Grid;
use bidflow_internal::width::Integer;

use crate::auto::Router;
use crate::options::Options;
use crate::problem::Role;
use crate::residual::{Amount, Residual};
use crate::{Error, Problem, Solution};

pub(crate) struct Task<'a, T> {
    pub(crate) options: &'a Options,
    pub(crate) problem: &'a Problem<'a, T>,
    pub(crate) roles: &'a [Role],
    pub(crate) grid: Grid,
    /// More than the flow's value. Capping capacities at it changes no minimum cut.
    pub(crate) ceiling: i128,
}

impl<T: Number> Task<'_, T> {
    /// Rounded down, so that flows on the grid are feasible.
    #[inline]
    fn capacity<F: Integer>(&self, arc: usize) -> F {
        let steps = |capacity: T| match T::INTEGER {
            true => capacity.total().whole(),
            false => i128::from_real(self.grid.steps(capacity.real()).floor()),
        };
        F::from_whole(self.problem.graph.weight(arc).map_or(self.ceiling, |capacity| steps(capacity).min(self.ceiling)))
    }

    #[inline]
    fn roles_of(&self, arc: usize) -> [(usize, Role); 2] {
        let (tail, head) = self.problem.graph.graph().ends(arc);
        [(tail, self.roles[tail]), (head, self.roles[head])]
    }

    /// The solution, and how much of the cut's capacity the grid has lost. `None` if `F` is too narrow.
    pub(crate) fn run<F: Amount>(&self, monitor: &mut Monitor) -> Result<Option<(Solution<T>, f64)>, Error> {
        let graph = self.problem.graph.graph();
        if self.ceiling > F::MAX.whole() {
            return Ok(None);
        }
        let Some(offered) = self.terminal_capacities::<F>() else { return Ok(None) };
        let inner = |arc: usize| self.roles_of(arc).iter().all(|end| end.1 == Role::Inner);
        let surplus = collected(offered.iter().map(|&[from_sources, to_sinks]| from_sources - to_sinks));
        let Some(mut residual) = Residual::new(graph, inner, |arc| self.capacity::<F>(arc), surplus) else {
            return Ok(None);
        };
        for (arc, &flow) in self.options.start.iter().flat_map(|flows| flows.iter().enumerate()) {
            residual.preload(arc, F::from_real(self.grid.steps(flow)).clamp(F::zero(), self.capacity(arc)));
        }

        let touching = offered.iter().filter(|pair| pair[0] != pair[1]).count();
        let mut router = Router::new(self.options, graph, touching);
        router.route(&mut residual, monitor)?;
        let reaches_sink = residual.reaching_deficits();
        if !self.options.cut_only {
            Self::send_back(
                &mut router,
                &mut residual,
                |node| (!reaches_sink[node]).then_some(offered[node][0]),
                monitor,
            )?;
            // Only a warm start can leave a node short by more than its arcs to the sinks can make up.
            if residual.surplus.iter().zip(&offered).any(|(&surplus, pair)| -surplus > pair[1]) {
                residual.reverse();
                Self::send_back(
                    &mut router,
                    &mut residual,
                    |node| reaches_sink[node].then_some(offered[node][1]),
                    monitor,
                )?;
                residual.reverse();
            }
        }
        let on_source_side =
            |(&role, &reaches): (&Role, &bool)| role == Role::Source || (role == Role::Inner && !reaches);
        self.report(&mut residual, self.roles.iter().zip(&reaches_sink).map(on_source_side).collect()).map(Some)
    }

    /// Each node's capacity from the sources, and to the sinks.
    fn terminal_capacities<F: Amount>(&self) -> Option<Vec<[F; 2]>> {
        let mut offered = filled(self.roles.len(), [F::zero(); 2]);
        for arc in 0..self.problem.graph.graph().arc_count() {
            let sum = match self.roles_of(arc) {
                [(_, Role::Source), (node, Role::Inner)] => &mut offered[node][0],
                [(node, Role::Inner), (_, Role::Sink)] => &mut offered[node][1],
                _ => continue,
            };
            *sum = sum.checked_add(&self.capacity(arc))?;
        }
        Some(offered)
    }

    /// Routes surplus until no node of one side of the cut has more than it can give back.
    fn send_back<F: Amount>(
        router: &mut Router<'_>,
        residual: &mut Residual<F>,
        returnable: impl Fn(usize) -> Option<F>,
        monitor: &mut Monitor,
    ) -> Result<(), Error> {
        let nodes = 0..residual.surplus.len();
        if nodes.clone().all(|node| returnable(node).is_none_or(|most| residual.surplus[node] <= most)) {
            return Ok(());
        }
        let held_back: Vec<F> = nodes.map(|node| returnable(node).unwrap_or(residual.surplus[node])).collect();
        residual.surplus.iter_mut().zip(&held_back).for_each(|(surplus, &held)| *surplus -= held);
        router.route(residual, monitor)?;
        residual.surplus.iter_mut().zip(&held_back).for_each(|(surplus, &held)| *surplus += held);
        Ok(())
    }

    fn report<F: Amount>(
        &self,
        residual: &mut Residual<F>,
        source_side: Vec<bool>,
    ) -> Result<(Solution<T>, f64), Error> {
        let arcs = self.problem.graph.graph().arc_count();
        let (mut flows, mut value, mut capacity_of_cut) = (bidflow_graph::memory::reserved(arcs), 0i128, 0.0);
        let mut lost = 0.0;
        for arc in 0..arcs {
            let (capacity, ends) = (self.capacity::<F>(arc), self.roles_of(arc));
            let flow = match ends {
                [(_, Role::Inner), (_, Role::Inner)] => residual.take_flow(arc, capacity),
                [(_, Role::Source), (node, Role::Inner)] => {
                    let unused = residual.surplus[node].clamp(F::zero(), capacity);
                    residual.surplus[node] -= unused;
                    capacity - unused
                }
                [(node, Role::Inner), (_, Role::Sink)] => {
                    let unused = (-residual.surplus[node]).clamp(F::zero(), capacity);
                    residual.surplus[node] += unused;
                    capacity - unused
                }
                [(_, Role::Source), (_, Role::Sink)] => capacity,
                _ => F::zero(),
            };
            if source_side[ends[0].0] && !source_side[ends[1].0] {
                value += capacity.whole();
                if !T::INTEGER {
                    let exact = self.problem.graph.weight(arc).map_or(f64::INFINITY, T::real);
                    (capacity_of_cut, lost) =
                        (capacity_of_cut + exact, lost + (exact - self.grid.real(capacity.real())));
                }
            }
            flows.push(T::from_total(self.grid.total::<T>(flow.whole())).ok_or(Error::Overflow)?);
        }
        let objective = if T::INTEGER { Total::from_whole(value) } else { Total::from_real(capacity_of_cut) };
        Ok((
            Solution { objective, flows, source_side, cut_only: self.options.cut_only, stats: Default::default() },
            lost,
        ))
    }
}
