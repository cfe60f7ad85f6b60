//! An assignment problem that changes, under the user's own keys.

use std::borrow::Borrow;
use std::fmt::Debug;
use std::hash::Hash;

use bidflow_graph::{Handle, InputError, Number, SparseMatrix, Total, VerifyError};
use bidflow_internal::store::{Arcs, Node, Nodes};

use crate::assignment::Rule;
use crate::costs::{COLS, ROWS};
use crate::{Error, Problem, Shortage, Solution, Solver, Terms};

/// A row or a column.
#[derive(Clone, Debug, Default)]
struct Line<T: Number> {
    unmatched: Option<T>,
    /// From the last answer, unless the line has come since.
    price: Option<T::Total>,
    pair: Option<Handle>,
}

/// An assignment problem whose rows, columns and allowed pairs come and go. Each solve starts from the last answer's prices.
///
/// A change that is refused leaves the model as it was.
///
/// ```
/// use bidflow_assign::{Model, Terms};
///
/// // A track stays without a detection unless one is nearer than 5.
/// let mut tracker = Model::<u32, &str, f64>::new(Terms::new().cost_limit(5.0));
/// tracker.add_row(17)?;
/// tracker.add_col("left")?;
/// let near = tracker.add_pair(&17, "left", 1.5)?;
/// assert_eq!(tracker.solve()?.col_of(&17)?, Some(&"left"));
/// tracker.set_cost(near, 8.0)?;
/// assert_eq!(tracker.solve()?.col_of(&17)?, None);
/// # Ok::<(), bidflow_assign::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Model<R, C, T: Number> {
    rows: Nodes<R, Line<T>>,
    cols: Nodes<C, Line<T>>,
    /// Each with its cost.
    pairs: Arcs<T>,
    terms: Terms<T>,
}

/// A model as it was solved.
#[derive(Debug)]
struct Posed<T: Number> {
    costs: SparseMatrix<T>,
    terms: Terms<T>,
    /// By side, if any line has an unmatched cost of its own.
    unmatched: Option<[Vec<T>; 2]>,
}

impl<T: Number> Posed<T> {
    fn problem(&self) -> Problem<'_, T> {
        let problem = self.terms.on(&self.costs);
        match &self.unmatched {
            Some([rows, cols]) => Problem { rule: Rule::UnmatchedCosts([rows, cols]), ..problem },
            None => problem,
        }
    }
}

impl<R: Clone + Hash + Eq + Debug, C: Clone + Hash + Eq + Debug, T: Number> Model<R, C, T> {
    /// A model with no rows or columns.
    pub fn new(terms: Terms<T>) -> Self {
        Self { rows: Nodes::new("row"), cols: Nodes::new("column"), pairs: Arcs::default(), terms }
    }

    /// Changes what is asked for.
    pub fn set_terms(&mut self, terms: Terms<T>) {
        self.terms = terms;
    }

    /// Adds a row.
    ///
    /// # Errors
    /// If the key is in use.
    pub fn add_row(&mut self, key: R) -> Result<(), InputError> {
        self.rows.add(key, Line::default())
    }

    /// Removes a row with its pairs.
    ///
    /// # Errors
    /// If there is no such row.
    pub fn remove_row<Q: Hash + Eq + Debug + ?Sized>(&mut self, key: &Q) -> Result<(), InputError>
    where
        R: Borrow<Q>,
    {
        self.rows.remove(self.rows.slot(key)?, &mut self.pairs);
        Ok(())
    }

    /// Sets what it costs to leave this row unmatched, in place of the limit. The terms need a cost limit for that.
    ///
    /// # Errors
    /// If there is no such row.
    pub fn set_unmatched_row_cost<Q: Hash + Eq + Debug + ?Sized>(&mut self, key: &Q, cost: T) -> Result<(), InputError>
    where
        R: Borrow<Q>,
    {
        let slot = self.rows.slot(key)?;
        self.rows[slot].data.unmatched = Some(cost);
        Ok(())
    }

    /// Adds a column.
    ///
    /// # Errors
    /// If the key is in use.
    pub fn add_col(&mut self, key: C) -> Result<(), InputError> {
        self.cols.add(key, Line::default())
    }

    /// Removes a column with its pairs.
    ///
    /// # Errors
    /// If there is no such column.
    pub fn remove_col<Q: Hash + Eq + Debug + ?Sized>(&mut self, key: &Q) -> Result<(), InputError>
    where
        C: Borrow<Q>,
    {
        self.cols.remove(self.cols.slot(key)?, &mut self.pairs);
        Ok(())
    }

    /// Sets what it costs to leave this column unmatched, in place of zero. The terms need a cost limit for that.
    ///
    /// # Errors
    /// If there is no such column.
    pub fn set_unmatched_col_cost<Q: Hash + Eq + Debug + ?Sized>(&mut self, key: &Q, cost: T) -> Result<(), InputError>
    where
        C: Borrow<Q>,
    {
        let slot = self.cols.slot(key)?;
        self.cols[slot].data.unmatched = Some(cost);
        Ok(())
    }

    /// Allows a pair. If it is allowed several times, the best cost counts.
    ///
    /// # Errors
    /// If the row or the column does not exist, or the cost is not finite.
    pub fn add_pair<P, Q>(&mut self, row: &P, col: &Q, cost: T) -> Result<Handle, InputError>
    where
        R: Borrow<P>,
        C: Borrow<Q>,
        P: Hash + Eq + Debug + ?Sized,
        Q: Hash + Eq + Debug + ?Sized,
    {
        let ends = [self.rows.slot(row)?, self.cols.slot(col)?];
        self.check_cost(ends, cost)?;
        let handle = self.pairs.add(ends, cost);
        self.rows.attach(ends[ROWS], handle, &self.pairs);
        self.cols.attach(ends[COLS], handle, &self.pairs);
        Ok(handle)
    }

    fn check_cost(&self, ends: [usize; 2], cost: T) -> Result<(), InputError> {
        if cost.real().is_finite() {
            return Ok(());
        }
        let (row, col) = self.keys(ends);
        Err(InputError::Conflict(format!("the cost of {row:?} with {col:?} is {cost}, but it must be finite")))
    }

    fn keys(&self, ends: [usize; 2]) -> (&R, &C) {
        (&self.rows[ends[ROWS]].key, &self.cols[ends[COLS]].key)
    }

    /// Removes a pair.
    ///
    /// # Errors
    /// If the handle is stale.
    pub fn remove_pair(&mut self, pair: Handle) -> Result<(), InputError> {
        self.pairs.remove(pair)
    }

    /// A pair's row, column and cost.
    ///
    /// # Errors
    /// If the handle is stale.
    pub fn pair(&self, pair: Handle) -> Result<(&R, &C, T), InputError> {
        let pair = self.pairs.get(pair)?;
        let (row, col) = self.keys(pair.ends);
        Ok((row, col, pair.data))
    }

    /// Changes a pair's cost.
    ///
    /// # Errors
    /// If the handle is stale, or the cost is not finite.
    pub fn set_cost(&mut self, pair: Handle, cost: T) -> Result<(), InputError> {
        self.check_cost(self.pairs.get(pair)?.ends, cost)?;
        self.pairs.get_mut(pair)?.data = cost;
        Ok(())
    }

    /// The keys of the rows, in the order of their numbers in solutions and proofs.
    pub fn rows(&self) -> impl Iterator<Item = &R> {
        self.rows.iter().map(|row| &row.key)
    }

    /// The same for the columns.
    pub fn cols(&self) -> impl Iterator<Item = &C> {
        self.cols.iter().map(|col| &col.key)
    }

    /// The rows and the columns of the proof that the model, as it is now, is infeasible.
    pub fn lines_of(&self, proof: &Shortage) -> (Vec<&R>, Vec<&C>) {
        (self.rows.keys(&proof.rows), self.cols.keys(&proof.cols))
    }

    /// Finds the best matching.
    ///
    /// # Errors
    /// Those of [`solve`](crate::solve), and [`Error::Input`] for unmatched costs without a cost limit.
    pub fn solve(&mut self) -> Result<Answer<'_, R, C, T>, Error> {
        self.solve_with(&Solver::new())
    }

    /// The same with a solver's options.
    ///
    /// # Errors
    /// Those of [`solve`](Self::solve) and [`Solver::solve`].
    pub fn solve_with(&mut self, solver: &Solver) -> Result<Answer<'_, R, C, T>, Error> {
        let numbers = [self.rows.numbers(), self.cols.numbers()];
        let posed = self.pose(&numbers)?;
        let problem = posed.problem();
        let solution = match self.last_prices(&posed.costs, problem.maximize) {
            Some([rows, cols]) => solver.clone().start_prices(rows, cols).solve(problem),
            None => solver.solve(problem),
        }?;
        let lines = self.rows.iter_mut().map(|row| &mut row.data).chain(self.cols.iter_mut().map(|col| &mut col.data));
        for (line, &price) in lines.zip(solution.row_prices.iter().chain(&solution.col_prices)) {
            (line.price, line.pair) = (Some(price), None);
        }
        for pair in self.pairs.iter() {
            let (row, col) = (numbers[ROWS][pair.ends[ROWS]], numbers[COLS][pair.ends[COLS]]);
            if solution.col_of_row[row] == Some(col) && problem.cost(row, col) == Some(pair.data) {
                self.rows[pair.ends[ROWS]].data.pair = Some(pair.handle);
                self.cols[pair.ends[COLS]].data.pair = Some(pair.handle);
            }
        }
        Ok(Answer { model: self, posed, solution })
    }

    fn lines(&self) -> impl Iterator<Item = &Line<T>> {
        self.rows.iter().map(|row| &row.data).chain(self.cols.iter().map(|col| &col.data))
    }

    fn pose(&self, [rows, cols]: &[Vec<usize>; 2]) -> Result<Posed<T>, InputError> {
        let entries = self.pairs.iter().map(|pair| (rows[pair.ends[ROWS]], cols[pair.ends[COLS]], pair.data));
        let costs = SparseMatrix::new(self.rows.count(), self.cols.count(), entries)?;
        let unmatched = match self.terms.on(&costs).rule {
            _ if self.lines().all(|line| line.unmatched.is_none()) => None,
            Rule::CostLimit(limit) => Some([
                self.rows.iter().map(|row| row.data.unmatched.unwrap_or(limit)).collect(),
                self.cols.iter().map(|col| col.data.unmatched.unwrap_or_default()).collect(),
            ]),
            _ => {
                return Err(InputError::Conflict(
                    "unmatched costs need terms with a cost limit, and no other rule".into(),
                ));
            }
        };
        Ok(Posed { costs, terms: self.terms, unmatched })
    }

    /// The last answer's prices, by side. A new line gets the one at which its best pair with an old line is tight.
    fn last_prices(&self, costs: &SparseMatrix<T>, maximize: bool) -> Option<[Vec<f64>; 2]> {
        self.lines().find_map(|line| line.price)?;
        let known: [Vec<Option<f64>>; 2] =
            [self.rows.iter().map(price).collect(), self.cols.iter().map(price).collect()];
        let (mut prices, better) = (known.clone(), if maximize { f64::max } else { f64::min });
        for (row, col, cost) in costs.entries() {
            let (side, line, other) = match (known[ROWS][row], known[COLS][col]) {
                (None, Some(other)) => (ROWS, row, other),
                (Some(other), None) => (COLS, col, other),
                _ => continue,
            };
            let tight = cost.real() - other;
            prices[side][line] = Some(prices[side][line].map_or(tight, |price| better(price, tight)));
        }
        Some(
            prices.map(|side| {
                side.into_iter().map(|price| price.filter(|price| price.is_finite()).unwrap_or(0.0)).collect()
            }),
        )
    }
}

fn price<K, T: Number>(line: &Node<K, Line<T>>) -> Option<f64> {
    line.data.price.map(Total::real)
}

/// A model's best matching. It borrows the model, so it cannot be out of date.
#[derive(Debug)]
pub struct Answer<'a, R, C, T: Number> {
    model: &'a Model<R, C, T>,
    posed: Posed<T>,
    solution: Solution<T>,
}

impl<'a, R: Clone + Hash + Eq + Debug, C: Clone + Hash + Eq + Debug, T: Number> Answer<'a, R, C, T> {
    /// The sum of the matched costs.
    pub fn objective(&self) -> T::Total {
        self.solution.objective
    }

    fn keys(&self, line: &Line<T>) -> Option<(&'a R, &'a C)> {
        Some(self.model.keys(self.model.pairs.get(line.pair?).ok()?.ends))
    }

    /// A row's column, if it is matched.
    ///
    /// # Errors
    /// If there is no such row.
    pub fn col_of<Q: Hash + Eq + Debug + ?Sized>(&self, row: &Q) -> Result<Option<&'a C>, InputError>
    where
        R: Borrow<Q>,
    {
        let rows = &self.model.rows;
        Ok(self.keys(&rows[rows.slot(row)?].data).map(|keys| keys.1))
    }

    /// A column's row, if it is matched.
    ///
    /// # Errors
    /// If there is no such column.
    pub fn row_of<Q: Hash + Eq + Debug + ?Sized>(&self, col: &Q) -> Result<Option<&'a R>, InputError>
    where
        C: Borrow<Q>,
    {
        let cols = &self.model.cols;
        Ok(self.keys(&cols[cols.slot(col)?].data).map(|keys| keys.0))
    }

    /// Whether a pair is matched.
    ///
    /// # Errors
    /// If the handle is stale.
    pub fn is_matched(&self, pair: Handle) -> Result<bool, InputError> {
        Ok(self.model.rows[self.model.pairs.get(pair)?.ends[ROWS]].data.pair == Some(pair))
    }

    /// The matched pairs, each with its row and column.
    pub fn pairs(&self) -> impl Iterator<Item = (&'a R, &'a C, Handle)> {
        self.model.rows.iter().filter_map(|row| Some((&row.key, self.keys(&row.data)?.1, row.data.pair?)))
    }

    /// The answer by the numbers of [`Model::rows`] and [`Model::cols`], with its status, prices and statistics.
    pub fn solution(&self) -> &Solution<T> {
        &self.solution
    }

    /// Checks the proof.
    ///
    /// # Errors
    /// Those of [`Solution::verify`].
    pub fn verify(&self) -> Result<(), VerifyError> {
        self.solution.verify(self.posed.problem())
    }
}
