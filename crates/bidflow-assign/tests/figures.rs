//! The worked examples of Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial Introduction*, step by step.

use bidflow_assign::*;
use bidflow_testkit::Recorder;

/// The benefit of the two good objects in Figures 1 to 3.
const C: i64 = 10;

/// Ties go to the first of equals and bidders start in order, so the figures' own choices follow if persons 3, 2, 1 are the
/// rows and objects 2, 1, 3 the columns.
const PERSONS: [usize; 3] = [3, 2, 1];
const OBJECTS: [usize; 3] = [2, 1, 3];

/// Each bid as the figures list it: the bidder, the preferred object and the increment.
fn bids_of_figure_1(solver: Solver) -> Vec<(usize, usize, f64)> {
    let (benefits, recorder) = (Matrix::from_rows(&[[C, C, 0]; 3]).unwrap(), Recorder::default());
    let solution = solver.plain(true).trace(recorder.observer()).solve(Problem::new(&benefits).maximize(true)).unwrap();
    assert_eq!(solution.objective, 2 * i128::from(C));
    let row = |bid: &Event| (PERSONS[bid.at.unwrap().index()], OBJECTS[bid.to.unwrap().index()], bid.change.unwrap());
    recorder.take_only(&[Action::Bid]).iter().map(row).collect()
}

fn forward(epsilon: f64) -> Solver {
    Solver::new().algorithm(Algorithm::Forward).epsilon(epsilon)
}

#[test]
fn figure_1_the_naive_auction_cycles() {
    let bids = bids_of_figure_1(Solver::new().algorithm(Algorithm::Naive));
    assert_eq!(bids[..2], [(3, 2, 0.0), (2, 2, 0.0)]);
    assert!(bids.len() > 6 && bids.iter().all(|&(_, object, increment)| (object, increment) == (2, 0.0)));
}

#[test]
fn figure_2_epsilon_breaks_the_cycle() {
    let bids = bids_of_figure_1(forward(0.5));
    assert_eq!(bids[..5], [(3, 2, 0.5), (2, 1, 1.0), (1, 2, 1.0), (3, 1, 1.0), (2, 2, 1.0)]);
    let (last, war) = bids.split_last().unwrap();
    assert!(last.1 == 3 && war[1..war.len() - 1].iter().all(|bid| bid.1 != 3 && bid.2 == 1.0));
}

#[test]
fn figure_3_the_war_takes_c_over_epsilon_bids_unless_prices_start_near_c() {
    for epsilon in [0.5, 0.3, 0.01] {
        let bids = bids_of_figure_1(forward(epsilon)).len() as f64;
        assert!((bids - C as f64 / epsilon).abs() <= 3.0, "{bids} bids for ε = {epsilon}");
    }
    let near = forward(0.01).start_prices(vec![0.0; 3], vec![C as f64, C as f64, 0.0]);
    assert_eq!(bids_of_figure_1(near).len(), 3);
}

#[test]
fn the_highest_bidder_wins_a_jacobi_round() {
    let (benefits, recorder) = (Matrix::<i64>::from_rows(&[[4, 5], [5, 8]]).unwrap(), Recorder::default());
    let solver = Solver::new().algorithm(Algorithm::Jacobi).plain(true).epsilon(3.0).trace(recorder.observer());
    let solution = solver.solve(Problem::new(&benefits).maximize(true)).unwrap();
    assert_eq!(solution.col_of_row, [Some(0), Some(1)]);
    assert_eq!(
        recorder.take_text(&[Action::Bid, Action::PriceRise])[..3],
        ["bid 1 2 4", "bid 2 2 6", "price-rise 2 6"]
    );
}

#[test]
fn a_partial_assignment_is_traced_in_the_rows_and_columns_of_the_whole() {
    let costs = SparseMatrix::<i64>::new(3, 3, [(0, 0, 1), (1, 0, 2), (2, 1, 5), (2, 2, 3)]).unwrap();
    let recorder = Recorder::default();
    forward(0.0).plain(true).trace(recorder.observer()).solve(Problem::new(&costs).partial()).unwrap();
    for bid in recorder.take_only(&[Action::Bid]) {
        let (row, col) = (bid.at.min(bid.to).unwrap(), bid.at.max(bid.to).unwrap());
        assert!(costs.entries().any(|entry| (entry.0, entry.1) == (row.index(), col.index())), "{bid:?}");
    }
}

fn transport_steps(algorithm: transport::Algorithm, benefits: &Matrix<'_, i64>, masses: [&[i64]; 2]) -> Vec<String> {
    let (problem, recorder) =
        (transport::Problem::new(benefits, masses[0], masses[1]).maximize(true), Recorder::default());
    transport::Solver::new()
        .algorithm(algorithm)
        .plain(true)
        .epsilon(1.0)
        .trace(recorder.observer())
        .solve(&problem)
        .unwrap();
    recorder.take_text(&[Action::Bid, Action::PriceRise])
}

#[test]
fn figure_8_contention_thresholds_end_the_war_of_similar_objects() {
    let steps = |third| {
        let benefits = Matrix::from_rows(&[[50, 0], [40, 0], [third, 0]]).unwrap();
        transport_steps(transport::Algorithm::SimilarObjects, &benefits, [&[1, 1, 1], &[2, 1]])
    };
    let opening = ["bid 1 1 51 1", "bid 2 1 41 1", "price-rise 1 41"];
    assert_eq!(steps(30), [&opening[..], &["bid 3 2 12 1", "price-rise 2 12"]].concat());
    assert_eq!(
        steps(60),
        [&opening[..], &["bid 3 1 61 1", "price-rise 1 51", "bid 2 2 12 1", "price-rise 2 12"]].concat()
    );

    let (duplicated, recorder) =
        (Matrix::<i64>::from_rows(&[[50, 50, 0], [40, 40, 0], [30, 30, 0]]).unwrap(), Recorder::default());
    forward(1.0).plain(true).trace(recorder.observer()).solve(Problem::new(&duplicated).maximize(true)).unwrap();
    let bids = recorder.take_only(&[Action::Bid]);
    assert!(bids.len() > 30 && bids[1..30].iter().all(|bid| bid.change == Some(2.0)));
}

#[test]
fn figure_10_similar_persons_bid_in_common() {
    let benefits = Matrix::from_rows(&[[C, C, 0], [C, C, 0]]).unwrap();
    let mut steps = transport_steps(transport::Algorithm::SimilarPersons, &benefits, [&[2, 1], &[1, 1, 1]]);
    steps.retain(|step| step.starts_with("bid"));
    steps[..2].sort();
    assert_eq!(steps, ["bid 1 1 11 1", "bid 1 2 11 1", "bid 2 3 2 1"]);
}
