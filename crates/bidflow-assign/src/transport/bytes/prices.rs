//! The prices of a table of bytes, and the search that moves them.
//!
//! A pair's reduced cost is its byte + the partner's price − the line's value. None is negative, and those of the plan are
//! zero. The least price is zero, so every value, and the price of every partner with mass, fits a byte.

use bidflow_internal::{Monitor, with_simd};
use bidflow_price::Stop;
use fearless_simd::prelude::*;
use fearless_simd::{Simd, i16x32};

use super::plan::Plan;
use super::table::{BYTES_A_UNIT, ByteTable, STRIP};
use crate::transport::tuning::HOP_WORK;

/// A distance that no path has. Twice this still fits.
const FAR: i16 = i16::MAX / 2;
const LANES: usize = 32;

pub(super) struct Prices {
    pub(super) of_lines: Vec<i16>,
    pub(super) of_partners: Vec<i16>,
}

impl Prices {
    /// Dijkstra's method, which passes all equally distant partners at once, until it has reached every deficit. Moves the
    /// prices so that its paths are tight.
    pub(super) fn search(&mut self, table: &ByteTable, plan: &Plan, monitor: &mut Monitor) -> Result<(), Stop> {
        // A partner's distance is its offer plus its open price, which is far once it has been passed.
        let (mut offers, mut open) = (vec![FAR; table.strips_a_line * STRIP], self.of_partners.clone());
        open.resize(offers.len(), FAR);
        let (mut lines, mut is_reached) = (plan.lines_with_surplus(), vec![false; self.of_lines.len()]);
        lines.iter().for_each(|&line| is_reached[line as usize] = true);
        let (mut wanting, mut radius, mut nearest) = (plan.count_deficits(), 0, Vec::new());
        while wanting > 0 {
            with_simd!(simd => {
                lines.iter().for_each(|&line| relax(table.line(line as usize), -self.of_lines[line as usize], &mut offers));
                radius = find_nearest(simd, &offers, &open, &mut nearest);
            });
            monitor.stats.scans += lines.len() as u64;
            monitor.tick((lines.len() + 1) * (HOP_WORK + offers.len() / BYTES_A_UNIT))?;
            lines.clear();
            for partner in nearest.drain(..) {
                (open[partner], self.of_partners[partner]) = (FAR, self.of_partners[partner] - radius);
                wanting -= usize::from(plan.deficit[partner] > 0);
                for load in plan.loads_of(partner) {
                    if !std::mem::replace(&mut is_reached[load.line as usize], true) {
                        self.of_lines[load.line as usize] -= radius;
                        lines.push(load.line);
                    }
                }
            }
        }
        self.of_partners
            .iter_mut()
            .zip(open)
            .filter(|partner| partner.1 != FAR)
            .for_each(|(price, _)| *price -= radius);
        self.of_lines.iter_mut().zip(is_reached).filter(|line| !line.1).for_each(|(value, _)| *value -= radius);
        let least = self.of_partners.iter().copied().min().unwrap_or_default();
        self.of_partners.iter_mut().chain(&mut self.of_lines).for_each(|number| *number -= least);
        Ok(())
    }
}

/// Lowers each partner's offer to the line's byte plus `shift`.
#[inline(always)]
fn relax(bytes: &[[u8; STRIP]], shift: i16, offers: &mut [i16]) {
    for (&bytes, offers) in bytes.as_flattened().as_chunks::<LANES>().0.iter().zip(offers.as_chunks_mut::<LANES>().0) {
        let mut least = *offers;
        for lane in 0..LANES {
            least[lane] = least[lane].min(i16::from(bytes[lane]) + shift);
        }
        *offers = least;
    }
}

/// Lists the partners at the least distance, and returns it.
#[inline(always)]
fn find_nearest<S: Simd>(simd: S, offers: &[i16], open: &[i16], nearest: &mut Vec<usize>) -> i16 {
    let radius = offers.iter().zip(open).fold(i16::MAX, |least, (offer, open)| least.min(offer + open));
    for (strip, (&offers, &open)) in offers.as_chunks().0.iter().zip(open.as_chunks().0).enumerate() {
        let distances = i16x32::load_array(simd, offers) + i16x32::load_array(simd, open);
        let mut near = distances.simd_eq(radius).to_bitmask();
        while near != 0 {
            nearest.push(strip * LANES + near.trailing_zeros() as usize);
            near &= near - 1;
        }
    }
    radius
}
