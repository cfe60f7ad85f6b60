//! Drawn networks of both number types.

use bidflow_mincost::*;
use bidflow_testkit::{Drawn, Sign, Spread, Strategy, agree, arcs, collection, for_all, labelled, numbers, spreads};

use super::solvers;

/// Networks that a flow of a third of each capacity, or none or all of it, makes feasible.
fn drawn_networks<T: Drawn>() -> impl Strategy<Value = (Network<T>, bool)> {
    let amounts = spreads().prop_filter("extreme", |spread| *spread != Spread::Extreme);
    (arcs(14, 90), amounts, spreads()).prop_flat_map(|(arcs, amounts, costs)| {
        let count = arcs.ends.len();
        let numbers = (numbers::<T>(count, amounts, Sign::Positive), numbers::<T>(count, costs, Sign::Any));
        (numbers, collection::vec(0..12u8, count)).prop_map(move |((capacities, unit_costs), kinds)| {
            let mut network = Network::new(arcs.nodes).unwrap();
            for (arc, &(tail, head)) in arcs.ends.iter().enumerate() {
                let (capacity, cost) = (capacities[arc], unit_costs[arc]);
                let (flow, data) = match kinds[arc] {
                    0..6 => (T::zero(), FlowArc::cost(cost).capacity(capacity)),
                    6..9 => (capacity / T::of(3), FlowArc::cost(cost).capacity(capacity)),
                    9 => (capacity, FlowArc::cost(cost).at_least(capacity / T::of(2)).capacity(capacity)),
                    10 => (T::zero(), FlowArc::cost(cost).at_least(-capacity).capacity(capacity)),
                    _ => (capacity, FlowArc::cost(cost.abs())),
                };
                network.add_arc(tail, head, data).unwrap();
                if tail != head {
                    network.set_supply(tail, network.supply(tail) + flow).unwrap();
                    network.set_supply(head, network.supply(head) - flow).unwrap();
                }
            }
            (network, costs == Spread::Extreme)
        })
    })
}

/// Each node is balanced up to the rounding of what passes through it.
fn assert_conserved<T: Drawn>(network: &Network<T>, flows: &[T]) {
    let mut left: Vec<f64> = (0..network.graph().node_count()).map(|node| network.supply(node).real()).collect();
    let mut through: Vec<f64> = left.iter().map(|supply| supply.abs()).collect();
    for (arc, flow) in flows.iter().map(|flow| flow.real()).enumerate() {
        let (tail, head) = network.graph().ends(arc);
        for (node, change) in [(tail, -flow), (head, flow)] {
            (left[node], through[node]) = (left[node] + change, through[node] + flow.abs());
        }
    }
    assert!(left.iter().zip(&through).all(|(left, through)| left.abs() <= 1e-9 * through), "{left:?} of {through:?}");
}

fn drawn_networks_are_proved_and_agree<T: Drawn>() {
    let handed_over = std::cell::Cell::new(false);
    let probe = for_all(200, drawn_networks::<T>(), |(network, may_overflow)| {
        let greatest = network.costs().iter().map(|cost| cost.real().abs()).fold(0.0, f64::max);
        let (mut expected, mut expected_size) = (None, None);
        for (index, solver) in solvers().into_iter().enumerate() {
            let found = match solver.solve(network) {
                Err(Error::Overflow) if *may_overflow => continue,
                // The sums that make the supplies are rounded, and a light node's may have lost its amount.
                Err(Error::Infeasible(cut)) if !T::INTEGER => return cut.verify(network).unwrap(),
                solved => labelled(&solver, || solved.unwrap()),
            };
            found.verify(network).unwrap();
            assert_conserved(network, &found.flows);
            let size = greatest * found.flows.iter().map(|flow| flow.real().abs()).sum::<f64>();
            // Either optimum may circulate flow at no gain, whose rounding is then in its total.
            let size = size.max(*expected_size.get_or_insert(size));
            assert!(agree::<T>(found.objective, *expected.get_or_insert(found.objective), size), "{solver:?}");
            match Algorithm::ALL.get(index) {
                Some(Algorithm::Auto) => handed_over.set(handed_over.get() || found.stats.finish.is_some()),
                named => assert!(named.is_none_or(|named| found.stats.algorithm == named.name())),
            }
        }
    });
    probe.assert_saw(&[
        "threaded relaxation",
        "simplex gave way",
        "watched arcs",
        "closely watched arcs",
        "renumbering",
    ]);
    assert!(handed_over.get() && probe.saw("remainders") != T::INTEGER);
}

#[test]
fn drawn_integer_networks_are_proved_and_agree() {
    drawn_networks_are_proved_and_agree::<i64>();
}

#[test]
fn drawn_real_networks_are_proved_and_agree() {
    drawn_networks_are_proved_and_agree::<f64>();
}
