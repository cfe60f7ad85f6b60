//! Distances from several origins, or within a limit.

use std::sync::{Mutex, PoisonError};

use anyhow::{Result, ensure};
use bidflow::io::Names;
use bidflow::path::{self, Cycle, Origins, Reached};
use bidflow::{Number, Part, Stats, VerifyError, WeightedGraph};

use super::distance_proof::Prover;
use super::drawn::Named;
use super::kind::{Kind, OutcomeOf, outcome};
use crate::answer::{Distance, DistanceList, Never, Outcome};
use crate::plot::Picture;
use crate::report::Report;
use crate::settings::{Settings, configured};
use crate::table::{Cell, Table, counted, tidy};

/// Takes the origins of a search, and what it has reached.
type Visitor<'v, T> = &'v (dyn Fn(&[usize], &[Reached<T>]) + Sync);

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

    fn search(
        &self,
        solver: &path::Solver,
        limit: Option<T::Total>,
        visit: Visitor<'_, T>,
    ) -> Result<Stats, path::Error> {
        let origins = limit.into_iter().fold(Origins::new(self.graph, self.origins), Origins::within);
        if self.nearest {
            let (reached, stats) = solver.nearest_with_stats(&origins)?;
            visit(self.origins, &reached);
            Ok(stats)
        } else {
            solver.from_each_with_stats(&origins, |index, reached| visit(&self.origins[index..=index], reached))
        }
    }

    fn find(&self, solver: &path::Solver) -> Result<DistanceList<T>, path::Error> {
        // Each search's pairs are sorted by its own thread, between two looks at the limits.
        let (wanted, found) = (self.wanted(), Mutex::new(Vec::new()));
        let stats = self.search(solver, self.limit, &|origins, reached| {
            let listed = reached.iter().filter(|one| wanted[one.node]);
            let mut pairs: Vec<_> =
                listed.map(|one| Distance { from: one.origin, to: one.node, length: one.distance }).collect();
            pairs.sort_unstable_by_key(|pair| (pair.from, pair.to));
            found.lock().unwrap_or_else(PoisonError::into_inner).push((origins[0], pairs));
        })?;
        let mut searches = found.into_inner().unwrap_or_default();
        searches.sort_unstable_by_key(|search| search.0);
        let list = DistanceList { pairs: searches.into_iter().flat_map(|search| search.1).collect(), stats };
        list.total().map(|_| list).ok_or(path::Error::Overflow)
    }

    /// One origin's paths by a named method, which needs to know the destinations that have one.
    fn find_by_name(&self, solver: &path::Solver, helper: &path::Solver) -> Result<DistanceList<T>, path::Error> {
        let mut list = self.find(helper)?;
        let reachable: Vec<usize> = list.pairs.iter().map(|pair| pair.to).collect();
        let solution = solver.solve(&path::Problem::new(self.graph, self.origins[0]).to(&reachable))?;
        for pair in &mut list.pairs {
            pair.length = solution.distance(pair.to).unwrap_or(pair.length);
        }
        Ok(DistanceList { stats: solution.stats, ..list })
    }

    /// Compares the list with searches that are proved. It takes about as long as the solve.
    fn check(&self, list: &DistanceList<T>) -> Result<(), VerifyError> {
        let mut comparison = Comparison {
            distances: self,
            wanted: self.wanted(),
            listed: vec![None; self.names.count()],
            prover: Prover::new(self.graph),
        };
        let is_in_order = list.pairs.is_sorted_by(|a, b| (a.from, a.to) < (b.from, b.to));
        let is_asked = |pair: &Distance<T>| {
            comparison.wanted.get(pair.to) == Some(&true) && self.origins.binary_search(&pair.from).is_ok()
        };
        if !is_in_order || !list.pairs.iter().all(is_asked) {
            return Err(VerifyError::Proof("these are not the pairs that were asked for".into()));
        }
        let limit = self.limit.filter(|_| !comparison.prover.has_negative_lengths());
        let state = Mutex::new((&mut comparison, Ok(())));
        let searched = self.search(&path::Solver::new(), limit, &|origins, reached| {
            let (comparison, verdict) = &mut *state.lock().unwrap_or_else(PoisonError::into_inner);
            if verdict.is_ok() {
                *verdict = comparison.compare(list, origins, limit, reached);
            }
        });
        searched.map_err(|error| VerifyError::Proof(error.to_string()))?;
        state.into_inner().unwrap_or_else(PoisonError::into_inner).1
    }
}

/// What the check keeps from search to search.
struct Comparison<'a, T: Number> {
    distances: &'a Distances<'a, T>,
    prover: Prover<'a, T>,
    wanted: Vec<bool>,
    /// By destination, the list's pairs from the present origins that the search has yet to confirm.
    listed: Vec<Option<&'a Distance<T>>>,
}

impl<'a, T: Number> Comparison<'a, T> {
    fn compare(
        &mut self,
        list: &'a DistanceList<T>,
        origins: &[usize],
        searched_limit: Option<T::Total>,
        reached: &[Reached<T>],
    ) -> Result<(), VerifyError> {
        let Distances { names, limit, .. } = *self.distances;
        let wrong = |from: usize, to: usize| {
            VerifyError::Proof(format!(
                "the distance from {} to {} is wrong or missing",
                names.name(from),
                names.name(to)
            ))
        };
        if !self.prover.proves(origins, searched_limit, reached) {
            return Err(VerifyError::Proof(format!("the paths from {} are not the shortest", names.name(origins[0]))));
        }
        let first = list.pairs.partition_point(|pair| pair.from < origins[0]);
        let own = &list.pairs[first..list.pairs.partition_point(|pair| pair.from <= origins[origins.len() - 1])];
        if let Some(twice) = own.iter().find(|pair| self.listed[pair.to].replace(pair).is_some()) {
            return Err(wrong(twice.from, twice.to));
        }
        let slack = self.prover.slack(reached);
        let agrees = |a: T::Total, b: T::Total| a <= b + slack && b <= a + slack;
        for one in reached.iter().filter(|one| self.wanted[one.node]) {
            let holds = match self.listed[one.node].take() {
                None => limit.is_some_and(|limit| one.distance + slack > limit),
                Some(pair) => {
                    agrees(one.distance, pair.length)
                        && limit.is_none_or(|limit| pair.length <= limit + slack)
                        && (pair.from == one.origin
                            || self.distance_of(pair).is_some_and(|own| agrees(own, pair.length)))
                }
            };
            if !holds {
                return Err(wrong(one.origin, one.node));
            }
        }
        own.iter().find(|pair| self.listed[pair.to].is_some()).map_or(Ok(()), |pair| Err(wrong(pair.from, pair.to)))
    }

    /// The proved distance of a pair whose origin ties with the one that the search has found.
    fn distance_of(&self, pair: &Distance<T>) -> Option<T::Total> {
        let problem = path::Problem::new(self.distances.graph, pair.from).to(&[pair.to]);
        path::solve(&problem).ok().filter(|solution| solution.verify(&problem).is_ok())?.distance(pair.to)
    }
}

impl<T: Number> Kind for Distances<'_, T> {
    const NAME: &'static str = "distances";
    type Solution = DistanceList<T>;
    type Infeasible = Never;
    type Unbounded = Cycle;

    fn solve(&self, settings: &Settings<'_>, earlier: Option<&Self::Solution>) -> Result<OutcomeOf<Self>> {
        ensure!(earlier.is_none(), super::paths::NO_WARM_START);
        let solver = configured!(path::Solver, settings, nodes);
        let is_named = settings.options.algorithm != path::Algorithm::Auto.name();
        let is_one_tree = self.origins.len() == 1 && self.limit.is_none();
        outcome!(
            if is_named && is_one_tree {
                self.find_by_name(&solver, &super::paths::helper(settings))
            } else {
                self.find(&solver)
            },
            path::Error,
            Unbounded
        )
    }

    fn verify(&self, outcome: &OutcomeOf<Self>) -> Result<(), VerifyError> {
        match *outcome {
            Outcome::Infeasible(never) => match never {},
            Outcome::Solved(ref list) => self.check(list),
            Outcome::Unbounded(ref cycle) => Prover::new(self.graph).check_cycle(self.origins, cycle),
        }
    }

    fn name(&self, part: Part, index: usize) -> Option<String> {
        self.named().name(part, index)
    }

    fn priced(&self) -> [Option<&Names>; 2] {
        [None, Some(self.names)]
    }

    fn report(&self, outcome: &OutcomeOf<Self>) -> Report {
        match *outcome {
            Outcome::Infeasible(never) => match never {},
            Outcome::Solved(ref list) => {
                let total = list.total().unwrap_or_default();
                let (pairs, origins) = (counted(list.pairs.len(), "distance"), counted(self.origins.len(), "origin"));
                Report::solved(total, &list.stats, format!("{pairs} from {origins}, with a total of {}", tidy(total)))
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
