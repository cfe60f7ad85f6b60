//! The network simplex method on the pairs that the prices have called for, found by passes over the costs.

use bidflow_internal::simplex::{ArcPool, BoundedArc, Simplex};
use bidflow_internal::width::{Integer, Scalar};
use bidflow_internal::{Monitor, probe, sample, sort};
use bidflow_price::Stop;

use super::network::Network;
use crate::costs::{Access, COLS, ROWS, Scratch, Source};
use crate::transport::algorithms::network_simplex::Rounding;
use crate::transport::precision::TIED_STEPS;
use crate::transport::state::ends;
use crate::transport::tuning;

/// What the pivots have left.
pub(super) struct Basis {
    /// Each row and column that have flow, and its amount.
    pub(super) plan: Vec<([u32; 2], i128)>,
    /// By node, in steps of the costs' grid.
    pub(super) potentials: Vec<i128>,
    /// If there is no feasible plan, the nodes on the side of a cut that has too much to send.
    pub(super) sending: Option<Vec<bool>>,
}

/// A row and a column, and their cost.
type Pair<P> = ([u32; 2], P);

struct Pool<'a, P, Q> {
    network: &'a Network<'a>,
    source: &'a dyn Source<P>,
    rounding: Rounding,
    monitor: &'a mut Monitor,
    /// The pairs by the simplex method's number for them.
    pairs: Vec<[u32; 2]>,
    /// By side, each line's partners among those.
    listed: [Vec<Vec<u32>>; 2],
    potentials: Vec<Q>,
    tolerance: Q,
    scratch: Scratch<P>,
    /// One line's costs, and the partners that it may list.
    costs: Vec<P>,
    offers: Vec<(u32, P)>,
}

/// Stands for the arcs of the hubs, which are no pairs.
const HUB_ARC: u32 = (1 << 31) - 1;

pub(super) fn run<P: Scalar, Q: Integer>(
    network: &Network<'_>,
    source: &dyn Source<P>,
    rounding: Rounding,
    first_prices: &[Vec<f64>; 2],
    monitor: &mut Monitor,
) -> Result<Basis, Stop> {
    let surplus: Vec<Q> = network.surplus.iter().map(|&surplus| Q::from_whole(surplus)).collect();
    let big = rounding.above_paths::<Q>(surplus.len());
    let mut simplex = Simplex::<Q, Q>::new(&surplus, big, 0);
    simplex.tolerance = Q::from_real(if rounding.exact { 0.0 } else { TIED_STEPS });
    for side in [ROWS, COLS] {
        for (line, &leeway) in network.leeway[side].iter().enumerate().filter(|line| *line.1 > 0) {
            let [tail, head] = ends(side, network.hub(side) as u32, network.node(side, line) as u32);
            simplex.add(BoundedArc {
                id: HUB_ARC,
                tail,
                head,
                cost: Q::zero(),
                flow: Q::zero(),
                room: Q::from_whole(leeway),
            });
        }
    }
    let listed = network.shape.map(|count| vec![Vec::new(); count]);
    let (pairs, potentials, scratch, costs, offers) = Default::default();
    let mut pool = Pool {
        network,
        source,
        rounding,
        monitor,
        pairs,
        listed,
        potentials,
        tolerance: simplex.tolerance,
        scratch,
        costs,
        offers,
    };
    let first = pool.first_pairs(first_prices)?;
    let _ = simplex.run_in_rounds(&mut pool, first)?;
    let plan =
        simplex.flows().filter(|flow| flow.0 != HUB_ARC).map(|(id, amount)| (pool.pairs[id as usize], amount.whole()));
    // What hangs from an artificial arc that carries supply away is priced `2 · big` above the rest.
    let sending = (!simplex.is_feasible()).then(|| simplex.prices().map(|price| price > -big).collect());
    Ok(Basis { plan: plan.collect(), potentials: simplex.prices().map(Q::whole).collect(), sending })
}

impl<P: Scalar, Q: Integer> Pool<'_, P, Q> {
    /// The best pairs of each line that has to move something.
    fn first_pairs(&mut self, prices: &[Vec<f64>; 2]) -> Result<Vec<Pair<P>>, Stop> {
        let mut found = Vec::new();
        for side in [ROWS, COLS] {
            let prices = &prices[1 - side];
            for line in (0..self.network.shape[side])
                .filter(|&line| self.network.most[side][line] > self.network.leeway[side][line])
            {
                self.read(side, line, prices, f64::INFINITY)?;
                self.take_best(side, line, prices, &mut found);
            }
        }
        Ok(found)
    }

    /// Leaves in `offers` the pairs of a line that are not listed, can carry something, and have a value below `limit`.
    fn read(&mut self, side: usize, line: usize, prices: &[f64], limit: f64) -> Result<(), Stop> {
        let ceiling = self.rounding.ceiling;
        let is_wanted =
            |partner: usize, cost: P| cost.real().lesser(ceiling) + prices[partner] <= limit && !cost.is_unlimited();
        self.offers.clear();
        if self.source.access(side) == Access::Listed {
            self.source.entries(side, line, &mut self.scratch);
            // A pair that is stored twice has one capacity, and the better cost.
            let wanted =
                self.scratch.entries.iter().copied().filter(|&(partner, cost)| is_wanted(partner as usize, cost));
            self.costs.resize(self.costs.len().max(prices.len()), P::INFINITY);
            wanted.clone().for_each(|(partner, _)| self.costs[partner as usize] = P::INFINITY);
            wanted
                .clone()
                .for_each(|(partner, cost)| self.costs[partner as usize] = self.costs[partner as usize].lesser(cost));
            self.listed[side][line].iter().for_each(|&partner| self.costs[partner as usize] = P::INFINITY);
            let best =
                wanted.map(|(partner, _)| (partner, std::mem::replace(&mut self.costs[partner as usize], P::INFINITY)));
            self.offers.extend(best.filter(|offer| !offer.1.is_unlimited()));
        } else {
            self.costs.resize(prices.len(), P::zero());
            self.source.fill(side, line, &mut self.costs, &mut self.scratch);
            self.listed[side][line].iter().for_each(|&partner| self.costs[partner as usize] = P::INFINITY);
            self.offers.extend(
                (0..).zip(self.costs.iter().copied()).filter(|&(partner, cost)| is_wanted(partner as usize, cost)),
            );
        }
        self.monitor.stats.scans += 1;
        self.monitor.tick(self.source.line_length(side) + 1)
    }

    /// Lists the best of `offers`: enough to carry the line's mass, and a few more.
    fn take_best(&mut self, side: usize, line: usize, prices: &[f64], found: &mut Vec<Pair<P>>) {
        let network = self.network;
        let room = |partner: u32| {
            let [row, col] = ends(side, line as u32, partner).map(|end| end as usize);
            // A line without mass needs its pairs too, for its price.
            (network.capacity)(row, col)
                .unwrap_or(i128::MAX)
                .min(network.most[ROWS][row].min(network.most[COLS][col]).max(1))
        };
        // Each line starts at another place, so that lines with equal costs spread out.
        let turn = sample::mixed(line as u64) as usize % self.offers.len().max(1);
        self.offers.rotate_left(turn);
        let (mut needed, mut spare) =
            (network.most[side][line] - network.leeway[side][line], probe::switch(tuning::FEW_PAIRS, 1));
        let mut batch = 4 * spare;
        while spare > 0 && !self.offers.is_empty() {
            let values: Vec<f64> =
                self.offers.iter().map(|&(partner, cost)| cost.real() + prices[partner as usize]).collect();
            let last = sort::nth_place(&values, batch.min(values.len()) - 1);
            let is_best = |place: &usize| (values[*place], *place) <= (values[last], last);
            let best: Vec<usize> = (0..values.len()).filter(is_best).collect();
            for place in sort::order(&best.iter().map(|&place| values[place]).collect::<Vec<_>>()) {
                let (partner, cost) = self.offers[best[place as usize]];
                if spare > 0 && room(partner) > 0 {
                    spare -= usize::from(needed <= 0);
                    needed -= room(partner);
                    self.listed[side][line].push(partner);
                    self.listed[1 - side][partner as usize].push(line as u32);
                    found.push((ends(side, line as u32, partner), cost));
                }
            }
            self.offers = (0..values.len())
                .filter(|place| spare > 0 && !is_best(place))
                .map(|place| self.offers[place])
                .collect();
            batch *= 4;
        }
    }
}

impl<P: Scalar, Q: Integer> ArcPool<Q, Q> for Pool<'_, P, Q> {
    type Arc = Pair<P>;

    fn monitor(&mut self) -> &mut Monitor {
        self.monitor
    }

    fn admit(&mut self, ([row, col], cost): Pair<P>) -> Option<BoundedArc<Q, Q>> {
        self.pairs.push([row, col]);
        let room = (self.network.capacity)(row as usize, col as usize).map_or(Q::INFINITY, Q::from_whole);
        let (id, head) = (self.pairs.len() as u32 - 1, self.network.node(COLS, col as usize) as u32);
        Some(BoundedArc { id, tail: row, head, cost: self.rounding.apply::<P, Q>(cost), flow: Q::zero(), room })
    }

    fn find_violated(&mut self, simplex: &mut Simplex<Q, Q>, found: &mut Vec<Pair<P>>) -> Result<(), Stop> {
        self.monitor.end_phase(0.0);
        self.potentials.clear();
        self.potentials.extend(simplex.prices());
        let side = if self.source.access(ROWS) == Access::Gathered && self.source.access(COLS) == Access::Streamed {
            COLS
        } else {
            ROWS
        };
        let (network, grid, sign) = (self.network, self.rounding.grid, if side == ROWS { 1.0 } else { -1.0 });
        let level =
            |potentials: &[Q], side: usize, line: usize| sign * grid.real(potentials[network.node(side, line)].real());
        let prices: Vec<f64> =
            (0..network.shape[1 - side]).map(|partner| level(&self.potentials, 1 - side, partner)).collect();
        let greatest = prices.iter().fold(0.0, |most: f64, price| most.max(price.abs()));
        for line in 0..network.shape[side] {
            // Floats pick the pairs that may be violated, with room for their rounding, and integers decide.
            let limit = level(&self.potentials, side, line);
            self.read(side, line, &prices, limit + 8.0 * f64::EPSILON * (limit.abs() + greatest))?;
            let mut offers = std::mem::take(&mut self.offers);
            offers.retain(|&(partner, cost)| {
                let [row, col] = ends(side, line as u32, partner).map(|end| end as usize);
                self.rounding.apply::<P, Q>(cost) + self.tolerance + self.potentials[network.node(COLS, col)]
                    < self.potentials[row]
            });
            self.offers = offers;
            self.take_best(side, line, &prices, found);
        }
        Ok(())
    }
}
