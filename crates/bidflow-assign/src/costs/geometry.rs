//! Whether costs behave as distances in few dimensions do, so that a line can stand for those that are like it.

use bidflow_internal::sample;
use bidflow_internal::width::Scalar;

use super::Source;
use crate::tuning::{ALIKE, PROBES, SHAPE_SAMPLE};

/// Whether lines of `side` that are alike to some partners are alike to others too. `shape` leaves out any extra lines.
pub(crate) fn has_few_dimensions<P: Scalar>(source: &dyn Source<P>, side: usize, shape: [usize; 2]) -> bool {
    if shape.contains(&0) {
        return false;
    }
    let count = SHAPE_SAMPLE.min(shape[side]);
    // Some partners choose each line's most alike one, and as many others test the choice.
    let mut features = [[[0.0; PROBES]; 2]; SHAPE_SAMPLE];
    for (features, line) in features.iter_mut().zip(sample::positions(count, shape[side])) {
        for (place, partner) in sample::scattered(2 * PROBES, shape[1 - side]).enumerate() {
            let cost = source.cost(side, line, partner);
            features[place / PROBES][place % PROBES] = if cost.is_unlimited() { f64::NAN } else { cost.real() };
        }
    }
    let features = &features[..count];
    let (mut near, mut far, mut indistinct) = (0.0, 0.0, 0);
    for (place, own) in features.iter().enumerate() {
        let others = features
            .iter()
            .enumerate()
            .filter(|other| other.0 != place)
            .map(|(_, other)| (unlikeness(&own[0], &other[0]), other));
        let nearest = others.filter(|other| !other.0.is_nan()).reduce(|a, b| if b.0 < a.0 { b } else { a });
        let any = &features[sample::mixed(place as u64) as usize % count];
        let tested = nearest.map(|(_, nearest)| [nearest, any].map(|other| unlikeness(&own[1], &other[1])));
        if let Some([to_nearest, to_any]) = tested.filter(|both| !(both[0] + both[1]).is_nan()) {
            (near, far) = (near + to_nearest, far + to_any);
            indistinct += usize::from(to_any == 0.0);
        }
    }
    // Where most lines look the same, they differ in a few entries that the sample has missed, and none can stand for another.
    near <= ALIKE * far && 2 * indistinct <= count
}

/// The mean size of the differences, once a constant is taken out, which changes only a line's price. Forbidden pairs are
/// left out; NaN if fewer than two others remain.
fn unlikeness(a: &[f64; PROBES], b: &[f64; PROBES]) -> f64 {
    let all: [f64; PROBES] = std::array::from_fn(|probe| a[probe] - b[probe]);
    let mean = all.iter().sum::<f64>() / PROBES as f64;
    if !mean.is_nan() {
        return all.map(|difference| (difference - mean).abs()).iter().sum::<f64>() / PROBES as f64;
    }
    let differences = all.into_iter().filter(|difference| !difference.is_nan());
    let (sum, count) = differences.clone().fold((0.0, 0.0), |(sum, count), difference| (sum + difference, count + 1.0));
    if count < 2.0 {
        f64::NAN
    } else {
        differences.map(|difference| (difference - sum / count).abs()).sum::<f64>() / count
    }
}
