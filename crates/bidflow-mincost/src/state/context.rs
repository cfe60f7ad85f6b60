//! What the methods know of a solve beyond its instance.

use crate::options::Options;

pub(crate) struct Context<'a> {
    pub(crate) options: &'a Options,
    /// Whether the instance's flows and prices come from an earlier solution.
    pub(crate) warm: bool,
    /// The user's cost for a cost of 1 in the instance.
    pub(crate) unit: f64,
    pub(crate) costs: CostKind,
}

/// How the user's costs became the instance's.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum CostKind {
    Whole,
    /// They are exact, but prices will be rounded, and so should be small.
    Decimal,
    /// They are on a fine grid, whose last bits only an exact method should see. Prices will be rounded.
    Real,
}
