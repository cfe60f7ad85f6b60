//! The columns of a table of amounts.

use super::Grid;
use crate::options::Options;
use crate::table::evidence::Evidence::{Heading, Hint, Position, Said};
use crate::table::evidence::{Support, weigh};
use crate::table::label::Label;
use crate::table::regions::column;
use crate::table::vocabulary::Sense;
use crate::{Error, Question, Reading, Role};

#[derive(Default)]
pub(crate) struct AmountColumns {
    /// The columns to read, each with whether it holds demands that count as negative supplies.
    pub(crate) main: Vec<(usize, bool)>,
    /// Whether the supplies, or the only amounts, are headed as upper limits.
    pub(crate) are_limits: bool,
    /// A column that says of each site whether it supplies or demands.
    pub(crate) kinds: Option<usize>,
    /// Those of the sites' costs, throughputs and lower limits.
    pub(crate) further: Vec<(Role, usize)>,
}

/// The side that a cell such as `plant` or `demand` puts its site on. A hub is on neither, and counts as a supply.
pub(crate) fn side_of_kind(cell: &str) -> Option<Role> {
    let label = Label::of(cell);
    let supplies = cell.is_empty() || label.has(&[Sense::Supply, Sense::LikelySupply, Sense::Giver, Sense::Passer]);
    match (supplies, label.has(&[Sense::Demand, Sense::LikelyDemand, Sense::Taker])) {
        (true, false) => Some(Role::Supply),
        (false, true) => Some(Role::Demand),
        _ => None,
    }
}

struct Column<'g> {
    index: usize,
    label: Label<'g>,
    is_said: bool,
    role: Option<Role>,
}

impl Column<'_> {
    /// What speaks for it holding the amounts that are `wanted`, or any.
    fn support(&self, wanted: Option<Role>) -> Support {
        let Some(role) = self.role else { return Support::NONE.and(Position, !self.label.describes()) };
        let is_amount = matches!(role, Role::Supply | Role::Demand | Role::Mass | Role::Capacity);
        let fits = Some(role) == wanted;
        let is_opposite =
            matches!((role, wanted), (Role::Supply, Some(Role::Demand)) | (Role::Demand, Some(Role::Supply)));
        Support::NONE
            .and(Said, self.is_said && (fits || (role == Role::Mass && wanted != Some(Role::Lower))))
            .and(Heading, fits)
            .and(Hint, u8::from(is_amount) * (2 - u8::from(is_opposite)))
    }
}

impl AmountColumns {
    pub(crate) fn find(grid: &Grid<'_>, options: &Options, signed: bool, reading: &mut Reading) -> Result<Self, Error> {
        let describe = |&(index, said): &(usize, Option<Role>)| {
            let label = Label::of(grid.heading(index));
            let role = match () {
                () if label.has(&[Sense::Throughput]) => Some(Role::Throughput),
                () if label.has(&[Sense::Cost, Sense::Payment, Sense::Gain]) => Some(Role::Cost),
                () => label.amount_role().map(|found| found.0),
            };
            Column { index, label, is_said: said.is_some(), role: said.or(role) }
        };
        let columns: Vec<Column<'_>> = grid.columns.iter().map(describe).collect();
        let is_bare = grid.name.is_none() && (grid.height == 1 || columns.iter().all(|column| column.role.is_none()));
        let chosen = if columns.len() == 1 || is_bare {
            columns.iter().collect()
        } else {
            choose(grid, &columns, options, signed)?
        };
        let is_a_list = chosen.len() == 1 || grid.name.is_some();
        let is_demand = |column: &Column<'_>| signed && is_a_list && column.role == Some(Role::Demand);
        let mut found = Self {
            main: chosen.iter().map(|column| (column.index, is_demand(column))).collect(),
            are_limits: is_a_list && chosen[0].role == Some(Role::Capacity),
            ..Self::default()
        };
        for column in columns.iter().filter(|_| grid.header.is_some() && is_a_list) {
            let part = grid.part(column.index);
            if chosen.iter().any(|main| main.index == column.index) {
                reading.uses(column.role.or(options.side).unwrap_or(Role::Mass), part);
            } else if let Some(role) = found.further_role(grid, column, options)? {
                found.further.push((role, column.index));
                reading.uses(role, part);
            } else {
                reading.ignores(part);
            }
        }
        if chosen.len() == 1 && !matches!(chosen[0].role, Some(Role::Supply | Role::Demand)) {
            found.kinds = kinds(grid, reading)?;
        }
        Ok(found)
    }

    /// The role of a column beside the amounts, if it bears on the problem.
    fn further_role(&self, grid: &Grid<'_>, own: &Column<'_>, options: &Options) -> Result<Option<Role>, Error> {
        let doubt = |what: &str| {
            let cause = format!("{} could be {what}", grid.part(own.index));
            Err(Error::doubt(grid.header_line(), cause, Question::LeftOverColumn))
        };
        let is_plain_cost = own.label.has(&[Sense::Cost]) && !own.label.has(&[Sense::Fixed, Sense::Sum]);
        let role = match own.role {
            _ if options.side == Some(Role::Lower) => return Ok(None),
            Some(Role::Cost) if !own.is_said && !is_plain_cost => return doubt("a cost for each unit"),
            Some(role @ (Role::Cost | Role::Throughput | Role::Lower)) => role,
            // The capacity of sites that have no supply limits what passes through them.
            Some(Role::Capacity) if options.side.is_none() => {
                let [limits, supplies] = [own.index, self.main[0].0].map(|index| column(&grid.data, index));
                if limits?
                    .iter()
                    .zip(supplies?)
                    .any(|(limit, supply)| !limit.is_empty() && !matches!(&*supply, "" | "0"))
                {
                    return doubt("the sites' supplies or their throughput");
                }
                Role::Throughput
            }
            _ => return Ok(None),
        };
        if self.further.iter().any(|other| other.0 == role) {
            doubt(&format!("the {role} too"))
        } else {
            Ok(Some(role))
        }
    }
}

/// One column, or for a network one of supplies and one of demands.
fn choose<'c, 'g>(
    grid: &Grid<'_>,
    columns: &'c [Column<'g>],
    options: &Options,
    signed: bool,
) -> Result<Vec<&'c Column<'g>>, Error> {
    let doubt = |cause: String| Error::doubt(grid.header_line(), cause, Question::MassColumn);
    let best = |wanted: Option<Role>, among: &dyn Fn(&Column<'_>) -> bool| {
        let candidates = columns.iter().filter(|column| among(column)).map(|column| (column, column.support(wanted)));
        weigh(candidates, |_, _| false).map_err(|[a, b]| {
            doubt(format!("both {} and {} could hold the amounts", grid.part(a.index), grid.part(b.index)))
        })
    };
    let is_said = columns.iter().any(|column| column.is_said && column.role == Some(Role::Mass));
    let has = |role: Role| columns.iter().any(|column| column.role == Some(role));
    let gives = |column: &Column<'_>| matches!(column.role, Some(Role::Supply | Role::Capacity));
    let chosen = if signed && !is_said && has(Role::Demand) && columns.iter().any(gives) {
        vec![best(Some(Role::Supply), &gives)?, best(Some(Role::Demand), &|_| true)?]
    } else {
        let chosen = best(options.side.or(Some(Role::Supply)), &|_| true)?;
        // Supplies that are never negative need demands, which a column of unknown numbers could be.
        let unknown = columns.iter().find(|column| column.role.is_none() && !column.label.describes());
        if let (true, Some(chosen), Some(other)) = (signed && !is_said, chosen, unknown)
            && chosen.index != other.index
            && !column(&grid.data, chosen.index)?.iter().any(|cell| cell.starts_with(['-', '−']))
        {
            let cause = format!("{} could hold supplies or demands", grid.part(other.index));
            return Err(Error::doubt(grid.header_line(), cause, Question::LeftOverColumn));
        }
        vec![chosen]
    };
    chosen.into_iter().collect::<Option<_>>().ok_or_else(|| doubt("no column holds the amounts".into()))
}

/// The column of text, if any, in which every cell names a side, and both sides occur.
fn kinds(grid: &Grid<'_>, reading: &mut Reading) -> Result<Option<usize>, Error> {
    for &index in &grid.labels {
        let sides: Option<Vec<Role>> = column(&grid.data, index)?.iter().map(|cell| side_of_kind(cell)).collect();
        if sides.is_some_and(|sides| sides.contains(&Role::Supply) && sides.contains(&Role::Demand)) {
            reading.ignored.retain(|part| *part != grid.part(index));
            reading.uses(Role::Demand, grid.part(index));
            return Ok(Some(index));
        }
    }
    Ok(None)
}
