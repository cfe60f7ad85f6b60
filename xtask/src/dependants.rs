//! The examples as a user's own crate builds them. The workspace's features, profiles and lock file would hide what a dependant lacks.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::ensure;

use crate::project::{project_root, succeed};

/// Each solver crate's feature in the facade, and its module there.
const SOLVERS: [(&str, &str); 5] =
    [("assign", "assignment"), ("convex", "convex"), ("maxflow", "maxflow"), ("mincost", "mincost"), ("path", "path")];

const BROWSER: &str = "wasm32-unknown-unknown";

/// Runs a module's `main` with no imports, so with no threads and no clock. A panic throws.
const RUN_MODULE: &str = "WebAssembly.instantiate(require('fs').readFileSync(process.argv[1]))\
    .then(module => process.exit(module.instance.exports.main(0, 0)))";

const UNSIGNED: &str = "fn main() { let _ = bidflow::Matrix::from_rows(&[[1_u32]]); }";

pub(crate) fn run() -> anyhow::Result<()> {
    let (facade, runs_modules) = (Dependant::on("bidflow")?, can_run_modules());
    let mut all = Vec::new();
    for (feature, module) in SOLVERS {
        let (alone, mut names) = (Dependant::on(&format!("bidflow-{feature}"))?, Vec::new());
        for entry in fs::read_dir(project_root().join(format!("crates/bidflow-{feature}/examples")))? {
            let path = entry?.path();
            let (name, code) =
                (path.file_stem().unwrap_or_default().to_string_lossy().into_owned(), fs::read_to_string(&path)?);
            alone.add(&name, &code)?;
            facade.add(&name, &code.replace(&format!("bidflow_{feature}"), &format!("bidflow::{module}")))?;
            names.push(name);
        }
        names.iter().try_for_each(|name| alone.run(name))?;
        if runs_modules {
            names.iter().try_for_each(|name| alone.run_as_module(name))?;
        }
        all.extend(names);
    }
    all.iter().try_for_each(|name| facade.run(name))?;
    facade.add("unsigned", UNSIGNED)?;
    let refusal = facade.cargo("check", "unsigned").output()?;
    ensure!(
        String::from_utf8_lossy(&refusal.stderr).contains("Matrix::from_weights"),
        "the compiler does not say what to use for u32"
    );
    let as_modules =
        if runs_modules { "and".into() } else { format!("but NOT, for want of Node.js or the target {BROWSER},") };
    println!("{} examples ran through the facade, through their own crates, {as_modules} as WebAssembly.", all.len());
    Ok(())
}

fn can_run_modules() -> bool {
    let output = |program: &str, arguments: &[&str]| Command::new(program).args(arguments).output().ok();
    let libraries = output("rustc", &["--print", "target-libdir", "--target", BROWSER]);
    let has_target = libraries.is_some_and(|found| Path::new(String::from_utf8_lossy(&found.stdout).trim()).exists());
    has_target && output("node", &["--version"]).is_some()
}

struct Dependant(tempfile::TempDir);

impl Dependant {
    fn on(library: &str) -> anyhow::Result<Self> {
        let (folder, path) = (tempfile::tempdir()?, project_root().join("crates").join(library));
        let manifest = format!(
            r#"package = {{ name = "on-{library}", version = "0.0.0", edition = "2024" }}
            [dependencies]
            {library} = {{ path = {path:?}, features = ["petgraph", "serde"] }}
            serde = {{ version = "1", features = ["derive"] }}
            serde_json = "1"
            "#
        );
        fs::write(folder.path().join("Cargo.toml"), manifest)?;
        fs::create_dir_all(folder.path().join("src/bin"))?;
        Ok(Self(folder))
    }

    fn add(&self, name: &str, code: &str) -> std::io::Result<()> {
        fs::write(self.0.path().join(format!("src/bin/{name}.rs")), code)
    }

    fn cargo(&self, action: &str, name: &str) -> Command {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.current_dir(self.0.path()).env("CARGO_TARGET_DIR", project_root().join("target/dependants"));
        cargo.args([action, "--quiet", "--bin", name]);
        cargo
    }

    fn run(&self, name: &str) -> anyhow::Result<()> {
        succeed(&mut self.cargo("run", name))
    }

    fn run_as_module(&self, name: &str) -> anyhow::Result<()> {
        succeed(self.cargo("build", name).args(["--target", BROWSER]))?;
        let module = project_root().join(format!("target/dependants/{BROWSER}/debug/{name}.wasm"));
        succeed(Command::new("node").args(["-e", RUN_MODULE]).arg(module))
    }
}
