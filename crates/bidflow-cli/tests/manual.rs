//! The commands that the README and the manual show.

#[allow(dead_code)]
mod common;

use std::fs;
use std::path::Path;

use common::Folder;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

fn pages(names: &[&str]) -> String {
    names.iter().map(|name| fs::read_to_string(Path::new(ROOT).join(name)).unwrap()).collect()
}

fn folder_with_examples() -> Folder {
    let folder = Folder::new();
    fs::create_dir(folder.path().join("examples")).unwrap();
    for entry in fs::read_dir(Path::new(ROOT).join("examples")).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), folder.path().join("examples").join(entry.file_name())).unwrap();
    }
    folder
}

#[test]
fn the_walk_through_and_the_readme_show_what_the_command_prints() {
    let (folder, page) = (folder_with_examples(), pages(&["docs/what-if.md", "README.md"]));
    assert!(page.contains(&folder.read("examples/jobs.csv")));
    let sessions: Vec<&str> = page.split("```console\n$ bidflow ").skip(1).collect();
    assert_eq!(sessions.len(), 4);
    for session in sessions {
        let mut lines = session.lines().take_while(|&line| line != "```");
        let output = String::from_utf8(folder.command(lines.next().unwrap()).output().unwrap().stdout).unwrap();
        let mut printed = output.lines();
        for shown in lines.filter(|&line| line != "…") {
            assert!(printed.any(|line| line == shown), "{shown}\nis not in\n{output}");
        }
    }
}

#[test]
fn each_command_on_the_examples_succeeds() {
    let (folder, page) = (folder_with_examples(), pages(&["README.md", "docs/command.md", "docs/papers.md"]));
    let commands: Vec<&str> = page
        .lines()
        .filter_map(|line| line.strip_prefix("    bidflow ").or(line.strip_prefix("cargo run --release -- ")))
        .filter(|line| line.contains("examples/"))
        .collect();
    assert_eq!(commands.len(), 10);
    for command in commands {
        folder.run(command.split_once(" #").map_or(command, |(command, _comment)| command), 0);
    }
}
