//! The thresholds that are peculiar to assignment. None of them affects whether an answer is right.
//!
//! The figures are measured as for [the shared thresholds](bidflow_internal::tuning).

use bidflow_internal::probe::Switch;

pub(super) use crate::tuning::*;

/// Augmenting paths over whole lines get a turn on a matrix of up to this many times the cached entries.
/// On random costs of 320 × 320 they take half the time of shortlists. At 632 × 632, shifted points lose a third by the turn.
pub(super) const MEDIUM_SIZE: usize = 5;

/// How many lines augmenting paths may read, for each line of the problem, before the auction takes over.
/// Halved, sparse-points takes 38% more; doubled, sparse-points takes 13% more.
pub(super) const PATH_WORK: f64 = 2.0;

/// The stale lines that gather before the threads rescan them, while at least as many wait to bid. More are stale again before
/// their turn.
/// Doubled, dense-points takes 3.5 times as much; halved, no family loses.
pub(super) const RESCAN_BATCH: usize = 64;
/// The bids that a scan counts as when a phase looks for a stall.
/// Doubled, dense-points takes 8% more; halved, no family loses.
pub(super) const BIDS_A_SCAN: u64 = 3;
/// Both sides bid once one line in this many is left. Before that, one side's bids are cheaper and as effective.
/// Halved, sparse-points takes 9% more; doubled, sparse-pivots takes 20% more.
pub(super) const TWO_SIDED_SHARE: Switch = Switch::new(128, 3);

/// The scans for each line that an auction gets before it hands over to the transportation solver, and one more for each phase.
/// Halved, dense-points takes 3.3 times as much; doubled, dense-edits takes 7% more.
pub(super) const FIRST_SCANS: Switch = Switch::new(3, 0);
/// The scans for each line that a method gets where the next gains little: from prices that are nearly right, in many
/// dimensions, and for augmenting paths among ties.
/// Halved, dense-trips takes 2.8 times as much; doubled, no family loses.
pub(super) const PATIENT_SCANS: Switch = Switch::new(24, 2);
/// The budget of that auction, in passes over the matrix. It holds where few scans come with very many bids.
/// Flat on 17 families.
pub(super) const AUCTION_PASSES: usize = 1024;
/// A matrix in few dimensions is handed over at once if this share of its lines finds the best partner taken. That spares
/// distant clusters up to 45% of their time. At 0.5, noisy points on a line take three times as much.
/// Halved, dense-wide takes 7.2 times as much; doubled, dense-tardiness takes 32% more.
pub(super) const CROWDED_MATRIX: f64 = 0.7;
/// The same for point sets that can go from coarse to fine. At 0.3, points that have moved by half their spacing take five
/// times as much.
pub(super) const CROWDED_POINTS: f64 = 0.38;

/// Both sets need this many points for that. At three times as many, 5,000 colours take 40% more.
pub(super) const COARSENED_FROM: Switch = Switch::new(1000, 16);
/// A partner's first price lies this many times the range of its middle bidders below what their median would give. With
/// prices from the best alone, two Gaussian clouds take several times as much.
pub(super) const PRICE_MARGIN: f64 = 0.75;
/// Up to this many points a side, an auction from coarser points that drags gives way to the transportation solver. At 8,000
/// that is then up to twice as fast, but its time grows almost with the square.
pub(super) const SIMPLEX_POINTS: usize = 30_000;

/// The most blocks of one value along a side. Each adds a pair to every line.
/// Not measured: trackers build two.
pub(super) const MOST_BLOCKS: usize = 4;
