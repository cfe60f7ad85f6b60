//! Separable three-dimensional assignment.

use anyhow::{Result, ensure};
use bidflow::io::Names;
use bidflow::path::{self, Cycle, Separator, disjoint};
use bidflow::{Number, Part, VerifyError};

use super::kind::{Kind, OutcomeOf, outcome};
use crate::answer::Outcome;
use crate::plot::Picture;
use crate::report::Report;
use crate::settings::{Settings, configured};
use crate::sides::Sides;
use crate::table::{Cell, Table, counted, tidy};

pub(crate) struct Triples<'a, T> {
    pub(crate) triples: disjoint::Triples<T>,
    pub(crate) count: usize,
    /// The first matrix's rows, its columns, and the second's columns.
    pub(crate) names: [&'a Names; 3],
}

impl<T: Number> Kind for Triples<'_, T> {
    const NAME: &'static str = "triples";
    type Solution = disjoint::Solution<T>;
    type Infeasible = Separator;
    type Unbounded = Cycle;

    fn solve(&self, settings: &Settings<'_>, earlier: Option<&Self::Solution>) -> Result<OutcomeOf<Self>> {
        ensure!(earlier.is_none(), "--warm-start does not apply to triples");
        let result = configured!(disjoint::Solver, settings, nodes).solve(&self.triples.problem(self.count));
        outcome!(result, path::Error, Infeasible, Unbounded)
    }

    fn verify(&self, outcome: &OutcomeOf<Self>) -> Result<(), VerifyError> {
        super::paths::verify_disjoint(&self.triples.problem(self.count), outcome)
    }

    /// The nodes are the three layers in order, and then the two ends of all paths.
    fn name(&self, part: Part, index: usize) -> Option<String> {
        let mut rest = Some(index).filter(|_| part == Part::Node)?;
        for names in self.names {
            match rest.checked_sub(names.count()) {
                None => return Some(names.name(rest).into()),
                Some(later) => rest = later,
            }
        }
        ["(origin)", "(destination)"].get(rest).map(ToString::to_string)
    }

    fn report(&self, outcome: &OutcomeOf<Self>) -> Report {
        let triples = counted(self.count, "triple");
        match outcome {
            Outcome::Solved(solution) => Report::solved(
                solution.objective,
                &solution.stats,
                format!("{triples} with a total of {}", tidy(solution.objective)),
            ),
            Outcome::Infeasible(Separator { nodes, arcs, .. }) => Report::infeasible(format!(
                "the allowed pairs make no more than {} of the {triples}; --count asks for fewer",
                nodes.len() + arcs.len()
            )),
            Outcome::Unbounded(_) => Report::unbounded("the layers hold a negative cycle".into()),
        }
    }

    fn table<'s>(&'s self, outcome: &'s OutcomeOf<Self>) -> Table<'s> {
        let mut paths =
            if let Outcome::Solved(solution) = outcome { self.each_with_cost(solution) } else { Vec::new() };
        paths.sort_by_key(|path| path.0);
        let cells = |(triple, cost): ([usize; 3], T::Total)| {
            self.names
                .iter()
                .zip(triple)
                .map(|(names, index)| Cell::name(names, index))
                .chain([Cell::number(cost)])
                .collect()
        };
        Table::new('t', &["first", "second", "third", "cost"], 4, paths.into_iter().map(cells))
    }

    /// The pairs of the first matrix.
    fn picture<'s>(&'s self, outcome: &'s OutcomeOf<Self>) -> Picture<'s> {
        let chosen = if let Outcome::Solved(solution) = outcome { self.triples.chosen(solution) } else { Vec::new() };
        let sides = Sides { names: [self.names[0], self.names[1]], points: None };
        Picture::plan(sides, chosen.iter().map(|&[row, col, _]| (row, col, 1.0)).collect(), Default::default())
    }
}

impl<T: Number> Triples<'_, T> {
    fn each_with_cost(&self, solution: &disjoint::Solution<T>) -> Vec<([usize; 3], T::Total)> {
        solution.paths.iter().map(|path| (self.triples.along(path), path.length)).collect()
    }
}
