//! Labels that agree between neighbours, by α-expansion (Boykov, Veksler and Zabih, *Fast Approximate Energy Minimization
//! via Graph Cuts*).
//!
//! A move lets any set of nodes take one label, and the best such move is a minimum cut. It ends when no label has a move
//! that gains. Finding the best labels of all is NP-hard.

use bidflow_graph::{InputError, Number, Total, WeightedGraph};
use bidflow_internal::Monitor;
use bidflow_price::Stats;
use num_traits::Zero;

use crate::grid::{self, Grid, Weights};
use crate::options::Options;
use crate::{Error, Problem, precision};

/// The pairs of nodes whose labels should agree, each with a weight.
#[derive(Clone, Copy, Debug)]
pub enum Neighbours<'a, T> {
    /// Each arc is a pair. Its direction does not matter.
    Graph(&'a WeightedGraph<T>),
    /// The pairs of a grid, with their forward weights. Its terminal weights are not used.
    Grid(&'a Grid<T>),
}

/// Labels that no expansion improves. Their energy is at most 2c times the least, if no cost is negative, where c is the
/// ratio of the greatest distance between two labels to the least.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
#[non_exhaustive]
pub struct Labelling<T: Number> {
    /// Each node's label.
    pub labels: Vec<usize>,
    /// The costs of the labels, and for each pair its weight times the distance between its labels.
    #[cfg_attr(feature = "serde", serde(with = "bidflow_graph::exact"))]
    pub energy: T::Total,
    /// What ran. Each move is a phase.
    pub stats: Stats,
}

pub(crate) struct Energy<'a, T> {
    neighbours: Neighbours<'a, T>,
    costs: &'a [T],
    metric: &'a [T],
    count: usize,
}

/// What a move costs, as a cut in which the nodes that keep their labels are on the source's side.
struct Move<'e, 'a, T: Number> {
    energy: &'e Energy<'a, T>,
    labels: &'e [usize],
    label: usize,
    /// What each node saves by keeping its label. `None` stands for an overflow.
    savings: Vec<Option<T::Total>>,
}

impl<'a, T: Number> Energy<'a, T> {
    pub(crate) fn new(neighbours: Neighbours<'a, T>, costs: &'a [T], metric: &'a [T]) -> Result<Self, InputError> {
        let count = metric.len().isqrt().max(1);
        InputError::check_length("distances between labels", count * count, metric.len())?;
        let nodes = match neighbours {
            Neighbours::Graph(graph) => graph.graph().node_count(),
            Neighbours::Grid(grid) => grid.terminals.len(),
        };
        InputError::check_length("costs of labels", nodes.saturating_mul(count), costs.len())?;
        for (what, list) in [("cost", costs), ("distance", metric)] {
            list.iter()
                .enumerate()
                .try_for_each(|(index, value)| InputError::check_finite(what, index, value.real()))?;
        }
        if let Neighbours::Graph(graph) = neighbours
            && let Some(index) =
                (0..graph.graph().arc_count()).find(|&arc| graph.weight(arc).is_none_or(|weight| weight < T::zero()))
        {
            let value = graph.weight(index).map_or(f64::INFINITY, T::real);
            return Err(InputError::Value {
                what: "the weight of arc",
                index,
                value,
                rule: "it must be zero or more, and finite",
            });
        }
        let energy = Self { neighbours, costs, metric, count };
        energy
            .check_metric()
            .map_err(|fault| InputError::Conflict(format!("the distances between labels are no metric: {fault}")))?;
        Ok(energy)
    }

    fn distance(&self, one: usize, other: usize) -> T::Total {
        self.metric[one * self.count + other].total()
    }

    fn check_metric(&self) -> Result<(), String> {
        for (one, other) in (0..self.count).flat_map(|one| (0..self.count).map(move |other| (one, other))) {
            let (direct, back) = (self.distance(one, other), self.distance(other, one));
            if direct < Zero::zero() || (one == other && !direct.is_zero()) {
                return Err(format!("label {one} is {direct} from label {other}"));
            } else if direct != back {
                return Err(format!("label {one} is {direct} from label {other}, and {back} back"));
            }
        }
        for (one, other) in (0..self.count).flat_map(|one| (0..one).map(move |other| (other, one))) {
            for between in 0..self.count {
                let (direct, detour) =
                    (self.distance(one, other), self.distance(one, between) + self.distance(between, other));
                if (direct - detour).real() > 4.0 * T::ROUNDING * direct.real() {
                    return Err(format!(
                        "label {one} is {direct} from label {other}, but {detour} by way of label {between}"
                    ));
                }
            }
        }
        Ok(())
    }

    fn of(&self, labels: &[usize]) -> Result<T::Total, Error> {
        let mut sum = Total::checked_sum(
            labels.iter().enumerate().map(|(node, label)| self.costs[node * self.count + label].total()),
        );
        let mut add = |one: usize, other: usize, weight: T| {
            sum = sum.and_then(|sum| sum.plus(weight.total().times(self.distance(labels[one], labels[other]))?));
        };
        match self.neighbours {
            Neighbours::Graph(graph) => pairs(graph).for_each(|(one, other, weight)| add(one, other, weight)),
            Neighbours::Grid(grid) => {
                for (direction, given) in grid.directions.iter().enumerate() {
                    grid.for_each_pair(direction, |cell, other| add(cell, other, given.forward.at(cell)));
                }
            }
        }
        sum.ok_or(Error::Overflow)
    }

    /// Starts from each node's cheapest label.
    pub(crate) fn minimise(&self, options: &Options, monitor: &mut Monitor) -> Result<Labelling<T>, Error> {
        let cheapest =
            |costs: &[T]| (1..self.count).fold(0, |best, label| if costs[label] < costs[best] { label } else { best });
        let mut labels: Vec<usize> = self.costs.chunks(self.count).map(cheapest).collect();
        let (mut energy, mut idle) = (self.of(&labels)?, 0);
        for label in (0..self.count).cycle() {
            let keeps = Move::new(self, &labels, label).best(options, monitor)?;
            let moved: Vec<usize> =
                labels.iter().zip(keeps).map(|(&old, keeps)| if keeps { old } else { label }).collect();
            let new = self.of(&moved)?;
            if new < energy {
                (labels, energy, idle) = (moved, new, 0);
            }
            idle += 1;
            if idle == self.count {
                break;
            }
        }
        Ok(Labelling { labels, energy, stats: Stats::default() })
    }
}

fn pairs<T: Number>(graph: &WeightedGraph<T>) -> impl Iterator<Item = (usize, usize, T)> {
    graph
        .finite_weights()
        .iter()
        .enumerate()
        .map(|(arc, &weight)| (graph.graph().ends(arc).0, graph.graph().ends(arc).1, weight))
}

fn narrowed<T: Number>(total: Option<T::Total>) -> Result<T, Error> {
    total.and_then(T::from_total).ok_or(Error::Overflow)
}

impl<'e, 'a, T: Number> Move<'e, 'a, T> {
    fn new(energy: &'e Energy<'a, T>, labels: &'e [usize], label: usize) -> Self {
        let saving = |(costs, &old): (&[T], &usize)| costs[label].total().minus(costs[old].total());
        Self { energy, labels, label, savings: energy.costs.chunks(energy.count).zip(labels).map(saving).collect() }
    }

    /// Charges a pair's present distance to its nodes for keeping their labels. Returns what is left to pay if only the
    /// first keeps its own, or only the second, which the triangle inequality keeps from being negative.
    fn split(&mut self, ends: [usize; 2], weight: T) -> [Option<T::Total>; 2] {
        let [one, other] = ends.map(|end| self.labels[end]);
        let (apart, alone) =
            (self.energy.distance(one, other), [one, other].map(|old| self.energy.distance(old, self.label)));
        let first = if apart < alone[0] { apart } else { alone[0] };
        let shares = [first, apart - first];
        [0, 1].map(|end| {
            let saving = &mut self.savings[ends[end]];
            *saving = saving.and_then(|saving| saving.minus(weight.total().times(shares[end])?));
            weight.total().times(if alone[end] > shares[end] { alone[end] - shares[end] } else { Zero::zero() })
        })
    }

    /// Whether each node keeps its label.
    fn best(self, options: &Options, monitor: &mut Monitor) -> Result<Vec<bool>, Error> {
        match self.energy.neighbours {
            Neighbours::Graph(graph) => self.best_on_graph(graph, options, monitor),
            Neighbours::Grid(grid) => self.best_on_grid(grid, options, monitor),
        }
    }

    fn best_on_graph(
        mut self,
        graph: &WeightedGraph<T>,
        options: &Options,
        monitor: &mut Monitor,
    ) -> Result<Vec<bool>, Error> {
        let (source, sink) = (self.labels.len(), self.labels.len() + 1);
        let mut arcs = WeightedGraph::new(sink + 1)?;
        for (one, other, weight) in pairs(graph).filter(|pair| pair.0 != pair.1) {
            let [forward, backward] = self.split([one, other], weight).map(narrowed::<T>);
            arcs.add_arc(one, other, forward?)?;
            arcs.add_arc(other, one, backward?)?;
        }
        for (node, &saving) in self.savings.iter().enumerate() {
            match narrowed::<T>(saving)? > T::zero() {
                true => arcs.add_arc(source, node, narrowed::<T>(saving)?),
                false => arcs.add_arc(node, sink, narrowed::<T>(saving.map(|saving| -saving))?),
            }?;
        }
        let options = Options { cut_only: true, ..options.clone() };
        Ok(precision::solve(&options, &Problem::new(&arcs, source, sink), monitor)?.source_side)
    }

    fn best_on_grid(mut self, grid: &Grid<T>, options: &Options, monitor: &mut Monitor) -> Result<Vec<bool>, Error> {
        let mut directions = Vec::new();
        for (number, given) in grid.directions.iter().enumerate() {
            let (mut capacities, mut fits) = ([(); 2].map(|()| vec![T::zero(); self.labels.len()]), true);
            grid.for_each_pair(number, |cell, other| {
                for (capacities, capacity) in
                    capacities.iter_mut().zip(self.split([cell, other], given.forward.at(cell)))
                {
                    capacities[cell] = narrowed(capacity).inspect_err(|_| fits = false).unwrap_or_default();
                }
            });
            directions.push(fits.then_some(capacities.map(Weights::Each)).ok_or(Error::Overflow)?);
        }
        let mut cut = Grid::new(&grid.shape, self.savings.into_iter().map(narrowed).collect::<Result<_, _>>()?)?;
        for (given, [forward, backward]) in grid.directions.iter().zip(directions) {
            cut = cut.link_unevenly(&given.offset, forward, backward)?;
        }
        // A masked cell has no capacities here, so it keeps its cheapest label.
        Ok(grid::solve(options, &cut, monitor)?.source_side)
    }
}
