//! Tracks boxes across frames: each frame's detections are matched to the tracks that they overlap most.

use bidflow::Matrix;
use bidflow::assignment::{Error, Problem, Solver, Workspace};

/// Left, top, width and height.
type Rectangle = [f64; 4];

fn overlap(a: Rectangle, b: Rectangle) -> f64 {
    let shared = |axis: usize| ((a[axis] + a[axis + 2]).min(b[axis] + b[axis + 2]) - a[axis].max(b[axis])).max(0.0);
    let both = shared(0) * shared(1);
    both / (a[2] * a[3] + b[2] * b[3] - both)
}

/// Two objects pass each other, a third appears in frame 3, and the detector lists them in changing order.
fn detections(frame: usize) -> Vec<Rectangle> {
    let time = frame as f64;
    let mut found = vec![[10.0 + 6.0 * time, 20.0, 30.0, 60.0], [70.0 - 6.0 * time, 45.0, 30.0, 60.0]];
    found.extend((frame >= 3).then_some([200.0, 10.0 + time, 20.0, 40.0]));
    let turn = frame % found.len();
    found.rotate_left(turn);
    found
}

fn main() -> Result<(), Error> {
    let (solver, mut workspace) = (Solver::new(), Workspace::new());
    let mut tracks: Vec<Rectangle> = Vec::new();
    for frame in 0..10 {
        let found = detections(frame);
        let costs: Vec<f64> =
            found.iter().flat_map(|&new| tracks.iter().map(move |&old| 1.0 - overlap(new, old))).collect();
        let costs = Matrix::new(found.len(), tracks.len(), costs)?;
        // A detection that overlaps no track by 30% starts a new one.
        let solution = workspace.solve(&solver, Problem::new(&costs).cost_limit(0.7))?;
        for (&rectangle, &track) in found.iter().zip(&solution.col_of_row) {
            match track {
                Some(track) => tracks[track] = rectangle,
                None => tracks.push(rectangle),
            }
        }
        println!("frame {frame}: detections continue the tracks {:?}", solution.col_of_row);
    }
    assert_eq!(tracks.iter().map(|track| track[0]).collect::<Vec<_>>(), [64.0, 16.0, 200.0]);
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
