//! One solve in one working type: its start, its exact finish, and sharpening precision.

use bidflow_internal::grid::Grid;
use bidflow_internal::width::Scalar;
use bidflow_price::{Status, Stop};

use super::algorithms::network_simplex::{self, Outcome, Rounding, Start};
use super::bytes::ByteTable;
use super::options::Options;
use super::precision::{BLURRED, DEAR_DUST, Width};
use super::state::State;
use super::{Bottleneck, Error};
use crate::costs::{COLS, ROWS, Survey};
use crate::precision::INFLATED;

pub(super) struct Run<'a, P> {
    pub(super) state: State<'a, P>,
    /// A pair's cost, if it is allowed.
    pub(super) cost: &'a dyn Fn([u32; 2]) -> Option<P>,
    /// Without the extra lines.
    pub(super) shape: [usize; 2],
    pub(super) options: &'a Options,
    pub(super) survey: Survey,
    /// Empty unless the costs were surveyed as small whole numbers.
    pub(super) bytes: ByteTable,
    /// Whether the costs are integers on which all arithmetic is exact.
    pub(super) exact: bool,
    pub(super) dust: i128,
    /// The state's cost for a user's cost of 1.
    pub(super) unit: f64,
}

impl<P: Scalar> Run<'_, P> {
    pub(super) fn load_start(&mut self) {
        let most = self.survey.magnitude() * self.nodes();
        self.state.load_prices(self.options, |price| {
            let price = (-price * self.unit).clamp(-most, most);
            if self.exact { price.round() } else { price }
        });
    }

    /// Turns a stop into the last feasible plan, if there was one.
    pub(super) fn fall_back(&mut self, error: Error) -> Result<Status, Error> {
        let Some(fallback) = self.state.fallback.take().filter(|_| matches!(error, Error::Stopped(_))) else {
            return Err(error);
        };
        (self.state.plan, self.state.price) = fallback;
        Ok(Status::Stopped)
    }

    /// The first grid spans all costs in 64 bits. Wider numbers follow until the costs in use are exact.
    pub(super) fn sharpen(&mut self, mut rounding: Rounding, mut status: Status) -> Result<Status, Error> {
        let magnitude = self.survey.magnitude();
        while !self.exact && status == Status::Optimal {
            let relevant = self.drop_dear_dust();
            let sharper = self
                .rounding(if relevant > 0.0 { magnitude.min(2.0 * self.nodes() * relevant) } else { 0.0 }, Width::Wide);
            let inflated = self.greatest_price() > (INFLATED + self.nodes()) * relevant;
            if (rounding.grid.step() <= relevant * f64::EPSILON && !inflated)
                || rounding.ceiling == 0.0
                || (relevant > 0.0 && sharper.grid.step() >= rounding.grid.step())
            {
                break;
            } else if relevant == 0.0 {
                // Nothing costs less than zero, and nothing in use costs more.
                self.state.forget_prices();
                break;
            }
            let blurred = inflated || rounding.grid.step() > relevant * BLURRED;
            if blurred {
                self.state.forget_prices();
            }
            rounding = sharper;
            status = self.pivot_or_fail(rounding, Width::Wide, if blurred { Start::Both } else { Start::Plan })?;
        }
        Ok(status)
    }

    /// Drops amounts that only rounding has forced onto dear pairs. Returns the greatest cost that matters.
    pub(super) fn drop_dear_dust(&mut self) -> f64 {
        let State { plan, mass, .. } = &mut self.state;
        let solid = plan
            .iter()
            .filter(|flow| flow.amount > self.dust)
            .fold(-self.survey.least, |most, flow| most.max(flow.cost.real().abs()));
        let mut allowance = self.dust;
        plan.retain(|flow| {
            let dropped = flow.amount <= allowance && flow.cost.real() > DEAR_DUST * solid;
            if dropped {
                allowance -= flow.amount;
                (0..2).for_each(|side| mass[side][flow.ends[side] as usize] -= flow.amount);
            }
            !dropped
        });
        self.state.hide_massless();
        self.state.plan.iter().fold(solid.max(0.0), |most, flow| most.max(flow.cost.real().abs()))
    }

    /// The greatest size of the price of a line with mass.
    pub(super) fn greatest_price(&self) -> f64 {
        let state = &self.state;
        let prices =
            [ROWS, COLS].into_iter().flat_map(|side| state.massive(side).map(move |line| state.price[side][line]));
        prices.fold(0.0, |most, price| price.real().abs().max(most))
    }

    pub(super) fn nodes(&self) -> f64 {
        (self.state.mass[ROWS].len() + self.state.mass[COLS].len() + 1) as f64
    }

    pub(super) fn rounding(&self, ceiling: f64, width: Width) -> Rounding {
        let grid = if self.exact { Grid::UNIT } else { width.grid(ceiling, self.nodes()) };
        Rounding { grid, ceiling, exact: self.exact }
    }

    pub(super) fn pivot(
        state: &mut State<'_, P>,
        rounding: Rounding,
        width: Width,
        start: Start,
        gap: Option<f64>,
    ) -> Result<Outcome, Stop> {
        if P::INTEGER {
            network_simplex::run::<P, i128, i128>(state, rounding, start, gap)
        } else if width == Width::Wide {
            network_simplex::run::<P, i64, i128>(state, rounding, start, gap)
        } else {
            network_simplex::run::<P, i64, i64>(state, rounding, start, gap)
        }
    }

    pub(super) fn pivot_or_fail(&mut self, rounding: Rounding, width: Width, start: Start) -> Result<Status, Error> {
        let gap = Some(self.options.gap);
        match Self::pivot(&mut self.state, rounding, width, start, gap)? {
            Outcome::Feasible(status) => Ok(status),
            Outcome::Short(sending) => {
                settle_shortfall(&mut self.state, &sending, self.dust)?;
                self.state.forget_prices();
                self.pivot_or_fail(rounding, width, Start::Plan)
            }
        }
    }
}

/// If the plan falls short of the masses by no more than rounding, takes its own sums as the masses.
pub(super) fn settle_shortfall<P: Scalar>(
    state: &mut State<'_, P>,
    sending: &[Vec<bool>; 2],
    dust: i128,
) -> Result<(), Error> {
    let moved: i128 = state.plan.iter().map(|flow| flow.amount).sum();
    if state.mass[ROWS].iter().sum::<i128>() - moved > dust {
        let [rows, cols] = [ROWS, COLS].map(|side| state.massive(side).filter(|&line| sending[side][line]).collect());
        return Err(Error::Infeasible(Bottleneck { rows, cols, totals: None }));
    }
    state.mass.iter_mut().for_each(|masses| masses.fill(0));
    state
        .plan
        .iter()
        .for_each(|flow| (0..2).for_each(|side| state.mass[side][flow.ends[side] as usize] += flow.amount));
    Ok(())
}
