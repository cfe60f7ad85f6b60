//! The earth mover's distance between two pictures, with no cost matrix.

use std::error::Error;

use bidflow::{Costs, Metric, Points, transport};

const SIDE: usize = 48;

/// A disc that fades towards its rim, with a total brightness of one.
fn picture(centre: [f64; 2]) -> Vec<f64> {
    let light =
        |pixel: usize| (10.0 - ((pixel / SIDE) as f64 - centre[0]).hypot((pixel % SIDE) as f64 - centre[1])).max(0.0);
    let total: f64 = (0..SIDE * SIDE).map(light).sum();
    (0..SIDE * SIDE).map(|pixel| light(pixel) / total).collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    let (before, after) = (picture([15.0, 15.0]), picture([24.0, 27.0]));
    let pixels = Points::grid(SIDE, SIDE)?;
    let problem = transport::Problem::new(Costs::between(&pixels, &pixels, Metric::Euclidean)?, &before, &after);
    let solution = transport::solve(&problem)?;
    solution.verify(&problem)?;
    println!("The distance is {:.6} pixels, by {} shipments.", solution.objective, solution.plan.len());
    // The disc has moved 9 down and 12 across.
    assert!((solution.objective - 15.0).abs() < 1e-9);
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
