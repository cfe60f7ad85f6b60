//! An assignment problem: costs, a direction, and a rule for who must be matched.

use bidflow_graph::{InputError, Number};

use crate::costs::{COLS, Costs, ROWS};

/// An assignment problem. By default it matches all of the smaller side at the least total cost.
///
/// [`partial`](Self::partial), [`cost_limit`](Self::cost_limit), [`unmatched_costs`](Self::unmatched_costs) and
/// [`bottleneck`](Self::bottleneck) each say who is matched, so a problem with two of them is refused.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a, T: Number> {
    pub(crate) costs: Costs<'a, T>,
    pub(crate) maximize: bool,
    pub(crate) rule: Rule<'a, T>,
    pub(crate) bottleneck: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(hidden)]
pub enum Rule<'a, T> {
    SmallerSide,
    MostPairs,
    CostLimit(T),
    UnmatchedCosts([&'a [T]; 2]),
    /// Two different ones were asked for.
    Conflicting([&'static str; 2]),
}

impl<T> Rule<'_, T> {
    /// The builder method that asks for it.
    fn name(&self) -> Option<&'static str> {
        match self {
            Self::MostPairs => Some("partial"),
            Self::CostLimit(_) => Some("cost_limit"),
            Self::UnmatchedCosts(_) => Some("unmatched_costs"),
            Self::SmallerSide | Self::Conflicting(_) => None,
        }
    }

    /// The rule once `next` has been asked for too.
    pub(crate) fn and(self, next: Self) -> Self {
        match (self.name(), next.name()) {
            _ if matches!(self, Self::Conflicting(_)) => self,
            (Some(first), Some(second)) if first != second => Self::Conflicting([first, second]),
            _ => next,
        }
    }
}

impl<'a, T: Number> Problem<'a, T> {
    /// The default problem on these costs.
    pub fn new(costs: impl Into<Costs<'a, T>>) -> Self {
        Self { costs: costs.into(), maximize: false, rule: Rule::SmallerSide, bottleneck: false }
    }

    /// Seeks the greatest total. Negative infinity then forbids a pair.
    #[must_use]
    pub fn maximize(self, maximize: bool) -> Self {
        Self { maximize, ..self }
    }

    /// Matches as many pairs as possible, and among those matchings finds the best.
    #[must_use]
    pub fn partial(self) -> Self {
        Self { rule: self.rule.and(Rule::MostPairs), ..self }
    }

    /// The costs, whether the greatest total is sought, and who is matched. `None` for a bottleneck.
    #[doc(hidden)]
    pub fn parts(&self) -> Option<(Costs<'a, T>, bool, Rule<'a, T>)> {
        (!self.bottleneck).then_some((self.costs, self.maximize, self.rule))
    }

    /// Matches any number of pairs, optimising the sum of `cost - limit` over them.
    #[must_use]
    pub fn cost_limit(self, limit: T) -> Self {
        Self { rule: self.rule.and(Rule::CostLimit(limit)), ..self }
    }

    /// Matches any number of pairs, with a cost of its own for leaving each row and each column unmatched.
    /// An infinite cost, or negative infinity when maximising, means that it must be matched.
    #[must_use]
    pub fn unmatched_costs(self, rows: &'a [T], cols: &'a [T]) -> Self {
        Self { rule: self.rule.and(Rule::UnmatchedCosts([rows, cols])), ..self }
    }

    /// Seeks the least greatest cost first, and then the least total. When maximising, it seeks the greatest least cost.
    /// All of the smaller side is matched.
    ///
    /// ```
    /// use bidflow_assign::{Matrix, Problem, solve};
    ///
    /// // The least total would keep one customer waiting for 7 minutes.
    /// let minutes = Matrix::from_rows(&[[1_i64, 5], [5, 7]])?;
    /// assert_eq!(solve(Problem::new(&minutes).bottleneck())?.col_of_row, [Some(1), Some(0)]);
    /// # Ok::<(), bidflow_assign::Error>(())
    /// ```
    #[must_use]
    pub fn bottleneck(self) -> Self {
        Self { bottleneck: true, ..self }
    }

    /// The cost of a pair, or `None` if it is forbidden or out of range. Of repeated pairs, the best counts.
    pub fn cost(&self, row: usize, col: usize) -> Option<T> {
        self.costs.finite(row, col, self.maximize)
    }

    pub(crate) fn check(&self) -> Result<(), InputError> {
        if self.bottleneck && self.rule != Rule::SmallerSide {
            return Err(InputError::Conflict("a bottleneck assignment matches all of the smaller side".into()));
        }
        match self.rule {
            Rule::Conflicting([first, second]) => {
                Err(InputError::Conflict(format!("{first} and {second} both say who is matched: choose one")))
            }
            Rule::CostLimit(limit) if !limit.real().is_finite() => {
                Err(InputError::Conflict(format!("the cost limit is {limit}, but must be finite")))
            }
            Rule::UnmatchedCosts(costs) => {
                for (side, what) in [(ROWS, "the unmatched cost of row"), (COLS, "the unmatched cost of column")] {
                    InputError::check_length("unmatched costs", self.costs.shape[side], costs[side].len())?;
                    let mut costs = costs[side].iter().enumerate().filter(|&(_, &cost)| !self.forbids(cost));
                    costs.try_for_each(|(index, cost)| InputError::check_finite(what, index, cost.real()))?;
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }

    #[inline]
    fn forbids(&self, cost: T) -> bool {
        !T::INTEGER && cost.real() == if self.maximize { f64::NEG_INFINITY } else { f64::INFINITY }
    }

    /// Whether an infinite unmatched cost asks for some line to be matched.
    #[inline]
    pub(crate) fn has_required_lines(&self) -> bool {
        matches!(self.rule, Rule::UnmatchedCosts(costs) if costs.into_iter().flatten().any(|&cost| self.forbids(cost)))
    }

    /// What leaving a row or column unmatched costs, or `None` if it must be matched.
    #[inline]
    pub(crate) fn unmatched_cost(&self, side: usize, line: usize) -> Option<T> {
        match self.rule {
            Rule::CostLimit(limit) => Some(if side == ROWS { limit } else { T::zero() }),
            Rule::UnmatchedCosts(costs) => Some(costs[side][line]).filter(|&cost| !self.forbids(cost)),
            _ => (self.costs.shape[side] > self.costs.shape[1 - side]).then(T::zero),
        }
    }
}

impl<'a, T: Number, C: Into<Costs<'a, T>>> From<C> for Problem<'a, T> {
    fn from(costs: C) -> Self {
        Self::new(costs)
    }
}

impl<'a, T: Number> From<&Problem<'a, T>> for Problem<'a, T> {
    fn from(problem: &Problem<'a, T>) -> Self {
        *problem
    }
}
