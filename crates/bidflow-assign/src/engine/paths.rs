//! Shortest augmenting paths over the shortlists, under exact complementary slackness.

use bidflow_price::NONE;
use bidflow_price::heap::MinHeap;
use bidflow_price::width::Scalar;

use super::market::{Side, split};
use super::{Abort, Run};

pub(crate) const PATHS: &str = "augmenting-paths";

/// How far a search reads a line.
#[derive(Clone, Copy, Debug)]
enum Reach {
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
pub(super) struct Labels<P> {
    distance: Vec<P>,
    label: Vec<Label<P>>,
    touched: Vec<u32>,
    scanned: Vec<(u32, P)>,
    heap: MinHeap<P>,
    /// Lines, by the distance at which partners beyond their shortlists could matter.
    deferred: MinHeap<P, (u32, Reach)>,
    end: End,
    /// The length of the best path so far.
    length: P,
}

impl<P: Scalar> Labels<P> {
    fn open(&mut self, partners: usize) {
        bidflow_graph::memory::refill(&mut self.distance, partners, P::INFINITY);
        self.label.resize(partners, Label { cost: P::zero(), from: NONE });
        self.touched.clear();
    }

    fn begin(&mut self) {
        self.touched.drain(..).for_each(|partner| self.distance[partner as usize] = P::INFINITY);
        self.scanned.clear();
        self.heap.clear();
        self.deferred.clear();
        (self.end, self.length) = (End::Nowhere, P::INFINITY);
    }

    /// Offers the pairs of a line that lies at distance `base`, when the search has reached `radius`. An unmatched
    /// partner ends a path without passing through the heap, so it wins every tie.
    #[inline]
    fn relax(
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
                    us.lists.prefetch(them.mate[partner as usize] as usize);
                    self.heap.push(distance, partner);
                }
            }
        }
    }

    /// Schedules a look beyond a line's shortlist for when the search reaches its bound.
    #[inline]
    fn defer(&mut self, line: usize, base: P, radius: P, us: &Side<P>, reach: Reach) {
        let bound = us.lists.bounds[line];
        let due = (bound + us.price[line] + base).greater(radius);
        if !bound.is_unlimited() && due < self.length {
            self.deferred.push(due, (line as u32, reach));
        }
    }

    /// The next line to read and the search's radius, unless the best path is known. Ties put off the costly reads.
    #[inline]
    fn next(&mut self, them: &Side<P>) -> Option<(P, Reach, usize)> {
        loop {
            let nearest = self.heap.peek().map_or(self.length, |top| top.0.lesser(self.length));
            if self.deferred.peek().is_some_and(|top| top.0 < nearest) {
                return self.deferred.pop().map(|(due, (line, reach))| (due, reach, line as usize));
            }
            let (distance, partner) = self.heap.pop().filter(|top| top.0 < self.length)?;
            if distance == self.distance[partner as usize] {
                self.scanned.push((partner, distance));
                return Some((distance, Reach::Shortlist, them.mate[partner as usize] as usize));
            }
        }
    }

    #[inline]
    fn offer_floor(&mut self, line: usize, base: P, us: &Side<P>) {
        if let Some(&floor) = us.floor.get(line) {
            let distance = (us.price[line] - floor + base).greater(base);
            if distance < self.length {
                (self.end, self.length) = (End::AtFloor(line as u32), distance);
            }
        }
    }

    /// Updates the prices and the matching along the path that was found. Returns false if there is none.
    #[inline]
    fn apply(&self, start: usize, us: &mut Side<P>, them: &mut Side<P>) -> bool {
        let mut partner = match self.end {
            End::Nowhere => return false,
            End::AtPartner(partner) => partner,
            End::AtFloor(line) => us.mate[line as usize],
        };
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

impl<P: Scalar> Run<'_, P> {
    /// Settles every line of both sides. The prices must be feasible, and the matched pairs tight.
    pub(crate) fn augment_all(&mut self, first: usize) -> Result<(), Abort> {
        for side in [first, 1 - first] {
            self.market.lift_floor(side);
            let mut opened = false;
            for line in 0..self.market.sides[side].count {
                if self.market.sides[side].is_unsettled(line) {
                    if !std::mem::replace(&mut opened, true) {
                        self.activate(side);
                        self.market.labels.open(self.market.sides[1 - side].count);
                    }
                    self.augment(side, line)?;
                }
            }
        }

        Ok(())
    }

    /// Augments for as long as that looks cheaper than an auction. Returns a first ε if it gives up.
    pub(super) fn try_short_paths(&mut self, side: usize) -> Result<Option<f64>, Abort> {
        let count = self.market.sides[side].count;
        let step = self.typical_step(side);
        let mut left = 0;
        for line in 0..count {
            let offer = self.tick(side, |run| run.reprice(side, line))?;
            let (us, them) = split(&mut self.market.sides, side);
            let worthwhile = offer.value < us.reserve(line);
            if worthwhile && them.mate[offer.partner as usize] == NONE {
                us.take(line, them, offer.partner as usize, offer.cost);
            } else {
                left += usize::from(us.is_unsettled(line));
            }
        }
        // Spare partners keep paths short to the end, and make an auction dearer, as both sides must bid.
        let spare = !self.market.sides[1 - side].floor.is_empty();
        let budget = count as f64 * if spare { 100.0 } else { 2.0 };
        let scan_work = self.source.line_length(side) as f64 / 256.0;
        let (mut spent, mut recent_work, mut recent_length) = (0.0, 0.0, 0.0);
        self.market.labels.open(self.market.sides[1 - side].count);
        for line in 0..count {
            if !self.market.sides[side].is_unsettled(line) {
                continue;
            }
            let scans = self.monitor.stats.scans;
            self.augment(side, line)?;
            let work = self.market.labels.scanned.len() as f64 + (self.monitor.stats.scans - scans) as f64 * scan_work;
            left -= 1;
            spent += work;
            recent_work += (work - recent_work) / 16.0;
            recent_length = (self.market.labels.length.real() - recent_length) / 16.0 + recent_length;
            let finishing = left as f64 * recent_work < spent / 2.0 && spent < 4.0 * budget;
            if spent + left as f64 * recent_work > budget && left > 0 && !finishing {
                return Ok(Some(step.max(recent_length.min(1024.0 * step))));
            }
        }
        Ok(None)
    }

    /// Finds the shortest way to match `start` or bring a line to its floor, and takes it.
    fn augment(&mut self, side: usize, start: usize) -> Result<(), Abort> {
        let length = self.source.line_length(side);
        let (labels, scratch) = (&mut self.market.labels, &mut self.market.scratch);
        let (us, them) = split(&mut self.market.sides, side);
        labels.begin();
        let mut next = Some((P::zero(), Reach::Shortlist, start));
        while let Some((radius, reach, line)) = next {
            let base = if line == start { P::zero() } else { labels.distance[us.mate[line] as usize] };
            match reach {
                Reach::Shortlist => {
                    labels.offer_floor(line, base, us);
                    labels.relax(line, base, radius, us.lists.line(line), us, them);
                    labels.defer(line, base, radius, us, Reach::Rescan);
                }
                Reach::Rescan => {
                    us.lists.rescan(self.source, side, line, &them.price, scratch);
                    labels.relax(line, base, radius, us.lists.line(line), us, them);
                    labels.defer(line, base, radius, us, Reach::Everything);
                    self.monitor.stats.scans += 1;
                }
                Reach::Everything => {
                    self.source.entries(side, line, scratch);
                    labels.relax(line, base, radius, scratch.entries.iter().copied(), us, them);
                    // Reading every entry takes several times as long as a vector scan.
                    self.monitor.stats.scans += 4;
                }
            }
            self.monitor.tick(if matches!(reach, Reach::Shortlist) { 16 } else { length })?;
            next = labels.next(them);
        }
        self.monitor.stats.augmentations += 1;
        self.monitor.stats.price_rises += labels.scanned.len() as u64;
        if labels.apply(start, us, them) { Ok(()) } else { Err(self.shortage(side)) }
    }
}
