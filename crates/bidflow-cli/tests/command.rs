//! The command's contract.

mod common;

use std::io::Write;
use std::process::Stdio;

use common::Folder;

/// A problem, its status and its objective.
const CASES: [(&str, &str, Option<f64>); 33] = [
    ("wide.csv --multi", "optimal", Some(5.0)),
    ("wide.csv --multi --at-least 2 --at-most 2", "optimal", Some(8.0)),
    ("short.csv --multi", "infeasible", None),
    ("turns.csv --cover", "optimal", Some(19.0)),
    ("short.csv --cover", "infeasible", None),
    ("turns.csv --triples sites.csv", "optimal", Some(21.0)),
    ("short.csv --triples sites.csv --count 3", "infeasible", None),
    ("shuttle.gr --from 1 --to 2 --paths 3 --cycles", "optimal", Some(27.0)),
    ("jobs.csv", "optimal", Some(5.0)),
    ("jobs.csv --maximize", "optimal", Some(11.0)),
    ("jobs.csv --cost-limit 1.5", "optimal", Some(0.0)),
    ("waits.csv --bottleneck", "optimal", Some(10.0)),
    ("short.csv", "infeasible", None),
    ("short.csv --partial", "optimal", Some(3.0)),
    ("jobs.csv --supply hours.csv --demand needs.csv", "optimal", Some(10.0)),
    ("short.csv --supply hours.csv --demand needs.csv", "infeasible", None),
    ("cabs.csv --points riders.csv", "optimal", Some(6.0)),
    ("jobs.csv --supply hours.csv --demand needs.csv --capacity 1", "optimal", Some(14.0)),
    ("jobs.csv --supply hours.csv --demand needs.csv --capacity 0", "infeasible", None),
    ("jobs.csv --supply hours.csv --demand needs.csv --capacity turns.csv", "optimal", Some(11.0)),
    ("jobs.csv --supply hours.csv --demand needs.csv --balance free --least-demand needs.csv", "optimal", Some(10.0)),
    ("roads.csv --supply stock.csv", "optimal", Some(22.0)),
    ("roads.csv --from A --to D", "optimal", Some(7.0)),
    ("roads.csv --from A", "optimal", Some(5.0)),
    ("roads.csv --from A --to D --paths 9", "optimal", Some(16.0)),
    ("roads.csv --from A --to D --paths 2 --disjoint", "optimal", Some(10.0)),
    ("roads.csv --from A --to D --paths 3 --arc-disjoint", "infeasible", None),
    ("blocked.min", "infeasible", None),
    ("blocked.min --balance max-flow", "optimal", Some(4.0)),
    ("spin.min", "unbounded", None),
    ("curved.min", "optimal", Some(8.0)),
    ("loop.gr --from 1", "unbounded", None),
    ("open.max", "unbounded", None),
];

#[test]
fn every_answer_is_stored_drawn_and_verified() {
    let folder = Folder::new();
    for (problem, status, objective) in CASES {
        for file in ["answer.json", "answer.sol"] {
            let line = format!("solve {problem} --output {file} --plot answer.svg --plot-phases phases.svg");
            let report = folder.json(&line, i32::from(objective.is_none()));
            assert_eq!(
                (report["status"].as_str(), report["objective"].as_f64()),
                (Some(status), objective),
                "{problem}"
            );
            assert!(report["solve_seconds"].is_number() && report["algorithm"].is_string());
            assert!(folder.run(&format!("verify {problem} {file}"), 0).starts_with("verified"));
        }
        assert!(["answer.svg", "phases.svg"].iter().all(|file| folder.read(file).trim_end().ends_with("</svg>")));
    }
}

#[test]
fn a_changed_solution_or_problem_is_refuted_but_starts_a_solve() {
    let folder = Folder::new();
    for (problem, from, to) in [
        ("jobs.csv", "Ada,4,1", "Ada,4,9"),
        ("roads.csv --supply stock.csv", "A,C,4", "A,C,9"),
        ("roads.csv --from A --to D", "A,B,1,3", "A,B,1,2"),
    ] {
        folder.run(&format!("solve {problem} -o answer.json"), 0);
        folder.write("changed.json", folder.read("answer.json").replacen("\"objective\":", "\"objective\":1", 1));
        assert!(folder.run(&format!("verify {problem} changed.json"), 1).starts_with("refuted"));
        let file = problem.split(' ').next().unwrap();
        folder.write(file, folder.read(file).replace(from, to));
        assert!(folder.run(&format!("verify {problem} answer.json"), 1).starts_with("refuted"));
        let [cold, warm] =
            ["", "--warm-start answer.json"].map(|flag| folder.json(&format!("solve {problem} {flag}"), 0));
        assert_eq!(cold["objective"], warm["objective"]);
    }
}

#[test]
fn a_version_1_solution_opens_and_a_later_one_is_refused() {
    let folder = Folder::new();
    let stored = include_str!("data/jobs-version-1.json");
    folder.write("old.json", stored);
    assert_eq!(folder.json("verify jobs.csv old.json", 0)["objective"], 5);
    folder.write("new.json", stored.replace("\"version\":1", "\"version\":99"));
    assert!(folder.run("verify jobs.csv new.json", 2).contains("version 99"));
}

#[test]
fn integers_stay_exact_and_proofs_use_names() {
    let folder = Folder::new();
    assert!(folder.run("solve huge.min --json", 0).contains("\"objective\":81000000000000000009000000000000000000,"));
    let text = folder.run("solve short.csv", 1);
    assert!(text.contains("(Ada, Bo, Cy)") && text.contains("(Wiring, Roofing)"), "{text}");
}

#[test]
fn names_stay_text() {
    let folder = Folder::new();
    folder.write("odd.csv", ",\"<b>&\"\"\",@home\n=SUM(A1),1,5\n\u{1b}[2J,5,1\n");
    assert!(!folder.run("solve odd.csv -o out.csv --plot out.svg", 0).contains('\u{1b}'));
    assert!(folder.read("out.csv").contains("'=SUM(A1),\"<b>&\"\"\",1") && folder.read("out.csv").contains("'@home"));
    assert!(!folder.read("out.svg").contains("<b>") && !folder.read("out.svg").contains('\u{1b}'));
    folder.run("solve odd.csv -o out.json", 0);
    let stored: serde_json::Value = serde_json::from_str(&folder.read("out.json")).unwrap();
    assert_eq!(stored["result"][0]["column"], "<b>&\"");
}

#[test]
fn bad_input_says_where_and_loses_nothing() {
    let folder = Folder::new();
    folder.write("bad.csv", "1,2\n3,y\n");
    folder.write("kept.json", "earlier");
    let cases = [
        ("solve bad.csv -o kept.json", "bad.csv: line 2"),
        ("solve absent.csv", "absent.csv"),
        ("solve jobs.csv -o jobs.csv", "would replace an input"),
        ("solve jobs.csv -o nowhere/out.json", "cannot write"),
        ("solve jobs.csv --algorithm guess", "forward-reverse"),
        ("solve jobs.csv --from Ada", "the same names"),
        ("solve roads.csv --from A --to A", "both the source and the sink"),
        ("solve roads.csv --from Z", "'Z'"),
        ("solve roads.csv", "--supply"),
    ];
    for (line, cause) in cases {
        let text = folder.run(line, 2);
        assert!(text.contains(cause), "{line}: {text}");
    }
    assert_eq!(folder.read("kept.json"), "earlier");
}

#[test]
fn gzip_comes_through_a_pipe_and_a_closed_pipe_is_no_crash() {
    let folder = Folder::new();
    let mut child = folder
        .command("solve - -o -")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let mut input = flate2::write::GzEncoder::new(child.stdin.take().unwrap(), flate2::Compression::fast());
    input.write_all(folder.read("jobs.csv").as_bytes()).and_then(|()| input.finish()).map(drop).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

/// Without reduction, the auction circles this cycle about 10¹⁵ times.
const TRAP: &str = "p sp 4 4\na 1 2 1\na 2 3 1\na 3 1 1\na 3 4 1000000000000000\n";

#[test]
fn a_time_limit_stops_a_solve() {
    let folder = Folder::new();
    folder.write("trap.gr", TRAP);
    let report = folder.json("solve trap.gr --from 1 --to 4 --algorithm forward --time-limit 0.01", 3);
    assert!(report["status"] == "stopped" && report["objective"].is_null());
}

#[cfg(unix)]
#[test]
fn ctrl_c_stops_a_solve() {
    let folder = Folder::new();
    let mut child = folder
        .command("solve - --from 1 --to 4 --algorithm forward")
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    // More than a pipe holds: once it is written, the command is reading, so it has installed its handler.
    child.stdin.take().unwrap().write_all((TRAP.to_owned() + &"c\n".repeat(1 << 20)).as_bytes()).unwrap();
    assert!(
        std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success()
    );
    assert_eq!(child.wait().unwrap().code(), Some(3));
}

#[test]
fn help_lists_the_algorithms_and_completions_list_the_flags() {
    let folder = Folder::new();
    assert!(folder.run("solve --help", 0).contains("assp-two-sided"));
    assert!(folder.run("completions bash", 0).contains("--warm-start"));
}

#[test]
fn a_changed_gap_is_refuted() {
    let folder = Folder::new();
    folder.write("twice.min", "p min 2 2\nn 1 3\nn 2 -3\na 1 2 0 9 0 1\na 1 2 0 9 0 2\n");
    assert!(
        folder.json("solve twice.min --algorithm e-relaxation --gap 0.1 -o answer.json", 0)["gap"].as_f64().unwrap()
            > 0.0
    );
    folder.write("changed.json", folder.read("answer.json").replacen("\"gap\":", "\"gap\":0,\"was\":", 1));
    assert!(folder.run("verify twice.min changed.json", 1).contains("the gap is given as 0"));
}

#[test]
fn answers_are_checked_unless_declined_and_refutations_use_names() {
    let folder = Folder::new();
    assert!(folder.json("solve jobs.csv -o jobs.json", 0)["verify_seconds"].is_number());
    assert!(folder.json("solve jobs.csv --no-verify", 0)["verify_seconds"].is_null());
    folder.write("jobs.csv", folder.read("jobs.csv").replace("Cy,3", "Cy,-9"));
    assert!(folder.run("verify jobs.csv jobs.json", 1).contains("row Cy and column Wiring"));
    folder.run("solve roads.csv --supply stock.csv -o flow.json", 0);
    folder.write("roads.csv", folder.read("roads.csv").replace("A,B,1,3", "A,B,1,2"));
    assert!(folder.run("verify roads.csv flow.json --supply stock.csv", 1).contains("arc 1 (A → B) carries 3"));
}

#[test]
fn plain_mode_options_and_printed_names() {
    let folder = Folder::new();
    for problem in [
        "jobs.csv",
        "jobs.csv --bottleneck",
        "jobs.csv --supply hours.csv --demand needs.csv",
        "roads.csv --supply stock.csv",
        "curved.min",
        "roads.csv --from A",
        "roads.csv --from A --to D",
        "roads.csv --from A --to D --paths 2",
        "roads.csv --from A --to D --paths 2 --disjoint",
    ] {
        let report = folder.json(&format!("solve {problem}"), 0);
        let again = folder.json(&format!("solve {problem} --algorithm {}", report["algorithm"].as_str().unwrap()), 0);
        assert_eq!((&again["algorithm"], &again["objective"]), (&report["algorithm"], &report["objective"]));
    }
    let flow = "solve roads.csv --supply stock.csv";
    let printed =
        folder.json(&format!("{flow} --algorithm e-relaxation --plain --option order=sweep --option scaling=2"), 0);
    assert_eq!(printed["objective"], folder.json(flow, 0)["objective"]);
    assert!(folder.run(&format!("{flow} --option order=any"), 2).contains("queue, sweep"));
    assert!(folder.run("solve jobs.csv --option order=sweep", 2).contains("no option 'order'"));
    assert!(folder.run("solve jobs.csv --plain", 2).contains("by name"));
}

#[test]
fn the_route_is_printed_on_request_and_always_in_json() {
    let folder = Folder::new();
    assert!(!folder.run("solve jobs.csv", 0).contains("small: solved"));
    assert!(folder.run("solve jobs.csv --verbose", 0).contains("  small: solved, work "));
    let turn = &folder.json("solve jobs.csv", 0)["stats"]["route"][0];
    assert_eq!((&turn["strategy"], &turn["outcome"]), (&"small".into(), &"solved".into()));
}

#[test]
fn a_long_solution_is_written_alike_on_any_number_of_threads() {
    let (folder, nodes) = (Folder::new(), 20_000);
    let arcs: String = (1..nodes).map(|node| format!("a {node} {} 0 9 1\n", node + 1)).collect();
    folder.write("chain.min", format!("p min {nodes} {}\nn 1 2\nn {nodes} -2\n{arcs}", nodes - 1));
    let [one, all] = ["--threads 1", "--threads 4"].map(|flag| {
        folder.run(&format!("solve chain.min {flag} -o flow.json"), 0);
        folder.run("verify chain.min flow.json", 0);
        folder.run(&format!("solve chain.min {flag} -o -"), 0).split_once('\n').map(|(_, rows)| rows.to_owned())
    });
    assert!(one == all && one.is_some_and(|rows| rows.lines().count() >= nodes));
}
