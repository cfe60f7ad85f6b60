//! Graphs, linear programs, TSPLIB, TNTP, Parquet and workbooks going in, and `convert` and workbooks coming out.

#[allow(dead_code)]
mod common;

use std::io::{Cursor, Read};

use common::Folder;
use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};

const GRAPHML: &str = r#"<?xml version="1.0"?>
<graphml><key id="w" for="edge" attr.name="weight"><default>3</default></key><key id="d" for="node" attr.name="demand"/>
<graph edgedefault="undirected"><node id="A&amp;"><data key="d">-2</data></node><node id="B"/><node id="Z"/>
<node id="C"><data key="d">2</data></node><edge source="B" target="A&amp;"/>
<edge source="B" target="C" directed="true"><data key="w">4</data></edge></graph></graphml>
"#;
const GML: &str = "graph [\n directed 1\n node [ id 0 label \"Zo&#235;\" graphics [ x 1 ] ]\n node [ id 1 label \"B\" ]\n edge [ source 0 target 1 weight 4 ]\n]\n";
const JSON: &str = "{\"nodes\": [{\"name\": \"A\"}, {\"name\": \"B\"}],\n\"edges\": [{\"source\": 1, \"target\": 0, \"capacity\": 6}]}\n";
const LP: &str = "\\ two mills\nMaximize\n gain: 3 ap + 1 aq + 2bp\nSubject To\n a: ap + aq <= 4\n b: - bp >= -5\n p: ap + bp = 6\n few: ap <= 3\nBounds\n 0 <= aq <= 9\nEnd\n";
const MPS: &str = "NAME\nROWS\n N cost\n E a\n G b\nCOLUMNS\n x cost 2 a 1\n x b 1\n y cost 5 a 1\n y b 1\nRHS\n r a 4 b 1\nRANGES\n r b 3\nBOUNDS\n UP s x 3\nENDATA\n";
const TNTP: &str = "<NUMBER OF LINKS> 4\n<FIRST THRU NODE> 4\n<END OF METADATA>\n~ a b ;\n1 2 9 1 1 ;\n2 3 9 1 1 ;\n1 4 5 1 4 ;\n4 3 5 1 4 ;\n";
const TRIANGLE: &str = "NAME: t\nDIMENSION: 3\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n2 9\n3\nEOF\n";

#[test]
fn texts_give_one_result_in_any_encoding_and_with_any_line_end() {
    let folder = Folder::new();
    for (text, flags, expected) in [
        (GRAPHML, "", "14"),
        (GML, "--from Zoë --to B", "4"),
        (JSON, "--from A --to B", "6"),
        (LP, "", "16"),
        (MPS, "", "11"),
        (TNTP, "--from 1 --to 3", "8"),
        (TNTP, "--from 1 --to 3 --problem max-flow", "5"),
        (TRIANGLE, "--from 1 --to 3", "5"),
        (&TRIANGLE.replace("UPPER_ROW", "LOWER_ROW").replace("2 9\n3", "2 3 9"), "--from 2 --to 3", "5"),
        (&TRIANGLE.replace("UPPER_ROW", "LOWER_DIAG_COL").replace("2 9\n3", "0 2 9 0 3 0"), "--from 1 --to 3", "5"),
    ] {
        let wide = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        for form in [text.into(), text.replace('\n', "\r\n").into_bytes(), text.replace('\n', "\r").into_bytes(), wide]
        {
            folder.write("file", form);
            assert_eq!(folder.outcome(&format!("file {flags}")), expected, "{text}");
        }
        folder.write("file", &text.as_bytes()[..text.len() - 12]);
        assert!(folder.outcome(&format!("file {flags}")).starts_with('!'), "{text}");
    }
}

#[test]
fn a_program_that_is_no_network_is_refused_by_row_and_column() {
    Folder::new().check(&[
        (&LP.replace("ap + bp", "ap + 2 bp"), "", "!row 'p', the column 'bp'"),
        (&LP.replace("few: ap", "few: ap + aq"), "", "!row 'few', the column 'ap'"),
        ("Min\n x + y + z\nst\n a: x + y = 1\n b: y + z = 1\n c: z + x = 1\nEnd\n", "", "!no direction"),
        (&LP.replace("<= 9\n", "<= 0.5\nGenerals\n aq\n"), "", "!'aq' must be whole"),
        (&LP.replace("2bp", "2bp + [ bp ^ 2 ] / 2"), "", "!line 3"),
        (TNTP, "--from 1,2", "!FIRST THRU NODE"),
    ]);
}

#[test]
fn the_metrics_of_tsplib() {
    let folder = Folder::new();
    let file =
        |metric: &str, point: &str| format!("NAME: a\nEDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION\n1 {point}\n");
    for (metric, point, expected) in [("ATT", "10 0", "4.0"), ("CEIL_2D", "1 1", "2.0"), ("GEO", "0.30 0", "56.0")] {
        folder.write("other", file(metric, point));
        folder.check(&[
            (&file(metric, "0 0"), "--points other", expected),
            (&file("EUC_2D", "0 0"), "--points other", "!--metric"),
        ]);
    }
}

#[test]
#[cfg(not(feature = "parquet"))]
fn a_plain_build_names_the_feature_that_reads_parquet() {
    let folder = Folder::new();
    folder.write("arcs", include_bytes!("../../../fuzz/seeds/arcs.parquet"));
    assert!(folder.run("solve arcs --from A --to C", 2).contains("--features parquet"));
}

#[test]
#[cfg(feature = "parquet")]
fn parquet_files_are_tables() {
    let (folder, bytes) = (Folder::new(), include_bytes!("../../../fuzz/seeds/arcs.parquet"));
    folder.write("arcs", bytes);
    assert_eq!(folder.outcome("arcs --from A --to C"), "5");
    folder.write("arcs", &bytes[..bytes.len() - 9]);
    assert!(folder.outcome("arcs --from A --to C").contains("Parquet"));
}

fn fill<'b>(book: &'b mut Workbook, name: &str, table: &str) -> &'b mut Worksheet {
    let sheet = book.add_worksheet().set_name(name).unwrap();
    for (line, row) in table.lines().zip(0..) {
        for (cell, column) in line.split(',').zip(0..) {
            match cell.parse::<f64>() {
                Ok(number) => sheet.write(row, column, number).unwrap(),
                Err(_) => sheet.write(row, column, cell).unwrap(),
            };
        }
    }
    sheet
}

fn solve_book(flags: &str, build: impl Fn(&mut Workbook)) -> (Folder, String) {
    let (folder, mut book) = (Folder::new(), Workbook::new());
    build(&mut book);
    folder.write("book.xlsx", book.save_to_buffer().unwrap());
    let outcome = folder.outcome(&format!("book.xlsx {flags}"));
    (folder, outcome)
}

#[test]
fn cells_that_only_workbooks_have() {
    let costs = ",P,Q\nA,7,3\nB,5,9";
    let formula = |formula: Formula| {
        solve_book("", |book| _ = fill(book, "Costs", costs).write(1, 2, formula.clone()).unwrap()).1
    };
    assert!(formula(Formula::new("=1+1")).contains("'=1+1' is a formula"));
    assert_eq!(formula(Formula::new("=1+1").set_result("2")), "7");
    let timed = |days: [f64; 2], format: &str| {
        let format = Format::new().set_num_format(format);
        solve_book("", |book| _ = fill(book, "Times", ",P,Q\nA").write_row_with_format(1, 1, days, &format).unwrap()).1
    };
    assert_eq!(timed([1.5, 1.25], "h:mm"), "1800");
    assert!(timed([45_000.5, 45_001.5], "yyyy-mm-dd h:mm").contains("dates are no costs"));
    let merged = |book: &mut Workbook| {
        fill(book, "Lanes", "from,to,cost\n,B,1\n,C,5\nB,C,2").merge_range(1, 0, 2, 0, "A", &Format::new()).unwrap();
    };
    assert_eq!(solve_book("--from A --to C", merged).1, "3");
}

/// The text of a sheet's cells, row by row.
fn sheet_text(folder: &Folder, number: usize) -> String {
    let mut archive =
        zip::ZipArchive::new(Cursor::new(std::fs::read(folder.path().join("plan.xlsx")).unwrap())).unwrap();
    let mut xml = String::new();
    archive.by_name(&format!("xl/worksheets/sheet{number}.xml")).unwrap().read_to_string(&mut xml).unwrap();
    let marked = xml.replace("</c>", ",").replace("</row>", "\n");
    marked.split('<').filter_map(|piece| Some(piece.split_once('>')?.1)).collect()
}

#[test]
fn a_workbook_of_several_sheets_gives_a_plan_in_its_own_words() {
    let network = |book: &mut Workbook| {
        fill(book, "Places", "Site,Supply (t),Demand (t)\nA,4,\nC,,4");
        fill(book, "Notes", "Version,2");
        fill(book, "Roads", "Origin,Destination,Freight,Max load\nA,B,1,3\nB,C,1,9\nA,C,5,9");
    };
    let (folder, outcome) = solve_book("--output plan.xlsx", network);
    assert_eq!(outcome, "11");
    assert!(sheet_text(&folder, 2).starts_with("Status,optimal,\nTotal,11,\n"));
    assert!(sheet_text(&folder, 3).starts_with("Origin,Destination,Freight,Max load,Flow (t),\nA,B,1,3,3,\n"));
    assert_eq!(sheet_text(&folder, 4).lines().count(), 4);
    assert_eq!(folder.outcome("book.xlsx --sheet Roads --supply book.xlsx"), "11");
    assert_eq!(folder.outcome("book.xlsx --from A --to C"), "12");

    let (folder, outcome) = solve_book("--output plan.xlsx", |book| {
        fill(book, "1", "Mill,P,Q\nA,1,2\nB,3,1");
        fill(book, "2", "Mill,Supply\nB,30\nA,20");
        fill(book, "3", "Shop,Demand\nP,35\nQ,15");
    });
    assert_eq!((outcome.as_str(), sheet_text(&folder, 3).as_str()), ("80", "Mill,P,Q,\nA,20,\nB,15,15,\n"));
    let example = concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/network.xlsx");
    folder.write("network.xlsx", std::fs::read(example).unwrap());
    assert_eq!(folder.outcome("network.xlsx"), "1970");
}

#[test]
fn a_converted_problem_has_the_same_total() {
    let folder = Folder::new();
    for problem in [
        "jobs.csv",
        "wide.csv --maximize",
        "short.csv --partial",
        "wide.csv --multi",
        "sites.csv --cover",
        "jobs.csv --supply hours.csv --demand needs.csv --capacity 1 --mass 4",
        "jobs.csv --supply hours.csv --demand needs.csv --balance ship-all",
        "roads.csv --supply stock.csv",
        "roads.csv --supply stock.csv --maximize",
        "blocked.min --balance max-flow",
        "blocked.min",
        "roads.csv --from A --to D",
        "roads.csv --from A --problem paths",
    ] {
        let expected = folder.outcome(problem);
        let negated = if problem.contains("--maximize") { format!("-{expected}") } else { expected.clone() };
        let flags = problem.find("--from").map(|start| &problem[start..]);
        for (file, flags, expected) in [
            ("out.lp", "", &expected),
            ("out.dimacs", if problem.contains("paths") { "--from 1" } else { "" }, &negated),
            ("out.csv", flags.unwrap_or("--problem min-cost-flow"), &negated),
            ("out.xlsx", flags.unwrap_or("--problem min-cost-flow"), &negated),
        ] {
            folder.run(&format!("convert {problem} {file}"), 0);
            assert_eq!(&folder.outcome(&format!("{file} {flags}")), expected, "{problem} {file}");
        }
    }
    folder.run("convert curved.min out.min", 0);
    assert_eq!(folder.outcome("out.min"), folder.outcome("curved.min"));
    assert!(folder.run("convert jobs.csv --bottleneck out.lp", 2).contains("no flow"));
    assert!(folder.run("convert jobs.csv jobs.csv", 2).contains("replace an input"));
}
