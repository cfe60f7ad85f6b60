//! Unsigned numbers need no cast, and are exact or refused.
#![cfg(all(feature = "assign", feature = "maxflow", feature = "mincost", feature = "path"))]

use bidflow::{FlowArc, InputError, Matrix, Network, SparseMatrix, WeightedGraph, from_weights};
use bidflow::{assignment, maxflow, mincost, path, transport};

const GREATEST: u64 = i64::MAX as u64;

#[test]
fn totals_beyond_the_type_are_exact() {
    let costs = Matrix::from_weights(&[[u32::MAX, u32::MAX], [u32::MAX - 1, u32::MAX]]).unwrap();
    assert_eq!(assignment::solve(&costs).unwrap().objective, 2 * i128::from(u32::MAX) - 1);
    let masses = from_weights([3_usize, 1]).unwrap();
    let plan = transport::solve(&transport::Problem::new(&costs, &masses, &masses)).unwrap();
    assert_eq!(plan.objective, 4 * i128::from(u32::MAX) - 1);

    let line = WeightedGraph::from_weights(4, [(0, 1, GREATEST), (1, 2, GREATEST), (2, 3, GREATEST - 1)]).unwrap();
    assert_eq!(path::solve(&path::Problem::new(&line, 0)).unwrap().distance(3), Some(3 * i128::from(GREATEST) - 1));
    assert_eq!(maxflow::solve(&maxflow::Problem::new(&line, 0, 3)).unwrap().objective, i128::from(GREATEST) - 1);

    let mut network = Network::with_supplies(&[2, -2]).unwrap();
    network.add_arc(0, 1, FlowArc::from_weights(GREATEST, Some(2_u8)).unwrap()).unwrap();
    assert_eq!(mincost::solve(&network).unwrap().objective, 2 * i128::from(GREATEST));
}

#[test]
fn none_forbids_a_pair_and_is_no_supply() {
    let costs = SparseMatrix::from_weights(1, 2, [(0, 0, None), (0, 1, Some(9_usize))]).unwrap();
    assert_eq!(assignment::solve(&costs).unwrap().col_of_row, [Some(1)]);
    assert!(matches!(from_weights([Some(1_u8), None]), Err(InputError::Value { index: 1, .. })));
}

#[test]
fn a_number_beyond_the_signed_range_is_an_overflow() {
    let refused = Matrix::from_weights(&[[1, 2], [3, GREATEST + 1]]).unwrap_err();
    assert_eq!(refused.to_string(), "a cost in row 1 is too large for a signed 64-bit integer");
    assert_eq!(assignment::Error::from(refused), assignment::Error::Overflow);
    assert_eq!(mincost::Error::from(FlowArc::from_weights(1_u32, u64::MAX).unwrap_err()), mincost::Error::Overflow);
}
