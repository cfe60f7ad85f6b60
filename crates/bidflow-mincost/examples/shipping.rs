//! The cheapest shipments on a petgraph graph whose roads go both ways.

use bidflow_mincost::petgraph::graphmap::UnGraphMap;
use bidflow_mincost::solve_graph;

#[derive(Clone, Copy)]
struct Road {
    toll: u32,
    /// `None` for any number.
    loads: Option<u64>,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let roads = UnGraphMap::<&str, Road>::from_edges([
        ("mill", "depot", Road { toll: 1, loads: Some(3) }),
        ("quay", "depot", Road { toll: 1, loads: None }),
        ("mill", "quay", Road { toll: 4, loads: None }),
    ]);
    let supply = |site| match site {
        "mill" => 5,
        "quay" => -5,
        _ => 0,
    };
    let plan = solve_graph(&roads, supply, |(_, _, road)| road.toll, |(_, _, road)| road.loads)?;
    plan.verify()?;
    plan.flows.iter().for_each(|((from, to), loads)| println!("{loads} from {from} to {to}"));
    assert_eq!((plan.objective, plan.flows[("depot", "quay")]), (14, 3));
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
