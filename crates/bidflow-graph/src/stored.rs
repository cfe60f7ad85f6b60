//! The forms in which serde stores problems. Each is read back through the constructors, and so through their checks.
//!
//! A form refuses a field that it does not know, since a misspelt bound would otherwise be no bound.

use serde::{Deserialize, Serialize};

use crate::{
    Digraph, FlowArc, InputError, Layout, Matrix, Network, Number, Points, SparseMatrix, WeightedGraph, exact,
};

/// Gives a type serde's traits through a form that has `of(&value)` and `checked(self)`.
#[doc(hidden)]
#[macro_export]
macro_rules! stored_as {
    ($form:ty, $type:ty $(where $t:ident)?) => {
        impl$(<$t: $crate::Number>)? ::serde::Serialize for $type {
            fn serialize<S: ::serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                ::serde::Serialize::serialize(&<$form>::of(self), serializer)
            }
        }

        impl<'de $(, $t: $crate::Number)?> ::serde::Deserialize<'de> for $type {
            fn deserialize<D: ::serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                <$form as ::serde::Deserialize>::deserialize(deserializer)?.checked().map_err(::serde::de::Error::custom)
            }
        }
    };
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct DigraphForm {
    nodes: usize,
    arcs: Vec<(usize, usize)>,
}

impl DigraphForm {
    fn of(graph: &Digraph) -> Self {
        Self { nodes: graph.node_count(), arcs: (0..graph.arc_count()).map(|arc| graph.ends(arc)).collect() }
    }

    fn checked(self) -> Result<Digraph, InputError> {
        let mut graph = Digraph::new(self.nodes)?;
        self.arcs.into_iter().try_for_each(|(tail, head)| graph.add_arc(tail, head).map(drop))?;
        Ok(graph)
    }
}

stored_as!(DigraphForm, Digraph);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound = "")]
struct WeightedForm<T: Number> {
    nodes: usize,
    arcs: Vec<(usize, usize, Option<T>)>,
}

impl<T: Number> WeightedForm<T> {
    fn of(weighted: &WeightedGraph<T>) -> Self {
        let DigraphForm { nodes, arcs } = DigraphForm::of(weighted.graph());
        Self {
            nodes,
            arcs: arcs.into_iter().enumerate().map(|(arc, (tail, head))| (tail, head, weighted.weight(arc))).collect(),
        }
    }

    fn checked(self) -> Result<WeightedGraph<T>, InputError> {
        let mut graph = WeightedGraph::new(self.nodes)?;
        self.arcs.into_iter().try_for_each(|(tail, head, weight)| graph.add_arc(tail, head, weight).map(drop))?;
        Ok(graph)
    }
}

stored_as!(WeightedForm<T>, WeightedGraph<T> where T);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound = "")]
struct ArcForm<T: Number> {
    #[serde(with = "exact")]
    cost: T,
    #[serde(with = "exact", default = "zero_bound")]
    lower: Option<T>,
    #[serde(with = "exact", default)]
    upper: Option<T>,
}

fn zero_bound<T: Number>() -> Option<T> {
    Some(T::zero())
}

impl<T: Number> ArcForm<T> {
    fn of(&FlowArc { cost, lower, upper }: &FlowArc<T>) -> Self {
        Self { cost, lower, upper }
    }

    /// The network that takes the arc checks it.
    fn checked(self) -> Result<FlowArc<T>, InputError> {
        Ok(FlowArc { cost: self.cost, lower: self.lower, upper: self.upper })
    }
}

stored_as!(ArcForm<T>, FlowArc<T> where T);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound = "")]
struct NetworkForm<T: Number> {
    supplies: Vec<T>,
    arcs: Vec<(usize, usize, FlowArc<T>)>,
}

impl<T: Number> NetworkForm<T> {
    fn of(network: &Network<T>) -> Self {
        let DigraphForm { nodes, arcs } = DigraphForm::of(network.graph());
        Self {
            supplies: (0..nodes).map(|node| network.supply(node)).collect(),
            arcs: arcs.into_iter().enumerate().map(|(arc, (tail, head))| (tail, head, network.arc(arc))).collect(),
        }
    }

    fn checked(self) -> Result<Network<T>, InputError> {
        let mut network = Network::with_supplies(&self.supplies)?;
        self.arcs.into_iter().try_for_each(|(tail, head, data)| network.add_arc(tail, head, data).map(drop))?;
        Ok(network)
    }
}

stored_as!(NetworkForm<T>, Network<T> where T);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound = "")]
struct MatrixForm<T: Number> {
    rows: usize,
    cols: usize,
    #[serde(with = "exact")]
    entries: Vec<T>,
    layout: Option<Layout>,
    #[serde(with = "exact", default)]
    forbidden: Option<T>,
}

impl<T: Number> MatrixForm<T> {
    fn of(matrix: &Matrix<'_, T>) -> Self {
        Self {
            rows: matrix.rows(),
            cols: matrix.cols(),
            entries: matrix.entries().to_vec(),
            layout: Some(matrix.layout()),
            forbidden: matrix.forbidden_marker(),
        }
    }

    fn checked(self) -> Result<Matrix<'static, T>, InputError> {
        let matrix = Matrix::with_layout(self.rows, self.cols, self.layout.unwrap_or(Layout::RowMajor), self.entries)?;
        Ok(self.forbidden.into_iter().fold(matrix, Matrix::forbid))
    }
}

stored_as!(MatrixForm<T>, Matrix<'_, T> where T);

#[derive(Serialize, Deserialize)]
#[serde(bound = "")]
struct Entry<T: Number>(usize, usize, #[serde(with = "exact")] T);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound = "")]
struct SparseForm<T: Number> {
    rows: usize,
    cols: usize,
    entries: Vec<Entry<T>>,
}

impl<T: Number> SparseForm<T> {
    fn of(matrix: &SparseMatrix<T>) -> Self {
        let entries = matrix.entries().map(|(row, col, cost)| Entry(row, col, cost)).collect();
        Self { rows: matrix.rows(), cols: matrix.cols(), entries }
    }

    fn checked(self) -> Result<SparseMatrix<T>, InputError> {
        SparseMatrix::new(self.rows, self.cols, self.entries.iter().map(|&Entry(row, col, cost)| (row, col, cost)))
    }
}

stored_as!(SparseForm<T>, SparseMatrix<T> where T);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct PointsForm {
    dimension: usize,
    coordinates: Vec<f64>,
}

impl PointsForm {
    fn of(points: &Points<'_>) -> Self {
        let coordinates = (0..points.count()).flat_map(|index| points.point(index)).copied().collect();
        Self { dimension: points.dimension(), coordinates }
    }

    fn checked(self) -> Result<Points<'static>, InputError> {
        Points::new(self.dimension, self.coordinates)
    }
}

stored_as!(PointsForm, Points<'_>);
