//! The three tests for infeasibility (Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial Introduction*,
//! §3.3). Whichever gives the sign, a search finds the proof.

use bidflow_internal::width::Scalar;
use bidflow_internal::{NONE, probe};
use bidflow_price::Infeasibility;

use super::market::Market;
use crate::assignment::Error;
use crate::assignment::state::run::Abort;
use crate::assignment::state::side::split;

impl<P: Scalar> Market<'_, P> {
    /// Called now and then while a turn lasts.
    pub(super) fn test_feasibility(&mut self) -> Result<(), Abort> {
        let is_in_doubt = !self.is_feasible && self.state.floating;
        if is_in_doubt && (self.options.control.infeasibility != Infeasibility::PriceBound || self.passes_price_bound())
        {
            self.search()?;
        }
        Ok(())
    }

    /// Fails, with the proof, unless all bidders can be matched.
    pub(super) fn search(&mut self) -> Result<(), Abort> {
        let state = &mut *self.state;
        let mates = [&state.sides[self.first].mate[..], &state.sides[1 - self.first].mate];
        let shortage = state.forest.maximize(self.source, self.first, mates, &mut state.scratch, self.monitor)?;
        self.is_feasible = true;
        shortage.map_or(Ok(()), |shortage| Err(Abort::Failed(Error::Infeasible(shortage))))
    }

    /// Whether a line that must be matched has a best value which no augmenting path allows: inequality (11).
    fn passes_price_bound(&mut self) -> bool {
        let (us, them) = (&self.state.sides[self.side], &self.state.sides[1 - self.side]);
        let Some(&line) =
            self.queues[self.side].front().filter(|&&line| us.floor.is_empty() && us.mate[line as usize] == NONE)
        else {
            return false;
        };
        let free = (0..them.count).filter(|&partner| them.mate[partner] == NONE).map(|partner| them.price[partner]);
        let bound = free.fold(-P::INFINITY, P::greater)
            + P::from_real(us.count as f64) * (self.range + self.range + self.epsilon);
        let passes = self.best(self.side, line as usize).value > bound;
        if passes {
            probe::mark("price bound");
        }
        passes
    }

    /// Gives each bidder a partner of its own, which costs more than any assignment can gain by it: inequality (12). Returns
    /// the floors that they replace.
    pub(super) fn add_artificial_pairs(&mut self) -> [Vec<P>; 2] {
        let floors = self.state.sides.each_ref().map(|side| side.floor.clone());
        self.range *= P::from_real(self.lines() + 1.0);
        let (us, them) = split(&mut self.state.sides, self.first);
        (us.floor, them.floor) = (vec![-self.range; us.count], vec![P::zero(); them.count]);
        them.price.iter_mut().for_each(|price| *price = price.greater(P::zero()));
        self.state.floating = false;
        floors
    }

    /// Returns whether one of them was in use.
    pub(super) fn drop_artificial_pairs(&mut self, floors: [Vec<P>; 2]) -> bool {
        self.state.sides.iter_mut().zip(floors).for_each(|(side, floor)| side.floor = floor);
        self.state.floating = true;
        let is_in_use = self.state.sides[self.first].mate.contains(&NONE);
        if is_in_use {
            probe::mark("artificial pairs in use");
        }
        is_in_use
    }
}
