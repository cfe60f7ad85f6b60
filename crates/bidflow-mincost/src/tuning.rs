//! The thresholds that trade one cost against another. None of them affects whether an answer is right.

use bidflow_price::probe::Switch;

/// With fewer arcs than this, the simplex method is done before an auction is set up.
pub(crate) const AUCTION_FROM_ARCS: Switch = Switch::new(2000, 0);
/// The passes over the network that the simplex method gets before the auction starts, and steps on top for small ones.
pub(crate) const FIRST_SIMPLEX_PASSES: Switch = Switch::new(128, 0);
pub(crate) const FIRST_SIMPLEX_STEPS: Switch = Switch::new(1 << 20, 100);
/// The passes that it gets after an auction phase. They double each time that they were too few.
pub(crate) const LATER_SIMPLEX_PASSES: Switch = Switch::new(1024, 1);
/// Fewer nodes than this do not repay waking a thread.
pub(crate) const NODES_WORTH_A_THREAD: Switch = Switch::new(1024, 2);
