//! Many sources and few sinks: shortest augmenting paths among the sinks alone.
//!
//! A sample of the sources gives prices, and each source goes to its best sink at those. The sinks are then off by about
//! the square root of their loads, so the time grows linearly with the sources. The scanned side is called the sources.
//!
//! It is the successive shortest path method (Ahuja, Magnanti and Orlin, *Network Flows*, §9.7). A path takes O(k²) for
//! k sinks. Their number has no useful bound, so the method needs a budget.

use bidflow_internal::isa::Isa;
use bidflow_internal::width::Scalar;
use bidflow_internal::{Ending, Monitor, parallel, probe, sample};
use bidflow_price::Stop;

use super::exchanges::Exchanges;
use crate::costs::Scratch;
use crate::dense_labels::{LANES, relax, within};
use crate::transport::state::{Flow, State, ends};
use crate::transport::tuning;

pub(crate) const NAME: &str = "few-sinks";

/// Leaves a plan and prices that are optimal but for rounding, unless the problem is infeasible or takes too many paths.
/// A warm start takes the place of the samples.
pub(crate) fn run<P: Scalar>(state: &mut State<'_, P>, is_cold: bool) -> Result<Ending, Stop> {
    probe::mark(NAME);
    let side = state.side;
    let mut levels =
        vec![state.massive(side).map(|source| (source as u32, state.mass[side][source])).collect::<Vec<_>>()];
    let least = tuning::SOURCES_A_SINK.get() * state.mass[1 - side].len();
    while let Some(sample) = levels.last().filter(|level| level.len() >= least).and_then(|level| sampled(level)) {
        if !is_cold && levels.len() == 1 && prices_fit(state, &sample)? {
            break;
        }
        levels.push(sample);
    }
    while let Some(sources) = levels.pop() {
        let mut exchanges = Exchanges::new(state.source, side, &state.price[1 - side]);
        let mut sinks = Sinks {
            prices: &mut state.price[1 - side],
            surplus: state.mass[1 - side].iter().map(|mass| -mass).collect(),
        };
        let balanced =
            sinks.fill(&sources, &mut exchanges, state.monitor)? && sinks.balance(&mut exchanges, state.monitor)?;
        state.monitor.end_phase(0.0);
        if !balanced && !state.monitor.has_budget() {
            break;
        } else if !balanced {
            // A sample can be infeasible where the whole is not.
            state.forget_prices();
        } else if levels.is_empty() {
            let lots = exchanges.lots().iter().filter(|lot| lot.amount > 0);
            state.plan = lots
                .map(|lot| Flow { ends: ends(side, lot.source, lot.sink), cost: lot.cost, amount: lot.amount })
                .collect();
            price_sources(state, &sources)?;
            return Ok(Ending::Finished);
        }
    }
    Ok(Ending::OverBudget)
}

/// Cuts the total mass into equal parts, and gives each to the source at a random point of it. A heavy source so keeps
/// about its mass. `None` if that leaves no fewer sources.
fn sampled(sources: &[(u32, i128)]) -> Option<Vec<(u32, i128)>> {
    let total: i128 = sources.iter().map(|source| source.1).sum();
    let parts = (sources.len() / probe::switch(tuning::GROUP, 2)) as i128;
    let (mut sample, mut start) = (Vec::<(u32, i128)>::new(), 0);
    let (mut next, mut passed) = (0, sources.first()?.1);
    for part in 0..parts {
        let size = total / parts + i128::from(part < total % parts);
        let point = start + i128::from(sample::mixed(part as u64)) % size;
        while passed <= point {
            next += 1;
            passed += sources[next].1;
        }
        match sample.last_mut() {
            Some(last) if last.0 == sources[next].0 => last.1 += size,
            _ => sample.push((sources[next].0, size)),
        }
        start += size;
    }
    (parts > 0).then_some(sample)
}

/// Whether the present prices leave the sinks of a sample within twice the variance of its own noise. Its optimal prices
/// would then be worse ones.
fn prices_fit<P: Scalar>(state: &mut State<'_, P>, sample: &[(u32, i128)]) -> Result<bool, Stop> {
    let (side, masses) = (state.side, &state.mass[1 - state.side]);
    let mut exchanges = Exchanges::new(state.source, side, &state.price[1 - side]);
    let mut sinks = Sinks { prices: &mut state.price[1 - side], surplus: masses.iter().map(|mass| -mass).collect() };
    let is_filled = sinks.fill(sample, &mut exchanges, state.monitor)?;
    let lot = masses.iter().sum::<i128>() as f64 / sample.len() as f64;
    let noise: f64 = masses.iter().map(|&mass| mass as f64 * lot).sum();
    let misfit: f64 = sinks.surplus.iter().map(|&surplus| (surplus as f64).powi(2)).sum();
    Ok(is_filled && misfit <= 2.0 * noise)
}

fn price_sources<P: Scalar>(state: &mut State<'_, P>, sources: &[(u32, i128)]) -> Result<(), Stop> {
    let side = state.side;
    let (costs, prices) = (state.source, &state.price[1 - side]);
    let (mut least, run) = (vec![P::zero(); sources.len()], parallel::run_length(prices.len()));
    let runs = sources.chunks(run).zip(least.chunks_mut(run));
    let mut space = (Vec::new(), Scratch::default());
    state.monitor.split(sources.len() * prices.len(), &mut space, runs, |(line, scratch), (sources, least)| {
        line.resize(prices.len(), P::zero());
        for (&(source, _), least) in sources.iter().zip(least) {
            costs.fill(side, source as usize, line, scratch);
            *least = line.iter().zip(prices).map(|(&cost, &price)| cost + price).fold(P::INFINITY, P::lesser);
        }
    })?;
    sources.iter().zip(least).for_each(|(&(source, _), least)| state.price[side][source as usize] = -least);
    Ok(())
}

struct Sinks<'a, P> {
    prices: &'a mut [P],
    /// What each holds beyond its mass.
    surplus: Vec<i128>,
}

/// Dijkstra's labels on the sinks.
struct Labels<P> {
    /// Infinite once a sink is settled, as is its price in `open`.
    distance: Vec<P>,
    open: Vec<P>,
    /// The place in `settled` of the sink that each is reached from.
    parent: Vec<u32>,
    settled: Vec<(usize, P)>,
}

impl<P: Scalar> Sinks<'_, P> {
    /// Gives each source its best sink, and among equals the emptiest. Returns false if a source has none.
    fn fill(
        &mut self,
        sources: &[(u32, i128)],
        exchanges: &mut Exchanges<'_, P>,
        monitor: &mut Monitor,
    ) -> Result<bool, Stop> {
        for &(source, mass) in sources {
            let (mut least, mut second, mut best) = (P::INFINITY, P::INFINITY, 0);
            for (sink, (&cost, &price)) in exchanges.read(source).iter().zip(&*self.prices).enumerate() {
                let value = cost + price;
                if value == least && self.surplus[sink] < self.surplus[best] {
                    best = sink;
                }
                best = std::hint::select_unpredictable(value < least, sink, best);
                second = second.lesser(value.greater(least));
                least = least.lesser(value);
            }
            if least.is_unlimited() {
                return Ok(false);
            }
            exchanges.place(source, best, mass, if second.is_unlimited() { P::INFINITY } else { second - least });
            self.surplus[best] += mass;
            monitor.tick(self.prices.len())?;
        }
        monitor.stats.scans += sources.len() as u64;
        Ok(true)
    }

    /// Returns false if some surplus has no path, or the budget is spent.
    fn balance(&mut self, exchanges: &mut Exchanges<'_, P>, monitor: &mut Monitor) -> Result<bool, Stop> {
        let count = self.prices.len();
        let padded = count.next_multiple_of(LANES);
        let mut labels = Labels {
            distance: vec![P::INFINITY; padded],
            open: vec![P::INFINITY; padded],
            parent: vec![0; padded],
            settled: Vec::new(),
        };
        let (mut start, mut path) = (0, Vec::new());
        while monitor.has_budget() {
            // Taking turns lets the prices of all sinks move together.
            let Some(next) = (start + 1..count).chain(0..=start).find(|&sink| self.surplus[sink] > 0) else {
                let least = self.prices.iter().copied().fold(P::INFINITY, P::lesser);
                self.prices.iter_mut().filter(|price| !price.is_unlimited()).for_each(|price| *price -= least);
                return Ok(true);
            };
            start = next;
            let Some((end, length)) = self.search(start, &mut labels, exchanges) else { return Ok(false) };
            labels.settled.iter().for_each(|&(sink, distance)| self.prices[sink] += length - distance);
            path.clear();
            let mut sink = end;
            while sink != start {
                let from = labels.settled[labels.parent[sink] as usize].0;
                path.push((exchanges.mover(from, sink), sink));
                sink = from;
            }
            let amounts = path.iter().map(|&(lot, _)| exchanges.lots()[lot as usize].amount);
            let amount = amounts.fold(self.surplus[start].min(-self.surplus[end]), i128::min);
            path.iter().for_each(|&(lot, to)| exchanges.shift(lot, to, amount));
            self.surplus[start] -= amount;
            self.surplus[end] += amount;
            monitor.stats.augmentations += 1;
            monitor.stats.price_rises += labels.settled.len() as u64;
            monitor.tick(labels.settled.len() * count)?;
        }
        Ok(false)
    }

    /// The nearest sink that is short, and its distance. An exchange is brought up to date only when a path would use it.
    fn search(&self, start: usize, labels: &mut Labels<P>, exchanges: &mut Exchanges<'_, P>) -> Option<(usize, P)> {
        labels.distance.fill(P::INFINITY);
        labels.open[..self.prices.len()].copy_from_slice(self.prices);
        labels.settled.clear();
        let (mut sink, mut radius) = (start, P::zero());
        while self.surplus[sink] >= 0 {
            let mut least = labels.settle(sink, radius, radius - self.prices[sink], exchanges.costs_from(sink));
            loop {
                if least.is_unlimited() {
                    return None;
                }
                sink = self.nearest(&labels.distance, least);
                if exchanges.refresh(labels.settled[labels.parent[sink] as usize].0, sink) {
                    radius = radius.greater(least);
                    break;
                }
                labels.distance[sink] = P::INFINITY;
                for (place, &(from, distance)) in labels.settled.iter().enumerate() {
                    let offered = exchanges.costs_from(from)[sink] + self.prices[sink] + (distance - self.prices[from]);
                    if offered < labels.distance[sink] {
                        (labels.distance[sink], labels.parent[sink]) = (offered, place as u32);
                    }
                }
                least = labels.distance.iter().copied().fold(P::INFINITY, P::lesser);
            }
        }
        Some((sink, radius))
    }

    /// A sink at the least distance. One that is short wins.
    fn nearest(&self, distances: &[P], least: P) -> usize {
        Isa::default().run(
            #[inline(always)]
            || {
                let mut any = 0;
                for (strip, distances) in distances.as_chunks().0.iter().enumerate() {
                    let mut near = within(distances, least);
                    while near != 0 {
                        any = strip * LANES + near.trailing_zeros() as usize;
                        if self.surplus[any] < 0 {
                            return any;
                        }
                        near &= near - 1;
                    }
                }
                any
            },
        )
    }
}

impl<P: Scalar> Labels<P> {
    /// Offers the exchanges of a sink, which lie at cost + price + `shift`. Returns the least distance that is left.
    fn settle(&mut self, sink: usize, radius: P, shift: P, costs: &[P]) -> P {
        (self.distance[sink], self.open[sink]) = (P::INFINITY, P::INFINITY);
        self.settled.push((sink, radius));
        relax(
            Isa::default(),
            costs,
            &self.open,
            shift,
            self.settled.len() as u32 - 1,
            &mut self.distance,
            &mut self.parent,
        )
    }
}
