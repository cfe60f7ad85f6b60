//! Coarser versions of a problem, in which one line stands for a group of similar ones.
//!
//! Lines are similar if their costs to a few probe partners are, so this needs no coordinates and serves matrices too.
//!
//! Each level has a quarter of the lines, and ordering them takes O(n log n) (Schmitzer, *A Sparse Multiscale Algorithm
//! for Dense Optimal Transport*, has the idea for points).

use bidflow_internal::Monitor;
use bidflow_internal::probe;
use bidflow_internal::width::Scalar;
use bidflow_price::Stop;

use crate::costs::Scratch;
use crate::transport::state::{Flow, State};
use crate::transport::tuning::{self, GROUP, PROBES};

/// Its multiples spread the probes evenly.
const GOLDEN_RATIO: f64 = 0.618_033_988_75;

/// A side's lines with mass, ordered so that each run of a power of two is a compact group.
pub(crate) struct Ordered {
    lines: Vec<(u32, [f32; PROBES])>,
    /// Whether they are to be merged. If not, they are in no order.
    is_long: bool,
}

impl Ordered {
    /// `count` leaves out the extra line, which is like no other.
    pub(crate) fn new<P: Scalar>(state: &mut State<'_, P>, side: usize, count: usize) -> Result<Self, Stop> {
        let mut lines: Vec<_> =
            state.massive(side).filter(|&line| line < count).map(|line| (line as u32, [0.0; PROBES])).collect();
        let partners: Vec<usize> = state.massive(1 - side).collect();
        let least =
            if state.is_small() { probe::switch(tuning::TINY.get().isqrt(), 3) } else { tuning::GROUPED_FROM.get() };
        let is_long = lines.len() >= least;
        if !is_long || partners.is_empty() {
            return Ok(Self { lines, is_long });
        }
        let (mut costs, mut scratch) = (vec![P::zero(); state.mass[side].len()], Scratch::default());
        let mut probed = Vec::new();
        for probe in 1..=PROBES {
            let partner = partners[((probe as f64 * GOLDEN_RATIO).fract() * partners.len() as f64) as usize];
            state.source.fill(1 - side, partner, &mut costs, &mut scratch);
            state.monitor.tick(costs.len())?;
            probed.extend(
                lines
                    .iter()
                    .map(|line| costs[line.0 as usize])
                    .map(|cost| if cost.is_unlimited() { 0.0 } else { cost.real() }),
            );
        }
        let (size, count) = (probed.iter().fold(f64::MIN_POSITIVE, |most, cost| cost.abs().max(most)), lines.len());
        for (index, (_, features)) in lines.iter_mut().enumerate() {
            // A constant added to a line changes nothing but its price.
            let costs: [f64; PROBES] = std::array::from_fn(|probe| probed[probe * count + index] / size);
            let mean = costs.iter().sum::<f64>() / PROBES as f64;
            *features = costs.map(|cost| (cost - mean) as f32);
        }
        split(&mut lines, state.monitor)?;
        Ok(Self { lines, is_long })
    }

    /// Moves each group's mass to its most central line. Returns those lines, or `None` if the side is short enough.
    pub(crate) fn merge(&self, mass: &mut [i128]) -> Option<Self> {
        let leaders = self.lines.chunks(GROUP).filter_map(|group| {
            let total: i128 = group.iter().map(|line| mass[line.0 as usize]).sum();
            let weight = |line: u32| (mass[line as usize].real() / total.real()) as f32;
            let centre: [f32; PROBES] =
                std::array::from_fn(|probe| group.iter().map(|line| weight(line.0) * line.1[probe]).sum());
            let distance =
                |features: &[f32; PROBES]| features.iter().zip(centre).map(|(x, y)| (x - y) * (x - y)).sum::<f32>();
            let leader = *group.iter().min_by(|a, b| distance(&a.1).total_cmp(&distance(&b.1)))?;
            group.iter().for_each(|line| mass[line.0 as usize] = if line.0 == leader.0 { total } else { 0 });
            Some(leader)
        });
        let lines: Vec<_> = self.is_long.then(|| leaders.collect())?;
        Some(Self { is_long: lines.len() >= tuning::GROUPED_FROM.get(), lines })
    }

    /// Shares out the flows of each group's leader among the group's lines, in turn, so that the plan stays a forest.
    pub(crate) fn share_out<P: Scalar>(&self, side: usize, mass: &[i128], plan: &mut Vec<Flow<P>>) {
        let mut group_of = vec![usize::MAX; mass.len()];
        self.lines.iter().enumerate().for_each(|(index, line)| group_of[line.0 as usize] = index / GROUP);
        let (mut left, mut shared) = (mass.to_vec(), Vec::with_capacity(plan.len() + self.lines.len()));
        for mut flow in plan.drain(..) {
            let Some(group) = self.lines.chunks(GROUP).nth(group_of[flow.ends[side] as usize]) else {
                shared.push(flow);
                continue;
            };
            for &(line, _) in group {
                let amount = flow.amount.min(left[line as usize]);
                flow.ends[side] = line;
                if amount > 0 {
                    shared.push(Flow { amount, ..flow });
                }
                (flow.amount, left[line as usize]) = (flow.amount - amount, left[line as usize] - amount);
            }
        }
        *plan = shared;
    }
}

/// Orders lines as the leaves of a k-d tree whose left parts are powers of two.
fn split(lines: &mut [(u32, [f32; PROBES])], monitor: &mut Monitor) -> Result<(), Stop> {
    if lines.len() <= GROUP {
        return Ok(());
    }
    monitor.tick(lines.len())?;
    let (mut low, mut high) = ([f32::INFINITY; PROBES], [f32::NEG_INFINITY; PROBES]);
    for (_, features) in lines.iter().step_by(lines.len() / tuning::SHAPE_SAMPLE + 1) {
        for probe in 0..PROBES {
            (low[probe], high[probe]) = (low[probe].min(features[probe]), high[probe].max(features[probe]));
        }
    }
    let widest = (0..PROBES).fold(0, |a, b| if high[b] - low[b] > high[a] - low[a] { b } else { a });
    let half = lines.len().next_power_of_two() / 2;
    lines.select_nth_unstable_by(half, |a, b| a.1[widest].total_cmp(&b.1[widest]));
    let (left, right) = lines.split_at_mut(half);
    split(left, monitor)?;
    split(right, monitor)
}
