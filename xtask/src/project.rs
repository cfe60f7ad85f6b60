//! Where the project is, and its instances.

use std::path::PathBuf;

use anyhow::Context;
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
