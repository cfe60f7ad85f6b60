//! DIMACS, Matrix Market and NumPy files: their specifications, round trips, damage and limits.

use std::io::{Read, Write};

use bidflow_graph::{FlowArc, Layout, Matrix, Network, SparseMatrix};
use bidflow_io::{AnyMatrix, Content, Error, MAX_LINE_BYTES, Numeric, Reader, write};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

const FLOW: &str = "p min 3 2\nn 1 4\nn 3 -4\na 1 2 0 -1 1\na 2 3 1 5 -2\n";

fn read(file: impl AsRef<[u8]>) -> Result<Content, Error> {
    Reader::new().read(file.as_ref()).map(|document| document.content)
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).unwrap()
}

fn npy(header: &str, data: &[u8]) -> Vec<u8> {
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

/// A matrix by rows, with `None` for an absent or forbidden entry.
fn cells(file: impl AsRef<[u8]>) -> Vec<Option<f64>> {
    fn dense<T: bidflow_graph::Number>(matrix: &Matrix<'_, T>) -> Vec<Option<f64>> {
        (0..matrix.entries().len()).map(|at| matrix.get(at / matrix.cols(), at % matrix.cols()).map(T::real)).collect()
    }
    match read(file).unwrap() {
        Content::Matrix(AnyMatrix::I32(matrix)) => dense(&matrix),
        Content::Matrix(AnyMatrix::I64(matrix)) => dense(&matrix),
        Content::Matrix(AnyMatrix::F32(matrix)) => dense(&matrix),
        Content::Matrix(AnyMatrix::F64(matrix)) => dense(&matrix),
        Content::Sparse(Numeric::Integer(matrix)) => {
            let mut cells = vec![None; matrix.rows() * matrix.cols()];
            matrix.entries().for_each(|(row, col, cost)| cells[row * matrix.cols() + col] = Some(cost as f64));
            cells
        }
        other => panic!("{other:?}"),
    }
}

#[test]
fn dimacs_as_people_save_it() {
    let forms = [
        FLOW.to_uppercase().into_bytes(),
        FLOW.replace(' ', " \t").replace('\n', " \r\n\r\n").into_bytes(),
        format!("\u{feff}c first\n{}", FLOW.replace('\n', "\nc between\n")).into_bytes(),
        FLOW.replace("0 -1", "0 inf").replace('\n', "\r").into_bytes(),
        format!("\u{feff}{FLOW}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        [b"c caf\xe9\n", FLOW.as_bytes()].concat(),
        gzip(FLOW.as_bytes()),
        [gzip(&FLOW.as_bytes()[..9]), gzip(&FLOW.as_bytes()[9..])].concat(),
    ];
    for form in forms {
        assert_eq!(read(&form).unwrap(), read(FLOW).unwrap(), "{}", String::from_utf8_lossy(&form));
    }
    assert!(matches!(read(FLOW.replace("-2", "-2.5")), Ok(Content::Network(Numeric::Real(_)))));
    assert!(
        matches!(read(FLOW.replace("-2", "-2 3")), Ok(Content::Quadratic(_, curvatures)) if curvatures == [0.0, 3.0])
    );
}

#[test]
fn faults_name_their_line() {
    let cases = [
        (FLOW.replace("a 2 3", "a 2 4"), 5),
        (FLOW.replace("1 5", "6 5"), 5),
        (FLOW.replace("-4", "four"), 3),
        (FLOW.replace(" -2", ""), 5),
        (FLOW.replace("-2", "nan"), 5),
        (FLOW.replace("n 3 -4", "p min 3 2"), 3),
        (FLOW.replace("min 3", "min 99999999999"), 1),
        (FLOW.replace("min", "tsp"), 1),
        ("p max 2 1\nn 1 s\nn 2 t\na 1 2 -7\n".into(), 4),
        ("%%MatrixMarket matrix coordinate integer general\n2 2 1\n3 1 5\n".into(), 3),
        ("%%MatrixMarket matrix coordinate complex general\n1 1 1\n1 1 5 2\n".into(), 1),
    ];
    for (text, expected) in cases {
        assert!(matches!(read(&text), Err(Error::Line { line, .. }) if line == expected), "{text}{:?}", read(&text));
    }
}

#[test]
fn matrix_market_forms() {
    let market = |rest: &str| cells(format!("%%MatrixMarket matrix {rest}\n"));
    assert_eq!(market("array real general\n% by columns\n2 2\n1.5\n2\n3\n4"), [1.5, 3.0, 2.0, 4.0].map(Some));
    assert_eq!(market("array integer symmetric\n2 2\n1\n2\n3"), [1.0, 2.0, 2.0, 3.0].map(Some));
    assert_eq!(market("array integer skew-symmetric\n2 2\n5"), [0.0, -5.0, 5.0, 0.0].map(Some));
    assert_eq!(market("coordinate integer general\n2 2 2\n1 2 0\n2 1 7"), [None, Some(0.0), Some(7.0), None]);
    assert_eq!(market("COORDINATE Pattern Symmetric\n2 2 2\n1 1\n2 1"), [Some(1.0), Some(1.0), Some(1.0), None]);
}

#[test]
fn numpy_types_and_orders() {
    let header =
        |kind: &str, fortran: &str| format!("{{'descr': '{kind}', 'fortran_order': {fortran}, 'shape': (2, 2), }}\n");
    let expected = [1.0, 2.0, 3.0, 4.0].map(Some);
    assert_eq!(cells(npy(&header("|u1", "False"), &[1, 2, 3, 4])), expected);
    assert_eq!(cells(npy(&header(">i2", "True"), &[1i16, 3, 2, 4].map(i16::to_be_bytes).concat())), expected);
    assert_eq!(cells(npy(&header("<f4", "False"), &[1f32, 2.0, 3.0, 4.0].map(f32::to_le_bytes).concat())), expected);
    assert!(read(npy(&header("|O", "False"), &[0; 32])).is_err());
    assert!(read(npy(&header("<f8", "False"), &[0; 31])).is_err());
}

#[test]
fn a_header_alone_takes_no_memory_and_a_long_line_is_refused() {
    assert!(read("p min 200000000 1000000000\na 1 2 0 1 1\n").is_err());
    assert!(read("%%MatrixMarket matrix array real general\n100000 100000\n1\n").is_err());
    assert!(read(npy("{'descr': '<f8', 'fortran_order': False, 'shape': (80000, 80000), }\n", &[0; 8])).is_err());
    let endless = Reader::new().read(std::io::repeat(b'7').take(4 * MAX_LINE_BYTES as u64));
    assert!(matches!(endless, Err(Error::Line { line: 1, .. })));
}

#[test]
fn written_files_read_back_and_cut_ones_fail() {
    for seed in 0..200 {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let size = random.random_range(1..6);
        let mut number = || random.random::<i64>() >> random.random_range(1..64);
        let (integers, reals): (Vec<i64>, Vec<f64>) =
            (0..size * size).map(|_| (number(), number() as f64 / 7e9)).unzip();
        let mut network = Network::with_supplies(&reals[..size]).unwrap();
        for (at, &cost) in reals.iter().enumerate() {
            network
                .add_arc(at / size, at % size, FlowArc::cost(cost).capacity((at % 3 > 0).then_some(cost.abs())))
                .unwrap();
        }
        let sparse =
            SparseMatrix::new(size, size, integers.iter().enumerate().map(|(at, &cost)| (at / size, at % size, cost)))
                .unwrap();
        let matrix =
            Matrix::with_layout(size, size, [Layout::RowMajor, Layout::ColumnMajor][seed as usize % 2], reals).unwrap();
        let mut files = [Vec::new(), Vec::new(), Vec::new()];
        write::network(&mut files[0], &network, &[]).unwrap();
        write::sparse(&mut files[1], &sparse).unwrap();
        write::matrix(&mut files[2], &matrix).unwrap();
        let contents = [
            Content::Network(Numeric::Real(network)),
            Content::Sparse(Numeric::Integer(sparse)),
            Content::Matrix(AnyMatrix::F64(matrix)),
        ];
        for (file, content) in files.iter().zip(contents) {
            assert_eq!(read(file).unwrap(), content, "seed {seed}");
            let packed = gzip(file);
            assert!(read(&packed[..random.random_range(2..packed.len())]).is_err(), "seed {seed}");
        }
    }
}

#[test]
fn matrix_market_entries_that_are_stored_twice_add_up() {
    let file = |last: i64| {
        format!("%%MatrixMarket matrix coordinate integer general\n2 2 4\n1 1 2\n2 1 7\n1 2 1\n1 1 {last}\n")
    };
    let expected = SparseMatrix::new(2, 2, [(0, 0, 5), (0, 1, 1), (1, 0, 7)]).unwrap();
    assert_eq!(read(file(3)).unwrap(), Content::Sparse(Numeric::Integer(expected)));
    assert!(read(file(i64::MAX)).unwrap_err().to_string().contains("row 1, column 1"));
}

#[test]
fn threads_read_a_large_dimacs_file_as_one_does() {
    let oddities = [
        "a 1 2 0 9 1",
        "a 2 1 1 inf 2.5 3",
        "c note",
        "a 1 2 0 9 1\rc",
        "a 1 9 0 9 1",
        "a 1 2 0 9 99999999999999999999",
    ];
    for (number, oddity) in oddities.into_iter().enumerate() {
        let line =
            |arc: usize| if arc == 99_000 { oddity.into() } else { format!("a 1 2 0 {} {arc}", arc as i64 % 7 - 1) };
        let lines: Vec<String> = (0..120_000).map(line).collect();
        let text = format!("p min 2 120000\n{}", lines.join(["\n", "\r\n"][number % 2]));
        let [one, three] = [1, 3].map(|threads| {
            Reader::new()
                .threads(threads)
                .read(text.as_bytes())
                .map(|read| read.content)
                .map_err(|error| error.to_string())
        });
        assert!(one == three && one.is_ok() == [0, 1, 3].contains(&number), "{oddity}");
    }
}
