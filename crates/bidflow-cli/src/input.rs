//! From files and flags to a problem of one kind and number type.

use std::cmp::Ordering;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use bidflow::io::{AnyMatrix, ArcTable, Content, Document, Names, Numeric};
use bidflow::{Costs, Matrix, Metric, Network, Number, SparseMatrix, Total, WeightedGraph, convex, mincost, transport};

use crate::args::{Balance, ProblemFlags};
use crate::limits::{Amounts, Capacity, cast, read_list};
use crate::problems::{Assignment, Convex, Disjoint, MaxFlow, MinCost, Ranked, Shortest, Transport};
use crate::run::Action;
use crate::sides::Sides;
use crate::{files, interrupt};

/// Evaluates an expression for integer or real data.
macro_rules! either {
    ($data:expr, |$name:ident| $body:expr) => {
        match $data {
            Numeric::Integer($name) => $body,
            Numeric::Real($name) => $body,
        }
    };
}

pub(crate) fn run(flags: &ProblemFlags, action: &Action<'_>) -> Result<u8> {
    interrupt::listen(action.json());
    let inputs = [
        Some(&flags.file),
        flags.points.as_ref(),
        flags.supply.as_ref(),
        flags.demand.as_ref(),
        flags.least_supply.as_ref(),
        flags.least_demand.as_ref(),
        flags.capacity.as_ref(),
    ];
    action.check_files(&inputs.into_iter().flatten().map(AsRef::as_ref).collect::<Vec<_>>())?;
    let input = Input { flags, action };
    match &flags.points {
        Some(other) => input.points(other),
        None => input.document(files::read(&flags.file, |file, size| flags.reader(size).read(file))?),
    }
}

struct Input<'a> {
    flags: &'a ProblemFlags,
    action: &'a Action<'a>,
}

impl Input<'_> {
    fn only(&self, kind: &str, allowed: &[&str]) -> Result<()> {
        self.flags.only(kind, allowed).with_context(|| files::name(&self.flags.file))
    }

    fn document(&self, Document { content, names, col_names, .. }: Document) -> Result<u8> {
        let sides = Sides { names: [&names, &col_names], points: None };
        match content {
            Content::Matrix(matrix) => self.matrix(matrix, sides),
            Content::Sparse(matrix) => self.sparse(matrix, sides),
            Content::Network(network) => {
                self.only("a minimum cost flow problem", &["balance"])?;
                either!(network, |network| self.min_cost(&network, &names))
            }
            Content::Quadratic(linear, quadratic) => {
                self.only("a convex flow problem", &[])?;
                self.action.run(&Convex { network: convex::Network::from_linear(&linear, &quadratic)?, names: &names })
            }
            Content::Capacities { graph, sources, sinks } => {
                self.only("a maximum flow problem", &["from"])?;
                let given = |name: &Option<String>, own| {
                    self.node(name, &names).map(|node| node.map_or(own, |node| vec![node]))
                };
                let (sources, sinks) = (given(&self.flags.from, sources)?, given(&self.flags.to, sinks)?);
                either!(graph, |graph| self.max_flow(&graph, &sources, &sinks, &names))
            }
            Content::Lengths(graph) => either!(graph, |graph| self.paths(&graph, &names)),
            Content::Arcs(table) => self.arc_table(&table, &names),
            _ => bail!("{}: this kind of content is not supported", files::name(&self.flags.file)),
        }
    }

    /// The rows' and the columns' masses, if the problem is one of transportation.
    fn masses(&self, sides: &Sides<'_>) -> Result<Option<Amounts>> {
        let Some(supply) = &self.flags.supply else { return Ok(None) };
        let demand =
            self.flags.demand.as_ref().ok_or_else(|| anyhow!("a cost matrix needs --demand as well as --supply"))?;
        let masses = [
            read_list(self.flags, supply, sides.names[0], "row")?,
            read_list(self.flags, demand, sides.names[1], "column")?,
        ];
        Amounts::read(masses, self.flags, sides).map(Some)
    }

    /// Whether the masses and the numbers on the command line are all integers.
    fn is_whole(&self, masses: &Option<Amounts>) -> bool {
        let numbers =
            [&self.flags.cost_limit, &self.flags.mass].into_iter().flatten().all(|text| text.parse::<i64>().is_ok());
        numbers && masses.iter().all(Amounts::are_whole)
    }

    fn matrix(&self, matrix: AnyMatrix, sides: Sides<'_>) -> Result<u8> {
        let masses = self.masses(&sides)?;
        let (plain, whole) = (masses.is_none() && self.flags.cost_limit.is_none(), self.is_whole(&masses));
        let forbidden = if self.flags.maximize { f64::NEG_INFINITY } else { f64::INFINITY };
        match matrix {
            AnyMatrix::I32(matrix) if plain => self.assignment((&matrix).into(), sides),
            AnyMatrix::F32(matrix) if plain => self.assignment((&matrix).into(), sides),
            AnyMatrix::I32(matrix) if whole => self.costs((&converted(matrix, i64::from, 0)?).into(), masses, sides),
            AnyMatrix::I64(matrix) if whole => self.costs((&matrix).into(), masses, sides),
            AnyMatrix::I32(matrix) => self.costs((&converted(matrix, Number::real, forbidden)?).into(), masses, sides),
            AnyMatrix::I64(matrix) => self.costs((&converted(matrix, Number::real, forbidden)?).into(), masses, sides),
            AnyMatrix::F32(matrix) => self.costs((&converted(matrix, Number::real, forbidden)?).into(), masses, sides),
            AnyMatrix::F64(matrix) => self.costs((&matrix).into(), masses, sides),
        }
    }

    fn sparse(&self, matrix: Numeric<SparseMatrix<i64>, SparseMatrix<f64>>, sides: Sides<'_>) -> Result<u8> {
        let masses = self.masses(&sides)?;
        match matrix {
            Numeric::Integer(matrix) if self.is_whole(&masses) => self.costs((&matrix).into(), masses, sides),
            Numeric::Integer(whole) => {
                let matrix = SparseMatrix::new(
                    whole.rows(),
                    whole.cols(),
                    whole.entries().map(|(row, col, cost)| (row, col, cost as f64)),
                )?;
                self.costs((&matrix).into(), masses, sides)
            }
            Numeric::Real(matrix) => self.costs((&matrix).into(), masses, sides),
        }
    }

    fn points(&self, other: &Path) -> Result<u8> {
        let read = |path: &Path| files::read(path, |file, size| self.flags.reader(size).read_points(file));
        let (rows, cols) = (read(&self.flags.file)?, read(other)?);
        let costs = Costs::between(&rows.points, &cols.points, self.flags.metric.unwrap_or(Metric::Euclidean))
            .with_context(|| files::name(other))?;
        let sides = Sides { names: [&rows.names, &cols.names], points: Some([&rows.points, &cols.points]) };
        let masses = match (self.masses(&sides)?, &rows.masses, &cols.masses) {
            (None, Some(supply), Some(demand)) => {
                Some(Amounts::read([supply, demand].map(|masses| Numeric::Real(masses.clone())), self.flags, &sides)?)
            }
            (None, Some(_), None) | (None, None, Some(_)) => {
                bail!("only one of the two point tables has a column of masses")
            }
            (given, ..) => given,
        };
        self.costs(costs, masses, sides)
    }

    fn assignment<T: Number>(&self, costs: Costs<'_, T>, sides: Sides<'_>) -> Result<u8> {
        self.only("an assignment problem", &["maximize", "cost-limit", "partial", "bottleneck"])?;
        let mut problem = bidflow::assignment::Problem::new(costs).maximize(self.flags.maximize);
        if let Some(limit) = &self.flags.cost_limit {
            problem = problem.cost_limit(number("--cost-limit", limit)?);
        } else if self.flags.partial {
            problem = problem.partial();
        } else if self.flags.bottleneck {
            problem = problem.bottleneck();
        }
        self.action.run(&Assignment {
            problem,
            sides,
            bottleneck: self.flags.bottleneck.then_some(if self.flags.maximize {
                Ordering::Less
            } else {
                Ordering::Greater
            }),
        })
    }

    fn costs<T: Number>(&self, costs: Costs<'_, T>, masses: Option<Amounts>, sides: Sides<'_>) -> Result<u8> {
        let Some(masses) = masses else { return self.assignment(costs, sides) };
        self.only(
            "a transportation problem",
            &["maximize", "supply", "demand", "balance", "mass", "capacity", "least-supply", "least-demand"],
        )?;
        let [supply, demand] = masses.masses.each_ref().map(cast::<T>);
        let least = masses.least.each_ref().map(|least| least.as_ref().map(cast::<T>));
        let balance = match (&self.flags.mass, self.flags.balance) {
            (Some(mass), _) => transport::Balance::Total(number("--mass", mass)?),
            (_, Some(Balance::ShipAll)) => transport::Balance::ShipAllSupply,
            (_, Some(Balance::MeetAll)) => transport::Balance::MeetAllDemand,
            (_, Some(Balance::Free)) => transport::Balance::Free,
            (_, Some(Balance::MaxFlow)) => {
                bail!("--balance max-flow applies to networks; use ship-all, meet-all or --mass")
            }
            _ => transport::Balance::Exact,
        };
        let capacities;
        let problem = transport::Problem::new(costs, &supply, &demand).maximize(self.flags.maximize).balance(balance);
        let problem = least[0].as_deref().into_iter().fold(problem, transport::Problem::rows_at_least);
        let problem = least[1].as_deref().into_iter().fold(problem, transport::Problem::cols_at_least);
        let problem = match &masses.capacity {
            None => problem,
            Some(Capacity::All(most)) => problem.capacity(cast(most)[0]),
            Some(Capacity::Each(most)) => {
                capacities = Matrix::new(costs.rows(), costs.cols(), cast(most))?;
                problem.capacities(&capacities)
            }
        };
        self.action.run(&Transport {
            problem,
            sides,
            has_limits: masses.capacity.is_some() || least.iter().any(Option::is_some),
        })
    }

    fn arc_table(&self, table: &ArcTable, names: &Names) -> Result<u8> {
        let (flags, file) = (self.flags, files::name(&self.flags.file));
        if let (Some(supply), None) = (&flags.supply, &flags.demand) {
            self.only("a minimum cost flow problem", &["supply", "balance"])?;
            ensure!(table.has_costs(), "{file}: a minimum cost flow problem needs a column of costs");
            return either!(table.network(read_list(flags, supply, names, "node")?)?, |network| self
                .min_cost(&network, names));
        }
        ensure!(
            !table.has_lower_bounds(),
            "{file}: lower bounds make it a minimum cost flow problem, which needs --supply alone"
        );
        if flags.from.is_none() {
            let document = table.bipartite(names)?;
            let two_sided = document.names.count() + document.col_names.count() == names.count();
            let asked = flags.maximize || flags.partial || flags.cost_limit.is_some() || flags.demand.is_some();
            ensure!(
                !table.has_capacities() && (two_sided || asked),
                "{file}: an arc table needs --from for paths or a maximum flow, or --supply for a minimum cost flow"
            );
            return self.document(document);
        } else if !table.has_capacities() || flags.paths.is_some() || (table.has_costs() && flags.to.is_none()) {
            return either!(table.lengths()?, |graph| self.paths(&graph, names));
        }
        self.only("a maximum flow problem", &["from"])?;
        let ends = self.node(&flags.from, names)?.zip(self.node(&flags.to, names)?);
        let (source, sink) = ends.ok_or_else(|| anyhow!("{file}: a maximum flow needs --to as well as --from"))?;
        either!(table.capacities()?, |graph| self.max_flow(&graph, &[source], &[sink], names))
    }

    fn node(&self, name: &Option<String>, names: &Names) -> Result<Option<usize>> {
        let find = |name: &String| {
            names
                .find(name.trim())
                .ok_or_else(|| anyhow!("{}: no arc has a node called '{name}'", files::name(&self.flags.file)))
        };
        name.as_ref().map(find).transpose()
    }

    fn min_cost<T: Number>(&self, network: &Network<T>, names: &Names) -> Result<u8> {
        let balance = match self.flags.balance {
            Some(Balance::ShipAll) => mincost::Balance::ShipAllSupply,
            Some(Balance::MeetAll) => mincost::Balance::MeetAllDemand,
            Some(Balance::MaxFlow) => mincost::Balance::MaximumFlow,
            Some(Balance::Free) => bail!("--balance free applies to cost matrices"),
            _ => mincost::Balance::Exact,
        };
        self.action.run(&MinCost { network, problem: mincost::Problem::new(network).balance(balance), names })
    }

    fn max_flow<T: Number>(
        &self,
        graph: &WeightedGraph<T>,
        sources: &[usize],
        sinks: &[usize],
        names: &Names,
    ) -> Result<u8> {
        if let Some(&both) = sources.iter().find(|source| sinks.contains(source)) {
            bail!("'{}' is both the source and the sink", names.name(both));
        }
        self.action.run(&MaxFlow {
            graph,
            problem: bidflow::maxflow::Problem::between(graph, sources, sinks),
            sources,
            names,
        })
    }

    fn paths<T: Number>(&self, graph: &WeightedGraph<T>, names: &Names) -> Result<u8> {
        self.only("a shortest path problem", &["from", "paths"])?;
        let origin = self
            .node(&self.flags.from, names)?
            .ok_or_else(|| anyhow!("{}: a shortest path problem needs --from", files::name(&self.flags.file)))?;
        let shortest = Shortest { graph, origin, destination: self.node(&self.flags.to, names)?, names };
        let (Some(destination), Some(count)) = (shortest.destination, self.flags.paths) else {
            return self.action.run(&shortest);
        };
        let count = usize::try_from(count).unwrap_or(usize::MAX);
        if self.flags.disjoint || self.flags.arc_disjoint {
            let problem = bidflow::path::disjoint::Problem::new(graph, origin, destination, count)
                .arc_disjoint(self.flags.arc_disjoint);
            self.action.run(&Disjoint { shortest, problem })
        } else {
            self.action.run(&Ranked { shortest, destination, count })
        }
    }
}

fn converted<T: Number, U: Number>(
    matrix: Matrix<'_, T>,
    convert: impl Fn(T) -> U,
    forbidden: U,
) -> Result<Matrix<'static, U>> {
    let entries = matrix
        .entries()
        .iter()
        .map(|&entry| if Some(entry) == matrix.forbidden_marker() { forbidden } else { convert(entry) });
    Ok(Matrix::with_layout(matrix.rows(), matrix.cols(), matrix.layout(), entries.collect::<Vec<_>>())?)
}

fn number<T: Number>(flag: &str, text: &str) -> Result<T> {
    let total =
        if T::INTEGER { text.parse().ok().map(Total::from_whole) } else { text.parse().ok().map(Total::from_real) };
    total.and_then(T::from_total).ok_or_else(|| anyhow!("{flag} is '{text}', but must be a finite number"))
}
