//! The quickest way through a petgraph graph in which some streets are closed.

use bidflow_path::petgraph::graph::UnGraph;
use bidflow_path::solve_graph;

struct Street {
    minutes: u32,
    is_open: bool,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut town = UnGraph::<&str, Street>::default();
    let [home, park, work] = ["home", "park", "work"].map(|name| town.add_node(name));
    for (a, b, minutes, is_open) in [(home, work, 5, false), (park, home, 4, true), (park, work, 3, true)] {
        town.add_edge(a, b, Street { minutes, is_open });
    }
    let paths = solve_graph(&town, home, Some(work), |edge| edge.weight().is_open.then_some(edge.weight().minutes))?;
    paths.verify()?;
    let way: Vec<&str> = paths.nodes_to(work).into_iter().flatten().map(|node| town[node]).collect();
    println!("{} in {} minutes", way.join(", "), paths.distances[&work]);
    assert_eq!((way, paths.distances[&work]), (vec!["home", "park", "work"], 7));
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
