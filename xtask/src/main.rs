//! `cargo xtask`: generates instances, and measures bidflow against its peers and the papers' claims.

mod bench;
mod claims;
mod compat;
mod dependants;
mod files;
#[cfg(test)]
mod imports;
#[cfg(test)]
mod layers;
mod ours;
mod project;
mod setup;
mod strategies;
mod threads;

use std::path::PathBuf;

use anyhow::Context;
use bidflow_gen::{Drawn, Family};
use clap::Parser;

/// Generates instances and runs the benchmarks.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Command {
    /// Write an instance of a family to files, or list the families
    Gen {
        /// The family; leave it out for the list
        family: Option<String>,
        /// The same seed gives the same instance everywhere
        #[arg(long, default_value_t = 1)]
        seed: u64,
        /// The number of arcs or entries, relative to the family's standard size
        #[arg(long, default_value_t = 1.0)]
        scale: f64,
        /// Put the arcs in random order
        #[arg(long)]
        shuffle: bool,
        /// The folder to write to
        #[arg(long, short, value_name = "FOLDER", default_value = ".")]
        output: PathBuf,
    },
    /// Time bidflow and its peers side by side, and verify every answer
    Bench(bench::Options),
    /// Leave out each strategy of auto in turn, and show what it gains and costs
    Ablate(strategies::Options),
    /// Show how long a unit of counted work takes in each strategy
    Work(strategies::Options),
    /// Show what all cores gain, and the share of the work that stays on one thread
    Threads(strategies::Options),
    /// Measure the papers' claims
    Claims(claims::Options),
    /// Check that programs written against the last release still work
    Compat,
    /// Build and run the solver crates' examples in new crates outside the checkout, and as WebAssembly
    Dependants,
    /// Install the peers that are not Rust crates into target/peers
    Setup,
    /// Run one Rust peer, in a process that can be stopped
    #[command(hide = true)]
    Peer { name: String, file: PathBuf },
}

fn main() -> anyhow::Result<()> {
    match Command::parse() {
        Command::Gen { family: None, .. } => {
            Family::ALL.iter().for_each(|family| println!("{:22}{:12}{}", family.name(), family.set(), family.about()));
            Drawn::all()
                .for_each(|drawn| println!("{:22}{:12}the seed draws its recipe", drawn.name(), project::DRAWN));
        }
        Command::Gen { family: Some(name), seed, scale, shuffle, output } => {
            let instance = project::generate(&name, seed, scale, shuffle)?;
            std::fs::create_dir_all(&output).with_context(|| format!("cannot create {}", output.display()))?;
            files::write(&instance, &output, &name)?.iter().for_each(|path| println!("{}", path.display()));
        }
        Command::Bench(options) => bench::run(&options)?,
        Command::Ablate(options) => strategies::ablate(&options)?,
        Command::Work(options) => strategies::work(&options)?,
        Command::Threads(options) => threads::run(&options)?,
        Command::Claims(options) => claims::run(&options)?,
        Command::Compat => compat::run()?,
        Command::Dependants => dependants::run()?,
        Command::Setup => setup::run()?,
        Command::Peer { name, file } => bench::crates::serve(&name, &files::read(&file)?)?,
    }
    Ok(())
}
