//! A problem with limits as a flow: the rows, the columns, a hub that feeds the rows and one that drains the columns.
//! Unless a total is stated, the two hubs are one.

use bidflow_graph::{Number, Total};
use bidflow_internal::grid::Grid;

use crate::costs::{COLS, ROWS};
use crate::transport::precision::MASS_BITS;
use crate::transport::problem::SAME_TOTAL;
use crate::transport::{Balance, Problem};

pub(super) struct Network<'a> {
    pub(super) shape: [usize; 2],
    pub(super) grid: Grid,
    /// By node, what it has to send once each line is at its lower limit.
    pub(super) surplus: Vec<i128>,
    /// By side, what each line may move above its lower limit.
    pub(super) leeway: [Vec<i128>; 2],
    /// By side, the most that each line moves.
    pub(super) most: [Vec<i128>; 2],
    /// `None` for no limit.
    pub(super) capacity: Box<dyn Fn(usize, usize) -> Option<i128> + 'a>,
}

impl<'a> Network<'a> {
    /// Each limit is widened by this share of itself, and a step. Floats may need that to be feasible on the grid.
    pub(super) fn new<T: Number>(problem: &'a Problem<'_, T>, widening: f64) -> Self {
        let (shape, required) = (problem.costs.shape, problem.required().real());
        let factors = [ROWS, COLS].map(|side| match required / problem.total(side).real() {
            factor if !T::INTEGER && problem.balance == Balance::Exact && factor < 1.0 + SAME_TOTAL => factor,
            _ => 1.0,
        });
        let lines =
            |side: usize| (0..shape[side]).map(move |line| (problem.least_of(side, line), problem.masses[side][line]));
        let lowest: f64 = [ROWS, COLS].into_iter().flat_map(lines).map(|limits| limits.0.real()).sum();
        let grid = Grid::for_data::<T>(2.0 * required + lowest, MASS_BITS);
        // A limit above all that can move does not bind, and must not leave the grid.
        let lowest = [ROWS, COLS].into_iter().flat_map(lines).map(|limits| grid.snap(limits.0)).sum::<i128>();
        let ceiling = 2 * grid.snap_total::<T>(problem.required()).max(lowest) + 1;
        let snap = move |amount: T, factor: f64| {
            if T::INTEGER { amount.total().whole() } else { i128::from_real(grid.steps(amount.real() * factor)) }
        };
        let step = i128::from(widening > 0.0);
        let lower = move |amount: T, factor: f64| (snap(amount, factor * (1.0 - widening)) - step).max(0);
        let upper = move |amount: T, factor: f64| match amount.is_zero() {
            true => 0,
            false if !T::INTEGER && grid.steps(amount.real()) > ceiling as f64 => ceiling,
            false => (snap(amount, factor * (1.0 + widening)) + step).min(ceiling),
        };
        let least =
            [ROWS, COLS].map(|side| lines(side).map(|limits| lower(limits.0, factors[side])).collect::<Vec<_>>());
        let most = [ROWS, COLS].map(|side| {
            lines(side)
                .zip(&least[side])
                .map(|(limits, &least)| upper(limits.1, factors[side]).max(least))
                .collect::<Vec<_>>()
        });
        let leeway =
            [ROWS, COLS].map(|side| most[side].iter().zip(&least[side]).map(|(most, least)| most - least).collect());
        let [shipped, taken] = least.each_ref().map(|least| least.iter().sum::<i128>());
        let mut surplus: Vec<i128> =
            least[ROWS].iter().copied().chain(least[COLS].iter().map(|least| -least)).collect();
        match problem.balance {
            Balance::Total(mass) => surplus.extend([snap(mass, 1.0) - shipped, taken - snap(mass, 1.0)]),
            _ => surplus.push(taken - shipped),
        }
        let capacity = Box::new(move |row, col| problem.capacity_of(row, col).map(|most| upper(most, 1.0)));
        Self { shape, grid, surplus, leeway, most, capacity }
    }

    pub(super) fn node(&self, side: usize, line: usize) -> usize {
        if side == ROWS { line } else { self.shape[ROWS] + line }
    }

    pub(super) fn hub(&self, side: usize) -> usize {
        if side == ROWS { self.shape[ROWS] + self.shape[COLS] } else { self.surplus.len() - 1 }
    }
}
