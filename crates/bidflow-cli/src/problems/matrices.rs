//! Assignment and transportation.

use std::cmp::Ordering;
use std::time::Duration;

use anyhow::Result;

use bidflow::io::Names;
use bidflow::{Number, Part, VerifyError, assignment, transport};

use super::kind::{Kind, OutcomeOf, outcome};
use crate::answer::{Never, Outcome};
use crate::args::Solve;
use crate::findings::{self, Finding, List, Places, Shape};
use crate::plot::Picture;
use crate::report::Report;
use crate::settings::{Settings, configured};
use crate::sides::Sides;
use crate::table::{Cell, Sheet, Table, counted, enumerated, listed, tidy};
use crate::wording::Wording;

pub(crate) struct Assignment<'a, T: Number> {
    pub(crate) problem: assignment::Problem<'a, T>,
    /// For a bottleneck assignment, how a worse cost compares with a better.
    pub(crate) bottleneck: Option<Ordering>,
    pub(crate) sides: Sides<'a>,
}

impl<T: Number> Assignment<'_, T> {
    /// Up to `count` best assignments.
    fn best(&self, count: usize, time_left: Option<Duration>) -> Result<Finding> {
        let solver =
            assignment::Solver::new().time_limit(time_left.unwrap_or(Duration::MAX)).cancel(crate::interrupt::cancel());
        let failure =
            |error| if let assignment::Error::Stopped(stop) = error { stop.into() } else { anyhow::Error::from(error) };
        let (mut totals, mut pairs) = (Vec::new(), Vec::new());
        for (ranked, rank) in solver.ranked(self.problem).map_err(failure)?.take(count).zip(1..) {
            let ranked = ranked.map_err(failure)?;
            totals.push(vec![Cell::number(rank), Cell::number(ranked.total)]);
            let matched =
                ranked.col_of_row.iter().enumerate().filter_map(|(row, &col)| Some(self.sides.pair(row, col?)));
            pairs.extend(matched.map(|[row, col]| vec![Cell::number(rank), row, col]));
        }
        let sentences = vec![format!("best: {}", counted(totals.len(), "assignment"))];
        let lists = vec![
            List { key: "totals", sheet: "Best totals", header: &["rank", "total"], rows: totals },
            List { key: "pairs", sheet: "Best pairs", header: &["rank", "row", "column"], rows: pairs },
        ];
        Ok(Finding { key: "best", sentences, facts: Vec::new(), lists })
    }

    /// `, 1 row (Cy) unmatched`, and the same for the columns.
    fn unmatched(&self, solution: &assignment::Solution<T>) -> String {
        let mut matched = self.sides.names.map(|names| vec![false; names.count()]);
        solution.pairs().for_each(|(row, col)| (matched[0][row], matched[1][col]) = (true, true));
        let mut text = String::new();
        for ((noun, names), matched) in ["row", "column"].into_iter().zip(self.sides.names).zip(matched) {
            let single = (0..matched.len()).filter(|&line| !matched[line]);
            let count = single.clone().count() + names.omitted();
            if count > 0 {
                text += &format!(", {} unmatched", enumerated(noun, count, single.map(|line| names.name(line).into())));
            }
        }
        text
    }
}

impl<T: Number> Kind for Assignment<'_, T> {
    const NAME: &'static str = "assignment";
    const HAS_GAP: bool = true;
    const HAS_RANGES: bool = true;
    type Solution = assignment::Solution<T>;
    type Infeasible = assignment::Shortage;
    type Unbounded = Never;

    fn solve(&self, settings: &Settings<'_>, earlier: Option<&Self::Solution>) -> Result<OutcomeOf<Self>> {
        let solver = configured!(assignment::Solver, settings, lines).gap(settings.options.gap.unwrap_or_default());
        let solver = settings.memory().into_iter().fold(solver, assignment::Solver::memory);
        match earlier.into_iter().fold(solver, assignment::Solver::warm_start).solve(self.problem) {
            Err(assignment::Error::Input(error)) => Err(self.sides.placed(&error)),
            result => outcome!(result, assignment::Error, Infeasible),
        }
    }

    fn verify(&self, outcome: &OutcomeOf<Self>) -> Result<(), VerifyError> {
        match *outcome {
            Outcome::Unbounded(never) => match never {},
            Outcome::Solved(ref solution) => solution.verify_with_threads(self.problem, crate::threads::count()),
            Outcome::Infeasible(ref shortage) => shortage.verify(self.problem),
        }
    }

    fn name(&self, part: Part, index: usize) -> Option<String> {
        self.sides.name(part, index)
    }

    fn priced(&self) -> [Option<&Names>; 2] {
        self.sides.names.map(Some)
    }

    fn report(&self, outcome: &OutcomeOf<Self>) -> Report {
        match *outcome {
            Outcome::Unbounded(never) => match never {},
            Outcome::Solved(ref solution) => {
                let pairs = solution.pairs().count();
                let left = self.unmatched(solution);
                let costs = solution.pairs().filter_map(|(row, col)| self.problem.cost(row, col));
                let worst = self
                    .bottleneck
                    .and_then(|worse| costs.reduce(|a, b| if b.partial_cmp(&a) == Some(worse) { b } else { a }));
                let worst = worst.map(|cost| format!(" and a bottleneck of {}", tidy(cost))).unwrap_or_default();
                let message =
                    format!("{} with a total of {}{worst}{left}", counted(pairs, "pair"), tidy(solution.objective));
                Report::solved(solution.objective, &solution.stats, message).with_gap(solution.status, solution.gap)
            }
            Outcome::Infeasible(ref shortage) => {
                let (rows, cols) = (
                    listed("row", self.sides.names[0], &shortage.rows),
                    listed("column", self.sides.names[1], &shortage.cols),
                );
                let (many, few) = if shortage.rows.len() > shortage.cols.len() { (rows, cols) } else { (cols, rows) };
                let only = if few.starts_with("no ") { "" } else { "only " };
                Report::infeasible(format!(
                    "{many} can be paired with {only}{few}; --partial matches as many as possible"
                ))
            }
        }
    }

    fn table<'s>(&'s self, outcome: &'s OutcomeOf<Self>) -> Table<'s> {
        match *outcome {
            Outcome::Unbounded(never) => match never {},
            Outcome::Solved(ref solution) => {
                let numbers = |row: usize, col: usize| {
                    [
                        Cell::maybe(self.problem.cost(row, col)),
                        Cell::number(solution.row_prices[row]),
                        Cell::number(solution.col_prices[col]),
                    ]
                };
                let rows = solution
                    .pairs()
                    .map(move |(row, col)| self.sides.pair(row, col).into_iter().chain(numbers(row, col)).collect());
                Table::new('f', &["row", "column", "cost", "row_price", "column_price"], 3, rows).unit_flows()
            }
            Outcome::Infeasible(ref shortage) => self.sides.members(&shortage.rows, &shortage.cols),
        }
    }

    fn findings(
        &self,
        outcome: &OutcomeOf<Self>,
        options: &Solve,
        time_left: Option<Duration>,
    ) -> Result<Vec<Finding>> {
        let places = Places { names: self.sides.names, kind: Shape::Assignment };
        let found = findings::of(&self.problem, outcome.solution(), places, options, findings::limits(time_left))?;
        let best =
            options.best.filter(|_| outcome.solution().is_some()).map(|count| self.best(count as usize, time_left));
        Ok(found.into_iter().chain(best.transpose()?).collect())
    }

    fn sheets<'s>(&'s self, solution: &'s Self::Solution, wording: &Wording) -> Vec<Sheet<'s>> {
        let pairs = solution
            .pairs()
            .map(|(row, col)| ([row, col], [Cell::number(1), Cell::maybe(self.problem.cost(row, col))]));
        vec![wording.plan(self.sides, pairs), self.sides.prices([&solution.row_prices, &solution.col_prices])]
    }

    fn picture<'s>(&'s self, outcome: &'s OutcomeOf<Self>) -> Picture<'s> {
        match *outcome {
            Outcome::Unbounded(never) => match never {},
            Outcome::Solved(ref solution) => Picture::plan(
                self.sides,
                solution.pairs().map(|(row, col)| (row, col, 1.0)).collect(),
                Default::default(),
            ),
            Outcome::Infeasible(ref shortage) => {
                Picture::plan(self.sides, Vec::new(), [&shortage.rows, &shortage.cols])
            }
        }
    }
}

pub(crate) struct Transport<'a, T: Number> {
    pub(crate) problem: transport::Problem<'a, T>,
    pub(crate) has_limits: bool,
    /// The side whose lines each seek one place among the capacities of the other.
    pub(crate) seekers: Option<usize>,
    pub(crate) sides: Sides<'a>,
}

impl<T: Number> Kind for Transport<'_, T> {
    const NAME: &'static str = "transportation";
    const HAS_GAP: bool = true;
    const HAS_RANGES: bool = true;
    type Solution = transport::Solution<T>;
    type Infeasible = transport::Bottleneck;
    type Unbounded = Never;

    fn solve(&self, settings: &Settings<'_>, earlier: Option<&Self::Solution>) -> Result<OutcomeOf<Self>> {
        let solver = configured!(transport::Solver, settings, lines).gap(settings.options.gap.unwrap_or_default());
        let solver = settings.memory().into_iter().fold(solver, transport::Solver::memory);
        match earlier.into_iter().fold(solver, transport::Solver::warm_start).solve(&self.problem) {
            Err(transport::Error::Input(error)) => Err(self.sides.placed(&error)),
            result => outcome!(result, transport::Error, Infeasible),
        }
    }

    fn verify(&self, outcome: &OutcomeOf<Self>) -> Result<(), VerifyError> {
        match *outcome {
            Outcome::Unbounded(never) => match never {},
            Outcome::Solved(ref solution) => solution.verify_with_threads(&self.problem, crate::threads::count()),
            Outcome::Infeasible(ref bottleneck) => bottleneck.verify(&self.problem),
        }
    }

    fn name(&self, part: Part, index: usize) -> Option<String> {
        self.sides.name(part, index)
    }

    fn priced(&self) -> [Option<&Names>; 2] {
        self.sides.names.map(Some)
    }

    fn report(&self, outcome: &OutcomeOf<Self>) -> Report {
        match *outcome {
            Outcome::Unbounded(never) => match never {},
            Outcome::Solved(ref solution) => {
                let message = format!(
                    "{} with a total of {}",
                    counted(solution.plan.len(), "shipment"),
                    tidy(solution.objective)
                );
                Report::solved(solution.objective, &solution.stats, message).with_gap(solution.status, solution.gap)
            }
            Outcome::Infeasible(ref bottleneck) if bottleneck.totals.is_some() => {
                Report::infeasible(format!("{bottleneck}; --balance allows unequal totals"))
            }
            Outcome::Infeasible(ref bottleneck) => {
                let (rows, cols) = (
                    listed("source", self.sides.names[0], &bottleneck.rows),
                    listed("sink", self.sides.names[1], &bottleneck.cols),
                );
                Report::infeasible(if self.has_limits {
                    format!("the limits cannot all be met: they overload the cut around {rows} and {cols}")
                } else {
                    format!("{rows} can ship to {cols} alone, which is too little demand")
                })
            }
        }
    }

    fn warning(&self, outcome: &OutcomeOf<Self>) -> Option<String> {
        let (Some(side), Outcome::Solved(solution)) = (self.seekers, outcome) else { return None };
        let mut is_placed = vec![false; self.sides.names[side].count()];
        solution.plan.iter().for_each(|shipment| is_placed[[shipment.row, shipment.col][side]] = true);
        let left_out: Vec<usize> = (0..is_placed.len()).filter(|&line| !is_placed[line]).collect();
        let named = listed(["row", "column"][side], self.sides.names[side], &left_out);
        (!left_out.is_empty()).then(|| format!("there are too few places, which leaves out {named}"))
    }

    fn table<'s>(&'s self, outcome: &'s OutcomeOf<Self>) -> Table<'s> {
        match *outcome {
            Outcome::Unbounded(never) => match never {},
            Outcome::Solved(ref solution) => {
                let rows = solution.plan.iter().map(|&transport::Shipment { row, col, mass }| {
                    let numbers = [
                        Cell::number(mass),
                        Cell::maybe(self.problem.cost(row, col)),
                        Cell::number(solution.row_prices[row]),
                        Cell::number(solution.col_prices[col]),
                    ];
                    self.sides.pair(row, col).into_iter().chain(numbers).collect()
                });
                Table::new('f', &["row", "column", "mass", "cost", "row_price", "column_price"], 3, rows)
            }
            Outcome::Infeasible(ref bottleneck) => self.sides.members(&bottleneck.rows, &bottleneck.cols),
        }
    }

    fn findings(
        &self,
        outcome: &OutcomeOf<Self>,
        options: &Solve,
        time_left: Option<Duration>,
    ) -> Result<Vec<Finding>> {
        let places = Places { names: self.sides.names, kind: Shape::Transport };
        let found = findings::of(&self.problem, outcome.solution(), places, options, findings::limits(time_left))?;
        Ok(found.into_iter().collect())
    }

    fn sheets<'s>(&'s self, solution: &'s Self::Solution, wording: &Wording) -> Vec<Sheet<'s>> {
        let pairs = solution.plan.iter().map(|&transport::Shipment { row, col, mass }| {
            ([row, col], [Cell::number(mass), Cell::maybe(self.problem.cost(row, col))])
        });
        vec![wording.plan(self.sides, pairs), self.sides.prices([&solution.row_prices, &solution.col_prices])]
    }

    fn picture<'s>(&'s self, outcome: &'s OutcomeOf<Self>) -> Picture<'s> {
        match *outcome {
            Outcome::Unbounded(never) => match never {},
            Outcome::Solved(ref solution) => Picture::plan(
                self.sides,
                solution.plan.iter().map(|entry| (entry.row, entry.col, entry.mass.real())).collect(),
                Default::default(),
            ),
            Outcome::Infeasible(ref bottleneck) => {
                Picture::plan(self.sides, Vec::new(), [&bottleneck.rows, &bottleneck.cols])
            }
        }
    }
}
