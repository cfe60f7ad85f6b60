//! Paths in order of length (Yen, *Finding the K Shortest Loopless Paths in a Network*; Bertsekas, *Auction
//! Algorithms for Network Flow Problems: A Tutorial Introduction*, §4.4).
//!
//! A subproblem keeps the start of an earlier path and must leave it by another arc. Prices bound it before it is solved.

mod auction;
mod detour;
mod guided;
mod walks;
mod yen;

use std::fmt;

use bidflow_graph::Number;
use bidflow_internal::width::Scalar;
use bidflow_internal::{Control, Monitor, concrete};
use bidflow_price::Stats;

use self::auction::Bids;
use self::detour::Detours;
use self::guided::Guided;
use self::walks::Walks;
use self::yen::Yen;
use crate::algorithms::start_prices;
use crate::error::refusal;
use crate::lengths::{BACK, Lengths};
use crate::options::Options;
use crate::precision::{Format, Needs, at_width};
use crate::{Algorithm, Error, Path, Problem};

/// The paths between two nodes, from shortest to longest. An error ends the series.
///
/// ```
/// use bidflow_path::{Solver, WeightedGraph};
///
/// let roads = WeightedGraph::<i64>::from_arcs(3, [(0, 1, 4), (0, 2, 9), (1, 2, 3)])?;
/// let lengths = Solver::new().ranked(&roads, 0, 2)?.map(|path| path.map(|path| path.length));
/// assert_eq!(lengths.collect::<Result<Vec<_>, _>>()?, [7, 9]);
/// # Ok::<(), bidflow_path::Error>(())
/// ```
pub struct Ranking<'a, T: Number> {
    /// `None` after an error.
    paths: Option<Box<dyn Paths<T> + Send + 'a>>,
    /// Paused between paths.
    monitor: Monitor,
}

trait Paths<T: Number> {
    fn advance(&mut self, monitor: &mut Monitor) -> Result<Option<Path<T>>, Error>;
}

impl<T: Number, L: Scalar> Paths<T> for Yen<'_, T, L> {
    fn advance(&mut self, monitor: &mut Monitor) -> Result<Option<Path<T>>, Error> {
        Yen::advance(self, monitor)
    }
}

impl<T: Number, L: Scalar> Paths<T> for Walks<'_, T, L> {
    fn advance(&mut self, monitor: &mut Monitor) -> Result<Option<Path<T>>, Error> {
        Walks::advance(self, monitor)
    }
}

/// Whether a ranked path may visit a node twice.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Cycles {
    Barred,
    Allowed,
}

struct Task<'o> {
    options: &'o Options,
    destination: usize,
    cycles: Cycles,
    format: Format,
}

type Started<'a, T> = Result<Box<dyn Paths<T> + Send + 'a>, Error>;

fn start<'a, T: Number>(problem: Problem<'a, T>, task: &Task<'_>, monitor: &mut Monitor) -> Started<'a, T> {
    at_width!(task.format, L => start_at::<T, L>(problem, task, monitor))
}

fn start_at<'a, T: Number, L: Scalar>(
    problem: Problem<'a, T>,
    task: &Task<'_>,
    monitor: &mut Monitor,
) -> Started<'a, T> {
    let (&Task { options, destination, cycles, format }, graph) = (task, problem.graph);
    let mut lengths = Lengths::<L>::new(format, graph.graph().node_count(), false);
    lengths.shift_for(graph, problem.root, monitor)?;
    lengths.need(graph, BACK);
    monitor.trace.per_cost = lengths.per_cost();
    let detours: Box<dyn Detours<L> + Send> = if !options.is_auction() {
        Box::new(Guided::new(&lengths, destination, monitor)?)
    } else if lengths.has_zero_cycle() {
        return Err(refusal("the auction cannot rank paths in a graph with a cycle of length zero: use auto"));
    } else {
        let start = options.start.as_ref().map(|given| start_prices::valid(&mut lengths, graph, given, monitor));
        Box::new(Bids::new(options.algorithm, &lengths, destination, start.transpose()?))
    };
    Ok(match cycles {
        Cycles::Barred => Box::new(Yen::new(problem, destination, (lengths, detours), monitor)?),
        Cycles::Allowed => Box::new(Walks::new(problem, destination, (lengths, detours), monitor)?),
    })
}

impl<'a, T: Number> Ranking<'a, T> {
    pub(crate) fn new(
        options: &Options,
        problem: Problem<'a, T>,
        destination: usize,
        cycles: Cycles,
    ) -> Result<Self, Error> {
        problem.check()?;
        options.check(problem.graph.graph().node_count())?;
        let needs = match options.algorithm {
            Algorithm::Auto | Algorithm::Dijkstra => Needs::Sums,
            Algorithm::Forward | Algorithm::Reverse | Algorithm::ForwardReverse => Needs::ExactPrices,
            _ => return Err(refusal("paths are ranked by auto, dijkstra, forward, reverse or forward-reverse")),
        };
        let task = Task { options, destination, cycles, format: Format::of(problem.graph, needs)? };
        let mut monitor =
            Options { control: Control { first: None, ..options.control.clone() }, ..options.clone() }.monitor();
        if options.algorithm == Algorithm::Auto {
            monitor.runs(Algorithm::YenWithPrices.name());
            monitor.warn_if(
                options.control.first.is_some_and(|step| step != Algorithm::YenWithPrices.name()),
                "algorithm",
            );
        }
        let start = concrete!(wide start: for<'g> fn(Problem<'g, T>, &Task<'_>, &mut Monitor) -> Started<'g, T>);
        let paths = start(problem, &task, &mut monitor)?;
        monitor.pause();
        Ok(Self { paths: Some(paths), monitor })
    }

    /// The work so far.
    pub fn stats(&self) -> &Stats {
        &self.monitor.stats
    }
}

impl<T: Number> fmt::Debug for Ranking<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ranking").field("stats", self.stats()).finish_non_exhaustive()
    }
}

impl<T: Number> Iterator for Ranking<'_, T> {
    type Item = Result<Path<T>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let paths = self.paths.as_mut()?;
        let next = self.monitor.resume().map_err(Error::from).and_then(|()| paths.advance(&mut self.monitor));
        self.monitor.pause();
        if next.is_err() {
            self.paths = None;
        }
        next.transpose()
    }
}
