//! The thresholds that trade one cost against another. None of them affects whether an answer is right.

use bidflow_internal::probe::Switch;

/// The passes over the network that local paths may be expected to need. Above it, an auction phase and pivots win.
pub(crate) const LOCAL_PASSES: Switch = Switch::new(32, 2);
/// With at most this many times their past work left, they get the next number of such budgets. The last few paths of a huge
/// grid each cover most of it, and a phase there costs more still.
pub(crate) const LEFT_WHEN_FINISHING: f64 = 2.5;
pub(crate) const FINISHING_BUDGETS: Switch = Switch::new(6, 1);
/// On small networks those cost fewer passes: the root of a pass's work over the first number, and at least the second.
pub(crate) const ROOT_WORK_A_LOCAL_PASS: f64 = 16.0;
pub(crate) const LEAST_LOCAL_PASSES: f64 = 8.0;
/// Local paths that routed less than one part in this many are undone. Their prices fit those few paths, and would distort the
/// band of the first auction phase.
pub(crate) const ROUTED_SHARE: i128 = 4;
/// With more arcs a node than this they stay: that band leaves arcs out, and their prices bring in those that the ends need.
pub(crate) const UNDONE_DEGREE: usize = 6;

/// The passes that the simplex method gets before the auction starts, and steps on top for small networks.
pub(crate) const FIRST_SIMPLEX_PASSES: Switch = Switch::new(85, 0);
pub(crate) const FIRST_SIMPLEX_WORK: Switch = Switch::new(1 << 20, 100);
/// The passes that it gets at least after an auction phase.
pub(crate) const LATER_SIMPLEX_PASSES: Switch = Switch::new(22, 1);
/// Its steps for each arc that the auction has scanned, which makes about five times the auction's time. They double each
/// time that they were too few.
pub(crate) const SIMPLEX_PATIENCE: Switch = Switch::new(4, 0);
pub(crate) const PHASE_PASSES: Switch = Switch::new(64, 1);
pub(crate) const DRAGGING_SHARE: u64 = 4;
pub(crate) const COPY_PASSES: usize = 2;
pub(crate) const ARC_WORK: usize = 3;
/// Fewer nodes than this do not repay waking a thread.
pub(crate) const NODES_WORTH_A_THREAD: Switch = Switch::new(1024, 2);

/// A node is overdrawn if its gainful arcs have this many times the room that it could use.
pub(crate) const OVERDRAWN: i128 = 2;
/// First prices that this many sweeps have not settled probably meet a gainful cycle.
pub(crate) const PRICE_SWEEPS: usize = 4;
/// A reduction repays its copy if it removes more than one node or arc in this many. Half of a tree's nodes are thin.
pub(crate) const REMOVED_SHARE: usize = 3;
/// Components are solved together up to this many nodes, which spreads the cost of setting up.
pub(crate) const LEAST_PART: Switch = Switch::new(256, 1);
/// A window of a long network has at least this many nodes. Longer ones take longer to solve, and shorter ones leave more
/// borders to the pivots on the whole network.
pub(crate) const LEAST_WINDOW: Switch = Switch::new(128, 6);
/// With fewer windows than this, the whole network is solved as quickly.
pub(crate) const LEAST_WINDOWS: Switch = Switch::new(32, 3);
/// Parallel arcs are counted at one tail in this many.
pub(crate) const SAMPLED_TAILS: u32 = 64;
/// A phase of this many nodes outgrows the second-level cache. It renumbers them if that brings neighbours this many
/// times nearer.
pub(crate) const RENUMBERED_NODES: Switch = Switch::new(1 << 14, 0);
pub(crate) const RENUMBERING_GAIN: Switch = Switch::new(4, 1);

/// A side's searches are judged by about this many recent ones.
pub(crate) const RECENT_SEARCHES: f64 = 8.0;
/// The side whose searches are dearer keeps one part of the work to this many of the other's.
pub(crate) const DEARER_SIDE_SHARE: f64 = 8.0;
/// A hub has this many times the mean degree.
pub(crate) const HUB_DEGREE: usize = 16;
/// The outlook of local paths is reviewed each time that their work has grown by this factor.
pub(crate) const REVIEW_GROWTH: f64 = 1.5;
/// The most by which it expects searches to grow. With less, hopeless runs go on too long.
pub(crate) const GREATEST_SEARCH_GROWTH: f64 = 16.0;

/// With this many arcs a node and short paths, the simplex method prices few arcs and beats the auction from the start,
/// unless more than the next number of arcs a node end up full.
pub(crate) const DENSE_DEGREE: usize = 16;
pub(crate) const FULL_ARCS: f64 = 6.0;
/// With at most this many arcs a node it needs about a pivot a node, while the auction's price wars are at their longest.
pub(crate) const THIN_DEGREE: usize = 3;
/// With fewer arcs than this, its pivots are too cheap for an auction to save time.
pub(crate) const AUCTION_FROM_ARCS: Switch = Switch::new(2000, 0);
/// On a dense network of fewer nodes than this the two are level, and the auction's time varies twofold between instances.
pub(crate) const DENSE_AUCTION_FROM_NODES: Switch = Switch::new(4096, 0);
/// The first phases skip the check of the arcs outside their band, since the simplex method usually follows.
pub(crate) const ROUGH_PHASES: usize = 2;
/// A pivot's cost grows about as the root of the network's size. So a second phase pays from this many arcs, times the
/// square of the first one's passes.
pub(crate) const ARCS_FOR_SECOND_PHASE: f64 = 2000.0;
/// A phase of fewer passes than the first was easy, and so is the next likely to be. One of more than the second has moved
/// flow a long way.
pub(crate) const EASY_PHASE: f64 = 10.0;
pub(crate) const HARD_PHASE: f64 = 12.0;
/// Phases go on while ε exceeds the costs of more than this many arcs a node. With even costs it is under two.
pub(crate) const UNSEEN_ARCS: f64 = 3.0;
/// From this many nodes a third phase repays its cost in pivots saved, and each further one from twice as many.
pub(crate) const NODES_FOR_THIRD_PHASE: f64 = (1 << 17) as f64;

/// The factor by which ε falls before the relaxation method takes over, and before the simplex method does on real costs.
pub(crate) const RELAXATION_AFTER: f64 = 1024.0;
pub(crate) const SIMPLEX_AFTER: f64 = 1e9;

/// The first reach, as a multiple of the usual amount. Less is more often too short, and more needs wider types.
pub(crate) const FIRST_REACH: f64 = (1 << 20) as f64;
/// Whole amounts lose no precision to a long reach, so theirs is at least this, which 64 bits still hold.
pub(crate) const FIRST_WHOLE_REACH: f64 = (1u64 << 36) as f64;
/// The factor on a reach that was too short. Each try is a whole solve.
pub(crate) const REACH_GROWTH: f64 = 1024.0;

/// ε falls by this factor. A smaller one takes more phases, and a larger one more work in each.
pub(crate) const DIVISOR: f64 = 12.0;
/// The scale of the costs is that of the cheapest arcs: so many a node, and never the dearest one in the next number.
pub(crate) const CHEAP_ARCS: usize = 8;
pub(crate) const DEAR_SHARE: usize = 16;
/// Those arcs must also have room to carry all surplus this many steps.
pub(crate) const CARRYING_STEPS: f64 = 4.0;
/// The first ε is that scale divided by this, and its band, of so many ε, holds somewhat more than those arcs.
pub(crate) const FIRST_DIVISOR: f64 = 5.0;
pub(crate) const FIRST_BAND: f64 = 12.0;
/// After a warm start, the band holds those arcs and is this many ε.
pub(crate) const WARM_BAND: f64 = 256.0;
/// A later band is this many of the last phase's ε. Narrower ones are quicker, and more often repeated.
pub(crate) const BAND_MARGIN: f64 = 16.0;
/// The factor on a band that was too narrow, and the width from which a band that has no feasible flow raises ε too.
pub(crate) const BAND_GROWTH: f64 = 4.0;
pub(crate) const STUCK_BAND: f64 = 4096.0;
/// The factor on an ε that was too small for the way that prices have to go.
pub(crate) const EPSILON_GROWTH: f64 = 16.0;
/// Arcs outside the band may be this many ε on the wrong side, which the next phase mends for less than a repeat.
pub(crate) const TOLERATED_SLACK: f64 = 8.0;
/// If an arc that is this many ε on the wrong side cannot stay at its bound, prices must climb all that way, and a
/// repricing takes them only about this far. So such a phase gets this many repricings before ε is raised.
pub(crate) const FAR_VIOLATION: i64 = 1024;
pub(crate) const REPRICINGS_FOR_FAR_ARCS: usize = 64;

/// The passes of price rises between global repricings. Fewer waste repricings, and more let price wars run.
pub(crate) const PASSES_BETWEEN_REPRICINGS: f64 = 1.5;
/// In a repricing, longer arcs count as this many ε, which is safe and lets a small ring of buckets serve.
pub(crate) const LONGEST_STEP: usize = 1022;
/// The arcs of a short path. Longer ones are contracted too often.
pub(crate) const LONGEST_PATH: usize = 4;
/// Price rises after which the flow moves up to the tip, so that the next repricing finds it nearer to a deficit.
pub(crate) const LONGEST_SEARCH: u64 = 16;
/// A path of more arcs than this has left its start behind, so a price war at its tip calls for moving the flow up.
pub(crate) const NEAR_ARCS: usize = 2;

/// The arcs a node that the simplex method starts with, from a warm start and otherwise. Fewer take more rounds.
pub(crate) const WARM_ARCS: usize = 2;
pub(crate) const FIRST_ARCS: usize = 4;
/// From an infeasible flow it takes all arcs, up to this many a node: the cheapest alone may hold no good route.
pub(crate) const ALL_COLD_ARCS: usize = 8;
/// If its first tree is small, the first round keeps to this many times its nodes: on a map, twice its radius.
pub(crate) const NEAR_NODES_A_HUNG_NODE: Switch = Switch::new(4, 1);
/// If more arcs a node than this are violated, a round adds only each node's worst.
pub(crate) const ROUND_ARCS: usize = 2;
/// A round that leaves this share of the unrouted surplus has stalled. On feasible problems rounds leave half, or far less.
pub(crate) const STALLED_ROUTING: f64 = 0.6;
/// With this share of the first surplus left, the last rounds cost less than a maximum flow.
pub(crate) const NEARLY_ROUTED: f64 = 0.05;
/// The factors on the pricing block. From a feasible flow pivots are cheap, and a good choice matters less.
pub(crate) const WARM_BLOCK: f64 = 0.6;
pub(crate) const COLD_BLOCK: f64 = 2.0;
/// The most arcs to price for each step of a pivot. With more, pricing takes most of the time on long thin networks.
pub(crate) const BLOCK_PER_PIVOT_STEP: f64 = 0.4;
/// Arcs are mixed in runs of this many, which keeps the mixing from missing the cache at every arc.
pub(crate) const MIXED_RUN: usize = 16;

/// The arcs from which a quantile of the reduced costs is estimated, to within a few per cent.
pub(crate) const SAMPLED_ARCS: usize = 2048;
/// Arcs are tested in runs of this many, whose results stay in the first-level cache.
pub(crate) const SELECTED_RUN: usize = 256;
/// A repricing fetches the arcs of the node this far ahead: up to so many cache lines of so many arcs.
pub(crate) const LOOK_AHEAD: usize = 4;
pub(crate) const PREFETCHED_LINES: usize = 6;
pub(crate) const ARCS_A_CACHE_LINE: usize = 4;

/// In arcs scanned: the fixed cost of a price rise, the cost of a push, and that of a node of a search.
pub(crate) const RISE_OVERHEAD: usize = 8;
pub(crate) const PUSH_WORK: usize = 4 * ARC_WORK;

/// The work of settling a node with so many arcs in a search by a heap.
pub(crate) fn search_work(arcs: usize) -> usize {
    ARC_WORK * (arcs + 2 * RISE_OVERHEAD)
}

/// The work of one price rise at every node, in arcs scanned.
pub(crate) fn pass(arcs: usize, nodes: usize) -> usize {
    2 * arcs + RISE_OVERHEAD * nodes
}

/// With surplus scaling, the first phase leaves surpluses up to the greatest divided by this, and each later phase less by
/// the next factor. Flow that is left too long has to travel at a small ε.
pub(crate) const FIRST_THRESHOLD_SHARE: i128 = 16;
pub(crate) const THRESHOLD_DIVISOR: i128 = 4;

/// In plain mode ε falls by this factor, which lies in the range that the papers advise.
pub(crate) const PLAIN_DIVISOR: f64 = 5.0;

/// The one ε of the auction that starts the plain relaxation method is the cost range divided by this, as in its paper.
pub(crate) const RELAX_AUCTION_DIVISOR: f64 = 8.0;

/// The asynchronous tasks a node after which the threads start anew, so that the list of price changes stays short.
pub(crate) const TASKS_A_NODE: usize = 64;
