//! Distances in many dimensions, computed once and kept as a matrix.
//!
//! The work is blocked as in a matrix product. It takes differences rather than dot products, which would lose the
//! digits of near points, and so every entry is rounded exactly as [`Metric::between`] rounds it.

use std::any::Any;

use bidflow_graph::memory::advise_huge_pages;
use bidflow_graph::{Layout, Matrix, Metric, Number, Points};
use bidflow_internal::{Monitor, parallel, probe, with_simd};
use bidflow_price::Stop;
use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::{COLS, Costs, Form, ROWS};
use crate::tuning;

/// A tile of sums stays in registers: this many lines, by this many partners.
const TILE: usize = 4;
const LANES: usize = 8;
/// The lines that stay in a core's cache while all partners pass. One thread takes such a block at a time.
const BLOCK: usize = 64;

/// One coordinate of a few partners.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Lanes([f64; LANES]);

impl<T: Number> Costs<'_, T> {
    /// The matrix of distances with the lines of `side` contiguous, if it pays and fits in `memory` bytes.
    pub(crate) fn tabulated(
        &self,
        side: usize,
        memory: usize,
        monitor: &mut Monitor,
    ) -> Result<Option<Matrix<'static, T>>, Stop> {
        let Form::Points(sets, metric) = self.form else { return Ok(None) };
        let bytes = self.rows().saturating_mul(self.cols()).saturating_mul(size_of::<f64>());
        if sets[ROWS].dimension() < probe::switch(2 * tuning::MOST_INDEXED_DIMENSIONS, 5)
            || bytes > memory
            || bytes == 0
        {
            return Ok(None);
        }
        let Some(entries) = distances([sets[side], sets[1 - side]], metric, monitor)? else { return Ok(None) };
        monitor.tick(entries.len() + entries.len() * sets[ROWS].dimension() / (4 * LANES))?;
        // Costs between points are always `f64`.
        let entries = (Box::new(entries) as Box<dyn Any>).downcast::<Vec<T>>().ok();
        let layout = if side == COLS { Layout::ColumnMajor } else { Layout::RowMajor };
        Ok(entries.and_then(|entries| Matrix::with_layout(self.rows(), self.cols(), layout, *entries).ok()))
    }
}

/// `None` for a metric that has no kernel here, and for distances whose squares may underflow.
fn distances([lines, partners]: [&Points<'_>; 2], metric: Metric, monitor: &Monitor) -> Result<Option<Vec<f64>>, Stop> {
    use Metric::*;
    let may_underflow = metric == Euclidean && (lines.has_tiny_coordinates() || partners.has_tiny_coordinates());
    if may_underflow || !matches!(metric, Euclidean | SquaredEuclidean | Manhattan | Chebyshev | Cosine) {
        return Ok(None);
    }
    probe::mark("tabulated distances");
    let (dimension, width) = (lines.dimension(), partners.count());
    let mut panels = vec![Lanes::default(); width.div_ceil(LANES) * dimension];
    let mut point = Vec::new();
    for partner in 0..width {
        point.clear();
        append_point(partners, partner, metric, &mut point);
        panels[partner / LANES * dimension..].iter_mut().zip(&point).for_each(|(axis, &x)| axis.0[partner % LANES] = x);
    }
    // Zeroed pages are first touched by the threads that fill them.
    let mut entries = vec![0.0; lines.count() * width];
    advise_huge_pages(&entries);
    let mut blocks: Vec<&mut [f64]> = entries.chunks_mut(BLOCK * width).collect();
    parallel::for_each(monitor.threads(), &mut blocks, |block, out| {
        if monitor.poll().is_err() {
            return;
        }
        let (count, mut points) = (out.len() / width, Vec::new());
        (0..count).for_each(|line| append_point(lines, block * BLOCK + line, metric, &mut points));
        points.resize(count.next_multiple_of(TILE) * dimension, 0.0);
        let block = Block { points: &points, panels: &panels, dimension, width };
        with_simd!(simd => block.measure(simd, metric, out));
    });
    monitor.poll().map(|()| Some(entries))
}

fn append_point(points: &Points<'_>, index: usize, metric: Metric, to: &mut Vec<f64>) {
    match metric {
        Metric::Cosine => to.extend(Metric::direction(points.point(index))),
        _ => to.extend(points.point(index)),
    }
}

struct Block<'a> {
    /// The lines' points, padded to whole tiles.
    points: &'a [f64],
    panels: &'a [Lanes],
    dimension: usize,
    width: usize,
}

impl Block<'_> {
    #[inline(always)]
    fn measure<S: Simd>(&self, simd: S, metric: Metric, out: &mut [f64]) {
        for (first, panel) in (0..).step_by(LANES).zip(self.panels.chunks_exact(self.dimension)) {
            for (points, out) in self.points.chunks_exact(TILE * self.dimension).zip(out.chunks_mut(TILE * self.width))
            {
                let sums = match metric {
                    Metric::Manhattan => tile(
                        simd,
                        points,
                        panel,
                        #[inline(always)]
                        |sum, x, y| sum + (x - y).abs(),
                    ),
                    Metric::Chebyshev => tile(
                        simd,
                        points,
                        panel,
                        #[inline(always)]
                        |most, x, y| most.max((x - y).abs()),
                    ),
                    Metric::Cosine => tile(
                        simd,
                        points,
                        panel,
                        #[inline(always)]
                        |sum, x, y| sum + x * y,
                    ),
                    _ => tile(
                        simd,
                        points,
                        panel,
                        #[inline(always)]
                        |sum, x, y| sum + (x - y) * (x - y),
                    ),
                };
                for (sum, line) in sums.into_iter().zip(out.chunks_exact_mut(self.width)) {
                    let mut costs = [0.0; LANES];
                    match metric {
                        Metric::Euclidean => sum.sqrt(),
                        Metric::Cosine => f64x8::splat(simd, 1.0) - sum,
                        _ => sum,
                    }
                    .store_array(&mut costs);
                    match line[first..].first_chunk_mut() {
                        Some(whole) => *whole = costs,
                        None => line[first..].copy_from_slice(&costs[..self.width - first]),
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn tile<S: Simd>(
    simd: S,
    points: &[f64],
    panel: &[Lanes],
    add: impl Fn(f64x8<S>, f64x8<S>, f64x8<S>) -> f64x8<S>,
) -> [f64x8<S>; TILE] {
    let points: [&[f64]; TILE] = std::array::from_fn(|line| &points[line * panel.len()..][..panel.len()]);
    let mut sums = [f64x8::splat(simd, 0.0); TILE];
    for axis in 0..panel.len() {
        let partners = f64x8::load_array_ref(simd, &panel[axis].0);
        for line in 0..TILE {
            sums[line] = add(sums[line], f64x8::splat(simd, points[line][axis]), partners);
        }
    }
    sums
}
