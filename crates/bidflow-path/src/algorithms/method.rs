//! What every method for shortest paths offers.

use bidflow_internal::Monitor;
use bidflow_internal::width::Scalar;
use bidflow_price::Stop;

use super::dijkstra::Label;
use crate::Error;
use crate::lengths::Lengths;

#[derive(Clone, Copy)]
pub(crate) struct Query<'a> {
    pub(crate) root: usize,
    /// `None` for every node that has a path.
    pub(crate) targets: Option<&'a [usize]>,
    /// Each arc's end that is farther from the root.
    pub(crate) far_ends: &'a [u32],
}

impl Query<'_> {
    /// The tree of the paths that `search` finds for a list of the targets.
    pub(crate) fn tree_of<L: Scalar>(
        &self,
        lengths: &Lengths<L>,
        monitor: &mut Monitor,
        search: impl FnOnce(&[usize], &mut Monitor, &mut dyn FnMut(&[usize])) -> Result<(), Error>,
    ) -> Result<Vec<Option<usize>>, Error> {
        let (targets, mut tree) = (self.listed_targets(lengths, monitor)?, vec![None; lengths.nodes]);
        search(&targets, monitor, &mut |path| self.graft(&mut tree, path))?;
        Ok(tree)
    }

    fn listed_targets<L: Scalar>(&self, lengths: &Lengths<L>, monitor: &mut Monitor) -> Result<Vec<usize>, Stop> {
        if let Some(listed) = self.targets {
            return Ok(listed.to_vec());
        }
        let reached = lengths.reached(self.root, monitor)?;
        Ok((0..lengths.nodes).filter(|&node| reached[node]).collect())
    }

    /// Adds a path from the root to a tree, wherever that has no arc yet.
    pub(crate) fn graft(&self, tree: &mut [Option<usize>], path: &[usize]) {
        for &arc in path {
            tree[self.far_ends[arc] as usize].get_or_insert(arc);
        }
    }
}

pub(crate) struct Answer<'a, L> {
    /// Each node's arc on the side of the root, unless the labels give it.
    pub(crate) tree: Option<Vec<Option<usize>>>,
    pub(crate) proof: Proof<'a, L>,
}

pub(crate) enum Proof<'a, L> {
    /// Dijkstra's labels, which are exact up to the radius.
    Labels { labels: &'a [Label<L>], radius: L },
    /// An auction's prices, which fall along the paths.
    Prices(&'a [L]),
}

/// A method with what it keeps between queries. It sees no negative length.
pub(crate) trait Method<L: Scalar>: Send {
    fn solve(&mut self, lengths: &Lengths<L>, query: Query<'_>, monitor: &mut Monitor) -> Result<Answer<'_, L>, Error>;

    /// Each node's arc on the side of the root, without the work of a proof.
    fn tree(
        &mut self,
        lengths: &Lengths<L>,
        query: Query<'_>,
        monitor: &mut Monitor,
    ) -> Result<Vec<Option<usize>>, Error> {
        Ok(match self.solve(lengths, query, monitor)? {
            Answer { tree: None, proof: Proof::Labels { labels, radius } } => {
                labels.iter().map(|label| label.settled_arc(radius)).collect()
            }
            Answer { tree, .. } => tree.unwrap_or_default(),
        })
    }

    /// The arcs of a shortest path from the first end to the second, if there is one.
    fn route(
        &mut self,
        lengths: &Lengths<L>,
        ends: [usize; 2],
        monitor: &mut Monitor,
    ) -> Result<Option<Vec<usize>>, Error>;

    /// Such a method also reads the arcs backwards.
    fn needs_positive_cycles(&self) -> bool {
        false
    }

    fn routes_from_both_ends(&self) -> bool {
        false
    }

    /// Gives an auction valid prices for its next query.
    fn start_from(&mut self, _prices: Vec<L>) {}

    /// Called when all lengths have changed.
    fn forget_prices(&mut self) {}

    /// Called when the arc with this tail and head has a new length.
    fn follow_change(&mut self, _lengths: &Lengths<L>, _ends: (usize, usize), _length: L) {}
}
