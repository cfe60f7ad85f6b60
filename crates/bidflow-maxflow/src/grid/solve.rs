//! A grid's cut: the scale and the width of its amounts, and its proof.

use bidflow_graph::memory::filled;
use bidflow_graph::{Number, Total};
use bidflow_internal::width::{Integer, Scalar};
use bidflow_internal::{Monitor, grid};
use bidflow_price::{Stats, Stop};
use num_traits::{Signed, Zero};

use super::Grid;
use super::lattice::{Lattice, Layout};
use crate::Error;
use crate::cutter::{Cutter, cutter};
use crate::nested::{self, NestedCuts, Parameter};
use crate::network::Amount;
use crate::options::Options;
use crate::precision::{LOSS, NARROW_BITS, ROUNDED_UP, WIDE_BITS};

/// A minimum cut of a grid, and the flows that prove it.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
#[non_exhaustive]
pub struct GridCut<T: Number> {
    /// The weights between the two sides, and the terminal weights of the cells that are on the other terminal's side.
    #[cfg_attr(feature = "serde", serde(with = "bidflow_graph::exact"))]
    pub objective: T::Total,
    /// Whether each cell is on the source's side.
    pub source_side: Vec<bool>,
    /// For each direction, the flow from each cell to its neighbour; negative if it comes from there. A cell on the
    /// source's side sends out at most its terminal weight, and any other at least that.
    pub flows: Vec<Vec<T>>,
    /// What ran.
    pub stats: Stats,
}

/// How weights become whole steps. They are rounded towards zero, so that flows are feasible.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    pub(super) grid: grid::Grid,
    /// No weight between neighbours may be greater, unless it is in no minimum cut.
    pub(super) most_weight: f64,
    /// More than all arcs of a cell. Capping terminal weights at it changes no minimum cut.
    ceiling: i128,
}

impl Scale {
    /// For floats, the ceiling gets `bits`.
    pub(super) fn new<T: Number>(problem: &Grid<T>, most_weight: f64, bits: i32) -> Result<Self, Error> {
        let at_a_cell =
            Some((2 * problem.directions.len()) as f64 * most_weight * ROUNDED_UP).filter(|load| load.is_finite());
        let at_a_cell = at_a_cell.ok_or(Error::Overflow)?;
        let grid = grid::Grid::for_data::<T>(at_a_cell, bits);
        Ok(Self { grid, most_weight, ceiling: grid.steps(at_a_cell) as i128 + 1 })
    }

    #[inline]
    pub(super) fn steps<T: Number>(self, weight: T::Total) -> i128 {
        self.grid.snap_total::<T>(weight).clamp(-self.ceiling, self.ceiling)
    }

    pub(super) fn cutter<T: Number>(self, problem: &Grid<T>, monitor: &mut Monitor) -> Result<Box<dyn Cutter>, Stop> {
        // A surplus is at most a terminal weight and the rooms of a cell, of which a capped one may be as large.
        let capped = if self.most_weight < greatest_weight(problem) { 2 * problem.directions.len() as i128 } else { 1 };
        match (2 + capped) * self.ceiling {
            most if most <= i32::MAX.into() => self.cutter_of::<T, i32>(problem, monitor),
            most if most <= i64::MAX.into() => self.cutter_of::<T, i64>(problem, monitor),
            _ => self.cutter_of::<T, i128>(problem, monitor),
        }
    }

    fn cutter_of<T: Number, F: Amount + Integer>(
        self,
        problem: &Grid<T>,
        monitor: &mut Monitor,
    ) -> Result<Box<dyn Cutter>, Stop> {
        Lattice::new(problem, |weight| F::from_whole(self.steps::<T>(weight.total())), monitor).map(cutter)
    }

    /// What the source offers. Less what is stranded, it is the value of the flow.
    pub(super) fn offered<T: Number>(self, problem: &Grid<T>) -> i128 {
        let present = problem.terminals.iter().enumerate().filter(|&(cell, _)| problem.has(cell));
        present.map(|(_, weight)| self.steps::<T>(weight.total()).max(0)).sum()
    }
}

pub(super) fn greatest_weight<T: Number>(problem: &Grid<T>) -> f64 {
    let weights = problem.directions.iter().flat_map(|direction| direction.weights()).map(|weights| weights.values());
    weights.map(|values| values.iter().fold(0.0, |most, weight| most.greater(weight.real()))).fold(0.0, f64::max)
}

/// Floats get 64 bits first. If those lose too much of a cut that is far below the greatest weight, its capacity caps them.
pub(crate) fn solve<T: Number>(
    options: &Options,
    problem: &Grid<T>,
    monitor: &mut Monitor,
) -> Result<GridCut<T>, Error> {
    let (mut most_weight, mut bits) = (greatest_weight(problem), NARROW_BITS);
    loop {
        let scale = Scale::new(problem, most_weight, bits)?;
        let mut cutter = scale.cutter(problem, monitor)?;
        cutter.solve(options, monitor)?;
        let cut = report(problem, scale, &*cutter, monitor)?;
        let capacity = cut.objective.real();
        let is_precise =
            || capacity - scale.grid.real((scale.offered(problem) - cutter.stranded()) as f64) <= LOSS * capacity;
        if T::INTEGER || (bits == WIDE_BITS && 2.0 * capacity > most_weight) || (capacity.is_finite() && is_precise()) {
            return if capacity.is_finite() { Ok(cut) } else { Err(Error::Overflow) };
        }
        (most_weight, bits) = (most_weight.min(capacity * ROUNDED_UP), WIDE_BITS);
    }
}

pub(super) fn source_side<T: Number>(problem: &Grid<T>, cutter: &dyn Cutter) -> Vec<bool> {
    let sides = &cutter.source_side()[Layout::of(problem).border..][..problem.terminals.len()];
    sides.iter().enumerate().map(|(cell, &side)| side && problem.has(cell)).collect()
}

pub(super) fn report<T: Number>(
    problem: &Grid<T>,
    scale: Scale,
    cutter: &dyn Cutter,
    monitor: &mut Monitor,
) -> Result<GridCut<T>, Stop> {
    let (layout, source_side) = (Layout::of(problem), source_side(problem, cutter));
    let (mut objective, mut flows) = (CarefulSum::<T>::default(), Vec::new());
    for (cell, (weight, &side)) in problem.terminals.iter().zip(&source_side).enumerate() {
        if side != (*weight > T::zero()) && problem.has(cell) {
            objective.add(weight.total().abs());
        }
    }
    for (direction, given) in problem.directions.iter().enumerate() {
        let ([forward, backward], mut sent) = (given.weights(), filled(source_side.len(), T::zero()));
        problem.for_each_pair(direction, |cell, neighbour| {
            let (most, (tail, place)) = (forward.at(cell), layout.arc(cell, direction, false));
            let flow = scale.grid.total::<T>(scale.steps::<T>(most.total()) - cutter.room(tail, place));
            // A narrow float may round a flow up, beyond its capacity.
            let flow = T::from_total(flow).unwrap_or(most);
            sent[cell] = if flow > most {
                most
            } else if flow < -backward.at(cell) {
                -backward.at(cell)
            } else {
                flow
            };
            if source_side[cell] != source_side[neighbour] {
                objective.add(if source_side[cell] { most } else { backward.at(cell) }.total());
            }
        });
        monitor.tick(sent.len())?;
        flows.push(sent);
    }
    Ok(GridCut { objective: objective.total(), source_side, flows, stats: Stats::default() })
}

/// A sum that keeps what rounding takes from it, as Kahan's does, so that it shows what a scale has lost.
#[derive(Default)]
struct CarefulSum<T: Number> {
    sum: T::Total,
    excess: T::Total,
}

impl<T: Number> CarefulSum<T> {
    #[inline]
    fn add(&mut self, term: T::Total) {
        let (before, term) = (self.sum, term - self.excess);
        self.sum += term;
        self.excess =
            if T::INTEGER || !self.sum.real().is_finite() { Zero::zero() } else { (self.sum - before) - term };
    }

    fn total(&self) -> T::Total {
        self.sum
    }
}

pub(crate) fn nest<T: Number>(
    options: &Options,
    problem: &Grid<T>,
    parameter: Parameter<'_, T>,
    monitor: &mut Monitor,
) -> Result<NestedCuts, Error> {
    parameter.check(problem.terminals.len())?;
    let scale = Scale::new(problem, greatest_weight(problem), WIDE_BITS)?;
    let weight = |cell: usize, added: T::Total| {
        let weight = problem.terminals[cell].total().plus(added).unwrap_or(problem.terminals[cell].total());
        if problem.has(cell) { scale.steps::<T>(weight) } else { 0 }
    };
    let mut cuts = nested::find(
        &mut *scale.cutter(problem, monitor)?,
        Layout::of(problem).border,
        parameter,
        &weight,
        options,
        monitor,
    )?;
    (0..problem.terminals.len())
        .filter(|&cell| !problem.has(cell))
        .for_each(|cell| cuts.first[cell] = parameter.values.len());
    Ok(cuts)
}
