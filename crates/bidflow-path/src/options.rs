//! The methods and their options.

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
        /// The Bellman–Ford method, for negative integer lengths with cycles.
        BellmanFord = "bellman-ford",
/// Ranking by Yen's method, with the distances to the destination as prices.
YenWithPrices = "yen-with-prices",
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub(crate) algorithm: Algorithm,
    pub(crate) control: Control,
}

impl Options {
    pub(crate) fn monitor(&self) -> Monitor {
        Monitor::start(&self.control, self.algorithm.named())
    }
}
