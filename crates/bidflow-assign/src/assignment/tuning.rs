//! The thresholds that trade one cost against another. None of them affects whether an answer is right.
//!
//! The figures are counted work on the families of `cargo xtask gen`, at seed 1, with one constant halved or doubled.
//! *Flat* means that neither change costs any family that reaches the constant 5% more.

use bidflow_internal::probe::Switch;

/// Up to this many lines on the smaller side, setting up shortlists costs more than they save.
/// Flat on 30 families.
pub(super) const SMALL_SIDE: Switch = Switch::new(256, 1);
/// A small problem also has at most this many entries, which is that side squared.
pub(super) const SMALL_ENTRIES: usize = 1 << 16;

/// More prices than this outgrow a core's own cache, and are fetched ahead.
/// It changes no counted work, and halved or doubled the times stayed within their noise.
pub(super) const CACHED_PRICES: Switch = Switch::new(1 << 15, 2);

/// How far ahead in the queue the prices that a list names are fetched into the cache.
/// It changes no counted work, and halved or doubled the times stayed within their noise.
pub(super) const PRICE_LOOK_AHEAD: usize = 3;
/// Up to this length of list, the holders of all its partners are fetched too.
/// It changes no counted work, and halved or doubled the times stayed within their noise.
pub(super) const FETCHED_HOLDERS: usize = 8;
/// The stale lines that gather before the threads rescan them. More are stale again before their turn.
/// Not measured: the families run on one thread.
pub(super) const RESCAN_BATCH: usize = 64;
/// They are so only while this many lines wait to bid. In the narrow tail of a phase they would want the same partners.
/// Not measured apart from the size of a batch.
pub(super) const WIDE_ROUND: Switch = Switch::new(64, 2);
/// A batch must also be this much work, or no second thread would be woken for it.
/// Not measured: it is the least work that is split.
pub(super) const BATCH_WORK: Switch = Switch::new(20_000, 0);
/// The lines that bid at once for each thread of the hybrid auction. More of them collide more often.
/// Not measured: no family reaches it.
pub(super) const HYBRID_BIDS_A_THREAD: usize = 8;
/// The bids that a scan counts as when a phase looks for a stall.
/// Halved, dense-ranks takes 12% more; doubled, no family loses.
pub(super) const BIDS_A_SCAN: u64 = 3;
/// The vector scans that a search is charged for reading every entry of a line.
/// Flat on 5 families.
pub(super) const SCANS_A_FULL_READ: u64 = 4;
/// The bids for each line that the naive auction gets. Later ones add few pairs.
/// Not measured: no family reaches it.
pub(super) const NAIVE_BIDS: usize = 4;

/// How many lines augmenting paths may read, for each line of the problem, before the auction takes over.
/// Halved, sparse-points takes 22% more; doubled, sparse-points takes 23% more.
pub(super) const PATH_WORK: f64 = 2.0;
/// The same where there are more partners than lines, which keeps paths short and makes an auction dearer.
/// Flat on 7 families.
pub(super) const PATH_WORK_WITH_SPARE: f64 = 100.0;
/// On long lines the paths may instead take this share of a pass over the matrix.
/// Doubled, dense-integer takes 12% more; halved, no family loses.
pub(super) const PATH_PASSES: f64 = 0.5;
/// The entries that a scan reads in the time that a path takes to read one shortlist.
/// Halved, dense-integer takes 12% more; doubled, no family loses.
pub(super) const ENTRIES_A_PATH_STEP: f64 = 256.0;
/// The work of the paths to come is estimated from about this many recent ones.
/// Halved, sparse-points takes 13% more; doubled, sparse-random takes 15% more.
pub(super) const RECENT_PATHS: f64 = 16.0;

/// The lines whose best values give the usual step between them, as a median.
/// Not measured: it is the length of an array.
pub(super) const SAMPLED_STEPS: usize = 31;
/// The first ε is at most this many usual steps, or the range divided by this if there is no step.
/// Flat on 18 families.
pub(super) const FIRST_EPSILON_STEPS: f64 = 1024.0;
/// With whole lists the first ε is smaller by this factor, since a stall soon raises one that is too small.
/// Halved, sparse-random takes 11% more; doubled, sparse-pivots takes 38% more.
pub(super) const SPARSE_FIRST_DIVISOR: f64 = 3.0;
/// A phase has stalled, and raises ε, after this many bids for each line.
/// Halved, sparse-random takes 33% more; doubled, dense-ranks takes 23% more.
pub(super) const STALL_BIDS: usize = 3;
/// The bids on top of those, so that a small problem does not stall by chance.
/// Halved, sparse-pivots takes 9% more; doubled, no family loses.
pub(super) const LEAST_STALL_BIDS: usize = 64;
/// Once only one line in this many is left to bid, stalls are usual whatever ε is.
/// Halved, sparse-points takes 17% more; doubled, no family loses.
pub(super) const LAST_BIDDERS_SHARE: usize = 32;
/// Of those stalls, only one in this many raises ε.
/// Halved, sparse-pivots takes 11% more; doubled, no family loses.
pub(super) const LAST_BIDDERS_STALLS: usize = 6;
/// The stall at which a search checks that there is a full matching at all.
/// Flat on 18 families.
pub(super) const STALLS_BEFORE_SEARCH: usize = 3;
/// The passes over the lines that the first search for a full matching may take by bids, and then by paths.
/// They settle 200,000 rows with six random pairs each. Geometric graphs need more, and are left to the auction.
pub(super) const MATCHING_PASSES: usize = 3;
/// The stalls between two passes over the prices, which show whether rounding is their cause.
/// Flat on 18 families.
pub(super) const STALLS_BETWEEN_WIDTH_CHECKS: usize = 64;
/// Once a phase changes only one pair in this many, augmenting paths finish sooner than more phases.
/// Doubled, sparse-random takes 8% more; halved, no family loses.
pub(super) const SETTLED_SHARE: usize = 50;
/// ε for each pair overstates the gap by less than this factor, so above it the exact gap is not worth its pass.
/// Not measured: no family reaches it.
pub(super) const GAP_OVERESTIMATE: f64 = 4.0;

/// Prices are refined before those paths if the paths would read each line this many times. On every sparse problem, refining
/// would add 20 to 60% to the time.
pub(super) const CHAIN_READS: Switch = Switch::new(256, 1);
/// The searches whose reach is sampled for that. Together they read at most one pass.
/// Not measured with other values.
pub(super) const SAMPLED_CHAINS: usize = 8;
/// The passes that refining may take. One long cycle needs under two.
pub(super) const REFINING_PASSES: usize = 4;

/// The steps of a dense search that take as long as one rescan in a search by lists.
/// Flat on 8 families.
pub(super) const DENSE_STEPS_A_RESCAN: usize = 2;
/// A search by lists may cost this many steps more than a dense one, since its rescans serve later searches too.
/// Flat on 17 families.
pub(super) const SPARE_DENSE_STEPS: Switch = Switch::new(8, 2);
/// Searches by lists are tried again after at most this many dense ones.
/// Flat on 3 families.
pub(super) const MOST_DENSE_TURNS: usize = 63;
/// The dense steps for each line that augmenting paths may take among ties, where an auction is slow.
/// Doubled, dense-tardiness takes 11% more; halved, no family loses.
pub(super) const DENSE_STEPS: Switch = Switch::new(24, 2);

/// The scans for each line that an auction gets before it hands over to the transportation solver.
/// Doubled, dense-mosaic takes 19% more; halved, no family loses.
pub(super) const FIRST_SCANS: Switch = Switch::new(3, 0);
/// The same from prices that are nearly right, or on point sets that are nearly matched. Smooth clouds need up to 8.
pub(super) const NEAR_SCANS: Switch = Switch::new(12, 2);
/// The scans for each line that it gets on top for each phase that it finishes.
/// Flat on 12 families.
pub(super) const SCANS_A_PHASE: Switch = Switch::new(1, 0);
/// A matrix in few dimensions is handed over at once if this share of its lines finds the best partner taken. That spares
/// distant clusters up to 45% of their time. At 0.5, noisy points on a line take three times as much.
pub(super) const CROWDED_MATRIX: f64 = 0.7;
/// The same for point sets that can go from coarse to fine. At 0.3, points that have moved by half their spacing take five
/// times as much.
pub(super) const CROWDED_POINTS: f64 = 0.38;
/// The same after a warm start, whose ties leave about a third.
/// Not measured with other values.
pub(super) const CROWDED_WARM_POINTS: f64 = 0.5;
/// Both sets need this many points for that. At three times as many, 5,000 colours take 40% more.
pub(super) const COARSENED_FROM: Switch = Switch::new(1000, 16);
/// The points that one of the coarser set stands for.
/// Not measured with other values.
pub(super) const POINTS_A_GROUP: usize = 4;
/// A partner's price is set by this many of the best coarse lines.
/// Not measured: it is the length of an array.
pub(super) const COARSE_BIDDERS: usize = 8;
/// It lies this many times the range of the middle ones below what the median would give. With prices from the best alone,
/// two Gaussian clouds take several times as much.
pub(super) const PRICE_MARGIN: f64 = 0.75;
/// Up to this many points a side, an auction from coarser points that drags gives way to the transportation solver. At 8,000
/// that is then up to twice as fast, but its time grows almost with the square.
pub(super) const SIMPLEX_POINTS: usize = 30_000;
/// From prices that are nearly right, the first ε is this many gaps between a line's neighbouring values. At 2.5 times as
/// many, large clouds take about 15% more.
pub(super) const NEAR_EPSILON_GAPS: f64 = 3.0;
/// Such prices get this many times the paths, and the bids before a stall, since a larger ε would blur them.
/// Halved, or at twelve times as much, two Gaussian clouds take the same.
pub(super) const NEAR_PATIENCE: usize = 8;
/// The scans for each line on top if costs have many dimensions, where the hand-over gains nothing.
/// Flat on 12 families.
pub(super) const SCANS_WITHOUT_GEOMETRY: Switch = Switch::new(24, 1);

/// The budget of that auction, in passes over the matrix. It holds where few scans come with very many bids.
/// Flat on 28 families.
pub(super) const AUCTION_PASSES: usize = 1024;

/// On sparse costs its first phase may take about this many bids for each line, before the pairs that no matching can use
/// are looked for.
/// Not measured with other values.
pub(super) const FIRST_PHASE_BIDS: Switch = Switch::new(64, 1);
/// They are looked for at once if peeling uncovers a pair for one row in this many. It uncovers nearly all of a triangular
/// pattern, and next to none of a random one.
/// Not measured with other values.
pub(super) const PEELED_SHARE: usize = 4;

/// Both sides bid once one line in this many is left. Before that, one side's bids are cheaper and as effective.
/// Halved, sparse-pivots takes 6% more; doubled, sparse-points takes 23% more.
pub(super) const TWO_SIDED_SHARE: Switch = Switch::new(256, 3);
/// The bids for each unmatched line in one side's turn. Longer turns wander as one side alone does.
/// Halved, sparse-random takes 9% more; doubled, sparse-points takes 16% more.
pub(super) const BIDS_A_TURN: usize = 4;

/// The prices of a guessed Monge order are no start if a typical line's own partner is this far on the way from its best
/// partner to its median one. Prices that ignore the costs give about 1.
/// Not measured with other values.
pub(super) const MONGE_REGRET: f64 = 0.5;
/// The lines that are read whole for that. With 16, a tall matrix of scores takes 45% longer.
pub(super) const REGRET_LINES: usize = 5;

/// A matrix of fewer entries is solved before a look for structure would pay.
/// Flat on 30 families.
pub(super) const STRUCTURE_FROM: Switch = Switch::new(1 << 14, 2);
/// A matrix of fewer entries stays in a core's cache, and needs neither the Monge sweep nor a hand-over.
/// Flat on 28 families.
pub(super) const UNCACHED_FROM: Switch = Switch::new(1 << 17, 2);
/// A workspace promises to allocate nothing for a matrix of up to this many entries, which rules out such looks.
pub(super) const ALLOCATION_FREE: usize = 1_000_000;
/// The entries that tell whether a matrix has a background value, to within a few per cent.
/// Flat on 23 families.
pub(super) const SAMPLED_ENTRIES: usize = 256;
/// A sparse copy is made if it has at most one entry in this many.
/// Flat on 5 families.
pub(super) const SPARSE_SHARE: Switch = Switch::new(8, 2);
/// Constant lines are dropped if they are at least one in this many.
/// Halved, dense-trips takes 25% more; doubled, no family loses.
pub(super) const PADDING_SHARE: usize = 32;
/// Equal lines are merged if that leaves at most one entry in this many.
/// Flat on 21 families.
pub(super) const MERGED_SHARE: Switch = Switch::new(8, 2);
/// The entries by which sampled lines are compared. Fewer mistake lines with few distinct costs for equal.
/// Flat on 21 families.
pub(super) const COMPARED_ENTRIES: usize = 24;
/// Two lines belong to different blocks if more than one compared entry in this many differs.
/// Flat on 17 families.
pub(super) const UNLIKE_SHARE: usize = 5;
/// The most blocks along a side. Each adds a pair to every line.
/// Not measured: it is the length of an array.
pub(super) const MOST_BLOCKS: usize = 4;

/// The bids of the plain asynchronous auction between two looks at the clock, each of which gathers the threads.
/// Not measured: no family reaches it.
pub(super) const ASYNCHRONOUS_BIDS: usize = 4096;
/// In plain mode ε falls by this factor, which lies in the range that the papers advise.
pub(super) const PLAIN_DIVISOR: f64 = 6.0;
/// A list ends in ties if its last quarter spans this many times less than all of it. Random costs give about four.
/// Without this look, dense-hamming takes 2.9 times as much.
pub(super) const FLAT: f64 = 256.0;
/// The values of a list that this look reads.
/// Not measured: it is the length of an array.
pub(super) const COMPARED_VALUES: usize = 32;
/// A matrix has many ties if one sampled list in this many ends in them.
/// Flat on 19 families.
pub(super) const FLAT_SHARE: usize = 4;

/// Blocks that share no pair are solved together up to this many rows, which spreads the cost of setting up.
/// Not measured against other sizes.
pub(super) const GROUP_ROWS: Switch = Switch::new(1024, 1);
