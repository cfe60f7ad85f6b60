//! The labels of a search for a shortest augmenting path.

use std::collections::VecDeque;

use bidflow_internal::NONE;
use bidflow_internal::heap::MinHeap;
use bidflow_internal::width::Scalar;

use super::side::Side;

/// How far a search reads a line.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Extent {
    Shortlist,
    Rescan,
    Everything,
}

#[derive(Clone, Copy, Debug)]
struct Label<P> {
    cost: P,
    from: u32,
}

/// How a path ends.
#[derive(Clone, Copy, Debug, Default)]
enum End {
    #[default]
    Nowhere,
    AtPartner(u32),
    /// This line falls to its floor and gives up its partner.
    AtFloor(u32),
}

/// Dijkstra's labels on the partners. Between searches every distance is infinite.
#[derive(Debug, Default)]
pub(crate) struct Labels<P> {
    pub(crate) distance: Vec<P>,
    label: Vec<Label<P>>,
    touched: Vec<u32>,
    pub(crate) scanned: Vec<(u32, P)>,
    heap: MinHeap<P>,
    /// Partners that lie at the radius itself. Among ties they are most, and need no heap.
    level: VecDeque<u32>,
    /// Lines, by the distance at which partners beyond their shortlists could matter.
    deferred: MinHeap<P, (u32, Extent)>,
    end: End,
    /// The length of the best path so far.
    pub(crate) length: P,
}

impl<P: Scalar> Labels<P> {
    pub(crate) fn open(&mut self, partners: usize) {
        bidflow_graph::memory::refill(&mut self.distance, partners, P::INFINITY);
        self.label.resize(partners, Label { cost: P::zero(), from: NONE });
        self.touched.clear();
    }

    pub(crate) fn begin(&mut self) {
        self.touched.drain(..).for_each(|partner| self.distance[partner as usize] = P::INFINITY);
        self.scanned.clear();
        self.heap.clear();
        self.level.clear();
        self.deferred.clear();
        (self.end, self.length) = (End::Nowhere, P::INFINITY);
    }

    /// Offers the pairs of a line that lies at distance `base`, when the search has reached `radius`. An unmatched
    /// partner ends a path without passing through the heap, so it wins every tie.
    #[inline]
    pub(crate) fn relax(
        &mut self,
        line: usize,
        base: P,
        radius: P,
        pairs: impl Iterator<Item = (u32, P)>,
        us: &Side<P>,
        them: &Side<P>,
    ) {
        let own = us.price[line];
        for (partner, cost) in pairs {
            let distance = (cost + them.price[partner as usize] + own + base).greater(radius);
            if distance < self.length && distance < self.distance[partner as usize] && !cost.is_unlimited() {
                self.distance[partner as usize] = distance;
                self.label[partner as usize] = Label { cost, from: line as u32 };
                self.touched.push(partner);
                if them.mate[partner as usize] == NONE {
                    (self.end, self.length) = (End::AtPartner(partner), distance);
                } else {
                    us.lists.prefetch_start(them.mate[partner as usize] as usize);
                    if distance == radius { self.level.push_back(partner) } else { self.heap.push(distance, partner) }
                }
            }
        }
    }

    /// Schedules a look beyond a line's shortlist for when the search reaches its bound.
    #[inline(always)]
    pub(crate) fn defer(&mut self, line: usize, base: P, radius: P, us: &Side<P>, extent: Extent) {
        let bound = us.lists.bound(line);
        let due = (bound + us.price[line] + base).greater(radius);
        if !bound.is_unlimited() && due < self.length {
            self.deferred.push(due, (line as u32, extent));
        }
    }

    /// The next line to read and the search's radius, unless the best path is known. Ties put off the costly reads.
    #[inline(always)]
    pub(crate) fn next(&mut self, us: &Side<P>, them: &Side<P>) -> Option<(P, Extent, usize)> {
        if let Some(partner) = self.level.pop_front() {
            let distance = self.distance[partner as usize];
            if distance >= self.length {
                return None;
            }
            self.scanned.push((partner, distance));
            return Some((distance, Extent::Shortlist, them.mate[partner as usize] as usize));
        }
        loop {
            let nearest = self.heap.peek().map_or(self.length, |top| top.0.lesser(self.length));
            if self.deferred.peek().is_some_and(|top| top.0 < nearest) {
                return self.deferred.pop().map(|(due, (line, extent))| (due, extent, line as usize));
            }
            let (distance, partner) = self.heap.pop().filter(|top| top.0 < self.length)?;
            if distance == self.distance[partner as usize] {
                self.scanned.push((partner, distance));
                if let Some((_, next)) = self.heap.peek().filter(|_| us.lists.is_whole()) {
                    us.lists.prefetch(them.mate[next as usize] as usize);
                }
                return Some((distance, Extent::Shortlist, them.mate[partner as usize] as usize));
            }
        }
    }

    #[inline(always)]
    pub(crate) fn offer_floor(&mut self, line: usize, base: P, us: &Side<P>) {
        if let Some(&floor) = us.floor.get(line) {
            let distance = (us.price[line] - floor + base).greater(base);
            if distance < self.length {
                (self.end, self.length) = (End::AtFloor(line as u32), distance);
            }
        }
    }

    pub(crate) fn end_at(&mut self, partner: u32, length: P) {
        (self.end, self.length) = (End::AtPartner(partner), length);
    }

    /// Labels the path that another search has found. `parent` gives the line before a partner, and their cost.
    pub(crate) fn trace(&mut self, us: &Side<P>, parent: impl Fn(usize) -> (u32, P)) {
        let mut partner = self.last_partner(us).unwrap_or(NONE);
        while partner != NONE {
            let (from, cost) = parent(partner as usize);
            self.label[partner as usize] = Label { cost, from };
            partner = us.mate[from as usize];
        }
    }

    /// `None` if there is no path, and `NONE` if its first line stays unmatched.
    fn last_partner(&self, us: &Side<P>) -> Option<u32> {
        match self.end {
            End::Nowhere => None,
            End::AtPartner(partner) => Some(partner),
            End::AtFloor(line) => Some(us.mate[line as usize]),
        }
    }

    /// Updates the prices and the matching along the path that was found. Returns false if there is none.
    #[inline]
    pub(crate) fn apply(&self, start: usize, us: &mut Side<P>, them: &mut Side<P>) -> bool {
        let Some(mut partner) = self.last_partner(us) else { return false };
        for &(scanned, distance) in &self.scanned {
            let (scanned, line) = (scanned as usize, them.mate[scanned as usize] as usize);
            them.price[scanned] += self.length - distance;
            us.price[line] = -(us.paid[line] + them.price[scanned]);
        }
        if let End::AtFloor(line) = self.end {
            (us.mate[line as usize], us.price[line as usize]) = (NONE, us.floor[line as usize]);
        }
        while partner != NONE {
            let Label { cost, from } = self.label[partner as usize];
            let given_up = us.mate[from as usize];
            us.take(from as usize, them, partner as usize, cost);
            debug_assert!(given_up != NONE || from as usize == start);
            partner = given_up;
        }
        true
    }
}
