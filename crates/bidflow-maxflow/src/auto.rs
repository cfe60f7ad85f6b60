//! The choice of method.

use bidflow_graph::Digraph;
use bidflow_internal::{Ending, Monitor};
use bidflow_price::Stop;

use crate::algorithms::{auction, epsilon_relaxation, search_trees};
use crate::invariants::Totals;
use crate::options::Options;
use crate::residual::{Amount, Residual};
use crate::{Algorithm, tuning};

/// The method in use. It lasts from stage to stage, so one that has run out of budget is not tried again.
pub(crate) struct Router<'a> {
    options: &'a Options,
    method: Algorithm,
}

impl<'a> Router<'a> {
    /// `touching` nodes have a surplus or a deficit from the terminals.
    pub(crate) fn new(options: &'a Options, graph: &Digraph, touching: usize) -> Self {
        let nodes = graph.node_count();
        let picture_like = 2 * touching > nodes && graph.arc_count() < tuning::PICTURE_DEGREE * nodes;
        let method = match options.algorithm {
            Algorithm::Auto if picture_like => Algorithm::SearchTrees,
            Algorithm::Auto => Algorithm::Auction,
            named => named,
        };
        Self { options, method }
    }

    pub(crate) fn route<F: Amount>(&mut self, residual: &mut Residual<F>, monitor: &mut Monitor) -> Result<(), Stop> {
        let before = Totals::of(residual);
        while self.run(residual, monitor)? == Ending::OverBudget {
            self.method = Algorithm::Auction;
        }
        before.assert_routed(residual);
        monitor.end_phase(0.0);
        Ok(())
    }

    fn run<F: Amount>(&self, residual: &mut Residual<F>, monitor: &mut Monitor) -> Result<Ending, Stop> {
        let Options { algorithm, candidates, selection, .. } = *self.options;
        monitor.runs(self.method.name());
        match self.method {
            Algorithm::SearchTrees if algorithm == Algorithm::Auto => {
                search_trees::route(residual, (tuning::TREE_PASSES.get() * residual.arcs.len()) as u64, monitor)
            }
            Algorithm::SearchTrees => search_trees::route(residual, u64::MAX, monitor),
            Algorithm::ERelaxation => {
                epsilon_relaxation::route(residual, selection, monitor).map(|()| Ending::Finished)
            }
            Algorithm::Auto | Algorithm::Auction => {
                auction::route(residual, candidates, selection, monitor).map(|()| Ending::Finished)
            }
        }
    }
}
