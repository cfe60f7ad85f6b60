//! Flow and path problems, and which problem a list of arcs poses.

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use bidflow::io::{ArcTable, Content, Names, Numeric, ProblemKind, Role};
use bidflow::{Network, Number, Total, WeightedGraph, convex, mincost};

use super::Input;
use super::amounts::{Amounts, List, cast};
use crate::account::Size;
use crate::args::Balance;
use crate::files;
use crate::problems::{Convex, Disjoint, Distances, MaxFlow, MinCost, Ranked, Shortest};
use crate::sides::Sides;

/// Evaluates an expression for integer or real data.
macro_rules! either {
    ($data:expr, |$name:ident| $body:expr) => {
        match $data {
            Numeric::Integer($name) => $body,
            Numeric::Real($name) => $body,
        }
    };
}

impl Input<'_> {
    pub(super) fn graph(&self, content: Content, names: &Names) -> Result<u8> {
        match content {
            Content::Network(network) => {
                self.only(ProblemKind::MinCostFlow, &["balance", "undirected", "integer"])?;
                self.linear(network, names)
            }
            Content::Quadratic(linear, quadratic) => {
                self.only(ProblemKind::MinCostFlow, &["integer"])?;
                self.convex(&linear, &quadratic, names)
            }
            Content::Capacities { graph, sources, sinks } => {
                self.only(ProblemKind::MaxFlow, &["from", "undirected"])?;
                let given = |name: &Option<String>, own| self.nodes(name, names).map(|nodes| nodes.unwrap_or(own));
                let (sources, sinks) = (given(&self.flags.from, sources)?, given(&self.flags.to, sinks)?);
                either!(graph, |graph| self.max_flow(&graph, &sources, &sinks, names))
            }
            Content::Lengths(graph) => either!(graph, |graph| self.paths(&graph, names)),
            Content::Arcs(table) => self.arc_table(&table, names),
            _ => bail!("{}: this kind of content is not supported", self.file()),
        }
    }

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
        Ok(match (&flags.supply, &flags.demand) {
            (Some(_), Some(_)) if !has_bounds && !flags.undirected => ProblemKind::Transport,
            (Some(_), _) => ProblemKind::MinCostFlow,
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

    fn arc_table(&self, table: &ArcTable, names: &Names) -> Result<u8> {
        let (flags, file) = (self.flags, self.file());
        let kind = flags.problem.map_or_else(|| self.kind_of(table), Ok)?;
        let placed = |error| anyhow!("{file}: {error}");
        ensure!(
            kind == ProblemKind::MinCostFlow || !table.has_lower_bounds(),
            "{file}: lower bounds make it a minimum cost flow problem, which needs --supply"
        );
        match kind {
            ProblemKind::MinCostFlow => {
                self.only(kind, &["supply", "demand", "balance", "undirected", "integer"])?;
                if table.is_quadratic() {
                    let (linear, quadratic) = table.quadratic(&self.supplies(names)?.into_real()).map_err(placed)?;
                    return self.convex(&linear, &quadratic, names);
                }
                let network = table.network(self.supplies(names)?).map_err(placed)?;
                ensure!(table.has_costs(), "{file}: a minimum cost flow problem needs a column of costs");
                self.linear(network, names)
            }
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
                if !table.has_costs() {
                    self.warn("no column holds lengths, so each arc counts as 1");
                }
                self.leave_out(&[Role::Capacity, Role::Lower, Role::Quadratic]);
                either!(table.lengths().map_err(placed)?, |graph| self.paths(&graph, names))
            }
            _ => {
                ensure!(
                    kind == ProblemKind::Assignment || !table.has_capacities(),
                    "{file}: capacities need --problem min-cost-flow"
                );
                self.leave_out(&[Role::Capacity, Role::Lower, Role::Quadratic]);
                let pairs = table.bipartite(names).map_err(placed)?;
                let Content::Sparse(matrix) = pairs.content else { bail!("{file}: it is no list of pairs") };
                let sides = Sides { names: [&pairs.names, &pairs.col_names], points: None };
                let amounts = self.amounts([None, None], &sides)?;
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

    /// Each node's supply less its demand.
    fn supplies(&self, names: &Names) -> Result<List> {
        let Some(demand) = &self.flags.demand else {
            return self
                .flags
                .supply
                .as_ref()
                .map_or(Ok(Numeric::Integer(Vec::new())), |path| self.list(path, names, "node", None));
        };
        let supply = self.flags.supply.as_ref().ok_or_else(|| anyhow!("--demand needs --supply"))?;
        // Neither is negative, so the difference fits.
        Ok(
            match (
                self.list(supply, names, "node", Some(Role::Supply))?,
                self.list(demand, names, "node", Some(Role::Demand))?,
            ) {
                (Numeric::Integer(supply), Numeric::Integer(demand)) => Numeric::Integer(
                    supply.iter().zip(demand).map(|(supply, demand)| supply.saturating_sub(demand)).collect(),
                ),
                (supply, demand) => Numeric::Real(
                    supply.into_real().iter().zip(demand.into_real()).map(|(supply, demand)| supply - demand).collect(),
                ),
            },
        )
    }

    /// The nodes that a flag names: one, several with commas, or those on the lines of a file. They come back in order, and once.
    fn nodes(&self, given: &Option<String>, names: &Names) -> Result<Option<Vec<usize>>> {
        let Some(given) = given else { return Ok(None) };
        let find = |name: &str| {
            names.find(name.trim()).ok_or_else(|| anyhow!("{}: no arc has a node called '{name}'", self.file()))
        };
        let mut nodes = match find(given) {
            Ok(node) => vec![node],
            Err(_) if Path::new(given).is_file() => {
                let text = files::read(Path::new(given), |file, _| std::io::read_to_string(file))?;
                let lines =
                    text.trim_start_matches('\u{feff}').lines().zip(1..).filter(|line| !line.0.trim().is_empty());
                lines
                    .map(|(name, line)| find(name).with_context(|| format!("{given}: line {line}")))
                    .collect::<Result<_>>()?
            }
            Err(_) => given.split(',').map(find).collect::<Result<_>>()?,
        };
        ensure!(!nodes.is_empty(), "{given}: it names no node");
        nodes.sort_unstable();
        nodes.dedup();
        Ok(Some(nodes))
    }

    fn linear(&self, network: Numeric<Network<i64>, Network<f64>>, names: &Names) -> Result<u8> {
        match network {
            // Integer data have whole flows anyway.
            Numeric::Real(network) if self.flags.integer => {
                self.convex(&network, &vec![0.0; network.costs().len()], names)
            }
            network => either!(network, |network| self.min_cost(&network, names)),
        }
    }

    fn convex(&self, linear: &Network<f64>, quadratic: &[f64], names: &Names) -> Result<u8> {
        ensure!(
            self.flags.balance.is_none(),
            "--balance does not apply to quadratic costs, or to --integer with real data"
        );
        let mut network = convex::Network::from_linear(linear, quadratic)?;
        if self.flags.integer {
            if let Some(node) = (0..linear.graph().node_count()).find(|&node| linear.supply(node).fract() != 0.0) {
                bail!(
                    "{}: --integer needs whole supplies, but '{}' has {}",
                    self.file(),
                    names.name(node),
                    linear.supply(node)
                );
            }
            network = network.whole_numbers().with_context(|| format!("{}: with --integer", self.file()))?;
        }
        self.run(&Convex { network, names }, Size::of(linear.graph()))
    }

    fn min_cost<T: Number>(&self, network: &Network<T>, names: &Names) -> Result<u8> {
        let balance = match self.flags.balance {
            Some(Balance::ShipAll) => mincost::Balance::ShipAllSupply,
            Some(Balance::MeetAll) => mincost::Balance::MeetAllDemand,
            Some(Balance::MaxFlow) => mincost::Balance::MaximumFlow,
            Some(Balance::Free) => bail!("--balance free applies to cost matrices"),
            _ => mincost::Balance::Exact,
        };
        self.run(
            &MinCost { network, problem: mincost::Problem::new(network).balance(balance), names },
            Size::of(network.graph()),
        )
    }

    fn max_flow<T: Number>(
        &self,
        graph: &WeightedGraph<T>,
        sources: &[usize],
        sinks: &[usize],
        names: &Names,
    ) -> Result<u8> {
        let is_sink = graph.graph().node_set(sinks)?;
        if let Some(&both) = sources.iter().find(|&&source| is_sink[source]) {
            bail!("'{}' is both the source and the sink", names.name(both));
        }
        let problem = bidflow::maxflow::Problem::between(graph, sources, sinks);
        self.run(&MaxFlow { graph, problem, sources, names }, Size::of(graph.graph()))
    }

    fn paths<T: Number>(&self, graph: &WeightedGraph<T>, names: &Names) -> Result<u8> {
        self.only(ProblemKind::Paths, &["from", "paths", "limit", "nearest", "undirected"])?;
        let size = Size::of(graph.graph());
        let origins = self
            .nodes(&self.flags.from, names)?
            .ok_or_else(|| anyhow!("{}: a shortest path problem needs --from", self.file()))?;
        let destinations = self.nodes(&self.flags.to, names)?;
        let (origin, destination) = match (&origins[..], destinations.as_deref(), self.flags.limit, self.flags.nearest)
        {
            (&[origin], None, None, false) => (origin, None),
            (&[origin], Some(&[destination]), None, false) => (origin, Some(destination)),
            (origins, destinations, limit, nearest) => {
                ensure!(self.flags.paths.is_none(), "--paths needs one origin and one destination");
                ensure!(limit.is_none_or(|limit| !limit.is_nan()), "--limit must be a number");
                let limit = limit.map(|limit| T::Total::from_real(if T::INTEGER { limit.floor() } else { limit }));
                return self.run(&Distances { graph, origins, destinations, limit, nearest, names }, size);
            }
        };
        let shortest = Shortest { graph, origin, destination, names };
        let (Some(destination), Some(count)) = (shortest.destination, self.flags.paths) else {
            return self.run(&shortest, size);
        };
        let count = usize::try_from(count).unwrap_or(usize::MAX);
        if self.flags.disjoint || self.flags.arc_disjoint {
            let problem = bidflow::path::disjoint::Problem::new(graph, origin, destination, count)
                .arc_disjoint(self.flags.arc_disjoint);
            self.run(&Disjoint { shortest, problem }, size)
        } else {
            self.run(&Ranked { shortest, destination, count, has_cycles: self.flags.cycles }, size)
        }
    }
}
