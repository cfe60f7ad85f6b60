//! Lines at the end of a matrix that their numbers give away: sums of the others, and amounts with one total.

use super::margins::{Line, NOUNS, Tableau};
use crate::options::Options;
use crate::table::cells::{Numbers, is_sum};
use crate::table::evidence::Evidence;
use crate::table::label::Label;
use crate::table::vocabulary::Sense;
use crate::{Error, ProblemKind, Question, Reading, Role};

/// A line of any name is doubted as sums if it adds up this many lines in this many places, which is hardly chance.
const TELLING_LINES: usize = 3;
/// That search takes a pass, and sheets that people add up by hand are smaller than this.
const MOST_SEARCHED_CELLS: usize = 1 << 18;

impl Tableau<'_> {
    fn is_small(&self) -> bool {
        self.lines[0].len().saturating_mul(self.lines[1].len()) <= MOST_SEARCHED_CELLS
    }

    /// Calls `visit` with the place and the value of each cell that has one.
    fn for_each_value(&self, mut visit: impl FnMut([usize; 2], f64)) -> Result<(), Error> {
        self.grid.for_each_row(|row_index, row| {
            for (col_index, &(column, _)) in self.grid.columns.iter().enumerate() {
                let value = Numbers::new(self.grid.decimal, "", 0.0).optional(row.cell(column)).ok().flatten();
                value.into_iter().for_each(|value| visit([row_index, col_index], value.real()));
            }
            Ok(())
        })
    }

    /// Takes the last row and column for amounts if they have one total, which their corner holds unless it is empty.
    pub(super) fn find_balanced_margins(
        &mut self,
        said: &[Vec<Option<Role>>; 2],
        options: &Options,
        reading: &mut Reading,
    ) -> Result<(), Error> {
        let last = self.lines.each_ref().map(|lines| lines.len().saturating_sub(1));
        let is_open = |side: usize| self.lines[side][last[side]] == Line::Costs && said[side][last[side]].is_none();
        let is_wanted = options.problem.is_none_or(|kind| kind == ProblemKind::Transport) && !options.wants_graph();
        let has_amounts = |side: usize| self.lines[side].iter().any(|line| matches!(line, Line::Amounts(_)));
        if last.iter().any(|&last| last < 2)
            || !self.is_small()
            || !is_wanted
            || !(0..2).any(|side| is_open(side) && !has_amounts(side))
        {
            return Ok(());
        }
        let (mut margins, mut corner, mut has_diagonal) = ([Vec::new(), Vec::new()], None, false);
        self.for_each_value(|place, value| match [0, 1].map(|side| place[side] == last[side]) {
            [true, true] => corner = Some(value),
            [false, false] => has_diagonal |= place == [0, 0] || place == [1, 1],
            [_, is_column] => margins[usize::from(is_column)].push(value),
        })?;
        let totals = margins.each_ref().map(|margin| margin.iter().sum::<f64>());
        let is_full = margins[0].len() == last[1]
            && margins[1].len() == last[0]
            && margins.iter().flatten().all(|&value| value > 0.0);
        // A table of distances has an empty diagonal, and one total too.
        let are_balanced =
            is_full && has_diagonal && totals[0] == totals[1] && corner.is_none_or(|corner| corner == totals[0]);
        let is_transport = options.problem.is_some() && options.companions.is_empty();
        if !(are_balanced || (is_transport && is_full && corner.is_none())) || self.adds_up(0, last[0])? {
            return Ok(());
        }
        let roles = [0, 1].map(|side| match self.lines[side][last[side]] {
            Line::Amounts(role) => Some(role),
            _ => Label::of(&self.names[side][last[side]]).amount_role().map(|found| found.0),
        });
        if roles == [None; 2] && !is_transport {
            let is_settled = options.header.is_some() || options.row_names.is_some() || !options.companions.is_empty();
            let cause = "the last row and column have one total, so they could be demands and supplies";
            return if is_settled { Ok(()) } else { Err(self.doubt(0, cause.into(), Question::Margins)) };
        }
        let is_turned = roles[0] == Some(Role::Supply) || roles[1] == Some(Role::Demand);
        for side in [1, 0] {
            if self.lines[side][last[side]] == Line::Costs && said[side][last[side]].is_none() {
                let role = roles[side].unwrap_or([Role::Demand, Role::Supply][side ^ usize::from(is_turned)]);
                self.set(side, last[side], role, true, reading)?;
            }
        }
        Ok(())
    }

    /// Leaves out the last line of costs if it adds up the others.
    pub(super) fn find_sums(&mut self, side: usize, said: &[Option<Role>], reading: &mut Reading) -> Result<(), Error> {
        let counts = [side, 1 - side].map(|side| self.lines[side].iter().filter(|&&line| line == Line::Costs).count());
        let has_names = [self.grid.name.is_some(), self.grid.header.is_some()][side];
        let last = self.lines[side].iter().rposition(|&line| line == Line::Costs);
        let Some(last) = last.filter(|&last| has_names && counts[0] > 1 && said[last].is_none()) else { return Ok(()) };
        let (name, part) = (&self.names[side][last], self.part(side, last));
        let named = Label::of(name).sum();
        let is_named_so = name.is_empty() || named.is_some();
        let is_telling = counts[0] > TELLING_LINES && counts[1] >= TELLING_LINES && self.is_small();
        let adds_up = (is_named_so || is_telling) && self.adds_up(side, last)?;
        // pandas puts means or any other summary there.
        let is_pivot =
            self.names.iter().all(|names| names.last().is_some_and(|name| Label::of(name).is(&[Sense::All])));
        if (adds_up && is_named_so) || is_pivot {
            self.lines[side][last] = Line::Ignored;
            reading.ignores(format_args!("{part} (sums)"));
        } else if adds_up || named == Some(Evidence::Heading) {
            let cause = format!("the last {}, {part}, could hold sums or amounts, or be like the others", NOUNS[side]);
            return Err(self.doubt(side, cause, [Question::MarginRow, Question::MarginColumn][side]));
        } else if named.is_some() {
            reading.warns(format_args!(
                "{part} was read as costs, since it does not add up the others; --column ignore=NAME leaves it out"
            ));
        }
        Ok(())
    }

    fn adds_up(&self, side: usize, last: usize) -> Result<bool, Error> {
        // For each crossing line, the sum of the others and what the last states.
        let mut sums = vec![[0.0; 2]; self.lines[1 - side].len()];
        self.for_each_value(|place, value| {
            if [0, 1].iter().all(|&side| self.lines[side][place[side]] == Line::Costs) {
                sums[place[1 - side]][usize::from(place[side] == last)] += value;
            }
        })?;
        Ok(sums.iter().all(|&[sum, stated]| is_sum(stated, sum)) && sums.iter().any(|sums| sums[0] != 0.0))
    }
}
