//! The commands that the README and the manual show.

#[allow(dead_code)]
mod common;

use std::fs;
use std::path::{Path, PathBuf};

use common::Folder;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

fn files_in(folder: &str) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(Path::new(ROOT).join(folder)).unwrap().map(|entry| entry.unwrap().path())
}

/// The README and every page.
fn manual() -> String {
    let pages = files_in("docs").filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.chain([Path::new(ROOT).join("README.md")]).map(|page| fs::read_to_string(page).unwrap()).collect()
}

/// The content of the fenced blocks of one language.
fn blocks(language: &str) -> Vec<String> {
    let (manual, fence) = (manual(), format!("```{language}\n"));
    manual.split(&fence).skip(1).map(|rest| rest.split_once("```").unwrap().0.to_owned()).collect()
}

fn folder_with_examples() -> Folder {
    let folder = Folder::new();
    fs::create_dir(folder.path().join("examples")).unwrap();
    for example in files_in("examples") {
        fs::copy(&example, folder.path().join("examples").join(example.file_name().unwrap())).unwrap();
    }
    folder
}

#[test]
fn each_input_that_is_shown_is_an_example() {
    let examples: Vec<Vec<u8>> = files_in("examples").map(|example| fs::read(example).unwrap()).collect();
    let inputs = blocks("text");
    assert_eq!(inputs.len(), 7);
    for input in inputs {
        assert!(examples.iter().any(|example| example == input.as_bytes()), "{input}");
    }
}

#[test]
fn each_session_shows_what_the_command_prints() {
    let (folder, sessions) = (folder_with_examples(), blocks("console"));
    assert_eq!(sessions.len(), 12);
    for call in sessions.iter().flat_map(|session| session.split("$ bidflow ").skip(1)) {
        let mut lines = call.lines();
        let output = String::from_utf8(folder.command(lines.next().unwrap()).output().unwrap().stdout).unwrap();
        let mut printed = output.lines();
        for shown in lines.filter(|&line| line != "…") {
            assert!(printed.any(|line| line == shown), "{shown}\nis not in\n{output}");
        }
    }
}

#[test]
fn each_command_on_the_examples_succeeds() {
    let (folder, page) = (folder_with_examples(), manual());
    let commands: Vec<&str> = page
        .lines()
        .filter_map(|line| line.strip_prefix("    bidflow ").or(line.strip_prefix("cargo run --release -- ")))
        .filter(|line| line.contains("examples/"))
        .collect();
    assert_eq!(commands.len(), 6);
    for command in commands {
        folder.run(command.split_once(" #").map_or(command, |(command, _comment)| command), 0);
    }
}
