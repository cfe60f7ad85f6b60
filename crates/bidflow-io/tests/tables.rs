//! Tables as people save them give the same problem as a clean file, or an error that says what to do.

use bidflow_io::{AnyMatrix, Content, Decimal, Document, Error, Names, Numeric, Reader};

const CLEAN: &str = ",Café,Late\nZoë,1200.5,3\nBo,2,\n";

fn read(file: impl AsRef<[u8]>) -> Result<Document, Error> {
    Reader::new().read(file.as_ref())
}

fn entries(reader: Reader, text: &str) -> Vec<f64> {
    match reader.read(text.as_bytes()).unwrap().content {
        Content::Matrix(AnyMatrix::F64(matrix)) => matrix.entries().to_vec(),
        Content::Matrix(AnyMatrix::I64(matrix)) => matrix.entries().iter().map(|&entry| entry as f64).collect(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_clean_table() {
    let document = read(CLEAN).unwrap();
    assert_eq!([document.names.name(0), document.col_names.name(0)], ["Zoë", "Café"]);
    assert_eq!(entries(Reader::new(), CLEAN), [1200.5, 3.0, 2.0, f64::INFINITY]);
}

#[test]
fn encodings_and_line_ends() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{CLEAN}");
    let forms = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        CLEAN.chars().map(|c| c as u8).collect(),
        CLEAN.replace('\n', "\r\n").into_bytes(),
        CLEAN.replace('\n', "\r").into_bytes(),
        CLEAN.trim_end().into(),
        [b"Caf\xe9 plan\n", CLEAN.as_bytes()].concat(),
    ];
    for form in forms {
        assert_eq!(read(&form).unwrap(), read(CLEAN).unwrap(), "{form:?}");
    }
}

#[test]
fn dialects_and_decoration() {
    let forms = [
        ";Café;Late\nZoë;1200,5;3\nBo;2;\n",
        ";Café;Late\nZoë;1.200,5;3\nBo;2;\n",
        ";Café;Late\nZoë;1 200,5;3\nBo;2;inf\n",
        "sep=;\n;Café;Late\nZoë;1200.5;3\nBo;2;\n",
        "\tCafé\tLate\nZoë\t1,200.5\t3\nBo\t2\t\n",
        "     Café    Late\nZoë  1200.5  3\nBo   2       inf\n",
        "\"\",\"Café\",\"Late\"\n\"Zoë\",\"1,200.5\",\"3\"\n\"Bo\",\"2\",\"\"\n",
        " , Café , Late \n Zoë , 1200.5 , 3 \n Bo , 2 , \n",
        "\n,Café,Late\n\nZoë,1200.5,3\n,,\nBo,2,\n\n",
        "Shifts in May\n,Café,Late\nZoë,1200.5,3\nBo,2,\n",
        "Shifts in May,,\n,,\nWorker,Café,Late\nZoë,1200.5,3\nBo,2,\n",
        ",Café,Late\n,EUR,EUR\nZoë,1200.5,3\nBo,2,\n",
        ",Café,Late,,\nZoë,1200.5,3,,\nBo,2,,,\n",
        "Café,Late\nZoë,1200.5,3\nBo,2,Infinity\n",
    ];
    for form in forms {
        assert_eq!(read(form).unwrap_or_else(|error| panic!("{form}{error}")), read(CLEAN).unwrap(), "{form}");
    }
}

#[test]
fn doubt_names_the_flag_that_settles_it() {
    let cases = [
        ("1,234;5\n6;7\n", "--decimal", Reader::new().decimal(Decimal::Comma), vec![1.234, 5.0, 6.0, 7.0]),
        ("1,234;5\n6;7\n", "--decimal", Reader::new().decimal(Decimal::Point), vec![1234.0, 5.0, 6.0, 7.0]),
        (
            "0,1,2\n5,6,7\n8,9,4\n3,2,1\n",
            "--header",
            Reader::new().header(true),
            vec![5.0, 6.0, 7.0, 8.0, 9.0, 4.0, 3.0, 2.0, 1.0],
        ),
        (",A,Total\nX,1,2\nY,3,4\n", "--header", Reader::new().header(true), vec![1.0, 2.0, 3.0, 4.0]),
        ("1,000\n2,500\n", "--delimiter", Reader::new().delimiter(b','), vec![1.0, 0.0, 2.0, 500.0]),
    ];
    for (text, flag, settled, expected) in cases {
        assert!(
            matches!(read(text), Err(error @ Error::Ambiguous { line: 1, .. }) if error.question().unwrap().settings().contains(flag)),
            "{text}"
        );
        assert_eq!(entries(settled, text), expected);
    }
}

#[test]
fn faults_name_their_line() {
    let cases = [
        ("1,2\n3\n", "line 2: the row has 1 cells"),
        ("1,2\n\n3,y\n", "line 3"),
        ("1,2\n3,nan\n", "line 2"),
        (",A,B\nX,1,2\nY,3,4\nTotal,4,7\n", "line 4: the last row"),
        ("1,2\n3,-inf\n", "line 2"),
        ("1,2\n3,\"4\n", "line 2"),
        ("from,to,cost\nA,B,1\nB,,2\n", "line 3: an arc needs the names"),
        ("from,to,cost,capacity,lower\nA,B,1,2,3\n", "line 2"),
        ("from,to,time,price\nA,B,1,2\n", "line 1: both"),
    ];
    for (text, start) in cases {
        let message = read(text).unwrap_err().to_string();
        assert!(message.starts_with(start), "{text}: {message}");
    }
}

#[test]
fn arc_tables_take_synonyms_in_any_order() {
    let clean = read("from,to,cost,capacity,lower\nA,B,1.5,,0\nB,C,2,9,1\n").unwrap();
    for form in [
        "SOURCE;Target;Weight;Cap;LB\nA;B;1,5;inf;0\nB;C;2;9;1\n",
        "Roads\nMin\tUnit cost\tTail\tHead\tMax\tNote\n\t1.5\tA\tB\t\tnew\n1\t2\tB\tC\t9\t\n",
    ] {
        assert_eq!(read(form).unwrap(), clean, "{form}");
    }
    let Content::Arcs(table) = clean.content else { panic!("an arc table") };
    let supplies = Reader::new().read_amounts("Node;Demand\nC;4\nA;-4\n".as_bytes(), &clean.names, true).unwrap();
    let Numeric::Real(network) = table.network(supplies.arrange(&clean.names, "node").unwrap()).unwrap() else {
        panic!("real costs")
    };
    assert_eq!(
        (network.supply(0), network.supply(2), network.arc(0).upper, network.arc(1).lower),
        (4.0, -4.0, None, Some(1.0))
    );
}

#[test]
fn masses_come_as_a_row_a_column_or_a_picture() {
    let names = Names::counting(4);
    for form in ["5,0,7,9\n", "5\n0\n7\n9\n", "mass\n5\n0\n7\n9\n", "5 0\n7 9\n", "id,mass\n4,9\n1,5\n3,7\n"] {
        let amounts = Reader::new().read_amounts(form.as_bytes(), &names, false).unwrap();
        assert_eq!(amounts.arrange(&names, "row").unwrap(), Numeric::Integer(vec![5, 0, 7, 9]), "{form}");
    }
}

#[test]
fn points_have_names_and_masses() {
    let table = Reader::new().read_points("name;x;weight;y\nCab;0,5;2;1\nVan;3;1;4\n".as_bytes()).unwrap();
    assert_eq!(
        (table.points.point(0), table.masses, &*table.names.name(1)),
        (&[0.5, 1.0][..], Some(vec![2.0, 1.0]), "Van")
    );
}

#[test]
fn node_names_that_look_alike_get_a_warning() {
    for (twin, warnings) in [("CAFÉ", 1), ("Café.", 1), ("Cafe\u{301}", 1), ("Ｃafé", 1), ("Cafe", 0)] {
        let document = read(format!("from,to,cost\nCafé,Quay,1\n{twin},Quay,2\n")).unwrap();
        assert_eq!(document.reading.warnings.len(), warnings, "{twin}");
    }
}

#[test]
fn spaces_in_a_title_and_before_units_do_not_part_cells() {
    for titled in [
        "Plan for May\nFrom \\ To,t1,t2\nw0,0.01 €,0.02 €\nw1,0.03 €,0.04 €",
        "Plan for May\n,Zoë; 1,Zoë; 2\n\"Öl, 0\",0.01 €,0.02 €\n\"Öl, 1\",0.03 €,0.04 €",
    ] {
        let document = Reader::new().read(titled.as_bytes()).unwrap();
        let Content::Matrix(AnyMatrix::F64(matrix)) = document.content else { panic!("a matrix") };
        assert_eq!(matrix.entries(), [0.01, 0.02, 0.03, 0.04]);
    }
}
