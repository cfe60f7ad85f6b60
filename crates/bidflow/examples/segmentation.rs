//! Cleans a noisy picture by a minimum cut: a pixel pays for changing, and neighbours pay for differing.

use std::error::Error;

use bidflow::maxflow::Solver;
use bidflow::maxflow::grid::Grid;

const NOISY: [&str; 6] =
    ["..........#.", ".#..######..", "....##.###..", "....######..", "..#.####.#..", "....######.."];

fn main() -> Result<(), Box<dyn Error>> {
    let width = NOISY[0].len();
    let towards_ink = NOISY.concat().bytes().map(|shade| if shade == b'#' { 5 } else { -5 }).collect();
    let picture = Grid::<i64>::new(&[NOISY.len(), width], towards_ink)?.neighbours(4, 2)?;
    let cut = Solver::new().solve_grid(&picture)?;
    cut.verify(&picture)?;
    let inked = &cut.source_side;
    for (noisy, row) in NOISY.iter().zip(inked.chunks(width)) {
        println!("{noisy}  →  {}", row.iter().map(|&inked| if inked { '#' } else { '.' }).collect::<String>());
    }
    assert_eq!(inked.iter().filter(|&&inked| inked).count(), 5 * 6);

    // A brush stroke insists on the speck at the top, and the kept solver mends the cut around it.
    let mut kept = Solver::new().keep_grid(picture);
    kept.solve()?;
    kept.set_terminal(10, i64::MAX)?;
    assert!(kept.solve()? > cut.objective && kept.source_side()?[10]);
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
