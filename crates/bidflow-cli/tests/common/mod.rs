//! Runs the command in a folder with small problems of every kind.

use std::process::{Command, Output};

use serde_json::Value;

const FILES: [(&str, &str); 19] = [
    ("wide.csv", "1,1,1,1\n5,2,4,9\n"),
    ("sites.csv", ",Mill,Quay\nPainting,7,1\nWiring,10,20\nRoofing,8,8\n"),
    ("shuttle.gr", "p sp 2 2\na 1 2 4\na 2 1 1\n"),
    ("turns.csv", ",Roofing,Wiring,Painting\nCy,9,9,9\nAda,9,9,9\nBo,9,1,9\n"),
    ("waits.csv", "1,5\n5,7\n"),
    ("jobs.csv", ",Wiring,Roofing,Painting\nAda,4,1,3\nBo,2,0,5\nCy,3,2,2\n"),
    ("short.csv", ",Wiring,Roofing,Painting\nAda,4,1,\nBo,2,0,\nCy,3,2,\n"),
    ("hours.csv", "worker,hours\nCy,1\nAda,2\nBo,3\n"),
    ("needs.csv", "2\n2\n2\n"),
    ("cabs.csv", "name,x,y\nOne,0,0\nTwo,10,0\n"),
    ("riders.csv", "name,x,y\nEast,13,4\nWest,0,1\n"),
    ("roads.csv", "from,to,cost,capacity\nA,B,1,3\nA,C,4,9\nB,D,1,9\nC,D,4,4\nB,C,1,1\n"),
    ("stock.csv", "node,supply\nA,5\nD,-5\n"),
    ("blocked.min", "p min 2 1\nn 1 5\nn 2 -5\na 1 2 0 4 1\n"),
    ("spin.min", "p min 2 2\na 1 2 0 -1 -3\na 2 1 0 inf 1\n"),
    ("huge.min", "p min 2 1\nn 1 9000000000000000000\nn 2 -9000000000000000000\na 1 2 0 -1 9000000000000000001\n"),
    ("curved.min", "p min 2 1\nn 1 2\nn 2 -2\na 1 2 0 9 1 3\n"),
    ("loop.gr", "p sp 3 3\na 1 2 1\na 2 3 -2\na 3 2 1\n"),
    ("open.max", "p max 2 1\nn 1 s\nn 2 t\na 1 2 inf\n"),
];

pub(crate) struct Folder(tempfile::TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        FILES.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub(crate) fn path(&self) -> &std::path::Path {
        self.0.path()
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path().join(name), content).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }

    pub(crate) fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_bidflow"));
        command.current_dir(self.path()).args(line.split_whitespace());
        command
    }

    /// Checks the exit code, and returns all that was printed.
    pub(crate) fn run(&self, line: &str, code: i32) -> String {
        let Output { status, stdout, stderr } = self.command(line).output().unwrap();
        let text = String::from_utf8([stdout, stderr].concat()).unwrap();
        assert_eq!(status.code(), Some(code), "{line}\n{text}");
        text
    }

    pub(crate) fn json(&self, line: &str, code: i32) -> Value {
        serde_json::from_str(&self.run(&format!("{line} --json"), code)).unwrap()
    }
}

#[allow(dead_code)]
impl Folder {
    /// The objective, the status if there is none, or `!` and the refusal.
    pub(crate) fn outcome(&self, arguments: &str) -> String {
        let output = self.command(&format!("solve {arguments} --json")).output().unwrap();
        let report: Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
        match output.status.code() {
            Some(0) => report["objective"].to_string(),
            Some(1) => report["status"].as_str().unwrap().into(),
            Some(2) => format!("!{}", String::from_utf8_lossy(&output.stderr)),
            _ => panic!("{arguments}: {output:?}"),
        }
    }

    /// Each case is a sheet, flags, and the objective or, after `!`, a part of the refusal.
    pub(crate) fn check(&self, cases: &[(&str, &str, &str)]) {
        let mut faults = Vec::new();
        for &(sheet, flags, expected) in cases {
            self.write("sheet", sheet);
            let found = self.outcome(&format!("sheet {flags}"));
            if !expected
                .strip_prefix('!')
                .map_or(found == expected, |part| found.starts_with('!') && found.contains(part))
            {
                faults.push(format!("{sheet:?} {flags}: expected {expected}, found {found}"));
            }
        }
        assert!(faults.is_empty(), "{}", faults.join("\n"));
    }
}
