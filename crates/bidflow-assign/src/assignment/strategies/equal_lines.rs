//! Equal rows and equal columns, such as the seats of one project, which make a smaller transportation problem.

use bidflow_graph::{Matrix, Number, Points};
use bidflow_internal::isa::Isa;
use bidflow_internal::{Monitor, Verdict, probe, sample, sort};

use super::as_transport::{self, Classes};
use super::job::Job;
use super::stored::{Stored, are_equal};
use crate::assignment::options::Options;
use crate::assignment::tuning::{self, scan_work};
use crate::assignment::{Error, Problem, Solution};
use crate::costs::{COLS, Costs, Form, ROWS};

/// The running hashes of one line, which a vector loop updates side by side.
const LANES: usize = 32;

pub(crate) fn run<T: Number>(job: &mut Job<'_, T>, monitor: &mut Monitor) -> Result<Verdict<()>, Error> {
    if !job.repays_look_at_full_matching(monitor) || job.problem.costs.lie_on_a_line() {
        return Ok(Verdict::Declined);
    }
    let found = solve(job.options, job.problem, monitor)?;
    Ok(job.conclude(found))
}

/// `None` if too few lines are equal. All of the smaller side must be matched.
fn solve<T: Number>(
    options: &Options,
    problem: &Problem<'_, T>,
    monitor: &mut Monitor,
) -> Result<Option<Solution<T>>, Error> {
    let (matrix, points);
    let (form, classes) = match problem.costs.form {
        Form::Dense(given) => {
            let Some(merged) = merge_matrix(given, monitor)? else { return Ok(None) };
            matrix = merged.0;
            (Form::Dense(&matrix), merged.1)
        }
        Form::Points(sets, metric) => {
            let Some(merged) = merge_points(sets) else { return Ok(None) };
            points = merged.0;
            (Form::Points(points.each_ref(), metric), merged.1)
        }
        _ => return Ok(None),
    };
    probe::mark("equal lines");
    let shape = classes.each_ref().map(|side| side.firsts.len());
    as_transport::solve(options, problem, Costs { form, shape }, &classes, monitor)
}

fn pays(classes: &[Classes; 2]) -> bool {
    let kept = |side: &Classes| side.firsts.len() as f64 / side.of_line.len() as f64;
    kept(&classes[0]) * kept(&classes[1]) * probe::switch(tuning::SMALL_SHARE, 2) as f64 <= 1.0
}

/// Whether lines seem to have enough twins. Among 4√n lines drawn from n, each twin a line has makes eight equal pairs.
fn seems_to_pay(shape: [usize; 2], hash: &dyn Fn(usize, usize) -> u64) -> bool {
    let twins = |side: usize| {
        let mut lines: Vec<usize> = sample::scattered(4 * shape[side].isqrt(), shape[side]).collect();
        lines.sort_unstable();
        lines.dedup();
        let classes = by_hash(lines.iter().map(|&line| hash(side, line)).collect());
        let mut sizes = vec![0; classes.firsts.len()];
        classes.of_line.iter().for_each(|&class| sizes[class as usize] += 1);
        let pairs: usize = sizes.iter().map(|size| size * (size - 1)).sum();
        (pairs * shape[side]) as f64 / (lines.len() * lines.len()) as f64
    };
    // The estimate is rough, and a miss costs more than a wasted pass.
    2.0 * (1.0 + twins(ROWS)) * (1.0 + twins(COLS)) >= probe::switch(tuning::SMALL_SHARE, 2) as f64
}

fn by_hash(hashes: Vec<u64>) -> Classes {
    let mut of_line = vec![0; hashes.len()];
    for equal in sort::order_by(hashes.clone()).chunk_by(|&a, &b| hashes[a as usize] == hashes[b as usize]) {
        equal.iter().for_each(|&line| of_line[line as usize] = equal[0]);
    }
    let mut firsts = Vec::new();
    for line in 0..of_line.len() {
        let first = of_line[line] as usize;
        of_line[line] = if first == line { firsts.len() as u32 } else { of_line[first] };
        if first == line {
            firsts.push(line as u32);
        }
    }
    Classes { of_line, firsts }
}

#[inline(always)]
fn mix(hash: u64, bits: u64) -> u64 {
    (hash ^ bits).rotate_left(29).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

fn merge_points(sets: [&Points<'_>; 2]) -> Option<([Points<'static>; 2], [Classes; 2])> {
    let hash = |side: usize, line: usize| sets[side].point(line).iter().fold(0, |hash, x| mix(hash, x.to_bits()));
    seems_to_pay(sets.map(Points::count), &hash).then_some(())?;
    let classes = [ROWS, COLS].map(|side| by_hash((0..sets[side].count()).map(|line| hash(side, line)).collect()));
    let merged = |side: usize| {
        let (set, classes) = (sets[side], &classes[side]);
        (0..set.count()).all(|line| set.point(line) == set.point(classes.first_like(line))).then_some(())?;
        let coordinates = classes.firsts.iter().flat_map(|&line| set.point(line as usize));
        Points::new(set.dimension(), coordinates.copied().collect::<Vec<_>>()).ok()
    };
    pays(&classes).then_some(())?;
    Some(([merged(ROWS)?, merged(COLS)?], classes))
}

type Merged<T> = (Matrix<'static, T>, [Classes; 2]);

fn merge_matrix<T: Number>(matrix: &Matrix<'_, T>, monitor: &mut Monitor) -> Result<Option<Merged<T>>, Error> {
    let (stored, shape) = (Stored::new(matrix), [matrix.rows(), matrix.cols()]);
    let sampled_hash = |side: usize, line: usize| {
        let entries =
            sample::positions(tuning::COMPARED_ENTRIES, shape[1 - side]).map(|other| stored.entry(side, line, other));
        entries.fold(0, |hash, entry| mix(hash, entry.real().to_bits()))
    };
    if !seems_to_pay(shape, &sampled_hash) {
        return Ok(None);
    }
    let (mut along, mut across) = (Vec::new(), vec![0; stored.length]);
    for entries in stored.lines() {
        along.push(hash_line(entries, &mut across));
        monitor.tick(scan_work(stored.length))?;
    }
    let mut classes = [by_hash(along), by_hash(across)];
    if !pays(&classes) {
        return Ok(None);
    }
    let ([along, across], mut merged) = (&classes, Vec::new());
    for (line, entries) in stored.lines().enumerate() {
        monitor.tick(scan_work(stored.length))?;
        // Hashes can collide, so the entries decide.
        let holds = if along.first_like(line) == line {
            let start = merged.len();
            merged.extend(across.firsts.iter().map(|&first| entries[first as usize]));
            let own = &merged[start..];
            entries.iter().zip(&across.of_line).all(|(&entry, &class)| entry == own[class as usize])
        } else {
            are_equal(entries, stored.line(along.first_like(line)))
        };
        if !holds {
            return Ok(None);
        }
    }
    monitor.stats.scans += 2 * stored.count as u64;
    classes.swap(0, stored.along);
    let shape = classes.each_ref().map(|side| side.firsts.len());
    Ok(Some((stored.like(shape, stored.along, merged.into())?, classes)))
}

/// Returns the hash of a stored line, and adds its entries to the hashes of the lines across.
fn hash_line<T: Number>(entries: &[T], across: &mut [u64]) -> u64 {
    let (strips, rest) = entries.as_chunks::<LANES>();
    let lanes = Isa::default().run(
        #[inline(always)]
        || {
            let mut lanes = [0; LANES];
            for strip in strips {
                for lane in 0..LANES {
                    lanes[lane] = mix(lanes[lane], strip[lane].real().to_bits());
                }
            }
            for (hash, entry) in across.iter_mut().zip(entries) {
                *hash = mix(*hash, entry.real().to_bits());
            }
            lanes
        },
    );
    lanes.into_iter().chain(rest.iter().map(|entry| entry.real().to_bits())).fold(0, mix)
}
