//! The thresholds of the simplex method. None of them affects whether an answer is right.
//!
//! The figures are measured as for [the shared thresholds](crate::tuning).

use crate::probe::Switch;
pub(super) use crate::tuning::*;

/// Once a pivot takes this many blocks on average, pricing turns to the watched arcs. Each further list waits for more.
/// Halved, flow-supply-chain takes 36% more; doubled, flow-ties takes 77% more.
pub(super) const MOST_BLOCKS: Switch = Switch::new(4, 0);
/// The average of blocks is over about this many pivots. Fewer would switch on a chance run of them.
/// Halved, flow-supply-chain takes 13% more; doubled, flow-payments takes 54% more.
pub(super) const RECENT_PIVOTS: f64 = 32.0;
/// The fewest arcs in a block. A pivot costs more than pricing them.
/// Halved, flow-cluster takes 19% more; doubled, transport-hues takes 30% more.
pub(super) const LEAST_BLOCK: usize = 16;
/// The jumps that a renumbering costs, beside its pass over the nodes and arcs.
/// Doubled, flow-supply-chain takes 17% more; halved, no family loses.
pub(super) const RENUMBERING_OVERHEAD: Switch = Switch::new(1024, 0);
/// The arcs from which the number that could enter is estimated. Near the end only one in a thousand can.
/// Halved, flow-payments takes 6% more; doubled, no family loses.
pub(super) const ENTERING_SAMPLE: usize = 4096;
