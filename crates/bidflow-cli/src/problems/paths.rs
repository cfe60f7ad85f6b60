//! Shortest, ranked and disjoint paths.

use anyhow::{Result, ensure};
use bidflow::io::Names;
use bidflow::path::{self, Cycle, Path, Separator, disjoint};
use bidflow::{Number, Part, Stats, Status, VerifyError, WeightedGraph};

use super::drawn::Named;
use super::kind::{Kind, OutcomeOf, outcome};
use crate::answer::{Outcome, RankedPaths};
use crate::plot::Picture;
use crate::report::Report;
use crate::settings::{Settings, configured};
use crate::table::{Cell, LISTED_NAMES, Table, counted, listed, tidy};

pub(super) const NO_WARM_START: &str = "--warm-start does not apply to paths";

/// `auto` under the user's limits, for a search that only prepares or proves the one that was asked for.
pub(super) fn helper(settings: &Settings<'_>) -> path::Solver {
    let solver = path::Solver::new().threads(settings.options.solver_threads()).cancel(crate::interrupt::cancel());
    settings.options.time_limit.into_iter().fold(solver, path::Solver::time_limit)
}

pub(crate) struct Shortest<'a, T> {
    pub(crate) graph: &'a WeightedGraph<T>,
    pub(crate) origin: usize,
    pub(crate) destination: Option<usize>,
    pub(crate) names: &'a Names,
}

impl<'a, T: Number> Shortest<'a, T> {
    fn problem(&self) -> path::Problem<'a, T> {
        self.destination
            .iter()
            .fold(path::Problem::new(self.graph, self.origin), |problem, &destination| problem.to(&[destination]))
    }

    fn named(&self) -> Named<'a> {
        Named { graph: self.graph.graph(), names: self.names }
    }

    fn verify_with<S>(
        &self,
        outcome: &Outcome<S, Separator, Cycle>,
        solved: impl Fn(&S) -> Result<(), VerifyError>,
    ) -> Result<(), VerifyError> {
        match outcome {
            Outcome::Solved(solution) => solved(solution),
            Outcome::Infeasible(separator) => separator.verify(&self.problem()),
            Outcome::Unbounded(cycle) => cycle.verify(&self.problem()),
        }
    }

    fn report_with<S>(&self, outcome: &Outcome<S, Separator, Cycle>, solved: impl Fn(&S, String) -> Report) -> Report {
        let to = self.destination.map(|node| format!(" to {}", self.names.name(node))).unwrap_or_default();
        let ends = format!("from {}{to}", self.names.name(self.origin));
        match outcome {
            Outcome::Solved(solution) => solved(solution, ends),
            Outcome::Infeasible(Separator { nodes, arcs, .. }) if nodes.is_empty() && arcs.is_empty() => {
                Report::infeasible(format!("there is no path {ends}"))
            }
            Outcome::Infeasible(Separator { nodes, arcs, .. }) => {
                let arcs = (!arcs.is_empty()).then(|| self.named().arcs(arcs));
                let parts: Vec<_> =
                    (!nodes.is_empty()).then(|| listed("node", self.names, nodes)).into_iter().chain(arcs).collect();
                Report::infeasible(format!("every path {ends} passes through one of only {}", parts.join(" or ")))
            }
            Outcome::Unbounded(cycle) => self.named().negative_cycle(&cycle.arcs),
        }
    }

    fn table_with<'s, S>(
        &'s self,
        outcome: &'s Outcome<S, Separator, Cycle>,
        solved: impl FnOnce(&'s S) -> Table<'s>,
    ) -> Table<'s> {
        match outcome {
            Outcome::Solved(solution) => solved(solution),
            Outcome::Infeasible(separator) => {
                let nodes = separator.nodes.iter().map(|&node| vec![Cell::name(self.names, node), Cell::Empty]);
                Table::new(
                    'n',
                    &["node", "to"],
                    2,
                    nodes.chain(separator.arcs.iter().map(|&arc| self.named().ends(arc).into())),
                )
            }
            Outcome::Unbounded(cycle) => self.named().arc_table(cycle.arcs.clone()),
        }
    }

    fn path_table<'s>(&'s self, paths: impl Iterator<Item = Vec<usize>> + 's) -> Table<'s> {
        let rows = paths.enumerate().flat_map(move |(rank, arcs)| {
            let numbers = move |arc: usize| [Cell::maybe(self.graph.weight(arc)), Cell::number(arc + 1)];
            arcs.into_iter().map(move |arc| {
                [Cell::number(rank + 1)].into_iter().chain(self.named().ends(arc)).chain(numbers(arc)).collect()
            })
        });
        Table::new('a', &["path", "from", "to", "length", "arc"], 4, rows)
    }

    fn picture_with<'s, S>(
        &'s self,
        outcome: &'s Outcome<S, Separator, Cycle>,
        arcs: impl FnOnce(&S) -> Vec<usize>,
    ) -> Picture<'s> {
        let mut drawing = self.named().drawing(vec![self.origin]);
        match outcome {
            Outcome::Solved(solution) => arcs(solution).into_iter().for_each(|arc| drawing.flows[arc] += 1.0),
            Outcome::Infeasible(separator) => {
                return self.named().marking(drawing.roots, &separator.nodes, separator.arcs.iter().copied());
            }
            Outcome::Unbounded(cycle) => cycle.arcs.iter().for_each(|&arc| drawing.marked_arcs[arc] = true),
        }
        drawing.labels = (0..drawing.flows.len())
            .map(|arc| self.graph.weight(arc).map(|length| crate::plot::short(length.real())).unwrap_or_default())
            .collect();
        Picture::Network(drawing)
    }
}

impl<T: Number> Kind for Shortest<'_, T> {
    const NAME: &'static str = "shortest-paths";
    type Solution = path::Solution<T>;
    type Infeasible = Separator;
    type Unbounded = Cycle;

    fn solve(&self, settings: &Settings<'_>, earlier: Option<&Self::Solution>) -> Result<OutcomeOf<Self>> {
        ensure!(earlier.is_none(), NO_WARM_START);
        outcome!(configured!(path::Solver, settings, nodes).solve(&self.problem()), path::Error, Infeasible, Unbounded)
    }

    fn verify(&self, outcome: &OutcomeOf<Self>) -> Result<(), VerifyError> {
        self.verify_with(outcome, |solution| solution.verify(&self.problem()))
    }

    fn priced(&self) -> [Option<&Names>; 2] {
        [None, Some(self.names)]
    }

    fn report(&self, outcome: &OutcomeOf<Self>) -> Report {
        self.report_with(outcome, |solution, ends| {
            let reached = || counted(solution.tree.iter().flatten().count(), "other node");
            let what = if self.destination.is_some() {
                format!("a path {ends} of")
            } else {
                format!("paths {ends} to {} with a total", reached())
            };
            Report::solved(solution.objective, &solution.stats, format!("{what} length {}", tidy(solution.objective)))
        })
    }

    fn table<'s>(&'s self, outcome: &'s OutcomeOf<Self>) -> Table<'s> {
        self.table_with(outcome, |solution| match self.destination {
            Some(destination) => self.path_table(solution.arcs(&self.problem(), destination).into_iter()),
            None => {
                let row = |node: usize| {
                    let previous = solution.tree[node]
                        .map_or(Cell::Empty, |arc| Cell::name(self.names, self.graph.graph().ends(arc).0));
                    Some(vec![Cell::name(self.names, node), Cell::number(solution.distance(node)?), previous])
                };
                Table::new('d', &["node", "distance", "previous"], 3, (0..solution.tree.len()).filter_map(row))
            }
        })
    }

    fn picture<'s>(&'s self, outcome: &'s OutcomeOf<Self>) -> Picture<'s> {
        self.picture_with(outcome, |solution| {
            self.destination
                .and_then(|node| solution.arcs(&self.problem(), node))
                .unwrap_or_else(|| solution.tree.iter().flatten().copied().collect())
        })
    }

    fn name(&self, part: Part, index: usize) -> Option<String> {
        self.named().name(part, index)
    }

    fn check_drawable(&self) -> Result<()> {
        self.named().check_drawable()
    }
}

/// Defines the methods that are the same for all kinds whose solutions have `paths`.
macro_rules! from_paths {
    () => {
        fn table<'s>(&'s self, outcome: &'s OutcomeOf<Self>) -> Table<'s> {
            self.shortest.table_with(outcome, |solution| {
                self.shortest.path_table(solution.paths.iter().map(|path| path.arcs.clone()))
            })
        }

        fn picture<'s>(&'s self, outcome: &'s OutcomeOf<Self>) -> Picture<'s> {
            self.shortest.picture_with(outcome, |solution| {
                solution.paths.iter().flat_map(|path| path.arcs.iter().copied()).collect()
            })
        }

        fn name(&self, part: Part, index: usize) -> Option<String> {
            self.shortest.name(part, index)
        }

        fn priced(&self) -> [Option<&Names>; 2] {
            self.shortest.priced()
        }

        fn check_drawable(&self) -> Result<()> {
            self.shortest.check_drawable()
        }
    };
}

fn report_paths<T: Number>(paths: &[Path<T>], objective: T::Total, stats: &Stats, ends: &str) -> Report {
    let lengths: Vec<String> = paths.iter().take(LISTED_NAMES).map(|path| tidy(path.length)).collect();
    let lengths = lengths.join(", ") + if paths.len() > LISTED_NAMES { ", …" } else { "" };
    Report::solved(
        objective,
        stats,
        format!("{} {ends} ({lengths}) with a total length of {}", counted(paths.len(), "path"), tidy(objective)),
    )
}

pub(crate) struct Ranked<'a, T> {
    pub(crate) shortest: Shortest<'a, T>,
    pub(crate) destination: usize,
    pub(crate) count: usize,
    pub(crate) has_cycles: bool,
}

impl<T: Number> Ranked<'_, T> {
    fn rank(&self, solver: &path::Solver, helper: &path::Solver) -> Result<RankedPaths<T>, path::Error> {
        // This search serves the proof alone, so it need not be by the named method.
        let shortest = helper.solve(&self.shortest.problem())?;
        let rank = if self.has_cycles { path::Solver::ranked_with_cycles } else { path::Solver::ranked };
        let mut ranking = rank(solver, self.shortest.graph, self.shortest.origin, self.destination)?;
        let (mut paths, mut status) = (Vec::new(), Status::Optimal);
        for next in ranking.by_ref().take(self.count) {
            match next {
                Err(path::Error::Stopped(_)) => status = Status::Stopped,
                path => paths.push(path?),
            }
        }
        Some(RankedPaths { status, paths, shortest, stats: ranking.stats().clone() })
            .filter(|ranked| ranked.total().is_some())
            .ok_or(path::Error::Overflow)
    }
}

impl<T: Number> Kind for Ranked<'_, T> {
    const NAME: &'static str = "ranked-paths";
    type Solution = RankedPaths<T>;
    type Infeasible = Separator;
    type Unbounded = Cycle;

    fn solve(&self, settings: &Settings<'_>, earlier: Option<&Self::Solution>) -> Result<OutcomeOf<Self>> {
        ensure!(earlier.is_none(), NO_WARM_START);
        outcome!(
            self.rank(&configured!(path::Solver, settings, nodes), &helper(settings)),
            path::Error,
            Infeasible,
            Unbounded
        )
    }

    fn check_proof(&self, outcome: &OutcomeOf<Self>) -> Result<(), VerifyError> {
        let problem = self.shortest.problem();
        let verify = if self.has_cycles { path::verify_ranked_with_cycles } else { path::verify_ranked };
        self.shortest.verify_with(outcome, |stored| verify(&problem, &stored.shortest, &stored.paths))
    }

    /// Ranked paths have no short proof beyond the first, so the others' lengths are compared with a new ranking.
    fn verify(&self, outcome: &OutcomeOf<Self>) -> Result<(), VerifyError> {
        self.check_proof(outcome)?;
        self.shortest.verify_with(outcome, |stored| {
            let count = if stored.status == Status::Optimal {
                self.count.min(stored.paths.len() + 1)
            } else {
                stored.paths.len()
            };
            let again = Ranked { shortest: Shortest { ..self.shortest }, count, ..*self }
                .rank(&path::Solver::new(), &path::Solver::new());
            let lengths = |ranked: &RankedPaths<T>| ranked.paths.iter().map(|path| path.length).collect::<Vec<_>>();
            let agrees = again.is_ok_and(|again| lengths(&again) == lengths(stored));
            if agrees {
                Ok(())
            } else {
                Err(VerifyError::Proof("these are not the shortest paths, or not as many as asked for".into()))
            }
        })
    }

    fn report(&self, outcome: &OutcomeOf<Self>) -> Report {
        self.shortest.report_with(outcome, |ranked, ends| {
            report_paths(&ranked.paths, ranked.total().unwrap_or_default(), &ranked.stats, &ends)
                .with_gap(ranked.status, 0)
        })
    }

    from_paths!();
}

pub(crate) struct Disjoint<'a, T> {
    pub(crate) shortest: Shortest<'a, T>,
    pub(crate) problem: disjoint::Problem<'a, T>,
}

pub(super) fn verify_disjoint<T: Number>(
    problem: &disjoint::Problem<'_, T>,
    outcome: &Outcome<disjoint::Solution<T>, Separator, Cycle>,
) -> Result<(), VerifyError> {
    match outcome {
        Outcome::Solved(solution) => solution.verify(problem),
        Outcome::Infeasible(separator) => separator.verify(problem),
        Outcome::Unbounded(cycle) => cycle.verify(problem),
    }
}

impl<T: Number> Kind for Disjoint<'_, T> {
    const NAME: &'static str = "disjoint-paths";
    type Solution = disjoint::Solution<T>;
    type Infeasible = Separator;
    type Unbounded = Cycle;

    fn solve(&self, settings: &Settings<'_>, earlier: Option<&Self::Solution>) -> Result<OutcomeOf<Self>> {
        ensure!(earlier.is_none(), NO_WARM_START);
        outcome!(
            configured!(disjoint::Solver, settings, nodes).solve(&self.problem),
            path::Error,
            Infeasible,
            Unbounded
        )
    }

    fn verify(&self, outcome: &OutcomeOf<Self>) -> Result<(), VerifyError> {
        verify_disjoint(&self.problem, outcome)
    }

    fn report(&self, outcome: &OutcomeOf<Self>) -> Report {
        self.shortest.report_with(outcome, |solution, ends| {
            report_paths(&solution.paths, solution.objective, &solution.stats, &ends)
        })
    }

    from_paths!();
}
