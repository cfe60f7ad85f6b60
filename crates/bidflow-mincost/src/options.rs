//! The methods and their options.

use std::sync::Arc;

use bidflow_internal::Control;
use bidflow_price::{Order, Scaling};

bidflow_internal::algorithms! {
    /// Local shortest paths, auction phases on short paths and the network simplex method, by structure and progress.
    Auto,
    /// Pushes over single arcs, and price rises at single nodes.
    ERelaxation = "e-relaxation",
    /// ε-relaxation in turns from the surpluses and from the deficits.
    ERelaxationTwoSided = "e-relaxation-two-sided",
    /// ε-relaxation at all nodes with a surplus at once, on several threads.
    ERelaxationParallel = "e-relaxation-parallel",
    /// Pushes up to the neighbours' reject capacities, and price rises of a node together with its neighbours.
    NetworkAuction = "network-auction",
    /// The auction/sequential shortest path algorithm.
    Assp = "assp",
    /// The same, in turns from the surpluses and from the deficits.
    AsspTwoSided = "assp-two-sided",
    /// The relaxation method, started from the prices of a few auction phases.
    RelaxAuction = "relax-auction",
    /// The relaxation method alone.
    Relaxation = "relaxation",
    /// The primal network simplex method.
    NetworkSimplex = "network-simplex",
/// Parallel rounds of ε-relaxation, in turns from the surpluses and from the deficits.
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
    /// Whether the method takes turns from the surpluses and from the deficits.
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
