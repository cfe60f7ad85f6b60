//! Costs, masses, and how much must move.

use bidflow_graph::{InputError, Matrix, Number, Short};

use crate::costs::{COLS, Costs, ROWS};
use crate::precision::SAFE_FLOAT;

/// Float totals that differ by less than this share count as equal. It covers weights that were once `f32`.
pub(crate) const SAME_TOTAL: f64 = 1e-6;

/// A mass to move is below this, and so is the sum of 2²⁸ masses.
const MOST_TOTAL: f64 = 1e300;

/// Which masses must move in full. The others are capacities.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Balance<T> {
    /// All of them. Float totals may differ by one part in a million; the demands are then scaled to match.
    #[default]
    Exact,
    /// All supply is shipped, and demands are capacities.
    ShipAllSupply,
    /// All demand is met, and supplies are capacities.
    MeetAllDemand,
    /// This much is moved, and both are capacities.
    Total(T),
    /// Any amount may move, and both are capacities. Lower limits and gains then decide how much does.
    Free,
}

/// A transportation problem.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a, T: Number> {
    pub(crate) costs: Costs<'a, T>,
    pub(crate) masses: [&'a [T]; 2],
    pub(crate) maximize: bool,
    pub(crate) balance: Balance<T>,
    pub(crate) capacity: Option<Capacity<'a, T>>,
    /// By side, the least that each line moves.
    pub(crate) least: [Option<&'a [T]>; 2],
}

/// The most that a pair carries.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Capacity<'a, T: Number> {
    All(T),
    Each(&'a Matrix<'a, T>),
    /// The lesser of the two.
    Both(T, &'a Matrix<'a, T>),
}

impl<'a, T: Number> Capacity<'a, T> {
    pub(crate) fn for_all(self) -> Option<T> {
        match self {
            Self::All(most) | Self::Both(most, _) => Some(most),
            Self::Each(_) => None,
        }
    }

    pub(crate) fn for_each(self) -> Option<&'a Matrix<'a, T>> {
        match self {
            Self::Each(matrix) | Self::Both(_, matrix) => Some(matrix),
            Self::All(_) => None,
        }
    }
}

impl<'a, T: Number> Problem<'a, T> {
    /// The problem of moving each row's supply to meet each column's demand at the least total cost.
    pub fn new(costs: impl Into<Costs<'a, T>>, supply: &'a [T], demand: &'a [T]) -> Self {
        Self {
            costs: costs.into(),
            masses: [supply, demand],
            maximize: false,
            balance: Balance::Exact,
            capacity: None,
            least: [None; 2],
        }
    }

    /// Seeks the greatest total. Negative infinity then forbids a pair.
    #[must_use]
    pub fn maximize(self, maximize: bool) -> Self {
        Self { maximize, ..self }
    }

    /// Allows unequal totals.
    #[must_use]
    pub fn balance(self, balance: Balance<T>) -> Self {
        Self { balance, ..self }
    }

    /// Lets no pair carry more than `most`.
    ///
    /// ```
    /// use bidflow_assign::Matrix;
    /// use bidflow_assign::transport::{Balance, Problem, solve};
    ///
    /// // Each paper needs two reviewers, each reviewer takes up to two papers, and each pair counts once.
    /// let effort = Matrix::<i64>::from_rows(&[[1, 1], [2, 9], [9, 3]])?;
    /// let problem = Problem::new(&effort, &[2; 3], &[2; 2]).balance(Balance::MeetAllDemand).capacity(1);
    /// assert_eq!(solve(&problem)?.objective, 7);
    /// # Ok::<(), bidflow_assign::transport::Error>(())
    /// ```
    #[must_use]
    pub fn capacity(self, most: T) -> Self {
        let each = self.capacity.and_then(Capacity::for_each);
        Self { capacity: Some(each.map_or(Capacity::All(most), |each| Capacity::Both(most, each))), ..self }
    }

    /// Gives each pair a capacity of its own. Infinity is no limit, and an entry that is marked as forbidden is zero.
    /// With [`capacity`](Self::capacity), both hold.
    #[must_use]
    pub fn capacities<'m: 'a>(self, most: &'a Matrix<'m, T>) -> Self {
        let all = self.capacity.and_then(Capacity::for_all);
        Self { capacity: Some(all.map_or(Capacity::Each(most), |all| Capacity::Both(all, most))), ..self }
    }

    /// Makes each row ship at least so much. The supplies, which the balance must make capacities, are the most.
    #[must_use]
    pub fn rows_at_least(self, least: &'a [T]) -> Self {
        Self { least: [Some(least), self.least[COLS]], ..self }
    }

    /// Makes each column take at least so much. The demands, which the balance must make capacities, are the most.
    #[must_use]
    pub fn cols_at_least(self, least: &'a [T]) -> Self {
        Self { least: [self.least[ROWS], Some(least)], ..self }
    }

    /// The costs, whether the greatest total is sought, and the balance.
    #[doc(hidden)]
    pub fn parts(&self) -> (Costs<'a, T>, bool, Balance<T>) {
        (self.costs, self.maximize, self.balance)
    }

    /// The least and the most of each row (side 0) or column.
    #[doc(hidden)]
    pub fn amounts(&self, side: usize) -> impl Iterator<Item = [T; 2]> {
        let least = move |line: usize| self.least[side].and_then(|least| least.get(line).copied()).unwrap_or_default();
        self.masses[side].iter().enumerate().map(move |(line, &most)| [least(line), most])
    }

    /// A pair's capacity, unless it has none or the greatest that its type holds.
    #[doc(hidden)]
    pub fn most_of_pair(&self, row: usize, col: usize) -> Option<T> {
        let of = |each: &Matrix<'_, T>| (row < each.rows() && col < each.cols()).then(|| each.get(row, col)).flatten();
        let most = match self.capacity? {
            Capacity::All(all) => all,
            Capacity::Each(each) => of(each)?,
            Capacity::Both(all, each) => of(each).filter(|&own| own < all).unwrap_or(all),
        };
        (most.real() < if T::INTEGER { i64::MAX as f64 } else { f64::MAX }).then_some(most)
    }

    /// The cost of a pair, or `None` if it is forbidden or out of range. Of repeated pairs, the best counts.
    pub fn cost(&self, row: usize, col: usize) -> Option<T> {
        self.costs.finite(row, col, self.maximize)
    }

    pub(crate) fn check(&self) -> Result<(), InputError> {
        for (side, list) in [(ROWS, "supplies"), (COLS, "demands")] {
            InputError::check_length(list, self.costs.shape[side], self.masses[side].len())?;
            check_masses(side, self.masses[side])?;
        }
        self.check_limits()?;
        match self.balance {
            Balance::Total(mass) if !(0.0..MOST_TOTAL).contains(&mass.real()) => Err(InputError::Conflict(format!(
                "the mass to move is {}, but must be zero or more, and finite",
                Short(mass)
            ))),
            _ => Ok(()),
        }
    }

    fn check_limits(&self) -> Result<(), InputError> {
        for (side, what) in [(ROWS, "the lower limit of row"), (COLS, "the lower limit of column")] {
            let Some(least) = self.least[side] else { continue };
            InputError::check_length("lower limits", self.costs.shape[side], least.len())?;
            if !self.is_slack(side) {
                return Err(InputError::Conflict(
                    "a side with lower limits needs a balance that makes its masses upper limits".into(),
                ));
            } else if let Some(index) =
                (0..least.len()).find(|&line| !(T::zero()..=self.masses[side][line]).contains(&least[line]))
            {
                return Err(InputError::Value {
                    what,
                    index,
                    value: least[index].real(),
                    rule: "it must lie between zero and the mass",
                });
            }
        }
        let is_invalid = |most: T| !(T::zero()..).contains(&most);
        if let Some(most) = self.capacity.and_then(Capacity::for_all).filter(|&most| is_invalid(most)) {
            return Err(InputError::Conflict(format!("the capacity is {}, but must be zero or more", Short(most))));
        }
        let Some(matrix) = self.capacity.and_then(Capacity::for_each) else { return Ok(()) };
        InputError::check_length("rows of capacities", self.costs.rows(), matrix.rows())?;
        InputError::check_length("columns of capacities", self.costs.cols(), matrix.cols())?;
        let mut pairs = (0..matrix.rows()).flat_map(|row| (0..matrix.cols()).map(move |col| (row, col)));
        pairs.try_for_each(|(row, col)| match matrix.get(row, col).filter(|&most| is_invalid(most)) {
            Some(most) => Err(InputError::Value {
                what: "a capacity in row",
                index: row,
                value: most.real(),
                rule: "it must be zero or more",
            }),
            None => Ok(()),
        })
    }

    /// Whether pairs have capacities, lines have lower limits, or the total is free.
    pub(crate) fn has_limits(&self) -> bool {
        self.capacity.is_some() || self.least.iter().any(Option::is_some) || self.balance == Balance::Free
    }

    /// `None` if the pair has no limit.
    pub(crate) fn capacity_of(&self, row: usize, col: usize) -> Option<T> {
        let most = match self.capacity? {
            Capacity::All(most) => most,
            Capacity::Each(matrix) => matrix.get(row, col).unwrap_or_default(),
            Capacity::Both(most, matrix) => num_traits::clamp_max(matrix.get(row, col).unwrap_or_default(), most),
        };
        most.real().is_finite().then_some(most)
    }

    /// The least that a line moves.
    pub(crate) fn least_of(&self, side: usize, line: usize) -> T {
        if self.is_slack(side) {
            self.least[side].map_or(T::zero(), |least| least[line])
        } else {
            self.masses[side][line]
        }
    }

    /// Whether a side's masses are only capacities.
    pub(crate) fn is_slack(&self, side: usize) -> bool {
        match self.balance {
            Balance::Exact => false,
            Balance::ShipAllSupply => side == COLS,
            Balance::MeetAllDemand => side == ROWS,
            Balance::Total(_) | Balance::Free => true,
        }
    }

    pub(crate) fn total(&self, side: usize) -> T::Total {
        self.masses[side].iter().fold(Default::default(), |sum, mass| sum + mass.total())
    }

    /// The mass that must move, or the most that may if that is free.
    pub(crate) fn required(&self) -> T::Total {
        let (supply, demand) = (self.total(ROWS), self.total(COLS));
        match self.balance {
            Balance::Total(mass) => mass.total(),
            Balance::MeetAllDemand => demand,
            Balance::Free if demand < supply => demand,
            Balance::Exact if demand > supply => demand,
            _ => supply,
        }
    }
}

pub(super) fn check_masses<T: Number>(side: usize, masses: &[T]) -> Result<(), InputError> {
    let Some(index) = masses.iter().position(|mass| !(0.0..SAFE_FLOAT).contains(&mass.real())) else { return Ok(()) };
    Err(InputError::Value {
        what: ["the supply of row", "the demand of column"][side],
        index,
        value: masses[index].real(),
        rule: "it must be zero or more, and below 1e290",
    })
}
