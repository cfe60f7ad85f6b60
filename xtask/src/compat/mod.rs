//! The promise that programs written against the last release keep working.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::project::project_root;

/// The last release.
const RELEASED: &str = "c2d41d9";
/// Its libraries.
const LIBRARIES: [&str; 10] = [
    "bidflow",
    "bidflow-assign",
    "bidflow-convex",
    "bidflow-gen",
    "bidflow-graph",
    "bidflow-io",
    "bidflow-maxflow",
    "bidflow-mincost",
    "bidflow-path",
    "bidflow-price",
];

pub(crate) fn run() -> Result<()> {
    let root = project_root();
    let is_installed =
        cargo(&root).args(["semver-checks", "--version"]).output().is_ok_and(|found| found.status.success());
    if !is_installed {
        succeed(cargo(&root).args(["install", "--locked", "cargo-semver-checks"]))?;
    }
    let mut command = cargo(&root);
    command.args(["semver-checks", "--baseline-rev", RELEASED, "--release-type", "minor", "--all-features"]);
    succeed(command.args(LIBRARIES.iter().flat_map(|name| ["--package", name])))
}

fn cargo(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.current_dir(folder);
    command
}

fn succeed(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(status.success(), "{command:?} failed");
    Ok(())
}
