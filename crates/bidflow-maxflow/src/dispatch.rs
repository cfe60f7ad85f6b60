//! Which code routes each stage of a solve: the method that was named, or the strategies of `Auto`.

use bidflow_internal::Monitor;
use bidflow_price::Stop;

use crate::algorithms::{auction, epsilon_relaxation, one_phase, search_trees};
use crate::invariants::Totals;
use crate::network::{Amount, Network};
use crate::options::Options;
use crate::residual::Residual;
use crate::strategies::{self, Job, Kind};
use crate::{Algorithm, auto};

/// What lasts from stage to stage.
pub(crate) struct Router<'a> {
    options: &'a Options,
    kind: Kind,
}

impl<'a> Router<'a> {
    pub(crate) fn new<F: Amount>(options: &'a Options, residual: &Residual<F>) -> Self {
        Self { options, kind: strategies::search_trees::kind(residual) }
    }

    /// The first stage, in which the one-phase method also sends surplus back, up to what a node has `from_sources`.
    pub(crate) fn find_cut<F: Amount>(
        &mut self,
        residual: &mut Residual<F>,
        from_sources: impl Fn(usize) -> F,
        monitor: &mut Monitor,
    ) -> Result<Option<Vec<bool>>, Stop> {
        if self.options.algorithm != Algorithm::OnePhase {
            return self.route(residual, monitor);
        }
        let before = Totals::of(residual);
        one_phase::route(residual, from_sources, monitor)?;
        before.assert_routed(residual);
        Ok(None)
    }

    /// Routes as much surplus as can reach a deficit. Returns the deficits' side of the cut, if the method knows it.
    pub(crate) fn route<F: Amount>(
        &mut self,
        residual: &mut Residual<F>,
        monitor: &mut Monitor,
    ) -> Result<Option<Vec<bool>>, Stop> {
        let before = Totals::of(residual);
        let options = self.options;
        let cut = match options.algorithm {
            Algorithm::Auto => {
                Some(auto::route(&mut Job { options, residual, kind: self.kind, auction: auction::route }, monitor)?)
            }
            Algorithm::Auction => Some(auction::route(residual, options, monitor)?),
            Algorithm::SearchTrees => search_trees::route(residual, monitor)?,
            Algorithm::ERelaxation | Algorithm::OnePhase => {
                epsilon_relaxation::route(residual, options, monitor).map(|()| None)?
            }
        };
        before.assert_routed(residual);
        monitor.end_phase(0.0);
        Ok(cut)
    }
}

/// The deficits' side of a minimum cut in a residual graph of any kind, with a surplus or a deficit at many nodes.
pub(crate) fn cut<N: Network>(residual: &mut N, options: &Options, monitor: &mut Monitor) -> Result<Vec<bool>, Stop> {
    let before = Totals::of(residual);
    let cut = match options.algorithm {
        Algorithm::Auto => {
            auto::route(&mut Job { options, residual, kind: Kind::Picture, auction: auction::route_strictly }, monitor)
                .map(Some)
        }
        Algorithm::Auction => auction::route_strictly(residual, options, monitor).map(Some),
        Algorithm::SearchTrees => search_trees::route(residual, monitor),
        Algorithm::ERelaxation | Algorithm::OnePhase => {
            epsilon_relaxation::route(residual, options, monitor).map(|()| None)
        }
    }?;
    before.assert_routed(residual);
    monitor.end_phase(0.0);
    cut.map_or_else(|| residual.reaching_deficits(monitor), Ok)
}
