//! Ranges, causes, repairs and the next best plans.

#[allow(dead_code)]
mod common;

use common::Folder;
use serde_json::json;

#[test]
fn causes_are_in_the_files_names() {
    let folder = Folder::new();
    assert!(folder.run("solve short.csv", 1).contains("cause 1: 1 column (Painting) can be paired with nothing"));
    folder.write("crowd.csv", ",P,Q,R\nAl,1,,\nBo,1,,\n");
    assert!(folder.run("solve crowd.csv", 1).contains("2 rows (Al, Bo) can be paired with only 1 column (P)"));
    assert_eq!(folder.json("solve blocked.min", 1)["causes"]["arcs"], json!([{"cause": 1, "from": 1, "to": 2}]));
    assert_eq!(folder.json("solve spin.min", 1)["cycle"]["gain"], 2);
}

#[test]
fn a_repaired_plan_is_stored_and_verified() {
    let folder = Folder::new();
    folder.write("tight.csv", ",P,Q,Supply\nA,1,2,4\nB,,3,4\nDemand,5,3,\n");
    for (problem, total, objective) in [
        ("blocked.min --repair shortfall", 1, 4),
        ("blocked.min --repair capacity", 1, 5),
        ("short.csv --repair shortfall", 1, 3),
        ("tight.csv --repair shortfall", 1, 13),
        ("jobs.csv --supply hours.csv --demand needs.csv --capacity 0 --repair capacity", 6, 10),
    ] {
        let report = folder.json(&format!("solve {problem} --output plan.json"), 0);
        assert_eq!((&report["repair"]["total"], &report["objective"]), (&json!(total), &json!(objective)), "{problem}");
        folder.run(&format!("verify {problem} plan.json"), 0);
    }
    assert!(folder.run("solve tight.csv --repair capacity", 1).contains("no repair of this kind"));
    assert!(folder.run("solve roads.csv --from A --to D --repair capacity", 2).contains("--repair does not apply"));
}

#[test]
fn ranges_and_the_next_best() {
    let folder = Folder::new();
    folder.write("two.csv", ",P,Q\nAl,1,5\nBo,4,2\n");
    let arcs = &folder.json("solve two.csv --sensitivity --arcs Al:P", 0)["sensitivity"]["arcs"];
    let expected = json!({"from": "Al", "to": "P", "flow": 1, "cost": 1, "cost_low": null, "cost_high": 7, "capacity_value": 0, "can_differ": false});
    assert_eq!(arcs, &json!([expected]));
    folder.write("profits.csv", "from,to,profit,capacity\nA,D,7,2\nA,D,3,9\n");
    let first =
        &folder.json("solve profits.csv --supply stock.csv --maximize --sensitivity", 0)["sensitivity"]["arcs"][0];
    assert_eq!(
        [&first["cost_low"], &first["cost_high"], &first["capacity_value"]],
        [&json!(3), &json!(null), &json!(4)]
    );
    assert_eq!(
        folder.json("solve two.csv --best 5", 0)["best"]["totals"],
        json!([{"rank": 1, "total": 3}, {"rank": 2, "total": 9}])
    );
    assert!(folder.run("solve two.csv --sensitivity --arcs Al:R", 2).contains("'Al:R'"));
    assert!(folder.run("solve curved.min --sensitivity", 2).contains("--sensitivity applies"));
    folder.run("solve two.csv --sensitivity --output plan.xlsx", 0);
    assert!(folder.run("solve plan.xlsx --sheet x", 2).contains("'Result', 'Sensitivity'"));
}
