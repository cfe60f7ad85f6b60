//! Synchronous parallel ε-relaxation (Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial
//! Introduction*, §10.4).
//!
//! An arc is admissible from one end at most, so all nodes can plan their pushes at once. They can plan price rises at
//! once too, as a neighbour's rise only leaves more slack. The plans are carried out in order, so the result does not
//! depend on the number of threads.

use bidflow_internal::parallel;
use bidflow_internal::probe;
use num_traits::{Signed, Zero};

use super::bidding::Bidding;
use crate::state::instance::Halt;
use crate::state::residual::Widths;
use crate::tuning;

struct Share<W: Widths> {
    pushes: Vec<(u32, u32, W::Flow)>,
    /// The nodes that run out of admissible arcs, with their new prices.
    rises: Vec<(u32, W::Price)>,
}

impl<W: Widths> Bidding<'_, W> {
    pub(super) fn relax_all_at_once(&mut self) -> Result<(), Halt> {
        let mut shares: Vec<Share<W>> =
            (0..self.monitor.threads()).map(|_| Share { pushes: Vec::new(), rises: Vec::new() }).collect();
        let mut nodes = Vec::new();
        loop {
            nodes.clear();
            nodes.extend(std::iter::from_fn(|| self.select()));
            if nodes.is_empty() {
                return Ok(());
            }
            let threads = self.monitor.threads_for(nodes.len() * tuning::search_work(0));
            if threads > 1 {
                probe::mark("threaded relaxation");
            }
            let (shares, size, graph) = (&mut shares[..threads], nodes.len().div_ceil(threads), &*self.graph);
            parallel::for_each(threads, shares, |index, share| {
                for &node in nodes.iter().skip(index * size).take(size) {
                    let (mut left, mut places) =
                        (graph.surplus[node], graph.cursor[node] as usize..graph.range(node).end);
                    while !left.is_zero()
                        && let Some(place) = places.find(|&place| graph.is_admissible(node, &graph.arcs[place]))
                    {
                        let amount = left.min(graph.arcs[place].room);
                        share.pushes.push((node as u32, place as u32, amount));
                        left -= amount;
                    }
                    if left.is_positive() {
                        share.rises.push((node as u32, Zero::zero()));
                    }
                }
            });
            for (tail, place, amount) in shares.iter_mut().flat_map(|share| share.pushes.drain(..)) {
                self.graph.push(tail as usize, place as usize, amount);
                self.graph.cursor[tail as usize] = place;
                self.wake(self.graph.head(place as usize));
                self.monitor.stats.pushes += 1;
            }
            let graph = &*self.graph;
            parallel::for_each(threads, shares, |_, share| {
                for (node, price) in &mut share.rises {
                    *price = graph.risen(*node as usize, graph.best_arc(*node as usize).0);
                }
            });
            for (node, price) in shares.iter_mut().flat_map(|share| share.rises.drain(..)) {
                self.graph.set_price(node as usize, price);
                self.count_rise(node as usize)?;
                self.wake(node as usize);
            }
            self.monitor.tick(tuning::STEP_WORK * nodes.len())?;
        }
    }
}
