//! Successive shortest paths from the surpluses and from the deficits, for as long as the end is in sight
//! (Ahuja, Magnanti and Orlin, *Network Flows*, §9.7). Their number can grow with the total supply, so they need a budget.
//!
//! A search leaves reduced costs that point the way for one from the other side, so the two sides help each other.

use std::collections::VecDeque;

use bidflow_graph::Adjacency;
use bidflow_internal::width::Integer;
use bidflow_internal::{Ending, Monitor, probe, sample};
use bidflow_maxflow::routing::Amount;

use super::forecast::Forecast;
use super::path_search::PathSearch;
use crate::state::incidence::Incidence;
use crate::state::instance::{Halt, Instance};
use crate::tuning;

/// The nodes with a surplus, or those with a deficit. They take turns, so that short paths come first everywhere.
#[derive(Default)]
struct Side {
    waiting: VecDeque<u32>,
    spent: u64,
    /// The mean work of the last few searches.
    recent: f64,
}

impl Side {
    fn front<F: Amount>(&mut self, surplus: &[F]) -> Option<usize> {
        while surplus[*self.waiting.front()? as usize].is_zero() {
            self.waiting.pop_front();
        }
        self.waiting.front().map(|&node| node as usize)
    }
}

/// Makes the flow optimal and the prices exact, or gives up with complementary slackness intact. It must hold at first.
pub(crate) fn run<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    arcs: &Adjacency<Incidence>,
    monitor: &mut Monitor,
) -> Result<Ending, Halt> {
    let mut unbalanced = (0..instance.price.len()).filter(|&node| !instance.surplus[node].is_zero());
    if let Some(node) = unbalanced.find(|&node| is_stranded(instance, node, arcs.of(node))) {
        probe::mark("stranded node");
        // With its arcs used up, the search for a cut finds it at once.
        let sends = instance.surplus[node].is_positive();
        for way in arcs.of(node) {
            instance
                .set_flow(way.arc(), if sends == way.is_backward() { F::zero() } else { instance.capacity[way.arc()] });
        }
        return Err(Halt::Stuck);
    }
    let mut sides = sides(instance, arcs);
    let unbalanced = sides[0].waiting.len() + sides[1].waiting.len();
    let mut forecast = Forecast::new(instance.pass(), [instance.total_surplus() as f64, unbalanced as f64]);
    let (mut search, first_work) = (PathSearch::new(instance, arcs), monitor.stats.work);
    let ending = loop {
        let [Some(surplus), Some(deficit)] = sides.each_mut().map(|side| side.front(&search.tree.instance.surplus))
        else {
            break Ending::Finished;
        };
        let (spent, done) = (monitor.stats.work - first_work, [search.tree.routed as f64, search.tree.balanced as f64]);
        if !monitor.has_budget() || !(monitor.is_asked() || forecast.allows_search(spent as usize, done)) {
            break Ending::OverBudget;
        }
        // The cheaper side goes on. The other keeps a share of the work, as its searches may have become cheaper.
        let expected = |side: usize, node: usize| sides[side].recent + (tuning::ARC_WORK * arcs.of(node).len()) as f64;
        let costs = [expected(0, surplus), expected(1, deficit)];
        let cheaper = usize::from(costs[1] < costs[0]);
        let starved = (sides[1 - cheaper].spent as f64 + costs[1 - cheaper]) * tuning::DEARER_SIDE_SHARE
            < sides[cheaper].spent as f64;
        let turn = cheaper ^ usize::from(starved);

        let (side, node, before) = (&mut sides[turn], [surplus, deficit][turn], monitor.stats.work);
        search.relieve(node, monitor)?;
        side.waiting.rotate_left(1);
        side.spent += monitor.stats.work - before;
        side.recent += ((monitor.stats.work - before) as f64 - side.recent) / tuning::RECENT_SEARCHES;
    };

    search.finish();
    Ok(ending)
}

/// In the given order each search would find its neighbourhood used up by the last, so the nodes are mixed. Hubs come
/// last: others' paths usually balance them before their own long lists need a scan.
fn sides<F: Amount, P: Integer>(instance: &Instance<'_, F, P>, arcs: &Adjacency<Incidence>) -> [Side; 2] {
    let hub_degree = tuning::HUB_DEGREE * (1 + arcs.items().len() / instance.price.len().max(1));
    [F::one(), -F::one()].map(|sign| {
        let members = (0..instance.price.len() as u32).filter(|&node| instance.surplus[node as usize].signum() == sign);
        let (mut nodes, hubs): (Vec<_>, Vec<_>) = members.partition(|&node| arcs.of(node as usize).len() < hub_degree);
        sample::shuffle(&mut nodes);
        nodes.extend(hubs);
        Side { waiting: nodes.into(), ..Side::default() }
    })
}

/// Whether a node's own arcs have too little room to balance it.
fn is_stranded<F: Amount, P: Integer>(instance: &Instance<'_, F, P>, node: usize, ways: &[Incidence]) -> bool {
    let (sends, mut left) = (instance.surplus[node].is_positive(), instance.surplus[node].abs());
    ways.iter().all(|&way| {
        left -= if sends { instance.room_out(way) } else { instance.room_in(way) };
        left.is_positive()
    })
}
