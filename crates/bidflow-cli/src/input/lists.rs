//! Which problem a list of arcs poses.

use anyhow::{Result, anyhow, bail, ensure};
use bidflow::io::{ArcTable, Content, Names, Numeric, ProblemKind, Role};

use super::Input;
use super::amounts::{Amounts, cast};
use super::networks::either;
use super::sites::Sited;
use crate::sides::Sides;

impl Input<'_> {
    /// The problem that a list of arcs poses with the flags.
    fn kind_of(&self, table: &ArcTable) -> Result<ProblemKind> {
        let flags = self.flags;
        let has_bounds = table.has_capacities() || table.has_lower_bounds() || table.is_quadratic() || flags.integer;
        let asks_for_pairs = flags.maximize
            || flags.partial
            || flags.bottleneck
            || flags.cost_limit.is_some()
            || flags.at_least.is_some()
            || flags.at_most.is_some();
        // Sheets of sites belong to a network, unless nothing can be passed on.
        let is_network = has_bounds || flags.undirected || (flags.supply.is_none() && !table.has_two_sides());
        let usual = self.terms().usual_problem.filter(|_| flags.from.is_some());
        Ok(match self.has_amounts() {
            _ if table.has_amounts() && flags.from.is_none() => ProblemKind::Transport,
            [true, true] if !is_network => ProblemKind::Transport,
            [true, _] => ProblemKind::MinCostFlow,
            _ if usual == Some(ProblemKind::Paths) => ProblemKind::Paths,
            _ if flags.from.is_none() && !has_bounds && (asks_for_pairs || table.has_two_sides()) => {
                ProblemKind::Assignment
            }
            _ if flags.from.is_none() => bail!(
                "{}: an arc table needs --from for paths or a maximum flow, --supply for a minimum cost flow, or --problem assignment",
                self.file()
            ),
            _ if !table.has_capacities()
                || flags.paths.is_some()
                || flags.limit.is_some()
                || flags.nearest
                || (table.has_costs() && flags.to.is_none()) =>
            {
                ProblemKind::Paths
            }
            _ => ProblemKind::MaxFlow,
        })
    }

    pub(super) fn arc_table(&self, table: &ArcTable, names: &Names) -> Result<u8> {
        let (flags, file) = (self.flags, self.file());
        let kind = flags.problem.map_or_else(|| self.kind_of(table), Ok)?;
        let placed = |error| anyhow!("{file}: {error}");
        ensure!(
            kind == ProblemKind::MinCostFlow || !table.has_lower_bounds(),
            "{file}: lower bounds make it a minimum cost flow problem, which needs --supply"
        );
        let origins = self.nodes(&flags.from, names)?.filter(|_| !table.zones().is_empty());
        let starting = origins.as_ref().map(|origins| table.starting_at(origins));
        let table = starting.as_ref().unwrap_or(table);
        match kind {
            ProblemKind::MinCostFlow => self.sited_flow(table, names),
            ProblemKind::MaxFlow => {
                self.only(kind, &["from", "undirected"])?;
                let graph = table.capacities().map_err(placed)?;
                ensure!(
                    table.has_capacities(),
                    "{file}: a maximum flow needs a column of capacities; --column capacity=NAME names one"
                );
                let ends = self.nodes(&flags.from, names)?.zip(self.nodes(&flags.to, names)?);
                let (sources, sinks) =
                    ends.ok_or_else(|| anyhow!("{file}: a maximum flow needs --to as well as --from"))?;
                if table.has_costs() && flags.problem.is_none() {
                    self.warn("the capacities make it a maximum flow; --problem paths finds the cheapest path");
                }
                self.leave_out(&[Role::Cost, Role::Lower, Role::Quadratic]);
                either!(graph, |graph| self.max_flow(&graph, &sources, &sinks, names))
            }
            ProblemKind::Paths => {
                ensure!(
                    flags.nearest || origins.is_none_or(|origins| origins.len() == 1),
                    "{file}: no path may pass through a zone, a node below FIRST THRU NODE, so give one origin at a time"
                );
                if !table.has_costs() {
                    self.warn("no column holds lengths, so each arc counts as 1");
                }
                self.leave_out(&[Role::Capacity, Role::Lower, Role::Quadratic]);
                either!(table.lengths().map_err(placed)?, |graph| self.paths(&graph, names))
            }
            _ => {
                ensure!(
                    kind == ProblemKind::Assignment || !table.has_capacities(),
                    "{file}: capacities need --problem min-cost-flow, with the supplies in a file of their own"
                );
                self.leave_out(&[Role::Capacity, Role::Lower, Role::Quadratic]);
                let pairs = table.bipartite(names).map_err(placed)?;
                let Content::Sparse(matrix) = pairs.content else { bail!("{file}: it is no list of pairs") };
                let sides = Sides { names: [&pairs.names, &pairs.col_names], points: None };
                let own = pairs.margins.map(|margin| margin.filter(|_| kind == ProblemKind::Transport).map(Into::into));
                if kind == ProblemKind::Assignment {
                    self.leave_out(&[Role::Supply, Role::Demand]);
                }
                let amounts = self.amounts(own, &sides)?;
                if let Some(amounts) =
                    amounts.as_ref().filter(|_| flags.problem.is_none() && kind == ProblemKind::Transport)
                {
                    let pair_count = either!(&matrix, |matrix| matrix.entry_count());
                    self.check_nothing_is_passed_on(table, names, amounts, &sides, pair_count)?;
                }
                self.sparse(matrix, amounts, sides)
            }
        }
    }

    /// In a transportation problem the arcs out of a node without a supply are idle, so they were meant for a network. A
    /// table of all pairs of places is the exception.
    fn check_nothing_is_passed_on(
        &self,
        table: &ArcTable,
        names: &Names,
        amounts: &Amounts,
        sides: &Sides<'_>,
        pairs: usize,
    ) -> Result<()> {
        let (passing, supplies) = (table.passing_nodes(), cast::<f64>(&amounts.masses[0]));
        let has_all_pairs = passing.len() == names.count() && pairs + names.count() >= names.count().pow(2);
        let is_idle = |node: &usize| sides.names[0].find(&names.name(*node)).is_some_and(|row| supplies[row] == 0.0);
        match passing.into_iter().find(is_idle).filter(|_| !table.has_two_sides() && !has_all_pairs) {
            Some(node) => bail!(
                "{}: '{}' has no supply, and could pass goods on; settle it with --problem min-cost-flow or --problem transport",
                self.file(),
                names.name(node)
            ),
            None => Ok(()),
        }
    }

    fn sited_flow(&self, table: &ArcTable, names: &Names) -> Result<u8> {
        let file = self.file();
        self.only(
            ProblemKind::MinCostFlow,
            &["supply", "demand", "balance", "undirected", "integer", "maximize", "repair"],
        )?;
        ensure!(!table.has_amounts() || self.has_amounts()[0], "{file}: a network takes its supplies from --supply");
        self.leave_out(&[Role::Supply, Role::Demand]);
        let Sited { changed, supplies, has_spare } = self.sited(table, names)?;
        let has_site_costs =
            self.readings.borrow().iter().skip(1).any(|file| file.1.used.iter().any(|used| used.0 == Role::Cost));
        ensure!(
            !(has_site_costs && self.maximizes()),
            "{file}: with --maximize, put the sites' costs into the lanes' profits"
        );
        let (table, names) = changed.as_ref().map_or((table, names), |changed| (&changed.0, &changed.1));
        let placed = |error| anyhow!("{file}: {error}");
        if table.is_quadratic() {
            let (linear, quadratic) = table.quadratic(&supplies.into_real()).map_err(placed)?;
            return self.convex(&linear, &quadratic, names);
        }
        let network = table.network(supplies).map_err(placed)?;
        ensure!(table.has_costs(), "{file}: a minimum cost flow problem needs a column of costs");
        self.linear(network, has_spare, names)
    }
}
