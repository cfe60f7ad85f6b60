//! Arc lists, bare and with one weight an arc.

use std::ops::Range;

use crate::{InputError, Number, memory};

/// The most nodes, rows or columns that a problem may have.
pub const MAX_NODES: usize = 1 << 28;
/// The most arcs or stored entries that a problem may have. Both directions of every arc fit a 32-bit index.
pub const MAX_ARCS: usize = 1 << 30;

/// A directed graph as a list of arcs. Parallel arcs and self-loops are allowed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Digraph {
    nodes: usize,
    tails: Vec<u32>,
    heads: Vec<u32>,
}

impl Digraph {
    /// A graph of `nodes` nodes and no arcs.
    ///
    /// # Errors
    /// If there are more than [`MAX_NODES`] nodes.
    pub fn new(nodes: usize) -> Result<Self, InputError> {
        InputError::check_size("nodes", nodes, MAX_NODES)?;
        Ok(Self { nodes, ..Self::default() })
    }

    /// Adds an arc and returns its number.
    ///
    /// # Errors
    /// If an end does not exist, or the graph has [`MAX_ARCS`] arcs already.
    #[inline]
    pub fn add_arc(&mut self, tail: usize, head: usize) -> Result<usize, InputError> {
        InputError::check_index("node", tail.max(head), self.nodes)?;
        InputError::check_size("arcs", self.tails.len() + 1, MAX_ARCS)?;
        self.tails.push(tail as u32);
        self.heads.push(head as u32);
        Ok(self.tails.len() - 1)
    }

    /// The number of nodes.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.nodes
    }

    /// The number of arcs.
    #[inline]
    pub fn arc_count(&self) -> usize {
        self.tails.len()
    }

    /// The tail and the head of an arc.
    ///
    /// # Panics
    /// If there is no such arc, as a slice does.
    #[inline]
    pub fn ends(&self, arc: usize) -> (usize, usize) {
        (self.tails[arc] as usize, self.heads[arc] as usize)
    }

    /// The node that each arc leaves.
    #[inline]
    pub fn tails(&self) -> &[u32] {
        &self.tails
    }

    /// The node that each arc enters.
    #[inline]
    pub fn heads(&self) -> &[u32] {
        &self.heads
    }

    /// Marks the listed nodes.
    ///
    /// # Errors
    /// If one does not exist.
    pub fn node_set(&self, nodes: &[usize]) -> Result<Vec<bool>, InputError> {
        let mut marked = vec![false; self.nodes];
        for &node in nodes {
            InputError::check_index("node", node, self.nodes)?;
            marked[node] = true;
        }
        Ok(marked)
    }
}

/// Items grouped by node, each group in the order given.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Adjacency<A> {
    starts: Vec<u32>,
    items: Vec<A>,
}

impl<A: Copy + Default> Adjacency<A> {
    /// Groups `(node, item)` pairs by a counting sort, which walks the iterator twice.
    ///
    /// # Panics
    /// If a node is not below `nodes`.
    pub fn new(nodes: usize, pairs: impl Iterator<Item = (u32, A)> + Clone) -> Self {
        let Ok(grouped) = Self::from_runs(nodes, 1, |_| Ok::<_, std::convert::Infallible>(pairs.clone()));
        grouped
    }

    /// The same for pairs that come in numbered runs. Asking for a run may fail, which lets a solver stop in between.
    #[doc(hidden)]
    pub fn from_runs<I: Iterator<Item = (u32, A)>, E>(
        nodes: usize,
        runs: usize,
        mut pairs: impl FnMut(usize) -> Result<I, E>,
    ) -> Result<Self, E> {
        let mut starts = memory::filled(nodes + 2, 0u32);
        for run in 0..runs {
            pairs(run)?.for_each(|(node, _)| starts[node as usize + 2] += 1);
        }
        for node in 2..starts.len() {
            starts[node] += starts[node - 1];
        }
        let mut items = memory::filled(starts[nodes + 1] as usize, A::default());
        for run in 0..runs {
            pairs(run)?.for_each(|(node, item)| {
                let next = &mut starts[node as usize + 1];
                items[*next as usize] = item;
                *next += 1;
            });
        }
        starts.pop();
        Ok(Self { starts, items })
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    /// `starts` rises from zero to the number of items.
    #[doc(hidden)]
    pub fn from_parts(starts: Vec<u32>, items: Vec<A>) -> Self {
        Self { starts, items }
    }

    /// The positions of a node's items in [`items`](Self::items).
    #[inline]
    pub fn range(&self, node: usize) -> Range<usize> {
        self.starts[node] as usize..self.starts[node + 1] as usize
    }

    /// A node's items.
    #[inline]
    pub fn of(&self, node: usize) -> &[A] {
        &self.items[self.range(node)]
    }

    /// All items, node by node.
    #[inline]
    pub fn items(&self) -> &[A] {
        &self.items
    }

    /// All items, to be changed in place.
    #[inline]
    pub fn items_mut(&mut self) -> &mut [A] {
        &mut self.items
    }
}

/// A directed graph with one number an arc: a length for paths, a capacity for maximum flow.
///
/// An arc without a weight has an infinite one: it is closed to paths, and unlimited for flow.
#[derive(Clone, Debug, Default)]
pub struct WeightedGraph<T> {
    graph: Digraph,
    weights: Limits<T>,
}

impl<T: Number> PartialEq for WeightedGraph<T> {
    fn eq(&self, other: &Self) -> bool {
        self.graph == other.graph && (0..self.graph.arc_count()).all(|arc| self.weight(arc) == other.weight(arc))
    }
}

impl<T: Number> WeightedGraph<T> {
    /// A graph of `nodes` nodes and no arcs.
    ///
    /// # Errors
    /// Those of [`Digraph::new`].
    pub fn new(nodes: usize) -> Result<Self, InputError> {
        Ok(Self { graph: Digraph::new(nodes)?, weights: Limits::default() })
    }

    /// A graph from `(tail, head, weight)` triples.
    ///
    /// # Errors
    /// Those of [`new`](Self::new) and [`add_arc`](Self::add_arc).
    pub fn from_arcs(nodes: usize, arcs: impl IntoIterator<Item = (usize, usize, T)>) -> Result<Self, InputError> {
        let mut graph = Self::new(nodes)?;
        for (tail, head, weight) in arcs {
            graph.add_arc(tail, head, weight)?;
        }
        Ok(graph)
    }

    /// Adds an arc and returns its number. `None` and `f64::INFINITY` both mean an infinite weight.
    ///
    /// # Errors
    /// Those of [`Digraph::add_arc`], and a weight that is NaN or minus infinity.
    #[inline]
    pub fn add_arc(&mut self, tail: usize, head: usize, weight: impl Into<Option<T>>) -> Result<usize, InputError> {
        let weight = limit("the weight of arc", self.graph.arc_count(), weight.into(), f64::INFINITY)?;
        let arc = self.graph.add_arc(tail, head)?;
        self.weights.push(weight);
        Ok(arc)
    }

    /// Adds an undirected edge as two opposite arcs. Returns the number of the arc from `a` to `b`; the other is next.
    ///
    /// # Errors
    /// Those of [`add_arc`](Self::add_arc).
    pub fn add_edge(&mut self, a: usize, b: usize, weight: impl Into<Option<T>>) -> Result<usize, InputError> {
        let weight = weight.into();
        let arc = self.add_arc(a, b, weight)?;
        self.add_arc(b, a, weight)?;
        Ok(arc)
    }

    /// Changes an arc's weight.
    ///
    /// # Errors
    /// If there is no such arc, or the weight is NaN or minus infinity.
    pub fn set_weight(&mut self, arc: usize, weight: impl Into<Option<T>>) -> Result<(), InputError> {
        InputError::check_index("arc", arc, self.graph.arc_count())?;
        self.weights.set(arc, limit("the weight of arc", arc, weight.into(), f64::INFINITY)?);
        Ok(())
    }

    /// The nodes and arcs.
    #[inline]
    pub fn graph(&self) -> &Digraph {
        &self.graph
    }

    /// An arc's weight, or `None` if it is infinite.
    #[inline]
    pub fn weight(&self, arc: usize) -> Option<T> {
        self.weights.get(arc)
    }

    /// Every arc's weight, with zero in place of an infinite one.
    #[inline]
    pub fn finite_weights(&self) -> &[T] {
        &self.weights.values
    }

    /// Whether an arc may have an infinite weight.
    pub fn has_infinite_weights(&self) -> bool {
        !self.weights.infinite.is_empty()
    }
}

/// Turns the permitted infinity into `None`, and refuses NaN and the other infinity.
#[inline]
pub(crate) fn limit<T: Number>(
    what: &'static str,
    arc: usize,
    value: Option<T>,
    unlimited: f64,
) -> Result<Option<T>, InputError> {
    match value {
        Some(value) if value.real() == unlimited => Ok(None),
        Some(value) => InputError::check_finite(what, arc, value.real()).map(|()| Some(value)),
        None => Ok(None),
    }
}

/// A list of `Option<T>` in half the space. No value is set aside for `None`, so integers keep their whole range.
#[derive(Clone, Debug, Default)]
pub(crate) struct Limits<T> {
    values: Vec<T>,
    /// Only as long as it has to be to reach the last infinite entry.
    infinite: Vec<bool>,
}

impl<T: Number> Limits<T> {
    #[inline]
    pub(crate) fn push(&mut self, value: Option<T>) {
        self.values.push(value.unwrap_or_default());
        if value.is_none() {
            self.set(self.values.len() - 1, None);
        }
    }

    /// The values that are stored, unless one has ever been infinite.
    #[inline]
    pub(crate) fn all_finite(&self) -> Option<&[T]> {
        self.infinite.is_empty().then_some(&self.values)
    }

    /// Entries that were never set are zero.
    pub(crate) fn set(&mut self, index: usize, value: Option<T>) {
        if index >= self.values.len() {
            self.values.resize(index + 1, T::zero());
        }
        self.values[index] = value.unwrap_or_default();
        if value.is_none() && index >= self.infinite.len() {
            self.infinite.resize(index + 1, false);
        }
        if let Some(infinite) = self.infinite.get_mut(index) {
            *infinite = value.is_none();
        }
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> Option<T> {
        (self.infinite.get(index) != Some(&true)).then(|| self.values.get(index).copied().unwrap_or_default())
    }
}
