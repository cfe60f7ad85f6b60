//! From a network to an instance and back: finite bounds, grids for floats, and the narrowest safe types.

use std::borrow::Cow;

use bidflow_graph::memory::{collected, filled};
use bidflow_graph::{FlowArc, Network, Number, Total};
use bidflow_internal::grid::{Decimals, Grid};
use bidflow_internal::width::{Integer, fits};
use bidflow_maxflow::routing::Amount;

use crate::options::Start;
use crate::precision::{FIRST_WHOLE_REACH, ROUNDED_UP, SUM_ROUNDED_UP};
use crate::state::instance::Instance;
use crate::state::prices::Prices;
use crate::{Solution, tuning};

/// The flow nearest to zero that an arc allows.
#[inline]
pub(crate) fn anchor<T: Number>(arc: &FlowArc<T>) -> T {
    let zero = T::zero();
    arc.lower.filter(|&lower| lower > zero).or(arc.upper.filter(|&upper| upper < zero)).unwrap_or(zero)
}

/// How far an arc's flow can fall and rise from its anchor.
#[inline]
fn leeway<T: Number>(arc: &FlowArc<T>) -> [f64; 2] {
    let from_anchor = |bound: Option<T>| bound.map_or(f64::INFINITY, |bound| (bound - anchor(arc)).real().abs());
    [from_anchor(arc.lower), from_anchor(arc.upper)]
}

/// The sizes of a network's numbers.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sizes {
    /// The supplies, and the flows that bounds force.
    pub(crate) forced: f64,
    /// The total leeway in the direction that lowers the cost; it may be infinite.
    gainful: f64,
    /// The total finite leeway, and the least positive.
    finite: f64,
    least: f64,
    unlimited: bool,
    pub(crate) greatest_cost: f64,
    pub(crate) amounts: Decimals,
    pub(crate) costs: Decimals,
}

impl Sizes {
    pub(crate) fn of<T: Number>(network: &Network<T>) -> Self {
        let include = |decimals: &mut Decimals, value: f64| {
            if !T::INTEGER {
                decimals.include(value);
            }
        };
        let mut sizes = Self { least: f64::INFINITY, ..Self::default() };
        for supply in (0..network.graph().node_count()).map(|node| network.supply(node).real()) {
            sizes.forced += supply.abs() / 2.0;
            include(&mut sizes.amounts, supply);
        }
        network.for_each_arc(
            #[inline(always)]
            |_, arc| {
                let (cost, leeway, anchor) = (arc.cost.real(), leeway(&arc), anchor(&arc).real());
                sizes.forced += anchor.abs();
                sizes.gainful += if cost == 0.0 { 0.0 } else { leeway[usize::from(cost < 0.0)] };
                for leeway in leeway.into_iter().filter(|&leeway| leeway > 0.0 && leeway < f64::INFINITY) {
                    sizes.finite += leeway;
                    sizes.least = if leeway < sizes.least { leeway } else { sizes.least };
                    include(&mut sizes.amounts, leeway);
                }
                sizes.unlimited |= leeway.contains(&f64::INFINITY);
                sizes.greatest_cost = if cost.abs() > sizes.greatest_cost { cost.abs() } else { sizes.greatest_cost };
                include(&mut sizes.amounts, anchor);
                include(&mut sizes.costs, cost);
            },
        );
        sizes
    }

    /// If the problem has an optimum, then one in which no flow is as far as this from its anchor.
    pub(crate) fn safe_reach(&self) -> f64 {
        let reach = (self.forced + self.gainful.min(self.finite)) * SUM_ROUNDED_UP;
        (if self.amounts.is_whole() || reach == 0.0 { reach + 1.0 } else { reach }).min(f64::MAX)
    }

    /// A bound as from [`node_bound`] without its pass over the arcs, where the whole network fits the narrowest type.
    pub(crate) fn narrow_bound<T: Number>(&self) -> Option<f64> {
        Some(2.0 * (self.forced + self.finite)).filter(|&bound| T::INTEGER && !self.unlimited && fits::<i32>(bound))
    }

    /// A reach to try first, two scales above the usual amount. Huge capacities rarely bind, and would cost wide types and precision.
    pub(crate) fn first_reach(&self) -> f64 {
        let usual = if self.least.is_finite() { self.forced.max(self.least) } else { self.forced.max(1.0) };
        let least = if self.amounts.is_whole() { FIRST_WHOLE_REACH } else { 0.0 };
        self.safe_reach().min((usual * tuning::OTHER_SCALE.powi(2)).max(least))
    }
}

/// How a network's numbers map to an instance's.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mapping {
    pub(crate) amounts: Grid,
    /// Flows are kept within this many steps of their anchors.
    pub(crate) reach: i128,
    pub(crate) costs: Grid,
    /// Float costs beyond this size are cut down to it.
    pub(crate) cost_ceiling: f64,
}

impl Mapping {
    /// An arc's least and greatest flow in the instance, and its anchor.
    #[inline]
    pub(crate) fn bounds<T: Number>(&self, arc: &FlowArc<T>) -> [i128; 3] {
        let anchor = self.amounts.snap(anchor(arc));
        let lower = arc.lower.map_or(i128::MIN, |lower| self.amounts.snap(lower)).max(anchor - self.reach);
        [lower, arc.upper.map_or(i128::MAX, |upper| self.amounts.snap(upper)).min(anchor + self.reach), anchor]
    }

    #[inline]
    fn cost<T: Number>(&self, cost: T) -> i128 {
        if T::INTEGER {
            cost.total().whole()
        } else {
            self.costs.snap(cost.real().clamp(-self.cost_ceiling, self.cost_ceiling))
        }
    }

    pub(crate) fn instance<'a, T: Number, F: Amount, P: Integer>(
        &self,
        network: &'a Network<T>,
        range: f64,
    ) -> Instance<'a, F, P> {
        let graph = network.graph();
        let converted = || Cow::Owned(collected(network.costs().iter().map(|&cost| P::from_whole(self.cost(cost)))));
        let cost = network.costs_as::<P>().map_or_else(converted, Cow::Borrowed);
        let mut surplus =
            collected((0..graph.node_count()).map(|node| F::from_whole(self.amounts.snap(network.supply(node)))));
        let (mut capacity, mut flow) = (filled(graph.arc_count(), F::zero()), filled(graph.arc_count(), F::zero()));
        network.for_each_arc(
            #[inline(always)]
            |arc, data| {
                let ((tail, head), [lower, upper, anchor]) = (graph.ends(arc), self.bounds(&data));
                if tail != head {
                    (capacity[arc], flow[arc]) = (F::from_whole(upper - lower), F::from_whole(anchor - lower));
                }
                if anchor != 0 && tail != head {
                    surplus[tail] -= F::from_whole(anchor);
                    surplus[head] += F::from_whole(anchor);
                }
            },
        );
        let price = Prices::unscaled(vec![P::zero(); graph.node_count()]);
        Instance { graph, cost, capacity, flow, surplus, price, range: P::from_real(range * ROUNDED_UP) }
    }

    /// Moves the instance as near to an earlier solution as its bounds allow.
    pub(crate) fn warm<T: Number, F: Amount, P: Integer>(
        &self,
        instance: &mut Instance<'_, F, P>,
        network: &Network<T>,
        start: &Start,
    ) {
        for (arc, &flow) in start.flows.iter().enumerate() {
            let above = self.amounts.snap(flow).saturating_sub(self.bounds(&network.arc(arc))[0]);
            instance.set_flow(arc, F::from_whole(above.clamp(0, instance.capacity[arc].whole())));
        }
        let (origin, most) =
            (start.prices.first().copied().unwrap_or_default(), instance.range.real() * start.prices.len() as f64);
        for (price, &earlier) in instance.price.iter_mut().zip(&start.prices) {
            *price = P::from_real(self.costs.steps(earlier - origin).clamp(-most, most).round());
        }
    }

    /// The instance's flows and prices in the user's units, without the objective. `None` if they do not fit.
    pub(crate) fn solution<T: Number, F: Amount, P: Integer>(
        &self,
        network: &Network<T>,
        instance: &Instance<'_, F, P>,
    ) -> Option<Solution<T>> {
        let prices = instance
            .price
            .iter()
            .map(|price| Some(self.costs.total::<T>(price.whole())).filter(|price| price.real().is_finite()));
        let (mut flows, mut all_fit) = (filled(instance.flow.len(), T::zero()), true);
        network.for_each_arc(
            #[inline(always)]
            |arc, data| {
                let (tail, head) = network.graph().ends(arc);
                let above = if tail != head { instance.flow[arc].whole() } else { self.on_self_loop(&data) };
                let flow = self.flow(&data, above, || instance.reduced(arc).is_negative());
                (flows[arc], all_fit) = (flow.unwrap_or_default(), all_fit & flow.is_some());
            },
        );
        all_fit.then_some(Solution { flows, prices: prices.collect::<Option<_>>()?, ..Solution::default() })
    }

    /// The best flow on a self-loop, above its least one.
    fn on_self_loop<T: Number>(&self, arc: &FlowArc<T>) -> i128 {
        let [lower, upper, anchor] = self.bounds(arc);
        match arc.cost {
            cost if cost.is_zero() => anchor - lower,
            cost if cost < T::zero() => upper - lower,
            _ => 0,
        }
    }

    /// The flow that lies `above` an arc's least one, in the user's type. A bound comes back as it was given.
    /// Where the grid cannot tell the two apart, `gains` says whether the prices favour the upper.
    #[inline]
    fn flow<T: Number>(&self, arc: &FlowArc<T>, above: i128, gains: impl Fn() -> bool) -> Option<T> {
        let flow = self.bounds(arc)[0] + above;
        if T::INTEGER {
            return T::from_total(Total::from_whole(flow));
        }
        match [arc.lower, arc.upper].map(|bound| bound.filter(|&bound| self.amounts.snap(bound) == flow)) {
            [Some(lower), Some(upper)] => Some(if gains() { upper } else { lower }),
            [Some(bound), None] | [None, Some(bound)] => Some(bound),
            [None, None] => T::from_total(self.amounts.total::<T>(flow)),
        }
    }
}

/// The most that a node's supply and the bounds of its arcs add up to, with flows kept within `reach` of their anchors.
pub(crate) fn node_bound<T: Number>(network: &Network<T>, reach: f64) -> f64 {
    let graph = network.graph();
    let mut sums: Vec<f64> = (0..graph.node_count()).map(|node| network.supply(node).real().abs()).collect();
    network.for_each_arc(
        #[inline(always)]
        |arc, data| {
            let (tail, head) = graph.ends(arc);
            let size = leeway(&data)
                .iter()
                .fold(anchor(&data).real().abs(), |sum, &leeway| sum + if leeway < reach { leeway } else { reach });
            sums[tail] += size;
            sums[head] += size;
        },
    );
    sums.into_iter().fold(0.0, f64::max).min(f64::MAX)
}

/// The least finite leeway beyond `reach`.
pub(crate) fn next_leeway<T: Number>(network: &Network<T>, reach: f64) -> Option<f64> {
    let all = (0..network.graph().arc_count()).flat_map(|arc| leeway(&network.arc(arc)));
    all.filter(|&leeway| leeway > reach && leeway.is_finite()).reduce(f64::min)
}
