//! Solutions, problems and solvers come back from serde as they went in, and bad ones are refused.

use std::fmt::Debug;
use std::time::Duration;

use bidflow::assignment::multi;
use bidflow::path::disjoint;
use bidflow::{Costs, FlowArc, Matrix, Metric, Network, Number, Points, Scaling, SparseMatrix, WeightedGraph};
use bidflow::{assignment, convex, maxflow, mincost, path, transport};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::json;

#[derive(Serialize, Deserialize)]
#[serde(tag = "kind")]
enum Message<V> {
    Holds { value: V },
}

/// The value after a trip through JSON, through a tagged enum, through a tree of JSON values, and through a binary format.
fn trips<V: Serialize, W: DeserializeOwned>(value: &V) -> [W; 4] {
    let Message::Holds { value: tagged } = serde_json::from_str(&json_of(&Message::Holds { value })).unwrap();
    [
        serde_json::from_str(&json_of(value)).unwrap(),
        tagged,
        serde_json::from_value(serde_json::to_value(value).unwrap()).unwrap(),
        postcard::from_bytes(&postcard::to_allocvec(value).unwrap()).unwrap(),
    ]
}

fn json_of(value: &impl Serialize) -> String {
    serde_json::to_string(value).unwrap()
}

fn assert_returns<V: Serialize + DeserializeOwned + PartialEq + Debug>(value: &V) {
    trips::<V, V>(value).iter().for_each(|back| assert_eq!(back, value));
}

fn refusal<V: DeserializeOwned + Debug>(value: serde_json::Value) -> String {
    serde_json::from_value::<V>(value).unwrap_err().to_string()
}

/// Stores each kind of problem on these numbers, and its solution, and checks the one against the other.
fn all_kinds_return<T: Number>(amount: T, cost: T) {
    macro_rules! check {
        ($module:ident, $problem:expr) => {
            let solution = $module::solve(&$problem).unwrap();
            assert_returns(&solution);
            for stored in trips::<_, $module::OwnedProblem<T>>(&$problem) {
                assert_eq!((solution.verify(&stored.problem()), json_of(&stored)), (Ok(()), json_of(&$problem)));
            }
        };
    }
    let mut network = Network::with_supplies(&[amount, -amount]).unwrap();
    network.add_arc(0, 1, FlowArc::cost(cost).capacity(amount)).unwrap();
    network.add_arc(1, 0, FlowArc::cost(-cost).at_least(None).capacity(T::zero())).unwrap();
    check!(mincost, mincost::Problem::new(&network).balance(mincost::Balance::ShipAllSupply));
    let graph = WeightedGraph::from_arcs(3, [(0, 1, cost), (0, 1, cost), (1, 2, cost), (1, 2, amount)]).unwrap();
    check!(maxflow, maxflow::Problem::new(&graph, 0, 2));
    check!(path, path::Problem::from_many(&graph, &[0, 1], 2));
    check!(disjoint, disjoint::Problem::new(&graph, 0, 2, 2).arc_disjoint(true));
    let (matrix, masses) =
        (Matrix::from_rows(&[[cost, amount], [T::zero(), cost]]).unwrap().forbid(T::zero()), [amount; 2]);
    check!(assignment, assignment::Problem::new(&matrix).maximize(true).partial());
    check!(transport, transport::Problem::new(&matrix, &masses, &masses).capacity(amount));
    let sparse = SparseMatrix::new(1, 2, [(0, 0, cost), (0, 1, cost)]).unwrap();
    check!(multi, multi::Problem::new(&sparse).at_most(&[2]));
    assert_returns(&maxflow::grid::Grid::new(&[2], vec![amount, -amount]).unwrap().link(&[1], cost).unwrap());
}

#[test]
fn floats_return_to_the_last_bit() {
    for divisor in 1..60_u8 {
        all_kinds_return(1.0 / f64::from(divisor), 1e5 / f64::from(divisor + 2));
        all_kinds_return(1.0 / f32::from(divisor), 1e5 / f32::from(divisor + 2));
    }
}

#[test]
fn integers_return_at_any_size() {
    all_kinds_return(3_i32, 7);
    all_kinds_return(1_i64 << 40, i64::MAX - 1);
}

#[test]
fn a_solution_stored_with_bare_wide_integers_opens() {
    let stats = r#"{"algorithm":"network-simplex","finish":null,"phases":0,"bids":0,"pushes":0,"price_rises":0,"scans":0,"augmentations":1}"#;
    let stored = format!(
        r#"{{"objective":-85070591730234615847396907784232501249,"flows":[5],"prices":[18446744073709551617,0],"stats":{stats}}}"#
    );
    let solution: mincost::Solution<i64> = serde_json::from_reader(stored.as_bytes()).unwrap();
    assert_eq!((solution.objective, solution.prices[0]), (-i128::from(i64::MAX).pow(2), (1 << 64) + 1));
    // A buffer has rounded such a number before we see it.
    let buffered = format!(r#"{{"kind":"Holds","value":{stored}}}"#);
    assert!(serde_json::from_str::<Message<mincost::Solution<i64>>>(&buffered).is_err());
    assert!(json_of(&solution).contains(r#""prices":["18446744073709551617",0]"#));
}

#[test]
fn infinities_points_and_functions_are_stored() {
    let matrix = Matrix::from_rows(&[[f64::INFINITY, 9.0], [1.0, 2.0]]).unwrap();
    let points = Points::new(1, vec![0.1, 0.7]).unwrap();
    let function = |row: usize, col: usize| (row != col).then_some(row as f64);
    for costs in [
        (&matrix).into(),
        Costs::between(&points, &points, Metric::Manhattan).unwrap(),
        Costs::from_fn(2, 2, &function).unwrap(),
    ] {
        let problem = assignment::Problem::new(costs).unmatched_costs(&[f64::INFINITY, 0.5], &[0.0; 2]);
        for stored in trips::<_, assignment::OwnedProblem<f64>>(&problem) {
            assignment::solve(stored.problem()).unwrap().verify(problem).unwrap();
        }
    }
}

#[test]
fn convex_networks_are_stored() {
    let mut pumps = convex::Network::with_supplies(&[3.0, -3.0]).unwrap().whole_numbers().unwrap();
    for difference in [1.0 / 3.0, 2.0] {
        pumps.add_arc(0, 1, ..2.0, convex::Curve::through(&[(0.0, 0.0), (1.0, difference)]).unwrap()).unwrap();
    }
    let solution = convex::solve(&pumps).unwrap();
    assert_returns(&solution);
    for stored in trips::<_, convex::Network<convex::Curve>>(&pumps) {
        assert_eq!((convex::solve(&stored).unwrap().flows, solution.verify(&stored)), (vec![2.0, 1.0], Ok(())));
    }
    assert_returns(&convex::PiecewiseLinear::new(&[0.1], &[1.0, 2.0]).unwrap());
    assert!(refusal::<convex::PiecewiseLinear>(json!({"kinks": [0], "slopes": [2, 1]})).contains("slope 1 is 1"));
}

#[test]
fn solvers_keep_every_option() {
    macro_rules! check {
        ($module:ident, $solver:expr) => {
            for &algorithm in $module::Algorithm::ALL.iter().chain($module::Algorithm::SPECIAL) {
                assert_eq!(serde_json::to_value(algorithm).unwrap(), algorithm.name());
                let solver = $solver.algorithm(algorithm).threads(3).time_limit(Duration::from_millis(1500));
                for back in trips::<_, $module::Solver>(&solver) {
                    assert_eq!((format!("{back:?}"), json_of(&back)), (format!("{solver:?}"), json_of(&solver)));
                }
            }
            // An option by name is a field, but for ε, which is a kind of scaling.
            let fields = serde_json::to_value($solver).unwrap();
            assert!(
                $module::Solver::OPTIONS
                    .iter()
                    .all(|&name| name == "epsilon" || fields.get(name.replace('-', "_")).is_some())
            );
        };
    }
    check!(assignment, assignment::Solver::new().gap(0.1).memory(9).third_best(true).ceiling(true).epsilon(0.5));
    check!(transport, transport::Solver::new().scaling(Scaling::Fixed(4.0)));
    check!(mincost, mincost::Solver::new().accelerations(false).surplus_scaling(true).order(bidflow::Order::Sweep));
    check!(maxflow, maxflow::Solver::new().cut_only(true).greedy(false).selection(maxflow::Selection::Wave));
    check!(path, path::Solver::new().code(path::Code::AspR2));
    check!(disjoint, disjoint::Solver::new().epsilon(0.0));
    check!(convex, convex::Solver::new().beta(0.25).gap(1e-3));
}

#[test]
fn what_is_read_is_checked() {
    let network = |arc| refusal::<Network<i64>>(json!({"supplies": [1, -1], "arcs": [arc]}));
    let (dense, line) =
        (json!({"dense": {"rows": 1, "cols": 1, "entries": [1]}}), json!({"dimension": 1, "coordinates": [0]}));
    let refusals = [
        (network(json!([0, 2, {"cost": 1}])), "node 2 is out of range"),
        (network(json!([0, 1, {"cost": 1, "capacity": 5}])), "unknown field `capacity`"),
        (network(json!([0, 1, {"cost": 1, "upper": -1}])), "below the lower bound"),
        (refusal::<Matrix<f64>>(json!({"rows": 2, "cols": 2, "entries": [1]})), "expected 4 entries"),
        (refusal::<Matrix<f32>>(json!({"rows": 1, "cols": 1, "entries": [1e300]})), "too large for an f32"),
        (refusal::<SparseMatrix<i64>>(json!({"rows": 1_u64 << 40, "cols": 1, "entries": []})), "more than the limit"),
        (
            refusal::<assignment::OwnedProblem<f64>>(json!({"costs": dense, "partial": true, "cost_limit": 2})),
            "choose one",
        ),
        (
            refusal::<assignment::OwnedProblem<f64>>(
                json!({"costs": {"dense": {"rows": 1, "cols": 1, "entries": ["NaN"]}}}),
            ),
            "row 0, column 0 is NaN",
        ),
        (
            refusal::<assignment::OwnedProblem<i64>>(
                json!({"costs": {"points": {"rows": line, "cols": line, "metric": "cosine"}}}),
            ),
            "of type f64",
        ),
        (
            refusal::<transport::OwnedProblem<i64>>(json!({"costs": dense, "supply": [-1], "demand": [1]})),
            "supply of row 0",
        ),
        (
            refusal::<maxflow::OwnedProblem<i64>>(
                json!({"graph": {"nodes": 1, "arcs": []}, "sources": [0], "sinks": [0]}),
            ),
            "both a source and a sink",
        ),
        (refusal::<mincost::Solver>(json!({"algorithm": "fastest"})), "unknown algorithm 'fastest'"),
        (refusal::<mincost::Solver>(json!({"plain": true})), "plain mode needs"),
        (refusal::<mincost::Solver>(json!({"scaling": {"fixed": 1}})), "must be 2 or more"),
        (refusal::<path::Solver>(json!({"time_limit": -1})), "must be zero or more"),
        (refusal::<convex::Solver>(json!({"beta": 7})), "β must lie"),
    ];
    for (message, cause) in refusals {
        assert!(message.contains(cause), "{message}");
    }
}
