//! Every figure, against solving again, on seeded problems with many ties.

use std::time::Duration;

use bidflow_analysis::{Analyse, Error, Options, Remedy, Sensitivity};
use bidflow_assign::{self as assignment, Matrix, transport};
use bidflow_mincost::{self as mincost, Balance, FlowArc, Network};
use rand::prelude::*;
use rand::rngs::ChaCha8Rng;

const SEEDS: u64 = 300;
/// Beyond any range of these small problems that has an end.
const FAR: i128 = 500;

fn drawn_network(seed: u64) -> (Network<i64>, Balance) {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let (nodes, balance) = (
        rng.random_range(2..8),
        [Balance::Exact, Balance::Exact, Balance::MeetAllDemand, Balance::ShipAllSupply][seed as usize % 4],
    );
    let mut supplies: Vec<i64> = (0..nodes).map(|_| rng.random_range(-2..3)).collect();
    supplies[0] -= supplies.iter().sum::<i64>() - [0, 0, 2, -2][seed as usize % 4];
    let mut network = Network::with_supplies(&supplies).unwrap();
    for _ in 0..rng.random_range(nodes..4 * nodes) {
        let (lower, room) = (*[0, 0, 0, 0, 0, 1, -1].choose(&mut rng).unwrap(), rng.random_range(0..5));
        let data = FlowArc::cost(rng.random_range(0..4)).at_least(lower).capacity((room < 4).then_some(lower + room));
        network.add_arc(rng.random_range(0..nodes), rng.random_range(0..nodes), data).unwrap();
    }
    (network, balance)
}

fn optimum(network: &Network<i64>, balance: Balance, change: impl FnOnce(&mut Network<i64>)) -> Option<i128> {
    let mut changed = network.clone();
    change(&mut changed);
    mincost::solve(mincost::Problem::new(&changed).balance(balance)).ok().map(|solution| solution.objective)
}

fn add_supply(network: &mut Network<i64>, node: usize, more: i64) {
    network.set_supply(node, network.supply(node) + more).unwrap();
}

/// `gap` gives how far the plan is from the best once an arc has another cost.
fn check_ranges(report: &Sensitivity<i128>, gap: impl Fn(usize, i64) -> Option<i128>) {
    for arc in 0..report.arcs.len() {
        for (end, outward) in [(report.cost_low[arc], -1), (report.cost_high[arc], 1)] {
            assert_eq!(gap(arc, end.unwrap_or(outward * FAR) as i64), Some(0), "arc {arc} of {report:?}");
            assert!(end.is_none_or(|end| gap(arc, (end + outward) as i64) != Some(0)), "arc {arc} of {report:?}");
        }
    }
    assert_eq!(report.unique, !report.can_differ.contains(&true));
}

#[test]
fn the_figures_of_a_flow() {
    let mut unique = [0; 2];
    for (network, balance) in (0..SEEDS).map(drawn_network) {
        let problem = mincost::Problem::new(&network).balance(balance);
        let Ok(solution) = mincost::solve(problem) else { continue };
        let report = problem.sensitivity(&solution).unwrap();
        let change = |change: &dyn Fn(&mut Network<i64>)| {
            optimum(&network, balance, change).map(|total| total - solution.objective)
        };
        unique[usize::from(report.unique)] += 1;
        check_ranges(&report, |arc, cost| {
            change(&|network| network.set_cost(arc, cost).unwrap())
                .map(|best| best - i128::from((cost - network.costs()[arc]) * solution.flows[arc]))
        });
        for (arc, &flow) in solution.flows.iter().enumerate() {
            let data = network.arc(arc);
            let with = |data: FlowArc<i64>| {
                data.checked(0).ok().and_then(|data| change(&|network| network.set_arc(arc, data).unwrap()))
            };
            assert_eq!(with(data.capacity(data.upper.map(|upper| upper + 1))), Some(-report.capacity_value[arc]));
            assert_eq!(
                [data.at_least(flow + 1), data.capacity(flow - 1)].map(with).contains(&Some(0)),
                report.can_differ[arc]
            );
        }
        for from in 0..network.graph().node_count() {
            for to in 0..network.graph().node_count() {
                let again = change(&|network| {
                    [(from, 1), (to, -1)].into_iter().for_each(|(node, more)| add_supply(network, node, more))
                });
                assert_eq!(report.shift(from, to).unwrap(), again, "{from} to {to} of {network:?} {balance:?}");
            }
            let own = if network.supply(from) < 0 { -1 } else { 1 };
            for (more, stated) in [(own, report.one_more[from]), (-own, report.one_less[from])] {
                let changes = [(from, more)].into_iter().chain(report.balanced_by.map(|other| (other, -more)));
                assert_eq!(
                    stated,
                    change(&|network| changes.clone().for_each(|(node, more)| add_supply(network, node, more)))
                );
            }
        }
    }
    assert!(unique.iter().all(|&count| count > 20), "{unique:?}");
}

fn drawn_costs(rng: &mut ChaCha8Rng) -> (usize, usize, Vec<i64>) {
    let (rows, cols) = (rng.random_range(1..5), rng.random_range(1..5));
    (
        rows,
        cols,
        (0..rows * cols).map(|_| if rng.random_bool(0.2) { i64::MAX } else { rng.random_range(0..4) }).collect(),
    )
}

fn matrix(rows: usize, cols: usize, costs: &[i64], change: Option<((usize, usize), i64)>) -> Matrix<'static, i64> {
    let mut costs = costs.to_vec();
    change.into_iter().for_each(|((row, col), cost)| costs[row * cols + col] = cost);
    Matrix::new(rows, cols, costs).unwrap().forbid(i64::MAX)
}

#[test]
fn the_ranges_of_an_assignment() {
    fn posed<'a>(matrix: &'a Matrix<'a, i64>, seed: u64) -> assignment::Problem<'a, i64> {
        let problem = assignment::Problem::new(matrix).maximize(seed % 2 == 1);
        [problem, problem.partial(), problem.cost_limit(2)][seed as usize % 3]
    }
    for seed in 0..SEEDS {
        let (rows, cols, costs) = drawn_costs(&mut ChaCha8Rng::seed_from_u64(seed));
        let plain = matrix(rows, cols, &costs, None);
        let Ok(solution) = assignment::solve(posed(&plain, seed)) else { continue };
        let report = posed(&plain, seed).sensitivity(&solution).unwrap();
        check_ranges(&report, |arc, cost| {
            let changed = matrix(rows, cols, &costs, Some((report.ends[arc], cost)));
            let limit = if seed % 3 == 2 { 2 } else { 0 };
            let total = |plan: &assignment::Solution<i64>| {
                plan.pairs().map(|(row, col)| changed.get(row, col).unwrap() - limit).sum::<i64>()
            };
            Some((total(&assignment::solve(posed(&changed, seed)).ok()?) - total(&solution)).into())
        });
    }
}

#[test]
fn the_figures_of_a_transportation_problem() {
    use transport::Balance::*;
    for seed in 0..SEEDS {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let (rows, cols, costs) = drawn_costs(&mut rng);
        let [supply, mut demand] =
            [rows, cols].map(|count| (0..count).map(|_| rng.random_range(0..4)).collect::<Vec<i64>>());
        let balance = [Exact, ShipAllSupply, MeetAllDemand, Free, Total(2)][seed as usize % 5];
        demand[0] = if balance == Exact {
            (supply.iter().sum::<i64>() - demand[1..].iter().sum::<i64>()).max(0)
        } else {
            demand[0]
        };
        let plain = matrix(rows, cols, &costs, None);
        let solve = |matrix: &Matrix<'_, i64>, supply: &[i64], demand: &[i64], balance, most| {
            transport::solve(
                &transport::Problem::new(matrix, supply, demand)
                    .maximize(seed % 2 == 1)
                    .balance(balance)
                    .capacity(most),
            )
            .ok()
        };
        let Some(solution) = solve(&plain, &supply, &demand, balance, 2) else { continue };
        let problem =
            transport::Problem::new(&plain, &supply, &demand).maximize(seed % 2 == 1).balance(balance).capacity(2);
        let report = problem.sensitivity(&solution).unwrap();
        check_ranges(&report, |arc, cost| {
            let best =
                solve(&matrix(rows, cols, &costs, Some((report.ends[arc], cost))), &supply, &demand, balance, 2)?
                    .objective;
            Some(best - solution.objective - (i128::from(cost) - report.costs[arc]) * report.flows[arc])
        });
        for (row, col) in (0..rows * cols).map(|pair| (pair / cols, pair % cols)) {
            let (mut supply, mut demand) = (supply.clone(), demand.clone());
            (supply[row], demand[col]) = (supply[row] + 1, demand[col] + 1);
            let again = solve(&plain, &supply, &demand, if balance == Total(2) { Total(3) } else { balance }, 2);
            assert_eq!(
                report.shift(row, col).unwrap(),
                again.map(|again| again.objective - solution.objective),
                "{seed}"
            );
        }
    }
}

#[test]
fn floats_give_the_ranges_of_integers() {
    for (network, balance) in (0..SEEDS).map(drawn_network) {
        let tenth = |value: i64| value as f64 / 10.0;
        let mut real = Network::with_supplies(
            &(0..network.graph().node_count()).map(|node| tenth(network.supply(node))).collect::<Vec<_>>(),
        )
        .unwrap();
        network.for_each_arc(|arc, data| {
            let (tail, head) = network.graph().ends(arc);
            real.add_arc(
                tail,
                head,
                FlowArc::cost(tenth(data.cost)).at_least(data.lower.map(tenth)).capacity(data.upper.map(tenth)),
            )
            .unwrap();
        });
        let (whole, problem) =
            (mincost::Problem::new(&network).balance(balance), mincost::Problem::new(&real).balance(balance));
        assert_eq!(problem.causes().unwrap().is_empty(), whole.causes().unwrap().is_empty());
        let [exact, rounded] = [
            whole.repair(Remedy::Shortfall).map(|repair| repair.objective as f64),
            problem.repair(Remedy::Shortfall).map(|repair| (100.0 * repair.objective).round()),
        ];
        assert_eq!(exact.ok(), rounded.ok());
        let Ok(solution) = mincost::solve(whole) else { continue };
        let (exact, report) =
            (whole.sensitivity(&solution).unwrap(), problem.sensitivity(&mincost::solve(problem).unwrap()).unwrap());
        assert_eq!(report.can_differ, exact.can_differ);
        let scaled: Vec<_> =
            report.cost_high.iter().map(|high| high.map(|high| (10.0 * high).round() as i128)).collect();
        assert!(!exact.unique || scaled == exact.cost_high);
    }
}

#[test]
fn causes_hold_and_repairs_are_the_least() {
    /// More than any plan of these problems costs.
    const DEAR: i64 = 10_000;
    let mut repaired = 0;
    for (network, balance) in (0..SEEDS).map(drawn_network) {
        let problem = mincost::Problem::new(&network).balance(balance);
        let causes = problem.causes().unwrap();
        assert_eq!(causes.is_empty(), mincost::solve(problem).is_ok(), "{network:?} {balance:?}");
        for cause in causes {
            let mut cut = mincost::Cut::default();
            (cut.nodes, cut.oversupplied) = (cause.nodes, cause.oversupplied);
            cut.verify(problem).unwrap();
            assert!(cause.amount > cause.own + cause.carried);
        }
        let widened = optimum(&network, balance, |wide| {
            network.for_each_arc(|arc, data| {
                _ = wide.add_arc(
                    network.graph().ends(arc).0,
                    network.graph().ends(arc).1,
                    FlowArc::cost(DEAR + data.cost),
                )
            })
        });
        let repair = problem.repair(Remedy::Capacity).inspect(|repair| problem.verify_repair(repair).unwrap());
        assert_eq!(
            repair.ok().map(|repair| repair.objective + i128::from(DEAR) * repair.extra.iter().sum::<i128>()),
            widened
        );
        let repair = problem.repair(Remedy::Shortfall).inspect(|repair| problem.verify_repair(repair).unwrap()).ok();
        if balance == Balance::Exact {
            assert_eq!(repair.as_ref().map(|repair| repair.objective), optimum(&network, Balance::MaximumFlow, |_| {}));
        }
        if let Some(mut repair) = repair.filter(|repair| repair.shortfall.iter().any(|&short| short > 0)) {
            repaired += 1;
            repair.shortfall.fill(0);
            assert!(problem.verify_repair(&repair).is_err());
        }
    }
    assert!(repaired > 20);
}

#[test]
fn independent_causes_are_small_and_apart() {
    // A plant serves a hub. Two shops share a narrow lane from it, one has its own, and three have enough.
    let mut network = Network::with_supplies(&[60, 0, 0, -10, -10, -10, -10, -10, -10]).unwrap();
    for (tail, head, most) in
        [(0, 1, 99), (1, 2, 15), (2, 3, 99), (2, 4, 99), (1, 5, 7), (1, 6, 99), (1, 7, 99), (1, 8, 99)]
    {
        network.add_arc(tail, head, FlowArc::cost(1_i64).capacity(most)).unwrap();
    }
    let causes = mincost::Problem::new(&network).causes().unwrap();
    let found: Vec<_> =
        causes.iter().map(|cause| (&cause.nodes[..], cause.amount, cause.carried, cause.arcs[0].0)).collect();
    assert_eq!(found, [(&[5][..], 10, 7, 4), (&[2, 3, 4], 20, 15, 1)]);
}

#[test]
fn bad_input_gets_a_typed_error() {
    let (costs, other) = (matrix(2, 2, &[1, 2, 4, 3], None), matrix(2, 2, &[5, 2, 1, 3], None));
    let (problem, solution) = (assignment::Problem::new(&costs), assignment::solve(&costs).unwrap());
    assert!(matches!(assignment::Problem::new(&other).sensitivity(&solution), Err(Error::Mismatch(_))));
    assert!(matches!(problem.sensitivity_with(&solution, &Options::new().pairs(&[(0, 2)])), Err(Error::Input(_))));
    assert!(matches!(
        problem.sensitivity_with(&solution, &Options::new().time_limit(Duration::ZERO)),
        Err(Error::Stopped(_))
    ));
    assert!(matches!(problem.bottleneck().causes(), Err(Error::Unsupported(_))));
    assert!(matches!(transport::Problem::new(&costs, &[1], &[1, 0]).causes(), Err(Error::Input(_))));
    let report = problem.sensitivity_with(&solution, &Options::new().pairs(&[(1, 0)])).unwrap();
    assert!(report.cost_low == [Some(2)] && report.shift(2, 0).is_err());
}
