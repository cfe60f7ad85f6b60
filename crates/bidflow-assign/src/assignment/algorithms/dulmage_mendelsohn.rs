//! The blocks of a problem: only a pair within one can be in a matching of all rows (Dulmage and Mendelsohn,
//! *Coverings of Bipartite Graphs*).
//!
//! Given one such matching, a row leads to the holder of each column that it could take. The blocks are the strongly
//! connected components of that graph, found by one depth-first search (Tarjan, *Depth-First Search and Linear Graph
//! Algorithms*). The free columns count as held by one more row, which leads to all others. That takes O(m).

use bidflow_internal::{Monitor, NONE};
use bidflow_price::Stop;

use crate::assignment::tuning::MISS_WORK;

/// Blocks are numbered so that no pair leads from a row to a column of a higher one. The free columns are in the highest.
pub(crate) struct Blocks {
    /// By side.
    pub(crate) of: [Vec<u32>; 2],
    /// The rows, in the order of their blocks.
    pub(crate) rows: Vec<u32>,
}

/// A row on the search's path.
struct Visit {
    row: usize,
    /// Its place on the stack of rows without a block, and the least such place that it is known to lead to.
    place: u32,
    lowest: u32,
    /// How many of its successors have been tried.
    tried: usize,
}

/// `row_of_col` must match all rows. `col_at` gives the column of a row's entry, or `NONE` if that pair is forbidden, until
/// there are no more.
pub(crate) fn blocks(
    rows: usize,
    row_of_col: &[u32],
    col_at: impl Fn(usize, usize) -> Option<u32>,
    monitor: &mut Monitor,
) -> Result<Blocks, Stop> {
    let holder = |col: usize| (row_of_col[col] as usize).min(rows);
    let successor = |row: usize, index: usize| match row < rows {
        true => col_at(row, index).map(|col| if col == NONE { row } else { holder(col as usize) }),
        false => (index < rows).then_some(index),
    };
    let (mut block_of, mut places) = (vec![NONE; rows + 1], vec![NONE; rows + 1]);
    let (mut stack, mut order, mut count) = (vec![rows as u32], Vec::with_capacity(rows + 1), 0);
    let mut path = vec![Visit { row: rows, place: 0, lowest: 0, tried: 0 }];
    places[rows] = 0;
    while let Some(visit) = path.last_mut() {
        let unseen = loop {
            let Some(next) = successor(visit.row, visit.tried) else { break None };
            visit.tried += 1;
            if places[next] == NONE {
                break Some(next);
            } else if block_of[next] == NONE {
                visit.lowest = visit.lowest.min(places[next]);
            }
        };
        if let Some(next) = unseen {
            places[next] = stack.len() as u32;
            stack.push(next as u32);
            path.push(Visit { row: next, place: places[next], lowest: places[next], tried: 0 });
            continue;
        }
        let Visit { place, lowest, tried, .. } = *visit;
        path.pop();
        monitor.tick(MISS_WORK + 2 * tried)?;
        if lowest == place {
            stack[place as usize..].iter().for_each(|&row| block_of[row as usize] = count);
            order.extend(stack.drain(place as usize..).filter(|&row| (row as usize) < rows));
            count += 1;
        } else if let Some(parent) = path.last_mut() {
            parent.lowest = parent.lowest.min(lowest);
        }
    }
    let of_cols = (0..row_of_col.len()).map(|col| block_of[holder(col)]).collect();
    block_of.pop();
    Ok(Blocks { of: [block_of, of_cols], rows: order })
}
