//! The methods.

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
}

pub(crate) type Options = crate::options::Options<Algorithm>;
