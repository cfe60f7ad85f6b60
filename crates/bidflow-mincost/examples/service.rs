//! A service takes a problem and options as JSON, and its client checks the reply's proof.

use bidflow_mincost::{FlowArc, Network, Number, OwnedProblem, Problem, Solution, Solver};
use serde::{Deserialize, Serialize};

#[derive(Deserialize)]
#[serde(bound = "")]
struct Request<T: Number> {
    problem: OwnedProblem<T>,
    solver: Solver,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "status", bound = "")]
enum Reply<T: Number> {
    Solved { solution: Solution<T> },
    Refused { reason: String },
}

fn serve<T: Number>(request: &str) -> serde_json::Result<String> {
    let read = serde_json::from_str::<Request<T>>(request).map_err(|error| error.to_string());
    let solved =
        read.and_then(|request| request.solver.solve(request.problem.problem()).map_err(|error| error.to_string()));
    serde_json::to_string(
        &solved.map_or_else(|reason| Reply::Refused { reason }, |solution| Reply::Solved { solution }),
    )
}

fn ask<T: Number>(amount: T, cost: T) -> Result<T::Total, Box<dyn std::error::Error>> {
    let mut network = Network::with_supplies(&[amount, -amount])?;
    network.add_arc(0, 1, FlowArc::cost(cost).capacity(amount))?;
    let request = serde_json::json!({"problem": Problem::new(&network), "solver": {"algorithm": "network-simplex"}});
    match serde_json::from_str(&serve::<T>(&request.to_string())?)? {
        Reply::<T>::Solved { solution } => Ok(solution.verify(&network).map(|()| solution.objective)?),
        Reply::Refused { reason } => Err(reason.into()),
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Every bit of a float comes back, and so does a total beyond 64 bits.
    for share in (1..100).map(|parts| 1.0 / f64::from(parts)) {
        assert_eq!(ask(share, 1.0)?, share);
    }
    assert_eq!(ask(4, i64::MAX)?, 4 * i128::from(i64::MAX));

    let reply =
        serve::<i64>(r#"{"problem": {"network": {"supplies": [0], "arcs": [[0, 7, {"cost": 1}]]}}, "solver": {}}"#)?;
    println!("{reply}");
    assert!(reply.contains("node 7 is out of range"));
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
