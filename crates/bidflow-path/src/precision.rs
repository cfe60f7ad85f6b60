//! The types that hold lengths, and the grid for floats.

use bidflow_graph::{Number, Total, WeightedGraph};
use bidflow_internal::grid::Grid;
use bidflow_internal::width::{Scalar, fits};
use bidflow_internal::{sample, sort};

use crate::error::refusal;
use crate::{Error, tuning};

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
    /// Whether all open arcs had the same length, of zero or more, when the graph was given.
    pub(crate) uniform: bool,
    /// The width of a band of distances, on the grid.
    pub(crate) band: f64,
}

/// What a method needs of the numbers that hold lengths.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Needs {
    /// As `Sums`, for one search, in which no length can turn negative later.
    OneSearch,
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

/// A changed length may be this many times the greatest before the graph is prepared again.
const LENGTH_GROWTH: f64 = 4.0;
/// Prices that queries have moved to this share of their infinity start again from zero.
pub(crate) const DRIFT: f64 = 1.0 / 16.0;
/// The prices of the disjoint auction stay below this share of their infinity, so that sums of them do too.
pub(crate) const SCALED_PRICES: f64 = 1.0 / 8.0;
/// A gain of less than this share of a sum's terms is the rounding along a path.
pub(crate) const PATH_ROUNDING: f64 = 64.0 * f64::EPSILON;
/// The rounding along a path of a thousand arcs at worst, and of a million as a rule.
const LONG_PATH_ROUNDING: f64 = 512.0 * f64::EPSILON;

impl Format {
    pub(crate) fn of<T: Number>(graph: &WeightedGraph<T>, needs: Needs) -> Result<Self, Error> {
        let (weights, zero) = (graph.finite_weights(), T::zero());
        let extend = |(least, most): (T, T), &length: &T| {
            (if length < least { length } else { least }, if length > most { length } else { most })
        };
        let (least, most) = weights.iter().fold(weights.first().map_or((zero, zero), |&first| (first, first)), extend);
        let (greatest, negative) = (most.real().abs().max(least.real().abs()), least < zero);
        let uniform = least == most && !negative;
        // A price spans a path. Shifting makes a negative length as long as a path, and ε-scaling multiplies lengths by
        // the number of nodes.
        let path = graph.graph().node_count() as f64 + 1.0;
        let growth = match needs {
            Needs::OneSearch if !negative => path,
            Needs::OneSearch | Needs::Sums | Needs::ExactPrices => path * path,
            Needs::ScaledPrices { nodes } => (nodes as f64 + 1.0).powi(2) * if negative { path } else { 1.0 },
        };
        let bits_of = |factor: f64| factor.log2().ceil() as i32;
        let (width, grid) = match needs {
            _ if T::INTEGER && fits::<i64>(PRICE_HEADROOM * greatest * growth) => (Width::Narrow, Grid::UNIT),
            _ if T::INTEGER => (Width::Wide, Grid::UNIT),
            Needs::OneSearch | Needs::Sums if greatest * path < 2f64.powi(FLOAT_BITS) => (Width::Float, Grid::UNIT),
            Needs::OneSearch | Needs::Sums => (Width::Float, Grid::spanning(greatest, FLOAT_BITS - bits_of(path))),
            _ => (Width::Wide, Grid::spanning(greatest, PRICE_BITS - bits_of(growth))),
        };
        let format = Self {
            width,
            grid,
            greatest: grid.steps(greatest),
            negative,
            uniform,
            band: grid.steps(band_width(graph)),
        };
        let unchanged = T::INTEGER || (width == Width::Float && grid == Grid::UNIT);
        if unchanged || weights.iter().all(|&length| format.is_precise(length)) {
            Ok(format)
        } else if width == Width::Float {
            Err(refusal("the lengths reach both ends of the range of floats"))
        } else {
            Err(refusal("the lengths span too many orders of magnitude for an auction: use auto or dijkstra"))
        }
    }

    /// A limit on distances, with room for the rounding of a sum that meets it on paper. Negative lengths cancel digits.
    pub(crate) fn widened<T: Number>(&self, limit: T::Total) -> T::Total {
        if T::INTEGER || !limit.real().is_finite() {
            return limit;
        }
        let cancelled = if self.negative { self.grid.real(self.greatest) } else { 0.0 };
        let share = LONG_PATH_ROUNDING + T::ROUNDING;
        Total::from_real((limit.real() + share * limit.real().abs() + share * cancelled).min(f64::MAX))
    }

    /// Whether a changed length fits.
    pub(crate) fn holds<T: Number>(&self, length: T) -> bool {
        self.grid.steps(length.real()).abs() <= LENGTH_GROWTH * self.greatest && self.is_precise(length)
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

/// A length that so few arcs a node stay under that they form no long chains.
fn band_width<T: Number>(graph: &WeightedGraph<T>) -> f64 {
    let weights = graph.finite_weights();
    let picks = sample::positions(weights.len().min(tuning::ROUGH_SAMPLE), weights.len());
    let mut sizes: Vec<f64> = picks.map(|arc| weights[arc].real().abs()).filter(|&size| size > 0.0).collect();
    sort::floats(&mut sizes);
    let degree = (weights.len() as f64 / graph.graph().node_count() as f64).max(1.0);
    let rank = sizes.len() as f64 * tuning::ARCS_WITHIN_A_BAND / degree;
    // Where even the least of the sample is too common, the lengths are taken as spread evenly below it.
    sizes.get(rank as usize).map_or(1.0, |size| size * rank.min(1.0)).max(if T::INTEGER {
        1.0
    } else {
        f64::MIN_POSITIVE
    })
}

/// Evaluates an expression with `L` as the type of a [`Format`].
macro_rules! at_width {
    ($format:expr, $length:ident => $body:expr) => {
        if !T::INTEGER && $format.width == $crate::precision::Width::Float {
            type $length = f64;
            $body
        } else if T::INTEGER && $format.width == $crate::precision::Width::Narrow {
            type $length = i64;
            $body
        } else {
            type $length = i128;
            $body
        }
    };
}
pub(crate) use at_width;
