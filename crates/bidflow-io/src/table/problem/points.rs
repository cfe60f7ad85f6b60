//! A table of points.

use bidflow_graph::Points;

use crate::options::Options;
use crate::table::candidates::{Grid, PointColumns};
use crate::table::cells::{self, Numbers, quantity_unit};
use crate::table::label::Label;
use crate::{Error, Names, PointTable, Reading, Role};

pub(crate) fn read_points(text: &str, options: &Options, mut reading: Reading) -> Result<PointTable, Error> {
    let grid = Grid::find(cells::split(text, options)?, options, None, &mut reading)?;
    let columns = PointColumns::find(&grid, &mut reading)?;
    let [mut places, mut amounts] = ["the coordinate", "the mass"].map(|what| Numbers::new(grid.decimal, what, 0.0));
    let (mut coordinates, mut masses, mut names) = (Vec::new(), Vec::new(), Vec::new());
    grid.for_each_row(|_, row| {
        for &column in &columns.coordinates {
            coordinates.push(places.required(row.cell(column))?.real());
        }
        if let Some((column, _)) = columns.mass {
            masses.push(amounts.required(row.cell(column))?.real());
        }
        if let Some(name) = grid.name {
            names.push(row.name(name)?.to_owned());
        }
        Ok(())
    })?;
    if let Some((column, _)) = columns.mass {
        reading.has_unit(quantity_unit(amounts.unit(), grid.heading(column)), grid.part(column));
    }
    Ok(PointTable {
        points: Points::new(columns.coordinates.len(), coordinates).map_err(Error::whole)?,
        masses: columns.mass.map(|_| masses),
        masses_are_limits: columns.mass.is_some_and(|mass| mass.1 == Role::Capacity),
        on_globe: columns.on_globe,
        names: if grid.name.is_some() { Names::words(names) } else { Names::counting(grid.height) },
        reading,
        in_plane: columns.in_plane,
        headings: columns.coordinates.iter().map(|&column| Label::of(grid.heading(column)).keyword()).collect(),
        own_metric: None,
    })
}
