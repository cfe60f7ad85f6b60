//! Where a problem's supplies and demands come from, and a network with what its sites add.

use anyhow::{Context, Result, anyhow, bail};
use bidflow::io::{Amounts, ArcTable, Names, Numeric, Role};

use super::Input;
use super::amounts::{List, cast};
use crate::files;

/// A network with its sites.
pub(super) struct Sited {
    /// If the sites have changed the arcs.
    pub(super) changed: Option<(ArcTable, Names)>,
    pub(super) supplies: List,
    /// Whether the supplies are capacities that exceed the demands.
    pub(super) has_spare: bool,
}

impl Input<'_> {
    /// Whether a flag or the problem's own file gives the supplies, and the demands.
    pub(super) fn has_amounts(&self) -> [bool; 2] {
        let flags = [&self.flags.supply, &self.flags.demand];
        [0, 1].map(|side| flags[side].is_some() || self.terms().attached[side].is_some())
    }

    /// The supplies (side 0) or the demands (side 1), with the name of their file. `signed` ones are both.
    pub(super) fn side_amounts(&self, side: usize, names: &Names, signed: bool) -> Result<Option<(Amounts, String)>> {
        let role = Some([Role::Supply, Role::Demand][side]).filter(|_| !signed);
        if let Some(path) = [&self.flags.supply, &self.flags.demand][side] {
            return Ok(Some((self.read_amounts(path, names, role)?, files::name(path))));
        }
        let Some(attached) = &self.terms().attached[side] else { return Ok(None) };
        let name = format!("{}, {}", self.file(), attached.part());
        let amounts = attached.read(names, role).context(name.clone())?;
        self.readings.borrow_mut().push((name.clone(), amounts.reading().clone()));
        Ok(Some((amounts, name)))
    }

    pub(super) fn sited(&self, table: &ArcTable, names: &Names) -> Result<Sited> {
        let [has_supply, has_demand] = self.has_amounts();
        if has_demand && !has_supply {
            bail!("--demand needs --supply");
        }
        let lists = [self.side_amounts(0, names, !has_demand)?, self.side_amounts(1, names, false)?];
        let arrange =
            |(amounts, file): &(Amounts, String)| amounts.clone().arrange(names, "node").context(file.clone());
        let mut supplies =
            match (lists[0].as_ref().map(arrange).transpose()?, lists[1].as_ref().map(arrange).transpose()?) {
                // Neither is negative, so the difference fits.
                (Some(Numeric::Integer(supply)), Some(Numeric::Integer(demand))) => Numeric::Integer(
                    supply.iter().zip(demand).map(|(supply, demand)| supply.saturating_sub(demand)).collect(),
                ),
                (Some(supply), Some(demand)) => Numeric::Real(
                    supply.into_real().iter().zip(demand.into_real()).map(|(supply, demand)| supply - demand).collect(),
                ),
                (supply, _) => supply.unwrap_or(Numeric::Integer(Vec::new())),
            };
        let (lists, real): (Vec<&Amounts>, _) =
            (lists.iter().flatten().map(|list| &list.0).collect(), cast::<f64>(&supplies));
        let are_limits = lists.first().is_some_and(|list| list.are_limits());
        let has_spare = are_limits && real.iter().sum::<f64>() > 0.0 && real.iter().any(|&supply| supply < 0.0);
        let mut changed = (!table.zones().is_empty()).then(|| {
            let starts: Vec<usize> = (0..real.len()).filter(|&node| real[node] > 0.0).collect();
            (table.starting_at(&starts), names.clone())
        });
        if lists.iter().any(|list| list.further_columns().next().is_some()) {
            let table = changed.as_ref().map_or(table, |changed| &changed.0);
            let (table, names, net) =
                table.with_sites(names, &lists, supplies).map_err(|error| anyhow!("{}: {error}", self.file()))?;
            (changed, supplies) = (Some((table, names)), net);
        }
        Ok(Sited { changed, supplies, has_spare })
    }
}
