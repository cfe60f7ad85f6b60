//! The ways to run one phase: each turns a flow with surpluses into a feasible one, under ε-CS.

mod assp;
mod network_auction;
mod parallel;
pub(crate) mod relaxation;
mod short_paths;

use bidflow_price::Monitor;
use bidflow_price::width::Scalar;
use num_traits::Signed;

use crate::instance::Halt;
use crate::reprice::Repricer;
use crate::residual::{Residual, Widths};
use crate::{Algorithm, Order, Solver};
use bidflow_price::worklist::Worklist;

/// The fixed cost of a price rise, in arcs scanned.
const RISE_OVERHEAD: usize = 8;

/// A stretch of a phase between two global repricings.
struct Stretch<'a, W: Widths> {
    graph: &'a mut Residual<W>,
    waiting: &'a mut Worklist,
    monitor: &'a mut Monitor,
    /// Arcs that may yet be scanned in price rises before the next repricing.
    patience: isize,
}

impl<W: Widths> Stretch<'_, W> {
    /// The next node with a surplus, unless a repricing is due.
    #[inline]
    fn select(&mut self) -> Option<usize> {
        while self.patience > 0 {
            let node = self.waiting.pop()?;
            if self.graph.surplus[node].is_positive() {
                return Some(node);
            }
        }
        None
    }

    #[inline]
    fn wake(&mut self, node: usize) {
        if self.graph.surplus[node].is_positive() {
            self.waiting.push(node, self.graph.surplus[node]);
        }
    }

    /// Counts a price rise that took a scan of the node's arcs.
    #[inline]
    fn count_rise(&mut self, node: usize) -> Result<(), Halt> {
        let work = self.graph.range(node).len() + RISE_OVERHEAD;
        self.patience -= work as isize;
        self.monitor.stats.price_rises += 1;
        self.monitor.stats.scans += 1;
        self.waiting.lift(node);
        Ok(self.monitor.tick(work)?)
    }

    /// ε-relaxation (Bertsekas, *Auction Algorithms for Network Transport*, §4.1).
    fn relax_nodes(&mut self) -> Result<(), Halt> {
        while let Some(node) = self.select() {
            while self.graph.surplus[node].is_positive() && self.patience > 0 {
                if let Some(place) = self.graph.admissible(node) {
                    self.graph.push_most(node, place);
                    self.wake(self.graph.head(place));
                    self.monitor.stats.pushes += 1;
                    self.monitor.tick(4)?;
                } else {
                    self.graph.raise(node);
                    self.count_rise(node)?;
                }
            }
        }
        Ok(())
    }
}

/// What lasts from phase to phase.
#[derive(Default)]
pub(crate) struct Phases {
    repricer: Repricer,
    waiting: Worklist,
}

impl Phases {
    /// Runs until no surplus is left. Returns the number of arcs scanned.
    pub(crate) fn run<W: Widths>(
        &mut self,
        graph: &mut Residual<W>,
        solver: &Solver,
        mut repricings: usize,
        monitor: &mut Monitor,
    ) -> Result<u64, Halt> {
        let two_sided = matches!(solver.algorithm, Algorithm::ERelaxationTwoSided | Algorithm::AsspTwoSided);
        let ordered = matches!(
            solver.algorithm,
            Algorithm::ERelaxation | Algorithm::ERelaxationTwoSided | Algorithm::NetworkAuction
        );
        self.waiting.open(
            graph.price.len(),
            ordered && solver.order == Order::Sweep,
            ordered && solver.surplus_scaling,
        );
        let (mut mirrored, mut surplus_at_turn, mut spent) = (false, i128::MAX, 0);
        let result = loop {
            let surplus: i128 =
                graph.surplus.iter().filter(|surplus| surplus.is_positive()).map(|surplus| surplus.whole()).sum();
            if surplus == 0 {
                break Ok(spent);
            } else if repricings == 0 {
                break Err(Halt::Creeping);
            }
            repricings -= 1;
            // Turning only after the total surplus has fallen is what makes iterations from both sides safe.
            if two_sided && surplus < std::mem::replace(&mut surplus_at_turn, surplus) {
                graph.mirror();
                mirrored = !mirrored;
            }
            match self.stretch(graph, solver, monitor) {
                Ok(work) => spent += work,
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
        solver: &Solver,
        monitor: &mut Monitor,
    ) -> Result<u64, Halt> {
        let scanned = self.repricer.reprice(graph, monitor)?;
        let nodes = graph.price.len();
        let patience = ((2 * graph.members.len() + RISE_OVERHEAD * nodes) * 5 / 2 + 1) as isize;
        self.waiting.clear();
        let mut stretch = Stretch { graph, waiting: &mut self.waiting, monitor, patience };
        (0..nodes).for_each(|node| stretch.wake(node));
        match solver.algorithm {
            Algorithm::ERelaxation | Algorithm::ERelaxationTwoSided => stretch.relax_nodes(),
            Algorithm::ERelaxationParallel => stretch.relax_all_at_once(),
            Algorithm::NetworkAuction => stretch.auction_neighbourhoods(solver.neighbour_rise),
            Algorithm::Assp | Algorithm::AsspTwoSided => stretch.follow_paths(),
            _ => stretch.follow_short_paths(),
        }?;
        Ok((scanned + (patience - stretch.patience) as usize) as u64)
    }
}
