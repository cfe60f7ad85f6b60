//! One block's part in solving a matrix that no process holds whole: each line's few pairs of least reduced cost.
//!
//! It is the pricing step of column generation (Ahuja, Magnanti and Orlin, *Network Flows*, §17.5), in one pass over the block.

use bidflow_graph::{InputError, Layout, Matrix, Number, Total};

/// What ranks a line's pairs.
#[derive(Clone, Copy, Debug)]
pub enum Ranking<'a, T: Number> {
    /// Their costs less the prices of their row and their column.
    Reduced([&'a [T::Total]; 2]),
    /// Nothing: all that are allowed tie.
    Chance,
}

/// A listed pair. Its key has the exact sign of the reduced cost, and is infinite in a place that is not used.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Listed {
    /// The reduced cost.
    pub key: f64,
    /// The other line.
    pub partner: u32,
    /// The lesser wins a tie.
    lot: u32,
}

impl Listed {
    const UNUSED: Self = Self { key: f64::INFINITY, partner: 0, lot: 0 };

    fn precedes(&self, other: &Self) -> bool {
        (self.key, self.lot) < (other.key, other.lot)
    }
}

/// By side, `most` places for each line, best first. No pair that a line leaves out has a key below its last. `seed` draws the
/// lots, so that equal lines spread out.
///
/// # Errors
/// For a cost that is NaN or minus infinity, and for prices that do not fit the block.
pub fn best_pairs<T: Number>(
    block: &Matrix<'_, T>,
    ranking: Ranking<'_, T>,
    most: usize,
    seed: u64,
) -> Result<[Vec<Listed>; 2], InputError> {
    let (shape, along) = ([block.rows(), block.cols()], usize::from(block.layout() != Layout::RowMajor));
    if let Ranking::Reduced(prices) = ranking {
        InputError::check_length("row prices", shape[0], prices[0].len())?;
        InputError::check_length("column prices", shape[1], prices[1].len())?;
    }
    let [mut own, mut across] = [along, 1 - along].map(|side| Lists::new(shape[side], most.max(1)));
    for (line, costs) in block.entries().chunks(shape[1 - along].max(1)).enumerate() {
        for (other, &cost) in costs.iter().enumerate() {
            if !cost.real().is_finite() {
                let (row, col) = if along == 0 { (line, other) } else { (other, line) };
                if cost.real() == f64::INFINITY {
                    continue;
                }
                return Err(InputError::Entry { row, col, value: cost.real() });
            }
            let key = match ranking {
                Ranking::Reduced(prices) => (cost.total() - (prices[along][line] + prices[1 - along][other])).real(),
                Ranking::Chance => 0.0,
            };
            if (key <= own.last_keys[line]) | (key <= across.last_keys[other]) {
                let (key, lot) = (key.min(f64::MAX), lot(seed, line, other));
                own.offer(line, Listed { key, partner: other as u32, lot });
                across.offer(other, Listed { key, partner: line as u32, lot: lot.rotate_left(16) });
            }
        }
    }
    Ok(if along == 0 { [own.places, across.places] } else { [across.places, own.places] })
}

/// The finaliser of SplitMix64 (Steele, Lea and Flood, *Fast Splittable Pseudorandom Number Generators*).
fn lot(seed: u64, line: usize, other: usize) -> u32 {
    let bits = ((line as u64) << 32 | other as u64).wrapping_add(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    ((bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb) >> 32) as u32
}

struct Lists {
    most: usize,
    places: Vec<Listed>,
    /// Each line's last key and lot, which nearly all pairs fail on.
    last_keys: Vec<f64>,
    last_lots: Vec<u32>,
}

impl Lists {
    fn new(lines: usize, most: usize) -> Self {
        let (last_keys, last_lots) = (vec![f64::INFINITY; lines], vec![0; lines]);
        Self { most, places: vec![Listed::UNUSED; lines * most], last_keys, last_lots }
    }

    #[inline]
    fn offer(&mut self, line: usize, pair: Listed) {
        if pair.precedes(&Listed { key: self.last_keys[line], lot: self.last_lots[line], ..pair }) {
            let list = &mut self.places[line * self.most..][..self.most];
            let place = list.partition_point(|listed| !pair.precedes(listed));
            list.copy_within(place..self.most - 1, place + 1);
            list[place] = pair;
            (self.last_keys[line], self.last_lots[line]) = (list[self.most - 1].key, list[self.most - 1].lot);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_hold_the_least_reduced_costs_of_either_side() {
        let cost = |row: usize, col: usize| ((row * 7 + col * 13) % 11) as i64 + (1 << 60);
        let entries: Vec<i64> = (0..9 * 14).map(|place| cost(place % 9, place / 9)).collect();
        let block = Matrix::with_layout(9, 14, Layout::ColumnMajor, entries).unwrap();
        let (rows, cols): (Vec<i128>, Vec<i128>) = (vec![1 << 60; 9], (0..14).collect());
        let lists = best_pairs(&block, Ranking::Reduced([&rows, &cols]), 3, 1).unwrap();
        for (side, lists) in lists.iter().enumerate() {
            for (line, list) in lists.chunks(3).enumerate() {
                let reduced = |other: usize| {
                    let (row, col) = if side == 0 { (line, other) } else { (other, line) };
                    (i128::from(cost(row, col)) - rows[row] - cols[col]) as f64
                };
                let mut all: Vec<f64> = (0..[14, 9][side]).map(reduced).collect();
                all.sort_by(f64::total_cmp);
                assert!(
                    list.iter().zip(all).all(|(pair, key)| pair.key == key && reduced(pair.partner as usize) == key)
                );
            }
        }
    }

    #[test]
    fn forbidden_pairs_are_left_out_and_nan_is_placed() {
        let block = Matrix::new(1, 2, vec![f64::INFINITY, 4.0]).unwrap();
        let [rows, _] = best_pairs(&block, Ranking::Chance, 2, 0).unwrap();
        assert_eq!((rows[0].partner, rows[1].key), (1, f64::INFINITY));
        let block = Matrix::new(2, 2, vec![1.0, 2.0, f64::NAN, 3.0]).unwrap();
        assert!(matches!(best_pairs(&block, Ranking::Chance, 1, 0), Err(InputError::Entry { row: 1, col: 0, .. })));
    }
}
