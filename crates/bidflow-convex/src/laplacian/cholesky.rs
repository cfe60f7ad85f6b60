//! The system solved by a sparse Cholesky factor.

use bidflow_internal::{Monitor, probe};
use bidflow_price::Stop;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, LltRef, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering,
    factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};
use faer::{Conj, MatMut, Par, Side};

use super::edges::Edges;
use super::elimination::Elimination;
use crate::precision::{LEAK, TOLERATED_LEAK};
use crate::tuning;

pub(super) struct Cholesky {
    /// The upper triangle: each column has its node's edges to lower nodes, and then the diagonal.
    pattern: SymbolicSparseColMat<u32>,
    entries: Vec<f64>,
    symbolic: SymbolicCholesky<u32>,
    factor: Vec<f64>,
    scratch: MemBuffer,
    /// Takes over once the weights are too uneven.
    exact: Option<Elimination>,
}

impl Cholesky {
    /// Orders the nodes, and declines if the factor would still take over `most_work` multiplications an edge.
    pub(super) fn if_sparse(edges: &Edges, most_work: usize) -> Option<Self> {
        let nodes = edges.nodes;
        i32::try_from(nodes + edges.ends.len()).ok()?;
        let (mut starts, mut rows, mut ends) = (vec![0], Vec::new(), edges.ends.iter().peekable());
        for node in 0..nodes as u32 {
            while let Some([lower, _]) = ends.next_if(|ends| ends[1] == node) {
                rows.push(*lower);
            }
            rows.push(node);
            starts.push(rows.len() as u32);
        }
        let pattern = SymbolicSparseColMat::new_checked(nodes, nodes, starts, None, rows);
        let parameters = CholeskySymbolicParams {
            supernodal_flop_ratio_threshold: SupernodalThreshold(tuning::SUPERNODAL_THRESHOLD),
            ..Default::default()
        };
        let symbolic =
            factorize_symbolic_cholesky(pattern.as_ref(), Side::Upper, SymmetricOrdering::Amd, parameters).ok()?;
        if multiplications(&symbolic) > most_work as f64 * edges.ends.len() as f64 {
            return None;
        }
        probe::mark("cholesky");
        let to_factorise = symbolic.factorize_numeric_llt_scratch::<f64>(Par::Seq, Default::default());
        let scratch = MemBuffer::try_new(to_factorise.or(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq))).ok()?;
        Some(Self {
            entries: vec![0.0; nodes + edges.ends.len()],
            pattern,
            factor: vec![0.0; symbolic.len_val()],
            symbolic,
            scratch,
            exact: None,
        })
    }

    pub(super) fn factorise(&mut self, edges: &Edges, monitor: &mut Monitor) -> Result<(), Stop> {
        if self.exact.is_none() && (would_leak(edges) || !self.factorise_with_leak(edges)) {
            self.factor = Vec::new();
            self.exact = self.symbolic.perm().map(|order| Elimination::new(edges, order.arrays().0, order.arrays().1));
        }
        self.exact.as_mut().map_or(Ok(()), |exact| exact.factorise(edges, monitor))
    }

    /// Returns false if rounding has left a pivot that is not positive.
    fn factorise_with_leak(&mut self, edges: &Edges) -> bool {
        for (edge, (ends, weight)) in edges.ends.iter().zip(&edges.weights).enumerate() {
            self.entries[edge + ends[1] as usize] = -weight;
        }
        for (node, &end) in self.pattern.col_ptr()[1..].iter().enumerate() {
            self.entries[end as usize - 1] = edges.sums[node] * (1.0 + LEAK) + edges.ground[node];
        }
        let (matrix, stack) =
            (SparseColMatRef::new(self.pattern.as_ref(), &self.entries), MemStack::new(&mut self.scratch));
        self.symbolic
            .factorize_numeric_llt(
                &mut self.factor,
                matrix,
                Side::Upper,
                Default::default(),
                Par::Seq,
                stack,
                Default::default(),
            )
            .is_ok()
    }

    pub(super) fn solve(&mut self, values: &mut [f64]) {
        if let Some(exact) = &self.exact {
            return exact.solve(values);
        }
        let column = MatMut::from_column_major_slice_mut(values, self.symbolic.nrows(), 1);
        LltRef::new(&self.symbolic, &self.factor).solve_in_place_with_conj(
            Conj::No,
            column,
            Par::Seq,
            MemStack::new(&mut self.scratch),
        );
    }
}

/// Whether the leak would rival the edges across some cut. Each branch of the heaviest forest is the heaviest edge of one.
fn would_leak(edges: &Edges) -> bool {
    let mut below = edges.sums.clone();
    let total: f64 = below.iter().sum();
    edges.forest.iter().rev().any(|branch| {
        let side = below[branch.node as usize];
        below[branch.parent as usize] += side;
        LEAK * side.min(total - side) > TOLERATED_LEAK * edges.weights[branch.link as usize]
    })
}

/// The sum of the squares of the factor's column lengths.
fn multiplications(symbolic: &SymbolicCholesky<u32>) -> f64 {
    match symbolic.raw() {
        SymbolicCholeskyRaw::Simplicial(columns) => {
            columns.col_ptr().windows(2).map(|ends| f64::from(ends[1] - ends[0]).powi(2)).sum()
        }
        SymbolicCholeskyRaw::Supernodal(blocks) => (0..blocks.n_supernodes())
            .map(|block| {
                let width = f64::from(blocks.supernode_end()[block] - blocks.supernode_begin()[block]);
                let below = blocks.supernode(block).pattern().len() as f64;
                ((below + width).powi(3) - below.powi(3)) / 3.0
            })
            .sum(),
    }
}
