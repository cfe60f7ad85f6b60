//! Seeded edits of a model, against cold solves of a list that is kept beside it.

use bidflow_assign::*;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

struct Twins {
    model: Model<u32, u32, i64>,
    /// By side, each line's key and its own unmatched cost.
    lines: [Vec<(u32, Option<i64>)>; 2],
    pairs: Vec<(Handle, [u32; 2], i64)>,
    gone: Vec<Handle>,
}

impl Twins {
    fn edit(&mut self, rng: &mut ChaCha8Rng, fresh: u32, has_limit: bool) {
        let places = [0, 1].map(|side| rng.random_range(0..self.lines[side].len().max(1)));
        let (pair, cost) = (rng.random_range(0..self.pairs.len().max(1)), rng.random_range(-5..20));
        let (side, few) = (rng.random_range(0..2), self.lines.iter().position(|lines| lines.len() < 2));
        match rng.random_range(0..20) {
            edit if edit < 2 || few.is_some() => {
                let side = few.unwrap_or(side);
                self.lines[side].push((fresh, None));
                if side == 0 { self.model.add_row(fresh) } else { self.model.add_col(fresh) }.unwrap();
            }
            2 => {
                let key = self.lines[side].swap_remove(places[side]).0;
                if side == 0 { self.model.remove_row(&key) } else { self.model.remove_col(&key) }.unwrap();
                self.gone.extend(self.pairs.extract_if(.., |pair| pair.1[side] == key).map(|pair| pair.0));
            }
            3 if has_limit => {
                let (key, unmatched) = &mut self.lines[side][places[side]];
                *unmatched = Some(cost);
                [Model::set_unmatched_row_cost, Model::set_unmatched_col_cost][side](&mut self.model, key, cost)
                    .unwrap();
            }
            4 | 5 if !self.pairs.is_empty() => {
                self.gone.push(self.pairs.swap_remove(pair).0);
                self.model.remove_pair(self.gone[self.gone.len() - 1]).unwrap();
            }
            6..=8 if !self.pairs.is_empty() => {
                self.pairs[pair].2 = cost;
                self.model.set_cost(self.pairs[pair].0, cost).unwrap();
            }
            _ => {
                let keys = [0, 1].map(|side| self.lines[side][places[side]].0);
                self.pairs.push((self.model.add_pair(&keys[0], &keys[1], cost).unwrap(), keys, cost));
            }
        }
    }

    fn place(&self, side: usize, key: u32) -> usize {
        self.lines[side].iter().position(|line| line.0 == key).unwrap()
    }

    fn costs(&self) -> SparseMatrix<i64> {
        let entries = self.pairs.iter().map(|&(_, [row, col], cost)| (self.place(0, row), self.place(1, col), cost));
        SparseMatrix::new(self.lines[0].len(), self.lines[1].len(), entries).unwrap()
    }
}

#[test]
fn edits_agree_with_cold_solves() {
    const LIMIT: i64 = 9;
    let mut endings = [0; 2];
    for seed in 0..32 {
        let (plain, mut rng) = (Terms::new().maximize(seed % 8 >= 4), ChaCha8Rng::seed_from_u64(seed));
        let (terms, has_limit) =
            ([plain.cost_limit(LIMIT), plain, plain.partial(), plain.bottleneck()][seed as usize % 4], seed % 4 == 0);
        let mut twins =
            Twins { model: Model::new(terms), lines: Default::default(), pairs: Vec::new(), gone: Vec::new() };
        for step in 0..300 {
            twins.edit(&mut rng, step, has_limit);
            let (costs, mut model) = (twins.costs(), twins.model.clone());
            let [rows, cols]: [Vec<i64>; 2] =
                [0, 1].map(|side| twins.lines[side].iter().map(|line| line.1.unwrap_or([LIMIT, 0][side])).collect());
            let problem = if has_limit { plain.on(&costs).unmatched_costs(&rows, &cols) } else { terms.on(&costs) };
            match (model.solve(), solve(problem)) {
                (Ok(answer), Ok(mut cold)) => {
                    // The cold prices prove any optimal matching.
                    let col_of = |row: &(u32, _)| answer.col_of(&row.0).unwrap().map(|&col| twins.place(1, col));
                    (cold.objective, cold.col_of_row) =
                        (answer.objective(), twins.lines[0].iter().map(col_of).collect());
                    assert_eq!((cold.verify(problem), answer.verify()), (Ok(()), Ok(())), "seed {seed}, step {step}");
                    let matched = twins.pairs.iter().filter(|pair| answer.is_matched(pair.0).unwrap());
                    assert_eq!(matched.map(|pair| i128::from(pair.2)).sum::<i128>(), answer.objective());
                    assert!(answer.pairs().all(|(row, col, _)| answer.row_of(col) == Ok(Some(row))));
                    assert!(twins.gone.iter().all(|&pair| answer.is_matched(pair) == Err(InputError::Stale(pair))));
                    endings[0] += 1;
                }
                (Err(Error::Infeasible(proof)), Err(Error::Infeasible(mut cold))) => {
                    let (rows, cols) = model.lines_of(&proof);
                    cold.rows = rows.into_iter().map(|&row| twins.place(0, row)).collect();
                    cold.cols = cols.into_iter().map(|&col| twins.place(1, col)).collect();
                    cold.verify(problem).unwrap();
                    endings[1] += 1;
                }
                (warm, cold) => panic!("seed {seed}, step {step}: {warm:?} against {cold:?}"),
            }
            twins.model = model;
        }
    }
    assert!(endings.iter().all(|&count| count > 100), "{endings:?}");
}

#[test]
fn bad_changes_are_refused_by_key() {
    let mut model = Model::<&str, u8, f64>::new(Terms::new());
    model.add_row("Ada").and_then(|()| model.add_col(7)).unwrap();
    let pair = model.add_pair("Ada", &7, 1.0).unwrap();
    assert_eq!(model.add_pair("Ada", &8, 1.0).unwrap_err().to_string(), "the column 8 does not exist");
    assert_eq!(
        model.set_cost(pair, f64::NAN).unwrap_err().to_string(),
        r#"the cost of "Ada" with 7 is NaN, but it must be finite"#
    );
    assert_eq!(model.pair(pair), Ok((&"Ada", &7, 1.0)));
    model.set_unmatched_row_cost("Ada", f64::INFINITY).unwrap();
    assert!(matches!(model.solve(), Err(Error::Input(InputError::Conflict(_)))));
    model.set_terms(Terms::new().cost_limit(0.5));
    assert_eq!(model.solve().unwrap().col_of("Ada"), Ok(Some(&7)));
}
