//! The methods.

bidflow_internal::algorithms! {
    /// Augmenting paths while they stay short, and otherwise the forward auction.
    Auto,
    /// Rows bid for columns. In a rectangular problem the smaller side bids, then the modified reverse auction runs.
    Forward = "forward",
    /// Columns bid for rows. In a rectangular problem it is the same as `Forward`.
    Reverse = "reverse",
    /// The sides take turns, each turn adding at least one pair.
    ForwardReverse = "forward-reverse",
    /// The naive auction, with ε = 0, as a start for shortest augmenting paths.
    Naive = "naive",
    /// All unmatched rows bid at once, in parallel, and each column goes to its highest bidder.
    Jacobi = "jacobi",
    /// One row bids at a time, and the threads share the scan of its columns.
    WithinBid = "within-bid",
    /// Several rows bid at once, and two threads share the scan of each.
    Hybrid = "hybrid",
    /// Threads scan with prices that may be out of date. Which of several optima it finds can vary from run to run.
    Asynchronous = "asynchronous",
/// Shortest augmenting paths alone.
AugmentingPaths = "augmenting-paths",
; special:
; shortcuts:
/// One sweep over costs that lie along a line.
MongeSweep = "monge-sweep",
/// The search for a bottleneck assignment's greatest cost.
ThresholdSearch = "threshold-search",
/// The network simplex method, on classes of equal lines.
NetworkSimplex = "network-simplex",
/// Shortest paths among a few classes of lines.
FewSinks = "few-sinks",
/// The primal-dual method, on classes of lines with few distinct costs.
PrimalDual = "primal-dual",
}

pub(crate) type Options = crate::options::Options<Algorithm>;
