//! What a line needs to know to bid.

use bidflow_internal::width::Scalar;

/// A line's best partner, as far as a scan or its shortlist knows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Offer<P> {
    pub(crate) partner: u32,
    pub(crate) cost: P,
    /// Cost plus price.
    pub(crate) value: P,
    /// No other partner's value is below this.
    pub(crate) second: P,
}

impl<P: Scalar> Offer<P> {
    pub(crate) const NONE: Self =
        Self { partner: bidflow_internal::NONE, cost: P::INFINITY, value: P::INFINITY, second: P::INFINITY };

    /// The best of some partners, each with its cost. It is the first of equals.
    pub(crate) fn among(entries: &[(u32, P)], prices: &[P]) -> Self {
        let single =
            |&(partner, cost): &(u32, P)| Self { partner, cost, value: cost + prices[partner as usize], ..Self::NONE };
        entries.iter().map(single).fold(Self::NONE, Self::merge)
    }

    /// Whether a partner outside the shortlist could be better.
    #[inline]
    pub(crate) fn is_stale(&self) -> bool {
        self.second < self.value
    }

    /// The offer of two sets of partners together.
    pub(crate) fn merge(self, other: Self) -> Self {
        let (best, rest) = if other.value < self.value { (other, self) } else { (self, other) };
        Self { second: best.second.lesser(rest.value).lesser(rest.second), ..best }
    }
}
