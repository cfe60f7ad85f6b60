//! What would change a plan.

use std::collections::HashMap;

use bidflow_graph::Total;

use crate::Error;
use crate::control::{Options, Watch};
use crate::model::{Model, Plan, lesser, positive_part};
use crate::ranges::Cycles;
use crate::residual::{Forest, Residual};
use crate::search::{Graph, Search};

/// What would change an optimal plan. The first lists have an entry for each arc that was asked for.
///
/// `None` is no end to a range, or a change that leaves no plan. With floats, what one unit is worth is a rate, which
/// holds for a small enough change.
#[derive(Debug)]
#[non_exhaustive]
pub struct Sensitivity<N> {
    /// The arcs' numbers.
    pub arcs: Vec<usize>,
    /// Their tails and heads, or rows and columns.
    pub ends: Vec<(usize, usize)>,
    /// Their flows in the plan.
    pub flows: Vec<N>,
    /// Their costs.
    pub costs: Vec<N>,
    /// The least cost at which the plan stays optimal, if no other cost changes.
    pub cost_low: Vec<Option<N>>,
    /// The greatest.
    pub cost_high: Vec<Option<N>>,
    /// What one more unit of capacity gains. It is never negative.
    pub capacity_value: Vec<N>,
    /// Whether another optimal plan has another flow on the arc.
    pub can_differ: Vec<bool>,
    /// Whether no other plan is as good, on any arc.
    pub unique: bool,
    /// For each node, the change in the total if it supplies or takes one unit more, against what balances it.
    pub one_more: Vec<Option<N>>,
    /// The same for one unit less.
    pub one_less: Vec<Option<N>>,
    /// The node that balances those changes: the largest supplier. `None` if the slack of amounts that are limits does.
    pub balanced_by: Option<usize>,
    shifts: Shifts<N>,
}

/// What the cost of moving a unit between two nodes is found from.
#[derive(Debug)]
struct Shifts<N> {
    graph: Graph<N>,
    tree: Vec<usize>,
    prices: Vec<N>,
    /// For each site, where one more unit of its supply may start, and where one less may end.
    terminals: Vec<[[Option<usize>; 2]; 2]>,
    rows: usize,
    sign: N,
}

fn asked<N: Total>(model: &Model<N>, options: &Options<'_>) -> Result<Vec<usize>, Error> {
    if let Some(pairs) = options.pairs {
        let mut first: HashMap<_, _> = pairs.iter().map(|&pair| (pair, None)).collect();
        (0..model.own_arcs)
            .for_each(|arc| first.get_mut(&model.ends(arc)).into_iter().for_each(|found| *found = found.or(Some(arc))));
        let arc = |pair| first[pair].ok_or_else(|| Error::Input(format!("{pair:?} is no arc or allowed pair")));
        return pairs.iter().map(arc).collect();
    }
    match options.arcs.into_iter().flatten().find(|&&arc| arc >= model.own_arcs) {
        Some(arc) => Err(Error::Input(format!("there is no arc {arc}, only {}", model.own_arcs))),
        None => Ok(options.arcs.map_or_else(|| (0..model.own_arcs).collect(), <[usize]>::to_vec)),
    }
}

impl<N: Total> Sensitivity<N> {
    pub(crate) fn new(
        model: Model<N>,
        plan: Plan<N>,
        options: &Options<'_>,
        watch: &mut Watch<'_>,
    ) -> Result<Self, Error> {
        let arcs = asked(&model, options)?;
        let flows = arcs.iter().map(|&arc| plan.flows[arc]).collect();
        let residual = Residual::new(&model, plan, watch)?;
        let forest = Forest::new(&model, &residual);
        let contracted =
            |is_reversed| residual.graph(&model, forest.sizes.len(), |node| forest.tree[node], is_reversed);
        let (graph, reversed) = (contracted(false), contracted(true));
        let cycles = Cycles { model: &model, residual: &residual, forest: &forest, contracted: &graph };
        let (ways_back, unique) = (cycles.ways_back(&arcs, watch)?, cycles.is_unique());

        // The cheapest cycle that raises an arc's flow, or that lowers it.
        let cycle = |place: usize, way: usize| {
            let back = ways_back[place][way].filter(|_| residual.has_room[arcs[place]][way]);
            back.map(|back| back + residual.length(arcs[place], way))
        };
        let (places, turn) = (0..arcs.len(), usize::from(model.maximize));
        let costs: Vec<N> = arcs.iter().map(|&arc| model.arcs[arc].shown).collect();
        let gain = |place: usize| {
            let back = ways_back[place][0].filter(|_| !residual.has_room[arcs[place]][0]);
            back.map_or(N::zero(), |back| positive_part(-(residual.reduced[arcs[place]] + back)))
        };
        let sign = if model.maximize { -N::one() } else { N::one() };
        let mut report = Self {
            ends: arcs.iter().map(|&arc| model.ends(arc)).collect(),
            cost_low: places.clone().map(|place| cycle(place, turn).map(|room| costs[place] - room)).collect(),
            cost_high: places.clone().map(|place| cycle(place, 1 - turn).map(|room| costs[place] + room)).collect(),
            capacity_value: places.clone().map(gain).collect(),
            can_differ: places.map(|place| (0..2).any(|way| cycle(place, way) == Some(N::zero()))).collect(),
            one_more: Vec::new(),
            one_less: Vec::new(),
            balanced_by: None,
            shifts: Shifts {
                terminals: terminals(&model, &residual),
                graph,
                tree: forest.tree,
                prices: residual.prices,
                rows: model.rows,
                sign,
            },
            arcs,
            flows,
            costs,
            unique,
        };
        report.price_sites(&model, &reversed);
        Ok(report)
    }

    fn price_sites(&mut self, model: &Model<N>, reversed: &Graph<N>) {
        let (shifts, sites) = (&self.shifts, 0..model.sites.len());
        let slack = model.slack[0].or(model.slack[1]);
        let largest = sites.clone().reduce(|a, b| if model.supplies[b] > model.supplies[a] { b } else { a });
        self.balanced_by = largest.filter(|_| slack.is_none());
        let Some(other) = slack.or(largest) else { return };
        let balancing = model.slack.map(|own| own.unwrap_or(other));
        // By side, the distances to what balances it, and from that.
        let searches = balancing.map(|node| {
            [reversed, &shifts.graph].map(|graph| {
                let mut search = Search::new(graph.0.node_count());
                search.reach_all(graph, shifts.tree[node]);
                search
            })
        });
        // Way 0 is more supply, and way 1 is less.
        let change = |site: usize, way: usize| {
            let side = model.sites[site].side;
            let cost = |node: usize| {
                let fall = shifts.prices[node] - shifts.prices[balancing[side]];
                searches[side][way].distance(shifts.tree[node]).map(|distance| distance + [fall, -fall][way])
            };
            shifts.terminals[site][way]
                .into_iter()
                .flatten()
                .filter_map(cost)
                .reduce(lesser)
                .map(|cost| shifts.signed(cost))
        };
        self.one_more = sites.clone().map(|site| change(site, model.sites[site].side)).collect();
        self.one_less = sites
            .map(|site| {
                change(site, 1 - model.sites[site].side)
                    .filter(|_| model.rows == 0 || model.sites[site].most > N::zero())
            })
            .collect();
    }

    /// The change in the total if node or row `from` supplies one more, and node or column `to` takes one more. An amount
    /// that is a limit rises as a limit. Where the mass to move is fixed, or the greatest possible, it rises by one too.
    ///
    /// # Errors
    /// If there is no such node, row or column.
    pub fn shift(&self, from: usize, to: usize) -> Result<Option<N>, Error> {
        let shifts = &self.shifts;
        let (sites, to) = (shifts.terminals.len(), to.saturating_add(shifts.rows));
        if to >= sites || from >= if shifts.rows > 0 { shifts.rows } else { sites } {
            return Err(Error::Input("there is no such node, row or column".into()));
        } else if from == to {
            return Ok(Some(N::zero()));
        }
        let (mut search, mut costs) = (Search::new(shifts.graph.0.node_count()), Vec::new());
        for start in shifts.terminals[from][0].into_iter().flatten() {
            search.reach_all(&shifts.graph, shifts.tree[start]);
            let cost =
                |end: usize| Some(search.distance(shifts.tree[end])? + shifts.prices[start] - shifts.prices[end]);
            costs.extend(shifts.terminals[to][1].into_iter().flatten().filter_map(cost));
        }
        Ok(costs.into_iter().reduce(lesser).map(|cost| shifts.signed(cost)))
    }
}

impl<N: Total> Shifts<N> {
    /// Adding zero turns −0 into 0.
    fn signed(&self, cost: N) -> N {
        self.sign * cost + N::zero()
    }
}

/// A fixed amount forces a change at its own node. A limit that widens allows one there, and one that narrows forces
/// one only if it is used up. Otherwise the slack takes it.
fn terminals<N: Total>(model: &Model<N>, residual: &Residual<N>) -> Vec<[[Option<usize>; 2]; 2]> {
    let mut has_spare = vec![false; model.sites.len()];
    for arc in model.own_arcs..model.arcs.len() {
        has_spare[model.arcs[arc].ends[0].min(model.arcs[arc].ends[1])] = residual.has_room[arc][0];
    }
    let of_site = |node: usize, way: usize| {
        let site = &model.sites[node];
        // A node that only passes on becomes a supplier or a customer.
        let side = if model.rows == 0 && site.most.is_zero() { way } else { site.side };
        match model.slack[side] {
            Some(slack) if way == side => [Some(node), Some(slack)],
            Some(slack) if has_spare[node] => [Some(slack), None],
            _ => [Some(node), None],
        }
    };
    (0..model.sites.len()).map(|node| [0, 1].map(|way| of_site(node, way))).collect()
}
