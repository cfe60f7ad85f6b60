//! The entry points.

use std::sync::Arc;

use bidflow_graph::{InputError, Number};
use bidflow_internal::proof::debug_check;
use bidflow_internal::simplex;
use bidflow_price::{Event, Place, Status};

use super::{Problem, Solution, auction};
use crate::costs::COLS;
use crate::transport::{self, Algorithm, Error, Shipment, Solver};

/// Solves a multiassignment problem with the default options.
/// The [module](super) has an example.
///
/// # Errors
/// Those of [`transport::solve`], and [`Error::Input`] for limits that contradict each other.
pub fn solve<T: Number>(problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
    Solver::new().solve_multi(problem)
}

/// Each column's row in a plan, which moves whole units because the masses are whole.
fn rows_of<T: Number>(proof: &transport::Solution<T>, cols: usize) -> Vec<usize> {
    let mut rows = vec![usize::MAX; cols];
    let chosen = proof.plan.iter().filter(|entry| entry.col < cols && entry.mass == T::one());
    chosen.for_each(|entry| rows[entry.col] = entry.row / 2);
    rows
}

impl Solver {
    /// Solves a multiassignment problem.
    /// The [`multi`](crate::multi) module has an example.
    ///
    /// # Errors
    /// Those of [`solve`], and [`Error::Stopped`] if a limit is reached before any full assignment.
    pub fn solve_multi<T: Number>(&self, problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
        let proof = match self.options.algorithm {
            Algorithm::ForwardReverse => self.bid_for_columns(problem),
            _ => problem.as_transport(|transport| self.for_two_sources_a_row(problem.costs.shape).solve(transport))?,
        };
        let result = proof.map(|proof| Solution {
            objective: proof.objective,
            row_of_col: rows_of(&proof, problem.costs.cols()),
            proof,
        });
        debug_check(|| match &result {
            Ok(solution) => solution.verify(problem),
            Err(Error::Infeasible(bottleneck)) => bottleneck.verify(&problem),
            Err(_) => Ok(()),
        });
        result
    }
}

impl Solver {
    /// Starting prices may be given for the problem's own lines, and the trace speaks of those.
    fn for_two_sources_a_row(&self, shape: [usize; 2]) -> Self {
        let mut options = self.options.clone();
        if let Some([rows, cols]) = options.start.as_deref().filter(|start| start.iter().map(Vec::len).eq(shape)) {
            let doubled = rows.iter().flat_map(|&price| [price; 2]).collect();
            options.start = Some(Arc::new([doubled, [&cols[..], &[0.0]].concat()]));
        }
        if let Some(observer) = options.control.trace.take() {
            let halved = |place| if let Place::Row(source) = place { Place::Row(source / 2) } else { place };
            options.control.trace = Some(Arc::new(move |event: &Event| {
                let mut event = *event;
                (event.at, event.to) = (event.at.map(halved), event.to.map(halved));
                observer(&event);
            }));
        }
        Self { options }
    }

    /// The paper's auction, and then the prices that prove its answer, or else the proof that there is none.
    fn bid_for_columns<T: Number>(&self, problem: &Problem<'_, T>) -> Result<transport::Solution<T>, Error> {
        let [rows, cols] = problem.costs.shape;
        problem.costs.check(problem.maximize)?;
        problem.check()?;
        if (0..rows).map(|row| problem.limits(row)).any(|limits| *limits.start() != 1 || *limits.end() < cols) {
            return Err(InputError::Conflict(
                "forward-reverse needs the default limits: at least one column a row, and any number".into(),
            )
            .into());
        }
        self.options.control.check(self.options.algorithm.named())?;
        let (mut monitor, start) = (self.options.monitor(), self.options.start.as_ref().map(|start| &start[COLS][..]));
        let bids = auction::run(&problem.costs, problem.maximize, self.options.scaling, start, &mut monitor)?;
        let prover = Solver { options: crate::options::Options { control: monitor.delegate(), ..Default::default() } };
        let mut proof = problem.as_transport(|transport| prover.solve(transport))??;
        monitor.add_work(&proof.stats);
        match bids.filter(|_| T::INTEGER && proof.status == Status::Optimal) {
            Some(row_of_col) => proof.plan = plan_of(&row_of_col, rows),
            None => monitor.runs(simplex::NAME),
        }
        Ok(transport::Solution { stats: monitor.stats, ..proof })
    }
}

/// The plan of the transportation problem in which each row must take one column, and may take all others.
fn plan_of<T: Number>(row_of_col: &[usize], rows: usize) -> Vec<Shipment<T>> {
    let (cols, mut taken) = (row_of_col.len(), vec![0; rows]);
    let mut plan = Vec::new();
    for (col, &row) in row_of_col.iter().enumerate() {
        plan.push(Shipment { row: 2 * row + usize::from(taken[row] > 0), col, mass: T::one() });
        taken[row] += 1;
    }
    for (row, count) in taken.into_iter().enumerate().filter(|&(_, count)| count < cols) {
        let unused = T::from_total(bidflow_graph::Total::from_whole((cols - count) as i128));
        plan.extend(unused.map(|mass| Shipment { row: 2 * row + 1, col: cols, mass }));
    }
    plan.sort_by_key(|shipment| (shipment.row, shipment.col));
    plan
}
