//! A search for a shortest augmenting path in which each step is a vector pass over a whole line.
//!
//! It serves where shortlists do not: among broad ties, a list tells nothing about the partners outside it.

use bidflow_graph::memory::{refill, reserved};
use bidflow_internal::isa::Isa;
use bidflow_internal::sample::GOLDEN;
use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, NONE, probe};
use bidflow_price::Stop;

use super::labels::Labels;
use super::side::Side;
use crate::costs::{Access, Scratch, Source};
use crate::dense_labels::{LANES, relax, within};
use crate::tuning::{GATHERED, scan_work};

/// The lines of one side of a source, each as a slice.
#[derive(Debug, Default)]
struct Lines<P> {
    /// First the line that was read last, and then copies of lines that are slow to read.
    costs: Vec<P>,
    /// Where each line's copy is, counted in lines; zero if it has none.
    places: Vec<u32>,
    /// The most entries that `costs` may hold.
    room: usize,
}

impl<P: Scalar> Lines<P> {
    fn read(&mut self, source: &dyn Source<P>, side: usize, line: usize, scratch: &mut Scratch<P>) -> &[P] {
        let length = source.shape()[1 - side];
        let padded = length.next_multiple_of(LANES);
        if self.places[line] == 0 && self.costs.len() + GATHERED * padded <= self.room {
            let first = line / GATHERED * GATHERED;
            let (lines, start) = (first..self.places.len().min(first + GATHERED), self.costs.len());
            self.places[lines.clone()].iter_mut().zip(start / padded..).for_each(|(place, at)| *place = at as u32);
            self.costs.resize(start + lines.len() * padded, P::INFINITY);
            source.fill_many(side, lines, &mut self.costs[start..], padded, scratch);
        } else if self.places[line] == 0 {
            source.fill(side, line, &mut self.costs[..length], scratch);
        }
        &self.costs[self.places[line] as usize * padded..][..padded]
    }
}

#[derive(Debug, Default)]
pub(crate) struct DenseSearch<P> {
    /// The side that `lines` is open for.
    pub(crate) side: Option<usize>,
    lines: Lines<P>,
    /// The partners' prices, with infinity for those that this search has passed.
    open: Vec<P>,
    distance: Vec<P>,
    parent: Vec<u32>,
}

impl<P: Scalar> DenseSearch<P> {
    /// Prepares for searches by `side`, with up to `memory` bytes for copies of lines.
    pub(crate) fn open(&mut self, source: &dyn Source<P>, side: usize, memory: usize) {
        if self.side.replace(side) == Some(side) {
            return;
        }
        probe::mark("dense search");
        let padded = source.shape()[1 - side].next_multiple_of(LANES);
        let all = (source.shape()[side] + 1 + GATHERED).saturating_mul(padded);
        self.lines.room = if source.access(side) == Access::Gathered { all.min(memory / size_of::<P>()) } else { 0 };
        if self.lines.costs.capacity() < self.lines.room {
            self.lines.costs = reserved(self.lines.room);
        }
        for values in [&mut self.lines.costs, &mut self.open, &mut self.distance] {
            refill(values, padded, P::INFINITY);
        }
        refill(&mut self.parent, padded, NONE);
        refill(&mut self.lines.places, source.shape()[side], 0);
    }

    /// Leaves the shortest path from `start` in `labels`.
    pub(crate) fn find(
        &mut self,
        source: &dyn Source<P>,
        start: usize,
        [us, them]: [&Side<P>; 2],
        labels: &mut Labels<P>,
        scratch: &mut Scratch<P>,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let (side, isa) = (self.side.unwrap_or_default(), scratch.scanner.isa);
        self.open[..them.count].copy_from_slice(&them.price);
        self.distance.fill(P::INFINITY);
        labels.begin();
        let (mut line, mut radius) = (start, P::zero());
        loop {
            labels.offer_floor(line, radius, us);
            monitor.stats.scans += 1;
            monitor.tick(scan_work(them.count))?;
            let costs = self.lines.read(source, side, line, scratch);
            let least = relax(
                isa,
                costs,
                &self.open,
                us.price[line] + radius,
                line as u32,
                &mut self.distance,
                &mut self.parent,
            );
            radius = radius.greater(least);
            if radius >= labels.length {
                break;
            }
            let partner = nearest(isa, &self.distance, radius, &them.mate, line);
            if them.mate[partner] == NONE {
                labels.end_at(partner as u32, radius);
                break;
            }
            labels.scanned.push((partner as u32, radius));
            (self.open[partner], self.distance[partner]) = (P::INFINITY, P::INFINITY);
            line = them.mate[partner] as usize;
        }
        labels.trace(us, |partner| (self.parent[partner], source.cost(side, self.parent[partner] as usize, partner)));
        Ok(())
    }
}

/// A partner within `radius`, of which there is one. An unmatched one wins. `turn` varies the choice among the others,
/// or every search would pass the same lines first.
fn nearest<P: Scalar>(isa: Isa, distances: &[P], radius: P, mates: &[u32], turn: usize) -> usize {
    let strips = distances.as_chunks::<LANES>().0;
    let first = ((u64::from((turn as u32).wrapping_mul(GOLDEN)) * strips.len() as u64) >> 32) as usize;
    isa.run(
        #[inline(always)]
        || {
            let mut any = 0;
            for index in (first..strips.len()).chain(0..first) {
                let near = within(&strips[index], radius);
                if near == 0 {
                    continue;
                }
                let (mates, mut free) = (&mates[index * LANES..], 0u32);
                match mates.first_chunk::<LANES>() {
                    Some(mates) => (0..LANES).for_each(|lane| free |= u32::from(mates[lane] == NONE) << lane),
                    None => (0..mates.len()).for_each(|lane| free |= u32::from(mates[lane] == NONE) << lane),
                }
                if near & free != 0 {
                    return index * LANES + (near & free).trailing_zeros() as usize;
                }
                any = index * LANES + near.trailing_zeros() as usize;
            }
            any
        },
    )
}
