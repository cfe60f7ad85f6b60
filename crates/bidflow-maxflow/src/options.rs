//! The methods and their options.

use std::sync::Arc;

use bidflow_internal::Control;

bidflow_internal::algorithms! {
    /// Search trees, within a budget, on pictures and for cuts near a terminal; and otherwise the auction.
    Auto,
    /// The auction: paths that are extended and contracted, with the gap rule, global repricing and greedy augmentation.
    Auction = "auction",
    /// ε-relaxation: pushes over single arcs, with the same tests for a saturated cut.
    ERelaxation = "e-relaxation",
    /// Augmenting paths from two breadth-first search trees that are kept and repaired.
    SearchTrees = "search-trees",
/// ε-relaxation in one phase: what cannot reach a sink returns to the sources as prices pass the number of nodes. It has
/// no test for a saturated cut, and so can be slow.
OnePhase = "one-phase",
}

/// How the auction finds the arc by which to extend a path.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Candidates {
    /// The first path construction algorithm: any arc that goes strictly downhill.
    #[default]
    Strict,
    /// The second: the arcs that were best at the node's last scan, for as long as they do not go uphill.
    Set,
    /// As `Set`, but only the best arc and the second best are kept.
    Single,
    /// The best arc alone, with the second best price as a bound on all others, which spares many scans.
    SecondBest,
}

bidflow_internal::choices!(Candidates: "strict" => Self::Strict, "set" => Self::Set, "single" => Self::Single, "second-best" => Self::SecondBest);

/// Which node with a surplus goes next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Selection {
    /// One with the highest price.
    #[default]
    HighestPrice,
    /// The one that has waited longest.
    Queue,
}

bidflow_internal::choices!(Selection: "highest-price" => Self::HighestPrice, "queue" => Self::Queue);

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub(crate) algorithm: Algorithm,
    pub(crate) control: Control,
    pub(crate) candidates: Candidates,
    pub(crate) selection: Selection,
    pub(crate) cut_only: bool,
    pub(crate) start: Option<Arc<Vec<f64>>>,
}
