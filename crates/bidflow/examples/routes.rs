//! Routes through a small town: the shortest, the next best, two that share no junction, and one after a closure.

use std::error::Error;

use bidflow::WeightedGraph;
use bidflow::path::{Path, Solver, disjoint};

const PLACES: [&str; 5] = ["Depot", "Mill", "Bridge", "Market", "Quay"];

fn main() -> Result<(), Box<dyn Error>> {
    let roads = [(0, 1, 2), (0, 2, 4), (1, 2, 1), (1, 3, 7), (2, 3, 3), (2, 4, 8), (3, 4, 2)];
    let town = WeightedGraph::<i64>::from_arcs(PLACES.len(), roads)?;
    let show = |label: &str, path: &Path<i64>| {
        let stops: Vec<&str> = path.arcs.iter().map(|&arc| PLACES[roads[arc].1]).collect();
        println!("{label:9}{:3} km: {} → {}", path.length, PLACES[0], stops.join(" → "));
    };
    for path in Solver::new().ranked(&town, 0, 4)?.take(3) {
        show("ranked", &path?);
    }

    let apart = disjoint::solve(&disjoint::Problem::new(&town, 0, 4, 2))?;
    apart.paths.iter().for_each(|path| show("disjoint", path));

    let mut searcher = Solver::new().searcher(&town)?;
    let before = searcher.path(0, 4)?;
    searcher.set_length(4, None)?;
    let detour = searcher.path(0, 4)?;
    show("detour", &detour);
    assert_eq!((before.length, detour.length, apart.objective), (8, 11, 23));
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
