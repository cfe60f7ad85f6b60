//! Flow and path problems.

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use bidflow::io::{Content, Names, Numeric, ProblemKind};
use bidflow::{Network, Number, Total, WeightedGraph, convex, mincost};

use super::Input;
use crate::account::Size;
use crate::args::Balance;
use crate::convert::{Goal, Posed};
use crate::files;
use crate::problems::{Convex, Disjoint, Distances, MaxFlow, MinCost, Ranked, Shortest};

/// Evaluates an expression for integer or real data.
macro_rules! either {
    ($data:expr, |$name:ident| $body:expr) => {
        match $data {
            Numeric::Integer($name) => $body,
            Numeric::Real($name) => $body,
        }
    };
}
pub(super) use either;

impl Input<'_> {
    pub(super) fn graph(&self, content: Content, names: &Names) -> Result<u8> {
        match content {
            Content::Network(network) => {
                self.only(ProblemKind::MinCostFlow, &["balance", "undirected", "integer", "maximize", "repair"])?;
                self.linear(network, false, names)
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

    /// The nodes that a flag names: one, several with commas, or those on the lines of a file. They come back in order, and once.
    pub(super) fn nodes(&self, given: &Option<String>, names: &Names) -> Result<Option<Vec<usize>>> {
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

    /// `has_spare` says that the supplies are upper limits, unless a flag sets the balance.
    pub(super) fn linear(
        &self,
        network: Numeric<Network<i64>, Network<f64>>,
        has_spare: bool,
        names: &Names,
    ) -> Result<u8> {
        match network {
            // Integer data have whole flows anyway.
            Numeric::Real(network) if self.flags.integer => {
                self.convex(&network, &vec![0.0; network.costs().len()], names)
            }
            network => either!(network, |network| self.min_cost(network, has_spare, names)),
        }
    }

    pub(super) fn convex(&self, linear: &Network<f64>, quadratic: &[f64], names: &Names) -> Result<u8> {
        ensure!(
            self.flags.balance.is_none(),
            "--balance does not apply to quadratic costs, or to --integer with real data"
        );
        ensure!(
            self.flags.repair.is_none(),
            "--repair does not apply to quadratic costs, or to --integer with real data"
        );
        ensure!(!self.maximizes(), "--maximize does not apply to quadratic costs, or to --integer with real data");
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
        if self.is_converting() {
            let posed = Posed { is_whole: self.flags.integer, ..Posed::network(linear, quadratic, names, Goal::Least) };
            return self.write(&posed, "convex-flow", Size::of(linear.graph()));
        }
        self.run(&Convex { network, names }, Size::of(linear.graph()))
    }

    fn min_cost<T: Number>(&self, mut network: Network<T>, has_spare: bool, names: &Names) -> Result<u8> {
        let maximize = self.maximizes();
        for arc in (0..network.costs().len()).filter(|_| maximize) {
            let negated = T::from_total(T::zero().total() - network.costs()[arc].total());
            network.set_cost(arc, negated.with_context(|| format!("the profit of arc {} is too large", arc + 1))?)?;
        }
        let balance = match self.flags.balance.or(has_spare.then_some(Balance::MeetAll)) {
            Some(Balance::ShipAll) => mincost::Balance::ShipAllSupply,
            Some(Balance::MeetAll) => mincost::Balance::MeetAllDemand,
            Some(Balance::MaxFlow) => mincost::Balance::MaximumFlow,
            Some(Balance::Free) => bail!("--balance free applies to cost matrices"),
            _ => mincost::Balance::Exact,
        };
        self.repair_network(&mut network, balance, names)?;
        let network = &network;
        if self.is_converting() {
            return self.write_flow(network, balance, names);
        }
        self.run(
            &MinCost { network, maximize, problem: mincost::Problem::new(network).balance(balance), names },
            Size::of(network.graph()),
        )
    }

    pub(super) fn max_flow<T: Number>(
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
        if self.is_converting() {
            let goal = Goal::MaxFlow([sources.to_vec(), sinks.to_vec()]);
            return self.write(&Posed::weighted(graph, names, goal), "max-flow", Size::of(graph.graph()));
        }
        let problem = bidflow::maxflow::Problem::between(graph, sources, sinks);
        self.run(&MaxFlow { graph, problem, sources, names }, Size::of(graph.graph()))
    }

    pub(super) fn paths<T: Number>(&self, graph: &WeightedGraph<T>, names: &Names) -> Result<u8> {
        self.only(ProblemKind::Paths, &["from", "paths", "limit", "nearest", "undirected"])?;
        let size = Size::of(graph.graph());
        let (origins, destinations) = (self.nodes(&self.flags.from, names)?, self.nodes(&self.flags.to, names)?);
        if self.is_converting() {
            let is_plain = self.flags.paths.is_none() && self.flags.limit.is_none() && !self.flags.nearest;
            let ends = match (origins.as_deref(), destinations.as_deref()) {
                (Some(&[origin]), None) => Some((origin, None)),
                (Some(&[origin]), Some(&[destination])) => Some((origin, Some(destination))),
                _ => None,
            };
            return self.write(
                &Posed::weighted(graph, names, Goal::Paths(ends.filter(|_| is_plain))),
                "shortest-paths",
                size,
            );
        }
        let origins = origins.ok_or_else(|| anyhow!("{}: a shortest path problem needs --from", self.file()))?;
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
