//! The links that limit the traffic between two hosts of a petgraph graph, before and after a router is removed.

use bidflow_maxflow::petgraph::stable_graph::StableDiGraph;
use bidflow_maxflow::solve_graph;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut links = StableDiGraph::<&str, u64>::new();
    let [office, east, west, cloud] = ["office", "east", "west", "cloud"].map(|name| links.add_node(name));
    let ends = [(office, east, 400), (office, west, 100), (east, cloud, 250), (west, cloud, 900)];
    let [_, to_west, from_east, _] = ends.map(|(from, to, megabits)| links.add_edge(from, to, megabits));
    let traffic = solve_graph(&links, office, cloud, |link| link.weight())?;
    traffic.verify()?;
    println!("{} megabits, limited by {:?}", traffic.objective, traffic.cut);
    assert_eq!((traffic.objective, traffic.cut), (350, vec![to_west, from_east]));

    links.remove_node(east);
    assert_eq!(solve_graph(&links, office, cloud, |link| link.weight())?.flows[to_west], 100);
    assert!(solve_graph(&links, east, cloud, |link| link.weight()).is_err());
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
