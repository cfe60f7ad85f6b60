//! Recognises the costs between the cells of a lattice, as points or as a matrix.

use bidflow_graph::{Metric, Number, Points};
use bidflow_internal::Monitor;
use bidflow_internal::isa::Isa;
use bidflow_internal::width::Scalar;
use bidflow_price::Stop;

use crate::costs::{COLS, Costs, Form, ROWS, Scratch, Source};
use crate::transport::precision::{ON_LATTICE, WIDEST_PICTURE};
use crate::transport::tuning::{self, scan_work};

pub(crate) struct Lattice {
    pub(super) height: usize,
    pub(super) width: usize,
    /// By side, each line's cell. No two lines of a side share one.
    pub(super) cells: [Vec<u32>; 2],
    /// Whether distances are squared, and not L1.
    pub(super) squared: bool,
    /// The cost between neighbours.
    pub(super) unit: f64,
}

impl Lattice {
    /// `source` has the costs as they are given, and `side` is quick to read.
    pub(crate) fn find<T: Number, P: Scalar>(
        costs: &Costs<'_, T>,
        source: &dyn Source<P>,
        side: usize,
        monitor: &mut Monitor,
    ) -> Result<Option<Self>, Stop> {
        match costs.form {
            Form::Points(sets, metric) => Ok(Self::of_points(sets, metric)),
            Form::Dense(_) | Form::Function(_) if costs.rows() == costs.cols() => {
                Self::of_matrix(source, side, monitor)
            }
            _ => Ok(None),
        }
    }

    fn of_points(sets: [&Points<'_>; 2], metric: Metric) -> Option<Self> {
        let squared = metric == Metric::SquaredEuclidean;
        (sets[ROWS].dimension() == 2 && (squared || metric == Metric::Manhattan)).then_some(())?;
        let along = |axis: usize| {
            sets.into_iter().flat_map(move |set| (0..set.count()).map(move |index| set.point(index)[axis]))
        };
        let low = [0, 1].map(|axis| along(axis).fold(f64::INFINITY, f64::min));
        let span = [0, 1].map(|axis| along(axis).fold(0.0, |most, x| (x - low[axis]).max(most)));
        // The least gap tells the number of steps, and the whole span then gives the step to full precision.
        let widest = span[0].max(span[1]);
        let gaps = (0..2).flat_map(|axis| along(axis).zip(along(axis).skip(1)).map(|(a, b)| (a - b).abs()));
        let gap = gaps.filter(|&gap| gap * WIDEST_PICTURE as f64 > widest).fold(widest, f64::min);
        let step = widest / (widest / gap).round();
        let [height, width] = span.map(|span| (span / step).round() as usize + 1);
        let lines = sets[ROWS].count() + sets[COLS].count();
        (height.min(width) > 1 && height.max(width) <= WIDEST_PICTURE && height * width <= tuning::SMALL_SHARE * lines)
            .then_some(())?;
        let cells_of = |set: &Points<'_>| {
            let mut taken = vec![false; height * width];
            let cell = |index: usize| {
                let steps = [0, 1].map(|axis| (set.point(index)[axis] - low[axis]) / step);
                steps.iter().all(|steps| (steps - steps.round()).abs() <= ON_LATTICE).then_some(())?;
                let cell = steps[0].round() as usize * width + steps[1].round() as usize;
                (!std::mem::replace(&mut taken[cell], true)).then_some(cell as u32)
            };
            (0..set.count()).map(cell).collect::<Option<Vec<_>>>()
        };
        let unit = if squared { step * step } else { step };
        unit.is_normal().then_some(())?;
        Some(Self { height, width, cells: [cells_of(sets[ROWS])?, cells_of(sets[COLS])?], squared, unit })
    }

    /// The cells must be listed row after row, alike on both sides.
    fn of_matrix<P: Scalar>(source: &dyn Source<P>, side: usize, monitor: &mut Monitor) -> Result<Option<Self>, Stop> {
        let (count, first) = (source.shape()[side], |other: usize| source.cost(side, 0, other).real());
        if count < 6 || first(0) != 0.0 {
            return Ok(None);
        }
        let unit = first(1);
        // Only the first cell's two neighbours cost about one unit.
        let Some(width) = (3..count).find(|&other| first(other) < 1.5 * unit) else { return Ok(None) };
        let (height, squared) = (count / width, first(2) > 3.0 * unit);
        if height * width != count || height.max(width) > WIDEST_PICTURE || !unit.is_normal() {
            return Ok(None);
        }
        let along = |a: usize, b: usize| a.abs_diff(b).pow(if squared { 2 } else { 1 }) as f64 * unit;
        let across: Vec<f64> = (0..2 * width).map(|place| along(place, width)).collect();
        // Whole costs must be right to the last digit.
        let tolerance = if unit.fract() == 0.0 { 0.0 } else { ON_LATTICE };
        let (mut costs, mut scratch) = (vec![P::zero(); count], Scratch::default());
        for line in 0..count {
            source.fill(side, line, &mut costs, &mut scratch);
            let across = &across[width - line % width..][..width];
            let fits = Isa::default().run(
                #[inline(always)]
                || {
                    let mut misfits = 0usize;
                    for (row, costs) in costs.chunks_exact(width).enumerate() {
                        let down = along(row, line / width);
                        for (cost, across) in costs.iter().zip(across) {
                            let fits = (cost.real() - (down + across)).abs() <= tolerance * (down + across);
                            misfits += usize::from(!fits);
                        }
                    }
                    misfits == 0
                },
            );
            if !fits {
                return Ok(None);
            }
            monitor.tick(scan_work(count))?;
        }
        let cells: Vec<u32> = (0..count as u32).collect();
        Ok(Some(Self { height, width, cells: [cells.clone(), cells], squared, unit }))
    }
}
