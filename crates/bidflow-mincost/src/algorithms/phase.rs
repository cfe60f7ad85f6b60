//! One phase: a method's bids, in turns with global repricings.

use bidflow_internal::width::Scalar;
use bidflow_internal::worklist::Worklist;
use bidflow_internal::{Ending, Monitor, probe};
use num_traits::Signed;

use super::bidding::Bidding;
use super::repricing::Repricer;
use crate::options::Options;
use crate::state::instance::Halt;
use crate::state::residual::{Residual, Widths};
use crate::{Algorithm, tuning};

/// What lasts from phase to phase.
#[derive(Default)]
pub(crate) struct Phases {
    repricer: Option<Repricer>,
    waiting: Worklist,
    /// The arcs scanned in all phases.
    pub(crate) work: u64,
    /// The surplus that a node may keep at the end of the phase.
    pub(super) threshold: i128,
    /// The sides that have yet to bid in this phase, the next one last.
    sides: Vec<Side>,
    /// The node that keeps its price, and gives or takes any amount.
    pub(super) hub: Option<usize>,
}

/// Who bids. With a hub each side must, since it can be rid of its own imbalance while the other's remains.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Surpluses,
    /// They bid as the surpluses of the mirrored graph.
    Deficits,
}

impl Phases {
    pub(super) fn open<W: Widths>(&mut self, graph: &Residual<W>, options: &Options) {
        self.waiting.open(graph.price.len(), options.order_in_use(), false);
        let deficits_first = options.follows_short_paths() && has_heavier_deficits(graph, self.hub);
        self.sides =
            if deficits_first { vec![Side::Surpluses, Side::Deficits] } else { vec![Side::Deficits, Side::Surpluses] };
        if self.hub.is_none() {
            self.sides.remove(0);
        }
    }

    /// Sets the threshold for the phase that `graph` has been opened for (Bertsekas, *Auction Algorithms for Network Transport*, §4.1.1).
    pub(super) fn scale_surplus<W: Widths>(&mut self, graph: &Residual<W>, options: &Options, is_last: bool) {
        let greatest = graph.surplus.iter().map(|surplus| surplus.whole()).max().unwrap_or_default();
        self.threshold = match self.threshold {
            _ if is_last || !(options.surplus_scaling && options.is_ordered()) => 0,
            _ if self.work == 0 => greatest / tuning::SMALL_SHARE as i128,
            before => before / tuning::FAIR_SHARE as i128,
        };
        if self.threshold > 0 {
            probe::mark("surplus threshold");
        }
    }

    /// Gives back the repricing's memory, which holds nothing from one to the next.
    pub(super) fn free_search(&mut self) {
        self.repricer = None;
    }

    fn is_over<W: Widths>(&self, graph: &Residual<W>) -> bool {
        graph.surplus.iter().all(|surplus| surplus.whole() <= self.threshold)
    }

    /// Runs until no surplus is above the threshold, or the monitor's budget is spent.
    pub(crate) fn run<W: Widths>(
        &mut self,
        graph: &mut Residual<W>,
        options: &Options,
        monitor: &mut Monitor,
    ) -> Result<Ending, Halt> {
        while let Some(&side) = self.sides.last() {
            if self.run_side(side, graph, options, monitor)? == Ending::OverBudget {
                return Ok(Ending::OverBudget);
            }
            self.sides.pop();
        }
        Ok(Ending::Finished)
    }

    fn run_side<W: Widths>(
        &mut self,
        side: Side,
        graph: &mut Residual<W>,
        options: &Options,
        monitor: &mut Monitor,
    ) -> Result<Ending, Halt> {
        let mut mirrored = side == Side::Deficits;
        if mirrored {
            probe::mark("phase from the deficits");
            graph.mirror();
        }
        // With a deficit that nothing can fill, the hub takes all that comes, and never raises its price.
        self.hub.into_iter().for_each(|hub| graph.surplus[hub] -= W::Flow::INFINITY);
        let mut surplus_at_turn = i128::MAX;
        let result = loop {
            let surplus: i128 = total_surplus(graph);
            if self.is_over(graph) {
                break Ok(Ending::Finished);
            } else if !monitor.has_budget() {
                break Ok(Ending::OverBudget);
            }
            // Turning only after the total surplus has fallen is what makes iterations from both sides safe.
            if options.is_two_sided() && surplus < std::mem::replace(&mut surplus_at_turn, surplus) {
                graph.mirror();
                mirrored = !mirrored;
            }
            match self.reprice_and_bid(graph, options, monitor) {
                Ok(work) => self.work += work,
                Err(halt) => break Err(halt),
            }
        };
        self.hub.into_iter().for_each(|hub| graph.surplus[hub] += W::Flow::INFINITY);
        if mirrored {
            graph.mirror();
        }
        result
    }

    fn reprice_and_bid<W: Widths>(
        &mut self,
        graph: &mut Residual<W>,
        options: &Options,
        monitor: &mut Monitor,
    ) -> Result<u64, Halt> {
        let scanned = self.repricer.get_or_insert_with(|| Repricer::new(graph.price.len())).reprice(graph, monitor)?;
        let patience = (tuning::pass(graph.members.len(), graph.price.len()) as f64 * tuning::PASSES_BETWEEN_REPRICINGS)
            as isize
            + 1;
        Ok(scanned as u64 + self.iterate(graph, options, patience, monitor)?)
    }

    /// Runs the method until its price rises have scanned about `patience` arcs. Returns how many they have.
    fn iterate<W: Widths>(
        &mut self,
        graph: &mut Residual<W>,
        options: &Options,
        patience: isize,
        monitor: &mut Monitor,
    ) -> Result<u64, Halt> {
        self.waiting.clear();
        let (nodes, threshold) = (graph.price.len(), W::Flow::from_whole(self.threshold));
        let mut bidding = Bidding { graph, waiting: &mut self.waiting, monitor, patience, threshold };
        (0..nodes).for_each(|node| bidding.wake(node));
        match options.algorithm {
            Algorithm::ERelaxation | Algorithm::ERelaxationTwoSided => bidding.relax_nodes(),
            Algorithm::ERelaxationParallel | Algorithm::ERelaxationTwoSidedParallel => bidding.relax_all_at_once(),
            Algorithm::ERelaxationAsynchronous => bidding.relax_asynchronously(),
            Algorithm::NetworkAuction => bidding.auction_neighbourhoods(options.neighbour_rise),
            _ if options.follows_short_paths() => bidding.follow_short_paths(),
            Algorithm::RelaxAuction => bidding.follow_short_paths(),
            _ if options.basic => bidding.follow_basic_paths(),
            _ => bidding.follow_paths(),
        }?;
        Ok((patience - bidding.patience) as u64)
    }
}

fn total_surplus<W: Widths>(graph: &Residual<W>) -> i128 {
    graph.surplus.iter().filter(|surplus| surplus.is_positive()).map(|surplus| surplus.whole()).sum()
}

/// Whether the deficits are more concentrated than the surpluses. Flow that spreads from a few nodes soon finds takers,
/// and flow that converges on a few is turned away again and again: the difference was up to sevenfold.
fn has_heavier_deficits<W: Widths>(graph: &Residual<W>, hub: Option<usize>) -> bool {
    let weight = |node: usize| graph.surplus[node].real() * graph.surplus[node].real().abs();
    (0..graph.surplus.len()).filter(|&node| Some(node) != hub).map(weight).sum::<f64>() < 0.0
}
