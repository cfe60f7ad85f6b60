//! The graph as the methods see it: arcs by node, with lengths that prices have made non-negative.

use bidflow_graph::{Adjacency, Number, Total, WeightedGraph};
use bidflow_price::grid::Grid;
use bidflow_price::width::{Scalar, fits};
use bidflow_price::{Monitor, Stop};

use crate::error::refusal;
use crate::ways::Way;
use crate::{Cycle, Error, bellman};

/// Sides: away from the root, and towards it.
pub(crate) const OUT: usize = 0;
pub(crate) const BACK: usize = 1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Width {
    Narrow,
    Wide,
    Float,
}

/// How a graph's lengths are held.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Format {
    pub(crate) width: Width,
    pub(crate) grid: Grid,
    /// The greatest size of a length, on the grid.
    pub(crate) greatest: f64,
    pub(crate) negative: bool,
}

/// What a method needs of the numbers that hold lengths.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Needs {
    /// Only sums along paths, so floats can stay floats.
    Sums,
    /// Prices that are compared for equality, so floats go on a grid.
    ExactPrices,
    /// The same, for ε-scaling on a graph of this many nodes.
    ScaledPrices { nodes: usize },
}

/// A price is at most the greatest length times a growth that depends on the method. This leaves a factor of 64 below
/// the infinity of `i128`, which is 2¹²⁵, for sums of prices and for lengths that change, and one bit for rounding up.
const PRICE_BITS: i32 = 118;
const PRICE_HEADROOM: f64 = 64.0;
/// Floats end at 2¹⁰²⁴. A label is the sum of a distance, a length and a shift, and a length may grow fourfold.
const FLOAT_BITS: i32 = 1020;
/// A length on a grid may be off by this share of itself, which is a sixteenth of what the proof's check allows.
const PRECISION: f64 = 1.0 / (1u64 << 46) as f64;

impl Format {
    pub(crate) fn of<T: Number>(graph: &WeightedGraph<T>, needs: Needs) -> Result<Self, Error> {
        let (weights, zero) = (graph.finite_weights(), T::zero());
        let extend = |(least, most): (T, T), &length: &T| {
            (if length < least { length } else { least }, if length > most { length } else { most })
        };
        let (least, most) = weights.iter().fold((zero, zero), extend);
        let (greatest, negative) = (most.real().max(-least.real()), least < zero);
        // A price spans a path. Shifting makes a negative length as long as a path, and ε-scaling multiplies lengths by
        // the number of nodes.
        let path = graph.graph().node_count() as f64 + 1.0;
        let growth = match needs {
            Needs::Sums | Needs::ExactPrices => path * path,
            Needs::ScaledPrices { nodes } => (nodes as f64 + 1.0).powi(2) * if negative { path } else { 1.0 },
        };
        let bits_of = |factor: f64| factor.log2().ceil() as i32;
        let (width, grid) = match needs {
            _ if T::INTEGER && fits::<i64>(PRICE_HEADROOM * greatest * growth) => (Width::Narrow, Grid::UNIT),
            _ if T::INTEGER => (Width::Wide, Grid::UNIT),
            Needs::Sums if greatest * path < 2f64.powi(FLOAT_BITS) => (Width::Float, Grid::UNIT),
            Needs::Sums => (Width::Float, Grid::spanning(greatest, FLOAT_BITS - bits_of(path))),
            _ => (Width::Wide, Grid::spanning(greatest, PRICE_BITS - bits_of(growth))),
        };
        let format = Self { width, grid, greatest: grid.steps(greatest), negative };
        let unchanged = T::INTEGER || (width == Width::Float && grid == Grid::UNIT);
        if unchanged || weights.iter().all(|&length| format.is_precise(length)) {
            Ok(format)
        } else if width == Width::Float {
            Err(refusal("the lengths reach both ends of the range of floats"))
        } else {
            Err(refusal("the lengths span too many orders of magnitude for an auction: use auto or dijkstra"))
        }
    }

    /// Whether a length keeps its digits on the grid.
    pub(crate) fn is_precise<T: Number>(&self, length: T) -> bool {
        let steps = self.grid.steps(length.real());
        let held = self.grid.real(if self.width == Width::Float { steps } else { steps.round() });
        (held - length.real()).abs() <= PRECISION * length.real().abs()
    }

    #[inline]
    pub(crate) fn length<T: Number, L: Scalar>(&self, length: T) -> L {
        if L::INTEGER { L::from_whole(self.grid.snap(length)) } else { L::from_real(self.grid.steps(length.real())) }
    }

    #[inline]
    pub(crate) fn total<T: Number, L: Scalar>(&self, length: L) -> T::Total {
        if L::INTEGER { self.grid.total::<T>(length.whole()) } else { Total::from_real(self.grid.real(length.real())) }
    }
}

/// Evaluates an expression with `L` as the type of a [`Format`].
macro_rules! at_width {
    ($format:expr, $length:ident => $body:expr) => {
        if !T::INTEGER && $format.width == $crate::lengths::Width::Float {
            type $length = f64;
            $body
        } else if T::INTEGER && $format.width == $crate::lengths::Width::Narrow {
            type $length = i64;
            $body
        } else {
            type $length = i128;
            $body
        }
    };
}
pub(crate) use at_width;

pub(crate) struct Lengths<L> {
    pub(crate) format: Format,
    /// No length is greater, changes included.
    pub(crate) longest: f64,
    /// Whether every arc is turned round.
    inward: bool,
    /// By side, each empty until it is needed. A closed arc, or one that the root cannot reach, is infinitely long.
    pub(crate) ways: [Adjacency<Way<L>>; 2],
    built: [bool; 2],
    /// If there are negative lengths, the distances from `shift_root`, which the ways' lengths are reduced by.
    pub(crate) shift: Vec<L>,
    shift_root: usize,
}

impl<L: Scalar> Lengths<L> {
    pub(crate) fn new(format: Format, inward: bool) -> Self {
        Self {
            format,
            longest: format.greatest,
            inward,
            ways: Default::default(),
            built: [false; 2],
            shift: Vec::new(),
            shift_root: usize::MAX,
        }
    }

    /// An arc's ends, starting from the given side's.
    #[inline]
    pub(crate) fn ends<T: Number>(&self, graph: &WeightedGraph<T>, side: usize, arc: usize) -> (usize, usize) {
        let (tail, head) = graph.graph().ends(arc);
        if self.inward == (side == BACK) { (tail, head) } else { (head, tail) }
    }

    /// An arc's length, reduced by the shift. Only rounding or a change of length can make it negative.
    #[inline]
    pub(crate) fn reduced<T: Number>(&self, graph: &WeightedGraph<T>, arc: usize) -> L {
        let length = graph.weight(arc).map_or(L::INFINITY, |length| self.format.length(length));
        if self.shift.is_empty() || length.is_unlimited() {
            return length;
        }
        let (from, to) = self.ends(graph, OUT, arc);
        if self.shift[from].is_unlimited() { L::INFINITY } else { length + self.shift[from] - self.shift[to] }
    }

    fn build<T: Number>(&mut self, graph: &WeightedGraph<T>, side: usize) {
        let least = if self.shift.is_empty() { -L::INFINITY } else { L::zero() };
        let ways = (0..graph.graph().arc_count()).map(|arc| {
            let (from, to) = self.ends(graph, side, arc);
            (from as u32, Way { to: to as u32, arc: arc as u32, length: self.reduced(graph, arc).greater(least) })
        });
        self.ways[side] = Adjacency::new(graph.graph().node_count(), ways);
    }

    pub(crate) fn need<T: Number>(&mut self, graph: &WeightedGraph<T>, side: usize) {
        if !std::mem::replace(&mut self.built[side], true) {
            self.build(graph, side);
        }
    }

    /// Makes the lengths non-negative on all that `root` reaches. Returns whether they have changed.
    pub(crate) fn shift_for<T: Number>(
        &mut self,
        graph: &WeightedGraph<T>,
        root: usize,
        monitor: &mut Monitor,
    ) -> Result<bool, Error> {
        self.need(graph, OUT);
        // Exact distances from an earlier root serve for all that it reaches.
        let covered =
            self.shift_root == root || (L::INTEGER && self.shift.get(root).is_some_and(|shift| !shift.is_unlimited()));
        if !self.format.negative || covered {
            return Ok(false);
        }
        if !std::mem::take(&mut self.shift).is_empty() {
            self.build(graph, OUT);
        }
        (self.built[BACK], self.shift_root) = (false, usize::MAX);
        let mut distances = vec![L::INFINITY; graph.graph().node_count()];
        distances[root] = L::zero();
        if let Some(mut arcs) = bellman::lower(&self.ways[OUT], &mut distances, monitor)? {
            if self.inward {
                arcs.reverse();
            }
            return Err(Error::Unbounded(Cycle { arcs }));
        }
        (self.shift, self.shift_root) = (distances, root);
        self.build(graph, OUT);
        Ok(true)
    }

    /// A node's price in the user's units, from its reduced distance from `root`.
    #[inline]
    pub(crate) fn price<T: Number>(&self, root: usize, node: usize, reduced: L) -> Option<T::Total> {
        let shift = if self.shift.is_empty() { L::zero() } else { self.shift[node] - self.shift[root] };
        (!reduced.is_unlimited() && !shift.is_unlimited()).then(|| self.format.total::<T, L>(reduced + shift))
    }

    /// The nodes that `root` reaches.
    pub(crate) fn reached(&self, root: usize, nodes: usize, monitor: &mut Monitor) -> Result<Vec<bool>, Stop> {
        let (mut reached, mut stack) = (vec![false; nodes], vec![root as u32]);
        reached[root] = true;
        while let Some(node) = stack.pop() {
            let open = self.ways[OUT].of(node as usize).iter().filter(|way| !way.length.is_unlimited());
            stack.extend(open.filter(|way| !std::mem::replace(&mut reached[way.to as usize], true)).map(|way| way.to));
            monitor.tick(8)?;
        }
        Ok(reached)
    }

    /// Whether there is a cycle of length zero, self-loops aside.
    pub(crate) fn has_zero_cycle(&self, nodes: usize) -> bool {
        let zero = |node: usize| {
            self.ways[OUT]
                .of(node)
                .iter()
                .filter(move |way| way.length.is_zero() && way.to as usize != node)
                .map(|way| way.to as usize)
        };
        let mut entering = vec![0u32; nodes];
        (0..nodes).flat_map(zero).for_each(|next| entering[next] += 1);
        let mut free: Vec<usize> = (0..nodes).filter(|&node| entering[node] == 0).collect();
        while let Some(node) = free.pop() {
            for next in zero(node) {
                entering[next] -= 1;
                free.extend((entering[next] == 0).then_some(next));
            }
        }
        entering.iter().any(|&count| count > 0)
    }

    /// Stores an arc's new reduced length.
    pub(crate) fn update<T: Number>(&mut self, graph: &WeightedGraph<T>, arc: usize, length: L) {
        for side in [OUT, BACK] {
            if !self.built[side] {
                continue;
            }
            let range = self.ways[side].range(self.ends(graph, side, arc).0);
            let ways = &mut self.ways[side].items_mut()[range];
            ways[ways.partition_point(|way| (way.arc as usize) < arc)].length = length;
        }
    }
}
