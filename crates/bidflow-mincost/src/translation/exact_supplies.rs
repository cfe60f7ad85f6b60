//! Solving for exact supplies: attempts at growing reach and sharpening precision, and the proofs of failure.

use std::cmp::Ordering;

use bidflow_graph::{FlowArc, Network, Number, Total};
use bidflow_internal::grid::Grid;
use bidflow_internal::width::{Integer, fits};
use bidflow_internal::{Monitor, probe};
use bidflow_maxflow::routing::{Amount, Leftover};
use bidflow_price::Infeasibility;
use num_traits::Zero;

use super::mapping::{Mapping, Sizes, anchor, next_leeway, node_bound};
use super::small_amounts;
use super::stranded::{self, Stranded};
use crate::algorithms::named;
use crate::auto;
use crate::decompose::cancel_cycles;
use crate::options::Options;
use crate::precision::{self, NEGLIGIBLE};
use crate::state::context::{Context, CostKind};
use crate::state::instance::{Halt, Instance};
use crate::{Algorithm, Cut, Cycle, Error, Solution, Step, decompose, tuning};

pub(crate) fn objective<T: Number>(network: &Network<T>, flows: &[T]) -> Result<T::Total, Error> {
    let mut terms = flows.iter().zip(network.costs()).filter(|(flow, _)| !flow.is_zero());
    terms
        .try_fold(T::Total::zero(), |sum, (flow, cost)| sum.plus(flow.total().times(cost.total())?))
        .ok_or(Error::Overflow)
}

/// Fails, with the proof, unless the problem has an optimum.
pub(crate) fn check_solvable<T: Number>(network: &Network<T>, monitor: &mut Monitor) -> Result<(), Error> {
    let mut costless = network.clone();
    (0..network.graph().arc_count()).try_for_each(|arc| costless.set_cost(arc, T::zero()))?;
    balanced(&Options::default(), &costless, monitor)?;
    negative_cycle(network, monitor)?.map_or(Ok(()), |cycle| Err(Error::Unbounded(cycle)))
}

/// Solves for exact supplies, and leaves the objective out.
pub(crate) fn balanced<T: Number>(
    options: &Options,
    network: &Network<T>,
    monitor: &mut Monitor,
) -> Result<Solution<T>, Error> {
    let sizes = Sizes::of(network);
    check_totals(network, &sizes)?;
    monitor.tick(network.graph().arc_count())?;
    let mut attempt =
        Attempt { options, network, sizes, reach: sizes.first_reach(), cost_ceiling: sizes.greatest_cost };
    let mut bounded = false;
    loop {
        let (mut solution, mut steps) = attempt.run(monitor)?;
        let relevant = attempt.relevant_cost(&solution);
        let sharper = attempt.sharper_ceiling(relevant);
        if steps.costs > relevant * f64::EPSILON && 2.0 * sharper < attempt.cost_ceiling {
            attempt.cost_ceiling = sharper;
        } else if let FarArcs::Settled { rounding } = attempt.settle_far_arcs(&mut solution, relevant * NEGLIGIBLE)? {
            steps.amounts = steps.amounts.max(rounding);
            if steps.amounts > 0.0 {
                small_amounts::mend(network, &mut solution, steps.amounts, monitor)?;
            }
            return Ok(solution);
        } else if !std::mem::replace(&mut bounded, true)
            && let Some(cycle) = negative_cycle(network, monitor)?
        {
            if steps.amounts > 0.0 {
                // The grid may have hidden an amount that cannot be routed, and infeasibility takes precedence.
                small_amounts::mend(network, &mut solution, steps.amounts, monitor)?;
            }
            return Err(Error::Unbounded(cycle));
        } else if attempt.reach >= sizes.safe_reach() {
            return Err(Error::Overflow);
        } else {
            let further = next_leeway(network, attempt.reach).map_or(0.0, |leeway| 2.0 * leeway);
            attempt.reach = further.max(tuning::OTHER_SCALE * attempt.reach).min(sizes.safe_reach());
        }
    }
}

fn check_totals<T: Number>(network: &Network<T>, sizes: &Sizes) -> Result<(), Error> {
    let nodes = network.graph().node_count();
    let supplies = || (0..nodes).map(|node| network.supply(node));
    let total = |sign: f64| supplies().map(|supply| (sign * supply.real()).max(0.0)).sum::<f64>();
    let grid = Grid::for_data::<T>(sizes.forced, precision::SUM_BITS);
    let excess = grid.real(supplies().map(|supply| grid.snap(supply)).sum::<i128>().real());
    if sizes.forced.is_infinite() {
        Err(Error::Overflow)
    } else if excess.abs() > precision::imbalance::<T>(sizes.forced) {
        Err(Error::Infeasible(Cut {
            nodes: (0..nodes).collect(),
            oversupplied: excess > 0.0,
            totals: Some([total(1.0), total(-1.0)]),
        }))
    } else {
        Ok(())
    }
}

/// The steps of an attempt's grids; zero where the numbers were exact.
struct Steps {
    amounts: f64,
    costs: f64,
}

enum FarArcs {
    /// Cancelling a circulation in floats leaves its rounding in the flows.
    Settled { rounding: f64 },
    /// The reach is too short for one of them.
    HeldBack,
}

struct Attempt<'a, T> {
    options: &'a Options,
    network: &'a Network<T>,
    sizes: Sizes,
    /// How far a flow may be from its anchor.
    reach: f64,
    cost_ceiling: f64,
}

impl<T: Number> Attempt<'_, T> {
    /// The solution within the present reach.
    fn run(&self, monitor: &mut Monitor) -> Result<(Solution<T>, Steps), Error> {
        let nodes = self.network.graph().node_count() as f64 + 1.0;
        let bound = self.sizes.narrow_bound::<T>().unwrap_or_else(|| node_bound(self.network, self.reach));

        let exact_amounts = precision::exact_amounts::<T>(self.sizes.amounts, self.sizes.forced, bound);
        let mut amounts = exact_amounts.unwrap_or_else(|| precision::amount_grid(bound, self.sizes.forced));
        let exact_costs = precision::exact_costs::<T>(self.sizes.costs, self.sizes.greatest_cost)
            .filter(|_| self.cost_ceiling == self.sizes.greatest_cost);
        let costs = exact_costs.unwrap_or_else(|| precision::cost_grid(self.cost_ceiling, nodes));
        let kind = match exact_costs {
            Some(Grid::UNIT) => CostKind::Whole,
            Some(_) => CostKind::Decimal,
            None => CostKind::Real,
        };
        let range = costs.steps(self.cost_ceiling);
        let context =
            Context { options: self.options, warm: self.options.start.is_some(), unit: costs.step(), costs: kind };
        let on = |amounts: Grid| {
            let reach = amounts.steps(self.reach.min(bound.max(1.0))).ceil() as i128;
            let mapping = Mapping { amounts, reach, costs, cost_ceiling: self.cost_ceiling };
            Mapped { attempt: self, mapping, range, context: &context, rounded_amounts: exact_amounts.is_none() }
        };
        let scale = if self.options.ends_by_pivots() { precision::LEAST_SCALE } else { nodes };
        let narrow_prices = precision::has_narrow_prices(range, nodes, scale);
        let most_steps = amounts.steps(bound);
        let mut result = match (fits::<i32>(most_steps), fits::<i64>(most_steps)) {
            (true, _) if narrow_prices => on(amounts).run::<i32, i64>(monitor)?,
            (_, true) if narrow_prices => on(amounts).run::<i64, i64>(monitor)?,
            _ => None,
        };
        if result.is_none() && fits::<i64>(most_steps) {
            result = on(amounts).run::<i64, i128>(monitor)?;
        }
        if result.is_none() {
            amounts = exact_amounts.unwrap_or_else(|| precision::finest_amount_grid(bound));
            result = on(amounts).run::<i128, i128>(monitor)?;
        }
        let steps = Steps {
            amounts: if exact_amounts.is_some() { 0.0 } else { amounts.step() },
            costs: if exact_costs.is_some() { 0.0 } else { costs.step() },
        };
        Ok((result.ok_or(Error::Overflow)?, steps))
    }

    /// The greatest cost that is incurred, or that would be a gain.
    fn relevant_cost(&self, solution: &Solution<T>) -> f64 {
        let matters = |&arc: &usize| {
            let (data, zero) = (self.network.arc(arc), T::zero());
            !solution.flows[arc].is_zero()
                || if data.cost < zero { data.upper != Some(zero) } else { data.lower != Some(zero) }
        };
        let arcs = 0..if T::INTEGER { 0 } else { solution.flows.len() };
        arcs.filter(matters).map(|arc| self.network.costs()[arc].real().abs()).fold(0.0, f64::max)
    }

    /// A cost that no arc in use can have: it outweighs any cycle of relevant arcs.
    fn sharper_ceiling(&self, relevant: f64) -> f64 {
        let costs = self.network.costs().iter().map(|cost| cost.real().abs());
        match relevant {
            _ if T::INTEGER => self.cost_ceiling,
            0.0 => costs.filter(|&cost| cost > 0.0).fold(self.cost_ceiling, f64::min),
            _ => 2.0 * relevant * self.network.graph().node_count() as f64,
        }
    }

    /// Checks the arcs whose bounds lie beyond the reach. Unless one of them would take more flow, cancels
    /// what circulates on them for no gain.
    fn settle_far_arcs(&self, solution: &mut Solution<T>, tolerance: f64) -> Result<FarArcs, Error> {
        let graph = self.network.graph();
        let mut idle = Vec::new();
        for (arc, flow) in solution.flows.iter().enumerate().filter(|(_, flow)| !flow.is_zero()) {
            let ((tail, head), data) = (graph.ends(arc), self.network.arc(arc));
            let from_anchor = flow.total() - anchor(&data).total();
            let rising = from_anchor > Zero::zero();
            let bound = if rising { data.upper } else { data.lower };
            if from_anchor.is_zero() || bound.is_some_and(|bound| (bound - anchor(&data)).real().abs() <= self.reach) {
                continue;
            }
            let reduced = (data.cost.total() + solution.prices[head] - solution.prices[tail]).real();
            let rounding = if T::INTEGER {
                0.0
            } else {
                tolerance + precision::PRICE_ROUNDING * solution.prices[tail].real().abs()
            };
            if reduced.abs() <= rounding {
                idle.push((arc, from_anchor));
            } else if bound != Some(*flow) {
                return Ok(FarArcs::HeldBack);
            }
        }
        let greatest = idle.iter().fold(0.0, |most, (_, amount)| amount.real().abs().max(most));
        let circulates = greatest > self.sizes.forced;
        if circulates {
            for (arc, left) in cancel_cycles::<T>(graph, &idle) {
                solution.flows[arc] =
                    T::from_total(anchor(&self.network.arc(arc)).total() + left).ok_or(Error::Overflow)?;
            }
        }
        Ok(FarArcs::Settled { rounding: if circulates && !T::INTEGER { greatest * f64::EPSILON } else { 0.0 } })
    }
}

#[derive(PartialEq)]
enum Feasibility {
    Settled,
    NeedsFinerGrid,
}

/// An attempt whose grids are chosen, and whose widths are not.
struct Mapped<'a, T> {
    attempt: &'a Attempt<'a, T>,
    mapping: Mapping,
    range: f64,
    context: &'a Context<'a>,
    rounded_amounts: bool,
}

impl<T: Number> Mapped<'_, T> {
    /// `None` if the prices outgrow `P`, or the amounts need a finer grid than `F` holds.
    fn run<F: Amount, P: Integer>(&self, monitor: &mut Monitor) -> Result<Option<Solution<T>>, Error> {
        let Attempt { options, network, .. } = *self.attempt;
        let mut instance = self.mapping.instance::<T, F, P>(network, self.range);
        monitor.tick(tuning::ARC_WORK * instance.flow.len())?;
        monitor.trace.per_amount = self.mapping.amounts.step().recip();
        if let Some(start) = &options.start {
            self.mapping.warm(&mut instance, network, start);
        }
        // Some methods find infeasibility on their own, which spares feasible problems this search.
        let notices_infeasibility = (options.follows_short_paths() || options.ends_by_pivots())
            || (options.is_plain_auction()
                && options.algorithm != Algorithm::RelaxAuction
                && options.control.infeasibility != Infeasibility::Search);
        let adds_up = instance.surplus.iter().map(|surplus| surplus.whole()).sum::<i128>() == 0;
        if (self.rounded_amounts || !adds_up || !notices_infeasibility)
            && self.check_feasible(&mut instance, monitor)? == Feasibility::NeedsFinerGrid
        {
            probe::mark("finer amounts");
            return Ok(None);
        }
        let mut result = optimize(&mut instance, self.context, monitor);
        if result == Err(Halt::Stuck) {
            if let Some(Stranded { inside, excess }) = stranded::find(&instance, monitor)?
                && self.exceeds_rounding(excess.abs())
            {
                probe::mark("cut without a maximum flow");
                return Err(Error::Infeasible(smaller_side(&inside, excess > 0)));
            }
            self.check_feasible(&mut instance, monitor)?;
            result = optimize(&mut instance, self.context, monitor);
        }
        match result {
            Ok(()) => self.mapping.solution(network, &instance).map(Some).ok_or(Error::Overflow),
            Err(Halt::Stopped(stop)) => Err(stop.into()),
            Err(_) => Ok(None),
        }
    }

    fn exceeds_rounding(&self, steps: i128) -> bool {
        self.mapping.amounts.real(steps.real()) > 2.0 * precision::imbalance::<T>(self.attempt.sizes.forced)
    }

    /// Fails with a cut unless all surplus can be routed. What rounding has left over is dropped. The grid takes up to a
    /// step from each supply and each bound, so a cut that is short by no more than that proves nothing.
    fn check_feasible<F: Amount, P: Integer>(
        &self,
        instance: &mut Instance<'_, F, P>,
        monitor: &mut Monitor,
    ) -> Result<Feasibility, Error> {
        let Leftover { surplus, reaches_deficit, .. } = instance.leftover(monitor).map_err(|halt| match halt {
            Halt::Stopped(stop) => stop.into(),
            _ => Error::Overflow,
        })?;
        let [unsent, unmet] = [1, -1].map(|sign| surplus.iter().map(|left| (sign * left.whole()).max(0)).sum::<i128>());
        let lost_steps = if self.rounded_amounts { surplus.len() + instance.flow.len() } else { 0 };
        if self.exceeds_rounding(unsent.max(unmet) - lost_steps as i128) {
            return Err(Error::Infeasible(match unsent.cmp(&unmet) {
                Ordering::Equal => smaller_side(&reaches_deficit, false),
                order => side(&reaches_deficit, order.is_lt(), order.is_gt()),
            }));
        } else if self.exceeds_rounding(unsent.max(unmet)) && size_of::<F>() < size_of::<i128>() {
            return Ok(Feasibility::NeedsFinerGrid);
        }
        instance.surplus.iter_mut().zip(surplus).for_each(|(surplus, left)| *surplus -= left);
        instance.price.set_scale(P::one());
        instance.price.iter_mut().filter(|_| !self.context.warm).for_each(|price| *price = P::zero());
        Ok(Feasibility::Settled)
    }
}

/// Leaves an optimal flow with exact prices.
fn optimize<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    context: &Context<'_>,
    monitor: &mut Monitor,
) -> Result<(), Halt> {
    match context.options.algorithm {
        Algorithm::Auto => auto::solve(instance, context, monitor),
        Algorithm::ShortPaths | Algorithm::ShortPathAuction => auto::solve_by_auction(instance, context, monitor),
        _ => named::run(instance, context, monitor),
    }
}

fn side(marks: &[bool], marked: bool, oversupplied: bool) -> Cut {
    Cut { nodes: (0..marks.len()).filter(|&node| marks[node] == marked).collect(), oversupplied, totals: None }
}

/// With equal totals the other nodes prove the opposite, and the smaller side is easier to read.
fn smaller_side(inside: &[bool], oversupplied: bool) -> Cut {
    let (senders, takers) = (side(inside, oversupplied, true), side(inside, !oversupplied, false));
    if senders.nodes.len() <= takers.nodes.len() { senders } else { takers }
}

/// A negative cycle of unlimited arcs: part of the cheapest circulation with at most one unit on each of them.
fn negative_cycle<T: Number>(network: &Network<T>, monitor: &mut Monitor) -> Result<Option<Cycle>, Error> {
    let (graph, mut arcs) = (network.graph(), Vec::new());
    let mut unlimited = Network::new(graph.node_count())?;
    for arc in 0..graph.arc_count() {
        let ((tail, head), data) = (graph.ends(arc), network.arc(arc));
        if data.lower.is_none() || data.upper.is_none() {
            let unit = |bound: Option<T>| if bound.is_none() { T::one() } else { T::zero() };
            unlimited.add_arc(
                tail,
                head,
                FlowArc::cost(data.cost).at_least(-unit(data.lower)).capacity(unit(data.upper)),
            )?;
            arcs.push(arc);
        }
    }
    let circulation = monitor.aside(|monitor| balanced(&Options::default(), &unlimited, monitor))?;
    let cost_of = |step: &Step| {
        if step.forward { unlimited.costs()[step.arc].total() } else { -unlimited.costs()[step.arc].total() }
    };
    let mut cycles = decompose(unlimited.graph(), &circulation.flows)?.cycles.into_iter().map(|cycle| cycle.steps);
    let negative = cycles.find(|steps| {
        let size = if T::INTEGER { 0.0 } else { steps.iter().map(|step| cost_of(step).real().abs()).sum() };
        Total::checked_sum(steps.iter().map(cost_of)).is_some_and(|cost| cost.real() < -2.0 * f64::EPSILON * size)
    });
    Ok(negative
        .map(|steps| Cycle { steps: steps.into_iter().map(|step| Step { arc: arcs[step.arc], ..step }).collect() }))
}
