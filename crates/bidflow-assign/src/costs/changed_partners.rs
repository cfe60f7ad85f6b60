//! Mends a warm start in which a few partners' costs have changed.
//!
//! One price that has become too high costs a rise of all the others, and one that is too low draws every line. A line or a
//! partner that still has a tight pair under the old prices is taken to be unchanged, and those lines price the other
//! partners anew.

use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, probe};
use bidflow_price::Stop;

use super::{Access, Scratch, Shortlists, Source};
use crate::precision::TIGHT;
use crate::tuning::{SMALL_SHARE, VISIT_WORK};

/// The prices of an earlier solution. An unlimited one hides its line.
pub(crate) struct EarlierPrices<'a, P> {
    pub(crate) of_lines: &'a [P],
    pub(crate) of_partners: &'a mut [P],
    /// The least that partners may have; empty if there is no such limit.
    pub(crate) floors: &'a [P],
}

impl<P: Scalar> Shortlists<P> {
    /// The lists must be fresh for the prices, and stay valid.
    pub(crate) fn reprice_changed_partners(
        &mut self,
        (source, side): (&dyn Source<P>, usize),
        prices: EarlierPrices<'_, P>,
        scratch: &mut Scratch<P>,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let EarlierPrices { of_lines, of_partners, floors } = prices;
        if source.access(1 - side) == Access::Listed {
            return Ok(());
        }
        let floor = |partner: usize| floors.get(partner).copied().unwrap_or(-P::INFINITY);
        let mut is_kept: Vec<bool> = of_partners
            .iter()
            .enumerate()
            .map(|(partner, &price)| price.is_unlimited() || price <= floor(partner))
            .collect();
        let mut unchanged_lines = Vec::new();
        for (line, &own) in of_lines.iter().enumerate().filter(|line| !line.1.is_unlimited()) {
            for (partner, cost) in self.line(line).filter(|pair| !pair.1.is_unlimited()) {
                let terms = [cost, own, of_partners[partner as usize]].map(P::real);
                if terms.iter().sum::<f64>().abs() <= TIGHT * terms.iter().map(|term| term.abs()).sum::<f64>() {
                    is_kept[partner as usize] = true;
                    unchanged_lines.push(line);
                }
            }
            monitor.tick(VISIT_WORK)?;
        }
        unchanged_lines.dedup();
        let changed: Vec<usize> = (0..is_kept.len()).filter(|&partner| !is_kept[partner]).collect();
        if changed.len() * SMALL_SHARE > of_partners.len().min(of_lines.len()) {
            return Ok(());
        }
        let mut costs = vec![P::zero(); of_lines.len()];
        for partner in changed {
            probe::mark("changed partners");
            source.fill(1 - side, partner, &mut costs, scratch);
            monitor.tick(costs.len())?;
            let allowed = unchanged_lines.iter().filter(|&&line| !costs[line].is_unlimited());
            let Some(least) = allowed.map(|&line| costs[line] + of_lines[line]).reduce(P::lesser) else { continue };
            of_partners[partner] = (-least).greater(floor(partner));
            for (bound, &cost) in self.bounds.iter_mut().zip(&costs).filter(|pair| !pair.1.is_unlimited()) {
                *bound = bound.lesser(cost + of_partners[partner]);
            }
        }
        source.prices_fell(side);
        Ok(())
    }
}
