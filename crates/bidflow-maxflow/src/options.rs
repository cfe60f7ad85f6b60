//! The methods and their options.

use std::sync::Arc;

use bidflow_graph::InputError;
use bidflow_internal::{Control, Monitor};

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
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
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
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Selection {
    /// One with the highest price.
    #[default]
    HighestPrice,
    /// The one that has waited longest.
    Queue,
    /// In waves from the highest price to the lowest. A node that rises above the wave waits for the next.
    Wave,
}

bidflow_internal::choices!(Selection: "highest-price" => Self::HighestPrice, "queue" => Self::Queue, "wave" => Self::Wave);

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub(crate) algorithm: Algorithm,
    pub(crate) control: Control,
    pub(crate) candidates: Candidates,
    pub(crate) selection: Selection,
    pub(crate) cut_only: bool,
    /// The flows of a warm start.
    pub(crate) start: Option<Arc<Vec<f64>>>,
    pub(crate) start_prices: Option<Arc<Vec<f64>>>,
    /// `None` for the usual: on, except in plain mode.
    pub(crate) greedy: Option<bool>,
    pub(crate) gap_rule: Option<bool>,
}

impl Options {
    /// Whether a method runs as printed.
    pub(crate) fn is_plain(&self) -> bool {
        self.control.plain && self.algorithm != Algorithm::SearchTrees
    }

    /// Starts a solve's clock, unless the options contradict each other. It warns of each that the method does not read.
    pub(crate) fn monitor(&self) -> Result<Monitor, InputError> {
        use Algorithm::{Auction, Auto, ERelaxation, OnePhase, SearchTrees};
        self.control.check(self.algorithm.named())?;
        let (mut monitor, method, plain) =
            (Monitor::start(&self.control, self.algorithm.named()), self.algorithm, self.is_plain());
        monitor.warn_if(self.control.plain && !plain, "plain");
        monitor.warn_if(self.candidates != Candidates::Strict && !matches!(method, Auto | Auction), "candidates");
        let has_order = !(method == SearchTrees || (method == OnePhase && !plain));
        monitor.warn_if(self.selection != Selection::default() && !has_order, "selection");
        monitor.warn_if(self.start.is_some() && plain, "warm-start");
        monitor.warn_unless_plain(self.start_prices.is_some(), method != SearchTrees, "start-prices");
        monitor.warn_unless_plain(self.greedy == Some(plain), method == Auction, "greedy");
        monitor.warn_unless_plain(self.gap_rule == Some(plain), matches!(method, Auction | ERelaxation), "gap-rule");
        Ok(monitor)
    }

    pub(crate) fn check_start_prices(&self, nodes: usize) -> Result<(), InputError> {
        let Some(prices) = &self.start_prices else { return Ok(()) };
        InputError::check_length("prices to start from", nodes, prices.len())?;
        prices.iter().enumerate().try_for_each(|(node, &price)| InputError::check_finite("starting price", node, price))
    }

    /// Rounded down, and zero or more.
    pub(crate) fn start_price(&self, node: usize) -> Option<usize> {
        self.start_prices.as_ref().map(|prices| prices[node] as usize)
    }

    /// The same for a grid, a kept solver or nested cuts, which take fewer options.
    pub(crate) fn cut_monitor(&self) -> Result<Monitor, InputError> {
        if self.algorithm == Algorithm::OnePhase || self.candidates != Candidates::Strict || self.start.is_some() {
            let message =
                "one-phase, other candidates than strict ones and warm starts need a single solve of listed arcs";
            return Err(InputError::Conflict(message.into()));
        }
        let mut monitor = self.monitor()?;
        monitor.warn_if(self.is_plain(), "plain");
        Ok(monitor)
    }
}

/// Solves maximum flow problems. Every method runs on one thread.
///
/// ```
/// use bidflow_maxflow::{Problem, Solver, WeightedGraph};
///
/// let links = WeightedGraph::<i64>::from_arcs(3, [(0, 1, 9), (1, 2, 4)])?;
/// let cut = Solver::new().cut_only(true).solve(&Problem::new(&links, 0, 2))?;
/// assert_eq!(cut.source_side, [true, true, false]);
/// # Ok::<(), bidflow_maxflow::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Solver {
    pub(crate) options: Options,
}
