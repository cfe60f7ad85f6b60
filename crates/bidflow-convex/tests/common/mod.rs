//! What the tests of convex flow share.

use bidflow_convex::{Cost, Error, Network, Quadratic, Solver, Status};
use rand::RngExt;
use rand::rngs::ChaCha8Rng;

/// The verified optimum; infinite with a verified proof if there is none.
pub(crate) fn proved<C: Cost>(solver: &Solver, network: &Network<C>) -> f64 {
    match solver.solve(network) {
        Ok(solution) => {
            assert_eq!(solution.status, Status::Optimal, "{solver:?} {solution:?}");
            solution.verify(network).map(|()| solution.objective)
        }
        Err(Error::Infeasible(cut)) => network.verify_cut(&cut).map(|()| f64::INFINITY),
        Err(Error::Unbounded(cycle)) => network.verify_cycle(&cycle).map(|()| f64::NEG_INFINITY),
        Err(error) => panic!("{error}: {solver:?}"),
    }
    .unwrap_or_else(|error| panic!("{error}: {solver:?}"))
}

pub(crate) fn assert_near(found: f64, expected: f64) {
    assert!(found == expected || (found - expected).abs() <= 2e-8 * expected.abs() + 1e-10, "{found} {expected}");
}

pub(crate) fn supplies(rng: &mut ChaCha8Rng, nodes: usize) -> Vec<f64> {
    let mut supplies: Vec<f64> = (1..nodes).map(|_| f64::from(rng.random_range(-3..4))).collect();
    supplies.push(-supplies.iter().sum::<f64>());
    supplies
}

/// Two-way links between neighbours on a square grid, or between random nodes, with a feasible flow.
pub(crate) fn mesh(
    rng: &mut ChaCha8Rng,
    side: usize,
    planar: bool,
    cost: impl Fn(&mut ChaCha8Rng) -> Quadratic,
) -> Network<Quadratic> {
    let nodes = side * side;
    let mut network = Network::with_supplies(&vec![0.0; nodes]).unwrap();
    for (node, step) in (0..nodes).flat_map(|node| [(node, 1), (node, side)]).filter(|(node, step)| node + step < nodes)
    {
        let other = if planar { node + step } else { rng.random_range(0..nodes) };
        for (tail, head) in [(node, other), (other, node)] {
            let capacity = 10f64.powi(rng.random_range(0..9));
            network.add_arc(tail, head, 0.0..=capacity, cost(rng)).unwrap();
            let flow = f64::from(rng.random_range(0..2));
            network.set_supply(tail, network.bounds().supply(tail) + flow).unwrap();
            network.set_supply(head, network.bounds().supply(head) - flow).unwrap();
        }
    }
    network
}
