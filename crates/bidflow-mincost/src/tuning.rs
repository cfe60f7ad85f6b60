//! The thresholds that trade one cost against another. None of them affects whether an answer is right.
//!
//! The figures are counted work on the families of `cargo xtask gen`, at seed 1 and scale 0.3, with one constant halved or
//! doubled. *Flat* means that neither change costs any family that reaches the constant 5% more.

use bidflow_internal::probe::Switch;

/// A hub has more than this many times the mean degree.
/// Halved, flow-schedule takes 46% more; doubled, no family loses.
pub(crate) const HUB_DEGREE: Switch = Switch::new(4, 1);
/// In choosing the main hub, an arc that can balance its other end alone counts this many times more.
/// Flat on 4 families.
pub(crate) const SERVING_WEIGHT: u64 = 16;
/// Further hubs count if they weigh at least one part in this many of the main one.
/// Flat on 4 families.
pub(crate) const LESSER_HUBS: u64 = 8;
/// With up to this many arcs for each node, the general methods start with all of them.
/// Doubled, flow-reviewers takes 2.4 times as much; halved, no family loses.
pub(crate) const SPARSE_DEGREE: Switch = Switch::new(24, 10);
/// In a denser network they start with this many for each node, which also set the first ε.
/// The simplex method does not go first if the surplus would fill more.
/// Halved, flow-dense takes 2.5 times as much; doubled, flow-reviewers takes 56% more.
pub(crate) const CHEAP_ARCS: usize = 8;
/// The arcs from which a quantile of the reduced costs is estimated, to within a few per cent.
/// Halved, flow-caching takes 50% more; doubled, flow-caching takes 50% more.
pub(crate) const SAMPLED_ARCS: usize = 2048;
/// The nodes at which parallel arcs of one cost are counted.
/// Flat on 17 families.
pub(crate) const SAMPLED_NODES: usize = 1024;

/// A reduction runs if it removes more than one node or arc in this many. Half of a tree's nodes are thin.
/// Flat on 17 families.
pub(crate) const REMOVED_SHARE: usize = 3;
/// Components are solved together up to this many nodes, which spreads the cost of setting up.
/// Flat on 17 families.
pub(crate) const LEAST_PART: Switch = Switch::new(256, 1);
/// A window of a long network has at least this many nodes. Shorter ones leave more borders to the last pivots.
/// Doubled, flow-shifts takes 91% more; halved, no family loses.
pub(crate) const LEAST_WINDOW: Switch = Switch::new(128, 6);
/// A network is solved in windows only if it has this many.
/// Doubled, flow-shifts takes 91% more; halved, no family loses.
pub(crate) const LEAST_WINDOWS: Switch = Switch::new(32, 3);
/// A phase of this many nodes outgrows the second-level cache, and may renumber them.
/// Flat on 12 families.
pub(crate) const RENUMBERED_NODES: Switch = Switch::new(1 << 14, 0);
/// It does so if that brings neighbours this many times nearer.
/// Flat on 4 families.
pub(crate) const RENUMBERING_GAIN: Switch = Switch::new(4, 1);

/// A dense network is tested for shifted costs if more than one cost in this many has each sign.
/// Flat on flow-rounding.
pub(crate) const RARER_SIGN: usize = 8;
/// Costs count as shifted if averaged prices make their median this many times smaller.
/// Doubled, flow-schedule takes 2.8 times as much; halved, no family loses.
pub(crate) const SHIFT_GAIN: f64 = 3.0;
/// A node is overdrawn if its gainful arcs have this many times the room that it could use.
/// Halved, flow-rounding takes 8% more; doubled, no family loses.
pub(crate) const OVERDRAWN: i128 = 2;
/// The passes that the Bellman-Ford method gets after a shift is removed, with half as many for the wide arcs. More mostly
/// chase a gainful cycle.
/// Flat on flow-schedule.
pub(crate) const PRICE_PASSES: usize = 4;

/// The passes that local paths get before their progress is first judged.
/// Halved, flow-grid takes 9% more; doubled, no family loses.
pub(crate) const FIRST_LOCAL_PASSES: f64 = 0.25;
/// They go on while they have halved the imbalance in about this many passes each time.
/// Of 45 generated networks on which they run long, those where they win take up to 1.5, and most others over 1.8.
pub(crate) const PASSES_A_HALVING: f64 = 1.6;
/// That allowance grows by this much with each halving. Without it, flow-unwrap would be given up near its end.
pub(crate) const SLOWING: f64 = 0.1;
/// On a thin network without a hub both are this many times greater.
/// On the roads of Washington, local paths then end in 11 passes, where the general methods take 18.
pub(crate) const THIN_PATIENCE: f64 = 3.0;
/// That does not hold with up to this many arcs for each node, which is nearly a tree.
/// With that patience, flow-feeders at scale 1 takes three times as long as the reductions need.
pub(crate) const TREE_DEGREE: f64 = 2.5;
/// The budget of local paths.
/// Halved, flow-unwrap takes 2.5 times as much; doubled, flow-feeders takes 85% more.
pub(crate) const MOST_LOCAL_PASSES: Switch = Switch::new(32, 1);
/// The same where the simplex method starts near the optimum: after a warm start, or from a hub.
/// After a change to 1% of its arcs, flow-unwrap needs about 2. With 32, generated networks with a hub spend up to 8 in vain.
pub(crate) const NEAR_LOCAL_PASSES: Switch = Switch::new(3, 1);
/// They are undone if they have routed less than one part in this many, since their prices fit only those few paths.
/// Flat on 18 families.
pub(crate) const ROUTED_SHARE: i128 = 4;
/// A side's searches are judged by about this many recent ones.
/// Flat on 19 families.
pub(crate) const RECENT_SEARCHES: f64 = 8.0;
/// The side whose searches are dearer keeps one part of the work to this many of the other's.
/// Flat on 16 families.
pub(crate) const DEARER_SIDE_SHARE: f64 = 8.0;

/// The forecast, in passes, at which the simplex method gives way to the auction.
/// At 20, a network of depots and stores takes twice the work, and at 36 flow-cluster does.
pub(crate) const AUCTION_PASSES: Switch = Switch::new(28, 1);
/// The same after a phase, or where its first tree is far from the optimum.
/// This and the next four are fitted together on 110 generated networks, each run with the simplex method after each of
/// the first four phases. They come within 9% of the best choice on average.
pub(crate) const NEXT_PHASE_PASSES: Switch = Switch::new(12, 1);
/// The share of its past work that the forecast adds.
pub(crate) const SPENT_SHARE: f64 = 0.15;
/// After a phase, the forecast may be higher by this share of that phase's work.
pub(crate) const LAST_PHASE_SHARE: f64 = 0.3;
/// The same where no arc is full. Each phase then takes two or three times the work of the one before.
pub(crate) const WIDE_PHASE_SHARE: f64 = 1.5;
/// After a phase, the forecast adds this many passes if one arc for each node could enter. That number tells the pivots'
/// work better than their present cost does.
pub(crate) const ENTERING_PASSES: f64 = 22.0;
/// A network with up to this many arcs for each node is thin: roads are, and a grid is not.
/// Doubled, flow-shifts takes 2.2 times as much; halved, no family loses.
pub(crate) const THIN_DEGREE: f64 = 3.5;
/// With fewer arcs than this, pivots are too cheap for an auction to go first.
/// Halved, flow-shifts takes 13% more; doubled, no family loses.
pub(crate) const AUCTION_FROM_ARCS: Switch = Switch::new(2000, 0);
/// The budget of the simplex method before the auction.
/// Flat on 19 families.
pub(crate) const FIRST_SIMPLEX_PASSES: Switch = Switch::new(128, 1);
/// A simplex method that gives way keeps its tree only if it has run for this many passes.
/// A new tree costs about three, and a kept one takes 20 bytes an arc from the auction.
pub(crate) const KEPT_TREE_PASSES: Switch = Switch::new(5, 0);
/// A round between two forecasts takes one part in this many of the work so far.
/// Halved, flow-rounding takes 25% more; doubled, no family loses.
pub(crate) const ROUND_SHARE: u64 = 4;
/// It takes at least a pass and this much work, so that a small network has enough pivots to judge by.
/// Halved, flow-payments takes 7% more; doubled, flow-payments takes 8% more.
pub(crate) const LEAST_ROUND: Switch = Switch::new(20_000, 0);
/// A phase drags after this many passes, and pauses for the simplex method. Each further turn is twice as long.
/// Halved, flow-caching takes 7% more; doubled, no family loses.
pub(crate) const PHASE_PASSES: Switch = Switch::new(64, 1);

/// ε falls by this factor. A smaller one takes more phases, and a larger one more work in each.
/// Flat on 13 families.
pub(crate) const DIVISOR: f64 = 10.0;
/// The first ε is the usual cost divided by this.
/// Halved, flow-ties takes 74% more; doubled, flow-dense takes 2.7 times as much.
pub(crate) const FIRST_DIVISOR: f64 = 7.0;
/// In a dense network, the arcs that set that cost must have room to carry all surplus this many steps.
/// Flat on 2 families.
pub(crate) const CARRYING_STEPS: f64 = 4.0;
/// The first phase raises ε after this many passes.
/// Fitted on a hundred generated networks, most with hubs and penalties: never raising it costs them 6% more work on
/// average, and half of this 4%.
pub(crate) const FIRST_STALL_PASSES: Switch = Switch::new(24, 1);
/// It raises ε again each time that it has taken this many more.
/// Flat on 2 families.
pub(crate) const STALL_PASSES: Switch = Switch::new(16, 1);
/// It does so only while the greatest cost is this many ε.
/// Flat on 4 families.
pub(crate) const PENALTY_RANGE: f64 = 32.0;
/// The factor on ε each time.
/// Doubled, flow-bikes takes 22% more; halved, no family loses.
pub(crate) const COARSENING: i64 = 4;
/// In a dense network, the first phase takes the arcs within this many ε of a zero reduced cost.
/// Halved, flow-dense takes 2.4 times as much; doubled, flow-dense takes 13% more.
pub(crate) const FIRST_BAND: f64 = 24.0;
/// After a warm start that band holds the usual cost, and is this many ε.
/// Not measured: no family reaches it.
pub(crate) const WARM_BAND: f64 = 256.0;
/// A later band is this many of the last phase's ε. Narrower ones are quicker, and more often repeated.
/// Halved, flow-caching takes 43% more; doubled, no family loses.
pub(crate) const BAND_MARGIN: f64 = 16.0;
/// A band holds at least this many arcs for each node.
/// With no such floor the auction alone takes over ten times the work on grids in three dimensions; with 8, 11% more.
pub(crate) const BAND_ARCS: Switch = Switch::new(4, 1);
/// The factor on a band that was too narrow.
/// Not measured: no family reaches it.
pub(crate) const BAND_GROWTH: f64 = 4.0;
/// A band of this width that holds no feasible flow raises ε too.
/// Not measured: no family reaches it.
pub(crate) const STUCK_BAND: f64 = 4096.0;
/// The factor on ε then.
/// Not measured: no family reaches it.
pub(crate) const EPSILON_GROWTH: f64 = 16.0;
/// Arcs outside the band may be this many ε on the wrong side, which the next phase mends for less than a repeat.
/// Flat on 13 families.
pub(crate) const TOLERATED_SLACK: f64 = 8.0;
/// The passes of price rises between two global repricings. Fewer waste repricings, and more let price wars run.
/// Halved, flow-grid takes 10% more; doubled, flow-dense takes 8% more.
pub(crate) const PASSES_BETWEEN_REPRICINGS: f64 = 1.5;
/// In a repricing, distances of up to this many ε ahead wait in a ring of buckets, and others in a heap.
/// Flat on 13 families.
pub(crate) const LONGEST_STEP: usize = 1022;
/// The arcs of a short path. Longer ones are contracted too often.
/// Not measured: it is the length of an array.
pub(crate) const LONGEST_PATH: usize = 4;

/// The arcs for each node that the simplex method starts with after a phase. Fewer take more rounds.
/// Doubled, flow-gridgen takes 74% more; halved, no family loses.
pub(crate) const ARCS_AFTER_PHASE: usize = 4;
/// The same after a warm start.
/// Not measured: no family reaches it.
pub(crate) const WARM_ARCS: usize = 2;
/// If more arcs than this for each node are violated, a round adds only each node's worst.
/// Flat on 19 families.
pub(crate) const ROUND_ARCS: usize = 2;
/// A round that leaves this share of the unrouted surplus has stalled, and a maximum flow tests feasibility.
/// Flat on flow-rounding.
pub(crate) const STALLED_ROUTING: f64 = 0.6;
/// With this share of the first surplus left, the last rounds cost less than that test.
/// Flat on 10 families.
pub(crate) const NEARLY_ROUTED: f64 = 0.05;
/// From a cold start, a pricing block has up to this many times the root of the number of arcs.
/// Doubled, flow-shifts takes 44% more; halved, no family loses.
pub(crate) const COLD_BLOCK: f64 = 2.0;
/// The same after an auction phase, where a good choice matters less.
/// Halved, flow-torus takes 14% more; doubled, flow-schedule takes 63% more.
pub(crate) const WARM_BLOCK: f64 = 0.6;
/// A block has at most this many arcs for each unit of work in a pivot: a cheap pivot does not repay a careful choice.
/// Doubled, 35 generated networks with hubs take 8% more on average.
pub(crate) const BLOCK_PER_PIVOT_STEP: f64 = 0.5;

/// The first reach, as a multiple of the usual amount. Less is more often too short, and more needs wider types.
/// Flat on 21 families.
pub(crate) const FIRST_REACH: f64 = (1 << 20) as f64;
/// Whole amounts lose no precision to a long reach, so theirs is at least this, which 64 bits still hold.
/// Flat on 21 families.
pub(crate) const FIRST_WHOLE_REACH: f64 = (1u64 << 36) as f64;
/// The factor on a reach that was too short. Each try is a whole solve.
/// Not measured: no family reaches it.
pub(crate) const REACH_GROWTH: f64 = 1024.0;

/// The factor by which ε falls before the relaxation method takes over from its auction.
/// Not measured: no family reaches it.
pub(crate) const RELAXATION_AFTER: f64 = 1024.0;
/// The same before the simplex method takes over from a named auction on real costs.
/// Not measured: no family reaches it.
pub(crate) const SIMPLEX_AFTER: f64 = 1e9;
/// The price rises after which ASSP moves the flow up to the tip, so that the next repricing finds it nearer to a
/// deficit.
/// Not measured: no family reaches it.
pub(crate) const LONGEST_SEARCH: u64 = 16;
/// It does so only on a path of more arcs than this, which has left its start behind.
/// Not measured: no family reaches it.
pub(crate) const NEAR_ARCS: usize = 2;
/// With surplus scaling, the first phase leaves surpluses up to the greatest divided by this.
/// Not measured: no family reaches it.
pub(crate) const FIRST_THRESHOLD_SHARE: i128 = 16;
/// Each later phase leaves less by this factor. Flow that is left too long has to travel at a small ε.
/// Not measured: no family reaches it.
pub(crate) const THRESHOLD_DIVISOR: i128 = 4;
/// In plain mode ε falls by this factor, which lies in the range that the papers advise.
pub(crate) const PLAIN_DIVISOR: f64 = 5.0;
/// The one ε of the auction that starts the plain relaxation method is the cost range divided by this, as in its paper.
pub(crate) const RELAX_AUCTION_DIVISOR: f64 = 8.0;
/// The asynchronous tasks for each node after which the threads start anew, so that the list of price changes stays
/// short.
/// Not measured: no family reaches it.
pub(crate) const TASKS_A_NODE: usize = 64;

/// Arcs are tested in runs of this many, whose results stay in the first-level cache.
/// Not measured: it is the length of an array.
pub(crate) const SELECTED_RUN: usize = 256;
/// A repricing fetches the arcs of the node this far ahead into the cache.
/// It changes no counted work, and halved or doubled the times stayed within their noise.
pub(crate) const LOOK_AHEAD: usize = 4;
/// It fetches up to this many cache lines of them.
/// It changes no counted work, and halved or doubled the times stayed within their noise.
pub(crate) const PREFETCHED_LINES: usize = 6;
/// About how many arcs a cache line holds.
pub(crate) const ARCS_A_CACHE_LINE: usize = 4;

/// The work of scanning an arc.
/// Set with `cargo xtask work`.
pub(crate) const ARC_WORK: usize = 3;
/// The work of a push.
/// Set with `cargo xtask work`.
pub(crate) const PUSH_WORK: usize = 4 * ARC_WORK;
/// The fixed cost of a price rise, in arcs scanned.
/// Set with `cargo xtask work`.
pub(crate) const RISE_OVERHEAD: usize = 8;
/// The passes that copying a network for a reduction is charged as.
/// Set with `cargo xtask work`.
pub(crate) const COPY_PASSES: usize = 2;

/// The work of settling a node with so many arcs in a search by a heap.
pub(crate) fn search_work(arcs: usize) -> usize {
    ARC_WORK * (arcs + 2 * RISE_OVERHEAD)
}

/// A *pass*: one price rise at every node, in arcs scanned.
pub(crate) fn pass(arcs: usize, nodes: usize) -> usize {
    2 * arcs + RISE_OVERHEAD * nodes
}
