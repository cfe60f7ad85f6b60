//! ε-relaxation at many nodes at once (Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial Introduction*,
//! §10.4).
//!
//! In a round all nodes plan their pushes on the same flow, and then their price changes on the same prices. Two neighbours
//! may rise together, which only leaves more slack. In the two-sided form surpluses and deficits share each round, and the
//! safeguard is that a price does not fall beside one that may rise, for both would use up the same slack.

use bidflow_internal::asynchronous::{self, Market};
use bidflow_internal::{parallel, probe};

use super::state::{Auction, Graph, Side};
use crate::state::instance::Halt;
use crate::tuning;

impl Auction<'_> {
    pub(super) fn relax_in_rounds(&mut self) -> Result<(), Halt> {
        let mut may_rise = vec![false; self.graph.price.len()];
        loop {
            let round: Vec<(Side, usize)> = std::iter::from_fn(|| self.select()).collect();
            if round.is_empty() {
                return Ok(());
            } else if round.iter().any(|member| member.0 != round[0].0) {
                probe::mark("both sides in one round");
            }
            let lists = self.plan(&round, |graph, side, node| {
                graph.range(node).filter(|&place| side.is_in_push_list(graph, node, place)).collect::<Vec<_>>()
            });
            let excesses: Vec<i128> = round.iter().map(|&(side, node)| side.excess(self.graph, node)).collect();
            for ((&(side, node), places), excess) in round.iter().zip(lists).zip(excesses) {
                self.push_over(side, node, &places, excess);
            }

            round.iter().for_each(|&(side, node)| may_rise[node] = side == Side::Surplus);
            let slacks = self.plan(&round, |graph, side, node| {
                let is_held = side == Side::Deficit && graph.range(node).any(|place| may_rise[graph.head(place)]);
                if is_held || side.excess(graph, node) < 0 {
                    Some(0)
                } else {
                    side.best_arc(graph, node).map(|arc| arc.0)
                }
            });
            for (&(side, node), slack) in round.iter().zip(slacks) {
                may_rise[node] = false;
                self.count_scan(node)?;
                self.move_price(side, node, slack)?;
            }
        }
    }

    fn plan<R: Send>(&self, round: &[(Side, usize)], plan: impl Fn(&Graph, Side, usize) -> R + Sync) -> Vec<R> {
        let threads = self.monitor.threads_for(round.len() * tuning::search_work(0));
        let graph = &*self.graph;
        parallel::map(threads, round.len(), || (), |(), index| plan(graph, round[index].0, round[index].1))
    }

    /// Pushes up to `most` over those of the arcs that are still in the push list.
    fn push_over(&mut self, side: Side, node: usize, places: &[usize], mut most: i128) {
        for &place in places {
            let amount = most.min(side.excess(self.graph, node)).min(side.room(self.graph, place));
            if amount > 0 && side.is_in_push_list(self.graph, node, place) {
                self.push(side, node, place, amount);
                most -= amount;
            }
        }
    }

    /// Makes a planned change of price, and lets the node wait for its next turn.
    fn move_price(&mut self, side: Side, node: usize, slack: Option<i128>) -> Result<(), Halt> {
        if slack.is_none() && side.excess(self.graph, node) > 0 {
            return Err(Halt::Stuck);
        }
        self.move_prices(side, &[node], slack.unwrap_or_default())?;
        self.wake(node);
        Ok(())
    }

    /// Each node plans on its arcs as they were, and on prices that lag.
    pub(super) fn relax_asynchronously(&mut self) -> Result<(), Halt> {
        let (nodes, threads) = (self.graph.price.len(), self.monitor.threads());
        let mut shared = Shared { auction: self, is_taken: vec![false; nodes], ending: Ok(()), has_worked: true };
        while std::mem::take(&mut shared.has_worked) && shared.ending.is_ok() {
            let prices = shared.auction.graph.price.clone();
            asynchronous::run(&mut shared, &prices, threads, tuning::SLOW_PASSES * nodes, Task::slacks);
        }
        shared.ending
    }
}

struct Task {
    node: usize,
    surplus: i128,
    /// Each arc with room: its place, its head, and its slack if the head's price were zero.
    arcs: Vec<(usize, usize, i128)>,
}

impl Task {
    /// The arcs that seem to be in the push list, and the least slack. Prices that lag only make that smaller.
    fn slacks(&self, prices: &[i128], (): &mut ()) -> (Vec<usize>, Option<i128>) {
        let slacks = self.arcs.iter().map(|&(place, head, slack)| (place, (slack + prices[head]).max(0)));
        (slacks.clone().filter(|arc| arc.1 == 0).map(|arc| arc.0).collect(), slacks.map(|arc| arc.1).min())
    }
}

struct Shared<'s, 'a> {
    auction: &'s mut Auction<'a>,
    /// A node is planned by one thread at a time.
    is_taken: Vec<bool>,
    ending: Result<(), Halt>,
    has_worked: bool,
}

impl Market<i128> for Shared<'_, '_> {
    type Task = Task;
    type Plan = (Vec<usize>, Option<i128>);

    fn take(&mut self) -> Option<Task> {
        self.ending.ok()?;
        let (side, node) = std::iter::from_fn(|| self.auction.select()).find(|next| !self.is_taken[next.1])?;
        (self.is_taken[node], self.has_worked) = (true, true);
        let graph = &*self.auction.graph;
        let arc =
            |place| Some((place, graph.head(place), side.slack(graph, node, place)? - graph.price[graph.head(place)]));
        Some(Task { node, surplus: graph.surplus[node], arcs: graph.range(node).filter_map(arc).collect() })
    }

    /// The price rises only if no flow has come in since, for that opens arcs which the plan has not seen.
    fn apply(&mut self, Task { node, surplus, .. }: Task, (places, slack): Self::Plan, changes: &mut Vec<(u32, i128)>) {
        let auction = &mut *self.auction;
        let slack = if auction.graph.surplus[node] == surplus { slack } else { Some(0) };
        auction.push_over(Side::Surplus, node, &places, surplus);
        let moved = auction.count_scan(node).and_then(|()| auction.move_price(Side::Surplus, node, slack));
        changes.push((node as u32, auction.graph.price[node]));
        (self.is_taken[node], self.ending) = (false, self.ending.and(moved));
    }
}
