//! The order in which the simplex method meets its first pairs.
//!
//! From no plan at all, it would route the mass over whichever pairs it met first, and most of its pivots would undo that.
//! So it gets the pairs that the prices favour most, hardly more than a tree of them, and then the others in growing stages.

use bidflow_internal::sort;
use bidflow_internal::width::Scalar;
use bidflow_price::Stop;

use crate::transport::state::State;
use crate::transport::tuning;

/// A row and a column, with their cost.
pub(super) type Pair<P> = ([u32; 2], P);

/// Ranks each pair by how far its value is above the best of its line. The first stage comes last.
pub(super) fn by_slack<P: Scalar>(pairs: &[Pair<P>], state: &mut State<'_, P>) -> Result<Vec<Vec<Pair<P>>>, Stop> {
    let (side, prices) = (state.side, &state.price);
    let line = |pair: &Pair<P>| pair.0[side] as usize;
    let value = |&(ends, cost): &Pair<P>| (cost + prices[1 - side][ends[1 - side] as usize]).real();
    let mut best = vec![f64::INFINITY; prices[side].len()];
    pairs.iter().for_each(|pair| best[line(pair)] = best[line(pair)].min(value(pair)));
    let slacks: Vec<f64> = pairs.iter().map(|pair| value(pair) - best[line(pair)]).collect();

    let lines = prices[0].len() + prices[1].len();
    let mut size = lines + lines / tuning::FAIR_SHARE;
    let order = sort::order_within(&slacks, state.monitor)?;
    let (mut rest, mut stages) = (&order[..], Vec::new());
    while !rest.is_empty() {
        let (stage, later) = rest.split_at(size.min(rest.len()));
        stages.push(stage.iter().map(|&place| pairs[place as usize]).collect());
        (rest, size) = (later, 2 * size);
    }
    stages.reverse();
    Ok(stages)
}
