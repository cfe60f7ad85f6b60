//! The same with the paper's five variations (Bertsekas, *An Auction/Sequential Shortest Path Algorithm for the Minimum Cost
//! Network Flow Problem*, §3): the best and the second best arc are saved, so are fragments of the path, augmentations may
//! come early, and extensions are optimistic.

use bidflow_internal::probe;

use super::assp::Path;
use super::state::{Auction, Side};
use crate::state::instance::Halt;
use crate::tuning;

/// What a node remembers of its last scan. A *level* is the price, with its side's sign, at which an arc has no slack.
#[derive(Clone, Copy, Default)]
struct Saved {
    best: Option<usize>,
    second: Option<usize>,
    /// No arc but the best has a lower level, as long as prices have moved one way: in the same `turn`.
    bound: i128,
    turn: u64,
}

struct Memory {
    /// For each node, by side.
    saved: Vec<[Saved; 2]>,
    is_on_path: Vec<bool>,
    side: Side,
    turn: u64,
}

impl Auction<'_> {
    pub(super) fn follow_paths(&mut self) -> Result<(), Halt> {
        let nodes = self.graph.price.len();
        let mut memory = Memory {
            saved: vec![Default::default(); nodes],
            is_on_path: vec![false; nodes],
            side: Side::Surplus,
            turn: 1,
        };
        while let Some((side, start)) = self.select() {
            memory.turn += u64::from(std::mem::replace(&mut memory.side, side) != side);
            let mut path = Path::new(side, start);
            memory.is_on_path[start] = true;
            while side.excess(self.graph, start) > 0 {
                self.step(&mut path, &mut memory)?;
            }
            cut(&mut path, 0, &mut memory);
            memory.is_on_path[start] = false;
        }
        Ok(())
    }

    /// An extension is optimistic: it takes an arc with up to ε of slack, as in inequality (20).
    fn step(&mut self, path: &mut Path, memory: &mut Memory) -> Result<(), Halt> {
        let (side, tip, epsilon) = (path.side, path.tip, self.graph.epsilon);
        self.monitor.tick(tuning::STEP_WORK)?;
        let saved =
            memory.saved[tip][side as usize].best.and_then(|place| Some((side.slack(self.graph, tip, place)?, place)));
        let best = if saved.is_some_and(|arc| arc.0 <= epsilon) { saved } else { self.best_arc(tip, memory)? };
        match best {
            Some((slack, place)) if slack <= epsilon && memory.is_on_path[self.graph.head(place)] => {
                self.retreat(path, memory)?
            }
            Some((slack, place)) if slack <= epsilon => {
                self.extend(path, place);
                memory.is_on_path[path.tip] = true;
                if side.excess(self.graph, path.tip) < 0 {
                    self.augment_and_save(path, memory);
                }
            }
            _ => {
                memory.is_on_path[tip] = tip == path.start;
                self.contract(path, best.map(|arc| arc.0))?;
                // A small rise far along the path is the sign of a price war.
                if best.is_some_and(|arc| arc.0 <= 2 * epsilon) && path.arcs.len() > tuning::LONGEST_PATH / 2 {
                    probe::mark("early augmentation");
                    self.augment_and_save(path, memory);
                }
            }
        }
        Ok(())
    }

    /// Goes back along the path, until some price rises and so breaks the cycle that was about to close.
    fn retreat(&mut self, path: &mut Path, memory: &mut Memory) -> Result<(), Halt> {
        probe::mark("retreat");
        loop {
            let (tip, slack) = (path.tip, self.best_arc(path.tip, memory)?.map(|arc| arc.0));
            memory.is_on_path[tip] = tip == path.start;
            self.contract(path, slack)?;
            if slack != Some(0) || tip == path.start {
                return Ok(());
            }
        }
    }

    /// The least slack and its arc, from the saved arcs if tests (17) and (18) allow.
    fn best_arc(&mut self, node: usize, memory: &mut Memory) -> Result<Option<(i128, usize)>, Halt> {
        let (side, saved, graph) = (memory.side, &mut memory.saved[node][memory.side as usize], &*self.graph);
        let price = side.signed(graph.price[node]);
        let offer = |place: usize| Some((side.slack(graph, node, place)?, place));
        let known = [saved.best, saved.second].into_iter().flatten().filter_map(offer).min();
        if let Some((_, place)) = known.filter(|arc| saved.turn == memory.turn && price + arc.0 <= saved.bound) {
            if saved.best != Some(place) {
                (saved.best, saved.second) = (saved.second, saved.best);
            }
            return Ok(known);
        }
        let (mut best, mut second) = (None, None);
        for arc in graph.range(node).filter_map(offer) {
            if best.is_none_or(|best| arc < best) {
                (best, second) = (Some(arc), best);
            } else if second.is_none_or(|second| arc < second) {
                second = Some(arc);
            }
        }
        let bound = second.map_or(i128::MAX, |arc| price + arc.0);
        *saved = Saved { best: best.map(|arc| arc.1), second: second.map(|arc| arc.1), bound, turn: memory.turn };
        self.count_scan(node).map(|()| best)
    }

    /// Augments, allows for the arcs that this opens, and keeps the fragment before the first arc that is full.
    fn augment_and_save(&mut self, path: &mut Path, memory: &mut Memory) {
        self.augment(path);
        let (side, graph) = (path.side, &*self.graph);
        for &(_, place) in &path.arcs {
            let (head, back) = (graph.head(place), graph.arcs[place].mate as usize);
            let level = side.slack(graph, head, back).map_or(i128::MAX, |slack| side.signed(graph.price[head]) + slack);
            let bound = &mut memory.saved[head][side as usize].bound;
            *bound = level.min(*bound);
        }
        let full = path.arcs.iter().position(|&(_, place)| side.room(graph, place) == 0);
        cut(path, full.unwrap_or(path.arcs.len()), memory);
    }
}

/// Keeps the first `length` arcs.
fn cut(path: &mut Path, length: usize, memory: &mut Memory) {
    for (tail, _) in path.arcs.drain(length..).rev() {
        memory.is_on_path[std::mem::replace(&mut path.tip, tail)] = false;
    }
}
