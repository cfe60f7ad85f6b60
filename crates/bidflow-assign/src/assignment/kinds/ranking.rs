//! Assignments in order of cost (Murty, *An Algorithm for Ranking All the Assignments in Order of Increasing Cost*).
//!
//! The successors of an assignment are split by the first of its pairs that they give up. Each such subproblem starts
//! from its parent's prices, which need one or two augmenting paths, and is solved only when its bound comes up.
//!
//! Where lines may stay unmatched, the [doubled](super::doubled) problem is ranked. Only the given rows are split on, since the
//! ways to match the twins among themselves would repeat an assignment.

use std::fmt;
use std::sync::Arc;

use bidflow_graph::{InputError, Number, Total};
use bidflow_internal::Monitor;
use bidflow_internal::heap::MinHeap;
use bidflow_internal::width::Scalar;
use bidflow_price::{Status, Stop};

use super::doubled::{self, Doubled};
use super::required;
use crate::assignment::options::Options;
use crate::assignment::state::memory::{Snapshot, State};
use crate::assignment::state::report::{bidders, objective, open};
use crate::assignment::state::run::{Abort, Hints, Plan, Run};
use crate::assignment::state::side::split;
use crate::assignment::{Error, Problem, Rule};
use crate::compiled::concrete;
use crate::costs::{self, COLS, Costs, ROWS, Scale, Scratch, Source};

/// One assignment of a [`Ranking`].
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
#[non_exhaustive]
pub struct Ranked<T: Number> {
    /// The sum of the matched costs.
    #[cfg_attr(feature = "serde", serde(with = "bidflow_graph::exact"))]
    pub objective: T::Total,
    /// What the order goes by: the objective, and the costs of all that stays unmatched. Under a cost limit, each row that does
    /// costs the limit.
    #[cfg_attr(feature = "serde", serde(with = "bidflow_graph::exact"))]
    pub total: T::Total,
    /// Each row's column.
    pub col_of_row: Vec<Option<usize>>,
}

/// A problem's assignments, from best to worst. An error ends the series.
///
/// ```
/// use bidflow_assign::{Matrix, Solver};
///
/// let costs = Matrix::from_rows(&[[1_i64, 2], [2, 7]])?;
/// let totals = Solver::new().ranked(&costs)?.map(|next| next.map(|one| one.objective));
/// assert_eq!(totals.collect::<Result<Vec<_>, _>>()?, [4, 8]);
/// # Ok::<(), bidflow_assign::Error>(())
/// ```
///
/// A track takes one of two detections, or is missed at a cost of 5:
///
/// ```
/// use bidflow_assign::{Matrix, Problem, Solver};
///
/// let distances = Matrix::from_rows(&[[2_i64, 8]])?;
/// let hypotheses = Solver::new().ranked(Problem::new(&distances).cost_limit(5))?;
/// let hypotheses = hypotheses.map(|next| next.map(|one| (one.col_of_row[0], one.total)));
/// assert_eq!(hypotheses.collect::<Result<Vec<_>, _>>()?, [(Some(0), 2), (None, 5), (Some(1), 8)]);
/// # Ok::<(), bidflow_assign::Error>(())
/// ```
pub struct Ranking<'a, T: Number>(Box<dyn Iterator<Item = Result<Ranked<T>, Error>> + Send + 'a>);

impl<'a, T: Number> Ranking<'a, T> {
    pub(crate) fn new(options: &Options, problem: Problem<'a, T>) -> Result<Self, Error> {
        concrete!(start: for<'p> fn(&Options, Problem<'p, T>) -> Result<Ranking<'p, T>, Error>)(options, problem)
    }
}

fn start<'a, T: Number>(options: &Options, problem: Problem<'a, T>) -> Result<Ranking<'a, T>, Error> {
    problem.check()?;
    if problem.rule == Rule::MostPairs || problem.bottleneck {
        return Err(
            InputError::Conflict("partial and bottleneck assignments cannot be ranked by their totals".into()).into()
        );
    }
    Ok(Ranking(if T::INTEGER {
        Box::new(Murty::<T, i128>::new(options, problem)?)
    } else {
        Box::new(Murty::<T, f64>::new(options, problem)?)
    }))
}

impl<T: Number> fmt::Debug for Ranking<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ranking").finish_non_exhaustive()
    }
}

impl<T: Number> Iterator for Ranking<'_, T> {
    type Item = Result<Ranked<T>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next()
    }
}

/// A solved subproblem: the bidding lines before `fixed` keep their partners, and line `fixed` avoids `banned`.
struct Solved<P> {
    state: Snapshot<P>,
    total: P,
    fixed: usize,
    banned: Vec<u32>,
}

enum Subproblem<P> {
    Solved(Arc<Solved<P>>),
    /// The part of a solved one that keeps its pairs before this line, and gives up this line's.
    Pending(Arc<Solved<P>>, usize),
}

/// The costs within a subproblem.
struct Narrowed<'a, P> {
    whole: &'a dyn Source<P>,
    bidders: usize,
    /// The parent's mates, by side.
    mate: &'a [Vec<u32>; 2],
    fixed: usize,
    banned: &'a [u32],
}

impl<P: Scalar> Source<P> for Narrowed<'_, P> {
    fn shape(&self) -> [usize; 2] {
        self.whole.shape()
    }

    fn line_length(&self, side: usize) -> usize {
        self.whole.line_length(side)
    }

    fn entries(&self, side: usize, line: usize, scratch: &mut Scratch<P>) {
        self.whole.entries(side, line, scratch);
        scratch.entries.retain(|&(other, _)| {
            let (bidder, partner) = if side == self.bidders { (line, other) } else { (other as usize, line as u32) };
            let holder = self.mate[1 - self.bidders][partner as usize] as usize;
            if bidder.min(holder) < self.fixed {
                bidder == holder
            } else {
                bidder != self.fixed || !self.banned.contains(&partner)
            }
        });
    }
}

struct Murty<'a, T: Number, P> {
    problem: Problem<'a, T>,
    /// The side whose lines are split on.
    bidders: usize,
    /// Paused between assignments.
    monitor: Monitor,
    source: Box<dyn Source<P> + Send + 'a>,
    state: State<P>,
    subproblems: Vec<Option<Subproblem<P>>>,
    /// Totals of the solved subproblems, and lower bounds for the pending ones.
    order: MinHeap<P, usize>,
}

impl<'a, T: Number, P: Scalar> Murty<'a, T, P> {
    fn new(options: &Options, problem: Problem<'a, T>) -> Result<Self, Error> {
        let mut options = Options { gap: 0.0, ..options.clone() };
        options.check(options.algorithm.named(), problem.costs.shape)?;
        if options.control.plain {
            return Err(bidflow_graph::InputError::Conflict("ranking has no plain mode".into()).into());
        }
        let mut monitor = options.monitor();
        let mut state = State::default();
        let (is_doubled, lines) = (problem.rule != Rule::SmallerSide, problem.costs.rows() + problem.costs.cols());
        // The state needs only the shape of the doubled problem.
        let shaped = if is_doubled { Problem::new(Costs::from_fn(lines, lines, &|_, _| None)?) } else { problem };
        let bidders = bidders(&shaped);
        options.start = options.start.as_deref().map(|start| doubled::with_twins(start, shaped.costs.shape));
        let mut solve = |scale: Scale<P>| {
            let mut source = costs::boxed(&problem.costs, scale);
            if is_doubled {
                source = Box::new(Doubled::new(source, &problem, scale));
            }
            open(&mut state, &shaped, scale);
            let plan = Plan {
                options: &options,
                bidders,
                integer: T::INTEGER,
                unit: scale.factor.real(),
                hints: Hints::default(),
            };
            Run::new(&mut state, &*source, &mut monitor).solve(&plan).map(|status| (status, source))
        };
        let scale = Scale::new(problem.maximize);
        let solved = match solve(scale) {
            Err(Abort::TooNarrow) if !T::INTEGER => solve(scale.shrunk()),
            solved => solved,
        };
        let (status, source) = solved.map_err(|abort| match abort.into_error(&problem) {
            Error::Infeasible(_) if is_doubled => match required::shortage(&problem, &mut monitor) {
                Ok(Some(shortage)) => Error::Infeasible(shortage),
                Ok(None) => Costs::<T>::unsteady().into(),
                Err(error) => error,
            },
            error => error,
        })?;
        if status != Status::Optimal {
            return Err(monitor.poll().err().unwrap_or(Stop::TimeLimit).into());
        }
        monitor.pause();
        let mut murty =
            Self { problem, bidders, monitor, source, state, subproblems: Vec::new(), order: MinHeap::default() };
        murty.keep_solved(0, Vec::new());
        Ok(murty)
    }

    fn keep(&mut self, key: P, subproblem: Subproblem<P>) {
        self.order.push(key, self.subproblems.len());
        self.subproblems.push(Some(subproblem));
    }

    fn keep_solved(&mut self, fixed: usize, banned: Vec<u32>) {
        let mut state = Snapshot::default();
        self.state.save(&mut state);
        let total = self.state.sides[self.bidders].paid.iter().fold(P::zero(), |sum, &cost| sum + cost);
        self.keep(total, Subproblem::Solved(Arc::new(Solved { state, total, fixed, banned })));
    }

    fn bans(&self, parent: &Solved<P>, line: usize) -> Vec<u32> {
        let inherited = if line == parent.fixed { &parent.banned[..] } else { &[] };
        [inherited, &[parent.state.mate[self.bidders][line]]].concat()
    }

    /// Queues the successors of a solved subproblem. Each costs at least its line's least other reduced cost more.
    fn branch(&mut self, parent: &Arc<Solved<P>>, monitor: &mut Monitor) -> Result<(), Stop> {
        let (side, mut scratch) = (self.bidders, Scratch::default());
        let Snapshot { price, mate, .. } = &parent.state;
        for line in parent.fixed..self.problem.costs.shape[side] {
            monitor.tick(self.source.line_length(side))?;
            let banned = &self.bans(parent, line);
            Narrowed { whole: &*self.source, bidders: side, mate, fixed: line, banned }.entries(
                side,
                line,
                &mut scratch,
            );
            let values = scratch.entries.iter().map(|&(partner, cost)| cost + price[1 - side][partner as usize]);
            if let Some(least) = values.reduce(P::lesser) {
                let extra = (least + price[side][line]).greater(P::zero());
                self.keep(parent.total + extra, Subproblem::Pending(parent.clone(), line));
            }
        }
        Ok(())
    }

    fn solve(&mut self, parent: &Solved<P>, line: usize, monitor: &mut Monitor) -> Result<(), Error> {
        let (side, banned) = (self.bidders, self.bans(parent, line));
        self.state.restore(&parent.state);
        let (us, them) = split(&mut self.state.sides, side);
        us.release(line, them);
        let narrowed =
            Narrowed { whole: &*self.source, bidders: side, mate: &parent.state.mate, fixed: line, banned: &banned };
        match Run::new(&mut self.state, &narrowed, monitor).augment_all(side) {
            Ok(()) => self.keep_solved(line, banned),
            Err(Abort::Failed(Error::Infeasible(_))) => {}
            Err(abort) => return Err(abort.into_error(&self.problem)),
        }
        Ok(())
    }

    fn report(&self, mate: &[Vec<u32>; 2]) -> Result<Ranked<T>, Error> {
        let shape = self.problem.costs.shape;
        let partner =
            |side: usize, line: usize| Some(mate[side][line] as usize).filter(|&other| other < shape[1 - side]);
        let objective = objective(&self.problem, (0..shape[ROWS]).filter_map(|row| Some((row, partner(ROWS, row)?))))?;
        let lines = [ROWS, COLS].into_iter().flat_map(|side| (0..shape[side]).map(move |line| (side, line)));
        let singles = lines.filter(|&(side, line)| partner(side, line).is_none());
        let mut unmatched = singles.filter_map(|(side, line)| self.problem.unmatched_cost(side, line));
        let total = unmatched.try_fold(objective, |sum, cost| sum.plus(cost.total())).ok_or(Error::Overflow)?;
        Ok(Ranked { objective, total, col_of_row: (0..shape[ROWS]).map(|row| partner(ROWS, row)).collect() })
    }

    fn advance(&mut self, monitor: &mut Monitor) -> Result<Option<Ranked<T>>, Error> {
        if self.order.peek().is_some() {
            monitor.resume()?;
        }
        while let Some(subproblem) = self.order.pop().and_then(|(_, index)| self.subproblems[index].take()) {
            match subproblem {
                Subproblem::Pending(parent, line) => self.solve(&parent, line, monitor)?,
                Subproblem::Solved(solved) => {
                    self.branch(&solved, monitor)?;
                    return self.report(&solved.state.mate).map(Some);
                }
            }
        }
        Ok(None)
    }
}

impl<T: Number, P: Scalar> Iterator for Murty<'_, T, P> {
    type Item = Result<Ranked<T>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut monitor = std::mem::replace(&mut self.monitor, Monitor::unlimited());
        let next = self.advance(&mut monitor).inspect_err(|_| self.order.clear());
        monitor.pause();
        self.monitor = monitor;
        next.transpose()
    }
}
