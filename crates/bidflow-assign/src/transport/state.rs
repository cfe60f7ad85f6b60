//! A transportation problem in progress, and the scans that all its methods share.

use bidflow_internal::Monitor;
use bidflow_internal::width::Scalar;
use bidflow_price::Stop;

use super::options::Options;
use crate::costs::{EarlierPrices, Scratch, Shortlists, Source, Worker};
use crate::transport::tuning;

/// An amount on the pair of a row and a column.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Flow<P> {
    /// By side.
    pub(super) ends: [u32; 2],
    pub(super) cost: P,
    pub(super) amount: i128,
}

/// The pair of a line of `side` and a partner.
pub(super) fn ends(side: usize, line: u32, partner: u32) -> [u32; 2] {
    if side == 0 { [line, partner] } else { [partner, line] }
}

/// Whether a plan is known to be within the gap asked for.
#[derive(PartialEq)]
pub(crate) enum Gap {
    Proved,
    Open,
}

type PricedPlan<P> = (Vec<Flow<P>>, [Vec<P>; 2]);

/// Prices are feasible if cost + row price + column price ≥ 0 for all pairs. A line without mass has an infinite price,
/// which hides it from scans.
pub(crate) struct State<'a, P> {
    pub(super) source: &'a dyn Source<P>,
    pub(super) monitor: &'a mut Monitor,
    /// The side whose lines are scanned: the longer one, whose lines need few partners each.
    pub(super) side: usize,
    pub(super) mass: [Vec<i128>; 2],
    pub(super) price: [Vec<P>; 2],
    pub(super) plan: Vec<Flow<P>>,
    pub(super) lists: [Shortlists<P>; 2],
    /// The last feasible plan with the prices that went with it.
    pub(super) fallback: Option<PricedPlan<P>>,
    /// The partners' prices that each side's lists hold for.
    seen: [Vec<P>; 2],
    workers: Vec<Worker<P>>,
    /// Whether the simplex method takes all pairs at once, and so needs no scans.
    pub(super) is_tiny: bool,
}

impl<'a, P: Scalar> State<'a, P> {
    pub(super) fn new(source: &'a dyn Source<P>, side: usize, mass: [Vec<i128>; 2], monitor: &'a mut Monitor) -> Self {
        let price = source.shape().map(|count| vec![P::zero(); count]);
        let (plan, lists, seen, workers) = Default::default();
        Self { source, monitor, side, mass, price, plan, lists, fallback: None, seen, workers, is_tiny: false }
    }

    /// Whether neither side is long enough to be made coarser.
    pub(super) fn is_small(&self) -> bool {
        self.mass.iter().all(|side| side.len() < tuning::GROUPED_FROM.get())
    }

    pub(super) fn massive(&self, side: usize) -> impl Iterator<Item = usize> + use<'_, 'a, P> {
        (0..self.mass[side].len()).filter(move |&line| self.mass[side][line] > 0)
    }

    /// Hides the lines without mass, and gives the others a finite price.
    pub(super) fn hide_massless(&mut self) {
        for (price, &mass) in self.price.iter_mut().flatten().zip(self.mass.iter().flatten()) {
            *price = if mass == 0 {
                P::INFINITY
            } else if price.is_unlimited() {
                P::zero()
            } else {
                *price
            };
        }
    }

    /// Takes the prices of a warm start, if there is one, each as `convert` gives it.
    pub(super) fn load_prices(&mut self, options: &Options, convert: impl Fn(f64) -> f64) {
        for (prices, start) in self.price.iter_mut().zip(options.start.iter().flat_map(|start| start.iter())) {
            prices.iter_mut().zip(start).for_each(|(price, &start)| *price = P::from_real(convert(start)));
        }
        self.hide_massless();
    }

    /// Mends a warm start, for which the scanned side's lists were made.
    pub(super) fn reprice_changed_partners(&mut self) -> Result<(), Stop> {
        let side = self.side;
        self.revalidate(side);
        let [rows, cols] = &mut self.price;
        let (of_lines, of_partners) = if side == 0 { (rows, cols) } else { (cols, rows) };
        let prices = EarlierPrices { of_lines, of_partners, floors: &[] };
        self.lists[side].reprice_changed_partners(
            (self.source, side),
            prices,
            &mut Scratch::default(),
            self.monitor,
        )?;
        self.note_rises(side);
        Ok(())
    }

    pub(super) fn forget_prices(&mut self) {
        self.price.iter_mut().for_each(|prices| prices.fill(P::zero()));
        self.hide_massless();
    }

    /// Makes the bounds of a side's lists hold for the present prices, which may have moved either way.
    pub(super) fn revalidate(&mut self, side: usize) {
        let (lists, seen, prices) = (&mut self.lists[side], &mut self.seen[side], &self.price[1 - side]);
        if lists.width() == 0 {
            lists.open(self.source, side);
        }
        let falls = seen.iter().zip(prices).filter(|(_, new)| !new.is_unlimited()).map(|(&old, &new)| old - new);
        let fall = falls.reduce(P::greater).unwrap_or(P::INFINITY);
        for bound in &mut lists.bounds {
            // Huge prices that cancel must not leave a bound that their rounding has raised.
            let is_exact = P::INTEGER || fall.is_zero() || bound.is_unlimited();
            let rounding = if is_exact { P::zero() } else { (bound.abs() + fall.abs()) * P::from_real(f64::EPSILON) };
            *bound = if fall.is_unlimited() { -P::INFINITY } else { (*bound - fall - rounding).greater(-P::INFINITY) };
        }
        seen.clone_from(prices);
        self.source.prices_fell(side);
    }

    /// Tells the state that a side's lists were kept valid while prices only rose.
    pub(super) fn note_rises(&mut self, side: usize) {
        self.seen[side].clone_from(&self.price[1 - side]);
    }

    pub(super) fn rescan(&mut self, side: usize, lines: &[u32]) -> Result<(), Stop> {
        let prices = &self.price[1 - side];
        self.lists[side].rescan_many(self.source, (side, lines), prices, 1, &mut self.workers, self.monitor)
    }

    /// Sets the prices of the chosen lines as low as their costs allow.
    pub(super) fn tighten(&mut self, side: usize, chosen: impl Fn(&Self, usize) -> bool) -> Result<(), Stop> {
        let lines: Vec<u32> =
            (0..self.mass[side].len()).filter(|&line| chosen(self, line)).map(|line| line as u32).collect();
        if lines.is_empty() || self.price[1 - side].is_empty() {
            lines.iter().for_each(|&line| self.price[side][line as usize] = P::zero());
            return Ok(());
        }
        self.revalidate(side);
        let stale =
            lines.iter().filter(|&&line| self.lists[side].offer(line as usize, &self.price[1 - side]).is_stale());
        self.rescan(side, &stale.copied().collect::<Vec<_>>())?;
        for line in lines.into_iter().map(|line| line as usize) {
            self.monitor.tick(tuning::VISIT_WORK)?;
            let value = self.lists[side].offer(line, &self.price[1 - side]).value;
            self.price[side][line] = if value.is_unlimited() { P::zero() } else { -value };
        }
        Ok(())
    }

    /// The plan's cost, and how far feasible prices leave it from proved.
    pub(super) fn cost_and_gap(&self) -> (f64, f64) {
        self.plan.iter().fold((0.0, 0.0), |(cost, gap), flow| {
            (cost + flow.amount.real() * flow.cost.real(), gap + flow.amount.real() * self.slack(flow).real())
        })
    }

    pub(super) fn slack(&self, flow: &Flow<P>) -> P {
        (flow.cost + self.price[0][flow.ends[0] as usize] + self.price[1][flow.ends[1] as usize]).greater(P::zero())
    }

    /// Keeps a feasible plan to fall back on. If `gap` is positive, finds whether the plan is proved within it, and
    /// leaves the scanned side's prices feasible.
    pub(super) fn keep_plan(&mut self, gap: f64) -> Result<Gap, Stop> {
        self.fallback = Some((self.plan.clone(), self.price.clone()));
        if gap == 0.0 {
            return Ok(Gap::Open);
        }
        let side = self.side;
        self.tighten(side, |state, line| state.mass[side][line] > 0)?;
        let (cost, left) = self.cost_and_gap();
        Ok(if left <= gap * cost.abs() { Gap::Proved } else { Gap::Open })
    }
}
