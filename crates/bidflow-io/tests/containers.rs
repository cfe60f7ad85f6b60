//! Compressed files, archives, pictures and code pages.

use std::io::{Cursor, Write};

use bidflow_io::{AnyMatrix, Content, Document, Error, Names, Numeric, Reader, Role};

const TABLE: &str = "4,1\n2,7\n";

fn read(file: impl AsRef<[u8]>) -> Result<Document, Error> {
    Reader::new().read(file.as_ref())
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).unwrap()
}

fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn npy(dtype: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{dtype}', 'fortran_order': False, 'shape': ({shape})}}");
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

#[test]
fn every_compression_is_undone_and_checked() {
    let mut bzip = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    bzip.write_all(TABLE.as_bytes()).unwrap();
    let mut xz = lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(0)).unwrap();
    xz.write_all(TABLE.as_bytes()).unwrap();
    let zstd =
        |text: &str| ruzstd::encoding::compress_to_vec(text.as_bytes(), ruzstd::encoding::CompressionLevel::Fastest);
    let skippable = [0x5e, 0x2a, 0x4d, 0x18, 2, 0, 0, 0, 9, 9].to_vec();
    let forms = [
        bzip.finish().unwrap(),
        xz.finish().unwrap(),
        [zstd(&TABLE[..3]), zstd(&TABLE[3..])].concat(),
        [skippable.clone(), zstd(&TABLE[..3]), skippable.clone(), zstd(&TABLE[3..]), skippable].concat(),
        zip(&[("costs.csv", TABLE.as_bytes())]),
    ];
    for form in forms {
        assert_eq!(read(&form).unwrap(), read(TABLE).unwrap());
        assert!(read(&form[..form.len() - 5]).is_err());
    }
    assert_eq!(read([gzip(TABLE.as_bytes()), vec![0; 512]].concat()).unwrap(), read(TABLE).unwrap());
}

#[test]
fn a_small_file_that_unpacks_to_a_lot_is_refused() {
    let mut bzip = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    bzip.write_all(&vec![0; 1 << 22]).unwrap();
    let array = npy("<f8", "10000, 10000", &[]);
    let mut start = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    start.write_all(&array).unwrap();
    let bomb = [start.finish().unwrap(), bzip.finish().unwrap().repeat(200)].concat();
    assert!(read(bomb).unwrap_err().to_string().contains("times its size"));
    assert!(read(gzip("1,".repeat(9 << 20).as_bytes())).unwrap_err().to_string().contains("cells"));
}

#[test]
fn sparse_arrays_and_named_members() {
    let list = |values: &[u8]| npy("|u1", &format!("{},", values.len()), values);
    let sparse = |format: &[u8], first: (&str, &[u8]), second: (&str, &[u8])| {
        let (format, shape, data) = (npy("|S3", "", format), list(&[2, 3]), list(&[5, 0, 7]));
        read(zip(&[
            ("format.npy", &format),
            ("shape.npy", &shape),
            ("data.npy", &data),
            (first.0, &list(first.1)),
            (second.0, &list(second.1)),
        ]))
    };
    let expected = read("%%MatrixMarket matrix coordinate integer general\n2 3 3\n1 1 5\n1 2 0\n2 3 7\n").unwrap();
    assert_eq!(sparse(b"csr", ("indptr.npy", &[0, 2, 3]), ("indices.npy", &[0, 1, 2])).unwrap(), expected);
    assert_eq!(sparse(b"csc", ("indptr.npy", &[0, 1, 2, 3]), ("indices.npy", &[0, 0, 1])).unwrap(), expected);
    assert_eq!(sparse(b"coo", ("row.npy", &[0, 0, 1]), ("col.npy", &[0, 1, 2])).unwrap(), expected);
    assert!(sparse(b"csr", ("indptr.npy", &[0, 4, 3]), ("indices.npy", &[0, 1, 2])).is_err());
    assert!(sparse(b"coo", ("row.npy", &[0, 0, 2]), ("col.npy", &[0, 1, 2])).is_err());

    let both = zip(&[("cost.npy", &npy("|u1", "1, 2", &[3, 4])), ("demand.npy", &list(&[8, 9]))]);
    assert!(read(&both).unwrap_err().to_string().contains("--sheet"));
    assert!(matches!(
        Reader::new().sheet(Some("cost")).read(&both[..]).unwrap().content,
        Content::Matrix(AnyMatrix::I32(_))
    ));
    let names = Names::counting(2);
    let demand = Reader::new().side(Role::Demand).read_amounts(&both[..], &names, false).unwrap();
    assert_eq!(demand.arrange(&names, "column").unwrap(), Numeric::Integer(vec![8, 9]));
}

#[test]
fn workbooks_of_both_kinds() {
    let mut book = rust_xlsxwriter::Workbook::new();
    book.add_worksheet().write(0, 0, "Notes only").unwrap();
    book.add_worksheet().set_name("May").unwrap().write_row_matrix(2, 1, [[4, 1], [2, 7]]).unwrap();
    assert_eq!(read(book.save_to_buffer().unwrap()).unwrap(), read(TABLE).unwrap());
    let far = book.add_worksheet().set_name("Far").unwrap().write(0, 16_000, 1).unwrap();
    far.write_column(1, 0, 0..10_000).unwrap();
    let bytes = book.save_to_buffer().unwrap();
    assert!(read(&bytes).unwrap_err().to_string().contains("'May', 'Far'"));
    assert!(Reader::new().sheet(Some("far")).read(&bytes[..]).unwrap_err().to_string().contains("limit"));

    let table = format!(
        "{}{}",
        ods_row(1, &[ods_number(4, 1), ods_number(1, 1)]),
        ods_row(1, &[ods_number(2, 1), ods_number(7, 1)])
    );
    assert_eq!(read(ods(&table)).unwrap(), read(TABLE).unwrap());
}

fn ods(rows: &str) -> Vec<u8> {
    let content = format!(r#"<table:table table:name="A">{rows}</table:table>"#);
    zip(&[("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"), ("content.xml", content.as_bytes())])
}

fn ods_row(repeats: u64, cells: &[String]) -> String {
    format!(r#"<table:table-row table:number-rows-repeated="{repeats}">{}</table:table-row>"#, cells.concat())
}

fn ods_number(value: u8, repeats: u64) -> String {
    format!(r#"<table:table-cell table:number-columns-repeated="{repeats}" office:value="{value}"/>"#)
}

fn ods_text(markup: &str) -> String {
    format!(r#"<table:table-cell office:value-type="string"><text:p>{markup}</text:p></table:table-cell>"#)
}

#[test]
fn an_open_document_repeats_cells_and_spells_out_text() {
    let blank = r#"<table:table-cell table:number-columns-repeated="16000"/>"#.to_owned();
    let note = "<office:annotation><text:p>ask Bo</text:p></office:annotation>";
    let rows = [
        ods_row(
            1,
            &[
                ods_text(&format!("A<text:s/>&amp;<text:span> B&#233;</text:span>{note}")),
                ods_number(5, 2),
                blank.clone(),
            ],
        ),
        ods_row(1, &[ods_text("Cy"), ods_number(3, 2)]),
        ods_row(1_048_000, &[blank]),
    ];
    assert_eq!(read(ods(&rows.concat())).unwrap(), read("A & Bé,5,5\nCy,3,3\n").unwrap());
    let Content::Matrix(wide) = read(ods(&ods_row(2, &[ods_number(1, 20_000)]))).unwrap().content else {
        panic!("a matrix")
    };
    assert_eq!(wide.shape(), [2, 20_000]);
}

#[test]
fn repeated_and_shared_cells_count_against_the_limit_on_growth() {
    let spaces = ods_text(r#"<text:s text:c="4000000000"/>"#);
    let mut book = rust_xlsxwriter::Workbook::new();
    book.add_worksheet().write_column(0, 0, std::iter::repeat_n("ab".repeat(16_000), 12_000)).unwrap();
    let files = [
        ods(&ods_row(9_000, &[ods_number(1, 9_000)])),
        ods(&ods_row(900_000, &[ods_text(&"a".repeat(400))])),
        ods(&ods_row(1, &[spaces])),
        book.save_to_buffer().unwrap(),
    ];
    for file in files {
        assert!(read(file).unwrap_err().to_string().contains("limit on growth"));
    }
    assert!(read(ods(&ods_row(1_100_000, &[ods_number(1, 1)]))).unwrap_err().to_string().contains("1048576 rows"));
}

#[test]
fn an_exact_name_goes_before_one_in_another_case() {
    let archive = zip(&[("may", b"9"), ("May", TABLE.as_bytes())]);
    assert_eq!(Reader::new().sheet(Some("May")).read(&archive[..]).unwrap(), read(TABLE).unwrap());
    assert!(Reader::new().sheet(Some("MAY")).read(&archive[..]).unwrap_err().to_string().contains("'may', 'May'"));
    let chosen = Reader::new().column(Role::Cost, "C").read(&b"from,to,c,C\na,b,1,2\n"[..]).unwrap();
    assert_eq!(chosen, read("from,to,cost\na,b,2\n").unwrap());
}

#[test]
fn what_a_system_adds_to_a_folder_is_passed_over() {
    let members: [(&str, &[u8]); 4] =
        [("a/.DS_Store", b"\0"), ("a/._costs", b"\0"), ("a/costs", TABLE.as_bytes()), ("a/Thumbs.db", b"\0")];
    assert_eq!(read(zip(&members)).unwrap(), read(TABLE).unwrap());
}

#[test]
fn a_row_of_too_many_cells_is_refused_as_such() {
    for cell in ["1,", "1; ", "1 "] {
        assert!(read(cell.repeat(4_200_000)).unwrap_err().to_string().contains("4194304 cells"));
    }
}

#[test]
fn empty_lines_are_kept_on_request() {
    let file = &b"%%MatrixMarket matrix coordinate integer general\n90000 90000 1\n5 5 7\n"[..];
    assert!(read(file).unwrap().names.omitted() > 0);
    assert_eq!(Reader::new().empty_lines(90_000).read(file).unwrap().names, Names::counting(90_000));
}

#[test]
fn dim_pixels_keep_their_shares() {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 2, 1);
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header().unwrap().write_image_data(&[0, 0, 1, 2, 0, 0, 7, 2]).unwrap();
    let masses = Reader::new().read_points(&bytes[..]).unwrap().masses.unwrap();
    assert!((masses[0] - 0.125).abs() < 1e-15 && (masses[1] - 0.875).abs() < 1e-15, "{masses:?}");
}

#[test]
fn a_picture_is_masses_on_a_grid() {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 2, 1);
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header().unwrap().write_image_data(&[30, 30, 30, 255, 50, 50, 50, 51]).unwrap();
    let table = Reader::new().read_points(&bytes[..]).unwrap();
    assert_eq!((table.masses, table.points.point(1)), (Some(vec![0.75, 0.25]), &[0.0, 1.0][..]));
    assert!(read(&bytes).unwrap_err().to_string().contains("--points"));
}

#[test]
fn code_pages_are_guessed_or_stated() {
    let samples = [
        (encoding_rs::WINDOWS_1251, "Нижний Новгород"),
        (encoding_rs::SHIFT_JIS, "東京の工場です"),
        (encoding_rs::WINDOWS_1250, "Łódź Śródmieście"),
        (encoding_rs::WINDOWS_1252, "Århus"),
    ];
    for (encoding, name) in samples {
        let file = encoding.encode(&format!(",A\n{name},1\n")).0.into_owned();
        let (guessed, stated) =
            (read(&file).unwrap(), Reader::new().encoding(Some(encoding.name())).read(&file[..]).unwrap());
        assert_eq!([guessed.names.name(0), stated.names.name(0)], [name; 2]);
        assert!(guessed.reading.warnings[0].contains(encoding.name()) && stated.reading.warnings.is_empty());
    }
}

#[test]
fn matrix_market_as_other_programs_write_it() {
    let plain = read("%%MatrixMarket matrix array integer general\n1 1\n3\n").unwrap();
    assert_eq!(read("%%MatrixMarket matrix array unsigned-integer general\n1 1\n3\n").unwrap(), plain);
    assert_eq!(read("\x1b[1m%%MatrixMarket matrix array integer general\x1b[0m\n1 1\n3\n").unwrap(), plain);
    assert_eq!(read("%%MatrixMarket matrix array real general\n1 1\n3D+00\n").unwrap(), read("3.0").unwrap());
}
