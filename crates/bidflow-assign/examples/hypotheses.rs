//! The likeliest ways to explain a frame's detections by the tracks, as a tracker with several hypotheses keeps them.

use bidflow_assign::{Matrix, Problem, Solver};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Costs are negative logarithms of likelihoods. The first track cannot be missed, and a detection may be clutter.
    let costs = Matrix::from_rows(&[[1.0, 4.0], [2.0, f64::INFINITY]])?;
    let (missed, clutter) = ([f64::INFINITY, 3.0], [2.5, 2.5]);
    let problem = Problem::new(&costs).unmatched_costs(&missed, &clutter);
    let best = Solver::new().ranked(problem)?.take(5).collect::<Result<Vec<_>, _>>()?;
    best.iter().for_each(|one| println!("{:?} costs {}", one.col_of_row, one.total));
    assert_eq!(best.iter().map(|one| one.total).collect::<Vec<_>>(), [6.0, 6.5, 9.5]);
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
