//! Multiassignment in which every row has at least one column, and every column at least one row.
//!
//! A pair that gains is always taken. Of the others, an optimum has a matching, and for each line that is left its cheapest
//! pair. So it is an assignment in which a line may stay single at that cost, which forward and reverse auctions solve.

use bidflow_graph::{InputError, Number, SparseMatrix, Total};
use bidflow_internal::proof::debug_check;

use bidflow_price::{Stats, Status, Stop};
use num_traits::Zero;

use crate::assignment::{Error, Problem, Solver};
use crate::costs::{COLS, Costs, ROWS};

/// The pairs of least total cost that leave no row and no column out, with the prices that prove it.
///
/// Three echoes are to be explained by two ships, and no ship is to go unseen:
///
/// ```
/// use bidflow_assign::{Matrix, Solver};
///
/// let misfits = Matrix::<i64>::from_rows(&[[1, 2, 9], [8, 7, 3]])?;
/// let cover = Solver::new().solve_cover(&misfits)?;
/// assert_eq!((cover.objective, &cover.pairs[..]), (6, &[(0, 0), (0, 1), (1, 2)][..]));
/// cover.verify(&misfits)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
#[non_exhaustive]
pub struct Cover<T: Number> {
    /// The sum of the pairs' costs.
    #[cfg_attr(feature = "serde", serde(with = "bidflow_graph::exact"))]
    pub objective: T::Total,
    /// The rows and columns of the pairs, in rising order.
    pub pairs: Vec<(usize, usize)>,
    /// The prices of the rows, and those of the columns. None is negative.
    #[cfg_attr(feature = "serde", serde(with = "bidflow_graph::exact"))]
    pub prices: [Vec<T::Total>; 2],
    /// What ran.
    pub stats: Stats,
}

/// Each allowed pair once, at its least cost.
fn allowed_pairs<T: Number>(costs: &Costs<'_, T>) -> Vec<([usize; 2], T)> {
    let mut pairs: Vec<_> = (0..costs.rows())
        .flat_map(|row| costs.allowed(row, false).map(move |(col, cost)| ([row, col], cost)))
        .collect();
    pairs.sort_by(|one, other| one.partial_cmp(other).unwrap_or(std::cmp::Ordering::Equal));
    pairs.dedup_by_key(|pair| pair.0);
    pairs
}

impl Solver {
    /// Finds the cheapest [`Cover`], which has an example.
    ///
    /// # Errors
    /// [`Error::Input`] for a line with no allowed pair, or for options that would give a rough answer, and
    /// [`Error::Stopped`] at a limit.
    pub fn solve_cover<'a, T: Number>(&self, costs: impl Into<Costs<'a, T>>) -> Result<Cover<T>, Error> {
        let costs = costs.into();
        costs.check(false)?;
        let (allowed, paid) = (allowed_pairs(&costs), |cost: T| if cost < T::zero() { T::zero() } else { cost });
        let mut cheapest = costs.shape.map(|count| vec![None::<([usize; 2], T)>; count]);
        for (&(ends, cost), side) in allowed.iter().flat_map(|pair| [(pair, ROWS), (pair, COLS)]) {
            let known = &mut cheapest[side][ends[side]];
            *known = known.filter(|known| known.1 <= cost).or(Some((ends, cost)));
        }
        let single = |side: usize| -> Result<Vec<T>, InputError> {
            let lonely =
                |line: usize| InputError::Conflict(format!("{} {line} has no allowed pair", ["row", "column"][side]));
            cheapest[side]
                .iter()
                .enumerate()
                .map(|(line, pair)| pair.map(|pair| paid(pair.1)).ok_or_else(|| lonely(line)))
                .collect()
        };
        let singles = [single(ROWS)?, single(COLS)?];
        let matrix = SparseMatrix::new(
            costs.rows(),
            costs.cols(),
            allowed.iter().map(|&([row, col], cost)| (row, col, paid(cost))),
        )?;
        let matched = self.solve(Problem::new(&matrix).unmatched_costs(&singles[ROWS], &singles[COLS]))?;
        match matched.status {
            Status::Optimal => {}
            Status::Stopped => return Err(Stop::TimeLimit.into()),
            _ => {
                return Err(InputError::Conflict(
                    "a cover is exact or nothing: ask for no gap and no constant ε".into(),
                )
                .into());
            }
        }
        let mut pairs: Vec<[usize; 2]> = allowed.iter().filter(|pair| pair.1 < T::zero()).map(|pair| pair.0).collect();
        pairs.extend(matched.pairs().map(|(row, col)| [row, col]));
        for (mates, cheapest) in [&matched.col_of_row, &matched.row_of_col()].into_iter().zip(&cheapest) {
            pairs.extend(
                mates.iter().zip(cheapest).filter(|line| line.0.is_none()).filter_map(|line| Some(line.1.as_ref()?.0)),
            );
        }
        pairs.sort_unstable();
        pairs.dedup();
        let chosen = allowed.iter().filter(|pair| pairs.binary_search(&pair.0).is_ok());
        let objective = Total::checked_sum(chosen.map(|pair| pair.1.total())).ok_or(Error::Overflow)?;
        let not_negative = |price: T::Total| if price < Zero::zero() { Zero::zero() } else { price };
        let prices =
            [matched.row_prices, matched.col_prices].map(|prices| prices.into_iter().map(not_negative).collect());
        let cover =
            Cover { objective, pairs: pairs.into_iter().map(Into::into).collect(), prices, stats: matched.stats };
        debug_check(|| cover.verify(costs));
        Ok(cover)
    }
}
