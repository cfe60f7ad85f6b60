//! Limits reach every loop.
#![cfg(all(feature = "assign", feature = "path"))]

use std::time::Duration;

use bidflow::{Matrix, Stop, WeightedGraph, assignment, path};

const LIMIT: Duration = Duration::from_millis(30);
/// Far more items than the limit allows, each of which takes far less.
const ENDLESS: usize = 50_000_000;

#[test]
fn the_time_limit_holds_for_a_whole_ranking_of_paths() {
    let stages = (0..40).flat_map(|node| [(node, node + 1, 1_i64), (node, node + 1, 2)]);
    let ladder = WeightedGraph::from_arcs(41, stages).unwrap();
    let ranking = path::Solver::new().time_limit(LIMIT).ranked(&ladder, 0, 40);
    let last = ranking.and_then(|paths| paths.take(ENDLESS).last().unwrap());
    assert_eq!(last, Err(path::Error::Stopped(Stop::TimeLimit)));
}

#[test]
fn the_time_limit_holds_for_a_whole_ranking_of_assignments() {
    let costs = Matrix::new(14, 14, (0..196_i64).map(|cell| cell * cell % 23).collect::<Vec<_>>()).unwrap();
    let ranking = assignment::Solver::new().time_limit(LIMIT).ranked(&costs);
    let last = ranking.and_then(|assignments| assignments.take(ENDLESS).last().unwrap());
    assert_eq!(last, Err(assignment::Error::Stopped(Stop::TimeLimit)));
}

#[test]
fn a_limit_is_the_source_of_its_error() {
    let source = |error: &dyn std::error::Error| error.source().and_then(|cause| cause.downcast_ref::<Stop>().copied());
    let (cancel, costs) = (bidflow::Cancel::new(), Matrix::new(1, 1, vec![1_i64]).unwrap());
    cancel.cancel();
    let cancelled = assignment::Solver::new().cancel(&cancel).solve(&costs).unwrap_err();
    assert_eq!((source(&cancelled), cancelled.to_string()), (Some(Stop::Cancelled), "cancelled".into()));
    let road = WeightedGraph::from_arcs(2, [(0, 1, 1_i64)]).unwrap();
    let late = path::Solver::new().time_limit(Duration::ZERO).solve(&path::Problem::new(&road, 0)).unwrap_err();
    assert_eq!(source(&late), Some(Stop::TimeLimit));
}
