//! A problem in a layout that a seed draws gives the total of its clean form or a refusal, and never another total.

#[allow(dead_code)]
mod common;

use common::Folder;
use rand::prelude::*;
use rand::rngs::ChaCha8Rng;

const LAYOUTS: u64 = 400;
/// How often a heading is a word that means nothing.
const MADE_UP: f64 = 0.15;

type Column = (String, Vec<String>);
/// The arcs with their costs, the supplies, and the arguments that solve the files.
type Written = (Vec<(usize, usize, i32)>, Vec<i32>, &'static str);

struct Layout<'f> {
    rng: ChaCha8Rng,
    folder: &'f Folder,
    is_numbered: bool,
    is_broken: bool,
}

fn cells(values: impl IntoIterator<Item = impl ToString>) -> Vec<String> {
    values.into_iter().map(|value| value.to_string()).collect()
}

impl Layout<'_> {
    fn made_up(&mut self) -> String {
        ["zor", "quib", "flen", "wug", "dax"].sample(&mut self.rng, 3).copied().collect()
    }

    fn heading(&mut self, words: &str) -> String {
        if self.rng.random_bool(MADE_UP) {
            self.made_up()
        } else {
            words.split('|').choose(&mut self.rng).unwrap().into()
        }
    }

    fn names(&self, stem: &str, count: usize) -> Vec<String> {
        cells((1..=count).map(|number| format!("{}{number}", if self.is_numbered { "" } else { stem })))
    }

    fn costs(&mut self, costs: &[i32]) -> Vec<String> {
        let mut cells = cells(costs);
        if self.is_broken {
            *cells.choose_mut(&mut self.rng).unwrap() =
                ["#REF!", "#VALUE!", "TBD", "=B2*2"].choose(&mut self.rng).unwrap().to_string();
        }
        cells
    }

    fn write(&mut self, file: &str, rows: &[Vec<String>]) {
        let delimiter = [",", ";", "\t"].choose(&mut self.rng).unwrap();
        let title = if self.rng.random_bool(0.2) { "Week 12\n\n" } else { "" };
        self.folder.write(file, rows.iter().fold(title.to_owned(), |text, row| text + &row.join(delimiter) + "\n"));
    }

    /// The columns in any order, perhaps with more that mean nothing.
    fn list(&mut self, file: &str, mut columns: Vec<Column>) {
        let count = columns[0].1.len();
        if self.rng.random_bool(0.3) {
            columns.push((
                self.heading("area|remarks"),
                cells((0..count).map(|_| ["east", "west"].choose(&mut self.rng).unwrap())),
            ));
        }
        if self.rng.random_bool(0.3) {
            columns.push(("postcode".into(), cells((7000..9000).sample(&mut self.rng, count))));
        }
        columns.shuffle(&mut self.rng);
        let mut rows: Vec<_> = (0..count).map(|row| cells(columns.iter().map(|column| &column.1[row]))).collect();
        rows.shuffle(&mut self.rng);
        rows.insert(0, cells(columns.iter().map(|column| &column.0)));
        self.write(file, &rows);
    }

    fn transport(&mut self) -> Written {
        let [rows, cols] = [0; 2].map(|_| self.rng.random_range(3..6));
        let (mut arcs, mut supplies) = (Vec::new(), vec![0; rows + cols]);
        for pair in 0..rows * cols {
            let (row, col, amount) = (pair / cols, rows + pair % cols, self.rng.random_range(3..20));
            arcs.push((row, col, self.rng.random_range(6..99)));
            (supplies[row], supplies[col]) = (supplies[row] + amount, supplies[col] - amount);
        }
        let (names, headings) = (
            [self.names("Mill ", rows), self.names("Shop ", cols)],
            [self.heading("plant|depot"), self.heading("store|client")],
        );
        let amounts = [cells(&supplies[..rows]), cells(supplies[rows..].iter().map(|demand| -demand))];
        let (costs, words) = (
            self.costs(&arcs.iter().map(|arc| arc.2).collect::<Vec<_>>()),
            [self.heading("supply|stock"), self.heading("demand|needed")],
        );
        let mut grid: Vec<Vec<String>> = vec![[&headings[..1], &names[1]].concat()];
        grid.extend((0..rows).map(|row| [&names[0][row..=row], &costs[row * cols..][..cols]].concat()));
        match self.rng.random_range(0..4) {
            0 => {
                grid.iter_mut().zip([&words[..1], &amounts[0]].concat()).for_each(|(row, amount)| row.push(amount));
                grid.push([&words[1..], &amounts[1], &[String::new()]].concat());
                self.write("costs", &grid);
                return (arcs, supplies, "costs");
            }
            1 => self.write("costs", &grid),
            _ => {
                let ends = [
                    cells(arcs.iter().map(|arc| &names[0][arc.0])),
                    cells(arcs.iter().map(|arc| &names[1][arc.1 - rows])),
                ];
                let costs = (self.heading("cost|freight|price per ton"), costs);
                self.list("costs", headings.clone().into_iter().zip(ends).chain([costs]).collect());
            }
        }
        for (side, file) in ["gives", "takes"].into_iter().enumerate() {
            self.list(
                file,
                vec![(headings[side].clone(), names[side].clone()), (words[side].clone(), amounts[side].clone())],
            );
        }
        (arcs, supplies, "costs --supply gives --demand takes")
    }

    fn network(&mut self) -> Written {
        let count = self.rng.random_range(5..9);
        let mut arcs: Vec<_> = (1..count).map(|node| (node - 1, node, self.rng.random_range(40..70))).collect();
        arcs.extend(
            (0..count)
                .map(|tail| (tail, (tail + self.rng.random_range(2..count)) % count, self.rng.random_range(10..70))),
        );
        let (names, supplies) =
            (self.names("Site ", count), [vec![30, 15], vec![0; count - 4], vec![-20, -25]].concat());
        let costs = (self.heading("cost|tariff"), self.costs(&arcs.iter().map(|arc| arc.2).collect::<Vec<_>>()));
        let ends = [
            ("from".into(), cells(arcs.iter().map(|arc| &names[arc.0]))),
            ("to".into(), cells(arcs.iter().map(|arc| &names[arc.1]))),
        ];
        self.list("lanes", ends.into_iter().chain([costs]).collect());
        let mut columns = vec![(self.heading("site|node"), names)];
        if self.rng.random_bool(0.5) {
            columns.push((self.heading("supply|balance"), cells(&supplies)));
        } else {
            for (sign, words) in [(1, "supply|output"), (-1, "demand|orders")] {
                columns.push((self.heading(words), cells(supplies.iter().map(|supply| (sign * supply).max(0)))));
            }
        }
        self.list("sites", columns);
        (arcs, supplies, "lanes --supply sites")
    }
}

#[test]
fn a_drawn_layout_is_read_rightly_or_refused() {
    let (folder, mut right, mut faults) = (Folder::new(), 0, Vec::new());
    for seed in 0..LAYOUTS {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut layout =
            Layout { is_numbered: rng.random_bool(0.4), is_broken: rng.random_bool(0.1), rng, folder: &folder };
        let (arcs, supplies, arguments) = if seed % 3 == 0 { layout.network() } else { layout.transport() };
        let nodes = supplies.iter().zip(1..).map(|(supply, node)| format!("n {node} {supply}\n"));
        let lines =
            nodes.chain(arcs.iter().map(|(tail, head, cost)| format!("a {} {} 0 inf {cost}\n", tail + 1, head + 1)));
        folder.write("clean", format!("p min {} {}\n", supplies.len(), arcs.len()) + &lines.collect::<String>());
        let (expected, found) = (folder.outcome("clean"), folder.outcome(arguments));
        if found.starts_with('!') {
            right += u64::from(layout.is_broken);
        } else if found == expected && !layout.is_broken {
            right += 1;
        } else {
            let files = arguments.split(' ').step_by(2).map(|file| folder.read(file));
            faults.push(format!("seed {seed}: {found}, not {expected}\n{}", files.collect::<String>()));
        }
    }
    assert!(faults.is_empty(), "{} wrong:\n{}", faults.len(), faults.join("\n"));
    assert!(3 * right > 2 * LAYOUTS, "only {right} are right");
}
