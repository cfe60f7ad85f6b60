//! The auction for maximum flow (Bertsekas, *Auction Algorithms for Network Transport*, §4.2).

use bidflow_internal::{Monitor, NONE};
use bidflow_price::Stop;

use crate::levels::{Levels, OUT};
use crate::residual::{Amount, Residual};
use crate::tuning::{self, LONGEST_PATH};
use crate::{Candidates, Selection};

/// A path construction algorithm: what a node remembers of its arcs between scans.
trait Memory {
    /// A remembered arc that may extend the path.
    fn recall<F: Amount>(&mut self, residual: &Residual<F>, levels: &mut Levels, node: usize) -> Option<usize>;

    /// Notes the result of a scan, after which the node's price is one above that of the head of arc `best`.
    fn note<F: Amount>(&mut self, _: &Residual<F>, levels: &mut Levels, node: usize, best: u32) {
        levels.cursor[node] = best;
    }

    fn forget(&mut self) {}
}

struct Strict;

impl Memory for Strict {
    #[inline]
    fn recall<F: Amount>(&mut self, residual: &Residual<F>, levels: &mut Levels, node: usize) -> Option<usize> {
        levels.downhill_arc(residual, node)
    }
}

#[inline]
fn is_not_uphill<F: Amount>(residual: &Residual<F>, levels: &Levels, node: usize, place: usize) -> bool {
    residual.arcs[place].room > F::zero() && levels.price[residual.arcs[place].head as usize] <= levels.price[node]
}

/// The arcs of the node's last scan that went strictly downhill.
fn best_arcs<'a, F: Amount>(
    residual: &'a Residual<F>,
    levels: &'a Levels,
    node: usize,
) -> impl Iterator<Item = bool> + 'a {
    residual
        .of(node)
        .iter()
        .map(move |arc| arc.room > F::zero() && levels.price[arc.head as usize] < levels.price[node])
}

/// Whether each arc is in its tail's candidate set.
struct Sets(Vec<bool>);

impl Memory for Sets {
    fn recall<F: Amount>(&mut self, residual: &Residual<F>, levels: &mut Levels, node: usize) -> Option<usize> {
        let mut places = levels.cursor[node] as usize..residual.range(node).end;
        places
            .find(|&place| self.0[place] && is_not_uphill(residual, levels, node, place))
            .inspect(|&place| levels.cursor[node] = place as u32)
    }

    fn note<F: Amount>(&mut self, residual: &Residual<F>, levels: &mut Levels, node: usize, best: u32) {
        self.0[residual.range(node)]
            .iter_mut()
            .zip(best_arcs(residual, levels, node))
            .for_each(|(member, is_best)| *member = is_best);
        levels.cursor[node] = best;
    }

    fn forget(&mut self) {
        self.0.fill(false);
    }
}

/// Each node's best arc, and the second best if it was as good.
struct Pairs(Vec<[u32; 2]>);

impl Memory for Pairs {
    fn recall<F: Amount>(&mut self, residual: &Residual<F>, levels: &mut Levels, node: usize) -> Option<usize> {
        let pair = &mut self.0[node];
        while pair[0] != NONE && !is_not_uphill(residual, levels, node, pair[0] as usize) {
            *pair = [pair[1], NONE];
        }
        (pair[0] != NONE).then_some(pair[0] as usize)
    }

    fn note<F: Amount>(&mut self, residual: &Residual<F>, levels: &mut Levels, node: usize, best: u32) {
        let mut ties = residual.range(node).zip(best_arcs(residual, levels, node));
        self.0[node] =
            [best, ties.find(|&(place, is_best)| is_best && place != best as usize).map_or(NONE, |tie| tie.0 as u32)];
    }

    fn forget(&mut self) {
        self.0.fill([NONE; 2]);
    }
}

/// Routes as much surplus to the deficits as can reach them. Returns for each node whether it is on their side of a
/// saturated cut: no arc with room leads from a node that is out to one that is not.
pub(crate) fn route<F: Amount>(
    residual: &mut Residual<F>,
    candidates: Candidates,
    selection: Selection,
    monitor: &mut Monitor,
) -> Result<Vec<bool>, Stop> {
    let (nodes, arcs) = (residual.surplus.len(), residual.arcs.len());
    let mut auction = Auction { residual, levels: Levels::new(nodes, selection), monitor };
    match candidates {
        Candidates::Strict => auction.run(Strict),
        Candidates::Set => auction.run(Sets(vec![false; arcs])),
        Candidates::Single => auction.run(Pairs(vec![[NONE; 2]; nodes])),
    }?;
    Ok(auction.levels.price.iter().map(|&price| price != OUT).collect())
}

struct Auction<'a, F> {
    residual: &'a mut Residual<F>,
    levels: Levels,
    monitor: &'a mut Monitor,
}

impl<F: Amount> Auction<'_, F> {
    fn run(&mut self, mut memory: impl Memory) -> Result<(), Stop> {
        loop {
            if self.levels.is_due() {
                self.levels.reprice(self.residual, self.monitor)?;
                memory.forget();
            }
            let Some(start) = self.levels.select() else { return Ok(()) };
            if self.residual.surplus[start].is_positive() && self.levels.price[start] != OUT {
                self.iterate(start, &mut memory)?;
            }
        }
    }

    /// Grows a path from `start`, and augments along it.
    #[inline]
    fn iterate(&mut self, start: usize, memory: &mut impl Memory) -> Result<(), Stop> {
        // The tail and the place of each arc.
        let mut path = [(0u32, 0u32); LONGEST_PATH];
        let (mut length, mut tip) = (0, start);
        while length < LONGEST_PATH && !self.residual.surplus[tip].is_negative() {
            let arc = memory.recall(self.residual, &mut self.levels, tip).or_else(|| {
                let (neighbour, best) = self.levels.best_arc(self.residual, tip);
                self.levels.raise(tip, neighbour, self.residual.range(tip).len());
                self.monitor.stats.price_rises += 1;
                (self.levels.price[tip] != OUT).then(|| memory.note(self.residual, &mut self.levels, tip, best))?;
                // The path may go on only if its last arc does not lead uphill now.
                (length == 0 || self.levels.price[path[length - 1].0 as usize] > neighbour).then_some(best as usize)
            });
            self.monitor.tick(tuning::STEP_WORK)?;
            match arc {
                Some(place) => {
                    self.residual.prefetch_head(place);

                    path[length] = (tip as u32, place as u32);
                    (length, tip) = (length + 1, self.residual.arcs[place].head as usize);
                }
                None if self.levels.price[start] == OUT => return Ok(()),
                None => (length, tip) = (length - 1, path[length - 1].0 as usize),
            }
        }
        self.augment(&path[..length], tip);
        Ok(())
    }

    /// Greedy augmentation: each node passes on as much as it has and the arc takes.
    #[inline]
    fn augment(&mut self, path: &[(u32, u32)], tip: usize) {
        for &(tail, place) in path {
            self.residual.push(tail as usize, place as usize);
            if self.residual.surplus[tail as usize].is_positive() {
                self.levels.wake(tail as usize);
            }
        }
        if self.residual.surplus[tip].is_positive() {
            self.levels.wake(tip);
        }
        self.monitor.stats.pushes += path.len() as u64;
        self.monitor.stats.augmentations += 1;
    }
}
