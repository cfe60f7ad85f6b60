//! The promise that programs written against the last release keep working.

mod interface;

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use self::interface::Promises;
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
    let target = root.join("target/compat");
    let released = tempfile::tempdir()?;
    check_out_release(&root, released.path())?;
    let (promised, kept) = (promises(released.path(), &target)?, promises(&root, &target)?);
    let broken: Vec<_> = promised.difference(&kept).collect();
    broken.iter().for_each(|promise| println!("gone or changed: {promise}"));
    ensure!(broken.is_empty(), "{} of the {} promises of {RELEASED} are broken", broken.len(), promised.len());
    println!("All {} promises of {RELEASED} hold.", promised.len());

    // It knows further rules, such as those for features, but takes a quarter of an hour to build.
    if cargo(&root).args(["semver-checks", "--version"]).output().is_ok_and(|found| found.status.success()) {
        let mut command = cargo(&root);
        command.args(["semver-checks", "--baseline-rev", RELEASED, "--release-type", "minor", "--all-features"]);
        succeed(command.args(packages()))?;
    }
    Ok(())
}

fn check_out_release(root: &Path, folder: &Path) -> Result<()> {
    let archive = folder.join("released.tar");
    succeed(Command::new("git").current_dir(root).args(["archive", RELEASED, "--output"]).arg(&archive))?;
    succeed(Command::new("tar").current_dir(folder).arg("-xf").arg(&archive))
}

/// What the libraries of a workspace offer.
fn promises(workspace: &Path, target: &Path) -> Result<Promises> {
    // Cargo would take the other workspace's files there for current.
    let docs = target.join("doc");
    if docs.exists() {
        std::fs::remove_dir_all(&docs)?;
    }
    let mut command = cargo(workspace);
    command.args(["doc", "--quiet", "--no-deps", "--lib", "--all-features"]).args(packages());
    // rustdoc's JSON is not stable, which does no harm while one compiler writes both sides.
    command.env("RUSTC_BOOTSTRAP", "1").env("RUSTDOCFLAGS", "-Z unstable-options --output-format json");
    succeed(command.env("CARGO_TARGET_DIR", target))?;
    let mut all = Promises::new();
    for library in LIBRARIES {
        let file = docs.join(library.replace('-', "_")).with_extension("json");
        let text = std::fs::read_to_string(&file).with_context(|| format!("cannot read {}", file.display()))?;
        all.extend(interface::promises(&serde_json::from_str(&text)?));
    }
    Ok(all)
}

fn packages() -> impl Iterator<Item = &'static str> {
    LIBRARIES.into_iter().flat_map(|name| ["--package", name])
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
