//! The minimum cuts for a list of values of a parameter that draws nodes to the source (Gallo, Grigoriadis and Tarjan, *A
//! Fast Parametric Maximum Flow Algorithm and Applications*).
//!
//! The sources' sides grow with the parameter. So the cut at the middle value parts the nodes into two problems, which have
//! half of the values each, and go on from its flow. One maximum flow serves all problems of a level, and there are
//! log₂ k levels for k values.

use bidflow_graph::{InputError, Number, Total};
use bidflow_internal::Monitor;
use bidflow_price::Stats;

use crate::Error;
use crate::cutter::Cutter;
use crate::options::Options;

/// Minimum cuts, each within the next. They come without proofs, which would take a flow for each value.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct NestedCuts {
    /// For each node, the place of the first value at which it is on the sources' side; the number of values if none.
    pub first: Vec<usize>,
    /// What ran.
    pub stats: Stats,
}

impl NestedCuts {
    /// The sources' side at the value in this place.
    pub fn source_side(&self, place: usize) -> Vec<bool> {
        self.first.iter().map(|&first| first <= place).collect()
    }
}

/// Each node is tied to the source by its slope times the value, or to the sink if that is negative.
#[derive(Clone, Copy)]
pub(crate) struct Parameter<'a, T> {
    pub(crate) slopes: &'a [T],
    pub(crate) values: &'a [T],
}

impl<T: Number> Parameter<'_, T> {
    pub(crate) fn check(self, nodes: usize) -> Result<(), Error> {
        InputError::check_length("slopes", nodes, self.slopes.len())?;
        let check = |what: &'static str, index: usize, number: T, least: T, rule: &'static str| {
            InputError::check_finite(what, index, number.real())?;
            if number < least { Err(InputError::Value { what, index, value: number.real(), rule }) } else { Ok(()) }
        };
        for (node, &slope) in self.slopes.iter().enumerate() {
            check("the slope of node", node, slope, T::zero(), "it must be zero or more")?;
        }
        for (place, &value) in self.values.iter().enumerate() {
            check("value", place, value, self.values[place.saturating_sub(1)], "it must not be below the one before")?;
        }
        if self.total().is_finite() { Ok(()) } else { Err(Error::Overflow) }
    }

    /// The most that it adds to all terminal weights together.
    pub(crate) fn total(self) -> f64 {
        let greatest = self.values.iter().fold(0.0, |most, value| value.real().abs().max(most));
        greatest * self.slopes.iter().map(|slope| slope.real()).sum::<f64>()
    }
}

/// The nodes are the cutter's from `border` on. `weight` gives a node's terminal weight in steps, with an amount added.
pub(crate) fn find<T: Number>(
    cutter: &mut dyn Cutter,
    border: usize,
    Parameter { slopes, values }: Parameter<'_, T>,
    weight: &dyn Fn(usize, T::Total) -> i128,
    options: &Options,
    monitor: &mut Monitor,
) -> Result<NestedCuts, Error> {
    let mut nodes: Vec<Node> = (0..slopes.len())
        .map(|node| Node { first: 0..values.len(), weight: weight(node, Total::from_whole(0)) })
        .collect();
    for _ in 0..(values.len() + 1).next_power_of_two().ilog2() {
        for (number, node) in nodes.iter_mut().enumerate().filter(|(_, node)| !node.first.is_empty()) {
            let new = weight(number, slopes[number].total() * values[node.middle()].total());
            cutter.add_surplus(border + number, new - std::mem::replace(&mut node.weight, new));
        }
        monitor.tick(nodes.len())?;
        cutter.solve(options, monitor)?;
        for (node, &is_in) in
            nodes.iter_mut().zip(&cutter.source_side()[border..]).filter(|(node, _)| !node.first.is_empty())
        {
            node.first = if is_in { node.first.start..node.middle() } else { node.middle() + 1..node.first.end };
        }
        cutter.sever();
    }
    Ok(NestedCuts { first: nodes.into_iter().map(|node| node.first.start).collect(), stats: Stats::default() })
}

struct Node {
    /// The places that are left to try for its first value. It is on the sources' side from their end on.
    first: std::ops::Range<usize>,
    weight: i128,
}

impl Node {
    fn middle(&self) -> usize {
        self.first.start.midpoint(self.first.end)
    }
}
