//! Routes goods from two factories to two shops, splits the flow into routes, and solves again after a toll.

use std::error::Error;

use bidflow::{FlowArc, Network, mincost};

const PLACES: [&str; 5] = ["North factory", "South factory", "Hub", "East shop", "West shop"];

fn main() -> Result<(), Box<dyn Error>> {
    let mut network = Network::<i64>::with_supplies(&[30, 20, 0, -25, -25])?;
    for (from, to, cost) in [(0, 2, 2), (1, 2, 3), (0, 3, 9), (1, 4, 7), (2, 4, 2)] {
        network.add_arc(from, to, FlowArc::cost(cost))?;
    }
    let bridge = network.add_arc(2, 3, FlowArc::cost(3).capacity(15))?;
    let solution = mincost::solve(&network)?;
    solution.verify(&network)?;
    for route in mincost::decompose(network.graph(), &solution.flows)?.paths {
        let stops: Vec<&str> = route.steps.iter().map(|step| PLACES[network.graph().ends(step.arc).1]).collect();
        println!("{:3} units: {} → {}", route.amount, PLACES[route.start], stops.join(" → "));
    }

    network.set_cost(bridge, 8)?;
    let tolled = mincost::Solver::new().warm_start(&solution).solve(&network)?;
    println!("A toll on the bridge raises the cost from {} to {}.", solution.objective, tolled.objective);
    assert_eq!((solution.objective, tolled.objective), (285, 345));
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
