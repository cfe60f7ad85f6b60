//! The choice of widths and grids for a problem with limits, and its answer.

use bidflow_graph::{InputError, Number, Total};
use bidflow_internal::grid::{Grid, input_rounding};
use bidflow_internal::{Monitor, probe, simplex};
use bidflow_price::Stop;
use num_traits::Zero;

use super::network::Network;
use super::pivots::{self, Basis};
use crate::costs::{COLS, ROWS, Scale, with_source};
use crate::precision::SAFE_FLOAT;
use crate::transport::algorithms::network_simplex::Rounding;
use crate::transport::options::Options;
use crate::transport::precision::{DUST, NARROW_MASS, Width, holds_exactly};
use crate::transport::{Balance, Bottleneck, Error, Problem, Shipment, Solution};

type SolveUnlimited<T> = fn(&Options, &Problem<'_, T>, &mut Monitor) -> Result<Solution<T>, Error>;

pub(crate) fn solve<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    solve_unlimited: SolveUnlimited<T>,
    monitor: &mut Monitor,
) -> Result<Solution<T>, Error> {
    if options.algorithm.bids() {
        return Err(InputError::Conflict(format!(
            "{} cannot solve a problem with limits; use auto",
            options.algorithm
        ))
        .into());
    }
    probe::mark("limits");
    monitor.runs(simplex::NAME);
    let survey =
        with_source(&problem.costs, Scale::<f64>::new(problem.maximize), |source| source.survey(ROWS, monitor))?;
    if !survey.is_valid() {
        return Err(problem.costs.fault(problem.maximize).into());
    }
    let widened = || Network::new(problem, input_rounding::<T>().max(DUST));
    let mut network = Network::new(problem, 0.0);
    // Equal totals of floats seldom are equal on the grid.
    let is_uneven = problem.balance == Balance::Exact && network.surplus[network.hub(ROWS)] != 0;
    if !T::INTEGER && is_uneven {
        network = widened();
    }
    let nodes = network.surplus.len();
    let exact = T::INTEGER || (survey.whole && holds_exactly(survey.magnitude(), [nodes, 0]));
    let rounding = |ceiling: f64| Rounding {
        grid: if exact { Grid::UNIT } else { Width::Wide.grid(ceiling, nodes as f64) },
        ceiling,
        exact,
    };
    let prices = first_prices(options, problem, solve_unlimited, monitor)?;
    let mut ceiling = survey.magnitude();
    let mut basis = pivot(problem, &network, rounding(ceiling), &prices, monitor)?;
    if basis.sending.is_some() && !T::INTEGER && !is_uneven {
        network = widened();
        basis = pivot(problem, &network, rounding(ceiling), &prices, monitor)?;
    }
    if let Some(sending) = basis.sending {
        let [rows, cols] = [ROWS, COLS]
            .map(|side| (0..network.shape[side]).filter(|&line| sending[network.node(side, line)]).collect());
        return Err(Error::Infeasible(Bottleneck { rows, cols, totals: None }));
    }
    // Huge costs that are not paid have made the grid coarse, and may have inflated the prices.
    while let Some(relevant) = (!exact).then(|| greatest_paid(problem, &basis).max(-survey.least)) {
        let needed = 2.0 * nodes as f64 * relevant;
        if relevant == 0.0 {
            basis.potentials.fill(0);
        }
        if relevant == 0.0 || 2.0 * needed >= ceiling {
            break;
        }
        ceiling = needed;
        basis = pivot(problem, &network, rounding(ceiling), &prices, monitor)?;
    }
    report(problem, &network, rounding(ceiling).grid, basis).ok_or(Error::Overflow)
}

/// The prices by which the first pairs are chosen, as they are added to costs: those of a warm start, or else those of the
/// problem without its limits. Limits on pairs spread a line's mass over more partners, but over the same part of them.
fn first_prices<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    solve_unlimited: SolveUnlimited<T>,
    monitor: &mut Monitor,
) -> Result<[Vec<f64>; 2], Stop> {
    let added = |price: f64| if problem.maximize { price } else { -price }.clamp(-SAFE_FLOAT, SAFE_FLOAT);
    if let Some(start) = &options.start {
        return Ok(start.each_ref().map(|prices| prices.iter().copied().map(added).collect()));
    }
    let unlimited = Problem { capacity: None, ..*problem };
    if !unlimited.has_limits() {
        match monitor.aside(|monitor| solve_unlimited(&options.for_part(), &unlimited, monitor)) {
            Ok(Solution { row_prices, col_prices, .. }) => {
                probe::mark("prices without limits");
                return Ok(
                    [row_prices, col_prices].map(|prices| prices.iter().map(|price| added(price.real())).collect())
                );
            }
            Err(Error::Stopped(stop)) => return Err(stop),
            Err(_) => {}
        }
    }
    Ok(problem.costs.shape.map(|count| vec![0.0; count]))
}

fn greatest_paid<T: Number>(problem: &Problem<'_, T>, basis: &Basis) -> f64 {
    let paid = basis.plan.iter().filter_map(|&([row, col], _)| problem.cost(row as usize, col as usize));
    paid.fold(0.0, |most, cost| most.max(cost.real().abs()))
}

fn pivot<T: Number>(
    problem: &Problem<'_, T>,
    network: &Network<'_>,
    rounding: Rounding,
    prices: &[Vec<f64>; 2],
    monitor: &mut Monitor,
) -> Result<Basis, Error> {
    let (costs, maximize) = (&problem.costs, problem.maximize);
    let held = rounding.exact && holds_exactly(rounding.ceiling, [network.surplus.len(), 0]);
    let moved: i128 =
        network.surplus.iter().map(|surplus| surplus.abs()).sum::<i128>() + network.most[ROWS].iter().sum::<i128>();
    Ok(if held && moved < NARROW_MASS {
        with_source(costs, Scale::new(maximize), |source| {
            pivots::run::<f64, i64>(network, source, rounding, prices, monitor)
        })
    } else if T::INTEGER && !held {
        with_source(costs, Scale::new(maximize), |source| {
            pivots::run::<i128, i128>(network, source, rounding, prices, monitor)
        })
    } else {
        with_source(costs, Scale::new(maximize), |source| {
            pivots::run::<f64, i128>(network, source, rounding, prices, monitor)
        })
    }?)
}

/// `None` if a number overflows.
fn report<T: Number>(
    problem: &Problem<'_, T>,
    network: &Network<'_>,
    grid: Grid,
    mut basis: Basis,
) -> Option<Solution<T>> {
    let mut solution = Solution::<T>::default();
    let order = bidflow_internal::sort::order_by(
        basis.plan.iter().map(|&([row, col], _)| u64::from(row) << 32 | u64::from(col)).collect(),
    );
    for ([row, col], amount) in order.into_iter().map(|place| basis.plan[place as usize]) {
        let (row, col, mass) = (row as usize, col as usize, T::from_total(network.grid.total::<T>(amount))?);
        let cost = problem.cost(row, col)?;
        solution.objective = solution.objective.plus(cost.total().times(mass.total())?)?;
        solution.plan.push(Shipment { row, col, mass });
    }
    // A hub that no arc touches has any price, and one of its lines' keeps theirs small.
    if network.leeway.iter().flatten().all(|&leeway| leeway == 0) {
        let (any, first_hub) = (basis.potentials[0], network.hub(ROWS));
        basis.potentials[first_hub..].fill(any);
    }
    let price = |from: usize, to: usize| {
        let difference = basis.potentials[from] - basis.potentials[to];
        let price = grid.total::<T>(if problem.maximize { -difference } else { difference }) + Zero::zero();
        price.real().is_finite().then_some(price)
    };
    solution.row_prices = (0..network.shape[ROWS]).map(|row| price(row, network.hub(ROWS))).collect::<Option<_>>()?;
    solution.col_prices =
        (0..network.shape[COLS]).map(|col| price(network.hub(COLS), network.node(COLS, col))).collect::<Option<_>>()?;
    solution.mass_price = price(network.hub(ROWS), network.hub(COLS))?;
    Some(solution)
}
