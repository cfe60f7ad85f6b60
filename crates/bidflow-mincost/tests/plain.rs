//! The auctions as printed, with each of their options, against `Auto` and the certificate check.

use std::time::Duration;

use bidflow_mincost::*;
use bidflow_testkit::{Drawn, Recorder, Sign, Spread, Strategy, agree, arcs, for_all, numbers, sample};

const AUCTIONS: [&str; 9] = [
    "e-relaxation",
    "e-relaxation-two-sided",
    "e-relaxation-parallel",
    "e-relaxation-two-sided-parallel",
    "e-relaxation-asynchronous",
    "network-auction",
    "assp",
    "assp-two-sided",
    "relax-auction",
];
const OPTIONS: [(&str, &str); 8] = [
    ("scaling", "adaptive"),
    ("scaling", "3"),
    ("order", "sweep"),
    ("surplus-scaling", "yes"),
    ("neighbour-rise", "together"),
    ("accelerations", "no"),
    ("infeasibility", "price-bound"),
    ("infeasibility", "artificial"),
];

fn plain(name: &str) -> Solver {
    Solver::new().algorithm(name.parse().unwrap()).plain(true).threads(2).time_limit(Duration::from_secs(20))
}

fn networks<T: Drawn>(costs: &'static [Spread]) -> impl Strategy<Value = Network<T>> {
    (arcs(9, 40), sample::select(costs), sample::select(&[Spread::Ties, Spread::Plain][..])).prop_flat_map(
        |(arcs, costs, amounts)| {
            let lists = [(costs, Sign::Any), (amounts, Sign::Positive), (amounts, Sign::Positive)];
            lists.map(|(spread, sign)| numbers::<T>(arcs.ends.len(), spread, sign)).prop_map(
                move |[costs, capacities, flows]| {
                    let mut network = Network::new(arcs.nodes).unwrap();
                    for (arc, &(tail, head)) in arcs.ends.iter().enumerate() {
                        network.add_arc(tail, head, FlowArc::cost(costs[arc]).capacity(capacities[arc])).unwrap();
                        let flow = if arc % 4 == 0 { flows[arc] } else { T::zero() };
                        network.set_supply(tail, network.supply(tail) + flow).unwrap();
                        network.set_supply(head, network.supply(head) - flow).unwrap();
                    }
                    network
                },
            )
        },
    )
}

fn check<T: Drawn>(solver: &Solver, network: &Network<T>) -> Option<Stats> {
    match (solver.solve(network), solve(network)) {
        (Ok(found), Ok(expected)) => {
            found.verify(network).unwrap();
            assert!(
                agree::<T>(found.objective, expected.objective, 1.0 + expected.objective.real().abs()),
                "{solver:?}"
            );
            Some(found.stats)
        }
        (Err(Error::Infeasible(cut)), Err(Error::Infeasible(_))) => cut.verify(network).map(|()| None).unwrap(),
        (found, expected) => panic!("{found:?} against {expected:?}: {solver:?}"),
    }
}

#[test]
fn integer_data_need_no_finish() {
    let probe = for_all(60, networks::<i64>(&[Spread::Ties, Spread::Plain, Spread::MostlyZero]), |network| {
        for (name, (option, value)) in AUCTIONS.into_iter().flat_map(|name| OPTIONS.map(|option| (name, option))) {
            if let Some(stats) = check(&plain(name).option(option, value).unwrap(), network) {
                assert_eq!((&*stats.algorithm, stats.finish), (name, None));
            }
        }
    });
    probe.assert_saw(&[
        "sweep list",
        "surplus threshold",
        "basic paths",
        "price bound",
        "artificial arcs in use",
        "asynchronous plans",
        "both sides in one round",
        "retreat",
    ]);
}

#[test]
fn real_data_and_a_constant_epsilon_are_finished_exactly() {
    for_all(40, networks::<f64>(&[Spread::Ties, Spread::Plain]), |network| {
        for name in AUCTIONS {
            check(&plain(name), network);
            check(&plain(name).epsilon(7.0).infeasibility(Infeasibility::Artificial), network);
        }
    });
}

#[test]
fn any_starting_prices_and_a_fractional_epsilon_serve() {
    for_all(40, networks::<i64>(&[Spread::Ties]), |network| {
        let prices: Vec<f64> =
            (0..network.graph().node_count()).map(|node| (node * 37 % 11) as f64 * 0.7 - 3.0).collect();
        for name in AUCTIONS {
            check(&plain(name).start_prices(prices.clone()), network);
            check(&plain(name).plain(false).start_prices(prices.clone()), network);
            let stats = check(&plain(name).epsilon(0.03), network);
            assert!(
                name == "relax-auction"
                    || stats.is_none_or(|stats| stats.finish.is_none() && stats.warnings.is_empty())
            );
        }
    });
}

#[test]
fn long_paths_are_augmented_early_and_deficits_rest() {
    let mut ladder = Network::<i64>::new(60).unwrap();
    for (node, step) in (0..58).flat_map(|node| [(node, 1), (node, 2)]) {
        for (tail, head) in [(node, node + step), (node + step, node)] {
            ladder.add_arc(tail, head, FlowArc::cost((node * 7 % 5 + step) as i64).capacity(3)).unwrap();
        }
    }
    ladder.set_supply(1, 5).and_then(|()| ladder.set_supply(57, -5)).unwrap();
    let probe = bidflow_testkit::Probe::default();
    probe.run(|| AUCTIONS.map(|name| check(&plain(name), &ladder).unwrap()));
    probe.assert_saw(&["early augmentation", "deficits rest"]);
}

/// Two units go from node 1 to node 3: one through node 2 for a cost of 2, and one directly for 5.
fn steps_of(solver: Solver) -> Vec<String> {
    use Action::*;
    let (mut network, recorder) = (Network::<i64>::with_supplies(&[2, 0, -2]).unwrap(), Recorder::default());
    for (tail, head, cost) in [(0, 1, 1), (1, 2, 1), (0, 2, 5)] {
        network.add_arc(tail, head, FlowArc::cost(cost).capacity(1)).unwrap();
    }
    assert_eq!(solver.epsilon(0.25).trace(recorder.observer()).solve(&network).unwrap().objective, 7);
    recorder.take_text(&[StartPrice, Push, PriceRise, PriceFall, Extension])
}

#[test]
fn epsilon_relaxation_ends_each_iteration_with_a_price_rise() {
    assert_eq!(
        steps_of(plain("e-relaxation")),
        [
            "price-rise 1 1.25",
            "push 1 2 1",
            "price-rise 1 5.25",
            "push 1 3 1",
            "price-rise 2 1.25",
            "push 2 3 1",
            "price-rise 2 4.5"
        ]
    );
    let started = steps_of(plain("e-relaxation").start_prices(vec![0.5, 0.0, 0.0]));
    assert_eq!(started[..2], ["start-price 1 0.5", "price-rise 1 1.25"]);
}

#[test]
fn assp_moves_flow_only_along_whole_paths() {
    assert_eq!(
        steps_of(plain("assp").accelerations(false))[..8],
        [
            "price-rise 1 1.25",
            "extension 1 2",
            "price-rise 2 1.25",
            "price-rise 1 2.5",
            "extension 1 2",
            "extension 2 3",
            "push 1 2 1",
            "push 2 3 1"
        ]
    );
}

#[test]
fn both_sides_move_their_prices_in_one_parallel_round() {
    let (mut chain, recorder) = (Network::<i64>::with_supplies(&[1, 0, 0, -1]).unwrap(), Recorder::default());
    (0..3).for_each(|node| _ = chain.add_arc(node, node + 1, FlowArc::cost(1).capacity(1)).unwrap());
    plain("e-relaxation-two-sided-parallel").epsilon(0.2).trace(recorder.observer()).solve(&chain).unwrap();
    let steps = recorder.take_text(&[Action::Push, Action::PriceRise, Action::PriceFall]);
    assert_eq!(steps[..4], ["price-rise 1 1.2", "price-fall 4 -1.2", "push 1 2 1", "push 3 4 1"]);
}

/// Bertsekas and Castañon, *A Generic Auction Algorithm for the Minimum Cost Network Flow Problem*. The text gives the rises and
/// the deficit, and the rest of the network is the least that fits them.
#[test]
fn figure_1_price_rises_without_pushes_never_end() {
    let (mut network, recorder) = (Network::<i64>::with_supplies(&[0, 0, 1, -1]).unwrap(), Recorder::default());
    for (tail, head) in [(0, 1), (1, 0), (2, 3)] {
        network.add_arc(tail, head, FlowArc::cost(0).capacity(1)).unwrap();
    }
    let mut auction = generic::Auction::new(&network).unwrap().trace(recorder.observer());
    (0..50).for_each(|turn| _ = auction.raise(&[turn % 2]).unwrap());
    let rises: Vec<f64> = recorder.take_only(&[Action::PriceRise]).iter().map(|rise| rise.change.unwrap()).collect();
    assert_eq!((rises[0], &rises[1..], auction.surplus(2)), (0.2, &[0.4; 49][..], 1));
}

#[test]
fn options_that_a_method_does_not_read_are_warned_of() {
    let mut network = Network::<i64>::with_supplies(&[1, -1]).unwrap();
    network.add_arc(0, 1, FlowArc::cost(9)).unwrap();
    let readers = [
        ("order", "sweep", "network-auction"),
        ("surplus-scaling", "yes", "e-relaxation"),
        ("neighbour-rise", "together", "network-auction"),
        ("accelerations", "no", "assp"),
        ("epsilon", "1", "assp"),
    ];
    for (option, value, reader) in readers {
        let warnings =
            |name| plain(name).plain(false).option(option, value).unwrap().solve(&network).unwrap().stats.warnings;
        assert!(warnings(reader).is_empty());
        assert_eq!(warnings("relaxation"), [format!("the option {option} has no effect on relaxation")]);
    }
    assert!(
        plain("assp").plain(false).epsilon(0.5).solve(&network).unwrap().stats.warnings[0].starts_with("ε was 0.33")
    );
}

#[test]
fn phases_are_those_of_the_papers() {
    let mut network = Network::<i64>::with_supplies(&[2, 0, -2]).unwrap();
    for (tail, head, cost) in [(0, 1, 8), (1, 2, 8), (0, 2, 64)] {
        network.add_arc(tail, head, FlowArc::cost(cost).capacity(1)).unwrap();
    }
    let epsilons = |solver: Solver| {
        let (send, seen) = std::sync::mpsc::channel();
        solver
            .observer(move |progress| {
                if progress.phase_ended {
                    send.send(progress.epsilon).unwrap()
                }
            })
            .solve(&network)
            .unwrap();
        seen.iter().collect::<Vec<_>>()
    };
    assert_eq!(epsilons(plain("assp").scaling(Scaling::Fixed(4.0))), [16.0, 4.0, 1.0, 0.25]);
    assert_eq!(epsilons(plain("assp").epsilon(0.0)), [0.25]);
    assert_eq!(epsilons(plain("relax-auction"))[0], 8.0);
}

#[test]
fn options_and_names_are_checked() {
    let mut network = Network::<i64>::with_supplies(&[1, -1]).unwrap();
    network.add_arc(0, 1, FlowArc::cost(1)).unwrap();
    let named = |name: &str| Solver::new().algorithm(name.parse().unwrap()).solve(&network);
    assert!(named(&solve(&network).unwrap().stats.algorithm).is_ok());
    let route = named("max-flow").unwrap().stats.route;
    assert_eq!((&*route[0].strategy, route[0].outcome), ("max-flow", bidflow_mincost::Outcome::Declined));
    assert!(matches!(Solver::new().plain(true).solve(&network), Err(Error::Input(_))));
    assert!(Solver::new().option("order", "random").is_err() && Solver::new().option("colour", "red").is_err());
}
