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
}

impl Phases {
    /// Runs until no surplus is left.
    pub(crate) fn run<W: Widths>(
        &mut self,
        graph: &mut Residual<W>,
        options: &Options,
        mut repricings: usize,
        monitor: &mut Monitor,
    ) -> Result<(), Halt> {
        let two_sided = matches!(options.algorithm, Algorithm::ERelaxationTwoSided | Algorithm::AsspTwoSided);
        let ordered = matches!(
            options.algorithm,
            Algorithm::ERelaxation | Algorithm::ERelaxationTwoSided | Algorithm::NetworkAuction
        );
        self.waiting.open(
            graph.price.len(),
            if ordered { options.order } else { Order::Queue },
            ordered && options.surplus_scaling,
        );
        let mut mirrored = options.algorithm == Algorithm::Auto && has_heavier_deficits(graph);
        if mirrored {
            probe::mark("phase from the deficits");
            graph.mirror();
        }
        let mut surplus_at_turn = i128::MAX;
        let result = loop {
            let surplus: i128 =
                graph.surplus.iter().filter(|surplus| surplus.is_positive()).map(|surplus| surplus.whole()).sum();
            if surplus == 0 {
                break Ok(());
            } else if repricings == 0 {
                break Err(Halt::Creeping);
            }
            repricings -= 1;
            // Turning only after the total surplus has fallen is what makes iterations from both sides safe.
            if two_sided && surplus < std::mem::replace(&mut surplus_at_turn, surplus) {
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
        let nodes = graph.price.len();
        let patience =
            (tuning::pass(graph.members.len(), nodes) as f64 * tuning::PASSES_BETWEEN_REPRICINGS) as isize + 1;
        self.waiting.clear();
        let mut stretch = Stretch { graph, waiting: &mut self.waiting, monitor, patience };
        (0..nodes).for_each(|node| stretch.wake(node));
        match options.algorithm {
            Algorithm::ERelaxation | Algorithm::ERelaxationTwoSided => stretch.relax_nodes(),
            Algorithm::ERelaxationParallel => stretch.relax_all_at_once(),
            Algorithm::NetworkAuction => stretch.auction_neighbourhoods(options.neighbour_rise),
            Algorithm::Assp | Algorithm::AsspTwoSided => stretch.follow_paths(),
            _ => stretch.follow_short_paths(),
        }?;
        Ok((scanned + (patience - stretch.patience) as usize) as u64)
    }
}

/// Whether the deficits are more concentrated than the surpluses. Flow that spreads from a few nodes soon finds takers,
/// and flow that converges on a few is turned away again and again: the difference was up to sevenfold.
fn has_heavier_deficits<W: Widths>(graph: &Residual<W>) -> bool {
    graph.surplus.iter().map(|surplus| surplus.real() * surplus.real().abs()).sum::<f64>() < 0.0
}
