//! The thresholds that trade one cost against another. None of them affects whether an answer is right.

use bidflow_price::probe::Switch;

/// Fewer reverse paths than this do not repay waking a thread.
pub(crate) const PATHS_WORTH_A_THREAD: Switch = Switch::new(256, 1);
/// In a dense graph, the short arcs to pick for each node. They nearly always hold all shortest paths.
pub(crate) const SHORT_ARCS: Switch = Switch::new(32, 4);
/// Below this many arcs, picking the short ones saves nothing.
pub(crate) const DENSE_FROM_ARCS: Switch = Switch::new(8192, 1);
