//! A cut of a noisy volume with its memory, and one more brush stroke on it.

use std::time::Instant;

use bidflow::maxflow::Solver;
use bidflow::maxflow::grid::Grid;
use bidflow_gen::Random;

use super::report::duration;

/// Prints a table of verified solves.
pub(super) fn run(seed: u64, scale: f64) -> anyhow::Result<()> {
    let (side, mut random) = ((128.0 * scale.cbrt()).ceil() as usize, Random::new(seed));
    let (voxels, memory_before) = (side.pow(3), peak_memory());
    let is_in_ball = |voxel: usize| {
        let places = [voxel / side / side, voxel / side % side, voxel % side];
        places.into_iter().map(|place| place.abs_diff(side / 2).pow(2)).sum::<usize>() < side * side / 6
    };
    let lean = |voxel: usize| (100.0 * random.bell()) as i64 + if is_in_ball(voxel) { 50 } else { -50 };
    let volume = Grid::new(&[side; 3], (0..voxels).map(lean).collect())?.neighbours(6, 40)?;
    let started = Instant::now();
    let cut = Solver::new().solve_grid(&volume)?;
    let cold = started.elapsed().as_secs_f64();
    let memory = peak_memory().zip(memory_before).map(|(after, before)| (after - before) / voxels);
    cut.verify(&volume)?;

    let mut kept = Solver::new().keep_grid(volume);
    kept.solve()?;
    let started = Instant::now();
    // Three voxels wide, through the middle from side to side, for the background.
    for line in (0..9).map(|line| (side / 2 + line / 3) * side + side / 2 + line % 3) {
        (line * side..voxels.min((line + 1) * side)).try_for_each(|voxel| kept.set_terminal(voxel, -i64::MAX))?;
    }
    kept.solve()?;
    let stroke = started.elapsed().as_secs_f64();
    kept.cut()?.verify(kept.grid())?;

    println!("\n| Volume | Cut | Bytes a voxel | One more stroke |\n|---|--:|--:|--:|");
    let memory = memory.map_or("unknown".into(), |bytes| bytes.to_string());
    println!("| {side}³ | {} | {memory} | {} |", duration(cold), duration(stroke));
    Ok(())
}

/// The most bytes that this process has held, where the system tells.
fn peak_memory() -> Option<usize> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?;
    kibibytes.parse::<usize>().ok().map(|count| count << 10)
}
