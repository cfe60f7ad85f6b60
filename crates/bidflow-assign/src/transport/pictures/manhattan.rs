//! L1 distance. Mass can move from neighbour to neighbour at no extra cost, so the problem is a flow on the grid (Ling and
//! Okada, *An Efficient Earth Mover's Distance Algorithm for Robust Histogram Comparison*).

use bidflow_internal::Monitor;
use bidflow_price::Stop;

use super::picture::{Picture, Solved};
use crate::costs::{COLS, ROWS};
use crate::transport::algorithms::primal_dual::{FlowArc, Network, Phases};

/// `None` if it takes too many phases.
pub(super) fn solve(picture: &Picture, monitor: &mut Monitor) -> Result<Option<Solved>, Stop> {
    let Some(mut network) = flow_on_grid(picture, monitor)? else { return Ok(None) };
    let moves = follow_paths(picture, &mut network, monitor)?;
    Ok(Some(Solved { moves, prices: [network.prices.clone(), network.prices] }))
}

fn neighbours(picture: &Picture, cell: usize) -> impl Iterator<Item = usize> {
    let (width, col) = (picture.width, cell % picture.width);
    let below = Some(cell + width).filter(|&below| below < picture.cells());
    [cell.checked_sub(width), (col > 0).then(|| cell - 1), (col + 1 < width).then_some(cell + 1), below]
        .into_iter()
        .flatten()
}

fn net_supplies(picture: &Picture) -> Vec<i64> {
    picture.masses[ROWS].iter().zip(&picture.masses[COLS]).map(|(supply, demand)| supply - demand).collect()
}

fn flow_on_grid(picture: &Picture, monitor: &mut Monitor) -> Result<Option<Network>, Stop> {
    let cells = picture.cells();
    let arcs = (0..cells).flat_map(|cell| {
        neighbours(picture, cell).map(move |other| FlowArc { tail: cell as u32, head: other as u32, cost: 1, flow: 0 })
    });
    let mut network = Network { prices: vec![0; cells], surplus: net_supplies(picture), arcs: arcs.collect() };
    if let Some(coarser) = picture.coarser() {
        let Some(coarse) = flow_on_grid(&coarser, monitor)? else { return Ok(None) };
        let prices = &mut network.prices;
        (0..cells).for_each(|cell| prices[cell] = 2 * coarse.prices[picture.parent(cell)]);
        // One pass each way brings all neighbours within one of each other.
        for cell in (0..cells).chain((0..cells).rev()) {
            prices[cell] = neighbours(picture, cell).fold(prices[cell], |price, other| price.min(prices[other] + 1));
        }
    }
    let mut phases = Phases::new(&network);
    while monitor.has_budget() {
        if network.is_balanced() {
            return Ok(Some(network));
        }
        phases.run(&mut network, 0, monitor)?;
    }
    Ok(None)
}

/// Splits the flow into paths. It runs from higher prices to lower, so it has no cycle.
fn follow_paths(picture: &Picture, network: &mut Network, monitor: &mut Monitor) -> Result<Vec<FlowArc>, Stop> {
    let (mut left, mut moves, mut path) = (net_supplies(picture), Vec::new(), Vec::new());
    let mut next_arc = vec![0; left.len()];
    network.arcs.iter().enumerate().rev().for_each(|(place, arc)| next_arc[arc.tail as usize] = place);
    for start in 0..left.len() {
        let staying = picture.masses[ROWS][start].min(picture.masses[COLS][start]);
        if staying > 0 {
            moves.push(FlowArc { tail: start as u32, head: start as u32, cost: 0, flow: staying });
        }
        while left[start] > 0 {
            path.clear();
            let mut cell = start;
            while left[cell] >= 0 {
                // By conservation, a cell that has no deficit passes on what it gets.
                while network.arcs[next_arc[cell]].flow == 0 {
                    next_arc[cell] += 1;
                }
                path.push(next_arc[cell]);
                cell = network.arcs[next_arc[cell]].head as usize;
            }
            let amount =
                path.iter().fold(left[start].min(-left[cell]), |least, &arc| least.min(network.arcs[arc].flow));
            path.iter().for_each(|&arc| network.arcs[arc].flow -= amount);
            left[start] -= amount;
            left[cell] += amount;
            moves.push(FlowArc { tail: start as u32, head: cell as u32, cost: path.len() as i32, flow: amount });
            monitor.tick(path.len())?;
        }
    }
    Ok(moves)
}
