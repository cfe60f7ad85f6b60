//! The best matching near a given one, by the dynamic programme that aligns two sequences.

use std::ops::Range;

use super::points::Line;
use crate::tuning::BAND;

/// Who is matched. The pairs follow from the order.
pub(super) struct Choice {
    /// How many columns each row has.
    counts: Vec<usize>,
    /// The matched columns, rising.
    cols: Vec<usize>,
}

impl Choice {
    pub(super) fn empty(line: &Line) -> Self {
        Self { counts: vec![0; line.rows.len()], cols: Vec::new() }
    }

    /// For the problem of which this one's is every second row and column.
    pub(super) fn doubled(&self, line: &Line) -> Self {
        let cols = self.cols.iter().flat_map(|col| [2 * col, 2 * col + 1]).filter(|&col| col < line.cols.len());
        Self { counts: (0..line.rows.len()).map(|row| self.counts[row / 2]).collect(), cols: cols.collect() }
    }

    pub(super) fn pairs(&self) -> Vec<(usize, usize)> {
        let rows = self.counts.iter().enumerate().flat_map(|(row, &count)| std::iter::repeat_n(row, count));
        rows.zip(self.cols.iter().copied()).collect()
    }

    /// The columns within the band of the pair that has `rank` pairs before it.
    fn around(&self, rank: usize) -> Range<usize> {
        let before = rank.checked_sub(BAND).and_then(|first| self.cols.get(first).or(self.cols.last()));
        before.map_or(0, |&col| col)..self.cols.get(rank + BAND).map_or(usize::MAX, |col| col + 1)
    }
}

/// How the best matching of the slots and columns up to a cell ends.
#[derive(Clone, Copy)]
enum Ending {
    SlotEmpty,
    ColumnFree,
    Paired,
}

/// A row of the table: a slot, and the columns that it may take.
struct Slot {
    row: usize,
    cols: Range<usize>,
}

/// Returns the choice, and its rewards less its distances.
pub(super) fn best_near(line: &Line, guide: &Choice, work: &mut u64) -> (Choice, i128) {
    // The greatest gain of the slots so far from each number of first columns. More than these gain no more.
    let mut gains = vec![0];
    let (mut slots, mut endings, mut rank) = (Vec::new(), Vec::new(), 0);
    for (row, &count) in guide.counts.iter().enumerate() {
        let window = &line.rows[row].window;
        for slot in 0..line.each.min(count + BAND) {
            let band = guide.around(rank + slot.min(count));
            let cols = band.start.max(window.start)..band.end.min(window.end);
            if cols.is_empty() {
                continue;
            }
            gains.resize(cols.end + 1, gains[gains.len() - 1]);
            let (reward, mut without_slot) = (line.reward(slot), gains[cols.start]);
            endings.extend(cols.clone().map(|col| {
                let paired = std::mem::replace(&mut without_slot, gains[col + 1]) + reward - line.distance(row, col);
                let unpaired = gains[col].max(without_slot);
                gains[col + 1] = paired.max(unpaired);
                match (paired > unpaired, gains[col] > without_slot) {
                    (true, _) => Ending::Paired,
                    (false, true) => Ending::ColumnFree,
                    (false, false) => Ending::SlotEmpty,
                }
            }));
            slots.push(Slot { row, cols });
        }
        rank += count;
    }
    *work += endings.len() as u64;
    (trace_back(line, &slots, &endings), gains[gains.len() - 1])
}

fn trace_back(line: &Line, slots: &[Slot], mut endings: &[Ending]) -> Choice {
    let (mut choice, mut end) = (Choice::empty(line), usize::MAX);
    for Slot { row, cols } in slots.iter().rev() {
        let own;
        (endings, own) = endings.split_at(endings.len() - cols.len());
        end = end.min(cols.end);
        while end > cols.start {
            match own[end - 1 - cols.start] {
                Ending::SlotEmpty => break,
                Ending::ColumnFree => end -= 1,
                Ending::Paired => {
                    end -= 1;
                    choice.counts[*row] += 1;
                    choice.cols.push(end);
                    break;
                }
            }
        }
    }
    choice.cols.reverse();
    choice
}
