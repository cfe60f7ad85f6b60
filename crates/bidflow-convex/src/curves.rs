//! Arcs given by their characteristic curves, which pair flows with price differences (Bertsekas, *Auction Algorithms for
//! Network Transport*, §4.4.3).
//!
//! An equilibrium has every arc on its curve. It is the optimum of the costs that are the areas under the curves.

use bidflow_graph::InputError;

use crate::Cost;

/// A part of a curve that is not vertical.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Segment {
    flow: f64,
    difference: f64,
    gradient: f64,
    /// The cost at its first point.
    area: f64,
}

impl Segment {
    fn difference_at(&self, flow: f64) -> f64 {
        self.difference + self.gradient * (flow - self.flow)
    }

    fn area_at(&self, flow: f64) -> f64 {
        self.area + self.difference.midpoint(self.difference_at(flow)) * (flow - self.flow)
    }
}

/// A characteristic curve through given points, such as a pump's data sheet.
///
/// A diode passes nothing below 0.7 volts, and then 10 amperes for each volt more:
///
/// ```
/// use bidflow_convex::{Curve, Network, solve};
///
/// let mut circuit = Network::with_supplies(&[2.0, -2.0])?;
/// circuit.add_arc(0, 1, .., Curve::through(&[(0.0, 0.0), (0.0, 0.7), (10.0, 1.7)])?)?;
/// let volts = solve(&circuit)?.prices;
/// assert!((volts[0] - volts[1] - 0.9).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    /// As they were given, without repeats.
    #[cfg(feature = "serde")]
    pub(crate) points: Vec<(f64, f64)>,
    segments: Vec<Segment>,
    /// The flows at which one segment gives way to the next.
    joints: Vec<f64>,
    interval: (f64, f64),
    /// Whether a vertical part lies between two segments.
    has_jumps: bool,
}

impl Curve {
    /// The curve through `points`, each a flow and a price difference. It goes on straight beyond the first and the last,
    /// so a vertical end is a bound on the flow.
    ///
    /// # Errors
    /// Unless there are two distinct points, all are finite, and neither flows nor differences fall.
    pub fn through(points: &[(f64, f64)]) -> Result<Self, InputError> {
        for (index, &(flow, difference)) in points.iter().enumerate() {
            let before = points[index.saturating_sub(1)];
            for (what, value, least) in
                [("flow of point", flow, before.0), ("price difference of point", difference, before.1)]
            {
                InputError::check_finite(what, index, value)?;
                if value < least {
                    return Err(InputError::Value { what, index, value, rule: "it must not be below the one before" });
                }
            }
        }
        let mut points = points.to_vec();
        points.dedup();
        let (&[first, second, ..], &[.., last_but_one, last]) = (&points[..], &points[..]) else {
            return Err(InputError::Conflict("a curve needs two distinct points".into()));
        };
        let low = if first.0 == second.0 { first.0 } else { f64::NEG_INFINITY };
        let high = if last.0 == last_but_one.0 { last.0 } else { f64::INFINITY };
        let (mut segments, mut has_jumps, mut end) = (Vec::<Segment>::new(), false, None);
        for pair in points.windows(2).filter(|pair| pair[0].0 < pair[1].0) {
            let (flow, difference) = pair[0];
            has_jumps |= end.replace(pair[1].1).is_some_and(|end| end != difference);
            let area = segments.last().map_or(0.0, |before| before.area_at(flow));
            segments.push(Segment { flow, difference, gradient: (pair[1].1 - difference) / (pair[1].0 - flow), area });
        }
        if segments.is_empty() {
            segments.push(Segment { flow: first.0, difference: 0.0, gradient: 0.0, area: 0.0 });
        }
        let joints = segments[1..].iter().map(|segment| segment.flow).collect();
        let mut curve = Self {
            #[cfg(feature = "serde")]
            points,
            segments,
            joints,
            interval: (low, high),
            has_jumps,
        };
        let idle = curve.value(0f64.clamp(low, high));
        curve.segments.iter_mut().for_each(|segment| segment.area -= idle);
        Ok(curve)
    }

    fn segment_from(&self, flow: f64) -> &Segment {
        &self.segments[self.joints.partition_point(|&joint| joint <= flow)]
    }
}

impl Cost for Curve {
    fn interval(&self) -> (f64, f64) {
        self.interval
    }

    fn value(&self, flow: f64) -> f64 {
        self.segment_from(flow).area_at(flow)
    }

    fn right_derivative(&self, flow: f64) -> f64 {
        self.segment_from(flow).difference_at(flow)
    }

    fn left_derivative(&self, flow: f64) -> f64 {
        let before = self.segments[self.joints.partition_point(|&joint| joint < flow)].difference_at(flow);
        before.min(self.right_derivative(flow))
    }

    fn second_derivative(&self, flow: f64) -> Option<f64> {
        (!self.has_jumps).then(|| self.segment_from(flow).gradient)
    }

    fn straight_between(&self) -> Option<&[f64]> {
        self.segments.iter().all(|segment| segment.gradient == 0.0).then_some(&self.joints)
    }
}

/// A characteristic curve as a continuous function that never falls: the price difference that drives a given flow.
///
/// Water loses head with the square of its flow, so a pipe of a quarter of the friction carries twice as much:
///
/// ```
/// use bidflow_convex::{Characteristic, Network, solve};
///
/// let mut pipes = Network::with_supplies(&[3.0, -3.0])?;
/// for friction in [1.0, 4.0] {
///     pipes.add_arc(0, 1, .., Characteristic(move |flow: f64| friction * flow * flow.abs()))?;
/// }
/// assert!((solve(&pipes)?.flows[0] - 2.0).abs() < 1e-8);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// Its cost, which only the gap needs, is integrated numerically from a flow of zero.
#[derive(Clone, Copy, Debug)]
pub struct Characteristic<F>(pub F);

/// The step of a difference quotient, as a share of the flow: a Newton step needs only a few digits.
const QUOTIENT_STEP: f64 = 1e-5;

/// An interval is halved until its integral changes by no more than this share of the whole, or the next number of times.
const AREA_ERROR: f64 = 4.0 * f64::EPSILON;
const MOST_HALVINGS: u32 = 48;

/// The intervals that one integral may halve. It bounds the time for a function that is noisy.
const MOST_INTERVALS: u32 = 2000;

/// The five-point Gauss–Legendre rule on −1 to 1: each place, and its weight.
const GAUSS_RULE: [(f64, f64); 5] = [
    (-0.906_179_845_938_664, 0.236_926_885_056_189_1),
    (-0.538_469_310_105_683_1, 0.478_628_670_499_366_5),
    (0.0, 128.0 / 225.0),
    (0.538_469_310_105_683_1, 0.478_628_670_499_366_5),
    (0.906_179_845_938_664, 0.236_926_885_056_189_1),
];

impl<F: Fn(f64) -> f64> Characteristic<F> {
    fn rough_area(&self, from: f64, to: f64) -> f64 {
        let (middle, half) = (from.midpoint(to), (to - from) / 2.0);
        half * GAUSS_RULE.iter().map(|(place, weight)| weight * self.0(middle + place * half)).sum::<f64>()
    }
}

impl<F: Fn(f64) -> f64> Cost for Characteristic<F> {
    fn value(&self, flow: f64) -> f64 {
        if flow == 0.0 {
            return 0.0;
        }
        let tolerance = AREA_ERROR * (flow * self.0(flow).abs().max(self.0(flow / 2.0).abs())).abs();
        let (mut open, mut area, mut halved) = (vec![(0.0, flow, self.rough_area(0.0, flow), 0)], 0.0, 0);
        while let Some((from, to, whole, depth)) = open.pop() {
            let middle = f64::midpoint(from, to);
            let (first, second) = (self.rough_area(from, middle), self.rough_area(middle, to));
            if (first + second - whole).abs() > tolerance && depth < MOST_HALVINGS && halved < MOST_INTERVALS {
                open.extend([(from, middle, first, depth + 1), (middle, to, second, depth + 1)]);
                halved += 1;
            } else {
                area += first + second;
            }
        }
        area
    }

    fn right_derivative(&self, flow: f64) -> f64 {
        self.0(flow)
    }

    fn second_derivative(&self, flow: f64) -> Option<f64> {
        // One-sided towards zero, since the function need not exist beyond a bound.
        let step = QUOTIENT_STEP * if flow == 0.0 { -1.0 } else { flow };
        Some((self.0(flow) - self.0(flow - step)) / step)
    }
}
