//! Dependencies between the crates point one way.

use std::collections::BTreeSet;
use std::process::Command;

/// Everything that a crate compiles with its default features.
fn dependencies(name: &str) -> BTreeSet<String> {
    let arguments = ["tree", "--offline", "--edges", "normal", "--prefix", "none", "--package", name];
    let output = Command::new(env!("CARGO")).args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout)
        .unwrap()
        .lines()
        .skip(1)
        .filter_map(|line| line.split(' ').next())
        .map(String::from)
        .collect()
}

#[test]
fn each_crate_builds_only_the_layers_below_it() {
    let layers = [
        ("graph", ""),
        ("gen", "graph"),
        ("io", "graph"),
        ("price", "graph"),
        ("internal", "graph price"),
        ("assign", "graph internal price"),
        ("path", "graph internal price"),
        ("maxflow", "graph internal price"),
        ("mincost", "graph internal maxflow price"),
        ("analysis", "assign graph internal maxflow mincost price"),
        ("convex", "graph internal maxflow mincost price"),
    ];
    for (name, below) in layers {
        let all = dependencies(&format!("bidflow-{name}"));
        let ours: Vec<&str> = all.iter().filter_map(|name| name.strip_prefix("bidflow-")).collect();
        assert_eq!(ours.join(" "), below, "under {name}");
        // The reader of workbooks brings serde along.
        let unwanted = ["bidflow", "clap", "petgraph", "rayon", "serde"]
            .into_iter()
            .filter(|&optional| (name, optional) != ("io", "serde"));
        assert_eq!(unwanted.filter(|&optional| all.contains(optional)).collect::<Vec<_>>(), [""; 0], "under {name}");
    }
}
