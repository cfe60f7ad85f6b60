//! Problems on graphs.

use bidflow::convex::{self, AnyCost, Cost};
use bidflow::path::{self, disjoint};
use bidflow::{FlowArc, InputError, Network, WeightedGraph, maxflow, mincost};
use pyo3::prelude::*;

use crate::analysis;
use crate::convert::{Column, Field, Given, List, Object, Scalar, typed, value_error};
use crate::outcome::{reply, verify_if_asked};
use crate::package::warn_of_options;
use crate::records::get;
use crate::request::{Request, configured};
use crate::signals::listen;

/// The package's `GraphProblem`. It has made sure that no node is negative.
#[derive(FromPyObject)]
struct Ends<'py> {
    node_count: usize,
    tails: Column<'py, i64>,
    heads: Column<'py, i64>,
}

impl Ends<'_> {
    fn iter(&self) -> impl Iterator<Item = (usize, usize)> {
        let both = self.tails.0.as_array().into_iter().zip(self.heads.0.as_array());
        both.map(|(&tail, &head)| (tail as usize, head as usize))
    }
}

/// One number an arc, which may be infinite.
#[derive(FromPyObject)]
pub(crate) struct Limits<'py, T: Scalar> {
    values: Column<'py, T>,
    infinite: Column<'py, bool>,
}

impl<T: Scalar> Limits<'_, T> {
    pub(crate) fn iter(&self) -> impl Iterator<Item = Option<T>> {
        let entries = self.values.0.as_array().into_iter().zip(self.infinite.0.as_array());
        entries.map(|(&value, &infinite)| (!infinite).then_some(value))
    }
}

fn weighted<T: Scalar>(problem: &Object<'_>, weights: &Limits<'_, T>) -> PyResult<WeightedGraph<T>> {
    let ends: Ends<'_> = problem.extract()?;
    let mut graph = WeightedGraph::new(ends.node_count).map_err(value_error)?;
    for (arc, ((tail, head), weight)) in ends.iter().zip(weights.iter()).enumerate() {
        listen(problem.py(), arc)?;
        graph.add_arc(tail, head, weight).map_err(value_error)?;
    }
    Ok(graph)
}

/// The graph of a problem of paths.
pub(crate) fn lengths<T: Given>(problem: &Object<'_>) -> PyResult<WeightedGraph<T>> {
    weighted(problem, &problem.getattr("lengths")?.extract()?)
}

/// The graph of a `MaxFlow`.
pub(crate) fn capacities<T: Given>(problem: &Object<'_>) -> PyResult<WeightedGraph<T>> {
    weighted(problem, &problem.getattr("capacities")?.extract()?)
}

/// What a `MaxFlow` has beside its graph.
#[derive(FromPyObject)]
pub(crate) struct Terminals {
    sources: List<usize>,
    sinks: List<usize>,
    cut_only: bool,
}

impl Terminals {
    pub(crate) fn of<'a, T: Scalar>(&self, graph: &'a WeightedGraph<T>) -> maxflow::Problem<'a, T> {
        maxflow::Problem::between(graph, &self.sources.0, &self.sinks.0)
    }
}

/// What `MinCostFlow` and `ConvexFlow` have beside their graphs.
#[derive(FromPyObject)]
struct Amounts<'py, T: Scalar> {
    supplies: List<T>,
    costs: Column<'py, T>,
    lower: Limits<'py, T>,
    capacities: Limits<'py, T>,
}

impl<T: Scalar> Amounts<'_, T> {
    /// Calls `add` with each arc's number, ends, bounds and linear cost.
    fn for_each_arc(
        &self,
        problem: &Object<'_>,
        mut add: impl FnMut(usize, (usize, usize), FlowArc<T>) -> Result<usize, InputError>,
    ) -> PyResult<()> {
        let (ends, bounds) = (problem.extract::<Ends<'_>>()?, self.lower.iter().zip(self.capacities.iter()));
        for (arc, ((ends, &cost), (lower, upper))) in ends.iter().zip(self.costs.0.as_array()).zip(bounds).enumerate() {
            listen(problem.py(), arc)?;
            add(arc, ends, FlowArc::cost(cost).at_least(lower).capacity(upper)).map_err(value_error)?;
        }
        Ok(())
    }
}

fn network<T: Given>(problem: &Object<'_>) -> PyResult<Network<T>> {
    let amounts: Amounts<'_, T> = problem.extract()?;
    let mut network = Network::with_supplies(&amounts.supplies.0).map_err(value_error)?;
    amounts.for_each_arc(problem, |_, (tail, head), data| network.add_arc(tail, head, data))?;
    Ok(network)
}

/// What only a `ConvexFlow` has.
#[derive(FromPyObject)]
struct Curvature<'py> {
    quadratic: Column<'py, f64>,
    functions: Option<Vec<Object<'py>>>,
    integer: bool,
}

fn quadratic_network(
    problem: &Object<'_>,
    quadratic: &Column<'_, f64>,
) -> PyResult<convex::Network<convex::Quadratic>> {
    let (amounts, coefficients) = (problem.extract::<Amounts<'_, f64>>()?, quadratic.0.as_array());
    let mut network = convex::Network::with_supplies(&amounts.supplies.0).map_err(value_error)?;
    InputError::check_length("quadratic coefficients", amounts.costs.0.len()?, coefficients.len())
        .map_err(value_error)?;
    amounts.for_each_arc(problem, |arc, (tail, head), data| {
        InputError::check_finite("the cost of arc", arc, data.cost)?;
        let bounds = data.lower.unwrap_or(f64::NEG_INFINITY)..=data.upper.unwrap_or(f64::INFINITY);
        network.add_arc(tail, head, bounds, convex::Quadratic { linear: data.cost, quadratic: coefficients[arc] })
    })?;
    Ok(network)
}

#[pyfunction]
pub(crate) fn min_cost_flow<'py>(problem: &Object<'py>, request: Request<'py>) -> PyResult<Object<'py>> {
    fn run<'py, T: Given>(object: &Object<'py>, request: &Request<'py>) -> PyResult<Object<'py>> {
        let (network, signals) = (network::<T>(object)?, request.signals());
        let problem =
            mincost::Problem::new(&network).balance(match object.getattr("balance")?.extract::<String>()?.as_str() {
                "exact" => mincost::Balance::Exact,
                "ship-all" => mincost::Balance::ShipAllSupply,
                "meet-all" => mincost::Balance::MeetAllDemand,
                "max-flow" => mincost::Balance::MaximumFlow,
                _ => return Err(value_error("balance must be 'exact', 'ship-all', 'meet-all' or 'max-flow'")),
            });
        if let Some(question) = &request.question {
            return analysis::answer(object.py(), &problem, request, question);
        }
        verify_if_asked!(request, problem, Solved: mincost::Solution<T>, Infeasible: mincost::Cut, Unbounded: mincost::Cycle);
        let earlier = request.warm_start.as_ref().map(mincost::Solution::<f64>::from_py).transpose()?;
        let solver =
            earlier.iter().fold(configured!(mincost::Solver, request, signals, exact), mincost::Solver::warm_start);
        reply(object.py(), signals.run(object.py(), || solver.solve(problem))?)
    }
    typed!(problem, run(problem, &request))
}

fn arc_cost(object: &Object<'_>) -> PyResult<AnyCost> {
    let number = |name: &str| get::<f64>(object, name);
    Ok(match object.getattr("kind")?.extract::<String>()?.as_str() {
        "quadratic" => Box::new(convex::Quadratic { linear: number("linear")?, quadratic: number("quadratic")? }),
        "power" => Box::new(convex::Power {
            linear: number("linear")?,
            coefficient: number("coefficient")?,
            exponent: number("exponent")?,
        }),
        "entropy" => Box::new(convex::Entropy { linear: number("linear")?, weight: number("weight")? }),
        "curve" => {
            let (flows, differences): (Vec<f64>, Vec<f64>) = (get(object, "flows")?, get(object, "differences")?);
            InputError::check_length("price differences", flows.len(), differences.len()).map_err(value_error)?;
            Box::new(
                convex::Curve::through(&flows.into_iter().zip(differences).collect::<Vec<_>>()).map_err(value_error)?,
            )
        }
        "delay" => Box::new(convex::Delay { capacity: number("capacity")? }),
        _ => Box::new(
            convex::PiecewiseLinear::new(&get::<Vec<f64>>(object, "kinks")?, &get::<Vec<f64>>(object, "slopes")?)
                .map_err(value_error)?,
        ),
    })
}

#[pyfunction]
pub(crate) fn convex_flow<'py>(problem: &Object<'py>, request: Request<'py>) -> PyResult<Object<'py>> {
    fn run<'py>(
        problem: &Object<'py>,
        network: convex::Network<impl Cost + Sync>,
        is_integer: bool,
        request: &Request<'py>,
    ) -> PyResult<Object<'py>> {
        let py = problem.py();
        let network = &if is_integer { network.whole_numbers().map_err(value_error)? } else { network };
        verify_if_asked!(request, network, Solved: convex::Solution, Infeasible: convex::Cut, Unbounded: convex::Cycle);
        let (signals, earlier) =
            (request.signals(), request.warm_start.as_ref().map(convex::Solution::from_py).transpose()?);
        let solver =
            request.gap.into_iter().fold(configured!(convex::Solver, request, signals, nodes), convex::Solver::gap);
        let solver = earlier.iter().fold(solver, convex::Solver::warm_start);
        reply(py, signals.run(py, || solver.solve(network))?)
    }
    let Curvature { quadratic, functions, integer } = problem.extract()?;
    let Some(functions) = functions else {
        return run(problem, quadratic_network(problem, &quadratic)?, integer, &request);
    };
    let linear = network::<f64>(problem)?;
    let supplies: Vec<f64> = (0..linear.graph().node_count()).map(|node| linear.supply(node)).collect();
    let mut mixed = convex::Network::with_supplies(&supplies).map_err(value_error)?;
    for (arc, function) in (0..linear.costs().len()).zip(functions) {
        let ((tail, head), data) = (linear.graph().ends(arc), linear.arc(arc));
        let bounds = data.lower.unwrap_or(f64::NEG_INFINITY)..=data.upper.unwrap_or(f64::INFINITY);
        mixed.add_arc(tail, head, bounds, arc_cost(&function)?).map_err(value_error)?;
    }
    run(problem, mixed, integer, &request)
}

#[pyfunction]
pub(crate) fn max_flow<'py>(problem: &Object<'py>, request: Request<'py>) -> PyResult<Object<'py>> {
    fn run<'py, T: Given>(object: &Object<'py>, request: &Request<'py>) -> PyResult<Object<'py>> {
        let (graph, signals) = (capacities::<T>(object)?, request.signals());
        let terminals: Terminals = object.extract()?;
        let problem = terminals.of(&graph);
        verify_if_asked!(request, &problem, Solved: maxflow::Solution<T>, Unbounded: maxflow::UnlimitedPath);
        let earlier = request.warm_start.as_ref().map(maxflow::Solution::<f64>::from_py).transpose()?;
        let solver = earlier.iter().fold(
            configured!(maxflow::Solver, request, signals, exact).cut_only(terminals.cut_only),
            maxflow::Solver::warm_start,
        );
        reply(object.py(), signals.run(object.py(), || solver.solve(&problem))?)
    }
    typed!(problem, run(problem, &request))
}

/// What `ShortestPaths` has beside its graph.
#[derive(FromPyObject)]
struct Journeys {
    root: usize,
    targets: Option<List<usize>>,
    inward: bool,
}

#[pyfunction]
pub(crate) fn shortest_paths<'py>(problem: &Object<'py>, request: Request<'py>) -> PyResult<Object<'py>> {
    fn run<'py, T: Given>(object: &Object<'py>, request: &Request<'py>) -> PyResult<Object<'py>> {
        let (graph, signals) = (lengths::<T>(object)?, request.signals());
        let Journeys { root, targets, inward } = object.extract()?;
        let problem = match targets {
            Some(List(origins)) if inward => path::Problem::from_many(&graph, &origins, root),
            Some(List(destinations)) => path::Problem::new(&graph, root).to(&destinations),
            None => path::Problem::new(&graph, root),
        };
        verify_if_asked!(request, &problem, Solved: path::Solution<T>, Infeasible: path::Separator, Unbounded: path::Cycle);
        let solver = configured!(path::Solver, request, signals, exact);
        reply(object.py(), signals.run(object.py(), || solver.solve(&problem))?)
    }
    typed!(problem, run(problem, &request))
}

#[pyfunction]
pub(crate) fn ranked_paths<'py>(
    problem: &Object<'py>,
    request: Request<'py>,
    ends: [usize; 2],
    count: usize,
    cycles: bool,
) -> PyResult<Object<'py>> {
    fn run<'py, T: Given>(
        object: &Object<'py>,
        request: &Request<'py>,
        [origin, destination]: [usize; 2],
        count: usize,
        cycles: bool,
    ) -> PyResult<Object<'py>> {
        let (py, graph, signals) = (object.py(), lengths::<T>(object)?, request.signals());
        let solver = configured!(path::Solver, request, signals, exact);
        let rank = if cycles { path::Solver::ranked_with_cycles } else { path::Solver::ranked };
        let (mut ranking, mut found) = (signals.run(py, || rank(&solver, &graph, origin, destination))?, Vec::new());
        ranking.iter().try_for_each(|ranking| warn_of_options(py, ranking.stats()))?;
        while let Ok(paths) = &mut ranking
            && found.len() < count
            && let Some(next) = signals.run(py, || paths.next())?
        {
            found.push(next);
            py.check_signals()?;
        }
        let result = ranking.and_then(|_| found.into_iter().collect::<Result<Vec<_>, _>>());
        reply(py, result)
    }
    typed!(problem, run(problem, &request, ends, count, cycles))
}

/// What `DisjointPaths` has beside its graph.
#[derive(FromPyObject)]
struct Separation {
    origin: usize,
    destination: usize,
    count: usize,
    arc_disjoint: bool,
}

#[pyfunction]
pub(crate) fn disjoint_paths<'py>(problem: &Object<'py>, request: Request<'py>) -> PyResult<Object<'py>> {
    fn run<'py, T: Given>(object: &Object<'py>, request: &Request<'py>) -> PyResult<Object<'py>> {
        let (graph, signals) = (lengths::<T>(object)?, request.signals());
        let Separation { origin, destination, count, arc_disjoint } = object.extract()?;
        let problem = disjoint::Problem::new(&graph, origin, destination, count).arc_disjoint(arc_disjoint);
        verify_if_asked!(request, &problem, Solved: disjoint::Solution<T>, Infeasible: path::Separator, Unbounded: path::Cycle);
        let solver = configured!(disjoint::Solver, request, signals, exact);
        reply(object.py(), signals.run(object.py(), || solver.solve(&problem))?)
    }
    typed!(problem, run(problem, &request))
}
