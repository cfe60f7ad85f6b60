//! Path construction (Bertsekas, *Auction Algorithms for Network Transport*, §4.2.1 and §4.2.2), with the second best
//! candidate of §4.2.4.
//!
//! A path is extended to its tip's cheapest neighbour, and contracted where that would lead uphill. It need not be a shortest
//! one. Each price rises n times at most.

use bidflow_internal::probe;
use bidflow_price::Stop;

use super::state::{Part, State, Way};
use crate::Candidates;

/// Each arc of a path with its tail.
pub(super) type Path = Vec<(usize, Way)>;

/// What the nodes remember of their last scans.
pub(super) struct Memory {
    kind: Candidates,
    /// The paper's Cand(i). For `SecondBest`, the best way and the second best, of which only the first is a candidate.
    ways: Vec<Vec<Way>>,
    /// For `SecondBest`, no neighbour but the best has a lower price.
    bounds: Vec<usize>,
}

impl Memory {
    pub(super) fn new(kind: Candidates, nodes: usize) -> Self {
        Self { kind, ways: vec![Vec::new(); nodes], bounds: vec![0; nodes] }
    }

    /// Notes that `node` can now push to a neighbour at this price.
    pub(super) fn note_way(&mut self, node: usize, price: usize) {
        self.bounds[node] = self.bounds[node].min(price);
    }
}

impl State<'_> {
    /// A path from `start` to a goal; `None` once `start` is out.
    pub(super) fn construct_path(&mut self, start: usize, memory: &mut Memory) -> Result<Option<Path>, Stop> {
        let (mut path, mut tip) = (Path::new(), start);
        while self.parts[tip] != Part::Goal {
            let way = match self.downhill_candidate(tip, memory) {
                Some(way) => Some(way),
                None => {
                    let best = self.best_way(tip, memory)?;
                    self.raise(tip, best.map(|way| self.price[way.head]));
                    // Test (4.13): the path's last arc must not lead uphill now.
                    best.filter(|way| path.last().is_none_or(|&(before, _)| self.price[before] > self.price[way.head]))
                }
            };
            self.monitor.tick(1)?;
            if self.price[start] == self.out {
                return Ok(None);
            } else if let Some(way) = way {
                self.monitor.trace.extension(tip, way.head);
                path.push((std::mem::replace(&mut tip, way.head), way));
            } else if let Some((before, _)) = path.pop() {
                self.monitor.trace.contraction(std::mem::replace(&mut tip, before), Some(before));
            }
        }
        Ok(Some(path))
    }

    /// The downhill test (4.14). The first version has no candidates.
    fn downhill_candidate(&self, node: usize, memory: &Memory) -> Option<Way> {
        let count = if memory.kind == Candidates::SecondBest { 1 } else { usize::MAX };
        let mut candidates = memory.ways[node].iter().take(count).copied();
        candidates.find(|way| self.room[way.id] > 0 && self.price[way.head] <= self.price[node])
    }

    /// The way to the cheapest neighbour, by equation (4.11), with the new candidates of (4.15) and (4.16).
    fn best_way(&mut self, node: usize, memory: &mut Memory) -> Result<Option<Way>, Stop> {
        let (saved, bound) = (&mut memory.ways[node], &mut memory.bounds[node]);
        if memory.kind == Candidates::SecondBest
            && let Some(place) = saved.iter().position(|way| self.room[way.id] > 0 && self.price[way.head] <= *bound)
        {
            probe::mark("second-best bound");
            saved.drain(..place);
            return Ok(Some(saved[0]));
        }
        self.count_scan(node)?;
        let price = |way: &Way| self.price[way.head];
        let Some(best) = self.open_ways(node).min_by_key(price) else { return Ok(None) };
        let ties = self.open_ways(node).filter(|way| price(way) == price(&best));
        saved.clear();
        match memory.kind {
            Candidates::Strict => {}
            Candidates::Set => saved.extend(ties),
            Candidates::Single => saved.extend(ties.take(2)),
            Candidates::SecondBest => {
                let second = self.open_ways(node).filter(|way| way.id != best.id).min_by_key(price);
                saved.extend([best].into_iter().chain(second));
                *bound = second.as_ref().map_or(self.out, price);
            }
        }
        Ok(Some(best))
    }
}
