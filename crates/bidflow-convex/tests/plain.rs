//! The steps of the methods as printed.

use bidflow_convex::*;
use bidflow_testkit::Recorder;

/// A ladder on which 6 units go from the first node to the last, and 1 from the third.
fn ladder() -> Network<Quadratic> {
    let mut network = Network::with_supplies(&[6.0, 0.0, 1.0, 0.0, 0.0, -7.0]).unwrap();
    for (tail, head) in [(0, 1), (0, 2), (1, 2), (1, 3), (2, 4), (3, 4), (3, 5), (4, 5)] {
        network.add_arc(tail, head, 0.0..5.0, Quadratic { linear: head as f64, quadratic: 1.0 + tail as f64 }).unwrap();
    }
    network
}

fn plain(algorithm: Algorithm) -> Solver {
    Solver::new().algorithm(algorithm).plain(true)
}

#[test]
fn assp_sends_one_amount_along_a_whole_path_from_a_surplus_to_a_deficit() {
    let recorder = Recorder::default();
    plain(Algorithm::Assp).epsilon(0.5).trace(recorder.observer()).solve(&ladder()).unwrap();
    let events = recorder.take();
    let augmentations: Vec<_> =
        events.split(|event| event.action != Action::Push).filter(|run| !run.is_empty()).collect();
    assert!(augmentations.len() > 2);
    for pushes in augmentations {
        assert!(pushes.windows(2).all(|pair| pair[0].to == pair[1].at && pair[0].amount == pair[1].amount));
        assert!([0, 2].contains(&pushes[0].at.unwrap().index()) && pushes[pushes.len() - 1].to == Some(Place::Node(5)));
    }
}

#[test]
fn each_price_rise_is_at_least_beta_times_epsilon() {
    for algorithm in [Algorithm::ERelaxation, Algorithm::Assp] {
        let recorder = Recorder::default();
        plain(algorithm).beta(0.3).gap(1e-3).trace(recorder.observer()).solve(&ladder()).unwrap();
        let rises = recorder.take_only(&[Action::PriceRise]);
        assert!(rises.len() > 5 && rises.iter().all(|rise| rise.change.unwrap() >= 0.299 * rise.epsilon));
    }
}

#[test]
fn every_method_starts_from_any_prices() {
    let (network, prices) = (ladder(), vec![3.0, -40.0, 7.5, 0.0, 90.0, 1.0]);
    let expected = solve(&network).unwrap().objective;
    let printed = [Algorithm::ERelaxation, Algorithm::Assp].map(|algorithm| plain(algorithm).order(Order::Sweep));
    for solver in Algorithm::ALL.iter().map(|&algorithm| Solver::new().algorithm(algorithm)).chain(printed) {
        let found = solver.start_prices(prices.clone()).solve(&network).unwrap();
        assert!((found.objective - expected).abs() <= 1e-7 * expected && found.stats.warnings.is_empty());
    }
    let warnings = Solver::new().algorithm(Algorithm::Newton).beta(0.3).solve(&network).unwrap().stats.warnings;
    assert_eq!(warnings, ["the option beta has no effect on newton"]);
}
