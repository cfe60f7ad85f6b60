//! Which peers solve what, and running one in a process of its own.
//!
//! A peer loads its file and prints `ready`. It then prints the seconds and the objective of each run.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use bidflow_gen::Instance;

use super::report::Outcome;
use crate::ours::Timing;
use crate::setup;

/// The peers for an instance, with those that are usually fastest first.
pub(super) fn for_instance(instance: &Instance) -> Vec<&'static str> {
    let peers: &[(&str, bool)] = match instance {
        Instance::IntegerMatrix(matrix) => &dense(matrix.rows() == matrix.cols(), true),
        Instance::RealMatrix(matrix) => &dense(matrix.rows() == matrix.cols(), false),
        Instance::Sparse(matrix) => &[("ortools-assignment", matrix.rows() == matrix.cols()), ("scipy-sparse", true)],
        Instance::IntegerTransport(_) => &[("pot", true), ("sparse-ot", true), ("ortools-transport", true)],
        Instance::RealTransport(_) => &[("pot", true), ("sparse-ot", true)],
        Instance::Network(_) => &[("lemon-scaling", true), ("lemon-simplex", true), ("ortools-flow", true)],
        Instance::Quadratic(..) => &[("piqp", true), ("clarabel", true)],
        Instance::Capacities(..) => {
            &[("ortools-cut", true), ("pymaxflow", true), ("lemon-preflow", true), ("crate-petgraph-dinic", true)]
        }
        Instance::Lengths(graph)
            if (0..graph.graph().arc_count()).any(|arc| graph.weight(arc).is_some_and(i64::is_negative)) =>
        {
            &[("lemon-bellman-ford", true)]
        }
        Instance::Lengths(_) => {
            &[("scipy-dijkstra", true), ("lemon-dijkstra", true), ("crate-petgraph-dijkstra", true)]
        }
        _ => &[],
    };
    peers.iter().filter(|peer| peer.1).map(|peer| peer.0).collect()
}

fn dense(square: bool, integer: bool) -> [(&'static str, bool); 9] {
    [
        ("ortools-assignment", square && integer),
        ("laprust", true),
        ("pot", square),
        ("sparse-ot", square),
        ("lap", true),
        ("scipy-dense", true),
        ("crate-lapjv", square),
        ("crate-lsap", true),
        ("crate-pathfinding", integer),
    ]
}

fn command(peer: &str) -> std::io::Result<Command> {
    Ok(match peer.split('-').next() {
        Some("crate") => {
            let mut command = Command::new(std::env::current_exe()?);
            command.arg("peer");
            command
        }
        Some("lemon") => Command::new(setup::lemon()),
        _ => {
            let mut command = Command::new(setup::python());
            command
                .arg(setup::source("packages.py"))
                .envs(["OMP", "OPENBLAS", "RAYON"].map(|pool| (format!("{pool}_NUM_THREADS"), "1")));
            command
        }
    })
}

/// The peer's best run, or `None` if none ended within the limit.
pub(super) fn time(peer: &str, file: &Path, limit: Duration) -> Result<Option<Timing>, Outcome> {
    let spawned = command(peer).and_then(|mut command| command.arg(peer).arg(file).stdout(Stdio::piped()).spawn());
    let mut child = spawned.map_err(|_| Outcome::Missing)?;
    let (sender, lines) = mpsc::channel();
    let output = child.stdout.take().map(BufReader::new);
    std::thread::spawn(move || {
        output.into_iter().flat_map(BufRead::lines).map_while(Result::ok).try_for_each(|line| sender.send(line))
    });
    let mut best: Result<Option<Timing>, Outcome> = match lines.recv().as_deref() {
        Ok("ready") => Ok(None),
        Ok("missing") => Err(Outcome::Missing),
        _ => Err(Outcome::Failed),
    };
    while let Ok(earlier) = best {
        match lines.recv_timeout(limit).map(|line| timing(&line)) {
            Ok(Some(run)) => best = Ok(earlier.filter(|earlier| earlier.seconds < run.seconds).or(Some(run))),
            Err(RecvTimeoutError::Timeout) => break,
            _ if earlier.is_some() => break,
            _ => best = Err(Outcome::Failed),
        }
    }
    // Killing fails only if the peer has ended already.
    let _ = child.kill();
    child.wait().map_err(|_| Outcome::Failed)?;
    best
}

fn timing(line: &str) -> Option<Timing> {
    let (seconds, objective) = line.split_once(' ')?;
    Some(Timing { seconds: seconds.parse().ok()?, objective: objective.parse().ok()? })
}
