//! The costs that are built in.

use bidflow_graph::InputError;

use crate::Cost;

/// Defines both inverses from `$flow`, the flow at which the derivative is `$slope`. That may be infinite; NaN says
/// that the derivative is `$slope` everywhere.
macro_rules! inverses {
    (|$this:ident, $slope:ident| $flow:expr) => {
        #[inline]
        fn greatest_flow(&$this, $slope: f64, low: f64, high: f64) -> f64 {
            f64::min($flow, high).max(low)
        }

        #[inline]
        fn least_flow(&$this, $slope: f64, low: f64, high: f64) -> f64 {
            f64::max($flow, low).min(high)
        }
    };
}

/// A fixed cost for each unit.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(deny_unknown_fields))]
pub struct Linear(pub f64);

impl Cost for Linear {
    fn value(&self, flow: f64) -> f64 {
        self.0 * flow
    }

    fn right_derivative(&self, _: f64) -> f64 {
        self.0
    }

    fn second_derivative(&self, _: f64) -> Option<f64> {
        Some(0.0)
    }

    fn is_quadratic(&self) -> bool {
        true
    }

    fn straight_between(&self) -> Option<&[f64]> {
        Some(&[])
    }

    inverses!(|self, slope| (slope - self.0) * f64::INFINITY);
}

/// `linear · x + quadratic · x² / 2`: a resistor with a battery.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(deny_unknown_fields))]
pub struct Quadratic {
    /// The derivative at zero.
    pub linear: f64,
    /// The second derivative; zero or more.
    pub quadratic: f64,
}

impl Cost for Quadratic {
    #[inline]
    fn value(&self, flow: f64) -> f64 {
        (self.linear + self.quadratic * flow / 2.0) * flow
    }

    #[inline]
    fn right_derivative(&self, flow: f64) -> f64 {
        self.linear + self.quadratic * flow
    }

    fn second_derivative(&self, _: f64) -> Option<f64> {
        Some(self.quadratic)
    }

    fn is_quadratic(&self) -> bool {
        true
    }

    fn straight_between(&self) -> Option<&[f64]> {
        (self.quadratic == 0.0).then_some(&[])
    }

    #[inline]
    fn next_unit(&self, flow: f64) -> f64 {
        self.linear + self.quadratic * (flow + 0.5)
    }

    inverses!(|self, slope| (slope - self.linear) / self.quadratic.abs());
}

/// `linear · x + coefficient · |x|^exponent`: cubic costs, and congestion curves.
///
/// For the travel time `t · (1 + 0.15 · (x / c)⁴)`, traffic settles where the sum of its integrals is least: take
/// `linear = t`, `coefficient = 0.03 · t / c⁴` and `exponent = 5`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(deny_unknown_fields))]
pub struct Power {
    /// The derivative at zero.
    pub linear: f64,
    /// Zero or more.
    pub coefficient: f64,
    /// Above 1.
    pub exponent: f64,
}

impl Cost for Power {
    fn value(&self, flow: f64) -> f64 {
        self.linear * flow + self.coefficient * flow.abs().powf(self.exponent)
    }

    fn right_derivative(&self, flow: f64) -> f64 {
        let power = if self.coefficient == 0.0 { 0.0 } else { flow.abs().powf(self.exponent - 1.0).copysign(flow) };
        self.linear + self.coefficient * self.exponent * power
    }

    fn second_derivative(&self, flow: f64) -> Option<f64> {
        let power = if self.coefficient == 0.0 { 0.0 } else { flow.abs().powf(self.exponent - 2.0) };
        Some(self.coefficient * self.exponent * (self.exponent - 1.0) * power)
    }

    fn straight_between(&self) -> Option<&[f64]> {
        (self.coefficient == 0.0).then_some(&[])
    }

    inverses!(|self, slope| ((slope - self.linear) / (self.coefficient * self.exponent))
        .abs()
        .powf((self.exponent - 1.0).recip())
        .copysign(slope - self.linear));
}

/// `linear · x + weight · x · (ln x − 1)`, for flows from zero up.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(deny_unknown_fields))]
pub struct Entropy {
    /// The derivative at 1.
    pub linear: f64,
    /// Above zero.
    pub weight: f64,
}

impl Cost for Entropy {
    fn interval(&self) -> (f64, f64) {
        (0.0, f64::INFINITY)
    }

    fn value(&self, flow: f64) -> f64 {
        if flow == 0.0 { 0.0 } else { flow * (self.linear + self.weight * (flow.ln() - 1.0)) }
    }

    fn right_derivative(&self, flow: f64) -> f64 {
        self.linear + self.weight * flow.ln()
    }

    fn second_derivative(&self, flow: f64) -> Option<f64> {
        Some(self.weight / flow)
    }

    inverses!(|self, slope| ((slope - self.linear) / self.weight).exp());
}

/// The queueing delay `x / (capacity − x)`, for flows from zero up to, but not including, the capacity.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(deny_unknown_fields))]
pub struct Delay {
    /// Above zero.
    pub capacity: f64,
}

impl Cost for Delay {
    fn interval(&self) -> (f64, f64) {
        (0.0, self.capacity)
    }

    fn value(&self, flow: f64) -> f64 {
        flow / (self.capacity - flow)
    }

    fn right_derivative(&self, flow: f64) -> f64 {
        self.capacity / (self.capacity - flow) / (self.capacity - flow)
    }

    fn second_derivative(&self, flow: f64) -> Option<f64> {
        Some(2.0 * self.right_derivative(flow) / (self.capacity - flow))
    }

    inverses!(|self, slope| if slope > 0.0 { self.capacity - (self.capacity / slope).sqrt() } else { 0.0 });
}

/// Straight pieces with rising slopes. The cost of no flow is zero.
#[derive(Clone, Debug, PartialEq)]
pub struct PiecewiseLinear {
    /// The ends of the pieces, with an infinity before and after.
    ends: Vec<f64>,
    pub(crate) slopes: Vec<f64>,
}

impl PiecewiseLinear {
    /// The function with `slopes[i]` below `kinks[i]`, and the last slope above the last kink.
    ///
    /// # Errors
    /// Unless both lists are finite and rising, with one more slope than kinks.
    pub fn new(kinks: &[f64], slopes: &[f64]) -> Result<Self, InputError> {
        InputError::check_length("slopes", kinks.len() + 1, slopes.len())?;
        for (what, list) in [("kink", kinks), ("slope", slopes)] {
            list.iter().enumerate().try_for_each(|(index, &value)| InputError::check_finite(what, index, value))?;
            if let Some(index) = (1..list.len()).find(|&index| list[index] < list[index - 1]) {
                return Err(InputError::Value {
                    what,
                    index,
                    value: list[index],
                    rule: "it must not be below the one before",
                });
            }
        }
        Ok(Self { ends: [&[f64::NEG_INFINITY], kinks, &[f64::INFINITY]].concat(), slopes: slopes.to_vec() })
    }

    pub(crate) fn kinks(&self) -> &[f64] {
        &self.ends[1..self.slopes.len()]
    }
}

impl Cost for PiecewiseLinear {
    fn value(&self, flow: f64) -> f64 {
        let pieces = self.ends.windows(2).zip(&self.slopes);
        pieces.map(|(ends, slope)| slope * (flow.clamp(ends[0], ends[1]) - 0f64.clamp(ends[0], ends[1]))).sum()
    }

    fn right_derivative(&self, flow: f64) -> f64 {
        self.slopes[self.kinks().partition_point(|&kink| kink <= flow)]
    }

    fn left_derivative(&self, flow: f64) -> f64 {
        self.slopes[self.kinks().partition_point(|&kink| kink < flow)]
    }

    fn straight_between(&self) -> Option<&[f64]> {
        Some(self.kinks())
    }

    fn greatest_flow(&self, slope: f64, low: f64, high: f64) -> f64 {
        self.ends[self.slopes.partition_point(|&piece| piece <= slope)].min(high).max(low)
    }

    fn least_flow(&self, slope: f64, low: f64, high: f64) -> f64 {
        self.ends[self.slopes.partition_point(|&piece| piece < slope)].max(low).min(high)
    }
}
