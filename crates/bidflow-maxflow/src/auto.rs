//! The choice of method.

use bidflow_internal::{Monitor, sample};
use bidflow_price::Stop;

use crate::algorithms::{auction, epsilon_relaxation, one_phase, search_trees};
use crate::invariants::Totals;
use crate::options::Options;
use crate::residual::{Amount, Residual, ResidualArc};
use crate::{Algorithm, tuning};

/// The method in use. It lasts from stage to stage, so one that has run out of budget is not tried again.
pub(crate) struct Router<'a> {
    options: &'a Options,
    method: Algorithm,
    /// What the search trees may spend.
    budget: u64,
}

impl<'a> Router<'a> {
    pub(crate) fn new<F: Amount>(options: &'a Options, residual: &Residual<F>) -> Self {
        match options.algorithm {
            Algorithm::Auto => match tree_passes(residual) {
                Some(passes) => Self {
                    options,
                    method: Algorithm::SearchTrees,
                    budget: (passes * residual.arcs.len() as f64) as u64,
                },
                None => Self { options, method: Algorithm::Auction, budget: 0 },
            },
            method => Self { options, method, budget: u64::MAX },
        }
    }

    /// The first stage, in which the one-phase method also sends surplus back, up to what a node has `from_sources`.
    pub(crate) fn find_cut<F: Amount>(
        &mut self,
        residual: &mut Residual<F>,
        from_sources: impl Fn(usize) -> F,
        monitor: &mut Monitor,
    ) -> Result<Option<Vec<bool>>, Stop> {
        if self.method != Algorithm::OnePhase {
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
        let mut cut = None;
        monitor.runs(self.method.name());
        if self.method == Algorithm::SearchTrees {
            cut = search_trees::route(residual, self.budget, monitor)?;
            if cut.is_none() {
                self.method = Algorithm::Auction;
                monitor.runs(self.method.name());
            }
        }
        match self.method {
            Algorithm::SearchTrees => {}
            Algorithm::ERelaxation | Algorithm::OnePhase => epsilon_relaxation::route(residual, self.options, monitor)?,
            Algorithm::Auto | Algorithm::Auction => cut = Some(auction::route(residual, self.options, monitor)?),
        }
        before.assert_routed(residual);
        monitor.end_phase(0.0);
        Ok(cut)
    }
}

/// The passes that the search trees are worth, if any. They suit pictures, which are undirected or have a terminal arc at
/// most nodes, and have few arcs at each.
fn tree_passes<F: Amount>(residual: &Residual<F>) -> Option<f64> {
    let (nodes, arcs) = (residual.surplus.len(), residual.arcs.len());
    let touching = residual.surplus.iter().filter(|surplus| !surplus.is_zero()).count();
    let picks = sample::positions(arcs.min(tuning::SAMPLED_ARCS), arcs);
    let share = |test: &dyn Fn(&ResidualArc<F>) -> bool| {
        picks.clone().filter(|&place| test(&residual.arcs[place])).count() as f64 / picks.clone().count().max(1) as f64
    };
    let hub_degree = if 2 * touching > nodes { tuning::TOUCHING_DEGREE } else { tuning::PICTURE_DEGREE };
    let has_hubs = share(&|arc| residual.range(arc.head as usize).len() > hub_degree) > tuning::HUB_SHARE;
    let is_undirected = share(&|arc| arc.room.is_positive() && arc.back.is_positive()) > tuning::UNDIRECTED_SHARE;
    if !has_hubs && (2 * touching > nodes || (is_undirected && touching > tuning::FEW_TERMINALS.get())) {
        Some(tuning::PICTURE_PASSES.get() as f64)
    } else {
        (touching < tuning::FEW_TERMINALS.get().max(nodes / tuning::FEW_TERMINALS_SHARE)).then_some(if has_hubs {
            tuning::NEAR_CUT_PASSES_WITH_HUBS
        } else {
            tuning::NEAR_CUT_PASSES
        })
    }
}
