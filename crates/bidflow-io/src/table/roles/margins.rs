//! The rows and columns around a matrix of costs: supplies, demands, limits and sums.

use super::words::{Sureness, amount_role, sum_heading};
use super::{Grid, given};
use crate::options::Options;
use crate::reading::part;
use crate::table::cells::Numbers;
use crate::{Error, ProblemKind, Question, Reading, Role};

/// Margins are among this many first and last lines.
const MARGIN_DEPTH: usize = 3;
/// A line of any name is doubted as sums if it adds up this many lines in this many places, which is hardly chance.
const TELLING_LINES: usize = 3;
/// That search takes a pass, and sheets that people add up by hand are smaller than this.
const MOST_SEARCHED_CELLS: usize = 1 << 18;
/// Sums that a sheet shows rounded are off by up to this share.
const SUM_TOLERANCE: f64 = 1e-3;

const NOUNS: [&str; 2] = ["row", "column"];

/// What a row or a column of a matrix holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Line {
    Costs,
    /// One for each crossing line: a supply, a demand, a mass, a capacity or a lower limit.
    Amounts(Role),
    Ignored,
}

pub(crate) struct Tableau<'a> {
    pub(crate) grid: Grid<'a>,
    /// Of the rows, and of the grid's columns. They are empty strings if there are none.
    pub(crate) names: [Vec<String>; 2],
    pub(crate) lines: [Vec<Line>; 2],
    /// Where the last row is in the file.
    last_line: u64,
}

pub(crate) fn is_sum(stated: f64, sum: f64) -> bool {
    (stated - sum).abs() <= SUM_TOLERANCE * sum.abs()
}

impl<'a> Tableau<'a> {
    pub(crate) fn find(grid: Grid<'a>, options: &Options, reading: &mut Reading) -> Result<Self, Error> {
        let (mut row_names, mut last_line) = (Vec::new(), 1);
        if let Some(name) = grid.name {
            grid.for_each_row(|_, row| {
                row_names.push(row.cell(name).to_owned());
                last_line = row.line;
                Ok(())
            })?;
        }
        row_names.resize(grid.height, String::new());
        let col_names = grid.columns.iter().map(|column| grid.heading(column.0).to_owned()).collect();
        let said_of_row = |name: &String| given(options, name, None, reading);
        let said = [
            row_names.iter().map(said_of_row).collect::<Vec<_>>(),
            grid.columns.iter().map(|column| column.1).collect(),
        ];
        let mut tableau = Self {
            lines: said.each_ref().map(|said| vec![Line::Costs; said.len()]),
            grid,
            names: [row_names, col_names],
            last_line,
        };

        tableau.find_amounts(&said, options, reading)?;
        for side in [1, 0] {
            // Saying that the names are names has always made a line called Total an ordinary one.
            if [options.row_names, options.header][side].is_none() {
                tableau.find_sums(side, &said[side], reading)?;
            }
        }
        if tableau.lines.iter().any(|lines| !lines.contains(&Line::Costs)) {
            return Err(Error::at(tableau.last_line, "no costs are left beside the margins"));
        }
        Ok(tableau)
    }

    fn part(&self, side: usize, index: usize) -> String {
        part(NOUNS[side], &self.names[side][index], if side == 0 { index } else { self.grid.columns[index].0 })
    }

    fn doubt(&self, side: usize, cause: String, question: Question) -> Error {
        Error::doubt([self.last_line, self.grid.header_line()][side], cause, question)
    }

    /// The lines near the edges whose names could be those of amounts, unless all lines have such names.
    fn candidates(&self, side: usize, said: &[Option<Role>]) -> Vec<(usize, Role, Sureness)> {
        let count = said.len();
        let near_edge =
            (0..count).filter(|&index| index.min(count - 1 - index) < MARGIN_DEPTH && said[index].is_none());
        let mut found: Vec<_> = near_edge
            .clone()
            .filter_map(|index| amount_role(&self.names[side][index]).map(|(role, sureness)| (index, role, sureness)))
            .collect();
        if found.len() == near_edge.count() {
            found.clear();
        }
        // A name that only may mean amounts does so in the last lines, if no other does for sure.
        let has_sure = found.iter().any(|line| line.1 != Role::Lower && line.2 > Sureness::Likely);
        let tail = count
            - (0..count)
                .rev()
                .take_while(|&index| said[index].is_some() || found.iter().any(|line| line.0 == index))
                .count();
        found.retain(|&(index, role, sureness)| {
            sureness > Sureness::Likely || (index >= tail && (!has_sure || role == Role::Lower))
        });
        found
    }

    fn find_amounts(
        &mut self,
        said: &[Vec<Option<Role>>; 2],
        options: &Options,
        reading: &mut Reading,
    ) -> Result<(), Error> {
        let is_amount =
            |role: &Role| matches!(role, Role::Supply | Role::Demand | Role::Mass | Role::Capacity | Role::Lower);
        let found = [0, 1].map(|side| self.candidates(side, &said[side]));
        let is_wanted = options.problem != Some(ProblemKind::Assignment) && !options.wants_graph();
        for side in [1, 0] {
            let is_sure_across = found[1 - side].iter().any(|line| line.2 > Sureness::Likely)
                || said[1 - side].iter().flatten().any(is_amount);
            let are_opposite =
                |roles: [Role; 2]| roles == [Role::Supply, Role::Demand] || roles == [Role::Demand, Role::Supply];
            let crossing = is_sure_across
                || found[side].iter().any(|own| found[1 - side].iter().any(|other| are_opposite([own.1, other.1])));
            let has_pair = found[side].iter().any(|line| line.1 == Role::Lower)
                && found[side].iter().any(|line| line.1 == Role::Capacity);
            let mut margin: Vec<(usize, Role)> = said[side]
                .iter()
                .enumerate()
                .filter_map(|(index, role)| Some((index, role.filter(|role| *role != Role::Cost)?)))
                .collect();
            for &(index, role, sureness) in &found[side] {
                if sureness > Sureness::Likely
                    || has_pair
                    || (crossing && is_wanted)
                    || options.problem == Some(ProblemKind::Transport)
                {
                    margin.push((index, role));
                } else if !options.wants_graph() {
                    reading.warns(format_args!(
                        "{} was read as costs; --column supply=NAME or demand=NAME makes it amounts",
                        self.part(side, index)
                    ));
                }
            }
            for (index, role) in margin {
                let part = self.part(side, index);
                let rival = |line: &Line| matches!(line, Line::Amounts(other) if (*other == Role::Lower) == (role == Role::Lower));
                if role != Role::Ignore && !is_amount(&role) {
                    return Err(Error::whole(format_args!("{part} cannot have the role '{role}' in a matrix")));
                } else if role == Role::Ignore || !is_wanted {
                    self.lines[side][index] = Line::Ignored;
                    reading.ignores(part);
                } else if let Some(other) = self.lines[side].iter().position(rival) {
                    return Err(self.doubt(
                        side,
                        format!("both {} and {part} could hold the amounts", self.part(side, other)),
                        Question::RivalMargins,
                    ));
                } else {
                    self.lines[side][index] = Line::Amounts(role);
                    reading.uses(role, part);
                }
            }
        }
        Ok(())
    }

    /// Leaves out the last line of costs if it adds up the others.
    fn find_sums(&mut self, side: usize, said: &[Option<Role>], reading: &mut Reading) -> Result<(), Error> {
        let counts = [side, 1 - side].map(|side| self.lines[side].iter().filter(|&&line| line == Line::Costs).count());
        let has_names = [self.grid.name.is_some(), self.grid.header.is_some()][side];
        let last = self.lines[side].iter().rposition(|&line| line == Line::Costs);
        let Some(last) = last.filter(|&last| has_names && counts[0] > 1 && said[last].is_none()) else { return Ok(()) };
        let (name, part) = (&self.names[side][last], self.part(side, last));
        let is_named_so = name.is_empty() || sum_heading(name).is_some();
        let is_telling = counts[0] > TELLING_LINES
            && counts[1] >= TELLING_LINES
            && counts[0].saturating_mul(counts[1]) <= MOST_SEARCHED_CELLS;
        let adds_up = (is_named_so || is_telling) && self.adds_up(side, last)?;
        if adds_up && is_named_so {
            self.lines[side][last] = Line::Ignored;
            reading.ignores(format_args!("{part} (sums)"));
        } else if adds_up || sum_heading(name) == Some(Sureness::Sure) {
            let cause = format!("the last {}, {part}, could hold sums or amounts, or be like the others", NOUNS[side]);
            let question = [Question::MarginRow, Question::MarginColumn];
            return Err(self.doubt(side, cause, question[side]));
        } else if sum_heading(name).is_some() {
            reading.warns(format_args!(
                "{part} was read as costs, since it does not add up the others; --column ignore=NAME leaves it out"
            ));
        }
        Ok(())
    }

    fn adds_up(&self, side: usize, last: usize) -> Result<bool, Error> {
        // For each crossing line, the sum of the others and what the last states.
        let mut sums = vec![[0.0; 2]; self.lines[1 - side].len()];
        self.grid.for_each_row(|row_index, row| {
            for (col_index, &(column, _)) in self.grid.columns.iter().enumerate() {
                let place = [row_index, col_index];
                let value = Numbers::new(self.grid.decimal, "", 0.0).optional(row.cell(column)).ok().flatten();
                if let Some(value) =
                    value.filter(|_| [0, 1].iter().all(|&side| self.lines[side][place[side]] == Line::Costs))
                {
                    sums[place[1 - side]][usize::from(place[side] == last)] += value.real();
                }
            }
            Ok(())
        })?;
        Ok(sums.iter().all(|&[sum, stated]| is_sum(stated, sum)) && sums.iter().any(|sums| sums[0] != 0.0))
    }
}
