//! A strategy of one's own on the generic auction algorithm: always serve the largest surplus, with ε-scaling.

use std::error::Error;

use bidflow::mincost::generic::Auction;
use bidflow::{FlowArc, Network, mincost};

const NODES: usize = 12;

fn main() -> Result<(), Box<dyn Error>> {
    let mut network = Network::<i64>::new(NODES)?;
    network.set_supply(0, 10)?;
    network.set_supply(NODES - 1, -10)?;
    for (tail, stride) in (0..NODES).flat_map(|tail| [(tail, 1), (tail, 2), (tail, 5)]) {
        let cost = (7 * tail + 13 * stride) % 20;
        network.add_arc(tail, (tail + stride) % NODES, FlowArc::cost(cost as i64).capacity(6))?;
    }

    let mut auction = Auction::new(&network)?;
    for epsilon in [64, 16, 4, 1] {
        auction.set_epsilon(epsilon)?;
        while let Some(node) =
            (0..NODES).filter(|&node| auction.surplus(node) > 0).max_by_key(|&node| auction.surplus(node))
        {
            match auction.push_list(node).iter().max_by_key(|way| way.room) {
                Some(way) => auction.push(way, way.room.min(auction.surplus(node)))?,
                None => drop(auction.raise(&[node])?),
            }
        }
        println!("After the phase with ε = {epsilon}, ε-CS holds for {}.", auction.slackness());
    }
    let solution = auction.finish()?;
    solution.verify(&network)?;
    println!("The least cost is {}.", solution.objective);
    assert_eq!(solution.objective, mincost::solve(&network)?.objective);
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
