//! Any problem, written in any style, reads back the same.

use bidflow_io::{AnyMatrix, Content, Decimal, Numeric, Reader};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Container {
    Delimited(char),
    Markdown,
    Workbook,
}

#[derive(Clone, Debug)]
struct Style {
    container: Container,
    comma: bool,
    around: (&'static str, &'static str),
    blank: &'static str,
    stems: (&'static str, &'static str),
    corner: &'static str,
    quoted: bool,
    title: bool,
    ids: bool,
    line_end: &'static str,
}

fn styles() -> impl Strategy<Value = Style> {
    let delimited = [',', ';', '\t', '|'].map(Container::Delimited);
    let containers = select([&delimited[..], &[Container::Markdown, Container::Workbook]].concat());
    let around = select(&[("", ""), ("", ""), ("$", ""), ("", " €"), ("EUR ", ""), ("", " km"), ("", "t")][..]);
    let stems = select(&[("Crew ", "Site "), ("w", "t"), ("Öl, ", "Zoë; "), ("北", "南")][..]);
    let words = (
        select(&["", "NA", "-", "x", "n/a"][..]),
        select(&["", "Name", "From \\ To", "Crew"][..]),
        select(&["\n", "\r\n"][..]),
    );
    (containers, around, stems, words, any::<[bool; 4]>()).prop_map(
        |(container, around, stems, (blank, corner, line_end), [comma, quoted, title, ids])| Style {
            container,
            comma: comma && container != Container::Workbook,
            around,
            blank,
            stems,
            corner,
            quoted,
            title,
            ids,
            line_end,
        },
    )
}

impl Style {
    /// An amount in hundredths.
    fn number(&self, cents: Option<u32>) -> String {
        let mark = if self.comma { ',' } else { '.' };
        cents.map_or(self.blank.into(), |cents| {
            format!("{}{}{mark}{:02}{}", self.around.0, cents / 100, cents % 100, self.around.1)
        })
    }

    fn write(&self, mut rows: Vec<Vec<String>>) -> Vec<u8> {
        for (index, row) in rows.iter_mut().enumerate().filter(|_| self.ids) {
            row.insert(0, if index == 0 { "ID".into() } else { (700 + 13 * index).to_string() });
        }
        let quote = |cell: &String, delimiter: char| {
            if self.quoted || cell.contains(delimiter) { format!("\"{cell}\"") } else { cell.clone() }
        };
        let mut lines: Vec<String> = match self.container {
            Container::Workbook => return workbook(&rows, u32::from(self.title)),
            Container::Markdown => rows.iter().map(|row| format!("| {} |", row.join(" | "))).collect(),
            Container::Delimited(delimiter) => rows
                .iter()
                .map(|row| {
                    row.iter().map(|cell| quote(cell, delimiter)).collect::<Vec<_>>().join(&delimiter.to_string())
                })
                .collect(),
        };
        if self.container == Container::Markdown {
            lines.insert(1, "|---".repeat(rows[0].len()) + "|");
        }
        if self.title {
            lines.insert(0, "Plan for May".into());
        }
        lines.join(self.line_end).into_bytes()
    }
}

fn workbook(rows: &[Vec<String>], margin: u32) -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet();
    for (cells, row) in rows.iter().zip(margin..) {
        for (cell, column) in cells.iter().zip(margin as u16..) {
            match cell.parse::<f64>() {
                Ok(number) => sheet.write(row, column, number).unwrap(),
                Err(_) => sheet.write(row, column, cell).unwrap(),
            };
        }
    }
    book.save_to_buffer().unwrap()
}

fn matrices() -> impl Strategy<Value = Vec<Vec<Option<u32>>>> {
    // The first row is full, so that every column shows a number.
    (2..6usize)
        .prop_flat_map(|cols| {
            (
                vec((1..300_000u32).prop_map(Some), cols),
                vec(vec(proptest::option::weighted(0.8, 0..300_000u32), cols), 1..5),
            )
        })
        .prop_map(|(first, rest)| [vec![first], rest].concat())
}

fn hundredths(value: f64) -> Option<u32> {
    value.is_finite().then(|| (100.0 * value).round() as u32)
}

proptest! {
    #![proptest_config(Config { cases: 600, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_matrix_reads_back(costs in matrices(), style in styles(), has_margins: bool) {
        let cols = costs[0].len();
        let mut rows = vec![[style.corner.into()].into_iter().chain((1..=cols).map(|col| format!("{}{col}", style.stems.1))).collect::<Vec<String>>()];
        for (row, cells) in costs.iter().enumerate() {
            rows.push([format!("{}{row}", style.stems.0)].into_iter().chain(cells.iter().map(|&cost| style.number(cost))).collect());
        }
        if has_margins {
            rows.iter_mut().enumerate().for_each(|(row, cells)| cells.push(if row == 0 { "Supply".into() } else { row.to_string() }));
            rows.push(["Demand".into()].into_iter().chain(vec!["7".into(); cols]).chain([String::new()]).collect());
        }
        let document = Reader::new().read(&style.write(rows)[..])?;
        let found: Vec<_> = match &document.content {
            Content::Matrix(AnyMatrix::F64(matrix)) => matrix.entries().iter().map(|&cost| hundredths(cost)).collect(),
            other => panic!("{other:?}"),
        };
        prop_assert_eq!(found, costs.concat());
        prop_assert_eq!(document.col_names.name(1), format!("{}2", style.stems.1));
        let amounts = document.margins.map(|margin| margin.map(|margin| margin.amounts));
        let expected = [(1..=costs.len() as i64).collect(), vec![7; cols]].map(|amounts| has_margins.then_some(Numeric::Integer(amounts)));
        prop_assert_eq!(amounts, expected);
    }

    #[test]
    fn arcs_read_back(
        arcs in vec((0..6usize, 0..6usize, 1..300_000u32, proptest::option::of(0..300_000u32)), 1..9),
        style in styles(),
        headings in select(&[["from", "to", "cost", "capacity"], ["Origin City", "Destination City", "Price per unit", "Max Capacity"], ["src", "dst", "length (km)", "ub"]][..]),
        order in Just(vec![0, 1, 2, 3]).prop_shuffle(),
    ) {
        let node = |node: usize| format!("{}{node}", style.stems.0);
        let cells = arcs.iter().map(|&(tail, head, cost, capacity)| [node(tail), node(head), style.number(Some(cost)), style.number(capacity)]);
        let rows = [headings.map(String::from)].into_iter().chain(cells).map(|row| order.iter().map(|&at| row[at].clone()).collect()).collect();
        let document = Reader::new().decimal(style.comma.then_some(Decimal::Comma).filter(|_| style.container == Container::Delimited(';'))).read(&style.write(rows)[..])?;
        let Content::Arcs(table) = &document.content else { panic!("{document:?}") };
        let Numeric::Real(network) = table.network(Numeric::Real(Vec::new()))? else { panic!("real supplies") };
        for (arc, &(tail, head, cost, capacity)) in arcs.iter().enumerate() {
            let (ends, data) = (network.graph().ends(arc), network.arc(arc));
            prop_assert_eq!([ends.0, ends.1].map(|end| document.names.name(end).into_owned()), [node(tail), node(head)]);
            prop_assert_eq!((hundredths(data.cost), data.upper.and_then(hundredths)), (Some(cost), capacity));
        }
    }
}
