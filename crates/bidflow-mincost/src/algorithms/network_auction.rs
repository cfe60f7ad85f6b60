//! The network auction algorithm (Bertsekas and Castañon, *A Generic Auction Algorithm for the Minimum Cost Network Flow
//! Problem*, §3).
//!
//! A node pushes to its neighbours as much as they can reject, and its price rises together with theirs. A phase takes
//! O(n) price rises a node. Nodes rise only if no admissible arc leaves them: a rise of less than ε could close a cycle of
//! admissible arcs, round which a small surplus would run until the arcs are full.

use num_traits::{Signed, Zero};

use super::bidding::Bidding;
use crate::NeighbourRise;
use crate::state::instance::Halt;
use crate::state::residual::Widths;

impl<W: Widths> Bidding<'_, W> {
    pub(super) fn auction_neighbourhoods(&mut self, form: NeighbourRise) -> Result<(), Halt> {
        let (mut set, mut inside) = (Vec::new(), vec![false; self.graph.price.len()]);
        while let Some(node) = self.select() {
            while self.graph.surplus[node].is_positive() && self.patience > 0 {
                set.push(node as u32);
                inside[node] = true;
                if self.push_to_neighbours(node, &mut set, &mut inside)? {
                    self.raise_together(&set, &inside)?;
                }
                inside[node] = false;
                if form == NeighbourRise::Together && set.len() > 1 {
                    self.raise_together(&set[1..], &inside)?;
                }
                for neighbour in set.drain(..).skip(1).map(|neighbour| neighbour as usize) {
                    inside[neighbour] = false;
                    if form == NeighbourRise::OneByOne && self.graph.admissible(neighbour).is_none() {
                        self.graph.raise(neighbour);
                        self.count_rise(neighbour)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Pushes to each neighbour up to its reject capacity. One that reaches it rejects, and joins the set. Returns
    /// whether no admissible arc leaves the set.
    fn push_to_neighbours(&mut self, node: usize, set: &mut Vec<u32>, inside: &mut [bool]) -> Result<bool, Halt> {
        for place in self.graph.cursor[node] as usize..self.graph.range(node).end {
            let (arc, head) = (self.graph.arcs[place], self.graph.head(place));
            if inside[head] || !self.graph.is_admissible(node, &arc) {
                continue;
            } else if self.graph.surplus[node].is_zero() {
                return Ok(false);
            }
            let most = self.graph.surplus[node].min(arc.room);
            let until_reject = self.until_reject(head, most)?;
            self.graph.push(node, place, until_reject.unwrap_or(most));
            self.monitor.stats.pushes += 1;
            if until_reject.is_some() {
                while let Some(onward) = self.graph.admissible(head) {
                    self.graph.push_most(head, onward);
                    self.wake(self.graph.head(onward));
                    self.monitor.stats.pushes += 1;
                }
                set.push(head as u32);
                inside[head] = true;
            }
            self.wake(head);
            if !inside[head] && !self.graph.arcs[place].room().is_zero() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// How much more a node needs to fill all its admissible arcs, if that is at most `most`.
    fn until_reject(&mut self, node: usize, most: W::Flow) -> Result<Option<W::Flow>, Halt> {
        let first = self.graph.admissible(node).unwrap_or(self.graph.range(node).end);
        let mut needed = -self.graph.surplus[node];
        for arc in &self.graph.arcs[first..self.graph.range(node).end] {
            self.monitor.tick(1)?;
            if needed > most {
                break;
            } else if self.graph.is_admissible(node, arc) {
                needed += arc.room;
            }
        }
        Ok((needed <= most).then_some(needed.max(Zero::zero())))
    }

    fn raise_together(&mut self, set: &[u32], inside: &[bool]) -> Result<(), Halt> {
        let least = self.graph.least_leaving(set, inside).unwrap_or_default();
        if least.is_negative() {
            return Ok(());
        }
        self.graph.raise_set(set, least + self.graph.epsilon);
        set.iter().rev().try_for_each(|&node| self.count_rise(node as usize))
    }
}
