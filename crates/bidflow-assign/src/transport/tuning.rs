//! The thresholds that are peculiar to transportation. None of them affects whether an answer is right.
//!
//! The figures are measured as for [the shared thresholds](bidflow_internal::tuning).

use bidflow_internal::probe::Switch;

pub(super) use crate::tuning::*;

/// Up to this many pairs, all are priced, with no shortlist and no look for structure.
/// Between points in the plane, that takes 8% less time than lists at 48 a side, and 49% more at 64.
/// Flat on 22 families.
pub(super) const TINY: Switch = Switch::new(2600, 0);
/// A side with fewer lines is not made coarser, unless both are that short and many partners are on no list.
/// Flat on 14 families.
pub(super) const GROUPED_FROM: Switch = Switch::new(128, 5);
/// The pairs of each line that the simplex method starts with, and keeps when it is pruned. More slow its pricing, and fewer
/// take more rounds.
/// Halved, dense-low-rank takes 11% more; doubled, dense-concave takes 13% more.
pub(super) const LINE_PAIRS: Switch = Switch::new(10, 2);
/// The same for a line that is likely to use only one, and the pairs that a line lists beyond those that their limits call for.
/// Halved, dense-concave takes 18% more; doubled, dense-shifted takes 9% more.
pub(super) const FEW_PAIRS: usize = 3;

/// The budget of the primal-dual method on small whole costs, in work for each pair. Rounded distances and products take up to
/// 4, and the simplex method on them 15 to 50.
/// Flat on 20 families.
pub(super) const SMALL_COSTS_WORK: u64 = 12;
/// The most roundings of other costs to such small ones, which share that budget. They find noise of a millionth of the range.
/// Not measured with other values.
pub(super) const MOST_ROUNDINGS: u64 = 6;

/// Paths among the sinks are tried if each sink has this many sources, and start from a sample if it has more.
/// Flat on 14 families.
pub(super) const SOURCES_A_SINK: Switch = Switch::new(16, 3);
/// They are not tried with more sinks than this, as their work grows with the square of those.
/// Flat on transport-depots.
pub(super) const MOST_SINKS: usize = 1024;

/// The budget of the primal-dual method on a picture, in work for each pixel and for each step of the picture's side.
/// Flat on 18 families.
pub(super) const PICTURE_WORK: usize = 256;
/// The reduced cost, in squared pixels, up to which pairs are listed. More slow each phase, and fewer need more phases.
/// Halved, transport-images takes 34% more; doubled, transport-images takes 51% more.
pub(super) const LISTED_SLACK: i32 = 4;

/// Lines that the grid gives no mass are routed apart if there are this many.
/// Flat on 22 families.
pub(super) const TINY_MASSES_FROM: usize = 64;
