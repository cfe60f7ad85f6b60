//! The solvers' results and proofs as the package's dataclasses, and back.

use bidflow::maxflow::grid::GridCut;
use bidflow::{Stats, Status, assignment, convex, maxflow, mincost, path, transport};
use pyo3::prelude::*;
use pyo3::{IntoPyObjectExt, intern};

use crate::convert::{Field, Item, Object, Scalar};
use crate::package::{imported, instance, warn_of_options};

/// An attribute of a result.
pub(crate) fn get<F: Field>(result: &Object<'_>, name: &str) -> PyResult<F> {
    F::from_py(&result.getattr(name)?)
}

fn column<A, B>(items: &[A], part: impl Fn(&A) -> B) -> Vec<B> {
    items.iter().map(part).collect()
}

impl Field for Status {
    fn to_py(self, py: Python<'_>) -> PyResult<Object<'_>> {
        match self {
            Self::Optimal => intern!(py, "optimal"),
            Self::WithinGap => intern!(py, "within-gap"),
            Self::Stalled => intern!(py, "stalled"),
            _ => intern!(py, "stopped"),
        }
        .into_bound_py_any(py)
    }

    fn from_py(object: &Object<'_>) -> PyResult<Self> {
        Ok(if object.eq("optimal")? { Self::Optimal } else { Self::Stopped })
    }
}

/// The package's `Stats`, a `TypedDict`.
#[derive(IntoPyObject)]
struct Counts<'a> {
    algorithm: &'a str,
    finish: Option<&'a str>,
    phases: u64,
    bids: u64,
    pushes: u64,
    price_rises: u64,
    scans: u64,
    augmentations: u64,
    work: u64,
    route: Vec<Attempt<'a>>,
}

/// The package's `Attempt`, likewise.
#[derive(IntoPyObject)]
struct Attempt<'a> {
    strategy: &'a str,
    outcome: &'a str,
    work: u64,
    parts: u64,
}

impl Field for Stats {
    fn to_py(self, py: Python<'_>) -> PyResult<Object<'_>> {
        warn_of_options(py, &self)?;
        let Self { phases, bids, pushes, price_rises, scans, augmentations, work, .. } = self;
        let route = self.route.iter().map(|attempt| Attempt {
            strategy: &attempt.strategy,
            outcome: attempt.outcome.name(),
            work: attempt.work,
            parts: attempt.parts,
        });
        let (algorithm, finish, route) = (&self.algorithm, self.finish.as_deref(), route.collect());
        Counts { algorithm, finish, phases, bids, pushes, price_rises, scans, augmentations, work, route }
            .into_bound_py_any(py)
    }

    fn from_py(_: &Object<'_>) -> PyResult<Self> {
        Ok(Self::default())
    }
}

/// A struct whose fields are those of a dataclass. It comes back from any object with those attributes.
macro_rules! record {
    ($(<$t:ident>)? [$type:ty] as $class:ident: $($field:ident),+) => {
        impl$(<$t: Scalar>)? Field for $type {
            fn to_py(self, py: Python<'_>) -> PyResult<Object<'_>> {
                Ok(instance!(py, _results.$class { $($field: self.$field),+ }))
            }

            fn from_py(object: &Object<'_>) -> PyResult<Self> {
                let mut record = Self::default();
                $(record.$field = get(object, stringify!($field))?;)+
                Ok(record)
            }
        }
    };
}

record!(<T> [assignment::Solution<T>] as AssignmentResult:
    status, objective, gap, col_of_row, row_prices, col_prices, crowded_rows, stats);
record!(<T> [assignment::multi::Solution<T>] as MultiAssignmentResult: objective, row_of_col, proof);
record!(<T> [mincost::Solution<T>] as FlowResult: objective, flows, prices, stats);
record!([convex::Solution] as ConvexResult: status, objective, dual, gap, flows, prices, stats);
record!(<T> [maxflow::Solution<T>] as MaxFlowResult: objective, flows, source_side, cut_only, stats);
record!(<T> [maxflow::Labelling<T>] as Labelling: labels, energy, stats);
record!(<T> [path::Path<T>] as Path: length, arcs);
record!([assignment::Shortage] as Shortage: rows, cols);
record!([transport::Bottleneck] as Bottleneck: rows, cols, totals);
record!([mincost::Cut] as Cut: nodes, oversupplied, totals);
record!([maxflow::UnlimitedPath] as Walk: arcs);
record!([path::Separator] as Separator: target, nodes, arcs);
record!([path::Cycle] as Walk: arcs);

impl<T: Scalar> Field for transport::Solution<T> {
    fn to_py(self, py: Python<'_>) -> PyResult<Object<'_>> {
        Ok(instance!(py, _results.TransportResult {
            status: self.status,
            objective: self.objective,
            gap: self.gap,
            rows: column(&self.plan, |shipment| shipment.row),
            cols: column(&self.plan, |shipment| shipment.col),
            masses: column(&self.plan, |shipment| shipment.mass),
            row_prices: self.row_prices,
            col_prices: self.col_prices,
            mass_price: self.mass_price,
            stats: self.stats,
        }))
    }

    fn from_py(object: &Object<'_>) -> PyResult<Self> {
        let mut solution = Self::default();
        (solution.status, solution.objective) = (get(object, "status")?, get(object, "objective")?);
        (solution.gap, solution.mass_price) = (get(object, "gap")?, get(object, "mass_price")?);
        (solution.row_prices, solution.col_prices) = (get(object, "row_prices")?, get(object, "col_prices")?);
        let pairs = get::<Vec<usize>>(object, "rows")?.into_iter().zip(get::<Vec<usize>>(object, "cols")?);
        let shipments = pairs.zip(get::<Vec<T>>(object, "masses")?);
        solution.plan = shipments.map(|((row, col), mass)| transport::Shipment { row, col, mass }).collect();
        Ok(solution)
    }
}

impl Field for mincost::Cycle {
    fn to_py(self, py: Python<'_>) -> PyResult<Object<'_>> {
        let (arcs, forward) = (column(&self.steps, |step| step.arc), column(&self.steps, |step| step.forward));
        Ok(instance!(py, _results.Cycle { arcs: arcs, forward: forward }))
    }

    fn from_py(object: &Object<'_>) -> PyResult<Self> {
        let steps = get::<Vec<usize>>(object, "arcs")?.into_iter().zip(get::<Vec<bool>>(object, "forward")?);
        let mut cycle = Self::default();
        cycle.steps = steps.map(|(arc, forward)| mincost::Step { arc, forward }).collect();
        Ok(cycle)
    }
}

/// Prices of which those that are absent are infinite, or masked.
fn some_prices<A, N: Item + Default>(py: Python<'_>, all: &[Option<A>], price: fn(&A) -> N) -> PyResult<Py<PyAny>> {
    let prices = column(all, |entry| entry.as_ref().map(price).unwrap_or_default()).to_py(py)?;
    if all.iter().all(Option::is_some) {
        return Ok(prices.unbind());
    }
    Ok(imported!(py, _arrays.only_where).call1((column(all, Option::is_some).to_py(py)?, prices))?.unbind())
}

/// The inverse, for a result with the attribute `priced`.
fn where_priced<A>(result: &Object<'_>, prices: impl IntoIterator<Item = A>) -> PyResult<Vec<Option<A>>> {
    let priced: Vec<bool> = get(result, "priced")?;
    Ok(prices.into_iter().zip(priced).map(|(price, priced)| priced.then_some(price)).collect())
}

impl<T: Scalar> Field for path::Solution<T> {
    fn to_py(self, py: Python<'_>) -> PyResult<Object<'_>> {
        Ok(instance!(py, _results.PathsResult {
            objective: self.objective,
            root: self.root,
            tree: self.tree,
            prices: some_prices(py, &self.prices, |&price| price)?,
            priced: column(&self.prices, Option::is_some),
            stats: self.stats,
        }))
    }

    fn from_py(object: &Object<'_>) -> PyResult<Self> {
        let mut solution = Self::default();
        (solution.objective, solution.root) = (get(object, "objective")?, get(object, "root")?);
        solution.tree = get(object, "tree")?;
        solution.prices = where_priced(object, get::<Vec<T::Total>>(object, "prices")?)?;
        Ok(solution)
    }
}

impl<T: Scalar> Field for path::disjoint::Solution<T> {
    fn to_py(self, py: Python<'_>) -> PyResult<Object<'_>> {
        Ok(instance!(py, _results.DisjointResult {
            objective: self.objective,
            paths: self.paths,
            entering_prices: some_prices(py, &self.prices, |pair| pair[0])?,
            leaving_prices: some_prices(py, &self.prices, |pair| pair[1])?,
            priced: column(&self.prices, Option::is_some),
            stats: self.stats,
        }))
    }

    fn from_py(object: &Object<'_>) -> PyResult<Self> {
        let mut solution = Self::default();
        (solution.objective, solution.paths) = (get(object, "objective")?, get(object, "paths")?);
        let [entering, leaving] = ["entering_prices", "leaving_prices"].map(|name| get::<Vec<T::Total>>(object, name));
        solution.prices = where_priced(object, entering?.into_iter().zip(leaving?).map(Into::into))?;
        Ok(solution)
    }
}

impl<T: Scalar> Item for path::Path<T> {
    fn array(items: Vec<Self>, py: Python<'_>) -> PyResult<Object<'_>> {
        let paths = items.into_iter().map(|item| py.check_signals().and_then(|()| item.to_py(py)));
        paths.collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
    }
}

/// Its arrays go out flat, and may come back in any shape.
impl<T: Scalar> Field for GridCut<T> {
    fn to_py(self, py: Python<'_>) -> PyResult<Object<'_>> {
        let flows = self.flows.into_iter().map(|flows| flows.to_py(py)).collect::<PyResult<Vec<_>>>()?;
        Ok(instance!(py, _results.GridCutResult {
            objective: self.objective,
            source_side: self.source_side,
            flows: flows.into_py_any(py)?,
            stats: self.stats,
        }))
    }

    fn from_py(object: &Object<'_>) -> PyResult<Self> {
        let mut cut = Self::default();
        cut.objective = get(object, "objective")?;
        cut.source_side = Field::from_py(&object.getattr("source_side")?.call_method0("ravel")?)?;
        for flows in object.getattr("flows")?.try_iter()? {
            cut.flows.push(Field::from_py(&flows?.call_method0("ravel")?)?);
        }
        Ok(cut)
    }
}
