//! What the command says of an answer is what it has proved.

mod common;

use common::Folder;
use serde_json::Value;

#[test]
fn a_gap_that_was_not_allowed_is_not_called_optimal() {
    let folder = Folder::new();
    folder.write("close.csv", "4,4\n8,6\n");
    let solve = "solve close.csv --maximize --algorithm jacobi --plain --option epsilon=3 -o rough.json";
    for (gap, status) in [("--gap 0.9", "optimal"), ("--gap 0.01", "within-gap"), ("", "within-gap")] {
        assert_eq!(folder.json(&format!("{solve} {gap}"), 0)["status"], status);
        assert_eq!(folder.json("verify close.csv rough.json --maximize", 0)["status"], status);
    }
    folder.write("proud.json", folder.read("rough.json").replacen("within-gap", "optimal", 1));
    assert!(folder.run("verify close.csv proud.json --maximize", 1).contains("status"));
}

#[test]
fn a_proof_of_infeasibility_is_refuted_with_any_part_that_is_not_true() {
    let folder = Folder::new();
    folder.write("uneven.min", "p min 2 1\nn 1 5\nn 2 -3\na 1 2 0 9 1\n");
    folder.write("more.csv", "2\n2\n5\n");
    let alterations = [
        ("uneven.min", "[5.0,3.0]", "[6.0,3.0]"),
        ("blocked.min", r#""totals":null"#, r#""totals":[5.0,5.0]"#),
        ("jobs.csv --supply hours.csv --demand more.csv", "[6.0,9.0]", "[6.0,7.0]"),
        ("roads.csv --problem paths --from D --to A", r#""nodes":[]"#, r#""nodes":[77]"#),
    ];
    for (problem, true_part, false_part) in alterations {
        folder.run(&format!("solve {problem} -o proof.json"), 1);
        assert!(folder.read("proof.json").contains(true_part), "{problem}");
        folder.run(&format!("verify {problem} proof.json"), 0);
        folder.write("proof.json", folder.read("proof.json").replace(true_part, false_part));
        assert!(folder.run(&format!("verify {problem} proof.json"), 1).starts_with("refuted"));
    }
}

#[test]
fn columns_without_a_place_are_named() {
    let folder = Folder::new();
    folder.write("pupils.csv", ",Ada,Bo,Cy\nRed,1,2,9\nBlue,2,1,9\n");
    let crowded = folder.json("solve pupils.csv --at-most 1", 0);
    assert_eq!(crowded["objective"], 2);
    assert!(crowded["warnings"][0].as_str().unwrap().ends_with("leaves out 1 column (Cy)"));
    assert_eq!(folder.json("solve pupils.csv --at-most 2", 0)["warnings"], Value::Array(Vec::new()));
}

const TOWNS: &str = "from,to,length\na,c,1.1\nb,c,1.1\nc,d,2.2\nd,e,1\nf,a,1\n";

#[test]
fn each_change_to_a_list_of_distances_is_refuted() {
    let folder = Folder::new();
    folder.write("towns.csv", TOWNS);
    folder.write("slopes.csv", TOWNS.replace("d,e,1", "d,e,-2"));
    for problem in ["towns.csv --limit 3.3", "towns.csv --nearest", "towns.csv --to d,f", "slopes.csv --limit 2"] {
        let problem = format!("{problem} --from a,b");
        folder.run(&format!("solve {problem} -o list.json"), 0);
        let stored: Value = serde_json::from_str(&folder.read("list.json")).unwrap();
        let refutes = |change: &dyn Fn(&mut Vec<Value>)| {
            let mut altered = stored.clone();
            change(altered["proof"]["solution"]["pairs"].as_array_mut().unwrap());
            folder.write("altered.json", altered.to_string());
            let verdict = folder.run(&format!("verify {problem} altered.json"), 1);
            assert!(verdict.contains("distance") || verdict.contains("pairs"), "{problem}: {verdict}");
        };
        refutes(&|pairs| drop(pairs.remove(0)));
        refutes(&|pairs| pairs[1]["length"] = 0.5.into());
        refutes(&|pairs| pairs.push(serde_json::json!({"from": 2, "to": 5, "length": 1.0})));
    }
}

#[test]
fn a_limit_takes_in_a_sum_that_meets_it_on_paper() {
    let folder = Folder::new();
    folder.write("towns.csv", TOWNS);
    assert!(folder.run("solve towns.csv --from a --limit 3.3", 0).contains("3 distances"));
}

#[test]
fn a_named_method_serves_several_destinations() {
    let folder = Folder::new();
    folder.write("towns.csv", TOWNS);
    let report = folder.json("solve towns.csv --from c --to a,d,e --algorithm parallel", 0);
    assert!(report["algorithm"] == "parallel" && (report["objective"].as_f64().unwrap() - 5.4).abs() < 1e-12);
}

#[test]
fn a_bad_latitude_is_named_in_its_own_file() {
    let folder = Folder::new();
    folder.write("bad.csv", "name,lat,lon\nOslo,159.9,10.7\n");
    folder.write("good.csv", "name,lat,lon\nBern,46.9,7.4\n");
    for files in ["bad.csv --points good.csv", "good.csv --points bad.csv"] {
        let message = folder.run(&format!("solve {files} --metric haversine"), 2);
        assert!(message.contains("bad.csv: the latitude of point Oslo"), "{message}");
    }
}

#[test]
fn masses_fit_a_matrix_of_mostly_empty_lines() {
    let folder = Folder::new();
    folder.write("thin.mtx", "%%MatrixMarket matrix coordinate integer general\n80000 80000 1\n80000 80000 6\n");
    folder.write("last.csv", "0\n".repeat(79_999) + "2\n");
    assert_eq!(folder.json("solve thin.mtx --supply last.csv --demand last.csv", 0)["objective"], 12);
}

#[test]
fn names_survive_a_workbook_and_start_no_formula_in_text() {
    let folder = Folder::new();
    let name = "<a&b>; =1,+_x0041_";
    folder.write("odd.tsv", format!("from\tto\tcost\nS\t{name}\t1\n"));
    for output in ["out.csv", "out.tsv"] {
        folder.run(&format!("solve odd.tsv --from S -o {output}"), 0);
    }
    assert!(folder.read("out.csv").contains(r#""<a&b>;' =1,+_x0041_""#));
    assert!(folder.read("out.tsv").contains(r#""<a&b>;' =1,'+_x0041_""#));
    folder.run("solve odd.tsv --problem assignment -o out.xlsx", 0);
    assert!(folder.run("solve out.xlsx --column from=row --column to=column --from S", 0).contains(name));
}
