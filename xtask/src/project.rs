//! Where the project is, its instances, and running its tools.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, ensure};
use bidflow_gen::Family;

pub(crate) fn generate(name: &str, seed: u64, scale: f64, shuffle: bool) -> anyhow::Result<bidflow_gen::Instance> {
    let family =
        Family::named(name).with_context(|| format!("no family is called {name}; `cargo xtask gen` lists them"))?;
    let instance = family.generate(seed, scale)?;
    Ok(if shuffle { instance.shuffled(seed)? } else { instance })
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
