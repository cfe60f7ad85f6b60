//! Where the project is, its instances, and running its tools.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, bail, ensure};
use bidflow_gen::{Drawn, Family, Instance};

/// The set of the families whose recipes the seed draws.
pub(crate) const DRAWN: &str = "drawn";

/// The names of the families in these sets. With no set, those of all but the drawn one.
pub(crate) fn families(sets: &[String]) -> Vec<String> {
    let has = |name: &str| sets.iter().any(|set| set == name);
    let listed = Family::ALL.iter().filter(|family| sets.is_empty() || has(family.set()));
    listed.map(|family| family.name().into()).chain(Drawn::all().filter(|_| has(DRAWN)).map(Drawn::name)).collect()
}

/// An instance, and its recipe if that was drawn.
pub(crate) fn generate_with_recipe(
    name: &str,
    seed: u64,
    scale: f64,
    shuffle: bool,
) -> anyhow::Result<(Instance, String)> {
    let (instance, recipe) = match (Family::named(name), Drawn::named(name)) {
        (Some(family), _) => (family.generate(seed, scale)?, String::new()),
        (_, Some(drawn)) => drawn.generate(seed, scale)?,
        _ => bail!("no family is called {name}; `cargo xtask gen` lists them"),
    };
    Ok((if shuffle { instance.shuffled(seed)? } else { instance }, recipe))
}

pub(crate) fn generate(name: &str, seed: u64, scale: f64, shuffle: bool) -> anyhow::Result<Instance> {
    Ok(generate_with_recipe(name, seed, scale, shuffle)?.0)
}

pub(crate) fn project_root() -> PathBuf {
    let mut root = PathBuf::from(env!("CARGO_MANIFEST_DIR"));
    root.pop();
    root
}

pub(crate) fn succeed(command: &mut Command) -> anyhow::Result<()> {
    let status = command.status().with_context(|| format!("cannot run {}", command.get_program().display()))?;
    ensure!(status.success(), "{} failed", command.get_program().display());
    Ok(())
}
