//! The least change that gives a plan.
//!
//! Arcs of relief are added, and a first solve makes their flow least. Its prices show which arcs must stay at a bound
//! for that. A second solve makes the cost least with those arcs held, and the two proofs together prove the repair.

use std::str::FromStr;

use bidflow_graph::Total;
use bidflow_mincost::Balance;

use crate::Error;
use crate::control::Watch;
use crate::model::{Arc, Model, Moved, sum};
use crate::stage::{Solved, Stage};

/// The first solve's costs are 0 and 1, so a float reduced cost below this is rounding.
const LEAST_REDUCED_COST: f64 = 1e-7;

/// What a repair may change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// Demands go unmet, and supplies unshipped.
    Shortfall,
    /// Arcs get more capacity.
    Capacity,
}

impl FromStr for Remedy {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "shortfall" => Ok(Self::Shortfall),
            "capacity" => Ok(Self::Capacity),
            _ => Err(Error::Input(format!("a repair is 'shortfall' or 'capacity', not '{name}'"))),
        }
    }
}

/// The cheapest plan among those that need the least change.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Repair<N> {
    /// What was allowed to change.
    pub remedy: Remedy,
    /// The plan's total.
    pub objective: N,
    /// Each arc's tail and head, or row and column.
    pub ends: Vec<(usize, usize)>,
    /// Each arc's flow.
    pub flows: Vec<N>,
    /// The capacity that each arc needs beyond its own.
    pub extra: Vec<N>,
    /// What each node must take and does not get.
    pub shortfall: Vec<N>,
    /// What each node must send and cannot.
    pub unshipped: Vec<N>,
    proof: [Solved<N>; 2],
}

/// A model with arcs of relief.
struct Relieved<'m, N> {
    model: &'m Model<N>,
    remedy: Remedy,
    arcs: Vec<Arc<N>>,
    supplies: Vec<N>,
    /// For each arc of relief, the arc or the node that it relieves.
    relieves: Vec<usize>,
}

impl<'m, N: Total> Relieved<'m, N> {
    fn new(model: &'m Model<N>, remedy: Remedy) -> Result<Self, Error> {
        if model.moved == Moved::Most {
            return Err(Error::Unsupported("this problem moves as much as it can already"));
        }
        let (mut arcs, mut supplies, outside) = (model.arcs.clone(), model.supplies.clone(), model.supplies.len());
        let relieves: Vec<usize> = match remedy {
            Remedy::Capacity => (0..model.own_arcs).filter(|&arc| arcs[arc].upper.is_some()).collect(),
            Remedy::Shortfall => (0..outside).filter(|&node| !supplies[node].is_zero()).collect(),
        };
        arcs.extend(relieves.iter().map(|&at| match remedy {
            Remedy::Capacity => Arc { lower: Some(N::zero()), upper: None, ..model.arcs[at] },
            Remedy::Shortfall => Arc::free(
                if supplies[at] > N::zero() { [at, outside] } else { [outside, at] },
                Some(supplies[at].abs()),
            ),
        }));
        if remedy == Remedy::Shortfall {
            supplies.push(-sum(model.supplies.iter().copied()));
            // One node of slack only balances the others, and so is free to change.
            let slack = model.slack[0].or(model.slack[1]).filter(|_| model.moved == Moved::Any);
            arcs.extend(
                slack
                    .into_iter()
                    .flat_map(|slack| [[slack, outside], [outside, slack]].map(|ends| Arc::free(ends, None))),
            );
        }
        Ok(Self { model, remedy, arcs, supplies, relieves })
    }

    fn stage<'s>(&'s self, arcs: &'s [Arc<N>]) -> Stage<'s, N> {
        Stage { arcs, supplies: &self.supplies, balance: Balance::Exact, is_integer: self.model.is_integer() }
    }

    /// The arcs at a cost of 1 for relief, and nothing else.
    fn counting(&self) -> Vec<Arc<N>> {
        let relief = self.model.arcs.len()..self.model.arcs.len() + self.relieves.len();
        let cost = |arc: usize| if relief.contains(&arc) { N::one() } else { N::zero() };
        (0..self.arcs.len()).map(|arc| Arc { cost: cost(arc), ..self.arcs[arc] }).collect()
    }

    /// The arcs at their own costs, held where a change would need more relief.
    fn held(&self, counting: &[Arc<N>], least: &Solved<N>) -> Vec<Arc<N>> {
        let hold = |(arc, counted): (&Arc<N>, &Arc<N>)| match (counted.cost + least.prices[arc.ends[1]]
            - least.prices[arc.ends[0]])
            .real()
        {
            reduced if reduced > LEAST_REDUCED_COST => Arc { upper: arc.lower, ..*arc },
            reduced if reduced < -LEAST_REDUCED_COST => Arc { lower: arc.upper, ..*arc },
            _ => *arc,
        };
        self.arcs.iter().zip(counting).map(hold).collect()
    }

    fn repair(&self, proof: [Solved<N>; 2]) -> Result<Repair<N>, Error> {
        let (model, all) = (self.model, &proof[1].flows);
        let (mut flows, mut extra) = (all[..model.own_arcs].to_vec(), vec![N::zero(); model.own_arcs]);
        let mut unmet = [0; 2].map(|_| vec![N::zero(); model.sites.len()]);
        for (&at, &relief) in self.relieves.iter().zip(&all[model.arcs.len()..]) {
            if self.remedy == Remedy::Capacity {
                extra[at] = relief;
                flows[at] += relief;
            } else if let Some(site) = model.sites.get(at) {
                unmet[site.side][at] = relief;
            }
        }
        let terms: Option<Vec<N>> = model.arcs.iter().zip(&flows).map(|(arc, &flow)| arc.shown.times(flow)).collect();
        let objective = terms.and_then(Total::checked_sum).ok_or(Error::Overflow)?;
        let ([unshipped, shortfall], ends) = (unmet, (0..model.own_arcs).map(|arc| model.ends(arc)).collect());
        Ok(Repair { remedy: self.remedy, objective, ends, flows, extra, shortfall, unshipped, proof })
    }
}

impl<N: Total> Repair<N> {
    pub(crate) fn new(model: &Model<N>, remedy: Remedy, watch: &Watch<'_>) -> Result<Self, Error> {
        let relieved = Relieved::new(model, remedy)?;
        let counting = relieved.counting();
        let least = relieved.stage(&counting).solve(watch)?;
        let cheapest = relieved.stage(&relieved.held(&counting, &least)).solve(watch)?;
        relieved.repair([least, cheapest])
    }

    pub(crate) fn verify(&self, model: &Model<N>) -> Result<(), Error> {
        let relieved = Relieved::new(model, self.remedy)?;
        let counting = relieved.counting();
        relieved.stage(&counting).verify(&self.proof[0])?;
        relieved.stage(&relieved.held(&counting, &self.proof[0])).verify(&self.proof[1])?;
        let is_proved = relieved.repair(self.proof.clone())? == *self;
        if is_proved { Ok(()) } else { Err(Error::Input("the repair is not the one that its proof is for".into())) }
    }
}
