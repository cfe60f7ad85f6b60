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
use bidflow_price::Stop;

use crate::dispatch::Router;
use crate::network::{Amount, Network};
use crate::options::Options;
use crate::problem::Role;
use crate::residual::{Carried, Residual};
use crate::upstream::few_upstream;
use crate::{Error, Problem, Solution, plain};

pub(crate) struct Task<'a, T> {
    pub(crate) options: &'a Options,
    pub(crate) problem: &'a Problem<'a, T>,
    pub(crate) roles: &'a [Role],
    /// The arcs from a source or to a sink, whose ends differ in role.
    pub(crate) terminal_arcs: &'a [u32],
    pub(crate) grid: Grid,
    /// More than the flow's value. Capping capacities at it changes no minimum cut.
    pub(crate) ceiling: i128,
}

impl<T: Number> Task<'_, T> {
    /// Rounded down, so that flows on the grid are feasible.
    #[inline]
    fn capacity<F: Integer>(&self, arc: usize) -> F {
        F::from_whole(
            self.problem.graph.weight(arc).map_or(self.ceiling, |capacity| self.grid.snap(capacity).min(self.ceiling)),
        )
    }

    #[inline]
    fn roles_of(&self, arc: usize) -> [(usize, Role); 2] {
        let (tail, head) = self.problem.graph.graph().ends(arc);
        [(tail, self.roles[tail]), (head, self.roles[head])]
    }

    /// The solution, and how much of the cut's capacity the grid has lost. `None` if `F` is too narrow.
    pub(crate) fn run<F: Amount>(&self, monitor: &mut Monitor) -> Result<Option<(Solution<T>, f64)>, Error> {
        monitor.tick(self.terminal_arcs.len())?;
        let Some(offered) = self.terminal_capacities::<F>() else { return Ok(None) };
        let surplus = collected(offered.iter().map(|&[from_sources, to_sinks]| from_sources - to_sinks));
        let wanted = self.wanted_nodes(&surplus, monitor)?;
        let Some(mut residual) = Residual::new(
            self.problem.graph.graph(),
            |node| wanted[node],
            |arc| self.capacity::<F>(arc),
            surplus,
            monitor,
        )?
        else {
            return Ok(None);
        };
        let mut router = Router::new(self.options, &residual);
        let cut = if self.options.is_plain() {
            let flows = self.plain_flows(monitor)?;
            residual.preload(|arc, _| F::from_whole(flows[arc]), monitor)?;
            None
        } else {
            self.load_start(&mut residual, monitor)?;
            router.find_cut(&mut residual, |node| offered[node][0], monitor)?
        };
        let mut reaches_sink = cut.map_or_else(|| residual.reaching_deficits(monitor), Ok)?;
        // A method may put a node without arcs on either side, but those whose arcs were left out belong to the sources.
        reaches_sink.iter_mut().zip(&wanted).for_each(|(reaches, &is_wanted)| *reaches &= is_wanted);
        if !self.options.cut_only {
            Self::send_back(
                &mut router,
                &mut residual,
                |node| (!reaches_sink[node]).then_some(offered[node][0]),
                monitor,
            )?;
            // Only a warm start can leave a node short by more than its arcs to the sinks can make up.
            if residual.surplus.iter().zip(&offered).any(|(&surplus, pair)| -surplus > pair[1]) {
                residual.reverse(|()| ());
                Self::send_back(
                    &mut router,
                    &mut residual,
                    |node| reaches_sink[node].then_some(offered[node][1]),
                    monitor,
                )?;
                residual.reverse(|()| ());
            }
        }
        let on_source_side =
            |(&role, &reaches): (&Role, &bool)| role == Role::Source || (role == Role::Inner && !reaches);
        self.report(&mut residual, self.roles.iter().zip(&reaches_sink).map(on_source_side).collect(), monitor)
            .map(Some)
    }

    /// The nodes whose arcs to each other the residual graph needs.
    fn wanted_nodes<F: Amount>(&self, surplus: &[F], monitor: &mut Monitor) -> Result<Vec<bool>, Stop> {
        let upstream = if self.options.is_plain() {
            None
        } else {
            few_upstream(self.problem.graph.graph(), self.roles, surplus.iter().map(F::is_negative).collect(), monitor)?
        };
        Ok(upstream.unwrap_or_else(|| self.roles.iter().map(|&role| role == Role::Inner).collect()))
    }

    fn plain_flows(&self, monitor: &mut Monitor) -> Result<Vec<i128>, Stop> {
        monitor.trace.per_amount = self.grid.step().recip();
        plain::flows(self.problem.graph.graph(), self.roles, &|arc| self.capacity(arc), self.options, monitor)
    }

    fn load_start<F: Amount>(&self, residual: &mut Residual<F>, monitor: &mut Monitor) -> Result<(), Stop> {
        let Some(flows) = &self.options.start else { return Ok(()) };
        let start = |arc: usize, capacity: F| {
            flows.get(arc).map_or(F::zero(), |&flow| F::from_whole(self.grid.snap(flow).clamp(0, capacity.whole())))
        };
        residual.preload(start, monitor)
    }

    /// Each node's capacity from the sources, and to the sinks.
    fn terminal_capacities<F: Amount>(&self) -> Option<Vec<[F; 2]>> {
        let mut offered = filled(self.roles.len(), [F::zero(); 2]);
        for arc in self.terminal_arcs.iter().map(|&arc| arc as usize) {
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
        monitor: &mut Monitor,
    ) -> Result<(Solution<T>, f64), Error> {
        // Most flows are zero, and their pages are never touched.
        let mut flows = vec![T::zero(); self.problem.graph.graph().arc_count()];
        let (mut value, mut capacity_of_cut, mut lost, mut fits) = (0i128, 0.0, 0.0, true);
        let mut record = |Carried { arc, ends: [tail, head], capacity, flow }: Carried<F>| {
            let given = || self.problem.graph.weight(arc);
            if flow == capacity && source_side[tail] && !source_side[head] {
                value += capacity.whole();
                if !T::INTEGER {
                    let exact = given().map_or(f64::INFINITY, T::real);
                    (capacity_of_cut, lost) =
                        (capacity_of_cut + exact, lost + (exact - self.grid.real(capacity.real())));
                }
            }
            if !flow.is_zero() {
                let found = T::from_total(self.grid.total::<T>(flow.whole()));
                fits &= found.is_some();
                // A decimal can come back a rounding above the one that was given.
                let most = given().filter(|_| !T::INTEGER && flow == capacity);
                flows[arc] = most.filter(|&most| found > Some(most)).or(found).unwrap_or_default();
            }
        };
        residual.share_out(&mut record, monitor)?;
        for arc in self.terminal_arcs.iter().map(|&arc| arc as usize) {
            let (capacity, ends) = (self.capacity::<F>(arc), self.roles_of(arc));
            let unused = match ends {
                [(_, Role::Source), (node, Role::Inner)] => {
                    let unused = residual.surplus[node].clamp(F::zero(), capacity);
                    residual.surplus[node] -= unused;
                    unused
                }
                [(node, Role::Inner), (_, Role::Sink)] => {
                    let unused = (-residual.surplus[node]).clamp(F::zero(), capacity);
                    residual.surplus[node] += unused;
                    unused
                }
                _ => F::zero(),
            };
            record(Carried { arc, ends: ends.map(|end| end.0), capacity, flow: capacity - unused });
        }
        let objective = if T::INTEGER { Total::from_whole(value) } else { Total::from_real(capacity_of_cut) };
        let solution =
            Solution { objective, flows, source_side, cut_only: self.options.cut_only, stats: Default::default() };
        if fits { Ok((solution, lost)) } else { Err(Error::Overflow) }
    }
}
