//! The columns of a table of points.

use super::Grid;
use crate::table::label::{LATITUDE, Label};
use crate::table::vocabulary::Sense;
use crate::{Error, Question, Reading, Role};

pub(crate) struct PointColumns {
    pub(crate) coordinates: Vec<usize>,
    /// The column of masses, and whether it is a supply, a demand, a mass or a capacity.
    pub(crate) mass: Option<(usize, Role)>,
    /// Whether the coordinates are a latitude and a longitude.
    pub(crate) on_globe: bool,
    /// Whether they are an x and a y.
    pub(crate) in_plane: bool,
}

impl PointColumns {
    /// If headings name the axes, they are the coordinates. Otherwise all numbers are, except a mass.
    pub(crate) fn find(grid: &Grid<'_>, reading: &mut Reading) -> Result<Self, Error> {
        let label = |column: usize| Label::of(grid.heading(column));
        let is_said = grid.columns.iter().any(|column| column.1 == Some(Role::Coordinate));
        let mut axes: Vec<usize> = grid
            .columns
            .iter()
            .filter(|column| column.1.is_none())
            .filter_map(|column| label(column.0).axis())
            .collect();
        axes.sort_unstable();
        let has_axes = axes.len() > 1 && axes.windows(2).all(|pair| pair[0] < pair[1]);
        let (mut coordinates, mut masses, mut left_over) = (Vec::new(), Vec::new(), Vec::new());
        for &(column, given) in &grid.columns {
            let heading = label(column);
            let is_mass = heading.is(&[Sense::Mass]);
            // `t` or `x4` beside `x` and `y` is a further axis.
            let is_letter = matches!(&heading.words[..], [word] if word.trim_end_matches(char::is_numeric).len() == 1);
            match given.or(heading.amount_role().filter(|_| has_axes || is_said || is_mass).map(|found| found.0)) {
                Some(role @ (Role::Supply | Role::Demand | Role::Mass | Role::Capacity)) => {
                    masses.push((column, role, given.is_some() || is_mass))
                }
                Some(Role::Coordinate) => coordinates.push(column),
                Some(role) if given.is_some() => {
                    return Err(Error::whole(format_args!(
                        "{} cannot have the role '{role}' in a table of points",
                        grid.part(column)
                    )));
                }
                _ if has_axes && (heading.axis().is_some() || is_letter) => coordinates.push(column),
                _ if has_axes || is_said => left_over.push(column),
                _ => coordinates.push(column),
            }
        }
        if masses.iter().any(|mass| mass.2) {
            left_over.extend(masses.extract_if(.., |mass| !mass.2).map(|mass| mass.0));
        }
        let doubt = |cause: String| Error::doubt(grid.header_line(), cause, Question::PointColumns);
        if let [first, second, ..] = masses[..] {
            return Err(doubt(format!(
                "both {} and {} could hold the masses",
                grid.part(first.0),
                grid.part(second.0)
            )));
        } else if let Some(&column) = left_over.iter().find(|&&column| masses.is_empty() && !label(column).describes())
        {
            return Err(doubt(format!("{} could hold masses or coordinates, or neither", grid.part(column))));
        } else if has_axes && axes[0] < LATITUDE && axes[axes.len() - 1] >= LATITUDE {
            return Err(doubt("the table has coordinates both in a plane and on the globe".into()));
        }
        if has_axes {
            let by_axis = (0..=LATITUDE + 1).map(Some).chain([None]);
            coordinates = by_axis
                .flat_map(|place| coordinates.iter().copied().filter(move |&column| label(column).axis() == place))
                .collect();
        }
        left_over.iter().for_each(|&column| reading.ignores(grid.part(column)));
        match coordinates[..] {
            [first, _, _, _, .., last] => {
                reading.uses(Role::Coordinate, format_args!("{} to {}", grid.part(first), grid.part(last)))
            }
            _ => coordinates.iter().for_each(|&column| reading.uses(Role::Coordinate, grid.part(column))),
        }
        let mass = masses.first().map(|mass| (mass.0, mass.1));
        mass.iter().for_each(|&(column, role)| reading.uses(role, grid.part(column)));
        Ok(Self { coordinates, mass, on_globe: has_axes && axes[0] == LATITUDE, in_plane: axes == [0, 1] })
    }
}
