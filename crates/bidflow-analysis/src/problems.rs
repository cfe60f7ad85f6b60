//! The three problems and their solutions, as models and plans.

use bidflow_assign::{self as assignment, Costs, Rule, transport};
use bidflow_graph::{Number, Total};
use bidflow_mincost as mincost;
use bidflow_price::Status;

use crate::Error;
use crate::control::Watch;
use crate::model::{Arc, Model, Moved, Plan, Site};

/// Each pair takes some hundred bytes.
const MOST_PAIRS: usize = 1 << 26;

/// A problem that can be analysed. Only this crate implements it.
pub trait Posed {
    /// The type of its totals and prices.
    type Total: Total;
    /// What its solver returns.
    type Solution;

    #[doc(hidden)]
    fn model(&self) -> Result<Model<Self::Total>, Error>;
    /// The model, once the solver has found no fault in the problem's numbers.
    #[doc(hidden)]
    fn checked(&self, watch: &Watch<'_>) -> Result<Model<Self::Total>, Error>;
    #[doc(hidden)]
    fn with_plan(&self, solution: &Self::Solution) -> Result<Planned<Self::Total>, Error>;
}

type Planned<N> = (Model<N>, Plan<N>);

macro_rules! checked {
    ($($module:ident)::+, $argument:expr) => {
        fn checked(&self, watch: &Watch<'_>) -> Result<Model<T::Total>, Error> {
            use $($module)::+ as solver;
            match solver::Solver::new().time_limit(watch.time_left()).cancel(&watch.cancel).solve($argument(self)) {
                Err(solver::Error::Input(error)) => Err(Error::Input(error.to_string())),
                _ => watch.poll().and_then(|()| self.model()),
            }
        }
    };
}

fn signed<N: Total>(value: N, maximize: bool) -> N {
    if maximize { -value } else { value }
}

/// The allowed pairs in order, the best of each. `rest` gives a pair's capacity, and what choosing it saves.
fn pairs<T: Number>(
    costs: Costs<'_, T>,
    maximize: bool,
    rest: impl Fn(usize, usize) -> (Option<T>, T::Total),
) -> Result<Vec<Arc<T::Total>>, Error> {
    let arc = |(row, col, cost): (usize, usize, T)| {
        let (most, saved) = rest(row, col);
        let free = Arc::free([row, costs.rows() + col], most.map(T::total));
        Arc { cost: signed(cost.total() - saved, maximize), shown: cost.total(), ..free }
    };
    if costs.pairs(maximize).nth(MOST_PAIRS).is_some() {
        return Err(Error::Unsupported("an analysis takes up to 2²⁶ pairs"));
    }
    let mut arcs: Vec<_> = costs.pairs(maximize).map(arc).collect();
    if !arcs.is_sorted_by(|a, b| a.ends < b.ends) {
        arcs.sort_by(|a, b| (a.ends, a.cost).partial_cmp(&(b.ends, b.cost)).unwrap_or(std::cmp::Ordering::Equal));
        arcs.dedup_by_key(|arc| arc.ends);
    }
    Ok(arcs)
}

fn plan_of_pairs<N: Total>(
    model: Model<N>,
    status: Status,
    shipments: impl Iterator<Item = (usize, usize, N)>,
    prices: [&[N]; 2],
) -> Result<Planned<N>, Error> {
    let mut flows = vec![N::zero(); model.own_arcs];
    for (row, col, amount) in shipments {
        let found = model.arcs[..model.own_arcs].binary_search_by_key(&[row, model.rows + col], |arc| arc.ends);
        found.into_iter().for_each(|arc| flows[arc] += amount);
    }
    let prices = prices[0].iter().copied().chain(prices[1].iter().map(|&price| -price));
    let plan = Plan { flows, prices: prices.map(|price| signed(price, model.maximize)).collect() };
    if status == Status::Optimal { Ok((model, plan)) } else { Err(Error::NotOptimal) }
}

impl<T: Number> Posed for assignment::Problem<'_, T> {
    type Total = T::Total;
    type Solution = assignment::Solution<T>;

    fn model(&self) -> Result<Model<T::Total>, Error> {
        let (costs, maximize, rule) = self.parts().ok_or(Error::Unsupported("a bottleneck is no sum of costs"))?;
        let (shape, [zero, one]) = ([costs.rows(), costs.cols()], [T::zero(), T::one()].map(T::total));
        // What staying unmatched costs a line, if it may.
        let single = |side: usize, line: usize| match rule {
            Rule::UnmatchedCosts(lists) => {
                lists[side].get(line).map(|cost| cost.total()).filter(|cost| cost.real().is_finite())
            }
            Rule::CostLimit(limit) if side == 0 => Some(limit.total()),
            _ => Some(zero),
        };
        let saved = |row, col| single(0, row).unwrap_or(zero) + single(1, col).unwrap_or(zero);
        let arcs = pairs(costs, maximize, |row, col| (None, saved(row, col)))?;
        let lines = (0..2).flat_map(|side| (0..shape[side]).map(move |line| (side, line)));
        let sites = lines.map(|(side, line)| Site {
            side,
            least: if single(side, line).is_some() { zero } else { one },
            most: one,
        });
        let are_limits = [0, 1].map(|side| rule != Rule::SmallerSide || shape[side] > shape[1 - side]);
        let moved = if rule == Rule::MostPairs { Moved::Most } else { Moved::Any };
        Ok(Model { rows: shape[0], maximize, ..Model::new::<T>(arcs, sites.collect(), are_limits, moved) })
    }

    checked!(assignment, Clone::clone);

    fn with_plan(&self, solution: &Self::Solution) -> Result<Planned<T::Total>, Error> {
        solution.verify(*self)?;
        let shipments = solution.pairs().map(|(row, col)| (row, col, T::one().total()));
        plan_of_pairs(self.model()?, solution.status, shipments, [&solution.row_prices, &solution.col_prices])
    }
}

impl<T: Number> Posed for transport::Problem<'_, T> {
    type Total = T::Total;
    type Solution = transport::Solution<T>;

    fn model(&self) -> Result<Model<T::Total>, Error> {
        use transport::Balance;
        let (costs, maximize, balance) = self.parts();
        let arcs = pairs(costs, maximize, |row, col| (self.most_of_pair(row, col), T::zero().total()))?;
        let sites = (0..2).flat_map(|side| {
            self.amounts(side).map(move |[least, most]| Site { side, least: least.total(), most: most.total() })
        });
        let sites: Vec<_> = sites.collect();
        if sites.len() != costs.rows() + costs.cols() {
            return Err(Error::Input("each row and each column needs one mass".into()));
        }
        let (are_limits, moved) = match balance {
            Balance::Exact => ([false; 2], Moved::Any),
            Balance::ShipAllSupply => ([false, true], Moved::Any),
            Balance::MeetAllDemand => ([true, false], Moved::Any),
            Balance::Total(total) => ([true; 2], Moved::Exactly(total.total())),
            _ => ([true; 2], Moved::Any),
        };
        Ok(Model { rows: costs.rows(), maximize, ..Model::new::<T>(arcs, sites, are_limits, moved) })
    }

    checked!(transport, std::convert::identity);

    fn with_plan(&self, solution: &Self::Solution) -> Result<Planned<T::Total>, Error> {
        solution.verify(self)?;
        let shipments = solution.plan.iter().map(|one| (one.row, one.col, one.mass.total()));
        plan_of_pairs(self.model()?, solution.status, shipments, [&solution.row_prices, &solution.col_prices])
    }
}

impl<T: Number> Posed for mincost::Problem<'_, T> {
    type Total = T::Total;
    type Solution = mincost::Solution<T>;

    fn model(&self) -> Result<Model<T::Total>, Error> {
        use mincost::Balance;
        let ((network, balance), mut arcs) = (self.parts(), Vec::new());
        network.for_each_arc(|arc, data| {
            let [lower, upper] = [data.lower, data.upper].map(|bound| bound.map(T::total));
            arcs.push(Arc {
                ends: network.graph().ends(arc).into(),
                lower,
                upper,
                cost: data.cost.total(),
                shown: data.cost.total(),
            });
        });
        let site = |node: usize| {
            let (supply, side) = (network.supply(node).total(), usize::from(network.supply(node) < T::zero()));
            Site { side, least: T::zero().total(), most: signed(supply, side == 1) }
        };
        let (are_limits, moved) = match balance {
            Balance::ShipAllSupply => ([false, true], Moved::Any),
            Balance::MeetAllDemand => ([true, false], Moved::Any),
            Balance::MaximumFlow => ([true; 2], Moved::Most),
            _ => ([false; 2], Moved::Any),
        };
        Ok(Model::new::<T>(arcs, (0..network.graph().node_count()).map(site).collect(), are_limits, moved))
    }

    /// A network's numbers are checked as it is built.
    fn checked(&self, _: &Watch<'_>) -> Result<Model<T::Total>, Error> {
        self.model()
    }

    fn with_plan(&self, solution: &Self::Solution) -> Result<Planned<T::Total>, Error> {
        solution.verify(*self)?;
        let flows = solution.flows.iter().map(|flow| flow.total()).collect();
        Ok((self.model()?, Plan { flows, prices: solution.prices.clone() }))
    }
}
