//! Straight pieces of a cost as parallel arcs, whose flows add up to the arc's.

use crate::Cost;

/// The flows that one piece may carry, and what a unit of them costs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Piece {
    pub(crate) low: f64,
    pub(crate) high: f64,
    pub(crate) slope: f64,
    /// The arc's flow at which the piece's own is zero.
    pub(crate) origin: f64,
}

/// The pieces of a cost that is straight between `kinks`, from `low` to `high`.
///
/// The piece nearest to zero keeps its own range, so that no large flows cancel. The others add to it, or take away.
pub(crate) fn pieces<'a>(
    cost: &'a dyn Cost,
    kinks: &'a [f64],
    (low, high): (f64, f64),
) -> impl Iterator<Item = Piece> + 'a {
    let first = kinks.partition_point(|&kink| kink <= low);
    let inner = &kinks[first..kinks.partition_point(|&kink| kink < high).max(first)];
    let central = inner.partition_point(|&kink| kink < 0.0);
    (0..=inner.len()).map(move |index| {
        let start = index.checked_sub(1).map_or(low, |before| inner[before]);
        let end = inner.get(index).copied().unwrap_or(high);
        let slope = cost.right_derivative(start);
        match index.cmp(&central) {
            std::cmp::Ordering::Less => Piece { low: start - end, high: 0.0, slope, origin: end },
            std::cmp::Ordering::Equal => Piece { low: start, high: end, slope, origin: 0.0 },
            std::cmp::Ordering::Greater => Piece { low: 0.0, high: end - start, slope, origin: start },
        }
    })
}

/// Each arc's flow, from the arc and the flow of each piece. Rounding takes none out of its range.
pub(crate) fn sum_pieces(parts: impl Iterator<Item = (usize, f64)>, ranges: &[(f64, f64)]) -> Vec<f64> {
    let mut flows = vec![0.0; ranges.len()];
    parts.for_each(|(arc, flow)| flows[arc] += flow);
    flows.iter_mut().zip(ranges).for_each(|(flow, &(low, high))| *flow = flow.clamp(low, high));
    flows
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::PiecewiseLinear;

    #[test]
    fn pieces_add_to_the_one_at_zero() {
        let kinks = [-9.0, -2.0, 3.0, 8.0];
        let cost = PiecewiseLinear::new(&kinks, &[1.0, 2.0, 3.0, 4.0, 5.0]).unwrap();
        let listed =
            |range| pieces(&cost, &kinks, range).map(|piece| [piece.low, piece.high, piece.slope]).collect::<Vec<_>>();
        assert_eq!(listed((-5.0, 8.0)), [[-3.0, 0.0, 2.0], [-2.0, 3.0, 3.0], [0.0, 5.0, 4.0]]);
        assert_eq!(listed((3.0, 3.0)), [[3.0, 3.0, 4.0]]);
    }
}
