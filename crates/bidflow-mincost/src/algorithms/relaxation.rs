//! The relaxation method (Bertsekas and Tseng, *Relaxation Methods for Minimum Cost Ordinary and Generalized Network
//! Flow Problems*): dual ascent under exact complementary slackness.
//!
//! From a node with a surplus, a set grows along balanced arcs. As soon as its surplus exceeds the room on the balanced
//! arcs that leave it, raising its prices improves the dual, and they rise for as long as it does. If a deficit is met first,
//! flow is sent there. The deficits take turns with the surpluses, as the surpluses of the mirrored graph.
//!
//! Its bound grows with the costs and the amounts, so it is not polynomial.

use std::collections::VecDeque;

use bidflow_internal::heap::MinHeap;
use bidflow_internal::width::{Integer, Scalar};
use bidflow_internal::{Ending, Monitor, NONE, probe};
use bidflow_maxflow::routing::Amount;
use num_traits::{Signed, Zero};

use crate::state::instance::{Halt, Instance, rests};
use crate::state::residual::{Given, Residual, Widths};
use crate::{precision, tuning};

struct Ascent<'a, W: Widths> {
    graph: &'a mut Residual<W>,
    waiting: VecDeque<u32>,
    /// The labelled nodes in order; the first few are the set.
    labelled: Vec<u32>,
    inside: Vec<bool>,
    /// The arc by which each labelled node was reached.
    entered: Vec<u32>,
    /// The arcs with room that leave the set, as tail and place, by reduced cost.
    leaving: MinHeap<W::Price, (u32, u32)>,
}

/// Makes the flow optimal, from any prices.
pub(crate) fn run<F: Amount, P: Integer>(instance: &mut Instance<'_, F, P>, monitor: &mut Monitor) -> Result<(), Halt> {
    instance.price.set_scale(P::one());
    let mut graph = Residual::<(F, P, P)>::default();
    for arc in 0..instance.flow.len() {
        let reduced = instance.reduced(arc);
        if !rests(reduced, instance.flow[arc], instance.capacity[arc]) {
            instance.set_flow(arc, if reduced.is_negative() { instance.capacity[arc] } else { F::zero() });
        }
    }
    graph.members.extend((0..instance.flow.len() as u32).filter(|&arc| !instance.capacity[arc as usize].is_zero()));
    graph.rebuild(
        instance.graph.node_count(),
        |arc| instance.graph.ends(arc),
        |arc| Given { cost: instance.cost[arc], flow: instance.flow[arc], capacity: instance.capacity[arc] },
        monitor,
    )?;
    graph.price.copy_from_slice(&instance.price);
    graph.surplus.clone_from(&instance.surplus);
    let nodes = graph.price.len();
    let (inside, entered) = (vec![false; nodes], vec![NONE; nodes]);
    let (waiting, labelled, leaving) = Default::default();
    let mut ascent = Ascent { graph: &mut graph, waiting, labelled, inside, entered, leaving };
    let (pass, mut is_mirrored) = (instance.pass() as u64, false);
    while ascent.take_turn(pass, monitor)? == Ending::OverBudget {
        probe::mark("ascent changed sides");
        ascent.graph.mirror();
        is_mirrored = !is_mirrored;
    }
    if is_mirrored {
        graph.mirror();
    }
    graph.flows(|arc| instance.graph.ends(arc)).for_each(|(arc, flow)| instance.flow[arc] = flow);
    instance.price.copy_from_slice(&graph.price);
    instance.surplus = std::mem::take(&mut graph.surplus);
    monitor.end_phase(0.0);
    Ok(())
}

impl<W: Widths> Ascent<'_, W> {
    /// Iterates from the surpluses until none is left, or about this much work is done.
    fn take_turn(&mut self, work: u64, monitor: &mut Monitor) -> Result<Ending, Halt> {
        let (end, surplus) = (monitor.stats.work + work, &self.graph.surplus);
        self.waiting.clear();
        self.waiting.extend((0..surplus.len() as u32).filter(|&node| surplus[node as usize].is_positive()));
        while let Some(node) = self.waiting.pop_front() {
            if monitor.stats.work > end {
                return Ok(Ending::OverBudget);
            } else if self.graph.surplus[node as usize].is_positive() {
                self.iterate(node as usize, monitor)?;
                self.waiting.push_back(node);
            }
        }
        Ok(Ending::Finished)
    }

    fn iterate(&mut self, start: usize, monitor: &mut Monitor) -> Result<(), Halt> {
        self.labelled.push(start as u32);
        // The slope of the dual in the direction that raises the set's prices.
        let (mut slope, mut size) = (0i128, 0);
        loop {
            let node = *self.labelled.get(size).ok_or(Halt::Stuck)? as usize;
            size += 1;
            monitor.stats.scans += 1;
            monitor.tick(self.graph.range(node).len() + tuning::STEP_WORK)?;
            let deficit = self.take_in(node, &mut slope);
            if slope > 0 {
                self.ascend(size)?;
                monitor.stats.price_rises += size as u64;
                break;
            } else if let Some(deficit) = deficit {
                self.augment(start, deficit);
                monitor.stats.augmentations += 1;
                break;
            }
        }
        self.labelled
            .drain(..)
            .for_each(|node| (self.inside[node as usize], self.entered[node as usize]) = (false, NONE));
        Ok(())
    }

    /// Adds a node to the set and labels its neighbours. Returns one with a deficit, if any.
    fn take_in(&mut self, node: usize, slope: &mut i128) -> Option<usize> {
        let (graph, mut deficit) = (&*self.graph, None);
        self.inside[node] = true;
        *slope += graph.surplus[node].whole();
        for (arc, place) in graph.of(node).iter().zip(graph.range(node)) {
            let head = arc.head as usize;
            if W::Price::from(arc.cost) + graph.price[head] != graph.price[node] {
                continue;
            } else if self.inside[head] {
                *slope += graph.arcs[arc.mate as usize].room().whole();
            } else if !arc.room().is_zero() {
                *slope -= arc.room().whole();
                if self.entered[head] == NONE {
                    self.entered[head] = place as u32;
                    self.labelled.push(arc.head);
                    deficit = deficit.or(graph.surplus[head].is_negative().then_some(head));
                }
            }
        }
        deficit
    }

    fn push(&mut self, tail: usize, place: usize, amount: W::Flow) {
        let head = self.graph.head(place);
        let had_surplus = self.graph.surplus[head].is_positive();
        self.graph.push(tail, place, amount);
        if !had_surplus && self.graph.surplus[head].is_positive() {
            self.waiting.push_back(head as u32);
        }
    }

    /// The line search: the prices of the first `size` labelled nodes rise until the balanced arcs that leave them can take all
    /// their surplus. The arcs whose breakpoints are passed on the way are filled.
    fn ascend(&mut self, size: usize) -> Result<(), Halt> {
        let (graph, mut surplus) = (&*self.graph, 0);
        self.leaving.clear();
        for &node in &self.labelled[..size] {
            surplus += graph.surplus[node as usize].whole();
            for (arc, place) in graph.of(node as usize).iter().zip(graph.range(node as usize)) {
                if !arc.room().is_zero() && !self.inside[arc.head as usize] {
                    self.leaving.push(graph.level(arc) - graph.price[node as usize], (node, place as u32));
                }
            }
        }
        let mut passed = Vec::new();
        let rise = loop {
            let (reduced, (tail, place)) = self.leaving.pop().ok_or(Halt::Stuck)?;
            surplus -= graph.arcs[place as usize].room().whole();
            if surplus <= 0 {
                break reduced;
            }
            passed.push((reduced, tail as usize, place as usize));
        };
        for (_, tail, place) in passed.into_iter().filter(|arc| arc.0 < rise) {
            probe::mark("breakpoint passed");
            self.push(tail, place, self.graph.arcs[place].room);
        }
        self.graph.raise_set(&self.labelled[..size], rise);
        if self.graph.price[self.labelled[0] as usize].abs()
            > W::Price::from_whole(precision::price_limit::<W::Price>())
        {
            Err(Halt::TooNarrow)
        } else {
            Ok(())
        }
    }

    fn augment(&mut self, start: usize, deficit: usize) {
        let tail_of = |graph: &Residual<W>, place: u32| graph.head(graph.arcs[place as usize].mate as usize);
        let (mut amount, mut at) = (self.graph.surplus[start].min(-self.graph.surplus[deficit]), deficit);
        while at != start {
            amount = amount.min(self.graph.arcs[self.entered[at] as usize].room);
            at = tail_of(self.graph, self.entered[at]);
        }
        at = deficit;
        while at != start {
            let place = self.entered[at];
            at = tail_of(self.graph, place);
            self.graph.push(at, place as usize, amount);
        }
    }
}
