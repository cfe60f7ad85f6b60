//! The methods and their options.

use std::sync::Arc;

use bidflow_graph::InputError;
use bidflow_internal::{Control, Monitor};

bidflow_internal::algorithms! {
    /// Dijkstra's method: in bands of distance, and from both ends in a [`Searcher`](crate::Searcher).
    Auto,
    /// The forward auction. This and the next three need positive cycles, and may take time that grows with the lengths.
    Forward = "forward",
    /// The reverse auction.
    Reverse = "reverse",
    /// The two in turns.
    ForwardReverse = "forward-reverse",
    /// One path from each target at once, on shared prices and several threads.
    Parallel = "parallel",
    /// The forward auction with graph reduction, which is polynomial.
    Reduction = "reduction",
    /// Graph reduction with multipath restructuring.
    Multipath = "multipath",
    /// Graph reduction with path scanning.
    PathScanning = "path-scanning",
    /// Graph reduction in turns with the reverse auction. It needs positive cycles.
    ReductionForwardReverse = "reduction-forward-reverse",
    /// Dijkstra's method from the root, with a heap.
    Dijkstra = "dijkstra",
/// The parallel paths from the targets, in turns with a forward path from the root.
ParallelTwoSided = "parallel-two-sided",
/// One path from each target, moved by threads that plan on prices which may be out of date.
Asynchronous = "asynchronous",
; special:
; shortcuts:
/// A search in bands of distance.
DijkstraBuckets = "dijkstra-buckets",
/// A searcher's search from both ends.
DijkstraBidirectional = "dijkstra-bidirectional",
/// One pass, for negative lengths without a cycle.
Acyclic = "acyclic",
        /// The Bellman–Ford method, which `Auto` uses for negative lengths with cycles. It suits any graph.
        BellmanFord = "bellman-ford",
/// Ranking by Yen's method, with the distances to the destination as prices.
YenWithPrices = "yen-with-prices",
}

/// What the auction with graph reduction remembers, by the names of the codes in its paper.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Code {
    /// Each node's candidate arc.
    AspR,
    /// Also its second best level, which spares many scans.
    AspR2,
    /// Also the end of its chain of candidates, so that a run of extensions is one jump.
    #[default]
    AspR2Last,
}

bidflow_internal::choices!(Code: "asp-r" => Self::AspR, "asp-r2" => Self::AspR2, "asp-r2-last" => Self::AspR2Last);

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub(crate) algorithm: Algorithm,
    pub(crate) control: Control,
    pub(crate) code: Code,
    /// The distances that an auction starts from.
    pub(crate) start: Option<Arc<Vec<f64>>>,
}

impl Options {
    /// The method that runs. Alone among the steps of `Auto`, the Bellman–Ford method never has to give way to another.
    pub(crate) fn method(&self) -> Algorithm {
        if self.control.first == Some(Algorithm::BellmanFord.name()) { Algorithm::BellmanFord } else { self.algorithm }
    }

    pub(crate) fn is_auction(&self) -> bool {
        !matches!(self.algorithm, Algorithm::Auto | Algorithm::Dijkstra)
    }

    pub(crate) fn check(&self, nodes: usize) -> Result<(), InputError> {
        self.control.check(self.method().named())?;
        self.start.iter().try_for_each(|start| check_start(start, nodes))
    }

    /// Starts a solve's clock, with a warning for each option that the method does not read.
    pub(crate) fn monitor(&self) -> Monitor {
        let mut monitor = Monitor::start(&self.control, self.method().named());
        monitor.warn_if(self.control.plain && !self.is_auction(), "plain");
        monitor.warn_if(self.start.is_some() && !self.is_auction(), "start-prices");
        monitor.warn_if(self.code != Code::default() && self.algorithm != Algorithm::Reduction, "code");
        monitor
    }
}

/// An infinite distance is allowed, as for a node that an earlier search has not reached.
pub(crate) fn check_start(distances: &[f64], nodes: usize) -> Result<(), InputError> {
    InputError::check_length("prices to start from", nodes, distances.len())?;
    let not_a_number = distances.iter().position(|distance| distance.is_nan());
    not_a_number.map_or(Ok(()), |node| InputError::check_finite("starting price", node, f64::NAN))
}
