//! The problem as the Newton steps see it: links between distinct nodes, each with a smooth cost and two finite bounds.

use bidflow_graph::memory::reserved;

use crate::Cost;
use crate::forest::Forest;
use crate::job::{Guess, Job};
use crate::pieces::{pieces, sum_pieces};
use crate::precision::{self, DUST, TOLERATED_DUST};

/// A cost's first and second derivative.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shape {
    pub(crate) slope: f64,
    pub(crate) curvature: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Form {
    Straight,
    Quadratic,
    /// Its shape has to be asked of its cost at each flow.
    General,
}

/// An arc, or a straight piece of one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    arc: u32,
    pub(crate) form: Form,
    pub(crate) low: f64,
    pub(crate) high: f64,
    /// The arc's flow at which the link's own is zero, and the shape there unless the form is general.
    origin: f64,
    at_origin: Shape,
}

pub(crate) struct Model<'a> {
    pub(crate) supplies: Vec<f64>,
    /// Each link's tail and head.
    pub(crate) ends: Vec<[u32; 2]>,
    pub(crate) links: Vec<Link>,
    /// Whether all bounds are out of reach.
    pub(crate) is_unbounded: bool,
    /// The scale of the problem's amounts, and of its prices.
    pub(crate) scale: f64,
    pub(crate) usual_slope: f64,
    /// The arcs and flows that it leaves out: loops, and what has no room.
    fixed: Vec<(usize, f64)>,
    arc_shape: Box<dyn Fn(usize, f64) -> Shape + 'a>,
}

/// A flow on each link and a price at each node.
#[derive(Clone, Debug)]
pub(crate) struct Point {
    pub(crate) flows: Vec<f64>,
    pub(crate) prices: Vec<f64>,
}

impl<'a> Model<'a> {
    /// Whether every cost has a second derivative, or is made of straight pieces.
    pub(crate) fn suits<C: Cost>(job: &Job<'_, C>) -> bool {
        let suits = |(cost, &(low, high)): (&C, &(f64, f64))| {
            cost.straight_between().is_some() || cost.second_derivative(low.midpoint(high)).is_some()
        };
        job.network.costs.iter().zip(&job.ranges).all(suits)
    }

    /// Flows are kept within `reach`, and the arcs that have a `forced` flow are left out.
    pub(crate) fn new<C: Cost>(job: &Job<'a, C>, reach: f64, forced: impl Fn(usize) -> Option<f64>) -> Self {
        let (graph, costs) = (job.network.graph(), &job.network.costs);
        let arc_shape = |arc: usize, flow: f64| Shape {
            slope: costs[arc].right_derivative(flow),
            curvature: costs[arc].second_derivative(flow).unwrap_or_default().clamp(0.0, precision::GREATEST_SLOPE),
        };
        let mut model = Self {
            supplies: job.network.supplies(),
            ends: reserved(costs.len()),
            links: reserved(costs.len()),
            is_unbounded: true,
            scale: job.scale,
            usual_slope: job.usual_slope,
            fixed: Vec::new(),
            arc_shape: Box::new(arc_shape),
        };
        for (arc, (cost, &(low, high))) in costs.iter().zip(&job.ranges).enumerate() {
            let ends = [graph.tails()[arc], graph.heads()[arc]];
            if ends[0] == ends[1] {
                let idle = 0f64.clamp(low, high);
                model.fixed.push((arc, cost.greatest_flow(0.0, low, cost.least_flow(0.0, idle, high))));
                continue;
            } else if let Some(flow) = forced(arc) {
                model.fix(arc, ends, flow);
                continue;
            }
            model.is_unbounded &= low <= -reach && high >= reach;
            let (low, high) = (low.max(-reach), high.min(reach));
            let whole =
                Link { arc: arc as u32, form: Form::General, low, high, origin: 0.0, at_origin: Shape::default() };
            if let Some(kinks) = cost.straight_between() {
                for piece in pieces(cost, kinks, (low, high)) {
                    let (low, high, at_origin) = (piece.low, piece.high, Shape { slope: piece.slope, curvature: 0.0 });
                    model.add(ends, Link { form: Form::Straight, low, high, origin: piece.origin, at_origin, ..whole });
                }
            } else if cost.is_quadratic() {
                let idle = 0f64.clamp(low, high);
                let Shape { slope, curvature } = arc_shape(arc, idle);
                let at_origin = Shape { slope: slope - curvature * idle, curvature };
                model.add(ends, Link { form: Form::Quadratic, at_origin, ..whole });
            } else {
                model.add(ends, whole);
            }
        }
        model
    }

    #[inline]
    fn add(&mut self, ends: [u32; 2], link: Link) {
        let middle = link.low.midpoint(link.high);
        if link.low < middle && middle < link.high {
            self.ends.push(ends);
            self.links.push(link);
        } else {
            self.fix(link.arc as usize, ends, middle);
        }
    }

    fn fix(&mut self, arc: usize, [tail, head]: [u32; 2], flow: f64) {
        self.supplies[tail as usize] -= flow;
        self.supplies[head as usize] += flow;
        self.fixed.push((arc, flow));
    }

    /// The links' shares of the arcs' flows. Arcs beyond the end of the list are idle.
    pub(crate) fn point(&self, Guess { flows, prices }: &Guess) -> Point {
        let share = |link: &Link| {
            let flow = flows.get(link.arc as usize).copied().unwrap_or_default();
            (flow - link.origin).clamp(link.low, link.high)
        };
        Point { flows: self.links.iter().map(share).collect(), prices: prices.clone() }
    }

    /// The arcs' flows, from those of the links.
    pub(crate) fn arc_flows(&self, flows: Vec<f64>, ranges: &[(f64, f64)]) -> Vec<f64> {
        let parts = self.links.iter().map(|link| link.arc as usize).zip(flows);
        sum_pieces(parts.chain(self.fixed.iter().copied()), ranges)
    }

    #[inline]
    pub(crate) fn shape(&self, link: usize, flow: f64) -> Shape {
        let Link { arc, form, at_origin: Shape { slope, curvature }, .. } = self.links[link];
        match form {
            Form::General => (self.arc_shape)(arc as usize, flow),
            Form::Straight | Form::Quadratic => Shape { slope: slope + curvature * flow, curvature },
        }
    }

    /// The tail's price less the head's.
    #[inline]
    pub(crate) fn difference(&self, link: usize, prices: &[f64]) -> f64 {
        let [tail, head] = self.ends[link];
        prices[tail as usize] - prices[head as usize]
    }

    /// What a little more flow would gain at the prices, per unit.
    #[inline]
    pub(crate) fn gain(&self, link: usize, point: &Point) -> f64 {
        self.difference(link, &point.prices) - self.shape(link, point.flows[link]).slope
    }

    pub(crate) fn surplus(&self, flows: &[f64]) -> Vec<f64> {
        let mut surplus = self.supplies.clone();
        for (&[tail, head], flow) in self.ends.iter().zip(flows) {
            surplus[tail as usize] -= flow;
            surplus[head as usize] += flow;
        }
        surplus
    }

    /// The surplus that rounding can leave beside these flows.
    pub(crate) fn dust(&self, flows: &[f64]) -> f64 {
        TOLERATED_DUST * DUST * precision::greatest_size(flows).max(precision::greatest_size(&self.supplies))
    }

    /// Sends `surplus` up a forest. `take` gets a link and the change asked of its flow, and says what it makes.
    pub(crate) fn pass_up(&self, forest: &Forest, surplus: &mut [f64], mut take: impl FnMut(usize, f64) -> f64) {
        for branch in forest.0.iter().rev() {
            let (link, node) = (branch.link as usize, branch.node as usize);
            let sign = if self.ends[link][0] == branch.node { 1.0 } else { -1.0 };
            let sent = sign * take(link, sign * surplus[node]);
            surplus[node] -= sent;
            surplus[branch.parent as usize] += sent;
        }
    }

    /// Clears the surpluses as far as the bounds allow. Returns whether flow is then conserved up to rounding.
    pub(crate) fn balance(&self, forest: &Forest, flows: &mut [f64]) -> bool {
        flows.iter_mut().zip(&self.links).for_each(|(flow, link)| *flow = flow.clamp(link.low, link.high));
        let mut surplus = self.surplus(flows);
        self.pass_up(forest, &mut surplus, |link, change| {
            let new = (flows[link] + change).clamp(self.links[link].low, self.links[link].high);
            new - std::mem::replace(&mut flows[link], new)
        });
        let dust = self.dust(flows);
        surplus.iter().all(|left| left.abs() <= dust)
    }
}
