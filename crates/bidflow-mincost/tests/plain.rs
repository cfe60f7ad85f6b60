//! The auctions as printed, with each of their options, against `Auto` and the certificate check.

use std::time::Duration;

use bidflow_mincost::*;
use bidflow_testkit::{Drawn, Sign, Spread, Strategy, agree, arcs, for_all, numbers, sample};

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
