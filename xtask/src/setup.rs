//! Installs the peers that are not Rust crates.

use std::path::PathBuf;
use std::process::Command;

use anyhow::Context;

use crate::project::{project_root, succeed};

pub(crate) fn python() -> PathBuf {
    project_root().join("target/peers/venv").join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" })
}

pub(crate) fn lemon() -> PathBuf {
    project_root().join("target/peers/lemon").with_extension(std::env::consts::EXE_EXTENSION)
}

pub(crate) fn source(name: &str) -> PathBuf {
    project_root().join("xtask/peers").join(name)
}

/// Tries both parts, so that one missing tool does not cost the other's peers.
pub(crate) fn run() -> anyhow::Result<()> {
    let folder = project_root().join("target/peers");
    std::fs::create_dir_all(&folder)?;
    let packages = succeed(Command::new("python3").args(["-m", "venv"]).arg(folder.join("venv"))).and_then(|()| {
        succeed(Command::new(python()).args(["-m", "pip", "install", "-qr"]).arg(source("requirements.txt")))
    });
    let flags = ["-std=c++17", "-O3", "-march=native", "-DNDEBUG", "-w", "-o"];
    let program = succeed(Command::new("c++").args(flags).arg(lemon()).arg(source("lemon.cc")).arg("-llemon"));
    packages.context("The Python peers are missing; they need Python 3.11 or later with venv")?;
    program.context("LEMON is missing; it needs a C++ compiler and its headers (Debian: liblemon-dev)")?;
    println!("All peers are installed in {}", folder.display());
    Ok(())
}
