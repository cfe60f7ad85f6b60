//! An assignment or a plan: lines between points, or a heat map.

use std::collections::BTreeMap;

use bidflow::Points;

use super::canvas::{Anchor, BLUE, Canvas, GREY, ORANGE, clipped, short};
use crate::sides::Sides;

/// The most cells along a side of a heat map; more rows or columns share cells.
const MOST_CELLS: usize = 150;
const MOST_NAMES: usize = 40;
const SIDE: f64 = 600.0;

pub(crate) struct Plan<'a> {
    pub(super) sides: Sides<'a>,
    pub(super) entries: Vec<(usize, usize, f64)>,
    pub(super) marked: [&'a [usize]; 2],
}

impl Plan<'_> {
    pub(super) fn draw(&self) -> Canvas {
        self.sides.points.map_or_else(|| self.heat_map(), |sets| self.points(sets))
    }

    /// The first two coordinates, on one scale. Points on a line are drawn as two rows.
    fn points(&self, sets: [&Points<'_>; 2]) -> Canvas {
        let raw = |side: usize, index: usize| {
            [0, 1].map(|axis| sets[side].point(index).get(axis).copied().unwrap_or_default())
        };
        let all = || (0..2).flat_map(|side| (0..sets[side].count()).map(move |index| (side, index)));
        let extreme = |axis: usize, sign: f64| {
            sign * all().map(|(side, index)| sign * raw(side, index)[axis]).fold(f64::INFINITY, f64::min)
        };
        let (low, high) = ([extreme(0, 1.0), extreme(1, 1.0)], [extreme(0, -1.0), extreme(1, -1.0)]);
        let scale = SIDE / (high[0] - low[0]).max(high[1] - low[1]).max(1e-300);
        let flat = sets[0].dimension() == 1;
        let at = |side: usize, index: usize| {
            [
                50.0 + (raw(side, index)[0] - low[0]) * scale,
                50.0 + if flat { 200.0 * side as f64 } else { (high[1] - raw(side, index)[1]) * scale },
            ]
        };
        let mut canvas =
            Canvas::new(SIDE + 140.0, 90.0 + if flat { 200.0 } else { (high[1] - low[1]).max(0.0) * scale });
        let (heaviest, count) = (self.entries.iter().map(|entry| entry.2).fold(0.0, f64::max), all().count());
        let radius = (60.0 / (count as f64).sqrt()).clamp(0.7, 5.0);
        self.entries.iter().for_each(|&(row, col, mass)| {
            canvas.line(at(0, row), at(1, col), "#7b8591", radius * (0.1 + 0.35 * mass / heaviest))
        });
        for (side, index) in all() {
            canvas.circle(at(side, index), radius, [BLUE, ORANGE][side], "none");
            if count <= MOST_NAMES {
                canvas.text(
                    [at(side, index)[0] + 8.0, at(side, index)[1] - 6.0],
                    Anchor::Start,
                    11.0,
                    &clipped(&self.sides.names[side].name(index), 14),
                );
            }
        }
        for (x, colour, label) in [(22.0, BLUE, "first table"), (122.0, ORANGE, "second table")] {
            canvas.circle([x, 6.0], 5.0, colour, "none");
            canvas.text([x + 10.0, 10.0], Anchor::Start, 12.0, label);
        }
        canvas
    }

    fn heat_map(&self) -> Canvas {
        let counts = self.sides.names.map(|names| names.count().max(1));
        let cells = counts.map(|count| count.min(MOST_CELLS));
        let cell = |side: usize, index: usize| (index as u64 * cells[side] as u64 / counts[side] as u64) as usize;
        let size = cells.map(|cells| (SIDE / cells as f64).min(56.0));
        let ([left, top], [height, width]) = ([130.0, 90.0], [0, 1].map(|side| size[side] * cells[side] as f64));
        let corner = |row: usize, col: usize| [left + size[1] * col as f64, top + size[0] * row as f64];
        let mut canvas = Canvas::new(left + width + 80.0, top + height + 20.0);
        canvas.rectangle([left, top], [width, height], GREY, 0.2);
        let marked = |side: usize| {
            self.marked[side].iter().map(|&index| cell(side, index)).collect::<std::collections::BTreeSet<_>>()
        };
        marked(0).into_iter().for_each(|row| canvas.rectangle(corner(row, 0), [width, size[0]], ORANGE, 0.3));
        marked(1).into_iter().for_each(|col| canvas.rectangle(corner(0, col), [size[1], height], ORANGE, 0.3));
        let mut masses = BTreeMap::new();
        self.entries
            .iter()
            .for_each(|&(row, col, mass)| *masses.entry((cell(0, row), cell(1, col))).or_insert(0.0) += mass);
        let (heaviest, lightest) =
            masses.values().fold((0.0, f64::INFINITY), |(most, least), &mass| (mass.max(most), mass.min(least)));
        let labelled = size[0].min(size[1]) >= 40.0 && lightest < heaviest;
        for (&(row, col), &mass) in &masses {
            let [x, y] = corner(row, col);
            canvas.rectangle(
                [x, y],
                [size[1], size[0]],
                BLUE,
                (0.15 + 0.85 * (mass / heaviest).sqrt()) * if labelled { 0.6 } else { 1.0 },
            );
            if labelled {
                canvas.text([x + size[1] / 2.0, y + size[0] / 2.0 + 4.0], Anchor::Middle, 11.0, &short(mass));
            }
        }
        for (side, names) in self.sides.names.into_iter().enumerate() {
            for index in
                (0..names.count()).step_by(if names.count() <= MOST_NAMES { 1 } else { names.count().div_ceil(10) })
            {
                let (offset, name) =
                    (size[side] * (cell(side, index) as f64 + 0.5) + 4.0, clipped(&names.name(index), 16));
                match side {
                    0 => canvas.text([left - 8.0, top + offset], Anchor::End, 11.0, &name),
                    _ => canvas.turned_text([left + offset, top - 8.0], Anchor::Start, 11.0, -45.0, &name),
                }
            }
        }
        canvas
    }
}
