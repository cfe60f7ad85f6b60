//! A circuit is read from JSON, and its currents are found.

use bidflow_convex::{Network, Quadratic, solve};

const CIRCUIT: &str = r#"{"supplies": [3, -3], "arcs": [
    [0, 1, {"cost": {"linear": 0, "quadratic": 1}, "upper": 1.5}],
    [0, 1, {"cost": {"linear": 0, "quadratic": 2}}]
]}"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let circuit: Network<Quadratic> = serde_json::from_str(CIRCUIT)?;
    let currents = solve(&circuit)?;
    currents.verify(&circuit)?;
    println!("{}", serde_json::to_string(&currents.flows)?);
    assert!(currents.flows.iter().all(|current| (current - 1.5).abs() < 1e-6));
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
