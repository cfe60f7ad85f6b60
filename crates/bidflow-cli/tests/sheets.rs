//! Sheets as people keep them give the problem that was meant, or a refusal that names the flag.

#[allow(dead_code)]
mod common;

use common::Folder;
use serde_json::json;

fn check(cases: &[(&str, &str, &str)]) {
    let folder = Folder::new();
    folder.write("mills.csv", "Mill,Output\nMill 1,20 t\nMill 2,30\nTotal,50\n");
    folder.write("towns.csv", "Town 1,35\nTown 2,15\n");
    folder.write("net.csv", "place,supply,demand\nA,4,\nC,,4\n");
    folder.write("sent.csv", "A,4\n");
    folder.write("taken.csv", "C,4\n");
    folder.write("homes.csv", "home_id,y,x\n507,0,9\n311,0,1\n");
    folder.check(cases);
}

#[test]
fn cells() {
    check(&[
        ("Name\tSaw\tMill\nCrew 1\t7\t3\nCrew 2\t5\t9\n", "", "8"),
        (",Town 1,Town 2\nMill 1,1,2\nMill 2,3,1\n", "--supply mills.csv --demand towns.csv", "80"),
        ("Al 9,5\nBo 2,5\n", "", "!--delimiter"),
        ("Crew,5 km\nAl,9\n", "", "9"),
        ("Mill A,3 t\nMill B,5\n", "", "3"),
        ("A 1,5 2,5\nB 3,5 9,5\n", "", "6.0"),
        ("A 1,200 300\nB 2,500 400\n", "--decimal point", "1600"),
        ("# Plan\n\n| | Saw | Mill |\n|---|:-:|--:|\n| **Al** | 7 | 3 |\n| Bo | 5 | - |\n", "", "8"),
        ("Name;Saw;Mill\nAl;7,50 €;3,25 €\nBo;5,00 €;1.009,00 €\n", "", "8.25"),
        ("Al,$7,$3\nBo,5,9\n", "", "8"),
        ("$7,$3\n($5),-$1\n", "", "-2"),
        (",Saw,Mill\nAl,75%,25%\nBo,50%,100%\n", "", "0.75"),
        (",Saw,Mill\nAl,7 km,3 km\nBo,5km,9 km\n", "", "8"),
        (",Saw,Mill\nAl,1:10,0:30\nBo,1:00,2:00\n", "", "90"),
        ("Room,8:00,9:00\nAl,7,3\nBo,5,9\n", "", "8"),
        (",Saw,Mill\n8:00,7,3\n9:00,5,9\n", "", "8"),
        (",Saw,Mill,Weld\nAl,x,N/A,-\nBo,5,NA,9\n", "--partial", "5"),
        ("x,3\n5,x\n", "", "8"),
        (",Saw,Mill\nAl,7 km,300 m\nBo,5,9\n", "", "!another unit"),
        (",Saw,Mill\nAl,75%,25\nBo,5%,9%\n", "", "!without a unit"),
        (",Saw,Mill\nAl,7k,3k\nBo,5,9\n", "", "!line 2"),
        (",Saw,Mill\nAl,$7M,$3M\nBo,5,9\n", "", "!line 2"),
    ]);
}

#[test]
fn margins() {
    check(&[
        ("From \\ To,P,Q,Supply\nA,1,2,20\nB,3,1,30\nDemand,35,15\n", "", "80"),
        (",A,B,Demand (t)\nP,1,3,35\nQ,2,1,15\nTotal supply,20,30,50\n", "", "80"),
        (",P,Q,Plant capacity\nA,1,2,40\nB,3,1,30\nRequired,35,15,\n", "", "50"),
        (",P,Q,Stock\nA,1,2,20\nB,3,1,30\nOrders,35,15,\n", "", "80"),
        (",P,Q,Max tasks\nA,1,2,2\nB,3,4,2\n", "", "3"),
        (",P,Q\nA,1,5\nB,1,6\nC,1,7\nMin,0,2\nMax,3,3\n", "", "12"),
        (",P,Q,Supply\nA,1,2,20\nB,3,1,30\nDemand,35,15,\n", "--problem assignment", "2"),
        (",P,Q,Have\nA,1,2,20\nB,3,1,30\nWant,35,15,\n", "--column supply=Have --column demand=want", "80"),
        (",P,Q\nAl,7,3\nMax,5,9\n", "", "8"),
        (",P,Q,Sum\nA,7,3,10\nB,5,9,14\nTotal,12,12,24\n", "--maximize", "16"),
        (",P,Q,Total\nA,1,2,20\nB,3,1,30\nTotal,35,15,50\n", "", "!supply=NAME"),
        (",P,Q,R\nA,1,2,3\nB,4,5,7\nC,2,2,1\nRest,7,9,11\n", "", "!--row-names yes"),
        (",P,Q,R\nA,1,2,3\nB,4,5,7\nC,2,2,1\nAll,7,9,11\n", "", "7"),
        (",P,Q,R\nA,1,1,1\nB,5,6,7\n", "--at-most 2", "7"),
        (",P,Q,R\nA,1,1,1\nB,5,6,7\n", "--at-least 1", "7"),
        (",P,Q,R\nA,1,1,1\nB,5,6,7\n", "--at-least 2 --at-most 1", "!more than it can"),
        (",P,Q\nA,1,1\n", "--column ignore=R", "!no column or row"),
    ]);
}

#[test]
fn names_and_ids() {
    check(&[
        ("Employee No,Saw,Mill\n4711,7,3\n4020,5,9\n", "--maximize", "16"),
        ("Unnamed: 0,id,Name,Team,Saw,Mill,Notes\n0,12,Al,Red,7,3,new\n1,15,Bo,Red,5,9,\n", "--maximize", "16"),
        (",0,1\n0,7,3\n1,5,\n", "", "8"),
        (",310,120\n17,7,3\n4,5,9\n", "", "8"),
        (",1,2\n3,,4\n5,6,\n", "", "10"),
        ("Design,Code,Test\n7,3,9\n5,9,9\n", "", "8"),
        ("Truck,Route 1,Route 2\n12,7,3\n15,5,9\n", "", "!--row-names"),
        ("Team,110,120\nRed,7,3\nBlue,5,9\n", "", "!--header"),
        ("Team,110,120\nRed,7,3\nBlue,5,9\n", "--header yes", "8"),
        ("name,x,y,floor\nA,0,0,3\nB,10,0,1\n", "--points homes.csv", "!--column mass"),
        ("name,x,y,floor\nA,0,0,3\nB,10,0,1\n", "--points homes.csv --column ignore=floor", "2.0"),
        ("name,x,y,capacity\nA,0,0,2\nB,100,0,2\n", "--points homes.csv", "10.0"),
        ("NAME: a\nTYPE: TSP\nDIMENSION: 2\nNODE_COORD_SECTION\n1 0 0\n2 1e1 0\nEOF\n", "--points homes.csv", "2.0"),
        ("NAME: a\nDIMENSION: 3\nNODE_COORD_SECTION\n1 0 0\n", "--points homes.csv", "!line 2"),
    ]);
}

#[test]
fn lists_and_graphs() {
    let roads = "Origin City,Destination City,Freight cost,Max load\nA,B,1,3\nB,C,1,9\nA,C,5,9\n";
    let lanes = "from,to,cost,lanes\nA,B,1,3\nB,C,1,9\nA,C,5,9\n";
    let plain = "from,to,cost\nA,B,1\nB,C,1\nA,C,5\n";
    check(&[
        ("Nurse,Ward,Wish\nAl,P,7\nAl,Q,3\nBo,P,5\nBo,Q,9\n", "", "8"),
        (",driver_id,order_id,eta\n0,1,1,7\n1,1,2,3\n2,2,1,5\n3,2,2,9\n", "", "8"),
        ("cost,worker,task\n7,Al,P\n3,Al,Q\n5,Bo,P\n", "", "8"),
        ("worker,task,cost\nAl,P,7\nAl,Q,3\nBo,P,5\nTotal,,15\n", "", "8"),
        ("worker,task,cost\nAl,P,\nAl,Q,3\nBo,P,5\n", "", "!line 2"),
        ("Nurse,Ward,Early,Late\nAl,P,7,1\nAl,Q,3,2\n", "", "!list of pairs"),
        ("Al,P,7\nAl,Q,3\nBo,P,5\n", "", "8"),
        ("giver,taker,cost\nAl,Bo,1\nBo,Al,2\n", "", "!--problem assignment"),
        ("giver,taker,cost\nAl,Bo,1\nBo,Al,2\n", "--problem assignment", "3"),
        (roads, "--supply net.csv", "11"),
        (roads, "--supply net.csv --demand net.csv", "11"),
        (roads, "--supply sent.csv --demand taken.csv", "11"),
        (roads, "--from A --to C", "12"),
        (roads, "--from A --to C --problem paths", "2"),
        (lanes, "--from A --to C", "2"),
        (lanes, "--supply net.csv", "!'lanes'"),
        (lanes, "--supply net.csv --column capacity=lanes", "11"),
        (lanes, "--supply net.csv --column ignore=4", "8"),
        (plain, "--supply sent.csv --demand taken.csv", "!'B'"),
        (plain, "--supply sent.csv --demand taken.csv --problem min-cost-flow", "8"),
        (plain, "--from C --to A --undirected", "2"),
        ("from,to,pipe\nA,B,4\n", "--from A --to B", "!--column cost"),
        ("from,to,pipe\nA,B,4\n", "--from A --to B --problem max-flow", "4"),
        ("u,v,length,oneway\nA,B,4,False\nC,B,1,-1\n", "--from B", "5"),
        ("% sym\n5 6 2\n6 7 3\n5 7 9\n7 5 1\n", "--from 5 --to 7", "5"),
        ("1,2\n2,3\n", "--from 1 --to 3", "2"),
        ("Ash,Elm\nElm,Old Oak\n", "--from Ash", "3"),
        ("1 2 3 4\n2 3 5 6\n", "--from 1 --to 3", "!--column"),
        ("1 2 3 4\n2 3 5 6\n", "--from 1 --to 3 --column cost=4", "10"),
        ("0,2,0\n0,0,3\n1,0,0\n", "--from 1 --to 3", "5"),
        (",C,B,A\nA,9,2,\nB,0,,\nC,,,\n", "--from A --to C", "2"),
        (",A,B\nA,0,4\nB,1,0\n", "--from A --to B --problem max-flow", "4"),
        ("%%MatrixMarket matrix coordinate integer symmetric\n3 3 2\n2 1 4\n3 2 1\n", "--from 1 --to 3", "5"),
        ("p sp 2 1\na 1 2 4\n", "--from 2 --to 1 --undirected", "4"),
        ("p sp 2 1\na 1 2 4\n", "--from 1 --problem max-flow", "!--problem is max-flow"),
    ]);
}

#[test]
fn the_command_says_what_it_read() {
    let folder = Folder::new();
    folder.write("plan.csv", "May\nName,Saw,Mill,Total\nAl,0.1,9,9.1\nBo,9,0.2,9.2\nCy,9,9,18\n");
    let summary = folder.run("solve plan.csv", 0);
    assert!(summary.starts_with("read: assignment, with 3 rows and 2 columns\n"), "{summary}");
    assert!(summary.contains("column 'Total' (sums)") && summary.contains("a total of 0.3, 1 row (Cy) unmatched"));
    let report = folder.json("solve plan.csv", 0);
    assert_eq!((&report["read_as"]["rows"], &report["warnings"]), (&json!(3), &json!([])));
    assert_eq!(report["read_as"]["ignored"][0], json!({"file": "plan.csv", "part": "line 1 ('May')"}));

    assert!(folder.run("solve roads.csv --from A --to D", 0).contains("a cut of 2 arcs (A → B, C → D)"));
    folder.write("wide.asn", "p asn 100000 1\nn 1\na 1 2 5\n");
    assert!(folder.run("solve wide.asn", 0).contains("99998 columns"));
}

#[test]
fn outputs_are_what_their_names_say() {
    let folder = Folder::new();
    folder.write("odd.csv", ",P,Q\nA\u{1b}[2J,1,5\nB,5,2\n");
    folder.run("solve odd.csv --output pairs.csv", 0);
    assert!(folder.read("pairs.csv").chars().all(|c| c == '\n' || !c.is_control()));
    folder.run("solve odd.csv --output pairs.xlsx", 0);
    assert_eq!(
        folder.json("solve pairs.xlsx --column from=row --column to=column --column cost=cost", 0)["objective"],
        3
    );
    assert!(folder.run("solve odd.csv --output pairs.ods", 2).contains("not .ods"));
    assert!(folder.run("solve odd.csv --plot pairs.png", 2).contains(".svg"));
}

#[test]
fn several_origins_and_a_limit() {
    let folder = Folder::new();
    folder.write("starts.txt", "A\r\n\nB\n");
    for (flags, total) in [
        ("--from A,B --to C,D --problem paths", 6),
        ("--from starts.txt --limit 1", 3),
        ("--from starts.txt --nearest", 2),
        ("--from A,B --to D", 13),
    ] {
        assert_eq!(
            folder.json(&format!("solve roads.csv {flags} --output found.json"), 0)["objective"],
            total,
            "{flags}"
        );
        folder.run(&format!("verify roads.csv found.json {flags}"), 0);
    }
    folder.run("solve roads.csv --from A,B --limit 1 --output found.json", 0);
    assert!(folder.run("verify roads.csv found.json --from A,B --limit 2", 1).contains("wrong or missing"));
    assert!(folder.run("solve roads.csv --from A,Z", 2).contains("'Z'"));
    folder.run("solve loop.gr --from 1,3", 1);
}

#[test]
fn quadratic_columns_and_whole_flows() {
    let pipes = "from,to,quadratic\nA,C,1\nA,C,2\n";
    check(&[
        ("from,to,cost,Quadratic cost\nA,C,1,2\nA,C,5,\n", "--supply sent.csv --demand taken.csv", "16.0"),
        (pipes, "--supply net.csv --integer", "5.5"),
        ("from,to,cost,bend\nC,A,1,3\n", "--supply net.csv --column quadratic=bend --undirected", "28.0"),
        ("from,to,cost,capacity\nA,C,1,2.5\nA,C,2,9\n", "--supply net.csv --integer", "6.0"),
        ("from,to,quadratic\nA,C,-1\n", "--supply net.csv", "!line 2"),
        ("p min 2 1\nn 1 0.5\nn 2 -0.5\na 1 2 0 9 1 3\n", "--integer", "!whole supplies"),
        ("1,2\n3,4\n", "--integer", "!--integer does not apply"),
    ]);
    let folder = Folder::new();
    folder.write("pipes.min", "p min 2 2\nn 1 4\nn 2 -4\na 1 2 0 9 0 1\na 1 2 0 9 0 2\n");
    for (flag, other) in [("--integer", ""), ("", "--integer")] {
        folder.run(&format!("solve pipes.min {flag} --output flow.json"), 0);
        folder.run(&format!("verify pipes.min flow.json {flag}"), 0);
        folder.run(&format!("verify pipes.min flow.json {other}"), 1);
    }
}
