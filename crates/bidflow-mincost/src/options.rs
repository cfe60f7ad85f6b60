//! The methods and their options.

use std::sync::Arc;

use bidflow_internal::{Control, Monitor};
use bidflow_price::{Infeasibility, Order, Scaling};

bidflow_internal::algorithms! {
    /// Local shortest paths, auction phases on short paths and the network simplex method, by structure and progress.
    Auto,
    /// Pushes over single arcs, and price rises at single nodes.
    ERelaxation = "e-relaxation",
    /// ε-relaxation from the surpluses and from the deficits.
    ERelaxationTwoSided = "e-relaxation-two-sided",
    /// ε-relaxation at all nodes with a surplus at once, on several threads.
    ERelaxationParallel = "e-relaxation-parallel",
    /// Pushes up to the neighbours' reject capacities, and price rises of a node together with its neighbours.
    NetworkAuction = "network-auction",
    /// The auction/sequential shortest path algorithm.
    Assp = "assp",
    /// The same, from the surpluses and from the deficits.
    AsspTwoSided = "assp-two-sided",
    /// The relaxation method, started from the prices of a few auction phases.
    RelaxAuction = "relax-auction",
    /// The relaxation method alone.
    Relaxation = "relaxation",
    /// The primal network simplex method.
    NetworkSimplex = "network-simplex",
/// Parallel rounds of ε-relaxation, from the surpluses and from the deficits: in turns, and in plain mode at once.
ERelaxationTwoSidedParallel = "e-relaxation-two-sided-parallel",
/// ε-relaxation by threads that plan on prices which may be out of date. Which of several optima it finds can vary.
ERelaxationAsynchronous = "e-relaxation-asynchronous",
/// Auction phases on short paths, finished by the network simplex method.
ShortPaths = "short-paths",
/// Those phases alone, down to the ε that proves the flow optimal.
ShortPathAuction = "short-path-auction",
; special:
; shortcuts:
/// Shortest paths that stop at the nearest node of the other sign.
LocalPaths = "local-paths",
/// Reductions that leave no arc, or the windows of a long, narrow network.
Presolve = "presolve",
/// A maximum flow, where no arc has a cost.
MaxFlow = "max-flow",
}

/// How the network auction raises the prices of the neighbours that have rejected flow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum NeighbourRise {
    /// Each by as much as it can, which suits bipartite graphs.
    #[default]
    OneByOne,
    /// All by the same amount.
    Together,
}

bidflow_internal::choices!(NeighbourRise: "one-by-one" => Self::OneByOne, "together" => Self::Together);

/// An earlier solution, in a form that fits any number type. It guides the search and is never trusted.
#[derive(Debug)]
pub(crate) struct Start {
    pub(crate) flows: Vec<f64>,
    pub(crate) prices: Vec<f64>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub(crate) algorithm: Algorithm,
    pub(crate) control: Control,
    pub(crate) scaling: Scaling,
    pub(crate) order: Order,
    pub(crate) neighbour_rise: NeighbourRise,
    pub(crate) surplus_scaling: bool,
    /// Whether ASSP goes without its accelerations.
    pub(crate) basic: bool,
    pub(crate) start: Option<Arc<Start>>,
}

impl Options {
    /// Starts a solve's clock, with a warning for each option that the method does not read.
    pub(crate) fn monitor(&self) -> Monitor {
        use Algorithm::{Assp, AsspTwoSided, NetworkAuction, NetworkSimplex, RelaxAuction, Relaxation};
        let (mut monitor, method) = (Monitor::start(&self.control, self.algorithm.named()), self.algorithm);
        let starts_by_assp = method == RelaxAuction && self.control.plain;
        monitor.warn_of_scaling(self.scaling, !matches!(method, NetworkSimplex | Relaxation) && !starts_by_assp);
        monitor.warn_if(self.control.plain && !self.is_plain_auction(), "plain");
        monitor.warn_if(self.order != self.order_in_use(), "order");
        monitor.warn_if(self.surplus_scaling && !self.is_ordered(), "surplus-scaling");
        monitor.warn_if(self.neighbour_rise != NeighbourRise::default() && method != NetworkAuction, "neighbour-rise");
        monitor.warn_if(self.basic && !matches!(method, Assp | AsspTwoSided) && !starts_by_assp, "accelerations");
        let tests_otherwise = self.control.infeasibility != Infeasibility::Search;
        monitor.warn_if(tests_otherwise && (!self.is_plain_auction() || starts_by_assp), "infeasibility");
        monitor
    }

    pub(crate) fn order_in_use(&self) -> Order {
        if self.is_ordered() { self.order } else { Order::Queue }
    }

    /// Whether the method works from the surpluses and from the deficits.
    pub(crate) fn is_two_sided(&self) -> bool {
        matches!(
            self.algorithm,
            Algorithm::ERelaxationTwoSided | Algorithm::ERelaxationTwoSidedParallel | Algorithm::AsspTwoSided
        )
    }

    /// Whether the method takes one node at a time, so that their order and surplus scaling apply.
    pub(crate) fn is_ordered(&self) -> bool {
        matches!(self.algorithm, Algorithm::ERelaxation | Algorithm::ERelaxationTwoSided | Algorithm::NetworkAuction)
    }

    /// Whether the auction is that of `Auto`, which is not one of the papers'.
    pub(crate) fn follows_short_paths(&self) -> bool {
        matches!(self.algorithm, Algorithm::Auto | Algorithm::ShortPaths | Algorithm::ShortPathAuction)
    }

    /// Whether the simplex method can finish, so that prices need not be fine enough to prove the flow themselves.
    pub(crate) fn ends_by_pivots(&self) -> bool {
        matches!(self.algorithm, Algorithm::Auto | Algorithm::ShortPaths | Algorithm::NetworkSimplex)
    }

    /// Whether an auction runs as printed.
    pub(crate) fn is_plain_auction(&self) -> bool {
        self.control.plain
            && !(self.follows_short_paths() || self.ends_by_pivots() || self.algorithm == Algorithm::Relaxation)
    }
}
