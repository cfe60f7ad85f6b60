//! The thresholds that are peculiar to linear flow. None of them affects whether an answer is right.
//!
//! The figures are measured as for [the shared thresholds](bidflow_internal::tuning).

use bidflow_internal::probe::Switch;
pub(crate) use bidflow_internal::tuning::*;

/// A hub has more than this many times the mean degree.
/// Halved, flow-sparse takes 90% more; doubled, no family loses.
pub(crate) const HUB_DEGREE: Switch = Switch::new(4, 1);
/// In choosing the main hub, an arc that can balance its other end alone counts this many times more.
/// Flat on 5 families.
pub(crate) const SERVING_WEIGHT: u64 = 16;
/// A network with up to this many arcs for each node is nearly a tree.
/// Halved, flow-feeders takes 4.5 times as much; doubled, no family loses.
pub(crate) const TREE_DEGREE: f64 = 2.5;
/// With up to this many it is thin: roads are, and a grid is not.
/// Halved, flow-caching takes 16% more; doubled, flow-costless takes 2.1 times as much.
pub(crate) const THIN_DEGREE: f64 = 3.5;
/// With up to this many it is sparse, and the general methods start with all arcs.
/// Doubled, flow-reviewers takes 2.3 times as much; halved, no family loses.
pub(crate) const SPARSE_DEGREE: Switch = Switch::new(24, 10);
/// In a denser network they start with this many for each node, which also set the first ε.
/// The simplex method does not go first if the surplus would fill more.
/// Halved, flow-dense takes 3.0 times as much; doubled, flow-dense takes 65% more.
pub(crate) const CHEAP_ARCS: usize = 8;
/// After a phase, both methods take at least this many for each node.
/// Halved, flow-payments takes 54% more; doubled, flow-dense takes 28% more.
pub(crate) const NEAR_ARCS: Switch = Switch::new(4, 1);
/// The simplex method takes about this many for each node in a later round, and at first after a warm start.
/// Flat on 19 families.
pub(crate) const ROUND_ARCS: usize = 2;

/// A reduction runs if it removes more than one node or arc in this many. Half of a tree's nodes are thin.
/// Halved, flow-bikes takes 6% more; at 4, some drawn networks take half as much again.
pub(crate) const REMOVED_SHARE: usize = 3;
/// A window of a long network has at least this many nodes. Shorter ones leave more borders to the last pivots.
/// Doubled, flow-shifts takes 2.0 times as much; halved, no family loses.
pub(crate) const LEAST_WINDOW: Switch = Switch::new(128, 6);
/// A network is solved in windows only if it has this many.
/// Doubled, flow-shifts takes 2.0 times as much; halved, no family loses.
pub(crate) const LEAST_WINDOWS: Switch = Switch::new(32, 3);

/// Local paths go on while they have halved the imbalance in about this many passes each time.
/// Doubled, flow-feeders takes 2.0 times as much; halved, no family loses.
pub(crate) const PASSES_A_HALVING: f64 = 1.4;
/// That allowance grows by this much with each halving. Without it, flow-unwrap would be given up near its end.
/// Doubled, flow-costless takes 23% more; halved, no family loses.
pub(crate) const SLOWING: f64 = 0.1;
/// On a thin network without a hub both are this many times greater.
/// On the roads of Washington, local paths then end in 11 passes, where the general methods take 18.
pub(crate) const THIN_PATIENCE: f64 = 3.0;

/// The passes that the auction is expected to take. They are the budget of local paths, and the forecast at which the simplex
/// method gives way.
/// Doubled, flow-payments takes 24% more; halved, no family loses.
pub(crate) const AUCTION_PASSES: Switch = Switch::new(28, 1);
/// The forecast at which it gives way after a phase, or where its first tree is far from the optimum.
/// Halved, flow-shifts takes 19% more; doubled, flow-schedule takes 2.2 times as much.
pub(crate) const NEXT_PHASE_PASSES: Switch = Switch::new(18, 1);
/// After a phase, the forecast may be higher by a fair share of that phase's work, or by this share where no arc is full.
/// Each phase then takes two or three times the work of the one before.
/// Flat on 3 families.
pub(crate) const WIDE_PHASE_SHARE: f64 = 1.5;
/// After a phase, the forecast adds this many passes if one arc for each node could enter. That number tells the pivots'
/// work better than their present cost does.
/// Halved, flow-schedule takes 63% more; doubled, flow-bikes takes 25% more.
pub(crate) const ENTERING_PASSES: f64 = 22.0;
/// While its forecast stays low, a turn of the simplex method may take this many times the auction's work. One that is cut off
/// near its end may lose its tree.
/// Halved after a phase, flow-grid at scale 3 takes 37% more; doubled there, none of 16 networks changes.
pub(crate) const TURN_FACTOR: u64 = 2;
/// Less work than this has too few pivots to judge by. A round between two forecasts takes it on top of a pass, and where a
/// pass takes less, no auction goes first.
/// Halved, flow-shifts takes 27% more; doubled, flow-payments takes 18% more.
pub(crate) const LEAST_ROUND: Switch = Switch::new(20_000, 0);
/// Up to about this many nodes, pivots are so cheap that the simplex method gets a longer first turn, and one when the first
/// phase stalls. On drawn networks of fewer nodes each spares up to two thirds of the work or more. On larger ones the second adds a tenth.
pub(crate) const SMALL_TREE: Switch = Switch::new(1 << 13, 0);

/// The first ε is the usual cost divided by this.
/// Halved, flow-dense takes 66% more; doubled, flow-dense takes 3.0 times as much.
pub(crate) const FIRST_DIVISOR: f64 = 7.0;
/// In a dense network, a phase takes the arcs within this many ε of a zero reduced cost: its own ε at first, and later the
/// last phase's. Narrower bands are quicker, and more often repeated.
/// Halved, flow-dense takes 2.4 times as much; doubled, flow-dense takes 15% more.
pub(crate) const BAND: f64 = 24.0;
/// The passes of price rises between two global repricings. Fewer waste repricings, and more let price wars run.
/// Halved, flow-sparse takes 15% more; doubled, flow-schedule takes 21% more.
pub(crate) const PASSES_BETWEEN_REPRICINGS: f64 = 1.5;
/// The arcs of a short path. Longer ones are contracted too often.
/// Not measured with other values, since it sets the length of an array.
pub(crate) const LONGEST_PATH: usize = 4;
/// The price rises after which ASSP moves the flow up to the tip, so that the next repricing finds it nearer to a
/// deficit.
/// Not measured: `Auto` does not run that method.
pub(crate) const LONGEST_SEARCH: u64 = 16;

/// From a cold start, a pricing block has up to this many times the root of the number of arcs.
/// Halved, flow-supply-chain takes 11% more; doubled, flow-supply-chain takes 11% more.
pub(crate) const COLD_BLOCK: f64 = 2.0;
/// The same after an auction phase, where a good choice matters less.
/// Halved, flow-payments takes 6% more; doubled, flow-payments takes 61% more.
pub(crate) const WARM_BLOCK: f64 = 0.4;
/// A block has at most this many arcs for each unit of work in a pivot: a cheap pivot does not repay a careful choice.
/// Halved, flow-supply-chain takes 14% more; doubled, flow-payments takes 6% more.
pub(crate) const BLOCK_PER_PIVOT_STEP: f64 = 0.5;

/// The work of settling a node with so many arcs in a search by a heap.
pub(crate) fn search_work(arcs: usize) -> usize {
    ARC_WORK * (arcs + 2 * NODE_OVERHEAD)
}

/// A *pass*: one price rise at every node, in arcs scanned.
pub(crate) fn pass(arcs: usize, nodes: usize) -> usize {
    2 * arcs + NODE_OVERHEAD * nodes
}
