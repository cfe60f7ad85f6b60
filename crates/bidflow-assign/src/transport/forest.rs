//! Makes an optimal plan a forest, so that it has fewer pairs than there are lines.
//!
//! All pairs of such a plan are tight, so moving mass round a cycle of them costs nothing.

use bidflow_internal::{Monitor, NONE, probe};
use bidflow_price::Stop;

use super::state::Flow;

/// Each node's pair to its parent. The rows are the nodes before the columns.
struct Forest {
    ends: Vec<[u32; 2]>,
    amounts: Vec<i128>,
    up: Vec<u32>,
}

pub(super) fn cancel_cycles<P>(
    plan: &mut Vec<Flow<P>>,
    [rows, cols]: [usize; 2],
    monitor: &mut Monitor,
) -> Result<(), Stop> {
    // Up to two of the lines are extra ones, which the user does not see.
    if plan.len() + 2 < rows + cols {
        return Ok(());
    }
    let ends = plan.iter().map(|flow| [flow.ends[0], rows as u32 + flow.ends[1]]).collect();
    let mut forest =
        Forest { ends, amounts: plan.iter().map(|flow| flow.amount).collect(), up: vec![NONE; rows + cols] };
    forest.absorb_all(monitor)?;
    plan.iter_mut().zip(forest.amounts).for_each(|(flow, amount)| flow.amount = amount);
    plan.retain(|flow| flow.amount > 0);
    Ok(())
}

impl Forest {
    fn other(&self, pair: u32, node: u32) -> u32 {
        self.ends[pair as usize][0] ^ self.ends[pair as usize][1] ^ node
    }

    fn absorb_all(&mut self, monitor: &mut Monitor) -> Result<(), Stop> {
        probe::mark("cycles cancelled");
        let spanning = self.span(monitor)?;
        let (mut seen, mut paths) = (vec![(NONE, 0); self.up.len()], [Vec::new(), Vec::new()]);
        for pair in (0..self.ends.len() as u32).filter(|&pair| !spanning[pair as usize]) {
            self.climb(pair, &mut seen, &mut paths);
            self.absorb(pair, &paths);
            monitor.tick(paths[0].len() + paths[1].len())?;
        }
        Ok(())
    }

    /// Grows the trees breadth first, which keeps the cycles short. Returns which pairs they use.
    fn span(&mut self, monitor: &mut Monitor) -> Result<Vec<bool>, Stop> {
        let touching = monitor.group(self.up.len(), self.ends.len(), |pairs| {
            pairs.flat_map(|pair| self.ends[pair].map(|end| (end, pair as u32)))
        })?;
        let (mut used, mut reached, mut queue) =
            (vec![false; self.ends.len()], vec![false; self.up.len()], std::collections::VecDeque::new());
        for root in 0..self.up.len() {
            if !std::mem::replace(&mut reached[root], true) {
                queue.push_back(root as u32);
            }
            while let Some(node) = queue.pop_front() {
                monitor.tick(touching.of(node as usize).len())?;
                for &pair in touching.of(node as usize) {
                    let child = self.other(pair, node);
                    if !std::mem::replace(&mut reached[child as usize], true) {
                        (self.up[child as usize], used[pair as usize]) = (pair, true);
                        queue.push_back(child);
                    }
                }
            }
        }
        Ok(used)
    }

    /// Lists the nodes from each end of `pair` up to where the two paths meet, or to their roots. `seen` has, for each node,
    /// the last pair whose climb passed it, and its place on that path.
    fn climb(&self, pair: u32, seen: &mut [(u32, usize)], paths: &mut [Vec<u32>; 2]) {
        paths.iter_mut().for_each(Vec::clear);
        let mut next = self.ends[pair as usize];
        while next != [NONE; 2] {
            for end in (0..2).filter(move |&end| next[end] != NONE) {
                let node = next[end];
                paths[end].push(node);
                let (last_pair, place) = std::mem::replace(&mut seen[node as usize], (pair, paths[end].len()));
                if last_pair == pair {
                    return paths[1 - end].truncate(place);
                }
                let up = self.up[node as usize];
                next[end] = if up == NONE { NONE } else { self.other(up, node) };
            }
        }
    }

    /// Takes `pair` into the forest, or empties it.
    fn absorb(&mut self, pair: u32, paths: &[Vec<u32>; 2]) {
        if paths[0].last() != paths[1].last() {
            return self.hang(&paths[0], pair);
        }
        // Along each path, every other pair loses what `pair` does.
        let steps = || (0..2).flat_map(|end| (0..paths[end].len() - 1).map(move |step| (end, step)));
        let pair_at = |forest: &Self, (end, step): (usize, usize)| forest.up[paths[end][step] as usize] as usize;
        let (mut amount, mut leaving) = (self.amounts[pair as usize], None);
        for place in steps().filter(|(_, step)| step % 2 == 1) {
            if self.amounts[pair_at(self, place)] < amount {
                (amount, leaving) = (self.amounts[pair_at(self, place)], Some(place));
            }
        }
        self.amounts[pair as usize] -= amount;
        for place in steps() {
            let changed = pair_at(self, place);
            self.amounts[changed] += if place.1 % 2 == 0 { amount } else { -amount };
        }
        if let Some((end, step)) = leaving {
            self.hang(&paths[end][..=step], pair);
        }
    }

    /// Cuts the last node of `stem` from its parent, and hangs the first by `pair`.
    fn hang(&mut self, stem: &[u32], mut pair: u32) {
        stem.iter().for_each(|&node| std::mem::swap(&mut self.up[node as usize], &mut pair));
    }
}
