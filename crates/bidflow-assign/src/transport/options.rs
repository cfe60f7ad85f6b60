//! The methods, and the options that each reads.

use bidflow_internal::Monitor;

bidflow_internal::algorithms! {
    /// The network simplex method on shortlisted pairs, from the prices of ever finer clusterings of the problem.
    Auto,
    /// The auction with contention thresholds and common bids together.
    Auction = "auction",
    /// Contention thresholds alone: a source bids for one sink at a time, up to its value for the next best sink.
    SimilarObjects = "similar-objects",
    /// Common bids alone: a source bids for all that it needs and holds at one level.
    SimilarPersons = "similar-persons",
    /// All sources with supply left bid at once, in parallel, with contention thresholds.
    Jacobi = "jacobi",
/// Threads bid on prices that may be out of date, with contention thresholds. Which of several optima it finds can vary.
Asynchronous = "asynchronous",
/// The network simplex method on shortlisted pairs, with no look for structure.
NetworkSimplex = "network-simplex",
; special:
/// For multiassignment with the default limits: the forward auction, and then the modified reverse auction.
ForwardReverse = "forward-reverse",
; shortcuts:
/// One sweep over costs that lie along a line.
MongeSweep = "monge-sweep",
/// Shortest paths among a few sinks.
FewSinks = "few-sinks",
/// The primal-dual method, for few distinct costs.
PrimalDual = "primal-dual",
/// The assignment solver's augmenting paths, for equal masses.
AugmentingPaths = "augmenting-paths",
/// The assignment solver's auction, for equal masses.
Forward = "forward",
}

impl Algorithm {
    /// Whether it is an auction.
    pub(super) fn bids(self) -> bool {
        !matches!(self, Self::Auto | Self::NetworkSimplex)
    }
}

pub(crate) type Options = crate::options::Options<Algorithm>;

impl Options {
    /// Starts a solve's clock, with a warning for each option that the method does not read.
    pub(crate) fn monitor(&self) -> Monitor {
        let mut monitor = Monitor::start(&self.control, self.algorithm.named());
        let pivots = self.algorithm == Algorithm::NetworkSimplex;
        monitor.warn_of_scaling(self.scaling, !pivots);
        monitor.warn_if(self.control.plain && pivots, "plain");
        monitor
    }
}
