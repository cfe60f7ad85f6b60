//! The vector steps of Dijkstra's method on a dense graph.

use bidflow_internal::isa::Isa;
use bidflow_internal::width::Scalar;

use crate::costs::fold_lanes;

/// Partners that are compared side by side. All arrays are padded to a multiple.
pub(crate) const LANES: usize = 32;

/// Offers the pairs of `line`, which lie at cost + price + `shift`. Returns the least distance that is left.
pub(crate) fn relax<P: Scalar>(
    isa: Isa,
    costs: &[P],
    prices: &[P],
    shift: P,
    line: u32,
    distances: &mut [P],
    parents: &mut [u32],
) -> P {
    let offers = costs.as_chunks::<LANES>().0.iter().zip(prices.as_chunks::<LANES>().0);
    let labels = distances.as_chunks_mut::<LANES>().0.iter_mut().zip(parents.as_chunks_mut::<LANES>().0);
    isa.run(
        #[inline(always)]
        || {
            let mut least = [P::INFINITY; LANES];
            for ((&costs, &prices), (distances, parents)) in offers.zip(labels) {
                let (mut distance, mut parent) = (*distances, *parents);
                for lane in 0..LANES {
                    // The infinity of integers does not absorb the shift.
                    let is_closed = P::INTEGER && (costs[lane].is_unlimited() || prices[lane].is_unlimited());
                    let offered = if is_closed { P::INFINITY } else { costs[lane] + prices[lane] + shift };
                    parent[lane] = std::hint::select_unpredictable(offered < distance[lane], line, parent[lane]);
                    distance[lane] = distance[lane].lesser(offered);
                    least[lane] = least[lane].lesser(distance[lane]);
                }
                (*distances, *parents) = (distance, parent);
            }
            fold_lanes(least, P::lesser)
        },
    )
}

/// A bit for each distance of a strip that is at most `radius`.
#[inline(always)]
pub(crate) fn within<P: Scalar>(distances: &[P; LANES], radius: P) -> u32 {
    let mut near = 0;
    for lane in 0..LANES {
        near |= u32::from(distances[lane] <= radius) << lane;
    }
    near
}
