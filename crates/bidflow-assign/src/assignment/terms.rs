//! What an assignment problem asks for, apart from its costs.

use bidflow_graph::Number;

use super::problem::{Problem, Rule};
use crate::costs::Costs;

/// What is asked of a matching whose costs come from a graph or a [`Model`](crate::Model). The methods are those of [`Problem`].
#[derive(Clone, Copy, Debug)]
pub struct Terms<T: Number> {
    maximize: bool,
    rule: Rule<'static, T>,
    bottleneck: bool,
}

impl<T: Number> Default for Terms<T> {
    fn default() -> Self {
        Self { maximize: false, rule: Rule::SmallerSide, bottleneck: false }
    }
}

impl<T: Number> Terms<T> {
    /// All of the smaller side is matched, at the least total cost.
    pub fn new() -> Self {
        Self::default()
    }

    /// Seeks the greatest total.
    #[must_use]
    pub fn maximize(self, maximize: bool) -> Self {
        Self { maximize, ..self }
    }

    /// Matches as many pairs as possible, and among those matchings finds the best.
    #[must_use]
    pub fn partial(self) -> Self {
        Self { rule: self.rule.and(Rule::MostPairs), ..self }
    }

    /// Matches any number of pairs, optimising the sum of `cost - limit` over them.
    #[must_use]
    pub fn cost_limit(self, limit: T) -> Self {
        Self { rule: self.rule.and(Rule::CostLimit(limit)), ..self }
    }

    /// Seeks the least greatest cost first, and then the least total.
    #[must_use]
    pub fn bottleneck(self) -> Self {
        Self { bottleneck: true, ..self }
    }

    /// The problem with these costs.
    pub fn on<'a>(self, costs: impl Into<Costs<'a, T>>) -> Problem<'a, T> {
        Problem { costs: costs.into(), maximize: self.maximize, rule: self.rule, bottleneck: self.bottleneck }
    }
}
