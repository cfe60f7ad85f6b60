//! The source for each form of costs.

use bidflow_graph::Number;
use bidflow_internal::width::Scalar;

use super::function::Function;
use super::{Costs, Form, Scale, Source, dense, points, sparse};

pub(crate) fn boxed<'a, T: Number, P: Scalar>(costs: &Costs<'a, T>, scale: Scale<P>) -> Box<dyn Source<P> + Send + 'a> {
    match costs.form {
        Form::Dense(matrix) => Box::new(dense::Dense::new(matrix, scale)),
        Form::Sparse(matrix) => Box::new(sparse::Sparse::new(matrix, scale)),
        Form::Function(cost) => Box::new(Function { cost, shape: costs.shape, scale }),
        Form::Points(..) if P::INTEGER => unreachable!("distances are floats"),
        Form::Points(sets, metric) => Box::new(points::Distances::new(sets, metric, scale)),
    }
}

/// Lends the source of `costs`, without allocating for a dense matrix.
pub(crate) fn with_source<T: Number, P: Scalar, R>(
    costs: &Costs<'_, T>,
    scale: Scale<P>,
    work: impl FnOnce(&dyn Source<P>) -> R,
) -> R {
    let (in_place, on_heap);
    // One call, so that `work` is compiled once.
    work(match costs.form {
        Form::Dense(matrix) => {
            in_place = dense::Dense::new(matrix, scale);
            &in_place
        }
        _ => {
            on_heap = boxed(costs, scale);
            &*on_heap
        }
    })
}
