//! Prices, the order of nodes, and the tests for a saturated cut (Bertsekas, *Auction Algorithms for Network
//! Transport*, §4.2.4).
//!
//! A price is at most one more than that of any node that it can push to, and deficits have price zero. So a price is a
//! lower bound on the distance to a deficit, and a node that can reach none is taken out with the price `OUT`.

use std::collections::VecDeque;

use bidflow_graph::memory::filled;
use bidflow_internal::residual::ResidualArc;
use bidflow_internal::{Monitor, NONE};
use bidflow_price::Stop;
use num_traits::Signed;

use crate::Selection;
use crate::network::Network;
use crate::options::Options;
use crate::tuning::{self, NODE_OVERHEAD};

pub(crate) const OUT: u32 = u32::MAX - 1;
const NOT_WAITING: u32 = u32::MAX - 1;

#[derive(Clone, Copy)]
struct Level {
    count: u32,
    /// The first of the nodes with a surplus that wait at this price.
    waiting: u32,
    /// The latest entry of `arrivals` for this price.
    arrived: u32,
    /// Where this price's nodes start in `order`.
    first: u32,
}

pub(crate) struct Levels {
    pub(crate) price: Vec<u32>,
    /// The arc at which a node's search for a downhill arc goes on.
    pub(crate) cursor: Vec<u32>,
    selection: Selection,
    levels: Vec<Level>,
    next_waiting: Vec<u32>,
    queue: VecDeque<u32>,
    highest_waiting: usize,
    /// The price that the wave has reached and the lowest that waits for it, and the range of those behind it.
    wave: usize,
    lowest_waiting: usize,
    next_wave: Option<[usize; 2]>,
    /// The nodes by their price at the last global repricing.
    order: Vec<u32>,
    /// The end of the part of `order` that no gap has taken out.
    ordered: usize,
    /// `(node, earlier entry)` for each price rise since. Entries go stale instead of being unlinked.
    arrivals: Vec<(u32, u32)>,
    /// Arcs scanned in price rises since the last global repricing, and how many call for the next.
    work: usize,
    patience: usize,
}

impl Levels {
    pub(crate) fn new(nodes: usize, options: &Options) -> Self {
        Self {
            price: filled(nodes, OUT),
            cursor: filled(nodes, 0),
            selection: options.selection,
            levels: Vec::new(),
            next_waiting: filled(nodes, NOT_WAITING),
            queue: VecDeque::new(),
            highest_waiting: 0,
            wave: 0,
            lowest_waiting: 0,
            next_wave: None,
            order: Vec::new(),
            ordered: 0,
            arrivals: Vec::new(),
            work: 0,
            patience: 0,
        }
    }

    #[inline]
    pub(crate) fn is_due(&self) -> bool {
        self.work >= self.patience
    }

    /// Sets each price to the distance to a deficit, breadth first.
    pub(crate) fn reprice<N: Network>(&mut self, residual: &N, monitor: &mut Monitor) -> Result<(), Stop> {
        let mut order = std::mem::take(&mut self.order);
        self.price.fill(OUT);
        self.next_waiting.fill(NOT_WAITING);
        order.clear();
        order.extend((0..self.price.len() as u32).filter(|&node| residual.surplus()[node as usize].is_negative()));
        order.iter().for_each(|&node| self.price[node as usize] = 0);
        self.levels.clear();
        self.arrivals.clear();
        self.queue.clear();
        (self.highest_waiting, self.wave, self.lowest_waiting, self.next_wave) = (0, 0, 0, None);
        let (mut next, mut end, mut arcs) = (0, order.len(), 0);
        order.resize(self.price.len() + 1, 0);
        while next < end {
            let node = order[next] as usize;
            if let Some(&ahead) = order.get(next + tuning::LOOK_AHEAD) {
                residual.prefetch_arcs(ahead as usize);
            }
            if let Some(&ahead) = order.get(next + 2 * tuning::LOOK_AHEAD) {
                residual.prefetch_places(ahead as usize);
            }
            let price = self.price[node];
            if price as usize == self.levels.len() {
                self.levels.push(Level { count: 0, waiting: NONE, arrived: NONE, first: next as u32 });
            }
            self.levels[price as usize].count += 1;
            self.cursor[node] = residual.places(node).start as u32;
            if residual.surplus()[node].is_positive() {
                self.wake(node);
            }
            for arc in residual.arcs(node) {
                // No branch: whether a neighbour is new cannot be predicted.
                let known = &mut self.price[arc.head as usize];
                let new = (arc.back().is_positive()) & (*known == OUT);
                *known = std::hint::select_unpredictable(new, price + 1, *known);
                order[end] = arc.head;
                end += usize::from(new);
            }
            arcs += residual.places(node).len();
            next += 1;
            monitor.tick(tuning::STEP_WORK)?;
        }
        (self.work, self.patience) = (0, tuning::work_between_repricings(arcs, end, self.price.len()));
        monitor.stats.scans += end as u64;
        (self.ordered, self.order) = (end, order);
        Ok(())
    }

    /// Puts a node with a surplus in line, unless it is there.
    #[inline]
    pub(crate) fn wake(&mut self, node: usize) {
        let price = self.price[node] as usize;
        if self.next_waiting[node] != NOT_WAITING || price == OUT as usize {
            return;
        }
        if self.selection == Selection::Queue {
            self.next_waiting[node] = NONE;
            self.queue.push_back(node as u32);
        } else {
            self.next_waiting[node] = std::mem::replace(&mut self.levels[price].waiting, node as u32);
            self.highest_waiting = self.highest_waiting.max(price);
            if price > self.wave {
                let [lowest, highest] = self.next_wave.unwrap_or([price; 2]);
                self.next_wave = Some([lowest.min(price), highest.max(price)]);
            } else {
                self.lowest_waiting = self.lowest_waiting.min(price);
            }
        }
    }

    /// The next node in line. It may have lost its surplus or been taken out while it waited.
    #[inline]
    pub(crate) fn select(&mut self) -> Option<usize> {
        let node = if self.selection == Selection::Queue {
            self.queue.pop_front()? as usize
        } else {
            if self.selection == Selection::Wave {
                return self.select_in_wave();
            }
            while self.levels.get(self.highest_waiting).is_none_or(|level| level.waiting == NONE) {
                self.highest_waiting = self.highest_waiting.checked_sub(1)?;
            }
            let first = &mut self.levels[self.highest_waiting].waiting;
            std::mem::replace(first, self.next_waiting[*first as usize]) as usize
        };
        self.next_waiting[node] = NOT_WAITING;
        Some(node)
    }

    /// Goes on downhill from the last node's price, and starts again from the highest once none waits below.
    #[inline]
    fn select_in_wave(&mut self) -> Option<usize> {
        while self.levels.get(self.wave).is_none_or(|level| level.waiting == NONE) {
            if self.wave > self.lowest_waiting {
                self.wave -= 1;
            } else if let Some([lowest, highest]) = self.next_wave.take() {
                (self.lowest_waiting, self.wave) = (lowest, highest);
            } else {
                return None;
            }
        }
        let first = &mut self.levels[self.wave].waiting;
        let node = std::mem::replace(first, self.next_waiting[*first as usize]) as usize;
        self.next_waiting[node] = NOT_WAITING;
        Some(node)
    }

    /// The node's least-priced neighbour with room, as `(price, arc)`.
    #[inline]
    pub(crate) fn best_arc<N: Network>(&self, residual: &N, node: usize) -> (u32, u32) {
        let mut best = u64::from(OUT) << 32;
        for (arc, place) in residual.arcs(node).zip(residual.places(node)) {
            let price = std::hint::select_unpredictable(arc.room().is_positive(), self.price[arc.head as usize], OUT);
            best = best.min(u64::from(price) << 32 | place as u64);
        }
        ((best >> 32) as u32, best as u32)
    }

    /// The first arc from the cursor on that has room and goes strictly downhill.
    #[inline]
    pub(crate) fn downhill_arc<N: Network>(&mut self, residual: &N, node: usize) -> Option<usize> {
        let (start, below) = (self.cursor[node] as usize, self.price[node].wrapping_sub(1));
        let is_downhill =
            |arc: ResidualArc<N::Amount>| arc.room().is_positive() & (self.price[arc.head as usize] == below);
        let place = start + residual.arcs_from(node, start).position(is_downhill)?;
        self.cursor[node] = place as u32;
        Some(place)
    }

    /// Sets a node's price to one above its best neighbour's. If that empties its level, no node above can reach a
    /// deficit, and all are taken out: the gap rule.
    #[inline]
    pub(crate) fn raise(&mut self, node: usize, neighbour: u32, degree: usize) {
        let old = self.price[node] as usize;
        self.work += degree + NODE_OVERHEAD;
        if neighbour as usize + 1 == old {
            return;
        }
        self.price[node] = OUT;
        self.levels[old].count -= 1;
        if self.levels[old].count == 0 {
            self.close_above(old);
        } else if neighbour != OUT {
            let new = neighbour as usize + 1;
            if new == self.levels.len() {
                self.levels.push(Level { count: 0, waiting: NONE, arrived: NONE, first: NONE });
            }
            let level = &mut self.levels[new];
            level.count += 1;
            self.arrivals.push((node as u32, std::mem::replace(&mut level.arrived, self.arrivals.len() as u32)));
            self.price[node] = new as u32;
        }
    }

    #[cold]
    fn close_above(&mut self, gap: usize) {
        let mut end = self.ordered;
        for level in self.levels.drain(gap + 1..).rev() {
            let start = end.min(level.first as usize);
            let arrivals = std::iter::successors(self.arrivals.get(level.arrived as usize), |entry| {
                self.arrivals.get(entry.1 as usize)
            });
            for node in self.order[start..end].iter().copied().chain(arrivals.map(|entry| entry.0)) {
                self.price[node as usize] = OUT;
            }
            end = start;
        }
        self.ordered = end;
    }
}
