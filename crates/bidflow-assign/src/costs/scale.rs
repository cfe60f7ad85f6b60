//! From the user's costs to the solver's.

use bidflow_graph::Number;
use bidflow_internal::width::Scalar;

/// Takes the greatest float, near 2¹⁰²⁴, below 1e290, from where no sum over a path can overflow.
const SHRINKING: f64 = 1.0 / (1u128 << 64) as f64;

/// The factor from the user's costs to the solver's: negative when maximising, and always a power of two.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale<P> {
    pub(crate) factor: P,
    /// Finite costs above this are cut down to it. Only costs that no optimum pays may be.
    pub(crate) ceiling: P,
}

impl<P: Scalar> Scale<P> {
    pub(crate) fn new(maximize: bool) -> Self {
        Self { factor: if maximize { -P::one() } else { P::one() }, ceiling: P::INFINITY }
    }

    /// Makes room for sums of floats that are near the top of their range.
    pub(crate) fn shrunk(self) -> Self {
        Self { factor: self.factor * P::from_real(SHRINKING), ..self }
    }

    #[inline(always)]
    pub(crate) fn cost<T: Number>(self, cost: T) -> P {
        let cost = self.factor * P::of(cost);
        if P::INTEGER || cost == P::INFINITY { cost } else { cost.lesser(self.ceiling) }
    }

    /// Whether costs are read as they are given.
    pub(crate) fn is_plain(self) -> bool {
        self.factor.is_one() && self.ceiling == P::INFINITY
    }

    /// The solver adds prices to costs; users subtract them.
    #[inline]
    pub(crate) fn price<T: Number>(self, price: P) -> T::Total {
        (P::zero() - price / self.factor).total()
    }
}
