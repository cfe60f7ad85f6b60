//! Drawn problems on matrices: dense assignment and transportation.

use bidflow_graph::Matrix;

use super::recipe::Recipe;
use crate::instance::Built;
use crate::matrices::table;
use crate::shapes::{shares, side, squared_distance, wave};
use crate::{Instance, Random, Transport};

/// What a row or a column is like. Each trait lies between 0 and 1.
type Traits = [f64; 4];

/// Makes a trait from a line's place among those of its side, and from the side: 0 or 1.
type Population = fn(&mut Random, f64, f64) -> f64;

const POPULATIONS: &[(&str, Population)] = &[
    ("even", |random, _, _| random.unit()),
    ("unlike", |random, _, side| (0.35 + 0.3 * side + 0.1 * random.bell()).clamp(0.0, 1.0)),
    ("skewed", |random, _, _| random.unit() * random.unit() * random.unit()),
    ("kinds", |random, _, _| random.below(5) as f64 / 5.0 + 0.02 * random.unit()),
    ("levels", |random, _, _| random.below(7) as f64 / 7.0),
    ("sorted", |random, place, _| 0.9 * place + 0.1 * random.unit()),
];

/// Gives a cost of about 0 to 1.
type Cost = fn(&mut Random, Traits, Traits) -> f64;

const COSTS: &[(&str, Cost)] = &[
    ("plane", |_, row, col| squared_distance([row[0], row[1]], [col[0], col[1]]).sqrt()),
    ("space", |_, row, col| squared_distance(row, col) / 2.0),
    ("farthest", |_, row, col| 1.0 - squared_distance([row[0], row[1]], [col[0], col[1]]).sqrt() / 1.5),
    ("worst-trait", |_, row, col| (0..4).map(|at| (row[at] - col[at]).abs()).fold(0.0, f64::max)),
    ("periodic", |_, row, col| 0.5 + 0.5 * wave(3.0 * (row[0] - col[0]))),
    ("tree", |_, row, col| {
        f64::from(32 - (((row[0] * 4096.0) as u32) ^ ((col[0] * 4096.0) as u32)).leading_zeros()) / 12.0
    }),
    ("lateness", |_, row, col| row[1] * (col[0] - row[0]).max(0.0)),
    ("ratio", |_, row, col| 0.05 * row[0] / (0.05 + col[0])),
    ("additive", |random, row, col| 0.49 * (row[0] + col[0]) + 0.02 * random.unit()),
    ("scaled-luck", |random, row, col| row[0] * col[0] * random.unit()),
];

/// A matrix of real or whole costs.
fn costs(recipe: &mut Recipe, rows: usize, cols: usize) -> Built {
    let (population, cost) = (recipe.choose("lines", POPULATIONS), recipe.choose("costs", COSTS));
    let (has_bans, has_favourites) = (recipe.adds("bans", 5), recipe.adds("favourites", 6));
    let (offset, is_concave) = (if recipe.adds("offset", 6) { 1000.0 } else { 0.0 }, recipe.adds("concave", 6));
    let steps = recipe.choose("numbers", &[("real", None), ("fine", Some(1e6)), ("coarse", Some(100.0))]);
    let random = &mut recipe.random;
    let [row_traits, col_traits] = [(rows, 0.0), (cols, 1.0)].map(|(count, side)| {
        let line = |line| std::array::from_fn(|_| population(random, line as f64 / count as f64, side));
        (0..count).map(line).collect::<Vec<Traits>>()
    });
    let mut entry = |row: usize, col: usize| {
        let plain = cost(random, row_traits[row], col_traits[col]).max(0.0);
        if has_favourites && random.below(2 * cols) == 0 {
            offset
        } else if has_bans && random.below(3) > 0 {
            offset + 10_000.0
        } else {
            offset + if is_concave { plain.sqrt() } else { plain }
        }
    };
    match steps {
        None => table(rows, cols, entry).map(Instance::RealMatrix),
        Some(steps) => table(rows, cols, |row, col| (steps * entry(row, col)) as i64).map(Instance::IntegerMatrix),
    }
}

/// The rows and columns of a matrix with as many entries as a square of side `least`, or up to four times as many.
fn shape(recipe: &mut Recipe, least: usize, stretches: &[(&str, f64)]) -> [usize; 2] {
    let (size, stretch) = (recipe.size(least, 1), recipe.choose("shape", stretches));
    [side(size, recipe.scale * stretch), side(size, recipe.scale / stretch)]
}

pub(super) fn assignment(recipe: &mut Recipe) -> Built {
    let [rows, cols] =
        shape(recipe, 1000, &[("square", 1.0), ("square", 1.0), ("nearly-square", 0.98), ("wide", 0.2), ("tall", 3.0)]);
    costs(recipe, rows, cols)
}

pub(super) fn transport(recipe: &mut Recipe) -> Built {
    /// Gives a line's weight, from its place among those of its side.
    type Mass = fn(&mut Random, f64) -> f64;
    const MASSES: &[(&str, Mass)] = &[
        ("equal", |_, _| 1.0),
        ("even", |random, _| 0.5 + random.unit()),
        ("spread", |random, _| random.spread(12)),
        ("ranked", |_, place| 1.0 / (place + 0.001)),
        ("waves", |_, place| 1.05 + wave(2.5 * place)),
    ];
    let [rows, cols] = shape(recipe, 1000, &[("square", 1.0), ("wide", 0.25), ("tall", 20.0), ("thin", 400.0)]);
    let matrix = costs(recipe, rows, cols)?;
    let [supply, demand] = [("supply", rows), ("demand", cols)].map(|(label, count)| {
        let weight = recipe.choose(label, MASSES);
        shares((0..count).map(|line| weight(&mut recipe.random, line as f64 / count as f64)))
    });
    Ok(match matrix {
        Instance::IntegerMatrix(costs) => Instance::IntegerTransport(with_whole_masses(costs, &supply, &demand)),
        Instance::RealMatrix(costs) => Instance::RealTransport(Transport { costs, supply, demand }),
        other => other,
    })
}

/// Rounds the running sums of the shares, so that both sides have one total. Light lines may end up empty.
fn with_whole_masses(costs: Matrix<'static, i64>, supply: &[f64], demand: &[f64]) -> Transport<i64> {
    let total = 30.0 * (supply.len() + demand.len()) as f64;
    let [supply, demand] = [supply, demand].map(|shares| {
        let (mut sum, mut given) = (0.0, 0);
        let mass = |share: &f64| {
            sum += share;
            let before = std::mem::replace(&mut given, (sum * total).round() as i64);
            given - before
        };
        shares.iter().map(mass).collect()
    });
    Transport { costs, supply, demand }
}
