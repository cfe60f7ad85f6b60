//! Sparse assignment. Costs are positive, since some peers drop a stored zero.

use std::collections::BTreeMap;

use bidflow_graph::SparseMatrix;

use crate::instance::Built;
use crate::shapes::scaled;
use crate::{Instance, Random};

/// The matrix whose rows list their columns and costs. Of a column that is listed twice, the last counts.
fn by_rows(rows: usize, cols: usize, mut pairs: impl FnMut(usize) -> Vec<(usize, i64)>) -> Built {
    let entries =
        (0..rows).flat_map(|row| BTreeMap::from_iter(pairs(row)).into_iter().map(move |(col, cost)| (row, col, cost)));
    SparseMatrix::new(rows, cols, entries.collect::<Vec<_>>()).map(Instance::Sparse)
}

pub(crate) fn band(random: &mut Random, scale: f64) -> Built {
    let size = scaled(100_000, scale);
    by_rows(size, size, |row| {
        (row.saturating_sub(5)..size.min(row + 6)).map(|col| (col, random.integer(1..=10_000))).collect()
    })
}

/// A pair that keeps its own donor is dear.
pub(crate) fn kidneys(random: &mut Random, scale: f64) -> Built {
    let size = scaled(50_000, scale);
    by_rows(size, size, |donor| {
        let count = random.popular(60);
        (0..count).map(|_| (random.popular(size), random.integer(1..=3))).chain([(donor, 10)]).collect()
    })
}

/// Riders crowd into one end of the town, and each may go unserved at a price.
pub(crate) fn rides(random: &mut Random, scale: f64) -> Built {
    const BLOCKS: usize = 200;
    let (riders, drivers) = (scaled(40_000, scale), scaled(50_000, scale));
    by_rows(riders, drivers + riders, |rider| {
        let home = random.below(drivers).min(random.below(drivers));
        let nearby = |_| {
            let (along, across) = (random.below(7), random.below(7));
            (
                (home + along + BLOCKS * across) % drivers,
                60 * (along.abs_diff(3) + across.abs_diff(3)) as i64 + random.integer(1..=60),
            )
        };
        (0..12).map(nearby).chain([(drivers + rider, 1000)]).collect()
    })
}

/// Everyone prefers the first slots, and may go without.
pub(crate) fn adverts(random: &mut Random, scale: f64) -> Built {
    let (bidders, slots) = (scaled(20_000, scale), scaled(15_000, scale));
    by_rows(bidders, slots + bidders, |bidder| {
        let worth = random.spread(8);
        let bid = |slot: usize| (slot, 1_000_000 - (1e5 * worth / (100.0 + slot as f64)) as i64);
        (0..15).map(|_| bid(random.popular(slots))).chain([(slots + bidder, 1_000_000)]).collect()
    })
}

/// Large pivots for a matrix of flow through a cube, whose entries are largest downstream.
pub(crate) fn pivots(random: &mut Random, scale: f64) -> Built {
    const EDGE: usize = 45;
    let size = scaled(EDGE * EDGE * EDGE, scale);
    by_rows(size, size, |row| {
        let ahead = [1, EDGE, EDGE * EDGE].map(|step| (Some(row + step).filter(|&col| col < size), 0));
        let behind = [0, 1, EDGE, EDGE * EDGE].map(|step| (row.checked_sub(step), 300));
        ahead
            .into_iter()
            .chain(behind)
            .filter_map(|(col, smaller)| Some((col?, smaller + random.integer(1..=1000))))
            .collect()
    })
}
