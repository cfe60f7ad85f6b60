//! Transportation.

use bidflow_graph::Matrix;

use crate::instance::Built;
use crate::matrices::{between, cloud, table};
use crate::shapes::{centre, hills, scaled, shares, side, squared_distance, wave};
use crate::{Instance, Random, Transport};

/// Uneven whole masses with equal totals.
fn with_loads(random: &mut Random, costs: Matrix<'static, i64>) -> Built {
    let total = 100 * (costs.rows() + costs.cols()) as i64;
    let (supply, demand) = (random.parts(total, costs.rows()), random.parts(total, costs.cols()));
    Ok(Instance::IntegerTransport(Transport { costs, supply, demand }))
}

fn with_weights(costs: Matrix<'static, f64>, mut weight: impl FnMut(usize) -> f64) -> Built {
    let [supply, demand] = [costs.rows(), costs.cols()].map(|count| shares((0..count).map(&mut weight)));
    Ok(Instance::RealTransport(Transport { costs, supply, demand }))
}

pub(crate) fn spectra(random: &mut Random, scale: f64) -> Built {
    let bins: Vec<[f64; 1]> = (0..side(2000, scale)).map(|bin| [bin as f64]).collect();
    with_weights(between(&bins, &bins, f64::sqrt)?, |_| random.spread(10))
}

pub(crate) fn documents(random: &mut Random, scale: f64) -> Built {
    let words = cloud::<16>(side(3000, scale), || random.bell());
    with_weights(between(&words, &words, f64::sqrt)?, |word| f64::from(word == 0 || random.below(10) == 0))
}

pub(crate) fn bids(random: &mut Random, scale: f64) -> Built {
    let size = side(2000, scale);
    let costs = table(size, size, |_, _| random.integer(1..=10_000))?;
    with_loads(random, costs)
}

pub(crate) fn cells(random: &mut Random, scale: f64) -> Built {
    let kinds = cloud::<20>(12, || 2.0 * random.bell());
    let early: Vec<_> = (0..side(2200, scale)).map(|_| kinds[random.popular(12)].map(|x| x + random.bell())).collect();
    let late: Vec<_> = (0..side(1700, scale)).map(|_| kinds[random.below(12)].map(|x| x + random.bell())).collect();
    with_weights(between(&early, &late, |squared| squared)?, |_| 1.0)
}

pub(crate) fn earthwork(random: &mut Random, scale: f64) -> Built {
    let width = side(64, scale.sqrt());
    let mut plots: Vec<_> =
        (0..width * width).map(|cell| centre(cell, width)).map(|at| (hills(at) + 0.05 * random.bell(), at)).collect();
    plots.sort_by(|one, other| one.0.total_cmp(&other.0));
    let (low, high) = plots.split_at(plots.len() / 2);
    let costs = table(high.len(), low.len(), |row, col| squared_distance(high[row].1, low[col].1).sqrt())?;
    let [supply, demand] = [high, low].map(|plots| shares(plots.iter().map(|plot| (plot.0 - high[0].0).abs() + 0.01)));
    Ok(Instance::RealTransport(Transport { costs, supply, demand }))
}

pub(crate) fn tariffs(random: &mut Random, scale: f64) -> Built {
    let (plants, shops) =
        (cloud::<2>(side(600, scale), || random.unit()), cloud::<2>(scaled(5000, scale.sqrt()), || random.unit()));
    let making: Vec<i64> = plants.iter().map(|_| random.integer(100..=200)).collect();
    let zone = |plant: usize, shop: usize| (8.0 * squared_distance(plants[plant], shops[shop]).sqrt()) as i64;
    let costs = table(plants.len(), shops.len(), |plant, shop| making[plant] + 15 * zone(plant, shop))?;
    with_loads(random, costs)
}

pub(crate) fn hues(random: &mut Random, scale: f64) -> Built {
    let bins = side(1800, scale);
    let costs = table(bins, bins, |row, col| row.abs_diff(col).min(bins - row.abs_diff(col)).pow(2) as f64)?;
    let mut phase = 0.0;
    with_weights(costs, |_| {
        phase += 1.7 / bins as f64;
        1.1 + wave(phase) + 0.2 * random.unit()
    })
}

pub(crate) fn palettes(random: &mut Random, scale: f64) -> Built {
    let [warm, cold] = [0.7, 0.3].map(|red| {
        (0..side(2000, scale))
            .map(|_| {
                let light = random.unit();
                [red, 0.5, 1.0 - red].map(|share| share * light + 0.05 * random.bell())
            })
            .collect::<Vec<_>>()
    });
    with_weights(between(&warm, &cold, |squared| squared)?, |_| random.spread(16))
}

/// The distance of two species is the height of their last common ancestor.
pub(crate) fn species(random: &mut Random, scale: f64) -> Built {
    let lineages: Vec<usize> = (0..side(2000, scale)).map(|_| random.popular(1 << 16)).collect();
    let height = |row: usize, col: usize| f64::from(usize::BITS - (lineages[row] ^ lineages[col]).leading_zeros());
    with_weights(table(lineages.len(), lineages.len(), height)?, |_| random.spread(12))
}
