//! The thresholds that trade one cost against another. None of them affects whether an answer is right.

/// How far `Auto` pushes past the flow margin, as a share of what keeps the way back out of the candidate list.
pub(crate) const OVERSHOOT: f64 = 0.9;
/// ε starts from the usual slope divided by this, and falls by it. A larger factor makes fewer and longer phases.
pub(crate) const DIVISOR: f64 = 4.0;
/// After a warm start it begins this factor below the usual slope, since the prices are nearly right.
pub(crate) const WARM_DIVISOR: f64 = 256.0;
/// Starting prices are cut to this many usual slopes a node.
pub(crate) const START_PRICES: f64 = 1e3;
/// The factor on a reach that was too short. Each try starts ε again.
pub(crate) const REACH_GROWTH: f64 = 64.0;
/// The passes of price rises between global repricings, and the repricings after which a first phase raises ε.
pub(crate) const PASSES_BETWEEN_REPRICINGS: usize = 4;
pub(crate) const STRETCHES_A_STALL: u64 = 4;
/// The most ε that one rise adds, and the most steps that one arc counts for in a repricing. More would save rises on
/// dear arcs, and take prices to where ε is lost.
pub(crate) const GREATEST_RISE: f64 = 1e3;
pub(crate) const LONGEST_STEP: f64 = 4096.0;
/// In arcs scanned: the fixed cost of a price rise, of any step, and of a node of a repricing.
pub(crate) const NODE_OVERHEAD: usize = 8;
pub(crate) const STEP_WORK: usize = 2;
pub(crate) const NODE_WORK: usize = 32;
/// Where in its range each cost is tested for convexity before the solve: near an end, and at uneven places between.
pub(crate) const SCREENED_POINTS: [f64; 6] = [0.0, 0.001, 0.3, 0.5, 0.8, 1.0];
