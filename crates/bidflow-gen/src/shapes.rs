//! Sizes and layouts that several families share.

/// A count that grows in proportion to the scale.
pub(crate) fn scaled(count: usize, scale: f64) -> usize {
    ((count as f64 * scale) as usize).max(16)
}

/// The side of a square whose area grows in proportion to the scale.
pub(crate) fn side(count: usize, scale: f64) -> usize {
    ((count as f64 * scale.sqrt()) as usize).max(4)
}

/// The arcs from each cell of a square grid to its neighbours, ordered by tail.
pub(crate) fn lattice(side: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
    (0..side * side).flat_map(move |cell| {
        let (row, col) = (cell / side, cell % side);
        let steps = [(row > 0, -(side as isize)), (col > 0, -1), (col + 1 < side, 1), (row + 1 < side, side as isize)];
        steps.into_iter().filter(|step| step.0).map(move |step| (cell, cell.wrapping_add_signed(step.1)))
    })
}

pub(crate) fn squared_distance<const D: usize>(a: [f64; D], b: [f64; D]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}
