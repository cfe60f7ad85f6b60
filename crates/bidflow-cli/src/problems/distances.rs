//! Distances from several origins, or within a limit.

use anyhow::{Result, ensure};
use bidflow::io::Names;
use bidflow::path::{self, Cycle, Origins};
use bidflow::{Number, Part, Stats, Total, VerifyError, WeightedGraph};

use super::drawn::Named;
use super::kind::{Kind, OutcomeOf, outcome};
use crate::answer::{Distance, DistanceList, Never, Outcome};
use crate::plot::Picture;
use crate::report::Report;
use crate::settings::{Settings, configured};
use crate::table::{Cell, Table, counted, tidy};

/// Two ways of adding up a path's floats differ by less than this share of the greatest distance.
const ROUNDING: f64 = 1e-12;

pub(crate) struct Distances<'a, T: Number> {
    pub(crate) graph: &'a WeightedGraph<T>,
    pub(crate) origins: &'a [usize],
    /// `None` for all nodes.
    pub(crate) destinations: Option<&'a [usize]>,
    pub(crate) limit: Option<T::Total>,
    /// Whether each destination gets its nearest origin alone.
    pub(crate) nearest: bool,
    pub(crate) names: &'a Names,
}

impl<T: Number> Distances<'_, T> {
    fn named(&self) -> Named<'_> {
        Named { graph: self.graph.graph(), names: self.names }
    }

    fn wanted(&self) -> Vec<bool> {
        let mut wanted = vec![self.destinations.is_none(); self.names.count()];
        self.destinations.into_iter().flatten().for_each(|&node| wanted[node] = true);
        wanted
    }

    fn find(&self, solver: &path::Solver) -> Result<DistanceList<T>, path::Error> {
        let origins = self.limit.into_iter().fold(Origins::new(self.graph, self.origins), Origins::within);
        let (wanted, found) = (self.wanted(), std::sync::Mutex::new(Vec::new()));
        let record = |_: usize, reached: &[path::Reached<T>]| {
            let listed = reached.iter().filter(|one| wanted[one.node]).map(|one| Distance {
                from: one.origin,
                to: one.node,
                length: one.distance,
            });
            found.lock().into_iter().for_each(|mut found| found.extend(listed.clone()));
        };
        if self.nearest {
            record(0, &solver.nearest(&origins)?);
        } else {
            solver.from_each(&origins, record)?;
        }
        let mut pairs: Vec<Distance<T>> = found.into_inner().unwrap_or_default();
        pairs.sort_unstable_by_key(|pair| (pair.from, pair.to));
        Some(DistanceList { pairs }).filter(|list| list.total().is_some()).ok_or(path::Error::Overflow)
    }

    /// Compares the list with a proved tree from each origin.
    fn check(&self, list: &DistanceList<T>) -> Result<(), VerifyError> {
        let wrong = |from: usize, to: usize| {
            VerifyError::Proof(format!(
                "the distance from {} to {} is wrong or missing",
                self.names.name(from),
                self.names.name(to)
            ))
        };
        let (wanted, mut listed, mut checked) = (self.wanted(), vec![None; self.names.count()], 0);
        let is_in_order = list.pairs.is_sorted_by(|a, b| (a.from, a.to) < (b.from, b.to));
        if !is_in_order
            || list.pairs.iter().any(|pair| {
                wanted.get(pair.to) != Some(&true) || (self.nearest && listed[pair.to].replace(pair).is_some())
            })
        {
            return Err(VerifyError::Proof("these are not the pairs that were asked for".into()));
        }
        let unsolved = |error: path::Error| VerifyError::Proof(error.to_string());
        let mut searcher = path::Solver::new().searcher(self.graph).map_err(unsolved)?;
        for &origin in self.origins {
            let tree = searcher.solve(origin, None).map_err(unsolved)?;
            tree.verify(&path::Problem::new(self.graph, origin))?;
            let own = &list.pairs[list.pairs.partition_point(|pair| pair.from < origin)
                ..list.pairs.partition_point(|pair| pair.from <= origin)];
            checked += own.len();
            if !self.nearest {
                listed.fill(None);
                own.iter().for_each(|pair| listed[pair.to] = Some(pair));
            }
            let greatest = tree.prices.iter().flatten().map(|price| price.real().abs()).fold(0.0, f64::max);
            let slack = <T::Total>::from_real(if T::INTEGER { 0.0 } else { ROUNDING * greatest });
            for node in (0..wanted.len()).filter(|&node| wanted[node]) {
                let holds = match (listed[node], tree.distance(node)) {
                    (Some(pair), None) => pair.from != origin,
                    (None, distance) => {
                        distance.is_none_or(|distance| self.limit.is_some_and(|limit| distance + slack > limit))
                    }
                    (Some(pair), Some(distance)) => {
                        pair.length <= distance + slack
                            && (pair.from != origin || pair.length >= distance - slack)
                            && self.limit.is_none_or(|limit| pair.length <= limit)
                    }
                };
                if !holds {
                    return Err(wrong(origin, node));
                }
            }
        }
        if checked == list.pairs.len() {
            Ok(())
        } else {
            Err(VerifyError::Proof("a distance is from a node that is no origin".into()))
        }
    }
}

impl<T: Number> Kind for Distances<'_, T> {
    const NAME: &'static str = "distances";
    type Solution = DistanceList<T>;
    type Infeasible = Never;
    type Unbounded = Cycle;

    fn solve(&self, settings: &Settings<'_>, earlier: Option<&Self::Solution>) -> Result<OutcomeOf<Self>> {
        ensure!(earlier.is_none(), super::paths::NO_WARM_START);
        outcome!(self.find(&configured!(path::Solver, settings)), path::Error, Unbounded)
    }

    fn verify(&self, outcome: &OutcomeOf<Self>) -> Result<(), VerifyError> {
        match *outcome {
            Outcome::Infeasible(never) => match never {},
            Outcome::Solved(ref list) => self.check(list),
            Outcome::Unbounded(ref cycle) => {
                let verdicts = self.origins.iter().map(|&origin| cycle.verify(&path::Problem::new(self.graph, origin)));
                verdicts.reduce(Result::or).unwrap_or(Ok(()))
            }
        }
    }

    fn name(&self, part: Part, index: usize) -> Option<String> {
        self.named().name(part, index)
    }

    fn report(&self, outcome: &OutcomeOf<Self>) -> Report {
        match *outcome {
            Outcome::Infeasible(never) => match never {},
            Outcome::Solved(ref list) => {
                let (total, mut stats) = (list.total().unwrap_or_default(), Stats::default());
                stats.algorithm = "dijkstra-buckets".into();
                let (pairs, origins) = (counted(list.pairs.len(), "distance"), counted(self.origins.len(), "origin"));
                Report::solved(total, &stats, format!("{pairs} from {origins}, with a total of {}", tidy(total)))
            }
            Outcome::Unbounded(ref cycle) => self.named().negative_cycle(&cycle.arcs),
        }
    }

    fn table<'s>(&'s self, outcome: &'s OutcomeOf<Self>) -> Table<'s> {
        match *outcome {
            Outcome::Infeasible(never) => match never {},
            Outcome::Solved(ref list) => {
                let row = |pair: &Distance<T>| {
                    vec![Cell::name(self.names, pair.from), Cell::name(self.names, pair.to), Cell::number(pair.length)]
                };
                Table::new('d', &["from", "to", "distance"], 3, list.pairs.iter().map(row))
            }
            Outcome::Unbounded(ref cycle) => self.named().arc_table(cycle.arcs.clone()),
        }
    }

    fn picture<'s>(&'s self, outcome: &'s OutcomeOf<Self>) -> Picture<'s> {
        let (reached, arcs) = match *outcome {
            Outcome::Infeasible(never) => match never {},
            Outcome::Solved(ref list) => (list.pairs.iter().map(|pair| pair.to).collect(), Vec::new()),
            Outcome::Unbounded(ref cycle) => (Vec::new(), cycle.arcs.clone()),
        };
        self.named().marking(self.origins.to_vec(), &reached, arcs)
    }

    fn check_drawable(&self) -> Result<()> {
        self.named().check_drawable()
    }
}
