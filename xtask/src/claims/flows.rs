//! The six codes of Bertsekas, *An Auction/Sequential Shortest Path Algorithm for the Minimum Cost Network Flow Problem*, §4, on its
//! four kinds of problem. The text has neither the sizes nor the times.

use bidflow::{InputError, Network};
use bidflow_gen::{Instance, Random, papers};

use super::measure::{LIMIT, Options, header, time_as_printed};
use crate::bench::report::Outcome;

/// AUCTION-(1-Sided), AUCTION-(2-Sided), RELAX-AUCTION, RELAX, E-RELAX and NETFLO.
const METHODS: [&str; 6] = ["assp", "assp-two-sided", "relax-auction", "relaxation", "e-relaxation", "network-simplex"];

type Generator = fn(&mut Random) -> Result<Network<i64>, InputError>;

const PROBLEMS: [(&str, Generator); 6] = [
    ("Sparse transshipment, 2000 nodes", |random| papers::transshipment(random, 2000, 4)),
    ("Sparse transshipment, 8000 nodes", |random| papers::transshipment(random, 8000, 4)),
    ("Dense transshipment, 2000 nodes", |random| papers::transshipment(random, 2000, 25)),
    ("Transportation, 2 × 2000 nodes", |random| papers::transportation(random, 2000, 10)),
    ("Grid, 50 × 50", |random| papers::wrapped_grid(random, 50, 50)),
    ("Grid, 10 × 1000", |random| papers::wrapped_grid(random, 10, 1000)),
];

pub(super) fn table(options: &Options) -> anyhow::Result<()> {
    header(&[&["Problem"][..], &METHODS].concat());
    for (name, generate) in PROBLEMS {
        let (instance, mut optimum) = (Instance::Network(generate(&mut Random::new(options.seed))?), None);
        let cell = |method| Ok(Outcome::judge(time_as_printed(&instance, method)?, LIMIT, &mut optimum).to_string());
        println!("| {name} | {} |", METHODS.into_iter().map(cell).collect::<anyhow::Result<Vec<_>>>()?.join(" | "));
    }
    Ok(())
}
