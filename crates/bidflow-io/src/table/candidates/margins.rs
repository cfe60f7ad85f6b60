//! The rows and columns around a matrix of costs: supplies, demands, limits, sums and descriptions.

use super::{Grid, said};
use crate::options::Options;
use crate::reading::part;
use crate::table::evidence::Evidence::{self, Cells, Said};
use crate::table::evidence::Support;
use crate::table::label::{LATITUDE, Label};
use crate::table::regions::Sample;
use crate::table::vocabulary::Sense;
use crate::{Error, ProblemKind, Question, Reading, Role};

/// Margins are among this many first and last lines.
const MARGIN_DEPTH: usize = 3;
/// Years, postcodes and telephone numbers have at least this many digits.
const SERIAL_DIGITS: usize = 4;

pub(super) const NOUNS: [&str; 2] = ["row", "column"];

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

/// A line whose name suggests amounts.
#[derive(Clone, Copy)]
struct Candidate {
    index: usize,
    role: Role,
    named: Evidence,
}

fn is_amount(role: Role) -> bool {
    matches!(role, Role::Supply | Role::Demand | Role::Mass | Role::Capacity | Role::Lower)
}

impl<'a> Tableau<'a> {
    pub(crate) fn find(grid: Grid<'a>, options: &Options, reading: &mut Reading) -> Result<Self, Error> {
        let (mut row_names, mut last_line) = (Vec::new(), 1);
        if let Some(name) = grid.name {
            grid.for_each_row(|_, row| {
                row_names.push(row.name(name)?.to_owned());
                last_line = row.line;
                Ok(())
            })?;
        }
        row_names.resize(grid.height, String::new());
        let col_names = grid.columns.iter().map(|column| grid.heading(column.0).to_owned()).collect();
        let said = [
            row_names.iter().map(|name| said::of_row(options, name, reading)).collect::<Vec<_>>(),
            grid.columns.iter().map(|column| column.1).collect(),
        ];
        let lines = said.each_ref().map(|said| vec![Line::Costs; said.len()]);
        let mut tableau = Self { lines, grid, names: [row_names, col_names], last_line };

        tableau.find_descriptions(&said[1], reading);
        let hinted = tableau.find_amounts(&said, options, reading)?;
        tableau.find_balanced_margins(&said, options, reading)?;
        for (side, index) in hinted.into_iter().filter(|&(side, index)| tableau.lines[side][index] == Line::Costs) {
            let part = tableau.part(side, index);
            reading
                .warns(format_args!("{part} was read as costs; --column supply=NAME or demand=NAME makes it amounts"));
        }
        for side in [1, 0] {
            // Saying that the names are names makes a line called Total an ordinary one.
            if [options.row_names, options.header][side].is_none() {
                tableau.find_sums(side, &said[side], reading)?;
            }
        }
        if tableau.lines.iter().any(|lines| !lines.contains(&Line::Costs)) {
            return Err(Error::at(tableau.last_line, "no costs are left beside the margins"));
        }
        Ok(tableau)
    }

    pub(crate) fn part(&self, side: usize, index: usize) -> String {
        part(NOUNS[side], &self.names[side][index], if side == 0 { index } else { self.grid.columns[index].0 })
    }

    pub(super) fn doubt(&self, side: usize, cause: String, question: Question) -> Error {
        Error::doubt([self.last_line, self.grid.header_line()][side], cause, question)
    }

    /// Leaves out a latitude with its longitude, and years, postcodes and the like, where the cells agree.
    fn find_descriptions(&mut self, said: &[Option<Role>], reading: &mut Reading) {
        let labels: Vec<_> = self.names[1].iter().map(|name| Label::of(name)).collect();
        let is_on_globe =
            [LATITUDE, LATITUDE + 1].iter().all(|&axis| labels.iter().any(|label| label.axis() == Some(axis)));
        for (index, label) in labels.iter().enumerate().filter(|column| said[column.0].is_none()) {
            let is_serial = || {
                let rows = self.grid.data.sample(Sample::ROWS);
                let mut cells = rows.iter().map(|row| row.cell(self.grid.columns[index].0));
                cells.all(|cell| cell.is_empty() || (cell.len() >= SERIAL_DIGITS && cell.parse::<u64>().is_ok()))
            };
            if (is_on_globe && label.axis() >= Some(LATITUDE)) || (label.is(&[Sense::Serial]) && is_serial()) {
                self.lines[1][index] = Line::Ignored;
                reading.ignores(self.part(1, index));
            }
        }
    }

    /// The lines near the edges whose names could be those of amounts, unless all lines have such names.
    fn candidates(&self, side: usize, said: &[Option<Role>]) -> Vec<Candidate> {
        let count = said.len();
        let near_edge =
            (0..count).filter(|&index| index.min(count - 1 - index) < MARGIN_DEPTH && said[index].is_none());
        let named = |index: usize| {
            Label::of(&self.names[side][index]).amount_role().map(|(role, named)| Candidate { index, role, named })
        };
        let mut found: Vec<_> = near_edge.clone().filter_map(named).collect();
        if found.len() == near_edge.count() {
            found.clear();
        }
        // A hint counts only in the last lines, and only if no other line has a clear heading.
        let has_clear = found.iter().any(|line| line.role != Role::Lower && line.named == Evidence::Heading);
        let is_taken = |&index: &usize| {
            said[index].is_some()
                || self.lines[side][index] == Line::Ignored
                || found.iter().any(|line| line.index == index)
        };
        let tail = count - (0..count).rev().take_while(is_taken).count();
        found.retain(|line| {
            line.named == Evidence::Heading || (line.index >= tail && (!has_clear || line.role == Role::Lower))
        });
        found
    }

    /// Returns the sides and places of the lines for which there is only a hint.
    fn find_amounts(
        &mut self,
        said: &[Vec<Option<Role>>; 2],
        options: &Options,
        reading: &mut Reading,
    ) -> Result<Vec<(usize, usize)>, Error> {
        let found = [0, 1].map(|side| self.candidates(side, &said[side]));
        let has = |side: usize, role: Role| found[side].iter().any(|line| line.role == role);
        let is_wanted = options.problem != Some(ProblemKind::Assignment) && !options.wants_graph();
        let mut hinted = Vec::new();
        for side in [1, 0] {
            let crosses_amounts = found[1 - side].iter().any(|line| line.named == Evidence::Heading)
                || said[1 - side].iter().flatten().any(|&role| is_amount(role))
                || [0, 1].iter().any(|&side| has(side, Role::Supply) && has(1 - side, Role::Demand));
            let of_side = Support::NONE
                .and(Said, options.problem == Some(ProblemKind::Transport))
                .and(Cells, crosses_amounts && is_wanted)
                .and(Cells, has(side, Role::Lower) && has(side, Role::Capacity));
            for (index, &role) in said[side].iter().enumerate() {
                role.filter(|&role| role != Role::Cost)
                    .map(|role| self.set(side, index, role, is_wanted, reading))
                    .transpose()?;
            }
            for line in &found[side] {
                if of_side.and(line.named, true).reaches(Cells) {
                    self.set(side, line.index, line.role, is_wanted, reading)?;
                } else if !options.wants_graph() {
                    hinted.push((side, line.index));
                }
            }
        }
        Ok(hinted)
    }

    /// Gives a line a role. `is_wanted` says whether the problem has a use for amounts.
    pub(super) fn set(
        &mut self,
        side: usize,
        index: usize,
        role: Role,
        is_wanted: bool,
        reading: &mut Reading,
    ) -> Result<(), Error> {
        let part = self.part(side, index);
        let rival =
            |line: &Line| matches!(line, Line::Amounts(other) if (*other == Role::Lower) == (role == Role::Lower));
        if role != Role::Ignore && !is_amount(role) {
            return Err(Error::whole(format_args!("{part} cannot have the role '{role}' in a matrix")));
        } else if role == Role::Ignore || !is_wanted {
            self.lines[side][index] = Line::Ignored;
            reading.ignores(part);
        } else if let Some(other) = self.lines[side].iter().position(rival) {
            let cause = format!("both {} and {part} could hold the amounts", self.part(side, other));
            return Err(self.doubt(side, cause, Question::RivalMargins));
        } else {
            self.lines[side][index] = Line::Amounts(role);
            reading.uses(role, part);
        }
        Ok(())
    }
}
