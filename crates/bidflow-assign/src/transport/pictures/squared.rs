//! Squared distance. It is a sum over the two axes, so each source's best sinks are found axis by axis, and the few
//! pairs that are nearly tight are listed anew from time to time. Once a listing gives up no flow, the plan is optimal.

use bidflow_internal::Monitor;
use bidflow_internal::isa::Isa;
use bidflow_price::Stop;

use super::picture::{Picture, Solved};
use crate::costs::{COLS, ROWS};
use crate::transport::algorithms::primal_dual::{FlowArc, Network, Paths, Phases};
use crate::transport::tuning;

/// The price of a cell without mass: above all others, with room to add two squares.
const ABSENT: i32 = 1 << 30;
/// Cells that are compared side by side.
const LANES: usize = 32;

/// `None` if it takes too many phases. The sources are the network's first nodes, and the sinks the others.
pub(super) fn solve(picture: &Picture, monitor: &mut Monitor) -> Result<Option<Solved>, Stop> {
    let cells = picture.cells();
    let surplus = picture.masses[ROWS].iter().copied().chain(picture.masses[COLS].iter().map(|mass| -mass)).collect();
    let mut network = Network { prices: vec![0; 2 * cells], surplus, arcs: Vec::new() };
    if let Some(coarser) = picture.coarser() {
        let Some(solved) = solve(&coarser, monitor)? else { return Ok(None) };
        network.prices[cells..].copy_from_slice(&refined_prices(picture, &coarser, &solved.prices[ROWS]));
    }
    let mut slack = tuning::LISTED_SLACK;
    loop {
        list_pairs(picture, &mut network, slack);
        monitor.stats.scans += cells as u64;
        monitor.tick(tuning::VISIT_WORK * network.arcs.len())?;
        if network.is_balanced() {
            break;
        }
        let (mut phases, mut paths) = (Phases::new(&network), Paths::Found);
        for _ in 0..2 * tuning::QUICK_PASSES {
            if !monitor.has_budget() {
                return Ok(None);
            }
            paths = phases.run(&mut network, slack / 2, monitor)?;
            if paths == Paths::Lacking || network.is_balanced() {
                break;
            }
        }
        // Distant clumps can be far off in price, and longer lists and leaps bridge that.
        slack = if paths == Paths::Lacking {
            (2 * slack).min(tuning::SMALL_SHARE as i32 * tuning::LISTED_SLACK)
        } else {
            (slack / 2).max(tuning::LISTED_SLACK)
        };
    }
    let moves =
        network.arcs.iter().filter(|arc| arc.flow > 0).map(|arc| FlowArc { head: arc.head - cells as u32, ..*arc });
    Ok(Some(Solved {
        moves: moves.collect(),
        prices: [network.prices[..cells].to_vec(), network.prices[cells..].to_vec()],
    }))
}

/// The least prices of the sinks that the coarser sources' prices allow. Lengths are in half pixels, in which a coarser
/// cell's centre is whole.
fn refined_prices(picture: &Picture, coarser: &Picture, source_prices: &[i32]) -> Vec<i32> {
    let (height, width) = (picture.height, picture.width);
    let square = |coarse: usize, fine: usize| (4 * coarse as i32 + 1 - 2 * fine as i32).pow(2);
    let massive = || (0..coarser.cells()).filter(|&cell| coarser.masses[ROWS][cell] > 0);
    let origin = massive().map(|cell| source_prices[cell]).max().unwrap_or_default();
    let (mut by_rows, mut prices) = (vec![-ABSENT; coarser.height * width], vec![-ABSENT; height * width]);
    for cell in massive() {
        let (own, x) = (16 * (source_prices[cell] - origin), cell % coarser.width);
        let row = &mut by_rows[cell / coarser.width * width..][..width];
        row.iter_mut().enumerate().for_each(|(fine, price)| *price = (*price).max(own - square(x, fine)));
    }
    for (fine, row) in prices.chunks_exact_mut(width).enumerate() {
        for (coarse, partial) in by_rows.chunks_exact(width).enumerate() {
            row.iter_mut()
                .zip(partial)
                .for_each(|(price, partial)| *price = (*price).max(partial - square(coarse, fine)));
        }
    }
    for (stride, length) in [(1, width), (width, height)].repeat(tuning::QUICK_PASSES) {
        let rough = prices.clone();
        for cell in (0..rough.len()).filter(|cell| (1..length - 1).contains(&(cell / stride % length))) {
            prices[cell] += (rough[cell - stride] - rough[cell] + rough[cell + stride] - rough[cell]) >> 2;
        }
    }
    prices.iter().map(|price| price >> 2).collect()
}

/// Prices each source by its best sink, and lists its pairs within `slack` of that. Flow on other than best pairs goes back.
fn list_pairs(picture: &Picture, network: &mut Network, slack: i32) {
    let (cells, width) = (picture.cells(), picture.width);
    let massive = |side: usize| (0..cells).filter(move |&cell| picture.masses[side][cell] > 0);
    let origin = massive(COLS).map(|cell| network.prices[cells + cell]).min().unwrap_or_default();
    massive(COLS).for_each(|cell| network.prices[cells + cell] -= origin);
    let mut sinks = Sinks::new(picture, &network.prices[cells..]);
    let mut old = std::mem::take(&mut network.arcs).into_iter().filter(|arc| arc.flow > 0).peekable();
    for cell in massive(ROWS) {
        let first = network.arcs.len();
        network.prices[cell] = sinks.near(cell / width, cell % width, slack, |sink, cost| {
            network.arcs.push(FlowArc { tail: cell as u32, head: (cells + sink) as u32, cost, flow: 0 });
        });
        while let Some(used) = old.next_if(|arc| arc.tail as usize == cell) {
            let is_tight = network.reduced(&used) == 0;
            match network.arcs[first..].iter_mut().find(|arc| is_tight && arc.head == used.head) {
                Some(arc) => arc.flow = used.flow,
                None => {
                    network.surplus[cell] += used.flow;
                    network.surplus[used.head as usize] -= used.flow;
                }
            }
        }
    }
}

/// The sinks' prices, arranged to find those of least value.
struct Sinks {
    width: usize,
    /// Column after column, each padded to `height`.
    prices: Vec<i32>,
    height: usize,
    /// The row for which `least` holds each column's least value, before the distance across.
    row: Option<usize>,
    least: Vec<i32>,
    /// The squares from −`middle` up.
    squares: Vec<i32>,
    middle: usize,
}

impl Sinks {
    fn new(picture: &Picture, given: &[i32]) -> Self {
        let (width, height) = (picture.width, picture.height.next_multiple_of(LANES));
        let mut prices = vec![ABSENT; width * height];
        for cell in (0..picture.cells()).filter(|&cell| picture.masses[COLS][cell] > 0) {
            prices[cell % width * height + cell / width] = given[cell];
        }
        let middle = height.max(width.next_multiple_of(LANES));
        let squares = (0..2 * middle).map(|place| place.abs_diff(middle).pow(2) as i32).collect();
        Self { width, prices, height, row: None, least: vec![ABSENT; width.next_multiple_of(LANES)], squares, middle }
    }

    /// Returns the least value for the source at `row` and `col`, and calls `found` with each sink within `slack` of it, and
    /// its cost.
    fn near(&mut self, row: usize, col: usize, slack: i32, mut found: impl FnMut(usize, i32)) -> i32 {
        let (down, across) = (&self.squares[self.middle - row..], &self.squares[self.middle - col..]);
        Isa::default().run(
            #[inline(always)]
            || {
                if self.row.replace(row) != Some(row) {
                    for (least, prices) in self.least.iter_mut().zip(self.prices.chunks_exact(self.height)) {
                        *least = least_sum(prices, down);
                    }
                }
                let best = least_sum(&self.least, across);
                for_sums_within(
                    &self.least,
                    across,
                    best + slack,
                    #[inline(always)]
                    |x| {
                        for_sums_within(
                            &self.prices[x * self.height..][..self.height],
                            down,
                            best + slack - across[x],
                            #[inline(always)]
                            |y| found(y * self.width + x, across[x] + down[y]),
                        );
                    },
                );
                best
            },
        )
    }
}

#[inline(always)]
fn least_sum(a: &[i32], b: &[i32]) -> i32 {
    a.iter().zip(b).fold(i32::MAX, |least, (a, b)| least.min(a + b))
}

#[inline(always)]
fn for_sums_within(a: &[i32], b: &[i32], limit: i32, mut found: impl FnMut(usize)) {
    for (strip, (a, b)) in a.as_chunks::<LANES>().0.iter().zip(b.as_chunks::<LANES>().0).enumerate() {
        let mut within = 0u32;
        for lane in 0..LANES {
            within |= u32::from(a[lane] + b[lane] <= limit) << lane;
        }
        while within != 0 {
            found(strip * LANES + within.trailing_zeros() as usize);
            within &= within - 1;
        }
    }
}
