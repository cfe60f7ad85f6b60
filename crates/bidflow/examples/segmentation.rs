//! Cleans a noisy picture by a minimum cut: a pixel pays for changing, and neighbours pay for differing.

use std::error::Error;

use bidflow::{WeightedGraph, maxflow};

const NOISY: [&str; 6] =
    ["..........#.", ".#..######..", "....##.###..", "....######..", "..#.####.#..", "....######.."];

fn main() -> Result<(), Box<dyn Error>> {
    let (width, pixels) = (NOISY[0].len(), NOISY.concat().into_bytes());
    let (ink, paper) = (pixels.len(), pixels.len() + 1);
    let mut graph = WeightedGraph::<i32>::new(pixels.len() + 2)?;
    for (pixel, &shade) in pixels.iter().enumerate() {
        let (tail, head) = if shade == b'#' { (ink, pixel) } else { (pixel, paper) };
        graph.add_arc(tail, head, 5)?;
        let neighbours = [(pixel + 1, (pixel + 1) % width != 0), (pixel + width, pixel + width < pixels.len())];
        for (neighbour, _) in neighbours.into_iter().filter(|neighbour| neighbour.1) {
            graph.add_edge(pixel, neighbour, 2)?;
        }
    }
    let problem = maxflow::Problem::new(&graph, ink, paper);
    let solution = maxflow::solve(&problem)?;
    solution.verify(&problem)?;
    let inked = &solution.source_side[..pixels.len()];
    for (noisy, row) in NOISY.iter().zip(inked.chunks(width)) {
        println!("{noisy}  →  {}", row.iter().map(|&inked| if inked { '#' } else { '.' }).collect::<String>());
    }
    assert_eq!(inked.iter().filter(|&&inked| inked).count(), 5 * 6);
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
