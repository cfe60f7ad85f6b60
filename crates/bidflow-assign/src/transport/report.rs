//! From a finished state to a solution in the user's units.

use bidflow_graph::{Number, Total};
use bidflow_internal::remainder::{Balances, RealArc, RealFlow, Unrouted};
use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, probe, sort};
use bidflow_price::{Status, Stop};
use num_traits::Zero;

use super::masses::Masses;
use super::negligible_masses::{self, Negligible};
use super::precision::LIGHT_PRICES;
use super::state::State;
use super::{Bottleneck, Error, Problem, Shipment, Solution};
use crate::costs::{COLS, Costs, ROWS, Scale, Scratch, Survey};

/// An entry of the plan, with its mass in the user's units.
#[derive(Clone, Copy)]
struct Entry<T: Number, P> {
    ends: [u32; 2],
    cost: P,
    mass: T::Total,
}

pub(super) fn report<T: Number, P: Scalar>(
    problem: &Problem<'_, T>,
    masses: &Masses,
    scale: Scale<P>,
    state: &mut State<'_, P>,
    status: Status,
    survey: &Survey,
) -> Result<Solution<T>, Error> {
    let negligible = negligible_masses::find(problem, state, survey);
    // Lines without mass are priced last, since their huge prices would round away those of light lines.
    let has_mass = |side: usize, line: usize| {
        problem.masses[side].get(line).is_none_or(|mass| !mass.is_zero()) && !negligible.lines[side][line]
    };
    let in_use = state.price.iter().flatten().chain(state.plan.iter().map(|flow| &flow.cost));
    let size = in_use.filter(|value| !value.is_unlimited()).fold(P::zero(), |most, value| most.greater(value.abs()));
    let floor = if T::INTEGER { -P::INFINITY } else { -size * P::from_real(LIGHT_PRICES) };
    if status != Status::Optimal {
        make_prices_feasible(state, T::INTEGER)?;
    }
    price_hidden(state, survey, &has_mass, floor);
    let amounts = state.plan.iter().map(|flow| (flow, masses.grid.total::<T>(flow.amount)));
    let mut plan: Vec<Entry<T, P>> =
        amounts.map(|(flow, mass)| Entry { ends: flow.ends, cost: flow.cost, mass }).collect();
    let stop = if T::INTEGER { None } else { mend_light_lines(problem, masses, &negligible, state, &mut plan)? };
    plan.extend(negligible.shipments.iter().map(|&(ends, cost, mass)| Entry {
        ends,
        cost: P::from_real(cost),
        mass: Total::from_real(mass),
    }));

    price_hidden(state, survey, &|_, _| true, -P::INFINITY);
    // A method that has had a feasible plan owes one at a limit.
    let (is_owed, mut unlimited) =
        (status == Status::Stopped || stop.is_some() || state.fallback.is_some(), Monitor::unlimited());
    let monitor = if is_owed { &mut unlimited } else { &mut *state.monitor };
    let mut solution = Solution::default();
    let keys = plan.iter().map(|entry| u64::from(entry.ends[ROWS]) << 32 | u64::from(entry.ends[COLS]));
    let order = sort::order_by_within(keys.collect(), monitor)?;
    plan = order.into_iter().map(|place| plan[place as usize]).collect();
    for entries in plan.chunk_by(|a, b| a.ends == b.ends) {
        monitor.tick(1)?;
        let [row, col] = entries[0].ends.map(|end| end as usize);
        let total = Total::checked_sum(entries.iter().map(|entry| entry.mass)).ok_or(Error::Overflow)?;
        if status != Status::Optimal {
            let slack = (entries[0].cost + state.price[ROWS][row] + state.price[COLS][col]).greater(P::zero());
            solution.gap = add_product(solution.gap, (slack / scale.factor.abs()).total(), total)?;
        }
        if row < problem.costs.rows() && col < problem.costs.cols() {
            let cost = problem.costs.get(row, col, problem.maximize).ok_or_else(Costs::<T>::unsteady)?;
            let mass = T::from_total(total).ok_or(Error::Overflow)?;
            solution.objective = add_product(solution.objective, cost.total(), mass.total())?;
            solution.plan.push(Shipment { row, col, mass });
        }
    }
    state.monitor.add_work(&unlimited.stats);
    solution.status = match status {
        _ if stop.is_some() => Status::Stopped,
        _ if solution.gap.is_zero() => Status::Optimal,
        status => status,
    };
    report_prices(problem, scale, &mut state.price, &mut solution)?;
    Ok(solution)
}

fn add_product<S: Total>(sum: S, a: S, b: S) -> Result<S, Error> {
    a.times(b).and_then(|product| product.plus(sum)).ok_or(Error::Overflow)
}

/// Makes the prices prove a bound for a plan that is not optimal. That is owed even after a limit was reached.
fn make_prices_feasible<P: Scalar>(state: &mut State<'_, P>, integer: bool) -> Result<(), Stop> {
    let mut monitor = Monitor::unlimited();
    let mut last = State::new(state.source, state.side, std::mem::take(&mut state.mass), &mut monitor);
    last.price = std::mem::take(&mut state.price);
    if integer && !P::INTEGER {
        last.price.iter_mut().flatten().for_each(|price| *price = P::from_real(price.real().ceil()));
    }
    last.tighten(state.side, |last, line| last.mass[last.side][line] > 0)?;
    (state.mass, state.price) = (last.mass, last.price);
    Ok(())
}

/// Gives the chosen hidden lines the least feasible prices from `floor` up. Past a limit, they get prices that any cost
/// allows, which take no scan.
fn price_hidden<P: Scalar>(state: &mut State<'_, P>, survey: &Survey, chosen: &dyn Fn(usize, usize) -> bool, floor: P) {
    let mut last = State::new(state.source, state.side, std::mem::take(&mut state.mass), state.monitor);
    last.price = std::mem::take(&mut state.price);
    for side in [1 - last.side, last.side] {
        let is_chosen = |last: &State<'_, P>, line: usize| last.price[side][line].is_unlimited() && chosen(side, line);
        if last.tighten(side, is_chosen).is_err() {
            probe::mark("rough prices");
            // The survey is in floats, which may have rounded a wide integer up.
            let least_cost = P::from_real(2.0 * survey.least.min(0.0));
            let least_value = least_cost + last.price[1 - side].iter().copied().fold(P::zero(), P::lesser);
            for line in 0..last.price[side].len() {
                if is_chosen(&last, line) {
                    last.price[side][line] = -least_value;
                }
            }
        }
        last.price[side].iter_mut().for_each(|price| *price = price.greater(floor));
    }
    (state.mass, state.price) = (last.mass, last.price);
}

/// Moves what the grid of masses has rounded away from light lines. Returns the limit that came first, if one did.
fn mend_light_lines<T: Number, P: Scalar>(
    problem: &Problem<'_, T>,
    masses: &Masses,
    negligible: &Negligible,
    state: &mut State<'_, P>,
    plan: &mut Vec<Entry<T, P>>,
) -> Result<Option<Stop>, Error> {
    let (mut nodes, accuracy) = (masses.unrounded(problem), masses.accuracy::<T>());
    nodes
        .iter_mut()
        .zip(negligible.lines.iter().flatten())
        .filter(|pair| *pair.1)
        .for_each(|(node, _)| *node = Default::default());
    let rows = state.price[ROWS].len();
    let flows = plan.iter().map(|entry| (entry.ends[ROWS], rows as u32 + entry.ends[COLS], entry.mass.real()));
    if !Balances::new(&nodes, flows.clone(), accuracy).need_mending() {
        return Ok(None);
    }
    let arcs = flows.zip(plan.iter()).map(|((tail, head, flow), entry)| RealArc {
        tail,
        head,
        cost: entry.cost.real(),
        lower: 0.0,
        upper: f64::INFINITY,
        flow,
    });
    let row_prices = state.price[ROWS].iter().map(|price| -price.real());
    let prices = row_prices.chain(state.price[COLS].iter().map(|price| price.real())).collect();
    let mut real = RealFlow { nodes, prices, arcs: arcs.collect(), accuracy };

    let hidden =
        state.price.each_ref().map(|prices| prices.iter().map(|price| price.is_unlimited()).collect::<Vec<_>>());
    let (source, mut scratch) = (state.source, Scratch::default());
    let mut pairs = |node: usize, leaving: bool, found: &mut Vec<(u32, f64)>| {
        if leaving == (node < rows) {
            let (side, line, first) = if leaving { (ROWS, node, rows as u32) } else { (COLS, node - rows, 0) };
            source.entries(side, line, &mut scratch);
            found.extend(
                scratch
                    .entries
                    .iter()
                    .filter(|entry| !hidden[1 - side][entry.0 as usize])
                    .map(|&(partner, cost)| (first + partner, cost.real())),
            );
        }
    };
    let mended = real.mend(&mut pairs, state.monitor);
    if let Err(Unrouted::Stranded { nodes, oversupplied }) = &mended {
        let rows = (0..rows).filter(|row| nodes.binary_search(row).is_ok() == *oversupplied).collect();
        return Err(Error::Infeasible(Bottleneck { rows, ..Bottleneck::default() }));
    }
    state.price[ROWS] = real.prices[..rows].iter().map(|&price| P::from_real(-price)).collect();
    state.price[COLS] = real.prices[rows..].iter().map(|&price| P::from_real(price)).collect();
    let entry = |arc: &RealArc| Entry {
        ends: [arc.tail, arc.head - rows as u32],
        cost: P::from_real(arc.cost),
        mass: Total::from_real(arc.flow),
    };
    *plan = real.arcs.iter().filter(|arc| arc.flow > 0.0).map(entry).collect();
    Ok(if let Err(Unrouted::Stopped(stop)) = mended { Some(stop) } else { None })
}

/// An extra line's price moves to the other side, which gives the prices of capacities their sign.
fn report_prices<T: Number, P: Scalar>(
    problem: &Problem<'_, T>,
    scale: Scale<P>,
    [rows, cols]: &mut [Vec<P>; 2],
    solution: &mut Solution<T>,
) -> Result<(), Error> {
    let extra = |prices: &mut Vec<P>, count: usize| prices.drain(count..).next();
    let (extra_row, extra_col) = (extra(rows, problem.costs.rows()), extra(cols, problem.costs.cols()));
    let to_rows = extra_col.or(extra_row.map(|price| -price)).unwrap_or_default();
    let to_cols = extra_row.unwrap_or(-to_rows);
    solution.row_prices = rows.iter().map(|&price| scale.price::<T>(price + to_rows)).collect();
    solution.col_prices = cols.iter().map(|&price| scale.price::<T>(price + to_cols)).collect();
    solution.mass_price = scale.price::<T>(-(to_rows + to_cols));
    let finite = solution.row_prices.iter().chain(&solution.col_prices).all(|price| price.real().is_finite());
    if finite { Ok(()) } else { Err(Error::Overflow) }
}
