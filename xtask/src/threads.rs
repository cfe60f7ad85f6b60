//! `cargo xtask threads`: what all cores gain on each family, and what more of them could.

use std::time::Duration;

use anyhow::{Context, Result};

use crate::ours::{self, Settings};
use crate::strategies::{Options, solve_families};

/// The numbers of cores that the gain is projected to.
const PROJECTED_CORES: [usize; 2] = [8, 64];

fn on(threads: usize) -> Settings<'static> {
    Settings { threads, ..Settings::auto(Duration::MAX) }
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let cores = std::thread::available_parallelism()?;
    let [few, many] = PROJECTED_CORES;
    println!("| Family | Gain on {cores} cores | Serial share | Projected on {few} | Projected on {many} |");
    println!("|---|--:|--:|--:|--:|");
    solve_families(options, |solved| {
        let solve = |threads| ours::solve(&solved.instance, &on(threads), None)?.context("stopped without a limit");
        let ((timing, _), (_, stats)) = (solve(cores.get())?, solve(many)?);
        let serial = 1.0 - stats.shared_work as f64 / stats.work.max(1) as f64;
        let [on_few, on_many] = PROJECTED_CORES.map(|cores| (serial + (1.0 - serial) / cores as f64).recip());
        let gain = solved.seconds / timing.seconds;
        println!("| {} | {gain:.2} | {:.0}% | {on_few:.1} | {on_many:.1} |", solved.family, 100.0 * serial);
        Ok(())
    })?;
    println!(
        "\nThe projections are Amdahl's law on counted work. They are upper bounds: memory does not keep up with the cores."
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use bidflow_gen::Family;
    use bidflow_testkit::Probe;

    use super::*;

    #[test]
    fn auto_gives_the_same_answer_on_any_number_of_threads() {
        let probe = Probe::default();
        for family in Family::ALL {
            let instance = family.generate(5, 0.002).unwrap();
            let answer = |threads| {
                let mut text = String::new();
                let mut keep = |answer: &dyn std::fmt::Debug| text = format!("{answer:?}");
                let (_, mut stats) =
                    ours::solve_and_inspect(&instance, &on(threads), None, &mut keep).unwrap().unwrap();
                stats.shared_work = 0;
                (stats, text)
            };
            let [one, others @ ..] = probe.lowered(true).run(|| [1, 2, 3, 8].map(answer));
            for other in others {
                assert_eq!(one.0, other.0, "{}", family.name());
                assert!(one.1 == other.1, "{}", family.name());
            }
        }
        probe.assert_saw(&["split pass", "grouped on threads", "threaded scans", "methods side by side"]);
        probe.assert_saw(&["tasks apart", "windows"]);
    }
}
