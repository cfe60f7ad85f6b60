//! Multiassignment, and covers.

use anyhow::{Result, ensure};
use bidflow::assignment::{self, Shortage, multi};
use bidflow::io::Names;
use bidflow::{Costs, Number, Part, VerifyError, transport};

use super::kind::{Kind, OutcomeOf, outcome};
use crate::answer::{Never, Outcome};
use crate::plot::Picture;
use crate::report::Report;
use crate::settings::{Settings, configured};
use crate::sides::Sides;
use crate::table::{Cell, Table, counted, listed, tidy};

/// The costs with their names.
#[derive(Clone, Copy)]
pub(crate) struct Pairs<'a, T: Number> {
    pub(crate) costs: Costs<'a, T>,
    pub(crate) maximize: bool,
    pub(crate) sides: Sides<'a>,
}

impl<'a, T: Number> Pairs<'a, T> {
    fn cost(self, row: usize, col: usize) -> Option<T> {
        assignment::Problem::new(self.costs).maximize(self.maximize).cost(row, col)
    }

    fn table(self, pairs: impl Iterator<Item = (usize, usize)> + 'a) -> Table<'a> {
        let cells =
            move |(row, col)| self.sides.pair(row, col).into_iter().chain([Cell::maybe(self.cost(row, col))]).collect();
        Table::new('f', &["row", "column", "cost"], 3, pairs.map(cells)).unit_flows()
    }

    fn picture(self, pairs: impl Iterator<Item = (usize, usize)>) -> Picture<'a> {
        Picture::plan(self.sides, pairs.map(|(row, col)| (row, col, 1.0)).collect(), Default::default())
    }
}

pub(crate) struct Multi<'a, T: Number> {
    pub(crate) problem: multi::Problem<'a, T>,
    pub(crate) pairs: Pairs<'a, T>,
}

impl<T: Number> Multi<'_, T> {
    /// The rows and columns of a proof about the transportation problem, in which each row is two sources.
    fn lines(&self, proof: &transport::Bottleneck) -> [Vec<usize>; 2] {
        let mut rows: Vec<usize> = proof.rows.iter().map(|source| source / 2).collect();
        rows.dedup();
        [rows, proof.cols.iter().copied().filter(|&col| col < self.pairs.costs.cols()).collect()]
    }
}

fn pairs_of<T: Number>(solution: &multi::Solution<T>) -> impl Iterator<Item = (usize, usize)> + use<T> {
    let mut pairs: Vec<_> = solution.row_of_col.iter().copied().zip(0..).collect();
    pairs.sort_unstable();
    pairs.into_iter()
}

impl<T: Number> Kind for Multi<'_, T> {
    const NAME: &'static str = "multiassignment";
    const HAS_GAP: bool = true;
    type Solution = multi::Solution<T>;
    type Infeasible = transport::Bottleneck;
    type Unbounded = Never;

    fn solve(&self, settings: &Settings<'_>, earlier: Option<&Self::Solution>) -> Result<OutcomeOf<Self>> {
        let solver = configured!(transport::Solver, settings, lines).gap(settings.options.gap.unwrap_or_default());
        let solver = earlier.into_iter().fold(solver, |solver, earlier| solver.warm_start(&earlier.proof));
        match solver.solve_multi(&self.problem) {
            Err(transport::Error::Input(error)) => Err(self.pairs.sides.placed(&error)),
            result => outcome!(result, transport::Error, Infeasible),
        }
    }

    fn verify(&self, outcome: &OutcomeOf<Self>) -> Result<(), VerifyError> {
        match *outcome {
            Outcome::Unbounded(never) => match never {},
            Outcome::Solved(ref solution) => solution.verify(&self.problem),
            Outcome::Infeasible(ref proof) => proof.verify(&self.problem),
        }
    }

    fn name(&self, part: Part, index: usize) -> Option<String> {
        self.pairs.sides.name(part, index)
    }

    fn priced(&self) -> [Option<&Names>; 2] {
        self.pairs.sides.names.map(Some)
    }

    fn report(&self, outcome: &OutcomeOf<Self>) -> Report {
        match *outcome {
            Outcome::Unbounded(never) => match never {},
            Outcome::Solved(multi::Solution { objective, ref row_of_col, ref proof, .. }) => {
                let message = format!("{} with a total of {}", counted(row_of_col.len(), "pair"), tidy(objective));
                Report::solved(objective, &proof.stats, message).with_gap(proof.status, proof.gap)
            }
            Outcome::Infeasible(ref proof) if proof.totals.is_some() => {
                Report::infeasible("the rows' limits do not allow the number of columns".into())
            }
            Outcome::Infeasible(ref proof) => {
                let ([rows, cols], names) = (self.lines(proof), self.pairs.sides.names);
                let (rows, cols) = (listed("row", names[0], &rows), listed("column", names[1], &cols));
                Report::infeasible(format!(
                    "within the rows' limits, not every column can have a row: see {rows} and {cols}"
                ))
            }
        }
    }

    fn table<'s>(&'s self, outcome: &'s OutcomeOf<Self>) -> Table<'s> {
        match *outcome {
            Outcome::Unbounded(never) => match never {},
            Outcome::Solved(ref solution) => self.pairs.table(pairs_of(solution)),
            Outcome::Infeasible(ref proof) => {
                let [rows, cols] = self.lines(proof);
                self.pairs.sides.members(&rows, &cols)
            }
        }
    }

    fn picture<'s>(&'s self, outcome: &'s OutcomeOf<Self>) -> Picture<'s> {
        let solution = if let Outcome::Solved(solution) = outcome { Some(solution) } else { None };
        self.pairs.picture(solution.into_iter().flat_map(pairs_of))
    }
}

pub(crate) struct Cover<'a, T: Number>(pub(crate) Pairs<'a, T>);

impl<T: Number> Cover<'_, T> {
    /// The lines that have no allowed pair. There is a cover unless there is one.
    fn lonely_lines(&self) -> Shortage {
        let (rows, cols, mut lonely) = (0..self.0.costs.rows(), 0..self.0.costs.cols(), Shortage::default());
        lonely.rows = rows.clone().filter(|&row| cols.clone().all(|col| self.0.cost(row, col).is_none())).collect();
        lonely.cols = cols.filter(|&col| rows.clone().all(|row| self.0.cost(row, col).is_none())).collect();
        lonely
    }
}

impl<T: Number> Kind for Cover<'_, T> {
    const NAME: &'static str = "cover";
    type Solution = multi::Cover<T>;
    type Infeasible = Shortage;
    type Unbounded = Never;

    fn solve(&self, settings: &Settings<'_>, earlier: Option<&Self::Solution>) -> Result<OutcomeOf<Self>> {
        ensure!(earlier.is_none(), "--warm-start does not apply to a cover");
        match configured!(assignment::Solver, settings, lines).solve_cover(self.0.costs) {
            Err(assignment::Error::Input(error)) => match self.lonely_lines() {
                lonely if lonely == Shortage::default() => Err(self.0.sides.placed(&error)),
                lonely => Ok(Outcome::Infeasible(lonely)),
            },
            result => outcome!(result, assignment::Error, Infeasible),
        }
    }

    fn verify(&self, outcome: &OutcomeOf<Self>) -> Result<(), VerifyError> {
        match *outcome {
            Outcome::Unbounded(never) => match never {},
            Outcome::Solved(ref cover) => cover.verify(self.0.costs),
            Outcome::Infeasible(ref lonely) if *lonely != Shortage::default() && *lonely == self.lonely_lines() => {
                Ok(())
            }
            Outcome::Infeasible(_) => Err(VerifyError::Proof("these are not the lines without an allowed pair".into())),
        }
    }

    fn name(&self, part: Part, index: usize) -> Option<String> {
        self.0.sides.name(part, index)
    }

    fn priced(&self) -> [Option<&Names>; 2] {
        self.0.sides.names.map(Some)
    }

    fn report(&self, outcome: &OutcomeOf<Self>) -> Report {
        match *outcome {
            Outcome::Unbounded(never) => match never {},
            Outcome::Solved(ref cover) => {
                let message =
                    format!("{} with a total of {}", counted(cover.pairs.len(), "pair"), tidy(cover.objective));
                Report::solved(cover.objective, &cover.stats, message)
            }
            Outcome::Infeasible(Shortage { ref rows, ref cols, .. }) => {
                let [row_names, col_names] = self.0.sides.names;
                let lonely =
                    if rows.is_empty() { listed("column", col_names, cols) } else { listed("row", row_names, rows) };
                Report::infeasible(format!("no pair is allowed for {lonely}"))
            }
        }
    }

    fn table<'s>(&'s self, outcome: &'s OutcomeOf<Self>) -> Table<'s> {
        match *outcome {
            Outcome::Unbounded(never) => match never {},
            Outcome::Solved(ref cover) => self.0.table(cover.pairs.iter().copied()),
            Outcome::Infeasible(ref lonely) => self.0.sides.members(&lonely.rows, &lonely.cols),
        }
    }

    fn picture<'s>(&'s self, outcome: &'s OutcomeOf<Self>) -> Picture<'s> {
        let pairs = if let Outcome::Solved(cover) = outcome { &cover.pairs[..] } else { &[] };
        self.0.picture(pairs.iter().copied())
    }
}
