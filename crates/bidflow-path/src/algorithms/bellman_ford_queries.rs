//! The Bellman–Ford method as a method by name. It stands apart because preparing the lengths needs that method too.

use bidflow_internal::Monitor;
use bidflow_internal::width::Scalar;

use super::bellman_ford::search;
use super::dijkstra::Labels;
use super::method::{Answer, Method, Proof, Query};
use crate::Error;
use crate::lengths::{Lengths, OUT};

/// Negative lengths have been shifted before, also by this method.
pub(crate) struct BellmanFord<L>(pub(crate) Labels<L>);

impl<L: Scalar> Method<L> for BellmanFord<L> {
    fn solve(&mut self, lengths: &Lengths<L>, query: Query<'_>, monitor: &mut Monitor) -> Result<Answer<'_, L>, Error> {
        self.0.start(query.root);
        search(&mut self.0, &lengths.out_arcs[OUT], monitor)?;
        Ok(Answer { tree: None, proof: Proof::Labels { labels: &self.0.of, radius: L::INFINITY } })
    }

    fn route(
        &mut self,
        lengths: &Lengths<L>,
        ends: [usize; 2],
        monitor: &mut Monitor,
    ) -> Result<Option<Vec<usize>>, Error> {
        self.0.start(ends[0]);
        search(&mut self.0, &lengths.out_arcs[OUT], monitor)?;
        Ok(self.0.path_to(ends[1]))
    }
}
