//! Successive shortest paths from the surpluses and from the deficits, for as long as the end is in sight
//! (Ahuja, Magnanti and Orlin, *Network Flows*, §9.7). Their number can grow with the total supply, so they need a budget.
//!
//! A search leaves reduced costs that point the way for one from the other side, so the two sides help each other.

use std::collections::VecDeque;

use bidflow_graph::Adjacency;
use bidflow_internal::width::Integer;
use bidflow_internal::{Ending, Monitor, probe, sample};
use bidflow_maxflow::routing::Amount;

use super::path_search::PathSearch;
use crate::state::hubs::Hubs;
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

/// Whether the imbalance halves quickly enough for the end to be in sight.
struct Progress {
    pass: f64,
    imbalance: f64,
    /// The passes spent at the last review.
    reviewed: f64,
}

impl Progress {
    /// It looks anew twice in each doubling of the work.
    fn goes_on(&mut self, work: u64, imbalance: impl Fn() -> f64) -> bool {
        let passes = work as f64 / self.pass;
        if passes < tuning::TRIAL_PASSES.max(std::f64::consts::SQRT_2 * self.reviewed) {
            return true;
        }
        self.reviewed = passes;
        let halvings = (self.imbalance / imbalance()).log2();
        // The last few paths of a large grid are long, and still cheaper than a new start, so later halvings may take longer.
        passes < tuning::TRIAL_PASSES + halvings * (tuning::PASSES_A_HALVING + tuning::SLOWING * halvings)
    }
}

/// Makes the flow optimal and the prices exact, or gives up with complementary slackness intact. It must hold at first.
pub(crate) fn run<F: Amount, P: Integer>(
    instance: &mut Instance<'_, F, P>,
    arcs: &Adjacency<Incidence>,
    hubs: &Hubs,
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
    let mut sides = sides(instance, hubs);
    // A hub's amount often goes in one last path, so it says nothing about the progress while others have any.
    let counts_hubs = imbalance(&instance.surplus, |node| !hubs.contains(node)) == 0.0;
    let left = |surplus: &[F]| imbalance(surplus, |node| counts_hubs || !hubs.contains(node));
    // On a thin network, such as roads, the general methods take longer, so these may too. One that is nearly a tree
    // is left to the reductions.
    let has_cycles = instance.flow.len() as f64 > tuning::TREE_DEGREE * instance.price.len() as f64;
    let patience = if hubs.nodes.is_empty() && instance.is_thin() && has_cycles { tuning::THIN_PATIENCE } else { 1.0 };
    let mut progress =
        Progress { pass: patience * instance.pass() as f64, imbalance: left(&instance.surplus), reviewed: 0.0 };
    let (mut search, first_work) = (PathSearch::new(instance, arcs, hubs.main()), monitor.stats.work);
    let ending = loop {
        let fronts = sides.each_mut().map(|side| side.front(&search.tree.instance.surplus));
        let turn = match fronts {
            [None, None] => break Ending::Finished,
            [Some(surplus), Some(deficit)] => next_side(&sides, [surplus, deficit].map(|node| arcs.of(node).len())),
            [surplus, _] => usize::from(surplus.is_none()),
        };
        let is_promising = progress.goes_on(monitor.stats.work - first_work, || left(&search.tree.instance.surplus));
        if !monitor.has_budget() || !(is_promising || monitor.is_asked()) {
            break Ending::OverBudget;
        }
        let (side, before) = (&mut sides[turn], monitor.stats.work);
        search.relieve(side.waiting[0] as usize, monitor)?;
        side.waiting.rotate_left(1);
        side.spent += monitor.stats.work - before;
        side.recent += ((monitor.stats.work - before) as f64 - side.recent) / tuning::RECENT_SEARCHES;
    };

    search.finish();
    Ok(ending)
}

fn imbalance<F: Amount>(surplus: &[F], counts: impl Fn(usize) -> bool) -> f64 {
    (0..surplus.len()).filter(|&node| counts(node)).map(|node| surplus[node].real().abs()).sum()
}

/// The cheaper side goes on. The other keeps a share of the work, as its searches may have become cheaper.
fn next_side(sides: &[Side; 2], degrees: [usize; 2]) -> usize {
    let costs = [0, 1].map(|side| sides[side].recent + (tuning::ARC_WORK * degrees[side]) as f64);
    let cheaper = usize::from(costs[1] < costs[0]);
    let dearer_work = sides[1 - cheaper].spent as f64 + costs[1 - cheaper];
    if dearer_work * (tuning::SMALL_SHARE as f64) < sides[cheaper].spent as f64 { 1 - cheaper } else { cheaper }
}

/// In the given order each search would find its neighbourhood used up by the last, so the nodes are mixed. Lesser hubs
/// come last: others' paths usually balance them before their own long lists need a scan.
fn sides<F: Amount, P: Integer>(instance: &Instance<'_, F, P>, hubs: &Hubs) -> [Side; 2] {
    [F::one(), -F::one()].map(|sign| {
        let is_member = |&node: &u32| instance.surplus[node as usize].signum() == sign;
        let ordinary = (0..instance.price.len() as u32).filter(|&node| !hubs.contains(node as usize));
        let mut nodes: Vec<u32> = ordinary.filter(is_member).collect();
        sample::shuffle(&mut nodes);
        nodes.extend(hubs.nodes.iter().skip(1).copied().filter(is_member));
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
