//! What a solve tells about itself, while it runs and afterwards.

use std::borrow::Cow;
use std::time::Duration;

use crate::Attempt;

/// How good a feasible answer is proved to be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Status {
    /// No answer is better: exactly for integers, and up to rounding for floats.
    #[default]
    Optimal,
    /// The proved gap is within the one requested.
    WithinGap,
    /// A limit ended the solve. The answer is feasible, and its gap is proved.
    Stopped,
    /// Floating point allows no further progress. The answer is feasible, and its gap is proved.
    Stalled,
}

/// What ran, and how much work it did.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
#[non_exhaustive]
pub struct Stats {
    /// The method that was asked for, or the one that `Auto` chose.
    pub algorithm: Cow<'static, str>,
    /// The method that completed the answer or its prices, if that was another.
    pub finish: Option<Cow<'static, str>>,
    /// Values of ε, or rounds of a method that has no ε.
    pub phases: u64,
    /// Bids of rows, columns or sources.
    pub bids: u64,
    /// Flow changes on one arc, and extensions of a path.
    pub pushes: u64,
    /// Price changes at one node.
    pub price_rises: u64,
    /// Passes over all the arcs of one node or row.
    pub scans: u64,
    /// Augmenting paths and simplex pivots.
    pub augmentations: u64,
    /// All work, in a unit that every method shares: about the time to read one arc from the cache. It is counted, never
    /// timed, and its weights may change between releases.
    pub work: u64,
    /// The part of that work that ran beside other work, on further threads. With `Auto`, nothing else in an answer depends on
    /// their number.
    pub shared_work: u64,
    /// The strategies that `Auto` has tried, in order.
    pub route: Vec<Attempt>,
    /// A sentence for each option that had no effect, or could not be used as it was given.
    pub warnings: Vec<String>,
}

/// A report to the observer: at the end of each phase, and about ten times a second between them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The work so far.
    pub stats: &'a Stats,
    /// The ε of the last finished phase, in units of cost; zero before the first and in exact methods.
    pub epsilon: f64,
    /// The time since the solve began.
    pub elapsed: Duration,
    /// Whether a phase has just ended.
    pub phase_ended: bool,
}

impl<'a> Progress<'a> {
    /// A report between the ends of phases, before any ε is known.
    pub fn new(stats: &'a Stats, elapsed: Duration) -> Self {
        Self { stats, epsilon: 0.0, elapsed, phase_ended: false }
    }
}
