//! One phase: stretches of a method, with a global repricing before each.

use bidflow_internal::width::Scalar;
use bidflow_internal::worklist::Worklist;
use bidflow_internal::{Monitor, probe};
use bidflow_price::Order;
use num_traits::Signed;

use super::repricing::Repricer;
use super::stretch::Stretch;
use crate::instance::Halt;
use crate::options::Options;
use crate::residual::{Residual, Widths};
use crate::{Algorithm, tuning};

/// What lasts from phase to phase.
#[derive(Default)]
pub(crate) struct Phases {
    repricer: Repricer,
    waiting: Worklist,
    /// The arcs scanned in all phases.
    pub(crate) work: u64,
    /// The surplus that a node may keep at the end of the phase.
    pub(super) threshold: i128,
}

impl Phases {
    pub(super) fn open<W: Widths>(&mut self, graph: &Residual<W>, options: &Options) {
        let order = if options.is_ordered() { options.order } else { Order::Queue };
        self.waiting.open(graph.price.len(), order, options.control.plain);
    }

    /// Sets the threshold for the phase that `graph` has been opened for (Bertsekas, *Auction Algorithms for Network Transport*, §4.1.1).
    pub(super) fn scale_surplus<W: Widths>(&mut self, graph: &Residual<W>, options: &Options, is_last: bool) {
        let greatest = graph.surplus.iter().map(|surplus| surplus.whole()).max().unwrap_or_default();
        self.threshold = match self.threshold {
            _ if is_last || !(options.surplus_scaling && options.is_ordered()) => 0,
            _ if self.work == 0 => greatest / tuning::FIRST_THRESHOLD_SHARE,
            before => before / tuning::THRESHOLD_DIVISOR,
        };
        if self.threshold > 0 {
            probe::mark("surplus threshold");
        }
    }

    pub(super) fn is_over<W: Widths>(&self, graph: &Residual<W>) -> bool {
        graph.surplus.iter().all(|surplus| surplus.whole() <= self.threshold)
    }

    /// Runs until no surplus is above the threshold.
    pub(crate) fn run<W: Widths>(
        &mut self,
        graph: &mut Residual<W>,
        options: &Options,
        mut repricings: usize,
        monitor: &mut Monitor,
    ) -> Result<(), Halt> {
        self.open(graph, options);
        let mut mirrored =
            matches!(options.algorithm, Algorithm::Auto | Algorithm::ShortPaths) && has_heavier_deficits(graph);
        if mirrored {
            probe::mark("phase from the deficits");
            graph.mirror();
        }
        let mut surplus_at_turn = i128::MAX;
        let result = loop {
            let surplus: i128 = total_surplus(graph);
            if self.is_over(graph) {
                break Ok(());
            } else if repricings == 0 {
                break Err(Halt::Creeping);
            }
            repricings -= 1;
            // Turning only after the total surplus has fallen is what makes iterations from both sides safe.
            if options.is_two_sided() && surplus < std::mem::replace(&mut surplus_at_turn, surplus) {
                graph.mirror();
                mirrored = !mirrored;
            }
            match self.stretch(graph, options, monitor) {
                Ok(work) => self.work += work,
                Err(halt) => break Err(halt),
            }
        };
        if mirrored {
            graph.mirror();
        }
        result
    }

    fn stretch<W: Widths>(
        &mut self,
        graph: &mut Residual<W>,
        options: &Options,
        monitor: &mut Monitor,
    ) -> Result<u64, Halt> {
        let scanned = self.repricer.reprice(graph, monitor)?;
        let patience = (tuning::pass(graph.members.len(), graph.price.len()) as f64 * tuning::PASSES_BETWEEN_REPRICINGS)
            as isize
            + 1;
        Ok(scanned as u64 + self.iterate(graph, options, patience, monitor)?)
    }

    /// Runs the method until its price rises have scanned about `patience` arcs. Returns how many they have.
    pub(super) fn iterate<W: Widths>(
        &mut self,
        graph: &mut Residual<W>,
        options: &Options,
        patience: isize,
        monitor: &mut Monitor,
    ) -> Result<u64, Halt> {
        self.waiting.clear();
        let (nodes, threshold) = (graph.price.len(), W::Flow::from_whole(self.threshold));
        let mut stretch = Stretch { graph, waiting: &mut self.waiting, monitor, patience, threshold };
        (0..nodes).for_each(|node| stretch.wake(node));
        match options.algorithm {
            Algorithm::ERelaxation | Algorithm::ERelaxationTwoSided => stretch.relax_nodes(),
            Algorithm::ERelaxationParallel | Algorithm::ERelaxationTwoSidedParallel => stretch.relax_all_at_once(),
            Algorithm::ERelaxationAsynchronous => stretch.relax_asynchronously(),
            Algorithm::NetworkAuction => stretch.auction_neighbourhoods(options.neighbour_rise),
            Algorithm::Auto | Algorithm::ShortPaths => stretch.follow_short_paths(),
            Algorithm::RelaxAuction if !options.control.plain => stretch.follow_short_paths(),
            _ if options.basic => stretch.follow_basic_paths(),
            _ => stretch.follow_paths(if options.control.plain { u64::MAX } else { tuning::LONGEST_SEARCH }),
        }?;
        Ok((patience - stretch.patience) as u64)
    }
}

pub(super) fn total_surplus<W: Widths>(graph: &Residual<W>) -> i128 {
    graph.surplus.iter().filter(|surplus| surplus.is_positive()).map(|surplus| surplus.whole()).sum()
}

/// Whether the deficits are more concentrated than the surpluses. Flow that spreads from a few nodes soon finds takers,
/// and flow that converges on a few is turned away again and again: the difference was up to sevenfold.
fn has_heavier_deficits<W: Widths>(graph: &Residual<W>) -> bool {
    graph.surplus.iter().map(|surplus| surplus.real() * surplus.real().abs()).sum::<f64>() < 0.0
}
