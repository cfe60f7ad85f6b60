//! Loopless paths in order of length (Yen, *Finding the K Shortest Loopless Paths in a Network*; Bertsekas, *Auction
//! Algorithms for Network Flow Problems: A Tutorial Introduction*, §4.4).
//!
//! A subproblem keeps the start of an earlier path and must leave it by another arc. Prices bound it before it is solved.

mod auction;
mod detour;
mod guided;
mod yen;

use std::fmt;

use bidflow_graph::Number;
use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, concrete};
use bidflow_price::Stats;

use self::yen::Yen;
use crate::error::refusal;
use crate::options::Options;
use crate::precision::{Format, Needs, at_width};
use crate::{Algorithm, Error, Path, Problem};

/// The loopless paths between two nodes, from shortest to longest. An error ends the series.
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

type Started<'a, T> = Result<Box<dyn Paths<T> + Send + 'a>, Error>;

fn start<'a, T: Number>(
    problem: Problem<'a, T>,
    destination: usize,
    algorithm: Algorithm,
    format: Format,
    monitor: &mut Monitor,
) -> Started<'a, T> {
    Ok(at_width!(format, L => Box::new(Yen::<T, L>::new(problem, destination, algorithm, format, monitor)?)))
}

impl<'a, T: Number> Ranking<'a, T> {
    pub(crate) fn new(options: &Options, problem: Problem<'a, T>, destination: usize) -> Result<Self, Error> {
        problem.check()?;
        options.control.check(options.algorithm.named())?;
        let needs = match options.algorithm {
            Algorithm::Auto | Algorithm::Dijkstra => Needs::Sums,
            Algorithm::Forward | Algorithm::Reverse | Algorithm::ForwardReverse => Needs::ExactPrices,
            _ => return Err(refusal("paths are ranked by auto, dijkstra, forward, reverse or forward-reverse")),
        };
        let (format, mut monitor) = (Format::of(problem.graph, needs)?, options.monitor());
        if options.algorithm == Algorithm::Auto {
            monitor.runs(Algorithm::YenWithPrices.name());
        }
        let start =
            concrete!(wide start: for<'g> fn(Problem<'g, T>, usize, Algorithm, Format, &mut Monitor) -> Started<'g, T>);
        let paths = start(problem, destination, options.algorithm, format, &mut monitor)?;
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
