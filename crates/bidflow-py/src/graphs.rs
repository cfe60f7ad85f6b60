//! Problems on graphs.

use bidflow::convex::{self, AnyCost, Cost};
use bidflow::path::{self, disjoint};
use bidflow::{FlowArc, InputError, Network, WeightedGraph, maxflow, mincost};
use numpy::{Element, PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::convert::{Field, Item, Object, Scalar, get, maybe, readable, typed, value_error, warn_of_options};
use crate::request::{Reply, Request, configured, reply, verify_if_asked};
use crate::signals::listen;

/// An attribute as an array, which is copied only if it has another type.
fn column<'py, V: Item + Element>(object: &Object<'py>, name: &str) -> PyResult<PyReadonlyArray1<'py, V>> {
    let column = object.getattr(name)?;
    match readable(&column) {
        Some(typed) => Ok(typed),
        None => Ok(PyArray1::from_vec(object.py(), V::items(&column)?).readonly()),
    }
}

/// Each arc's tail and head. The package has made sure that none is negative.
struct Ends<'py>([PyReadonlyArray1<'py, i64>; 2]);

impl<'py> Ends<'py> {
    fn of(problem: &Object<'py>) -> PyResult<Self> {
        Ok(Self([column(problem, "tails")?, column(problem, "heads")?]))
    }

    fn iter(&self) -> impl Iterator<Item = (usize, usize)> {
        let [tails, heads] = self.0.each_ref().map(|ends| ends.as_array().into_iter());
        tails.zip(heads).map(|(&tail, &head)| (tail as usize, head as usize))
    }
}

/// One number an arc, which may be infinite.
struct Limits<'py, T: Scalar> {
    values: PyReadonlyArray1<'py, T>,
    infinite: PyReadonlyArray1<'py, bool>,
}

impl<'py, T: Scalar> Limits<'py, T> {
    fn of(problem: &Object<'py>, name: &str) -> PyResult<Self> {
        let limits = problem.getattr(name)?;
        Ok(Self { values: column(&limits, "values")?, infinite: column(&limits, "infinite")? })
    }

    fn iter(&self) -> impl Iterator<Item = Option<T>> {
        let entries = self.values.as_array().into_iter().zip(self.infinite.as_array());
        entries.map(|(&value, &infinite)| (!infinite).then_some(value))
    }
}

pub(crate) fn weighted<T: Scalar>(problem: &Object<'_>, name: &str) -> PyResult<WeightedGraph<T>> {
    let mut graph = WeightedGraph::new(get(problem, "node_count")?).map_err(value_error)?;
    let (ends, weights) = (Ends::of(problem)?, Limits::<T>::of(problem, name)?);
    for (arc, ((tail, head), weight)) in ends.iter().zip(weights.iter()).enumerate() {
        listen(problem.py(), arc)?;
        graph.add_arc(tail, head, weight).map_err(value_error)?;
    }
    Ok(graph)
}

/// Calls `add` with each arc's number, ends, bounds and linear cost.
fn for_each_arc<T: Scalar>(
    problem: &Object<'_>,
    mut add: impl FnMut(usize, (usize, usize), FlowArc<T>) -> Result<usize, InputError>,
) -> PyResult<()> {
    let (ends, costs) = (Ends::of(problem)?, column::<T>(problem, "costs")?);
    let (lower, upper) = (Limits::<T>::of(problem, "lower")?, Limits::<T>::of(problem, "capacities")?);
    let bounds = lower.iter().zip(upper.iter());
    for (arc, ((ends, &cost), (lower, upper))) in ends.iter().zip(costs.as_array()).zip(bounds).enumerate() {
        listen(problem.py(), arc)?;
        add(arc, ends, FlowArc::cost(cost).at_least(lower).capacity(upper)).map_err(value_error)?;
    }
    Ok(())
}

fn network<T: Scalar>(problem: &Object<'_>) -> PyResult<Network<T>> {
    let mut network = Network::with_supplies(&get::<Vec<T>>(problem, "supplies")?).map_err(value_error)?;
    for_each_arc(problem, |_, (tail, head), data| network.add_arc(tail, head, data))?;
    Ok(network)
}

fn quadratic_network(problem: &Object<'_>) -> PyResult<convex::Network<convex::Quadratic>> {
    let mut network = convex::Network::with_supplies(&get::<Vec<f64>>(problem, "supplies")?).map_err(value_error)?;
    let coefficients = column::<f64>(problem, "quadratic")?;
    let coefficients = coefficients.as_array();
    InputError::check_length("quadratic coefficients", problem.getattr("tails")?.len()?, coefficients.len())
        .map_err(value_error)?;
    for_each_arc(problem, |arc, (tail, head), data: FlowArc<f64>| {
        InputError::check_finite("the cost of arc", arc, data.cost)?;
        let bounds = data.lower.unwrap_or(f64::NEG_INFINITY)..=data.upper.unwrap_or(f64::INFINITY);
        network.add_arc(tail, head, bounds, convex::Quadratic { linear: data.cost, quadratic: coefficients[arc] })
    })?;
    Ok(network)
}

#[pyfunction]
pub(crate) fn min_cost_flow<'py>(problem: &Object<'py>, request: Request<'py>) -> PyResult<Reply<'py>> {
    fn run<'py, T: Scalar>(object: &Object<'py>, request: &Request<'py>) -> PyResult<Reply<'py>> {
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
            return crate::analysis::answer(object.py(), &problem, request, question);
        }
        verify_if_asked!(request,
            "solution" => |answer: mincost::Solution<T>| answer.verify(problem),
            "infeasible" => |answer: mincost::Cut| answer.verify(problem),
            "unbounded" => |answer: mincost::Cycle| answer.verify(problem));
        let earlier = request.warm_start.as_ref().map(mincost::Solution::<f64>::from_py).transpose()?;
        let solver =
            earlier.iter().fold(configured!(mincost::Solver, request, signals, exact), mincost::Solver::warm_start);
        reply!(object.py(), signals.run(object.py(), || solver.solve(problem))?, mincost::Error, Infeasible => "infeasible", Unbounded => "unbounded")
    }
    typed!(problem, [], run(problem, &request))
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
pub(crate) fn convex_flow<'py>(problem: &Object<'py>, request: Request<'py>) -> PyResult<Reply<'py>> {
    fn run<'py>(
        problem: &Object<'py>,
        network: convex::Network<impl Cost + Sync>,
        request: &Request<'py>,
    ) -> PyResult<Reply<'py>> {
        let py = problem.py();
        let network = &if get(problem, "integer")? { network.whole_numbers().map_err(value_error)? } else { network };
        verify_if_asked!(request,
            "solution" => |answer: convex::Solution| answer.verify(network),
            "infeasible" => |answer: convex::Cut| answer.verify(network),
            "unbounded" => |answer: convex::Cycle| answer.verify(network));
        let (signals, earlier) =
            (request.signals(), request.warm_start.as_ref().map(convex::Solution::from_py).transpose()?);
        let solver =
            request.gap.into_iter().fold(configured!(convex::Solver, request, signals, nodes), convex::Solver::gap);
        let solver = earlier.iter().fold(solver, convex::Solver::warm_start);
        reply!(py, signals.run(py, || solver.solve(network))?, convex::Error, Infeasible => "infeasible", Unbounded => "unbounded")
    }
    let functions = problem.getattr("functions")?;
    if functions.is_none() {
        return run(problem, quadratic_network(problem)?, &request);
    }
    let linear = network::<f64>(problem)?;
    let mut mixed = convex::Network::with_supplies(&get::<Vec<f64>>(problem, "supplies")?).map_err(value_error)?;
    for (arc, function) in (0..linear.costs().len()).zip(functions.try_iter()?) {
        let ((tail, head), data) = (linear.graph().ends(arc), linear.arc(arc));
        let bounds = data.lower.unwrap_or(f64::NEG_INFINITY)..=data.upper.unwrap_or(f64::INFINITY);
        mixed.add_arc(tail, head, bounds, arc_cost(&function?)?).map_err(value_error)?;
    }
    run(problem, mixed, &request)
}

#[pyfunction]
pub(crate) fn max_flow<'py>(problem: &Object<'py>, request: Request<'py>) -> PyResult<Reply<'py>> {
    fn run<'py, T: Scalar>(object: &Object<'py>, request: &Request<'py>) -> PyResult<Reply<'py>> {
        let (graph, signals) = (weighted::<T>(object, "capacities")?, request.signals());
        let problem = maxflow::Problem::between(
            &graph,
            &get::<Vec<usize>>(object, "sources")?,
            &get::<Vec<usize>>(object, "sinks")?,
        );
        verify_if_asked!(request, "solution" => |answer: maxflow::Solution<T>| answer.verify(&problem), "unbounded" => |answer: maxflow::UnlimitedPath| answer.verify(&problem));
        let earlier = request.warm_start.as_ref().map(maxflow::Solution::<f64>::from_py).transpose()?;
        let solver = earlier.iter().fold(
            configured!(maxflow::Solver, request, signals, exact).cut_only(get(object, "cut_only")?),
            maxflow::Solver::warm_start,
        );
        reply!(object.py(), signals.run(object.py(), || solver.solve(&problem))?, maxflow::Error, Unbounded => "unbounded")
    }
    typed!(problem, [], run(problem, &request))
}

#[pyfunction]
pub(crate) fn shortest_paths<'py>(problem: &Object<'py>, request: Request<'py>) -> PyResult<Reply<'py>> {
    fn run<'py, T: Scalar>(object: &Object<'py>, request: &Request<'py>) -> PyResult<Reply<'py>> {
        let (graph, signals, root) = (weighted::<T>(object, "lengths")?, request.signals(), get(object, "root")?);
        let problem = match maybe::<Vec<usize>>(object, "targets")? {
            Some(origins) if get(object, "inward")? => path::Problem::from_many(&graph, &origins, root),
            Some(destinations) => path::Problem::new(&graph, root).to(&destinations),
            None => path::Problem::new(&graph, root),
        };
        verify_if_asked!(request,
            "solution" => |answer: path::Solution<T>| answer.verify(&problem),
            "infeasible" => |answer: path::Separator| answer.verify(&problem),
            "unbounded" => |answer: path::Cycle| answer.verify(&problem));
        let solver = configured!(path::Solver, request, signals, exact);
        reply!(object.py(), signals.run(object.py(), || solver.solve(&problem))?, path::Error, Infeasible => "infeasible", Unbounded => "unbounded")
    }
    typed!(problem, [], run(problem, &request))
}

#[pyfunction]
pub(crate) fn ranked_paths<'py>(
    problem: &Object<'py>,
    request: Request<'py>,
    ends: [usize; 2],
    count: usize,
    cycles: bool,
) -> PyResult<Reply<'py>> {
    fn run<'py, T: Scalar>(
        object: &Object<'py>,
        request: &Request<'py>,
        [origin, destination]: [usize; 2],
        count: usize,
        cycles: bool,
    ) -> PyResult<Reply<'py>> {
        let (py, graph, signals) = (object.py(), weighted::<T>(object, "lengths")?, request.signals());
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
        reply!(py, result, path::Error, Infeasible => "infeasible", Unbounded => "unbounded")
    }
    typed!(problem, [], run(problem, &request, ends, count, cycles))
}

#[pyfunction]
pub(crate) fn disjoint_paths<'py>(problem: &Object<'py>, request: Request<'py>) -> PyResult<Reply<'py>> {
    fn run<'py, T: Scalar>(object: &Object<'py>, request: &Request<'py>) -> PyResult<Reply<'py>> {
        let (graph, signals, origin) = (weighted::<T>(object, "lengths")?, request.signals(), get(object, "origin")?);
        let problem = disjoint::Problem::new(&graph, origin, get(object, "destination")?, get(object, "count")?)
            .arc_disjoint(get(object, "arc_disjoint")?);
        verify_if_asked!(request,
            "solution" => |answer: disjoint::Solution<T>| answer.verify(&problem),
            "infeasible" => |answer: path::Separator| answer.verify(&problem),
            "unbounded" => |answer: path::Cycle| answer.verify(&problem));
        let solver = configured!(disjoint::Solver, request, signals, exact);
        reply!(object.py(), signals.run(object.py(), || solver.solve(&problem))?, path::Error, Infeasible => "infeasible", Unbounded => "unbounded")
    }
    typed!(problem, [], run(problem, &request))
}
