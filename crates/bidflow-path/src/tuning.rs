//! The thresholds that are peculiar to shortest paths. None of them affects whether an answer is right.
//!
//! The figures are measured as for [the shared thresholds](bidflow_internal::tuning).

use bidflow_internal::probe::Switch;
pub(crate) use bidflow_internal::tuning::*;

/// In a dense graph, the short arcs to pick for each node. They nearly always hold all shortest paths.
/// Halved, path-dense takes 39% more; doubled, path-dense takes 2.2 times as much.
pub(crate) const SHORT_ARCS: Switch = Switch::new(32, 4);
/// The arcs for each node that are shorter than a band. With one or more, nodes would be scanned again and again.
/// Flat on 10 families.
pub(crate) const ARCS_WITHIN_A_BAND: f64 = 0.4;
/// While at most this many nodes wait, as along a chain, a heap serves in place of bands.
/// Flat on 7 families.
pub(crate) const NARROW_FRONTIER: Switch = Switch::new(8, 1);
/// The nodes of a band that are scanned before their offers are taken, which should stay in the first-level cache.
/// It changes no counted work, and halved or doubled the times stayed within their noise.
pub(crate) const BATCH: usize = 64;
