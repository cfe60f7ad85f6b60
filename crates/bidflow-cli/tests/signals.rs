//! A signal ends a write at once, and leaves the old file and no other.
#![cfg(unix)]

#[allow(dead_code)]
mod common;

use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, ExitStatus, Stdio};

use common::Folder;

const SOLVE: &str = "solve chain.gr --from 1 --output old.xlsx";

fn folder_with_a_long_answer() -> Folder {
    const NODES: usize = 100_000;
    let folder = Folder::new();
    let arcs: String = (1..NODES).map(|node| format!("a {node} {} 1\n", node + 1)).collect();
    folder.write("chain.gr", format!("p sp {NODES} {}\n{arcs}", NODES - 1));
    folder.write("old.xlsx", "as it was");
    folder
}

/// The sizes of the temporary files.
fn temporaries(folder: &Folder) -> Vec<u64> {
    let entries = std::fs::read_dir(folder.path()).unwrap().flatten();
    let temporary = entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(".bidflow-"));
    temporary.filter_map(|entry| Some(entry.metadata().ok()?.len())).collect()
}

fn signal_while_writing(folder: &Folder, mut child: Child, signal: &str) -> ExitStatus {
    while temporaries(folder).iter().all(|&size| size == 0) {
        assert!(child.try_wait().unwrap().is_none(), "the write was over before the signal");
        std::thread::yield_now();
    }
    Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap();
    child.wait().unwrap()
}

#[test]
fn a_stopped_write_leaves_the_old_file_alone() {
    let folder = folder_with_a_long_answer();
    for (signal, ending) in [("INT", (Some(3), None)), ("TERM", (None, Some(15)))] {
        let child = folder.command(SOLVE).stdout(Stdio::null()).spawn().unwrap();
        let status = signal_while_writing(&folder, child, signal);
        assert_eq!((status.code(), status.signal()), ending);
        assert_eq!((folder.read("old.xlsx"), temporaries(&folder)), ("as it was".into(), Vec::new()));
    }
}

#[test]
fn a_hang_up_that_is_ignored_stays_ignored() {
    let folder = folder_with_a_long_answer();
    let script = format!("trap '' HUP; exec \"$0\" {SOLVE}");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_bidflow")]).current_dir(folder.path()).stdout(Stdio::null());
    assert!(signal_while_writing(&folder, shell.spawn().unwrap(), "HUP").success());
}
