//! `--repair`: the problem is changed as little as gives a plan, and is then solved like any other.

use anyhow::Result;
use bidflow::analysis::{Analyse, Error, Remedy, Repair};
use bidflow::io::{Names, Numeric};
use bidflow::{Network, Number, Total, mincost, transport};

use super::Input;
use super::amounts::{Amounts, Capacity, List, cast};
use crate::findings::{self, Finding, Places, Shape};
use crate::interrupt;
use crate::sides::Sides;
use crate::table::{Cell, counted, tidy};

impl Input<'_> {
    /// The repair, checked and recorded, if one is asked for and helps.
    pub(super) fn repair<P: Analyse>(&self, problem: &P, places: Places<'_>) -> Result<Option<Repair<P::Total>>> {
        let Some(remedy) = self.flags.repair else { return Ok(None) };
        let limits = findings::limits(self.action.time_limit());
        let repair = match interrupt::solving(|| problem.repair_with(remedy, &limits)) {
            Err(error @ (Error::NoRemedy | Error::Unbounded)) => {
                self.warn(&error.to_string());
                return Ok(None);
            }
            found => found.map_err(findings::failure)?,
        };
        problem.verify_repair(&repair).map_err(|error| crate::run::FailedCheck(error.to_string()))?;
        self.findings.borrow_mut().0.push(describe(&repair, places).into());
        Ok(Some(repair))
    }

    pub(super) fn repair_network<T: Number>(
        &self,
        network: &mut Network<T>,
        balance: mincost::Balance,
        names: &Names,
    ) -> Result<()> {
        let places = Places { names: [names; 2], kind: Shape::Network { is_negated: self.maximizes() } };
        let Some(repair) = self.repair(&mincost::Problem::new(network).balance(balance), places)? else {
            return Ok(());
        };
        let moved = |value: T, change: T::Total| T::from_total(value.total() + change).ok_or(Error::Overflow);
        for (node, (&short, &left)) in repair.shortfall.iter().zip(&repair.unshipped).enumerate() {
            network.set_supply(node, moved(network.supply(node), short - left)?)?;
        }
        for (arc, &extra) in repair.extra.iter().enumerate() {
            let data = network.arc(arc);
            network.set_arc(arc, data.capacity(data.upper.map(|upper| moved(upper, extra)).transpose()?))?;
        }
        Ok(())
    }

    /// Changes the amounts, the capacities, and a mass to move.
    pub(super) fn repair_transport<T: Number>(
        &self,
        problem: &transport::Problem<'_, T>,
        (amounts, balance): (&mut Amounts, &mut transport::Balance<T>),
        sides: Sides<'_>,
    ) -> Result<()> {
        use transport::Balance::{Exact, MeetAllDemand, ShipAllSupply};
        let Some(repair) = self.repair(problem, Places { names: sides.names, kind: Shape::Transport })? else {
            return Ok(());
        };
        let [rows, cols] = sides.names.map(Names::count);
        let in_full = [matches!(balance, Exact | ShipAllSupply), matches!(balance, Exact | MeetAllDemand)];
        for (side, unmet) in [&repair.unshipped[..rows], &repair.shortfall[rows..]].into_iter().enumerate() {
            let required = if in_full[side] { Some(&mut amounts.masses[side]) } else { amounts.least[side].as_mut() };
            required
                .into_iter()
                .for_each(|list| *list = changed::<T>(cast(list), unmet.iter().map(|&unmet| -unmet).enumerate()));
        }
        if let Some(Capacity::All(list) | Capacity::Each(list)) =
            amounts.capacity.as_ref().filter(|_| repair.remedy == Remedy::Capacity)
        {
            let each = cast::<T>(list).into_iter().cycle().take(rows * cols).collect();
            let extra = repair.ends.iter().map(|&(row, col)| row * cols + col).zip(repair.extra.iter().copied());
            amounts.capacity = Some(Capacity::Each(changed::<T>(each, extra)));
        }
        if let transport::Balance::Total(total) = balance {
            *total = Total::checked_sum(repair.flows.iter().copied()).and_then(T::from_total).ok_or(Error::Overflow)?;
        }
        Ok(())
    }
}

fn changed<T: Number>(values: Vec<T>, changes: impl Iterator<Item = (usize, T::Total)>) -> List {
    let mut totals: Vec<T::Total> = values.into_iter().map(T::total).collect();
    changes.for_each(|(at, change)| totals[at] += change);
    match T::INTEGER {
        true => Numeric::Integer(totals.iter().map(|total| total.whole().try_into().unwrap_or(i64::MAX)).collect()),
        false => Numeric::Real(totals.iter().map(|total| total.real().max(0.0)).collect()),
    }
}

fn describe<N: Total>(repair: &Repair<N>, places: Places<'_>) -> Finding {
    let total = |amounts: &[N]| amounts.iter().fold(N::zero(), |sum, &amount| sum + amount);
    let list = |key, sheet, header, amounts: &[N], name: &dyn Fn(usize) -> Vec<Cell>| {
        let rows = (0..amounts.len())
            .filter(|&at| amounts[at] > N::zero())
            .map(|at| [name(at), vec![Cell::number(amounts[at])]].concat());
        findings::List { key, sheet, header, rows: rows.collect() }
    };
    let node = |node: usize| vec![places.node(node)];
    let (sentence, amount, lists) = if repair.remedy == Remedy::Capacity {
        let extra = list("extra", "Extra capacity", &["from", "to", "extra"][..], &repair.extra, &|arc| {
            places.ends(repair.ends[arc])
        });
        (
            format!("{} more capacity in all, on {}", tidy(total(&repair.extra)), counted(extra.rows.len(), "lane")),
            total(&repair.extra),
            vec![extra],
        )
    } else {
        let (short, left) = (total(&repair.shortfall), total(&repair.unshipped));
        let lists = vec![
            list("shortfall", "Shortfall", &["site", "shortfall"], &repair.shortfall, &node),
            list("unshipped", "Unshipped", &["site", "unshipped"], &repair.unshipped, &node),
        ];
        (format!("{} is not delivered, and {} is not shipped", tidy(short), tidy(left)), short, lists)
    };
    Finding {
        key: "repair",
        sentences: vec![format!("repair: {sentence}")],
        facts: vec![("total", Cell::number(amount))],
        lists,
    }
}
