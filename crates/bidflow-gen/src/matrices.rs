//! Assignment and transportation families.

use bidflow_graph::{InputError, Matrix, Number, SparseMatrix};

use crate::instance::Built;
use crate::shapes::{scaled, shares, side, squared_distance};
use crate::{Instance, Random, Transport};

pub(crate) fn table<T: Number>(
    rows: usize,
    cols: usize,
    mut cost: impl FnMut(usize, usize) -> T,
) -> Result<Matrix<'static, T>, InputError> {
    let entries: Vec<T> = (0..rows * cols).map(|at| cost(at / cols, at % cols)).collect();
    Matrix::new(rows, cols, entries)
}

pub(crate) fn cloud<const D: usize>(count: usize, mut coordinate: impl FnMut() -> f64) -> Vec<[f64; D]> {
    (0..count).map(|_| std::array::from_fn(|_| coordinate())).collect()
}

/// Costs from a function of the squared distance.
pub(crate) fn between<const D: usize, T: Number>(
    rows: &[[f64; D]],
    cols: &[[f64; D]],
    cost: fn(f64) -> T,
) -> Result<Matrix<'static, T>, InputError> {
    table(rows.len(), cols.len(), |row, col| cost(squared_distance(rows[row], cols[col])))
}

pub(crate) fn integers(random: &mut Random, scale: f64, most: i64) -> Built {
    let size = side(4000, scale);
    table(size, size, |_, _| random.integer(0..=most)).map(Instance::IntegerMatrix)
}

pub(crate) fn floats(random: &mut Random, scale: f64) -> Built {
    let size = side(4000, scale);
    table(size, size, |_, _| random.unit()).map(Instance::RealMatrix)
}

pub(crate) fn plane(random: &mut Random, rows: usize, cols: usize) -> Built {
    between::<2, _>(&cloud(rows, || random.unit()), &cloud(cols, || random.unit()), f64::sqrt).map(Instance::RealMatrix)
}

pub(crate) fn shifted(random: &mut Random, scale: f64) -> Built {
    let size = side(2000, scale);
    let (near, far) = (cloud::<3>(size, || random.bell()), cloud(size, || 1.0 + 2.0 * random.bell()));
    between(&near, &far, |squared| squared).map(Instance::RealMatrix)
}

pub(crate) fn product(random: &mut Random, scale: f64) -> Built {
    let size = side(1500, scale);
    let (rows, cols) = (random.permutation(size), random.permutation(size));
    table(size, size, |row, col| (rows[row] as i64 + 1) * (cols[col] as i64 + 1)).map(Instance::IntegerMatrix)
}

/// A square sparse matrix in which each row has a column of its own, so that it is feasible, and those of `others`.
pub(crate) fn sparse(
    own: &[usize],
    mut others: impl FnMut(usize) -> Vec<usize>,
    mut cost: impl FnMut(usize, usize) -> i64,
) -> Built {
    let mut entries = Vec::new();
    for (row, &col) in own.iter().enumerate() {
        let mut cols = others(row);
        cols.push(col);
        cols.sort_unstable();
        cols.dedup();
        entries.extend(cols.into_iter().map(|col| (row, col, cost(row, col))));
    }
    SparseMatrix::new(own.len(), own.len(), entries).map(Instance::Sparse)
}

pub(crate) fn sparse_random(random: &mut Random, scale: f64) -> Built {
    let size = scaled(100_000, scale);
    let (own, mut costs) = (random.permutation(size), Random::new(random.integer(0..=i64::MAX) as u64));
    sparse(&own, |_| (0..15).map(|_| random.below(size)).collect(), |_, _| costs.integer(1..=1_000_000))
}

pub(crate) fn sparse_points(random: &mut Random, scale: f64) -> Built {
    let size = scaled(50_000, scale);
    let (before, own) = (cloud::<2>(size, || random.unit()), random.permutation(size));
    let mut after = before.clone();
    for (point, &col) in before.iter().zip(&own) {
        after[col] = point.map(|x| x + 3.0 * random.bell() / (size as f64).sqrt());
    }
    // With 16 points to a cell, a point's 20 nearest are almost always in the nine cells around it.
    let cells = (size / 16).isqrt();
    let cell_of = |point: [f64; 2]| point.map(|x| ((x * cells as f64) as usize).min(cells - 1));
    let mut members = vec![Vec::new(); cells * cells];
    for (col, &point) in after.iter().enumerate() {
        let [x, y] = cell_of(point);
        members[x * cells + y].push(col);
    }
    let cost = |row: usize, col: usize| 1 + (1e7 * squared_distance(before[row], after[col]).sqrt()) as i64;
    let nearest = |row: usize| {
        let [xs, ys] = cell_of(before[row]).map(|at| at.saturating_sub(1)..cells.min(at + 2));
        let mut near: Vec<usize> =
            xs.flat_map(|x| ys.clone().map(move |y| x * cells + y)).flat_map(|cell| &members[cell]).copied().collect();
        near.sort_by_cached_key(|&col| cost(row, col));
        near.truncate(20);
        near
    };
    sparse(&own, nearest, cost)
}

pub(crate) fn clouds(random: &mut Random, scale: f64) -> Built {
    let size = side(3000, scale);
    let costs =
        between::<2, _>(&cloud(size, || random.bell()), &cloud(size, || 1.0 + random.bell()), |squared| squared)?;
    let [supply, demand] = [(); 2].map(|()| shares((0..size).map(|_| random.unit())));
    Ok(Instance::RealTransport(Transport { costs, supply, demand }))
}

pub(crate) fn images(random: &mut Random, scale: f64) -> Built {
    let width = side(64, scale.sqrt());
    let pixels: Vec<[f64; 2]> = (0..width * width).map(|at| [(at / width) as f64, (at % width) as f64]).collect();
    let [supply, demand] = [(); 2].map(|()| {
        let spots = cloud::<2>(12, || random.unit() * width as f64);
        let glow = |pixel, spot| {
            let fade = 1.0 + squared_distance(pixel, spot) * 9.0 / (width * width) as f64;
            1.0 / (fade * fade * fade * fade)
        };
        let light: Vec<f64> = pixels
            .iter()
            .map(|&pixel| spots.iter().map(|&spot| glow(pixel, spot)).sum::<f64>() * (1.0 + 0.02 * random.bell()))
            .collect();
        let total: f64 = light.iter().sum();
        let mut masses: Vec<i64> = light.iter().map(|light| (1e7 * light / total) as i64).collect();
        let lost = 10_000_000 - masses.iter().sum::<i64>();
        masses.iter_mut().take(lost as usize).for_each(|mass| *mass += 1);
        masses
    });
    Ok(Instance::IntegerTransport(Transport {
        costs: between(&pixels, &pixels, |squared| squared as i64)?,
        supply,
        demand,
    }))
}

pub(crate) fn depots(random: &mut Random, scale: f64) -> Built {
    let customers = scaled(50_000, scale).max(100);
    let places = [customers, 100].map(|count| cloud::<2>(count, || random.unit()));
    let costs = between(&places[0], &places[1], |squared| (1e4 * squared.sqrt()) as i64)?;
    let supply: Vec<i64> = (0..customers).map(|_| random.integer(1..=3)).collect();
    let demand = random.parts(supply.iter().sum(), 100);
    Ok(Instance::IntegerTransport(Transport { costs, supply, demand }))
}
