//! Minimum cost flow. All are feasible.

use crate::Random;
use crate::flows::Draft;
use crate::instance::Built;
use crate::shapes::{both_ways, hubs, lattice, roads, scaled, scattered, side, wave};

/// A capacity that no flow here reaches.
pub(super) const WIDE: i64 = 100_000_000;

pub(crate) fn unwrap(random: &mut Random, scale: f64) -> Built {
    let side = side(500, scale);
    let mut supplies = vec![0; side * side];
    for _ in 0..1 + side * side / 30 {
        let cell = random.below(side * side);
        supplies[cell] += 1;
        supplies[(cell + random.below(4) + side * random.below(4)) % (side * side)] -= 1;
    }
    Draft { supplies, arcs: lattice(side).map(|(tail, head)| (tail, head, WIDE, 1)).collect() }.linear()
}

/// Long feeders, of which a few are tied together.
pub(crate) fn feeders(random: &mut Random, scale: f64) -> Built {
    let nodes = scaled(200_000, scale);
    let mut lines: Vec<_> = (1..nodes)
        .map(|node| (node, if random.below(8) == 0 { random.below(node) } else { node - 1 }, random.integer(1..=100)))
        .collect();
    lines.extend((0..nodes / 50).map(|_| (random.below(nodes), random.below(nodes), random.integer(100..=500))));
    let arcs = both_ways(lines).into_iter().map(|(tail, head, cost)| (tail, head, WIDE, cost)).collect();
    Draft { supplies: scattered(random, nodes, nodes, 1), arcs }.linear()
}

/// The capacities are those of a hidden flow, and a little more.
pub(crate) fn costless(random: &mut Random, scale: f64) -> Built {
    let side = side(250, scale);
    let (mut supplies, mut arcs) = (vec![0; side * side], Vec::new());
    for (tail, head) in lattice(side) {
        let flow = random.integer(0..=20) * i64::from(tail < head);
        supplies[tail] += flow;
        supplies[head] -= flow;
        arcs.push((tail, head, flow + random.integer(0..=2), 0));
    }
    Draft { supplies, arcs }.linear()
}

pub(crate) fn reviewers(random: &mut Random, scale: f64) -> Built {
    let papers = scaled(8000, scale);
    let (reviewers, mut arcs) = (papers * 2 / 3, Vec::new());
    let sink = papers + reviewers;
    for paper in 0..papers {
        arcs.extend((0..40).map(|_| (paper, papers + random.popular(reviewers), 1, random.integer(1..=100))));
        arcs.push((paper, sink, 3, 500));
    }
    arcs.extend((papers..sink).map(|reviewer| (reviewer, sink, 6, 0)));
    Draft { supplies: [vec![3; papers], vec![0; reviewers], vec![-3 * papers as i64]].concat(), arcs }.linear()
}

/// A floor, copied for each moment. Those who are left at the end are dear.
pub(crate) fn evacuation(random: &mut Random, scale: f64) -> Built {
    const MOMENTS: usize = 100;
    let side = side(24, scale);
    let (rooms, doors) =
        (side * side, lattice(side).map(|(tail, head)| (tail, head, random.integer(2..=8))).collect::<Vec<_>>());
    let (outside, mut arcs) = (rooms * MOMENTS, Vec::new());
    for (moment, first) in (0..outside).step_by(rooms).enumerate() {
        arcs.extend((0..rooms).step_by(3 * side + 1).map(|exit| (first + exit, outside, 10, moment as i64)));
        if moment + 1 < MOMENTS {
            arcs.extend(doors.iter().map(|&(tail, head, width)| (first + tail, first + rooms + head, width, 0)));
            arcs.extend((first..first + rooms).map(|room| (room, room + rooms, WIDE, 0)));
        } else {
            arcs.extend((first..outside).map(|room| (room, outside, WIDE, 1000)));
        }
    }
    let mut supplies: Vec<i64> =
        (0..outside).map(|room| if room < rooms { random.integer(0..=20) } else { 0 }).collect();
    supplies.push(-supplies.iter().sum::<i64>());
    Draft { supplies, arcs }.linear()
}

/// Four tiers, each ten times as wide as the last, with a dear express service.
pub(crate) fn supply_chain(random: &mut Random, scale: f64) -> Built {
    let shops = scaled(60_000, scale);
    let widths = [1, shops / 1000 + 2, shops / 100 + 2, shops / 10 + 2, shops];
    let mut supplies = vec![0; widths[..4].iter().sum()];
    supplies.extend((0..shops).map(|_| -random.integer(1..=40)));
    supplies[0] = -supplies.iter().sum::<i64>();
    let (total, mut first, mut arcs) = (supplies[0], 0, Vec::new());
    for tiers in widths.windows(2) {
        let (next, usual) = (first + tiers[0], total / tiers[1] as i64);
        for node in 0..tiers[1] {
            for _ in 0..5 {
                let supplier = first + (node * tiers[0] / tiers[1] + random.below(12)) % tiers[0];
                arcs.push((supplier, next + node, random.integer(1..=1 + usual), random.integer(10..=200)));
            }
        }
        first = next;
    }
    arcs.extend((first..first + shops).map(|shop| (0, shop, WIDE, 2000)));
    Draft { supplies, arcs }.linear()
}

/// An object stays in the cache, along the line of requests, or pays to bypass it until it is asked for again.
pub(crate) fn caching(random: &mut Random, scale: f64) -> Built {
    let requests = scaled(30_000, scale);
    let sizes: Vec<i64> = (0..requests / 4).map(|_| random.spread(10) as i64).collect();
    let (mut last, mut supplies) = (vec![None; sizes.len()], vec![0; requests]);
    let mut arcs: Vec<_> = (1..requests).map(|request| (request - 1, request, 5 * requests as i64, 0)).collect();
    for request in 0..requests {
        let object = random.popular(sizes.len());
        if let Some(earlier) = last[object].replace(request) {
            supplies[earlier] += sizes[object];
            supplies[request] -= sizes[object];
            arcs.push((earlier, request, sizes[object], 1_000_000 / sizes[object]));
        }
    }
    Draft { supplies, arcs }.linear()
}

/// Bicycles drift to one side of the town. A street carries a few cheaply, and more at three times the cost.
pub(crate) fn bikes(random: &mut Random, scale: f64) -> Built {
    let side = side(200, scale);
    let mut supplies = vec![0; side * side];
    for _ in 0..side * side / 4 {
        supplies[random.popular(side * side)] += 1;
        supplies[random.below(side * side)] -= 1;
    }
    let streets = both_ways(roads(random, side)).into_iter();
    let arcs =
        streets.flat_map(|(tail, head, length)| [(tail, head, 10, length), (tail, head, WIDE, 3 * length)]).collect();
    Draft { supplies, arcs }.linear()
}

/// Shifts cover runs of hours. Differences of consecutive hours' needs are the supplies.
pub(crate) fn shifts(random: &mut Random, scale: f64) -> Built {
    let hours = scaled(20_000, scale);
    let needs: Vec<i64> =
        (0..hours).map(|hour| (60.0 + 40.0 * wave(hour as f64 / 24.0)) as i64 + random.integer(0..=15)).collect();
    let supplies = (0..=hours)
        .map(|hour| needs.get(hour).unwrap_or(&0) - hour.checked_sub(1).map_or(0, |last| needs[last]))
        .collect();
    let mut arcs = Vec::new();
    for hour in 0..hours {
        arcs.extend([(hour + 1, hour, WIDE, 0), (hour, hour + 1, WIDE, 100)]);
        arcs.extend([4, 6, 8, 10, 12].map(|length| {
            (hour, hours.min(hour + length), random.integer(1..=8), 30 + length as i64 * random.integer(18..=25))
        }));
    }
    Draft { supplies, arcs }.linear()
}

/// Each cell of a table is rounded up or down, and the sums are kept.
pub(crate) fn rounding(random: &mut Random, scale: f64) -> Built {
    let size = side(600, scale);
    let (mut supplies, mut arcs) = (vec![0; 2 * size], Vec::new());
    for (row, col) in (0..size * size).map(|at| (at / size, size + at % size)) {
        let fraction = random.integer(0..=999);
        let up = i64::from(random.integer(0..=999) < fraction);
        supplies[row] += up;
        supplies[col] -= up;
        arcs.push((row, col, 1, 1000 - 2 * fraction));
    }
    Draft { supplies, arcs }.linear()
}

/// Debts are settled over channels of limited size, or dearly through a bank.
pub(crate) fn payments(random: &mut Random, scale: f64) -> Built {
    let nodes = scaled(40_000, scale);
    let mut arcs: Vec<_> = both_ways(hubs(random, nodes, 3))
        .into_iter()
        .map(|(tail, head, fee)| (tail, head, random.spread(10) as i64, fee))
        .collect();
    arcs.extend((1..nodes).flat_map(|node| [(0, node, WIDE, 500), (node, 0, WIDE, 500)]));
    Draft { supplies: scattered(random, nodes, nodes, 50), arcs }.linear()
}

/// A task goes to a machine with its data, to its rack, to any rack, or waits (Isard and others, *Quincy*).
pub(crate) fn cluster(random: &mut Random, scale: f64) -> Built {
    const RACK: usize = 40;
    let (tasks, machines) = (scaled(60_000, scale), scaled(5000, scale));
    let (racks, first_rack) = (machines.div_ceil(RACK), tasks + machines);
    let (anywhere, sink) = (first_rack + racks, first_rack + racks + 1);
    let mut arcs: Vec<_> = (first_rack..anywhere).map(|rack| (anywhere, rack, WIDE, 0)).collect();
    arcs.extend((0..machines).flat_map(|at| [(first_rack + at / RACK, tasks + at, 10, 0), (tasks + at, sink, 10, 0)]));
    for task in 0..tasks {
        let data = random.integer(10..=300);
        for machine in [(); 3].map(|()| random.popular(machines)) {
            arcs.extend([
                (task, tasks + machine, 1, random.integer(0..=data)),
                (task, first_rack + machine / RACK, 1, data),
            ]);
        }
        arcs.extend([(task, anywhere, 1, 2 * data), (task, sink, 1, random.integer(200..=1000))]);
    }
    Draft { supplies: [vec![1; tasks], vec![0; sink - tasks], vec![-(tasks as i64)]].concat(), arcs }.linear()
}
