//! Traces, starting prices, and warnings of options that have no effect.

mod common;

use common::Folder;

const WAR: &str = ",Flat,House,Shed\nAda,10,10,0\nBo,10,10,0\nCy,10,10,0\n";
const AUCTION: &str = "solve war.csv --maximize --algorithm forward --plain --option epsilon=0.5";

fn with_a_price_war() -> Folder {
    let folder = Folder::new();
    folder.write("war.csv", WAR);
    folder
}

#[test]
fn a_trace_is_a_table_in_the_inputs_names() {
    let folder = with_a_price_war();
    folder.run(&format!("{AUCTION} --trace steps.csv --plot-trace steps.svg"), 0);
    let table = folder.read("steps.csv");
    assert_eq!(
        table.lines().take(4).collect::<Vec<_>>(),
        [
            "step,action,at_kind,at,to_kind,to,price,change,amount,epsilon",
            "1,phase,,,,,,,,0.5",
            "2,bid,row,Ada,column,Flat,0.5,0.5,,0.5",
            "3,price-rise,column,Flat,row,Ada,0.5,0.5,,0.5"
        ]
    );
    assert_eq!(folder.run(&format!("{AUCTION} --trace -"), 0), table);
    let picture = folder.read("steps.svg");
    assert!(
        picture.matches("<polyline").count() == 3 && picture.contains("column House") && picture.contains("ε = 0.5")
    );
    assert!(folder.run("solve war.csv --trace steps.csv", 2).contains("--plain"));
    assert!(folder.run(&format!("{AUCTION} --trace steps.xlsx"), 2).contains(".tsv"));
}

#[test]
fn every_kind_of_problem_has_a_trace_and_takes_starting_prices() {
    let folder = Folder::new();
    folder.write("columns.csv", "job,price\nRoofing,-2\nWiring,1\nPainting,0.5\n");
    folder.write("nodes.csv", "node,price\nA,1\nB,2\nC,-1\nD,1\n");
    let cases = [
        ("jobs.csv --algorithm forward-reverse --start-prices columns.csv", "bid"),
        ("jobs.csv --supply hours.csv --demand needs.csv --algorithm auction --start-prices columns.csv", "bid"),
        ("jobs.csv --multi --algorithm forward-reverse --start-prices columns.csv", "bid"),
        ("jobs.csv --multi --algorithm similar-objects --start-prices columns.csv", "bid"),
        ("jobs.csv --cover --algorithm forward --start-prices columns.csv", "bid"),
        ("roads.csv --supply stock.csv --algorithm network-auction --start-prices nodes.csv", "push"),
        ("roads.csv --problem max-flow --from A --to D --algorithm auction --start-prices nodes.csv", "push"),
        ("roads.csv --from A --algorithm reduction --option code=asp-r --start-prices nodes.csv", "extension"),
        ("roads.csv --from A --to D --paths 2 --algorithm reverse --start-prices nodes.csv", "extension"),
        ("roads.csv --from A --to D --paths 2 --disjoint --algorithm auction --start-prices nodes.csv", "extension"),
        ("turns.csv --triples sites.csv --algorithm auction", "extension"),
        ("curved.min --algorithm assp", "push"),
    ];
    for (line, action) in cases {
        let report = folder.json(&format!("solve {line} --plain --trace steps.json"), 0);
        let by_default = folder.json(&format!("solve {}", line.split(" --algorithm").next().unwrap()), 0);
        let [found, expected] = [&report, &by_default].map(|report| report["objective"].as_f64().unwrap());
        assert!((found - expected).abs() < 1e-6 && report["warnings"] == by_default["warnings"], "{line}: {report}");
        let steps: Vec<serde_json::Value> = serde_json::from_str(&folder.read("steps.json")).unwrap();
        let has = |action: &str| {
            steps.iter().any(|step| step["action"] == action && !step["at"].to_string().contains("added"))
        };
        assert!(has(action) && (has("start-price") || !line.contains("--start-prices")), "{line}");
    }
}

#[test]
fn a_war_that_meets_the_time_limit_still_leaves_its_trace() {
    let folder = with_a_price_war();
    folder.run("solve war.csv --maximize --algorithm forward --plain --option epsilon=1e-9 --time-limit 0.02 --plot-trace war.svg", 3);
    assert!(folder.read("war.svg").contains("column Flat"));
}

#[test]
fn an_option_without_effect_is_warned_of() {
    let folder = Folder::new();
    for (line, word) in [
        ("jobs.csv --algorithm naive --option scaling=4", "scaling"),
        ("curved.min --algorithm newton --option beta=0.2", "beta"),
        ("blocked.min --balance max-flow --gap 0.1", "--gap"),
        ("shuttle.gr --from 1,2 --plain", "plain"),
    ] {
        let warnings = &folder.json(&format!("solve {line}"), 0)["warnings"];
        assert!(warnings[0].as_str().unwrap().contains(&format!("{word} has no effect")), "{line}: {warnings}");
    }
    assert!(
        folder
            .run("solve jobs.csv --algorithm forward --option ceiling=yes", 0)
            .contains("warning: the option ceiling")
    );
}
