//! The strategies of `Auto`. Each routes surplus towards the deficits, so any can go on from the flow of another.

pub(crate) mod regions;
pub(crate) mod search_trees;

use bidflow_internal::Monitor;
use bidflow_price::Stop;

use crate::options::Options;

/// One stage of a solve.
pub(crate) struct Job<'a, N> {
    pub(crate) options: &'a Options,
    pub(crate) residual: &'a mut N,
    pub(crate) kind: Kind,
    /// The auction, with as many of its options as this kind of graph takes.
    pub(crate) auction: Auction<N>,
}

type Auction<N> = fn(&mut N, &Options, &mut Monitor) -> Result<Vec<bool>, Stop>;

/// What a look at the graph says about the search trees.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    /// It is undirected or has a terminal arc at most nodes, and has few arcs at each.
    Picture,
    /// The trees win only if the cut is near a terminal, which shows within so many passes.
    FewTerminals {
        passes: f64,
    },
    Other,
}
