//! The problem as Newton's method sees it: links between distinct nodes, each with a smooth cost and two finite bounds.

use bidflow_internal::Monitor;
use bidflow_price::Stop;

use crate::laplacian::Laplacian;
use crate::precision::{DUST, TOLERATED_DUST};

/// A cost's first and second derivative.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Shape {
    pub(super) slope: f64,
    pub(super) curvature: f64,
}

/// An arc, or a straight piece of one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub(super) arc: usize,
    pub(super) low: f64,
    pub(super) high: f64,
    /// The slope of a straight piece.
    pub(super) slope: Option<f64>,
}

pub(super) struct Model<'a> {
    pub(super) supplies: Vec<f64>,
    /// Each link's tail and head.
    pub(super) ends: Vec<[u32; 2]>,
    pub(super) links: Vec<Link>,
    /// Whether all bounds are out of any optimum's reach, so that no barrier is needed.
    pub(super) is_unbounded: bool,
    /// An arc's derivatives at a flow.
    pub(super) arc_shape: &'a dyn Fn(usize, f64) -> Shape,
}

/// A flow on each link and a price at each node, or changes of them.
#[derive(Clone, Debug)]
pub(super) struct Point {
    pub(super) flows: Vec<f64>,
    pub(super) prices: Vec<f64>,
}

impl Model<'_> {
    pub(super) fn shape(&self, link: usize, flow: f64) -> Shape {
        let Link { arc, slope, .. } = self.links[link];
        slope.map_or_else(|| (self.arc_shape)(arc, flow), |slope| Shape { slope, curvature: 0.0 })
    }

    /// The tail's price less the head's.
    #[inline]
    pub(super) fn difference(&self, link: usize, prices: &[f64]) -> f64 {
        let [tail, head] = self.ends[link];
        prices[tail as usize] - prices[head as usize]
    }

    pub(super) fn surplus(&self, flows: &[f64]) -> Vec<f64> {
        let mut surplus = self.supplies.clone();
        self.send(flows, &mut surplus);
        surplus
    }

    fn send(&self, flows: &[f64], surplus: &mut [f64]) {
        for (&[tail, head], flow) in self.ends.iter().zip(flows) {
            surplus[tail as usize] -= flow;
            surplus[head as usize] += flow;
        }
    }

    /// The step that clears `surplus`, if each link's flow changes by its `drift`, plus its weight times the change in its
    /// price difference. `system` must have these weights.
    pub(super) fn step(
        &self,
        system: &mut Laplacian,
        weights: &[f64],
        drift: Vec<f64>,
        surplus: &[f64],
        monitor: &mut Monitor,
    ) -> Result<Point, Stop> {
        let mut step = Point { flows: drift, prices: surplus.to_vec() };
        self.send(&step.flows, &mut step.prices);
        system.solve(&mut step.prices, monitor)?;
        for (link, flow) in step.flows.iter_mut().enumerate() {
            *flow += weights[link] * self.difference(link, &step.prices);
        }
        Ok(step)
    }

    /// Sends `surplus` up the heaviest forest. `take` gets a link and the change asked of its flow, and says what it makes.
    fn pass_up(&self, system: &Laplacian, surplus: &mut [f64], mut take: impl FnMut(usize, f64) -> f64) {
        for branch in system.branches() {
            let (link, node) = (branch.link as usize, branch.node as usize);
            let sign = if self.ends[link][0] == branch.node { 1.0 } else { -1.0 };
            let sent = sign * take(link, sign * surplus[node]);
            surplus[node] -= sent;
            surplus[branch.parent as usize] += sent;
        }
    }

    /// Makes a step clear `surplus` after all: a heavy link multiplies the rounding of its prices. No link takes a change
    /// whose square is more than `energy` times its weight.
    pub(super) fn mend(
        &self,
        system: &Laplacian,
        weights: &[f64],
        step: &mut Point,
        mut surplus: Vec<f64>,
        energy: f64,
    ) {
        self.send(&step.flows, &mut surplus);
        self.pass_up(system, &mut surplus, |link, change| {
            let change = if change * change <= energy * weights[link] { change } else { 0.0 };
            step.flows[link] += change;
            change
        });
    }

    /// Clears the surpluses as far as the bounds allow. Returns whether flow is then conserved up to rounding.
    pub(super) fn balance(&self, system: &Laplacian, flows: &mut [f64]) -> bool {
        flows.iter_mut().zip(&self.links).for_each(|(flow, link)| *flow = flow.clamp(link.low, link.high));
        let mut surplus = self.surplus(flows);
        self.pass_up(system, &mut surplus, |link, change| {
            let new = (flows[link] + change).clamp(self.links[link].low, self.links[link].high);
            new - std::mem::replace(&mut flows[link], new)
        });
        let largest = flows.iter().chain(&self.supplies).fold(0.0, |most, amount| amount.abs().max(most));
        surplus.iter().all(|left| left.abs() <= TOLERATED_DUST * DUST * largest)
    }
}
