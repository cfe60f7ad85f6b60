//! A residual graph of any kind and width with its minimum cut, which follows changes. Amounts are whole steps.

use bidflow_internal::residual::ResidualArc;
use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, probe};
use bidflow_price::{Outcome, Stop};

use crate::algorithms::local_trees::LocalTrees;
use crate::dispatch;
use crate::network::Network;
use crate::options::Options;
use crate::{Algorithm, tuning};

pub(crate) trait Cutter: Send {
    fn add_surplus(&mut self, node: usize, amount: i128);

    /// Changes an arc's capacity, which must stay zero or more.
    fn add_capacity(&mut self, tail: usize, place: usize, amount: i128);

    fn room(&self, tail: usize, place: usize) -> i128;

    /// Takes out the arcs that cross the cut, for good.
    fn sever(&mut self);

    /// Makes the cut a least one. After a stop, the next call goes on from the same flow.
    fn solve(&mut self, options: &Options, monitor: &mut Monitor) -> Result<(), Stop>;

    /// Whether the cut is known to be a least one.
    fn is_solved(&self) -> bool;

    fn source_side(&self) -> &[bool];

    /// The sum of the surpluses, which after a solve can reach no deficit.
    fn stranded(&self) -> i128;
}

/// No arc with room leaves the sources' side, and only `changed` nodes have a surplus or a deficit on the wrong side.
struct Cut<N> {
    residual: N,
    source_side: Vec<bool>,
    /// `None` until a first cut is found, and when too many have changed to list.
    changed: Option<Vec<u32>>,
    stranded: i128,
    trees: LocalTrees,
}

pub(crate) fn cutter<N: Network + 'static>(residual: N) -> Box<dyn Cutter> {
    let source_side = vec![false; residual.node_count()];
    Box::new(Cut { residual, source_side, changed: None, stranded: 0, trees: LocalTrees::default() })
}

impl<N: Network> Cut<N> {
    /// Returns whether the local search has ended within its budget.
    fn mend(&mut self, changed: &[u32], monitor: &mut Monitor) -> Result<bool, Stop> {
        let turn = monitor.begin_turn(tuning::mending_work(self.residual.arc_count()));
        let routed = self.trees.mend(&mut self.residual, &mut self.source_side, changed, monitor);
        let outcome =
            routed.map_or(Outcome::Stopped, |routed| routed.map_or(Outcome::OutOfBudget, |_| Outcome::Solved));
        monitor.end_turn(turn, "local-trees", outcome);
        Ok(routed?.inspect(|routed| self.stranded -= routed).is_some())
    }
}

impl<N: Network> Cutter for Cut<N> {
    fn add_surplus(&mut self, node: usize, amount: i128) {
        let surplus = &mut self.residual.surplus_mut()[node];
        let (old, new) = (surplus.whole(), surplus.whole() + amount);
        *surplus = Scalar::from_whole(new);
        self.stranded += new.max(0) - old.max(0);
        let is_misplaced = if self.source_side[node] { new < 0 } else { new > 0 };
        if is_misplaced && let Some(changed) = &mut self.changed {
            changed.push(node as u32);
            if changed.len() > self.source_side.len() {
                self.changed = None;
            }
        }
    }

    fn add_capacity(&mut self, tail: usize, place: usize, amount: i128) {
        let ResidualArc { head, room, back, .. } = self.residual.arc(tail, place);
        let (head, room) = (head as usize, room.whole() + amount);
        // An arc that is overfull gives the excess back, and one across the cut is filled.
        let sent = if self.source_side[tail] && !self.source_side[head] { room } else { room.min(0) };
        let back = back.whole() + sent;
        self.residual.set_rooms(tail, place, [room - sent, back].map(Scalar::from_whole));
        self.add_surplus(tail, -sent);
        self.add_surplus(head, sent);
    }

    fn room(&self, tail: usize, place: usize) -> i128 {
        self.residual.arc(tail, place).room().whole()
    }

    fn sever(&mut self) {
        for tail in (0..self.source_side.len()).filter(|&node| self.source_side[node]) {
            for place in self.residual.places(tail) {
                let arc = self.residual.arc(tail, place);
                if arc.back().whole() > 0 && !self.source_side[arc.head as usize] {
                    self.residual.set_rooms(tail, place, Default::default());
                }
            }
        }
        self.changed = None;
    }

    fn solve(&mut self, options: &Options, monitor: &mut Monitor) -> Result<(), Stop> {
        let is_local = |changed: &Vec<u32>| {
            options.algorithm == Algorithm::Auto
                && changed.len() <= self.source_side.len() / probe::switch(tuning::SMALL_SHARE, 1)
        };
        if let Some(changed) = self.changed.take().filter(is_local)
            && self.mend(&changed, monitor)?
        {
            monitor.runs(Algorithm::SearchTrees.name());
        } else {
            probe::mark("whole cut");
            self.source_side = dispatch::cut(&mut self.residual, options, monitor)?;
            self.source_side.iter_mut().for_each(|side| *side = !*side);
            self.stranded = self.residual.surplus().iter().map(|surplus| surplus.whole().max(0)).sum();
        }
        self.changed = Some(Vec::new());
        Ok(())
    }

    fn is_solved(&self) -> bool {
        self.changed.as_ref().is_some_and(Vec::is_empty)
    }

    fn source_side(&self) -> &[bool] {
        &self.source_side
    }

    fn stranded(&self) -> i128 {
        self.stranded
    }
}
