//! The auction for disjoint paths, without scaling, against ε-relaxation and the relaxation method on the graph with split nodes
//! (Bertsekas and Castañon, *A Generic Auction Algorithm for the Minimum Cost Network Flow Problem*, §6).

use bidflow::Total;
use bidflow::path::disjoint::{Algorithm, Problem, Solver};
use bidflow_gen::{Instance, Random, papers, split_nodes};

use super::measure::{Options, header, ratio, time_as_printed};
use crate::bench::report::duration;
use crate::ours::{Timing, best_of};

/// The text says that the nodes grow at a constant number of paths, and that many paths are harder. It gives no sizes.
const SIZES: [(usize, usize); 5] = [(1000, 4), (2000, 4), (4000, 4), (2000, 16), (2000, 64)];
const DEGREE: usize = 10;

pub(super) fn table(options: &Options) -> anyhow::Result<()> {
    header(&["Nodes", "Paths", "`auction`", "Against `e-relaxation`", "Against `relaxation`"]);
    for (nodes, count) in SIZES {
        let graph = papers::with_wide_ends(&mut Random::new(options.seed), nodes, DEGREE, count)?;
        let (problem, solver) =
            (Problem::new(&graph, 0, 1, count), Solver::new().algorithm(Algorithm::Auction).plain(true).epsilon(0.0));
        let (seconds, solution) = best_of(|| solver.solve(&problem));
        let solution = solution?;
        solution.verify(&problem)?;
        let auction = Some(Timing { seconds, objective: solution.objective.real() });
        let split = Instance::Network(split_nodes(&graph, [0, 1], count as i64)?);
        let against = |method| ratio([auction, time_as_printed(&split, method)?]);
        println!(
            "| {nodes} | {count} | {} | {} | {} |",
            duration(seconds),
            against("e-relaxation")?,
            against("relaxation")?
        );
    }
    Ok(())
}
