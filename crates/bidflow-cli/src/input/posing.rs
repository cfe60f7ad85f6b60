//! The problems on matrices and networks, as `convert` writes them.

use anyhow::Result;
use bidflow::io::Names;
use bidflow::{Costs, Network, Number, Total, assignment, mincost, transport};

use super::Input;
use super::amounts::{Amounts, Capacity, cast};
use crate::account::Size;
use crate::convert::{self, Goal, Posed, Range};
use crate::sides::Sides;

impl Input<'_> {
    pub(super) fn is_converting(&self) -> bool {
        self.action.converted().is_some()
    }

    pub(super) fn write<N: Total>(&self, posed: &Posed<N>, kind: &'static str, size: Size) -> Result<u8> {
        convert::write(posed, self.action.converted().unwrap_or("-".as_ref()), &self.account(kind, size)?)
    }

    /// Pairs that carry at most one, between lines that have so many partners.
    pub(super) fn pairing<T: Number>(
        &self,
        costs: Costs<'_, T>,
        sides: Sides<'_>,
        partners: impl Fn(usize, usize) -> [Option<usize>; 2],
    ) -> Posed<T::Total> {
        let whole = |count: usize| T::Total::from_whole(count as i128);
        let pairs = costs.pairs(self.flags.maximize).map(|(row, col, cost)| ([row, col], cost.total(), Some(whole(1))));
        Posed::sides(
            sides.names,
            |side, line| partners(side, line).map(|end| end.map(whole)),
            pairs,
            self.flags.maximize,
        )
    }

    pub(super) fn write_assignment<T: Number>(
        &self,
        costs: Costs<'_, T>,
        limit: Option<T>,
        sides: Sides<'_>,
    ) -> Result<u8> {
        let (shape, is_optional) = ([costs.rows(), costs.cols()], limit.is_some() || self.flags.partial);
        let mut posed = self.pairing(costs, sides, |side, _| {
            [Some(usize::from(!is_optional && shape[side] <= shape[1 - side])), Some(1)]
        });
        posed.arcs.iter_mut().for_each(|arc| arc.cost -= limit.unwrap_or_default().total());
        if self.flags.partial {
            let most = assignment::solve(assignment::Problem::new(costs).maximize(self.flags.maximize).partial())?;
            posed = posed.moving(Total::from_whole(most.pairs().count() as i128));
        }
        self.write(&posed, "assignment", sides.size())
    }

    pub(super) fn write_transport<T: Number>(
        &self,
        costs: Costs<'_, T>,
        amounts: &Amounts,
        balance: transport::Balance<T>,
        sides: Sides<'_>,
    ) -> Result<u8> {
        use transport::Balance::{Exact, MeetAllDemand, ShipAllSupply};
        let masses = amounts.masses.each_ref().map(cast::<T>);
        let least = amounts.least.each_ref().map(|least| least.as_ref().map(cast::<T>));
        let in_full = [matches!(balance, Exact | ShipAllSupply), matches!(balance, Exact | MeetAllDemand)];
        let amount = |side: usize, line: usize| -> Range<T::Total> {
            let lower = least[side].as_ref().map_or(T::zero(), |least| least[line]);
            [if in_full[side] { masses[side][line] } else { lower }, masses[side][line]].map(|end| Some(end.total()))
        };
        let capacities = amounts.capacity.as_ref().map(|(Capacity::All(list) | Capacity::Each(list))| cast::<T>(list));
        let pairs = costs.pairs(self.flags.maximize).map(|(row, col, cost)| {
            let most = capacities.as_ref().map(|list| list[(row * costs.cols() + col) % list.len()]);
            ([row, col], cost.total(), most.filter(|&most| most < masses[0][row]).map(T::total))
        });
        let posed = Posed::sides(sides.names, amount, pairs, self.flags.maximize);
        let posed = if let transport::Balance::Total(total) = balance { posed.moving(total.total()) } else { posed };
        self.write(&posed, "transportation", sides.size())
    }

    /// If the greatest total is sought, the network's costs are negated.
    pub(super) fn write_flow<T: Number>(
        &self,
        network: &Network<T>,
        balance: mincost::Balance,
        names: &Names,
    ) -> Result<u8> {
        use mincost::Balance::{MaximumFlow, MeetAllDemand, ShipAllSupply};
        let mut posed =
            Posed::network(network, &[], names, if self.maximizes() { Goal::Greatest } else { Goal::Least });
        let zero = T::zero().total();
        posed.arcs.iter_mut().filter(|_| self.maximizes()).for_each(|arc| arc.cost = zero - arc.cost);
        for (at, node) in posed.nodes.iter_mut().enumerate() {
            let supplies = network.supply(at) > T::zero();
            if balance == MaximumFlow || balance == if supplies { MeetAllDemand } else { ShipAllSupply } {
                node.supply[usize::from(!supplies)] = Some(zero);
            }
        }
        if balance == MaximumFlow {
            let solution = mincost::solve(mincost::Problem::new(network).balance(balance))?;
            let supplies = |node: usize| T::Total::from_whole((network.supply(node) > T::zero()).into());
            let shipped = posed
                .arcs
                .iter()
                .zip(&solution.flows)
                .map(|(arc, flow)| flow.total() * (supplies(arc.ends[0]) - supplies(arc.ends[1])));
            let total = shipped.fold(zero, |sum, part| sum + part);
            posed = posed.moving(total);
        }
        self.write(&posed, "min-cost-flow", Size::of(network.graph()))
    }
}
