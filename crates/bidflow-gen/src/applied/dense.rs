//! Dense assignment.

use crate::instance::Built;
use crate::matrices::{between, cloud, table};
use crate::shapes::{centre, side, squared_distance};
use crate::{Instance, Random};

/// What users write for a pair that must not be matched.
const BANNED: i64 = 1_000_000_000;

pub(crate) fn overlap(random: &mut Random, scale: f64) -> Built {
    let size = side(3000, scale);
    let before = cloud::<2>(size, || 2.0 * random.unit() * (size as f64).sqrt());
    let after: Vec<_> =
        random.permutation(size).into_iter().map(|at| before[at].map(|x| x + 0.3 * random.bell())).collect();
    let cost = |row: usize, col: usize| {
        let shared: f64 = (0..2).map(|axis| (1.0 - (before[row][axis] - after[col][axis]).abs()).max(0.0)).product();
        1.0 - shared / (2.0 - shared)
    };
    table(size, size, cost).map(Instance::RealMatrix)
}

pub(crate) fn skills(random: &mut Random, scale: f64) -> Built {
    let size = side(3000, scale);
    table(size, size, |_, _| if random.below(size) < 5 { random.integer(1..=1000) } else { BANNED })
        .map(Instance::IntegerMatrix)
}

pub(crate) fn padded(random: &mut Random, scale: f64) -> Built {
    let size = side(2500, scale);
    let (cars, calls) = (cloud::<2>(size, || random.unit()), cloud::<2>(size / 2, || random.unit()));
    table(size, size, |row, col| calls.get(row).map_or(0.0, |&call| squared_distance(call, cars[col]).sqrt()))
        .map(Instance::RealMatrix)
}

pub(crate) fn seats(random: &mut Random, scale: f64) -> Built {
    const SEATS: usize = 25;
    let size = side(2500, scale);
    let courses = size.div_ceil(SEATS);
    let regrets: Vec<i64> =
        (0..size * courses).map(|at| random.integer(0..=100) + (100 * (at % courses) / courses) as i64).collect();
    table(size, size, |row, col| regrets[row * courses + col / SEATS]).map(Instance::IntegerMatrix)
}

pub(crate) fn linking(random: &mut Random, scale: f64) -> Built {
    const GATE: i64 = 4000;
    let half = side(1200, scale);
    let before = cloud::<2>(half, || 50.0 * random.unit() * (half as f64).sqrt());
    let after: Vec<_> = before.iter().map(|point| point.map(|x| x + 20.0 * random.bell())).collect();
    let cost = |row: usize, col: usize| match (row < half, col < half) {
        (true, true) => {
            Some(squared_distance(before[row], after[col]) as i64).filter(|&cost| cost < GATE).unwrap_or(BANNED)
        }
        (false, false) => 0,
        _ if row % half == col % half => GATE,
        _ => BANNED,
    };
    table(2 * half, 2 * half, cost).map(Instance::IntegerMatrix)
}

pub(crate) fn scores(random: &mut Random, scale: f64) -> Built {
    let size = side(2000, scale);
    between::<1, _>(&cloud(size, || random.bell()), &cloud(size, || 0.5 + random.bell()), f64::sqrt)
        .map(Instance::RealMatrix)
}

pub(crate) fn embeddings(random: &mut Random, scale: f64) -> Built {
    let size = side(2500, scale);
    let words = cloud::<32>(size, || 0.5 + random.bell());
    let noisy: Vec<_> =
        random.permutation(size).into_iter().map(|at| words[at].map(|x| x + 2.0 * random.bell())).collect();
    table(size, size, |row, col| -dot(words[row], noisy[col])).map(Instance::RealMatrix)
}

fn dot<const D: usize>(one: [f64; D], other: [f64; D]) -> f64 {
    one.iter().zip(other).map(|(one, other)| one * other).sum()
}

pub(crate) fn tour(random: &mut Random, scale: f64) -> Built {
    let towns = cloud::<2>(side(3000, scale), || 1e5 * random.unit());
    let cost = |row: usize, col: usize| {
        if row == col { BANNED } else { squared_distance(towns[row], towns[col]).sqrt() as i64 }
    };
    table(towns.len(), towns.len(), cost).map(Instance::IntegerMatrix)
}

pub(crate) fn ranks(random: &mut Random, scale: f64) -> Built {
    let size = side(2000, scale);
    let mut ranks = Vec::new();
    for _ in 0..size {
        let mut order: Vec<usize> = (0..size).collect();
        order.sort_by_cached_key(|&post| post + random.below(size / 2));
        let mut rank = vec![0; size];
        order.into_iter().zip(1..).for_each(|(post, place)| rank[post] = place);
        ranks.push(rank);
    }
    table(size, size, |row, col| ranks[row][col]).map(Instance::IntegerMatrix)
}

pub(crate) fn low_rank(random: &mut Random, scale: f64) -> Built {
    let size = side(2000, scale);
    let [flows, distances] = [(); 2].map(|()| cloud::<4>(size, || random.spread(6)));
    table(size, size, |row, col| dot(flows[row], distances[col])).map(Instance::RealMatrix)
}

pub(crate) fn tardiness(random: &mut Random, scale: f64) -> Built {
    let size = side(2000, scale);
    let jobs: Vec<_> = (0..size).map(|_| (random.integer(1..=20), random.below(size * 3 / 4))).collect();
    table(size, size, |job, slot| jobs[job].0 * slot.saturating_sub(jobs[job].1) as i64).map(Instance::IntegerMatrix)
}

pub(crate) fn hamming(random: &mut Random, scale: f64) -> Built {
    let size = side(3000, scale);
    let before: Vec<i64> = (0..size).map(|_| random.integer(i64::MIN..=i64::MAX)).collect();
    let after: Vec<i64> = random
        .permutation(size)
        .into_iter()
        .map(|at| (0..random.below(40)).fold(before[at], |bits, _| bits ^ 1 << random.below(64)))
        .collect();
    table(size, size, |row, col| i64::from((before[row] ^ after[col]).count_ones())).map(Instance::IntegerMatrix)
}

pub(crate) fn concave(random: &mut Random, scale: f64) -> Built {
    let size = side(2500, scale);
    between::<1, _>(&cloud(size, || random.bell()), &cloud(size, || 1.0 + random.bell()), |squared| {
        squared.sqrt().sqrt()
    })
    .map(Instance::RealMatrix)
}

/// A bus takes a later trip if it can get there in time, and otherwise another bus is needed.
pub(crate) fn trips(random: &mut Random, scale: f64) -> Built {
    let stops = cloud::<2>(40, || 40.0 * random.unit());
    let trips: Vec<_> = (0..side(2500, scale))
        .map(|_| (random.integer(0..=1000), [(); 2].map(|()| stops[random.popular(40)])))
        .collect();
    let drive = |from, to| squared_distance(from, to).sqrt() as i64;
    let cost = |row: usize, col: usize| {
        let ((start, [from, to]), (next, [onward, _])) = (trips[row], trips[col]);
        let idle = next - (start + 10 + drive(from, to) + drive(to, onward));
        if idle >= 0 { 3 * drive(to, onward) + idle } else { 10_000 }
    };
    table(trips.len(), trips.len(), cost).map(Instance::IntegerMatrix)
}

/// Substitutions, deletions and insertions (Riesen and Bunke, *Approximate Graph Edit Distance Computation by Means of
/// Bipartite Graph Matching*).
pub(crate) fn edits(random: &mut Random, scale: f64) -> Built {
    let half = side(1200, scale);
    let [ones, others] = [(); 2].map(|()| cloud::<3>(half, || random.spread(5)));
    let cost = |row: usize, col: usize| match (ones.get(row), others.get(col)) {
        (Some(&one), Some(&other)) => squared_distance(one, other).sqrt(),
        (None, None) => 0.0,
        (Some(node), None) | (None, Some(node)) if row % half == col % half => 1.0 + node[0] / 4.0,
        _ => BANNED as f64,
    };
    table(2 * half, 2 * half, cost).map(Instance::RealMatrix)
}

pub(crate) fn mosaic(random: &mut Random, scale: f64) -> Built {
    let (width, islands) = (side(48, scale.sqrt()), cloud::<2>(8, || random.unit()));
    let pictures: Vec<_> =
        (0..width * width).map(|_| islands[random.popular(8)].map(|x| x + 0.02 * random.bell())).collect();
    let cells: Vec<_> = (0..width * width).map(|cell| centre(cell, width)).collect();
    between(&pictures, &cells, |squared| squared).map(Instance::RealMatrix)
}
