//! What the solver needs to know of an arc's cost.

/// A convex function of an arc's flow.
///
/// Only [`value`](Self::value) and [`right_derivative`](Self::right_derivative) are needed for a smooth function. The
/// inverses then take about 64 derivatives each, so giving them in closed form makes a solve far faster. So does the
/// [`second_derivative`](Self::second_derivative), on networks with long routes.
pub trait Cost {
    /// The least and the greatest flow. Either may be infinite. An end at which the value is infinite is open.
    fn interval(&self) -> (f64, f64) {
        (f64::NEG_INFINITY, f64::INFINITY)
    }

    /// The cost of a flow in the interval.
    fn value(&self, flow: f64) -> f64;

    /// The cost of a little more flow, per unit.
    fn right_derivative(&self, flow: f64) -> f64;

    /// The saving from a little less flow, per unit. It differs from the right derivative only at a kink.
    fn left_derivative(&self, flow: f64) -> f64 {
        self.right_derivative(flow)
    }

    /// The second derivative, or `None` at all flows if the derivative jumps somewhere. Newton's method needs it.
    fn second_derivative(&self, _flow: f64) -> Option<f64> {
        None
    }

    /// Whether the second derivative is the same at all flows. Several methods have closed forms for such costs.
    fn is_quadratic(&self) -> bool {
        false
    }

    /// For a cost made of straight pieces, the flows at which they meet, in rising order: none for a single piece.
    /// A network of such costs is solved exactly.
    fn straight_between(&self) -> Option<&[f64]> {
        None
    }

    /// The cost of one unit more than a whole `flow`. Whole-number flows are as exact as this is, so give it in closed form
    /// if values are large enough for their difference to be rounded.
    fn next_unit(&self, flow: f64) -> f64 {
        let difference = self.value(flow + 1.0) - self.value(flow);
        difference.max(self.right_derivative(flow)).min(self.left_derivative(flow + 1.0))
    }

    /// The greatest flow from `low` to `high` whose left derivative is at most `slope`; `low` if there is none.
    fn greatest_flow(&self, slope: f64, low: f64, high: f64) -> f64 {
        last_where(low, high, |flow| self.left_derivative(flow) <= slope)
    }

    /// The least flow from `low` to `high` whose right derivative is at least `slope`; `high` if there is none.
    fn least_flow(&self, slope: f64, low: f64, high: f64) -> f64 {
        -last_where(-high, -low, |flow| self.right_derivative(-flow) >= slope)
    }
}

/// A cost of any type, so that one network can mix them.
pub type AnyCost = Box<dyn Cost + Send + Sync>;

impl<C: Cost + ?Sized> Cost for Box<C> {
    fn interval(&self) -> (f64, f64) {
        (**self).interval()
    }

    fn value(&self, flow: f64) -> f64 {
        (**self).value(flow)
    }

    fn right_derivative(&self, flow: f64) -> f64 {
        (**self).right_derivative(flow)
    }

    fn left_derivative(&self, flow: f64) -> f64 {
        (**self).left_derivative(flow)
    }

    fn second_derivative(&self, flow: f64) -> Option<f64> {
        (**self).second_derivative(flow)
    }

    fn is_quadratic(&self) -> bool {
        (**self).is_quadratic()
    }

    fn straight_between(&self) -> Option<&[f64]> {
        (**self).straight_between()
    }

    fn next_unit(&self, flow: f64) -> f64 {
        (**self).next_unit(flow)
    }

    fn greatest_flow(&self, slope: f64, low: f64, high: f64) -> f64 {
        (**self).greatest_flow(slope, low, high)
    }

    fn least_flow(&self, slope: f64, low: f64, high: f64) -> f64 {
        (**self).least_flow(slope, low, high)
    }
}

/// The last float from `low` to `high` at which `holds`, or `low`. Halving the floats between the two, rather than the
/// distance, takes at most 64 steps at any scale.
fn last_where(low: f64, high: f64, holds: impl Fn(f64) -> bool) -> f64 {
    let flip = |bits: i64| bits ^ ((bits >> 63) as u64 >> 1) as i64;
    let (rank, float) = (|value: f64| flip(value.to_bits() as i64), |rank: i64| f64::from_bits(flip(rank) as u64));
    if holds(high) {
        return high;
    }
    let (mut good, mut bad) = (rank(low), rank(high));
    while good.saturating_add(1) < bad {
        let middle = good.midpoint(bad);
        *(if holds(float(middle)) { &mut good } else { &mut bad }) = middle;
    }
    float(good)
}
