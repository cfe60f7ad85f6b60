//! A maximum flow along the tight pairs, which are kept as a bit each.
//!
//! A round sorts the lines and partners into layers by a breadth-first search, and sends a blocking flow from layer to layer
//! (Dinic, *Algorithm for Solution of a Problem of Maximum Flow in a Network with Power Estimation*). It serves the deficits of
//! all layers, and reads each line's bits about twice.

use bidflow_internal::sample::GOLDEN;
use bidflow_internal::{Monitor, NONE, parallel, with_simd};
use bidflow_price::Stop;
use fearless_simd::prelude::*;
use fearless_simd::{Simd, u8x64};

use super::plan::Plan;
use super::prices::Prices;
use super::table::{BYTES_A_UNIT, ByteTable, STRIP};
use crate::transport::tuning::{HOP_WORK, VECTOR_ENTRIES};

#[derive(Default)]
pub(super) struct TightFlow {
    /// The words of a set of partners.
    words: usize,
    /// Each line's tight partners.
    tight: Vec<u64>,
    /// The partners of each layer that may still lead to a deficit.
    layers: Vec<u64>,
    /// Each line's layer, or `NONE` if it leads to no deficit.
    layer_of: Vec<u32>,
    /// How many words of each line have been found useless in this round, and each partner's first load that has not.
    passed: Vec<u32>,
    next_load: Vec<u32>,
    path: Vec<Hop>,
}

/// A pair on a path from a surplus, and the partner's load that it replaces, or `NONE` at a deficit.
#[derive(Clone, Copy)]
struct Hop {
    line: u32,
    partner: u32,
    replaced: u32,
}

impl TightFlow {
    pub(super) fn mark_tight_pairs(
        &mut self,
        table: &ByteTable,
        prices: &Prices,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        self.words = table.strips_a_line;
        self.tight.resize(prices.of_lines.len() * self.words, 0);
        let mut bytes: Vec<u8> = prices.of_partners.iter().map(|&price| price as u8).collect();
        bytes.resize(self.words * STRIP, 0);
        let (words, work_a_line) = (self.words, 1 + bytes.len() / BYTES_A_UNIT);
        let run = parallel::run_length(work_a_line);
        let runs = self.tight.chunks_mut(run * words).zip((0..).step_by(run));
        monitor.split(prices.of_lines.len() * work_a_line, &mut (), runs, |(), (tight, first)| {
            for (line, tight) in (first..).zip(tight.chunks_mut(words)) {
                with_simd!(simd => mark(simd, table.line(line), &bytes, prices.of_lines[line] as u8, tight));
            }
        })
    }

    /// Returns false, and sends nothing, if the flow is a maximum.
    pub(super) fn run_round(&mut self, plan: &mut Plan, monitor: &mut Monitor) -> Result<bool, Stop> {
        let starts = plan.lines_with_surplus();
        if !self.find_layers(plan, starts.clone(), monitor)? {
            return Ok(false);
        }
        self.passed.clear();
        self.passed.resize(plan.surplus.len(), 0);
        self.next_load.clone_from(&plan.first_load);
        starts.into_iter().try_for_each(|line| self.send_from(line, plan, monitor))?;
        plan.tidy();
        Ok(true)
    }

    /// Returns whether a layer has a deficit.
    fn find_layers(&mut self, plan: &Plan, mut lines: Vec<u32>, monitor: &mut Monitor) -> Result<bool, Stop> {
        self.layers.clear();
        self.layer_of.clear();
        self.layer_of.resize(plan.surplus.len(), NONE);
        lines.iter().for_each(|&line| self.layer_of[line as usize] = 0);
        let mut unseen = vec![u64::MAX; self.words];
        unseen[self.words - 1] >>= self.words * STRIP - plan.deficit.len();
        let (deficits, mut found, mut useful_words) = (plan.count_deficits(), 0, 0);
        while !lines.is_empty() && found < deficits {
            monitor.tick((lines.len() + 1) * (HOP_WORK + self.words / VECTOR_ENTRIES))?;
            let first = self.layers.len();
            self.layers.resize(first + self.words, 0);
            let (layer, next) = (&mut self.layers[first..], (first / self.words + 1) as u32);
            for line in lines.drain(..) {
                let tight = &self.tight[line as usize * self.words..][..self.words];
                layer.iter_mut().zip(tight).for_each(|(all, one)| *all |= one);
            }
            for (word, (bits, unseen)) in layer.iter_mut().zip(&mut unseen).enumerate() {
                (*bits, *unseen) = (*bits & *unseen, *unseen & !*bits);
                let mut left = *bits;
                while left != 0 {
                    let partner = word * STRIP + left.trailing_zeros() as usize;
                    left &= left - 1;
                    if plan.deficit[partner] > 0 {
                        (found, useful_words) = (found + 1, first + self.words);
                    }
                    for load in plan.loads_of(partner) {
                        if self.layer_of[load.line as usize] == NONE {
                            self.layer_of[load.line as usize] = next;
                            lines.push(load.line);
                        }
                    }
                }
            }
        }
        self.layers.truncate(useful_words);
        Ok(found > 0)
    }

    /// Sends a line's surplus depth first, until it is gone or no path is left.
    fn send_from(&mut self, start: u32, plan: &mut Plan, monitor: &mut Monitor) -> Result<(), Stop> {
        self.path.clear();
        let mut line = start;
        while plan.surplus[start as usize] > 0 {
            let Some(partner) = self.next_partner(line as usize) else {
                monitor.tick(HOP_WORK + self.words / VECTOR_ENTRIES)?;
                self.layer_of[line as usize] = NONE;
                let Some(hop) = self.path.pop() else { break };
                line = hop.line;
                continue;
            };
            if plan.deficit[partner] > 0 {
                self.path.push(Hop { line, partner: partner as u32, replaced: NONE });
                monitor.tick(HOP_WORK * self.path.len())?;
                monitor.stats.augmentations += 1;
                line = self.augment(plan);
            } else if let Some(replaced) = self.movable_load(partner, plan) {
                self.path.push(Hop { line, partner: partner as u32, replaced });
                line = plan.loads[replaced as usize].line;
            } else {
                self.layers[self.path.len() * self.words + partner / STRIP] &= !(1 << (partner % STRIP));
            }
        }
        Ok(())
    }

    /// A tight partner of the line at the path's end. Lines begin at different words, so that equal ones spread out.
    #[inline]
    fn next_partner(&mut self, line: usize) -> Option<usize> {
        let words = self.words;
        let (tight, layer) = (&self.tight[line * words..][..words], &self.layers[self.path.len() * words..][..words]);
        let first = ((u64::from((line as u32).wrapping_mul(GOLDEN)) * words as u64) >> 32) as usize;
        (self.passed[line] as usize..words).find_map(|passed| {
            let word = if first + passed < words { first + passed } else { first + passed - words };
            let bits = tight[word] & layer[word];
            (bits != 0).then(|| {
                self.passed[line] = passed as u32;
                word * STRIP + bits.trailing_zeros() as usize
            })
        })
    }

    /// A load of the partner whose line is in the next layer.
    #[inline]
    fn movable_load(&mut self, partner: usize, plan: &Plan) -> Option<u32> {
        let next_layer = self.path.len() + 1;
        while next_layer * self.words < self.layers.len() {
            let place = self.next_load[partner];
            let load = plan.loads.get(place as usize)?;
            if load.amount > 0 && self.layer_of[load.line as usize] == next_layer as u32 {
                return Some(place);
            }
            self.next_load[partner] = load.next;
        }
        None
    }

    /// Sends all that the path can carry, and cuts it back to before its first empty load. Returns the line at its end.
    fn augment(&mut self, plan: &mut Plan) -> u32 {
        let path = &mut self.path;
        let (start, end) = (path[0].line as usize, path[path.len() - 1].partner as usize);
        let replaced = path.iter().filter_map(|hop| plan.loads.get(hop.replaced as usize));
        let amount = replaced.fold(plan.surplus[start].min(plan.deficit[end]), |least, load| least.min(load.amount));
        plan.surplus[start] -= amount;
        plan.deficit[end] -= amount;
        let mut kept = path.len() - 1;
        for (place, hop) in path.iter().enumerate() {
            if let Some(load) = plan.loads.get_mut(hop.replaced as usize) {
                load.amount -= amount;
                kept = if load.amount == 0 { kept.min(place) } else { kept };
            }
            plan.add(hop.line, hop.partner, amount);
        }
        let line = path[kept].line;
        path.truncate(kept);
        line
    }
}

/// Sets the bits of the partners whose byte and price add up to `value`.
#[inline(always)]
fn mark<S: Simd>(simd: S, bytes: &[[u8; STRIP]], prices: &[u8], value: u8, tight: &mut [u64]) {
    for ((&bytes, &prices), tight) in bytes.iter().zip(prices.as_chunks().0).zip(tight) {
        let (bytes, prices) = (u8x64::load_array(simd, bytes), u8x64::load_array(simd, prices));
        // A sum that has wrapped round is below its terms.
        *tight = ((bytes + prices).simd_eq(value) & bytes.simd_le(value)).to_bitmask();
    }
}
