//! Tables 1 to 3 of Bertsekas, Pallottino and Scutellà, *Polynomial Auction Algorithms for Shortest Paths*, as speed-ups over
//! Dijkstra's method with a heap. The paper's follow in brackets. As there, the clock leaves out building the lists of arcs.

use std::time::Instant;

use anyhow::ensure;
use bidflow::WeightedGraph;
use bidflow::path::{Algorithm, Code, Solver};
use bidflow_gen::{Random, papers};

use super::measure::{INSTANCES, Options, geometric_mean, header};

/// The nodes, and the times of S-HEAP, ASP-R, ASP-R2, ASP-R2-Last and ASP-R-PScan.
const TABLE_1: [(usize, [f64; 5]); 4] = [
    (100, [14.5, 13.8, 13.0, 13.3, 13.6]),
    (200, [53.5, 48.7, 47.3, 47.8, 48.6]),
    (300, [117.3, 102.9, 101.5, 102.8, 102.8]),
    (400, [205.1, 176.8, 176.2, 177.7, 176.9]),
];

/// The nodes and the arcs a node, in each row of the other two.
const SIZES: [(usize, usize); 8] =
    [(2000, 4), (2000, 10), (3000, 4), (3000, 10), (4000, 4), (4000, 10), (5000, 4), (5000, 10)];

/// The times of S-HEAP, ASPFR-NR, ASPFR-R and ASP-R2, each for one destination, ten and all.
type Row = [[f64; 3]; 4];

const TABLE_2: [Row; 8] = [
    [[0.317, 0.350, 0.367], [0.050, 0.067, 0.917], [0.055, 0.075, 0.925], [0.567, 0.667, 0.667]],
    [[0.450, 0.483, 0.500], [0.117, 0.150, 1.68], [0.133, 0.217, 1.30], [0.683, 0.750, 0.816]],
    [[0.050, 0.550, 0.550], [0.033, 0.083, 1.43], [0.033, 0.117, 1.43], [0.800, 0.983, 1.02]],
    [[0.583, 0.717, 0.767], [0.017, 0.183, 2.45], [0.033, 0.267, 2.03], [0.800, 1.08, 1.30]],
    [[0.617, 0.767, 0.767], [0.050, 0.100, 1.88], [0.050, 0.135, 1.95], [1.00, 1.40, 1.43]],
    [[0.200, 1.00, 1.05], [0.017, 0.183, 3.33], [0.033, 0.267, 2.82], [0.183, 1.55, 1.80]],
    [[0.700, 0.983, 0.983], [0.033, 0.133, 2.45], [0.033, 0.167, 2.45], [1.08, 1.83, 1.83]],
    [[0.283, 1.15, 1.35], [0.017, 0.200, 4.63], [0.017, 0.267, 3.57], [0.283, 1.68, 2.28]],
];

const TABLE_3: [Row; 8] = [
    [[0.267, 0.367, 0.367], [0.417, 0.683, 9.47], [0.133, 0.200, 0.983], [0.367, 0.617, 0.700]],
    [[0.500, 0.500, 0.533], [0.317, 0.983, 11.27], [0.167, 0.375, 1.53], [0.783, 0.783, 0.850]],
    [[0.517, 0.567, 0.567], [0.150, 0.400, 11.65], [0.083, 0.183, 1.57], [0.867, 1.02, 1.03]],
    [[0.633, 0.750, 0.783], [0.017, 0.767, 12.87], [0.017, 0.450, 2.20], [0.883, 1.13, 1.32]],
    [[0.667, 0.767, 0.785], [0.217, 1.17, 14.45], [0.117, 0.450, 2.13], [1.08, 1.45, 1.45]],
    [[0.250, 1.05, 1.08], [0.167, 1.18, 19.85], [0.099, 0.551, 3.05], [0.233, 1.65, 1.83]],
    [[0.767, 1.00, 1.00], [0.117, 0.717, 15.50], [0.117, 0.367, 2.63], [1.18, 1.90, 2.65]],
    [[0.367, 1.25, 1.38], [0.050, 1.53, 24.12], [0.050, 0.683, 3.85], [0.367, 1.87, 2.32]],
];

/// The two-way arcs of length 1 that Table 3 adds.
const SHORT_CYCLES: usize = 100;
const REPEATS: usize = 3;

pub(super) fn tables(options: &Options) -> anyhow::Result<()> {
    complete_graphs(options)?;
    sparse_graphs(options, "Table 2", 0, &TABLE_2)?;
    sparse_graphs(options, "Table 3", SHORT_CYCLES, &TABLE_3)
}

fn named(algorithm: Algorithm) -> Solver {
    Solver::new().algorithm(algorithm)
}

fn cell([ours, papers]: [f64; 2]) -> String {
    format!("{ours:.2}× ({papers:.2}×)")
}

fn complete_graphs(options: &Options) -> anyhow::Result<()> {
    let [basic, second, last] =
        [Code::AspR, Code::AspR2, Code::AspR2Last].map(|code| named(Algorithm::Reduction).code(code));
    let solvers = [basic, second, last, named(Algorithm::PathScanning)];
    header(&["Table 1: nodes", "ASP-R", "ASP-R2", "ASP-R2-Last", "ASP-R-PScan"]);
    for (nodes, [heap, codes @ ..]) in TABLE_1 {
        let mut random = Random::new(options.seed);
        let graphs =
            (0..INSTANCES).map(|_| papers::complete_graph(&mut random, nodes)).collect::<Result<Vec<_>, _>>()?;
        let cells =
            speed_ups(&solvers, &graphs, None)?.into_iter().zip(codes).map(|(ours, time)| cell([ours, heap / time]));
        println!("| {nodes} | {} |", cells.collect::<Vec<_>>().join(" | "));
    }
    Ok(())
}

/// A row for each size and number of destinations, and the geometric mean over the sizes.
fn sparse_graphs(options: &Options, title: &str, cycles: usize, table: &[Row; 8]) -> anyhow::Result<()> {
    let solvers = [
        named(Algorithm::ForwardReverse),
        named(Algorithm::ReductionForwardReverse),
        named(Algorithm::Reduction).code(Code::AspR2),
    ];
    header(&[&format!("{title}: destinations"), "Nodes × arcs a node", "ASPFR-NR", "ASPFR-R", "ASP-R2"]);
    for (column, label) in ["1", "10", "all"].into_iter().enumerate() {
        let mut rows: Vec<Vec<[f64; 2]>> = Vec::new();
        for ((nodes, degree), [heap, codes @ ..]) in SIZES.into_iter().zip(table) {
            let mut random = Random::new(options.seed);
            let graphs = (0..INSTANCES).map(|_| papers::with_short_cycles(&mut random, nodes, degree, cycles));
            let ten: Vec<usize> =
                (0..5).flat_map(|step| [nodes, nodes / 2].map(|last| last - 100 * step - 1)).collect();
            let destinations = [Some(&ten[..1]), Some(&ten[..]), None][column];
            let ours = speed_ups(&solvers, &graphs.collect::<Result<Vec<_>, _>>()?, destinations)?;
            let row: Vec<[f64; 2]> =
                ours.into_iter().zip(codes).map(|(ours, times)| [ours, heap[column] / times[column]]).collect();
            println!(
                "| {label} | {nodes} × {degree} | {} |",
                row.iter().copied().map(cell).collect::<Vec<_>>().join(" | ")
            );
            rows.push(row);
        }
        let mean =
            |code: usize| cell([0, 1].map(|whose| geometric_mean(rows.iter().map(|row| row[code][whose]).collect())));
        println!("| {label} | mean | {} |", (0..solvers.len()).map(mean).collect::<Vec<_>>().join(" | "));
    }
    Ok(())
}

/// The heap's total time on the graphs, over each solver's.
fn speed_ups(
    solvers: &[Solver],
    graphs: &[WeightedGraph<i64>],
    destinations: Option<&[usize]>,
) -> anyhow::Result<Vec<f64>> {
    let total =
        |solver: &Solver| graphs.iter().map(|graph| seconds(solver, graph, destinations)).sum::<anyhow::Result<f64>>();
    let heap = total(&named(Algorithm::Dijkstra))?;
    solvers.iter().map(|solver| Ok(heap / total(solver)?)).collect()
}

/// The best time of a search from node 0 and zero prices, whose distances are checked.
fn seconds(solver: &Solver, graph: &WeightedGraph<i64>, destinations: Option<&[usize]>) -> anyhow::Result<f64> {
    let (mut best, mut tree) = (f64::INFINITY, Vec::new());
    for _ in 0..REPEATS {
        let mut searcher = solver.searcher(graph)?;
        // A query that takes no step builds the lists.
        searcher.path(0, 0)?;
        let start = Instant::now();
        tree = searcher.tree(0, destinations)?;
        best = best.min(start.elapsed().as_secs_f64());
    }
    let expected = bidflow::path::solve(&bidflow::path::Problem::new(graph, 0))?;
    let is_tight = |arc: usize| {
        let (tail, head) = graph.graph().ends(arc);
        expected.distance(tail).zip(graph.weight(arc)).map(|(before, length)| before + i128::from(length))
            == expected.distance(head)
    };
    ensure!(tree.into_iter().flatten().all(is_tight), "a path is not a shortest one");
    Ok(best)
}
