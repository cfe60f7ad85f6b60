//! The auction/sequential shortest path algorithm with its accelerations (Bertsekas, *An Auction/Sequential Shortest
//! Path Algorithm for the Minimum Cost Network Flow Problem*, §2 and §3).
//!
//! A path from a surplus is extended over admissible arcs, and contracted with a price rise where there is none, until
//! it meets a deficit. A phase takes O(n) price rises a node.

use bidflow_internal::{NONE, probe};
use num_traits::{Signed, Zero};

use super::bidding::Bidding;
use crate::state::instance::Halt;
use crate::state::residual::{Widths, infinity};
use crate::tuning;

/// What a node remembers of its last scan.
#[derive(Clone, Copy)]
struct Saved<P> {
    best: u32,
    second: u32,
    /// No arc but `best` has a lower level.
    bound: P,
}

struct Path<P> {
    /// The tail and the place of each arc.
    arcs: Vec<(u32, u32)>,
    on_path: Vec<bool>,
    tip: usize,
    saved: Vec<Saved<P>>,
}

impl<P> Path<P> {
    /// Keeps the first `length` arcs.
    fn cut(&mut self, length: usize) {
        while self.arcs.len() > length {
            self.on_path[self.tip] = false;
            self.tip = self.arcs.pop().map_or(self.tip, |arc| arc.0 as usize);
        }
    }

    fn contract(&mut self) {
        self.cut(self.arcs.len().saturating_sub(1));
    }
}

impl<W: Widths> Bidding<'_, W> {
    /// The algorithm of §2, without accelerations: a path goes on only by an arc that is a full ε downhill. Such arcs form no cycle.
    pub(super) fn follow_basic_paths(&mut self) -> Result<(), Halt> {
        probe::mark("basic paths");
        let mut path: Vec<(usize, usize)> = Vec::new();
        while let Some(start) = self.select() {
            while self.graph.surplus[start].is_positive() && self.patience > 0 {
                let tip = path.last().map_or(start, |&(_, place)| self.graph.head(place));
                if self.graph.surplus[tip].is_negative() {
                    let ends = self.graph.surplus[start].min(-self.graph.surplus[tip]);
                    let amount = path.iter().fold(ends, |most, &(_, place)| most.min(self.graph.arcs[place].room));
                    self.monitor.stats.pushes += path.len() as u64;
                    self.monitor.stats.augmentations += 1;
                    path.drain(..).for_each(|(tail, place)| _ = self.graph.push(tail, place, amount));
                    continue;
                }
                let (level, best) = self.graph.best_arc(tip);
                if self.graph.risen(tip, level) > self.graph.price[tip] {
                    self.graph.set_price(tip, self.graph.risen(tip, level));
                    self.count_rise(tip)?;
                    path.pop();
                } else {
                    self.monitor.stats.scans += 1;
                    self.monitor.tick(self.graph.range(tip).len())?;
                    path.push((tip, best as usize));
                }
            }
            path.clear();
        }
        Ok(())
    }

    /// A path is augmented as it stands once its search has been long.
    pub(super) fn follow_paths(&mut self) -> Result<(), Halt> {
        let nodes = self.graph.price.len();
        let unknown = Saved { best: NONE, second: NONE, bound: -infinity::<W>() };
        let mut path = Path { arcs: Vec::new(), on_path: vec![false; nodes], tip: 0, saved: vec![unknown; nodes] };
        while let Some(start) = self.select() {
            (path.tip, path.on_path[start]) = (start, true);
            let mut due = self.monitor.stats.price_rises + tuning::LONGEST_SEARCH;
            while self.graph.surplus[start].is_positive() && self.patience > 0 {
                self.step(&mut path)?;
                if self.monitor.stats.price_rises > due && !path.arcs.is_empty() {
                    self.augment(&mut path);
                    due = self.monitor.stats.price_rises + tuning::LONGEST_SEARCH;
                }
            }
            path.cut(0);
            path.on_path[start] = false;
        }
        Ok(())
    }

    /// One extension or contraction, with the augmentation that may follow.
    fn step(&mut self, path: &mut Path<W::Price>) -> Result<(), Halt> {
        let (tip, saved) = (path.tip, &mut path.saved[path.tip]);
        // A repricing leaves downhill paths to the deficits, which a rise at each first visit would undo.
        if saved.bound == -infinity::<W>()
            && let Some(place) = self.graph.admissible(tip)
        {
            saved.best = place as u32;
        }
        let best = saved.best;
        self.monitor.tick(tuning::STEP_WORK)?;
        // An optimistic extension takes the saved arc as long as it does not lead uphill.
        let usable = self.graph.arcs.get(best as usize).filter(|arc| self.graph.level(arc) <= self.graph.price[tip]);
        match usable.map(|arc| arc.head as usize) {
            Some(head) if path.on_path[head] => {
                // A retreat: back along the path, until some price rises and so breaks the cycle.
                loop {
                    let rose = !self.rise(path)?.is_zero();
                    let at_start = path.arcs.is_empty();
                    path.contract();
                    if rose || at_start {
                        break;
                    }
                }
            }
            Some(head) => {
                path.arcs.push((tip as u32, best));
                (path.tip, path.on_path[head]) = (head, true);
                if self.graph.surplus[head].is_negative() {
                    self.augment(path);
                }
            }
            None => {
                let rise = self.rise(path)?;
                if !rise.is_zero() {
                    path.contract();
                    // A small rise far along the path is the sign of a price war: move the flow up to here.
                    if rise <= self.graph.epsilon + self.graph.epsilon && path.arcs.len() > tuning::LONGEST_PATH / 2 {
                        self.augment(path);
                    }
                }
            }
        }
        Ok(())
    }

    /// Raises the tip's price as far as ε-CS allows, from the saved arcs if they can tell. Returns the rise.
    fn rise(&mut self, path: &mut Path<W::Price>) -> Result<W::Price, Halt> {
        let (node, saved) = (path.tip, &mut path.saved[path.tip]);
        let level_of =
            |place: u32| self.graph.arcs.get(place as usize).map_or(infinity::<W>(), |arc| self.graph.level(arc));
        let (mut least, second) = (level_of(saved.best), level_of(saved.second));
        if second <= saved.bound && second < least {
            (least, saved.best, saved.second) = (second, saved.second, saved.best);
        }
        if least > saved.bound {
            (least, *saved) = (infinity::<W>(), Saved { best: NONE, second: NONE, bound: infinity::<W>() });
            for (arc, place) in self.graph.of(node).iter().zip(self.graph.range(node)) {
                let level = self.graph.level(arc);
                if level < least {
                    (least, *saved) = (level, Saved { best: place as u32, second: saved.best, bound: least });
                } else if level < saved.bound {
                    (saved.second, saved.bound) = (place as u32, level);
                }
            }
            self.count_rise(node)?;
        } else {
            // A rise without a scan is as much a sign of a price war, so it brings the repricing as much nearer.
            self.patience -= (self.graph.range(node).len() + tuning::NODE_OVERHEAD) as isize;
            self.monitor.stats.price_rises += 1;
        }
        let (old, new) = (self.graph.price[node], self.graph.risen(node, least));
        self.graph.set_price(node, new);
        Ok(new - old)
    }

    /// Pushes greedily along the path, and keeps the fragment before the first arc that is then full.
    fn augment(&mut self, path: &mut Path<W::Price>) {
        for &(tail, place) in &path.arcs {
            self.graph.push_most(tail as usize, place as usize);
            self.wake(tail as usize);
            let arc = &self.graph.arcs[place as usize];
            let saved = &mut path.saved[arc.head as usize];
            if saved.best != arc.mate {
                saved.bound = saved.bound.min(self.graph.level(&self.graph.arcs[arc.mate as usize]));
            }
        }
        self.wake(path.tip);
        self.monitor.stats.pushes += path.arcs.len() as u64;
        self.monitor.stats.augmentations += 1;
        let full = path.arcs.iter().position(|&(_, place)| self.graph.arcs[place as usize].room().is_zero());
        path.cut(full.unwrap_or(path.arcs.len() - usize::from(self.graph.surplus[path.tip].is_negative())));
    }
}
