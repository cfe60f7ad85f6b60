//! Workers take jobs for the greatest score: from a petgraph graph, and from a table of unsigned numbers.

use bidflow_assign::petgraph::graph::UnGraph;
use bidflow_assign::{Matrix, Problem, Terms, solve, solve_graph};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut skills = UnGraph::<&str, usize>::default();
    let [ada, bo, wiring, roofing] = ["Ada", "Bo", "wiring", "roofing"].map(|name| skills.add_node(name));
    skills.extend_with_edges([(ada, wiring, 9), (ada, roofing, 7), (bo, wiring, 8), (bo, roofing, 2)]);
    let is_worker = |node| [ada, bo].contains(&node);
    let crew = solve_graph(&skills, is_worker, |edge| edge.weight(), Terms::new().maximize(true))?;
    crew.verify()?;
    crew.pairs.iter().for_each(|&(worker, job)| println!("{} does the {}", skills[worker], skills[job]));
    assert_eq!((crew.objective, crew.mates[&ada]), (15, roofing));

    let table = Matrix::from_weights(&[[9_u32, 7], [8, 2]])?;
    assert_eq!(solve(Problem::new(&table).maximize(true))?.objective, 15);
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
