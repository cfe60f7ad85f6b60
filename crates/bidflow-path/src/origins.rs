//! Distances from many origins on one prepared graph.

use std::sync::Mutex;

use bidflow_graph::memory::reserved;
use bidflow_graph::{InputError, Number, Total, WeightedGraph};
use bidflow_internal::width::Scalar;
use bidflow_internal::{Monitor, NONE, parallel, probe};
use bidflow_price::Stats;

use crate::algorithms::banded::Bands;
use crate::algorithms::dense::Table;
use crate::algorithms::dijkstra::Labels;
use crate::algorithms::{bellman_ford, breadth_first};
use crate::lengths::{Lengths, OUT};
use crate::options::Options;
use crate::out_arcs::InPlace;
use crate::precision::{Format, Needs, at_width};
use crate::targets::Targets;
use crate::{Algorithm, Error, tuning};

/// Several origins in one graph, for [`Solver::distances`](crate::Solver::distances),
/// [`nearest`](crate::Solver::nearest) and [`from_each`](crate::Solver::from_each).
///
/// Their answers come without proofs, which would take a price at every node for each origin.
///
/// ```
/// use bidflow_path::{Origins, Solver, WeightedGraph};
///
/// let roads = WeightedGraph::<i64>::from_arcs(4, [(0, 2, 4), (1, 2, 1), (2, 3, 3)])?;
/// let depots = Origins::new(&roads, &[0, 1]).within(5);
/// assert_eq!(Solver::new().distances(&depots, &[2, 3])?, [[Some(4), None], [Some(1), Some(4)]]);
/// let served = Solver::new().nearest(&depots)?;
/// assert!(served.iter().any(|reached| (reached.node, reached.origin, reached.distance) == (3, 1, 4)));
/// # Ok::<(), bidflow_path::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Origins<'a, T: Number> {
    graph: &'a WeightedGraph<T>,
    nodes: Vec<usize>,
    limit: Option<T::Total>,
    needs_arcs: bool,
}

/// A node with its shortest path.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
#[non_exhaustive]
pub struct Reached<T: Number> {
    /// The node.
    pub node: usize,
    /// The node at which the path starts.
    pub origin: usize,
    /// The path's length.
    #[cfg_attr(feature = "serde", serde(with = "bidflow_graph::exact"))]
    pub distance: T::Total,
    /// Its last arc; `None` for the origin itself.
    pub arc: Option<usize>,
}

impl<'a, T: Number> Origins<'a, T> {
    /// Paths from these nodes, however long.
    pub fn new(graph: &'a WeightedGraph<T>, origins: &[usize]) -> Self {
        Self { graph, nodes: origins.to_vec(), limit: None, needs_arcs: true }
    }

    /// Leaves out the nodes that are farther than `limit`. Unless a length is negative, the work then follows the part
    /// of the graph that is reached. A sum of floats that only rounding takes past the limit is within it.
    #[must_use]
    pub fn within(self, limit: T::Total) -> Self {
        Self { limit: Some(limit), ..self }
    }

    /// Allows an answer in which no [`Reached`] has its arc, where that is faster.
    #[doc(hidden)]
    #[must_use]
    pub fn without_arcs(self) -> Self {
        Self { needs_arcs: false, ..self }
    }

    pub(crate) fn graph(&self) -> &WeightedGraph<T> {
        self.graph
    }

    pub(crate) fn count(&self) -> usize {
        self.nodes.len()
    }
}

pub(crate) type Visitor<'v, T> = &'v (dyn Fn(usize, &mut Vec<Reached<T>>) + Sync);

#[derive(Clone, Copy)]
pub(crate) enum Searches<'t> {
    /// One from all origins at once.
    Together,
    /// One from each, which may end when it has reached these nodes.
    Apart(Option<&'t [usize]>),
}

/// Calls `visit` with the number of each search and the nodes that it has reached.
pub(crate) fn search<T: Number>(
    options: &Options,
    origins: &Origins<'_, T>,
    searches: Searches<'_>,
    visit: Visitor<'_, T>,
) -> Result<Stats, Error> {
    let (graph, nodes) = (origins.graph, origins.graph.graph().node_count());
    origins.nodes.iter().try_for_each(|&node| InputError::check_index("node", node, nodes))?;
    if origins.limit.is_some_and(|limit| limit.real().is_nan()) {
        return Err(crate::error::refusal("the limit is NaN"));
    }
    let (format, mut monitor) = (Format::of(graph, Needs::Sums)?, options.monitor());
    let limit = origins.limit.map(|limit| format.widened::<T>(limit));
    let task = Task { origins, searches, format, limit, corrects_labels: options.method() == Algorithm::BellmanFord };
    at_width!(format, L => search_at::<T, L>(&task, visit, &mut monitor))?;
    monitor.warn_if(options.control.first.is_some_and(|step| step != monitor.stats.algorithm), "algorithm");
    Ok(monitor.stats)
}

struct Task<'a, T: Number> {
    origins: &'a Origins<'a, T>,
    searches: Searches<'a>,
    format: Format,
    limit: Option<T::Total>,
    /// Whether the Bellman–Ford method was asked for.
    corrects_labels: bool,
}

fn search_at<T: Number, L: Scalar>(
    &Task { origins, searches, format, limit, corrects_labels }: &Task<'_, T>,
    visit: Visitor<'_, T>,
    monitor: &mut Monitor,
) -> Result<(), Error> {
    let (graph, nodes) = (origins.graph, origins.graph.graph().node_count());
    let (groups, targets) = match searches {
        Searches::Together => (vec![&origins.nodes[..]], None),
        Searches::Apart(targets) => (origins.nodes.chunks(1).collect(), targets),
    };
    // For a single search, copying the graph costs more than it saves.
    let in_place =
        if groups.len() == 1 && !format.negative && !corrects_labels { InPlace::new(graph, format) } else { None };
    let mut lengths = Lengths::<L>::new(format, nodes, false);
    if in_place.is_none() {
        lengths.need(graph, OUT);
    }
    if format.negative {
        lengths.shift_from(graph, &origins.nodes, monitor)?;
    }
    // The matrix takes a few searches to fill.
    let is_dense = groups.len() >= probe::switch(2 * tuning::QUICK_PASSES, 2)
        && graph.graph().arc_count() >= nodes * nodes / tuning::FAIR_SHARE;
    let mut table = (is_dense && !corrects_labels).then(|| Table::new(&lengths.out_arcs[OUT], monitor)).transpose()?;
    if let Some(table) = &mut table
        && !origins.needs_arcs
        && groups.len() * tuning::FAIR_SHARE >= nodes
    {
        table.close(monitor)?;
    }

    let next = Mutex::new(groups.iter().enumerate());
    let mut results = vec![Ok(Stats::default()); monitor.threads().min(groups.len())];
    parallel::for_each(monitor.threads(), &mut results, |_, result| {
        let fresh = Worker::new(&lengths, in_place.as_ref(), limit, monitor.fork());
        let mut worker = Worker { table: table.as_ref(), corrects_labels, ..fresh };
        let mut taken = std::iter::from_fn(|| next.lock().ok()?.next());
        let searched =
            taken.try_for_each(|(index, roots)| worker.search(roots, targets).map(|reached| visit(index, reached)));
        *result = searched.map(|()| worker.monitor.stats);
    });
    monitor.runs(if corrects_labels { Algorithm::BellmanFord } else { Algorithm::DijkstraBuckets }.name());
    results.into_iter().try_for_each(|stats| stats.map(|stats| monitor.add_work(&stats)))
}

/// What one thread keeps from search to search.
struct Worker<'a, T: Number, L> {
    lengths: &'a Lengths<L>,
    in_place: Option<&'a InPlace<'a, T>>,
    table: Option<&'a Table<L>>,
    corrects_labels: bool,
    limit: Option<T::Total>,
    labels: Labels<L>,
    bands: Bands<L>,
    monitor: Monitor,
    reached: Vec<Reached<T>>,
}

impl<'a, T: Number, L: Scalar> Worker<'a, T, L> {
    fn new(
        lengths: &'a Lengths<L>,
        in_place: Option<&'a InPlace<'a, T>>,
        limit: Option<T::Total>,
        monitor: Monitor,
    ) -> Self {
        let (format, mut labels) = (lengths.format, Labels::new(lengths.nodes));
        // Reduced distances say nothing about a limit on the real ones.
        if let Some(limit) = limit.filter(|_| !format.negative) {
            labels.limit = if L::INTEGER {
                L::from_whole(limit.whole().clamp(-1, L::INFINITY.whole()))
            } else {
                L::from_real(format.grid.steps(limit.real()))
            };
        }
        Self {
            lengths,
            in_place,
            table: None,
            corrects_labels: false,
            limit,
            labels,
            bands: Bands::new(lengths.nodes, format.band),
            monitor,
            reached: Vec::new(),
        }
    }

    fn search(&mut self, roots: &[usize], targets: Option<&[usize]>) -> Result<&mut Vec<Reached<T>>, Error> {
        let Self { lengths, labels, .. } = self;
        let shift = |node: usize| lengths.shift.get(node).copied().unwrap_or_default();
        let lowest = roots.iter().map(|&root| -shift(root)).fold(L::INFINITY, L::lesser);
        labels.clear();
        if roots.len() > 1 {
            labels.roots.resize(lengths.nodes, NONE);
        }
        roots.iter().for_each(|&root| labels.add_root(root, -shift(root) - lowest));
        let (wanted, monitor) = (&mut Targets::new(targets), &mut self.monitor);
        let radius = match (self.table, self.in_place, lengths.format.uniform) {
            _ if self.corrects_labels => {
                bellman_ford::search(labels, &lengths.out_arcs[OUT], monitor).map(|_| L::INFINITY)
            }
            (Some(table), ..) => table.search(labels, roots[0], monitor).map(|()| L::INFINITY),
            (_, Some(out_arcs), true) => breadth_first::search(labels, out_arcs, wanted, monitor),
            (_, Some(out_arcs), false) => self.bands.search(labels, out_arcs, wanted, monitor),
            (_, None, true) => breadth_first::search(labels, &lengths.out_arcs[OUT], wanted, monitor),
            (_, None, false) => self.bands.search(labels, &lengths.out_arcs[OUT], wanted, monitor),
        }?;

        if labels.touched.len() > labels.of.len() / tuning::FAIR_SHARE {
            labels.touched.clear();
            labels.touched.extend(
                (0..)
                    .zip(&labels.of)
                    .filter(|(_, label)| label.distance != L::INFINITY)
                    .map(|(node, _): (u32, _)| node),
            );
        }

        if self.reached.capacity() < labels.touched.len() {
            self.reached = reserved(2 * labels.touched.len());
        }
        self.reached.clear();
        for &node in &labels.touched {
            let (node, label) = (node as usize, labels.of[node as usize]);
            let distance = lengths.format.total::<T, L>(label.distance + (shift(node) + lowest));
            if self.limit.is_some_and(|limit| distance > limit) {
                continue;
            } else if !distance.real().is_finite() {
                return Err(Error::Overflow);
            } else if label.distance <= radius {
                let origin = labels.roots.get(node).map_or(roots[0], |&root| root as usize);
                self.reached.push(Reached {
                    node,
                    origin,
                    distance,
                    arc: (label.arc != NONE).then_some(label.arc as usize),
                });
            }
        }
        Ok(&mut self.reached)
    }
}
