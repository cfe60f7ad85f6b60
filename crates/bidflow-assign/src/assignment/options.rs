//! The methods, and the options that each reads.

use bidflow_internal::Monitor;
use bidflow_price::{Infeasibility, Scaling};

use crate::ModifiedReverse;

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

impl Options {
    /// Whether one line bids at a time, on one thread.
    pub(crate) fn bids_singly(&self) -> bool {
        matches!(self.algorithm, Algorithm::Forward | Algorithm::Reverse | Algorithm::ForwardReverse | Algorithm::Naive)
    }

    /// Starts a solve's clock, with a warning for each option that the method does not read.
    #[inline]
    pub(crate) fn monitor(&self) -> Monitor {
        use Algorithm::{AugmentingPaths, ForwardReverse, Naive};
        let (mut monitor, method, plain) =
            (Monitor::start(&self.control, self.algorithm.named()), self.algorithm, self.plain);
        let has_epsilon = !matches!(method, Naive | AugmentingPaths);
        let has_phases = has_epsilon && !matches!(self.scaling, Scaling::Constant(_));
        monitor.warn_of_scaling(self.scaling, has_epsilon);
        monitor.warn_if(self.control.plain && method == AugmentingPaths, "plain");
        monitor.warn_if(self.control.infeasibility != Infeasibility::Search && !has_epsilon, "infeasibility");
        monitor.warn_unless_plain(plain.third_best, self.bids_singly(), "third-best");
        monitor.warn_unless_plain(plain.ceiling, has_phases, "ceiling");
        let is_last_only = plain.modified_reverse == ModifiedReverse::LastPhase;
        monitor.warn_unless_plain(is_last_only, has_phases && method != ForwardReverse, "modified-reverse");
        monitor
    }
}
