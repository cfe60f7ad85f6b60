//! `bidflow segment`: parts an object from its background, by a minimum cut between their seeds (Boykov and Jolly,
//! *Interactive Graph Cuts for Optimal Boundary and Region Segmentation of Objects in N-D Images*).

use std::path::Path;

use anyhow::{Result, bail, ensure};
use bidflow::io::Picture;
use bidflow::maxflow::Solver;
use bidflow::maxflow::grid::{self, Grid};

use crate::args::Segment;
use crate::exit::SOLVED;
use crate::run::FailedCheck;
use crate::{files, interrupt};

/// What it costs to part two neighbours of one colour, along an axis. Any boundary costs at least 1 a pair, so that of
/// two along edges the shorter wins.
const SAME_COLOUR: f64 = 10_000.0;

pub(crate) fn run(options: &Segment) -> Result<u8> {
    interrupt::listen(false);
    files::check_outputs(&[&options.output], &[&options.picture, &options.seeds])?;
    let (picture, seeds) = (read(&options.picture)?, read(&options.seeds)?);
    let [size, seeds_size] = [&picture, &seeds].map(|one| format!("{} × {}", one.width, one.height));
    ensure!(size == seeds_size, "{}: it has {seeds_size} pixels, and the picture {size}", files::name(&options.seeds));
    let terminals = terminals(&seeds);
    for (sign, colour, part) in [(1, "white", "object"), (-1, "black", "background")] {
        if !terminals.iter().any(|weight| weight.signum() == sign) {
            bail!("{}: no pixel is opaque {colour}, which marks the {part}", files::name(&options.seeds));
        }
    }
    let mut problem = Grid::new(&[picture.height, picture.width], terminals)?;
    for offset in grid::offsets(2, 8)? {
        problem = problem.link(&offset, weights(&picture, [offset[0], offset[1]]))?;
    }
    let cut = interrupt::solving(|| Solver::new().cancel(interrupt::cancel()).solve_grid(&problem))?;
    cut.verify(&problem).map_err(|error| FailedCheck(error.to_string()))?;
    files::write(&options.output, |out| Picture::write_mask(out, picture.width, &cut.source_side))?;
    if options.output != Path::new("-") {
        let object = cut.source_side.iter().filter(|&&side| side).count();
        files::print(&format!("optimal: {object} of {} pixels are the object\n", picture.pixels.len()))?;
    }
    Ok(SOLVED)
}

fn read(path: &Path) -> Result<Picture> {
    files::read(path, |file, _| {
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        anyhow::Ok(Picture::decode(&bytes)?)
    })
}

fn terminals(seeds: &Picture) -> Vec<i64> {
    let weight = |&pixel: &[u16; 4]| match pixel {
        white if white == [seeds.full; 4] => i64::MAX,
        black if black == [0, 0, 0, seeds.full] => -i64::MAX,
        _ => 0,
    };
    seeds.pixels.iter().map(weight).collect()
}

/// The weight falls with the contrast between two neighbours, measured against the picture's mean.
fn weights(picture: &Picture, [down, right]: [isize; 2]) -> Vec<i64> {
    let contrast = |pixel: usize| {
        let row = (pixel / picture.width).checked_add_signed(down).filter(|&row| row < picture.height)?;
        let col = (pixel % picture.width).checked_add_signed(right).filter(|&col| col < picture.width)?;
        let pairs = picture.pixels[pixel].iter().zip(picture.pixels[row * picture.width + col]);
        Some(pairs.map(|(&one, other)| f64::from(one.abs_diff(other)).powi(2)).sum::<f64>())
    };
    let contrasts: Vec<f64> = (0..picture.pixels.len()).map(|pixel| contrast(pixel).unwrap_or_default()).collect();
    let mean = (contrasts.iter().sum::<f64>() / contrasts.len() as f64).max(f64::MIN_POSITIVE);
    let most = SAME_COLOUR / (down as f64).hypot(right as f64);
    contrasts.into_iter().map(|contrast| 1 + (most * (-contrast / mean / 2.0).exp()) as i64).collect()
}
