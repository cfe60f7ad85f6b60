//! Congested routing from one origin: drivers spread out until no one can save time by changing route.

use std::error::Error;

use bidflow::convex::{self, Cost, Network, Power};

/// The integral of the travel time `minutes · (1 + 0.15 · (cars / capacity)⁴)`.
fn road(minutes: f64, capacity: f64) -> Power {
    Power { linear: minutes, coefficient: 0.03 * minutes / capacity.powi(4), exponent: 5.0 }
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut roads = Network::with_supplies(&[5000.0, 0.0, -1000.0, -4000.0])?;
    for (from, to, minutes, capacity) in
        [(0, 1, 10.0, 2000.0), (0, 2, 15.0, 2500.0), (1, 3, 12.0, 1500.0), (2, 3, 9.0, 2000.0), (0, 3, 60.0, 4000.0)]
    {
        roads.add_arc(from, to, 0.0.., road(minutes, capacity))?;
    }
    let solution = convex::solve(&roads)?;
    solution.verify(&roads)?;
    let times: Vec<f64> =
        roads.costs().iter().zip(&solution.flows).map(|(road, &cars)| road.right_derivative(cars)).collect();
    for (arc, (cars, minutes)) in solution.flows.iter().zip(&times).enumerate() {
        println!("{:?}: {cars:4.0} cars, {minutes:.1} minutes", roads.graph().ends(arc));
    }
    // The two routes in use take equally long, and the bypass would take longer.
    assert!((times[0] + times[2] - times[1] - times[3]).abs() < 0.05 && times[4] > times[0] + times[2]);
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
